# SPDX-License-Identifier: LGPL-2.1-or-later
"""The clients that are built from libcamera's source, on boards that stock libcamera does not list.

All but the Android HAL run as an ordinary user.
"""

import os
import re
import tempfile
import unittest
from pathlib import Path

import boards
from harness import BUILD, for_each, main, padwalk, run

LIBCAMERA = BUILD / 'subprojects/libcamera/src'
os.chdir(tempfile.mkdtemp())
os.chmod('.', 0o777)
USER = boards.ordinary_user()
os.environ.update(GST_REGISTRY=str(boards.gstreamer_registry()), HOME=os.getcwd(), XDG_RUNTIME_DIR=os.getcwd())


def client(*words, user=USER, **options):
    return padwalk('run', '--only', '--', *words, timeout=3600 if boards.FULL else 400, **user, **options)


def launch(pipeline, **environment):
    return client('gst-launch-1.0', '-v', *pipeline.split(), env=os.environ | environment)


def last_frame(path, size):
    return Path(path).read_bytes()[-size:]


class Compliance(unittest.TestCase):
    @for_each([board for board in boards.NAMES if boards.gives_frames(board)])
    def test_lc_compliance(self, board):
        with boards.only(board):
            camera = boards.camera_ids(client('cam', '-l').out)[0]
            selection = [] if boards.FULL else ['-f', '*/Viewfinder__5:*/Raw_VideoRecording__5']
            output = client('lc-compliance', '-c', camera, *selection).out

        reasons = re.findall(r': Skipped\n(.+)', output)
        passed = int(re.search(r'PASSED +\] (\d+)', output)[1])
        print(f'# {board}: {passed} passed, {len(reasons)} skipped')
        self.assertGreater(passed, 0)
        self.assertEqual([reason for reason in reasons if not re.match(r'Camera needs 4 requests', reason)], [])


class GStreamer(unittest.TestCase):
    @for_each(boards.PAINTED)
    def test_monitor_lists_the_camera_and_its_caps(self, board):
        with boards.only(board):
            output = client('gst-device-monitor-1.0', 'Video/Source').out
        self.assertIn(f'board-{board}/', output)
        for name in ('NV12', 'NV21', 'I420', 'YUY2', 'RGB', 'BGR', 'BGRx', 'BGRA', 'RGBx', 'RGBA'):
            self.assertRegex(output, f'format={name}, width=1280, height=720')

    @for_each(boards.PAINTED)
    def test_two_pads_negotiate_format_size_and_rate(self, board):
        with boards.only(board):
            output = launch('libcamerasrc name=camera '
                            'camera.src ! video/x-raw,format=RGB,width=320,height=240,framerate=15/1 ! '
                            'queue ! identity eos-after=5 ! filesink location=small '
                            'camera.src_0 ! video/x-raw,format=NV12,width=640,height=480,framerate=15/1 ! '
                            'queue ! identity eos-after=5 ! videoconvert ! video/x-raw,format=RGB ! '
                            'filesink location=large').out

        self.assertRegex(output, r'camera.GstLibcameraPad:src: caps = .*RGB.*framerate=\(fraction\)15/1')
        boards.expect_bars(last_frame('small', 320 * 240 * 3), 320, 240)
        boards.expect_bars(last_frame('large', 640 * 480 * 3), 640, 480)

    @for_each(boards.present('unicam-imx219'))
    def test_rows_that_the_setting_pads_keep_their_shape(self, board):
        with boards.only(board):
            launch('libcamerasrc ! video/x-raw,format=NV12,width=800,height=600 ! identity eos-after=5 ! '
                   'videoconvert ! video/x-raw,format=RGB ! filesink location=padded',
                   LIBCAMERA_PADWALK_STRIDE_ALIGNMENT='64')
        boards.expect_bars(last_frame('padded', 800 * 600 * 3), 800, 600)


class Android(unittest.TestCase):
    BLOB, IMPLEMENTATION_DEFINED, YCBCR_420_888 = 0x21, 0x22, 0x23

    @for_each(boards.PAINTED)
    def test_hal_gives_a_preview_and_a_jpeg(self, board):
        with boards.only(board):
            result = client(BUILD / 'test/clients/hal-client', BUILD / 'test/clients/libcamera-hal.so', user={})

        self.assertNotRegex(result.err, 'ERROR.*Control')

        rows = [[int(word) for word in line.split()] for line in result.out.splitlines()]
        durations = {tuple(row[1:4]): row[4] for row in rows}
        for kind in (self.BLOB, self.IMPLEMENTATION_DEFINED, self.YCBCR_420_888):
            for size in ((320, 240), (640, 480), (1280, 720), (1920, 1080)):
                self.assertEqual(durations[kind, *size], 33333333)

        preview = Path(f'{rows[0][0]}.nv12').read_bytes()
        boards.expect_bars(boards.nv12_to_rgb(preview, 320, 240), 320, 240)
        boards.expect_bars(run('jpegtopnm', f'{rows[0][0]}.jpg').stdout[-640 * 480 * 3:], 640, 480)


class V4l2Compatibility(unittest.TestCase):
    @for_each(boards.PAINTED)
    def test_v4l2_ctl_captures(self, board):
        node = next(node for node in boards.device_nodes(board) if 'video' in node)
        with boards.only(board):
            client('v4l2-ctl', '-d', node, '--set-fmt-video=width=320,height=240,pixelformat=RGB3',
                   '--stream-mmap', '--stream-count=4', '--stream-to=frames',
                   env=os.environ | {'LD_PRELOAD': str(LIBCAMERA / 'v4l2/v4l2-compat.so')})
        boards.expect_bars(last_frame('frames', 320 * 240 * 3), 320, 240)


main()
