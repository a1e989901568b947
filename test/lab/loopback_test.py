# SPDX-License-Identifier: LGPL-2.1-or-later
"""padwalk webcam, with v4l2loopback and readers that have nothing preloaded."""

import contextlib
import os
import re
import shlex
import signal
import time
from pathlib import Path

import boards
import scene
from harness import TOOL, main, run
from owner import OwnerTest, eventually

ID = '/base/board-imx7-imx219/i2c/sensor@10'
SMALL = (320, 240)


class Webcam(OwnerTest):
    def setUp(self):
        super().setUp()
        scene.show()

    @contextlib.contextmanager
    def serving(self, *words):
        with self.running(*words) as server:
            self.node = self.wait_for_output(server, r'(/dev/video\d+) gives')[1]
            yield server

    def serving_small(self, camera='imx219'):
        return self.serving(TOOL, 'webcam', 'serve', camera, '320x240')

    def ffmpeg(self, *words):
        return ['ffmpeg', '-y', '-f', 'v4l2', '-probesize', '32', '-i', self.node, '-vsync', 'passthrough',
                '-pix_fmt', 'rgb24', '-f', 'rawvideo', *words]

    def first_frame(self):
        self.command(*self.ffmpeg('-frames:v', 1, 'frame'))
        return (self.home / 'frame').read_bytes()

    @contextlib.contextmanager
    def reading(self):
        """Give the reader, and a function that waits for a frame of which a condition holds."""
        size = SMALL[0] * SMALL[1] * 3
        frames = self.home / 'frames'
        frames.unlink(missing_ok=True)

        def wait_for(condition, what):
            def newest():
                assert reader.poll() is None, 'the reader has ended'
                count = frames.stat().st_size // size if frames.exists() else 0
                with frames.open('rb') if count else contextlib.nullcontext() as file:
                    return count and condition(os.pread(file.fileno(), size, (count - 1) * size))
            eventually(newest, what)

        with self.running(*self.ffmpeg('-flush_packets', '1', frames)) as reader:
            yield reader, wait_for

    @staticmethod
    def shows(order):
        return lambda rgb: [scene.name(colour) for colour in scene.patches(rgb, *SMALL)] == order

    def test_readers_get_a_settled_picture_in_turn_and_the_sensor_stops_between(self):
        with self.serving(TOOL, 'webcam', 'serve', 'imx219') as server:
            described = self.command('v4l2-ctl', '-d', self.node, '--get-fmt-video', '--get-parm').out
            self.assertRegex(described, r"(?s)1280/720.*'YUYV'.*Bytes per Line *: 2560.*Limited Range.*30\.000")
            self.assertFalse(scene.is_streaming())

            scene.expect(self.first_frame(), 1280, 720)
            eventually(lambda: not scene.is_streaming(), 'the sensor to stop')

            # Neither the last reader's picture nor the first frames in this light would pass.
            self.padwalk('set', 'imx219', 'mirror=horizontal')
            self.adjust('light', int((boards.ROOT / scene.BOARD / 'light').read_text()) // 8)

            self.command('gst-launch-1.0', 'v4l2src', f'device={self.node}', 'num-buffers=1', '!', 'videoconvert', '!',
                         'video/x-raw,format=RGB', '!', 'filesink', 'location=frame')
            scene.expect((self.home / 'frame').read_bytes(), 1280, 720, scene.MIRRORED)
            eventually(lambda: not scene.is_streaming(), 'the sensor to stop')

            server.send_signal(signal.SIGTERM)
            self.assertEqual(server.wait(boards.PATIENCE), 0)
            self.assertEqual(list(self.home.glob('padwalk-webcam-*')), [])

    def test_idle_server_never_wakes_and_leaves_the_camera_to_others(self):
        def wakings():
            return [re.findall(r'ctxt_switches.*', path.read_text())
                    for path in Path(f'/proc/{server.pid}/task').glob('*/status')]

        def sleeps():
            try:
                before = wakings()
                time.sleep(3)
                return wakings() == before
            except (FileNotFoundError, ProcessLookupError):
                # A thread has just ended.
                return False

        with self.serving_small() as server:
            with self.reading() as (reader, wait_for):
                wait_for(self.shows(scene.UPRIGHT), 'the picture')
                reader.kill()

            eventually(sleeps, 'the server to sleep')
            devices = {os.readlink(link) for link in Path(f'/proc/{server.pid}/fd').iterdir()}
            self.assertEqual({name for name in devices if re.match('/dev/(media|video|v4l)', name)}, {self.node})
            self.assertIn('bytesused', self.cam('-c', ID, '-C1', '-srole=raw').out)

            # A reader that takes whatever lies in the buffers gets nothing of the last one's.
            self.command('v4l2-ctl', '-d', self.node, '--stream-mmap', '--stream-count=1', '--stream-to=left')
            self.assertEqual(set((self.home / 'left').read_bytes()), {16, 128})
            scene.expect(self.first_frame(), *SMALL)

    def test_reader_gets_black_while_the_camera_is_busy_and_then_follows_the_settings(self):
        with self.serving_small() as server, self.streaming(ID, '-srole=raw') as other, self.reading() as (_, wait_for):
            wait_for(lambda rgb: not any(rgb), 'a black frame')
            self.assertEqual(server.output().count('another program has the camera'), 1)

            other.kill()
            wait_for(self.shows(scene.UPRIGHT), 'the picture')
            self.padwalk('set', 'imx219', 'mirror=horizontal')
            wait_for(self.shows(scene.MIRRORED), 'the mirrored picture')
            self.padwalk('set', 'imx219', 'Saturation=0')
            wait_for(lambda rgb: any(rgb) and self.shows(['grey'] * 4)(rgb), 'a grey picture')

    def test_reader_outlives_a_camera_that_goes_and_returns(self):
        media = Path(boards.media_nodes('vimc')[0])
        device = (Path('/sys/bus/media/devices') / media.name).resolve().parent
        driver = (device / 'driver').resolve()

        with self.serving_small('Sensor B') as server, self.reading() as (_, wait_for):
            wait_for(any, 'the picture')
            (driver / 'unbind').write_text(device.name)
            wait_for(lambda rgb: not any(rgb), 'a black frame')
            self.wait_for_output(server, 'the camera is gone')

            # As in unbind_test.cpp: libcamera must not read the graph while it grows.
            run('udevadm', 'control', '--stop-exec-queue')
            (driver / 'bind').write_text(device.name)
            run('udevadm', 'control', '--start-exec-queue')
            wait_for(any, 'the picture')

    def test_quarter_turn_is_made_for_the_reader(self):
        self.padwalk('set', 'imx219', 'rotation=90')
        with self.serving(TOOL, 'webcam', 'serve', 'imx219', 'nv12', '320x240@15'):
            scene.expect(self.first_frame(), *SMALL, ['green', 'grey', 'red', 'blue'])

    def test_bad_arguments_are_named(self):
        for words, status, cause in ((['start'], 2, "not 'start'"), (['serve'], 2, 'needs a CAMERA'),
                                     (['serve', 'imx219', 'pRAA'], 1, 'YUV, RGB or grey'),
                                     (['serve', 'imx219', '8000x600'], 1, 'the nearest is YUYV'),
                                     (['serve', 'imx219', '3280x2464@60'], 1, 'does not give 60 frames'),
                                     (['serve', 'imx219', '--device', '/dev/null'], 3, 'no v4l2loopback device'),
                                     (['enable', 'imx219', '--name', 'a,b'], 2, 'comma'),
                                     (['enable', 'imx219', '--name', 'x' * 22], 2, '1 to 21 bytes')):
            self.assertIn(cause, self.padwalk('webcam', *words, status=status).err)

        with self.serving_small():
            self.assertIn('another program feeds', self.padwalk('webcam', 'serve', 'imx219', status=5).err)

    def test_what_enable_says_gives_a_named_webcam(self):
        """The lab has neither systemd nor modprobe, so this does what they would with the files."""
        self.padwalk('webcam', 'status', status=1)
        advice = self.padwalk('webcam', 'enable', 'imx219', 'YUYV', '320x240', '--name', "Desk's 100% €").out

        for directory in ('/etc/modprobe.d', '/etc/modules-load.d'):
            os.makedirs(directory, exist_ok=True)
        for command in re.findall(r'(?m)^  (echo .*)', advice):
            run('sh', '-c', command.replace('sudo ', ''))
        self.assertIn('sudo modprobe -r v4l2loopback && sudo modprobe v4l2loopback', advice)
        self.addCleanup(boards.load_loopback, 'devices=1', 'exclusive_caps=1')
        boards.load_loopback(Path('/etc/modprobe.d/padwalk-webcam.conf').read_text().strip().split(' ', 2)[2])

        unit = self.home / '.config/systemd/user/default.target.wants/padwalk-webcam.service'
        with self.serving(*shlex.split(re.search('ExecStart=(.*)', unit.read_text())[1])):
            described = self.command('v4l2-ctl', '-d', self.node, '--info').out
            self.assertIn("Card type        : Desk's 100% € (padwalk)\n", described)
            self.assertNotIn('Video Output', described)
            self.assertNotIn('root', self.padwalk('webcam', 'status').out)
            scene.expect(self.first_frame(), *SMALL)

        self.assertIn('sudo rm -f /etc/modprobe.d/padwalk-webcam.conf', self.padwalk('webcam', 'disable').out)
        self.assertEqual([path for path in (self.home / '.config').rglob('*') if not path.is_dir()], [])

    def test_module_with_its_own_defaults_will_do(self):
        self.addCleanup(boards.load_loopback, 'devices=1', 'exclusive_caps=1')
        boards.load_loopback()
        with self.serving_small():
            scene.expect(self.first_frame(), *SMALL)


main()
