# SPDX-License-Identifier: LGPL-2.1-or-later
"""Debian's own cam, qcam, PipeWire, WirePlumber, camera portal, Firefox and Chromium.

They are in the system that make-root installs, and run as an ordinary user.
"""

import base64
import json
import subprocess
import unittest

import boards
import offers
from desktop import TOOL, WORK, eventually, expect_frames, inside, install, nv12_to_file, running, session, target
from harness import BUILD, SOURCE, for_each, main, run


def setUpModule():
    install()


def ask(command):
    return json.loads(inside(TOOL, command, '--json').out)


def offer_dialog():
    (WORK / 'test.portal').write_text('[portal]\nDBusName=org.freedesktop.impl.portal.desktop.test\n'
                                      'Interfaces=org.freedesktop.impl.portal.Access\n')
    (WORK / 'portals.conf').write_text('[preferred]\ndefault=test\n')


def expect_picture_from(board, node, *command):
    """Complete a command that ends with pipewiresrc, and check its frames. Return its output."""
    (WORK / 'frames').unlink(missing_ok=True)
    if 'colorRange' in node['info']['params']['EnumFormat'][0] or 'ov5640' not in board:
        output = inside(*command, *target(node), *nv12_to_file('frames')).out
        expect_frames('frames')
        return output

    # PipeWire 1.4 tells no range, so GStreamer would take this sensor's full one for limited.
    output = inside(*command, *target(node), *nv12_to_file('frames', as_rgb=False)).out
    frame = (WORK / 'frames').read_bytes()[-320 * 240 * 3 // 2:]
    boards.expect_bars(boards.nv12_to_rgb(frame, 320, 240), 320, 240)
    return output


def expect_picture_in_browser(board, *command):
    offer_dialog()
    model = board.split('-')[1]
    with session(board), running('python3', SOURCE / 'test/clients/portal.py', 'timeout', '--foreground', 1500,
                                 *command, f'file://{SOURCE}/test/clients/camera.html#{model}',
                                 stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as browser:
        log = []
        while (line := browser.stdout.readline()) and not line.startswith('page: '):
            log.append(line)

    result = json.loads(line.removeprefix('page: ') or '{}')
    assert model in result.get('label', ''), f'{result}\n{"".join(log[-40:])}'
    assert result['size'] == [800, 600], result
    boards.expect_bars(base64.b64decode(result['rgb']), 800, 1)


def play_in_pipewiresrc(node, offer):
    offers.prepare(offer.board)
    log, pipe = WORK / 'log', WORK / 'pipe'
    if not pipe.exists():
        inside('mkfifo', pipe)

    with (open(pipe, 'r+b', buffering=0) as frames, log.open('w') as output,
          running('gst-launch-1.0', 'pipewiresrc', *target(node), '!', offer.caps, '!', 'filesink',
                  'buffer-mode=unbuffered', f'location={pipe}', stdout=output, stderr=output) as client):
        frame = offers.read_frames(frames.fileno(), offer, client, log)
        *mode, source_rate = offers.source_state(offer.board)

    print(f'# {offer} from {mode[0]}x{mode[1]}@{source_rate:.2f}')
    offers.expect_picture(offer, frame, mode)
    # PipeWire passes no rate on, and so gets the usual one.
    assert source_rate >= min(offer.rate, 30) * 0.995, f'{offer}: the source runs at {source_rate}'


class Desktop(unittest.TestCase):
    @for_each(boards.PAINTED)
    def test_cam_gives_frames(self, board):
        with boards.only(board):
            inside(TOOL, 'run', '--', '/usr/bin/cam', '-c1', '-C4', f'-F{WORK}/{board}.ppm',
                   '-spixelformat=BGR888,width=320,height=240')
        expect_frames(f'{board}.ppm')

    @for_each(boards.PAINTED)
    def test_gstreamer_gives_frames(self, board):
        with boards.only(board):
            inside(TOOL, 'run', '--', 'gst-launch-1.0', 'libcamerasrc', *nv12_to_file(board))
        expect_frames(board)

    @for_each(boards.PAINTED)
    def test_qcam_shows_the_picture(self, board):
        def look():
            screenshot = run('xwdtopnm', WORK / 'Xvfb_screen0').stdout
            (BUILD / f'qcam-{board}.png').write_bytes(run('pnmtopng', stdin=screenshot).stdout)
            # The window takes two thirds of the screen, and the viewfinder lies below its tool bar.
            view = run('pamcut', 0, 35, 426, 320, stdin=screenshot).stdout
            boards.expect_bars(run('pamdepth', 255, stdin=view).stdout[-426 * 320 * 3:], 426, 320)

        with boards.only(board), running('Xvfb', ':1', '-screen', 0, '640x540x24', '-fbdir', WORK):
            camera = ask('list')['cameras'][0]['id']
            eventually(lambda: run('xwdtopnm', WORK / 'Xvfb_screen0'))
            with running(TOOL, 'run', '--', '/usr/bin/qcam', '-c', camera, '-s', 'width=640,height=480'):
                eventually(look)

    @for_each(boards.PAINTED)
    def test_pipewire_lists_all_formats_and_gives_frames(self, board):
        with session(board) as node:
            listed = {(entry.get('format'), entry['size']['width'], entry['size']['height'])
                      for entry in node['info']['params']['EnumFormat']}
            names = {'NV12': 'NV12', 'NV21': 'NV21', 'YUV420': 'I420', 'YUYV': 'YUY2', 'UYVY': 'UYVY',
                     'RGB888': 'BGR', 'BGR888': 'RGB', 'XRGB8888': 'BGRx'}
            offered = {(names[offer['format']], offer['width'], offer['height'])
                       for offer in ask('formats')['cameras'][0]['formats'] if offer['format'] in names}
            self.assertEqual(offered - listed, set())

            expect_picture_from(board, node, 'gst-launch-1.0', 'pipewiresrc')

    @for_each(offers.BOARDS)
    def test_listed_offers_work_in_pipewiresrc(self, board):
        chosen = list(offers.sample(board, 'pipewiresrc', 4, ask=ask))
        with session(board, alone=board == 'uvc-webcam') as node:
            announced = {entry['colorRange'] for entry in node['info']['params']['EnumFormat'] if 'colorRange' in entry}
            if board in offers.FULL_RANGE:
                self.assertLessEqual(announced, {'0-255' if offers.FULL_RANGE[board] else '16-235'})

            for offer in chosen:
                play_in_pipewiresrc(node, offer)

    @for_each(boards.PAINTED)
    def test_portal_gives_frames(self, board):
        offer_dialog()
        with session(board) as node:
            output = expect_picture_from(board, node, 'python3', SOURCE / 'test/clients/portal.py',
                                         'gst-launch-1.0', 'pipewiresrc', 'fd={fd}')
        self.assertIn('IsCameraPresent True', output)
        self.assertIn('AccessCamera 0', output)

    @for_each(boards.PAINTED)
    def test_camera_has_a_name_and_no_dead_node_beside_it(self, board):
        with session(board) as node:
            status = inside(TOOL, 'wireplumber', 'status').out
            others = [(entry.get('info') or {}).get('props', {}) for entry in json.loads(inside('pw-dump').out)]
            nodes = [other.get('api.v4l2.path') for other in others if other.get('media.class') == 'Video/Source']

        properties = node['info']['props']
        self.assertRegex(properties['node.description'], board.split('-')[1] + '|Built-in (Front|Back) Camera')
        self.assertEqual(set(nodes) & set(boards.device_nodes(board)), set())
        self.assertIn('running, with padwalk loaded', status)
        self.assertIn(f'Camera:      {properties["node.description"]} (/base/board-{board}/', status)

    @for_each(boards.present('unicam-imx219'))
    def test_page_in_firefox_gets_the_picture(self, board):
        # The first is the manual's. The others stand in for the user's click, and let the page print.
        preferences = ['media.webrtc.camera.allow-pipewire', 'media.navigator.permission.disabled',
                       'browser.dom.window.dump.enabled']
        profile = WORK / 'profile'
        inside('mkdir', profile)
        (profile / 'user.js').write_text(''.join(f'user_pref("{name}", true);\n' for name in preferences))
        expect_picture_in_browser(board, 'firefox-esr', '--headless', '--profile', profile)

    @for_each(boards.present('unicam-imx219'))
    def test_page_in_chromium_gets_the_picture(self, board):
        # The first is the manual's. Its sandbox does not start in a chroot.
        expect_picture_in_browser(board, 'chromium', '--enable-features=WebRtcPipeWireCamera', '--headless',
                                  '--use-fake-ui-for-media-stream', '--enable-logging=stderr', '--no-sandbox',
                                  '--disable-gpu', '--disable-background-networking', '--disable-component-update',
                                  '--no-first-run', f'--user-data-dir={WORK}/chromium')


main()
