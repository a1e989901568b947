# SPDX-License-Identifier: LGPL-2.1-or-later
"""What a laptop's owner gets from the manual's commands, with Debian's own clients; see desktop_test.py."""

import contextlib
import json
import subprocess
import unittest

import boards
import scene
from desktop import TOOL, WORK, eventually, inside, install, running, session, target
from harness import for_each, main

LAPTOPS = boards.present('ipu6-ov01a10', 'sm8250-imx219-ov02c10')
TO_RGB = 'videoconvert ! video/x-raw,format=RGB !'.split()
# In emulation, the frames that are held back take longer than its usual ten seconds.
PATIENT_OPENCV = f'OPENCV_VIDEOIO_V4L_SELECT_TIMEOUT={boards.PATIENCE}'
OPENCV = '''
import cv2, sys
read, frame = cv2.VideoCapture(sys.argv[1]).read()
assert read
open(sys.argv[2], 'wb').write(frame[:, :, ::-1].tobytes())
'''


def setUpModule():
    install()
    scene.show()


def sources():
    nodes = [(entry.get('info') or {}).get('props', {}) for entry in json.loads(inside('pw-dump').out)]
    return [node for node in nodes if node.get('media.class') == 'Video/Source']


def formats(name):
    node = next(entry for entry in json.loads(inside('pw-dump').out)
                if (entry.get('info') or {}).get('props', {}).get('node.name') == name)
    return {entry.get('format') for entry in node['info']['params']['EnumFormat']}


@contextlib.contextmanager
def serving():
    with boards.only(scene.BOARD), running(TOOL, 'webcam', 'serve', 'imx219', stdout=subprocess.PIPE) as server:
        yield server.stdout.readline().decode().split()[0]


def frame(*command):
    (WORK / 'frame').unlink(missing_ok=True)
    inside(*command)
    return (WORK / 'frame').read_bytes()


def from_ffmpeg(node):
    return frame('ffmpeg', '-f', 'v4l2', '-probesize', 32, '-i', node, '-frames:v', 1, '-pix_fmt', 'rgb24',
                 '-f', 'rawvideo', WORK / 'frame')


def from_v4l2src(node):
    """Some versions pass on the black frame that lies in the device when they open it."""
    frames = frame('gst-launch-1.0', 'v4l2src', f'device={node}', 'num-buffers=2', '!', *TO_RGB,
                   'filesink', f'location={WORK}/frame')
    first, second = frames[:len(frames) // 2], frames[len(frames) // 2:]
    return first if any(first) else second


def from_pipewire(node):
    return frame('gst-launch-1.0', 'pipewiresrc', *target(node), '!', 'video/x-raw,format=NV12,width=320,height=240',
                 '!', *TO_RGB, 'identity', 'eos-after=16', '!', 'filesink', f'location={WORK}/frame')[-320 * 240 * 3:]


class Laptop(unittest.TestCase):
    def save(self, board, *pairs):
        with boards.only(board):
            self.addCleanup((WORK / '.config/padwalk/settings.yaml').unlink, missing_ok=True)
            inside(TOOL, 'set', 1, *pairs)

    def expect_handlers(self, board, expected):
        """Only padwalk has NV12 for a raw sensor."""
        with boards.only(board):
            cameras = json.loads(inside(TOOL, 'list', '--json').out)['cameras']
            self.assertEqual([camera['handler'] for camera in cameras], expected)
            for camera in cameras:
                result = inside(TOOL, 'run', '--', 'cam', '-c', camera['id'], '--info', '-C1', '-srole=viewfinder')
                self.assertEqual('NV12' in result.out, camera['handler'] == 'padwalk')
                self.assertIn('bytesused', result.out)

        with session(board):
            eventually(lambda: self.assertGreaterEqual(len(sources()), len(cameras)))
            listed = {node.get('api.libcamera.path'): 'NV12' in formats(node['node.name']) for node in sources()}
        self.assertEqual(listed, {camera['id']: camera['handler'] == 'padwalk' for camera in cameras})

    @for_each(LAPTOPS)
    def test_cameras_are_padwalks_until_one_is_given_back(self, board):
        ours = ['padwalk'] * board.count('-')
        self.expect_handlers(board, ours)
        with session(board) as node:
            self.assertEqual(len(from_pipewire(node)), 320 * 240 * 3)

        self.save(board, 'handler=simple')
        self.expect_handlers(board, ['simple'] + ours[1:])

    def test_readers_take_turns_and_the_sensor_stops_between(self):
        with serving() as node:
            for read in (lambda: from_ffmpeg(node),
                         lambda: frame('env', PATIENT_OPENCV, 'python3', '-c', OPENCV, node, WORK / 'frame'),
                         lambda: from_v4l2src(node)):
                scene.expect(read(), 1280, 720)
                eventually(lambda: self.assertFalse(scene.is_streaming()))

    def test_saved_saturation_and_mirror_show_in_pipewire_and_the_node(self):
        with serving() as device:
            usual = scene.expect(from_ffmpeg(device), 1280, 720)

        with session(scene.BOARD) as node:
            self.assertAlmostEqual(scene.expect(from_pipewire(node), 320, 240), usual, delta=0.05)
            self.addCleanup((WORK / '.config/padwalk/settings.yaml').unlink)
            inside(TOOL, 'set', 'imx219', 'Saturation=0.5', 'mirror=horizontal')
            self.assertLess(scene.expect(from_pipewire(node), 320, 240, scene.MIRRORED), usual * 0.7)

        with serving() as device:
            self.assertLess(scene.expect(from_ffmpeg(device), 1280, 720, scene.MIRRORED), usual * 0.7)

    @for_each(['Dummy video device', 'Front Camera (padwalk)'])
    def test_pipewire_shows_the_camera_once_and_shares_it_with_the_node(self, name):
        """padwalk's own device is hidden by its name alone, whenever its server starts."""
        marked = 'padwalk' in name
        self.addCleanup(boards.load_loopback, 'devices=1', 'exclusive_caps=1')
        boards.load_loopback(f'card_label="{name}"')

        with contextlib.ExitStack() as stack:
            device = None if marked else stack.enter_context(serving())
            node = stack.enter_context(session(scene.BOARD))
            device = device or stack.enter_context(serving())

            scene.expect(from_pipewire(node), 320, 240)
            self.assertEqual([source['node.name'] for source in sources()], [node['info']['props']['node.name']])
            # PipeWire keeps the camera for some seconds, and the node is black meanwhile.
            eventually(lambda: scene.expect(from_ffmpeg(device), 1280, 720))

    @for_each(boards.present('ipu6-ov01a10'))
    def test_receivers_nodes_are_hidden_even_if_libcamera_is_late(self, board):
        with session(board, patience=1):
            shown = {source.get('api.v4l2.path') for source in sources()}
        self.assertEqual(shown & set(boards.device_nodes(board)), set())


main()
