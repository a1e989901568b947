# SPDX-License-Identifier: LGPL-2.1-or-later
"""What cam gets from raw sensors, with the defaults. A test runs if its board is up."""

import re
import subprocess
import tempfile
import unittest
from pathlib import Path

import boards
import scene
from boards import cam, present
from harness import ask, for_each, main, padwalk, quirks, run

SMALL = '-spixelformat=BGR888,width=640,height=480'


def raw_kind(board):
    """'mono', 'colour' or None, by the codes that the first sensor lists."""
    block = next((block for block in boards.topology(boards.media_nodes(board)[0]).split('- entity')
                  if 'subtype Sensor' in block and 'device node name' in block), None)
    if not block or not boards.gives_frames(board):
        return None

    node = re.search(r'device node name (\S+)', block)[1]
    codes = re.findall(r'MEDIA_BUS_FMT_(\w+)', run('v4l2-ctl', '-d', node, '--list-subdev-mbus-codes', '0').out)
    if not codes or not all(re.match(r'S[RGB]{4}|Y\d', code) for code in codes):
        return None
    return 'mono' if all(code[0] == 'Y' for code in codes) else 'colour'


def picture(*words, **options):
    with tempfile.TemporaryDirectory() as directory:
        path = Path(directory, 'frame.ppm')
        cam('-c1', '--strict-formats', SMALL, f'-F{path}', *words, **options)
        return path.read_bytes()[-640 * 480 * 3:]


def turned(rgb):
    return b''.join(rgb[start:start + 3] for start in range(len(rgb) - 3, -1, -3))


class RawSensors(unittest.TestCase):
    @for_each([board for board in boards.WITH_CAMERAS if raw_kind(board)])
    def test_default_stream_is_exposed_and_balanced(self, board):
        with boards.only(board):
            listed = ask('list')['cameras'][0]['pictureControl']
            control = ask('explain', 1, 'NV12', '320x240', status=None)['pictureControl']
            output = cam('-c1', '-spixelformat=NV12', '-C1', '--metadata', '--list-controls').out

        # A mono sensor's default stream is its own grey.
        self.assertIn(listed, (control, 'client') if raw_kind(board) == 'mono' else (control,))

        # This chip's own ISP does both.
        self.assertEqual(control, {'unicam-mt9m114': 'hardware', 'isc-imx219': 'measured'}.get(board, 'raw'))
        if control == 'hardware':
            return

        # libcamera has had AeState since 0.5, together with this control.
        self.assertEqual('AeState = ' in output, 'ExposureTimeMode' in output)
        self.assertIn('DigitalGain = ', output)
        self.assertEqual('ColourGains = ' in output, raw_kind(board) == 'colour')

        # A gain far from one at the lowest code would be a wrong law.
        lowest = re.search(r'AnalogueGain: \[([\d.]+)\.\.', output)
        self.assertAlmostEqual(float(lowest[1]), 1.0, delta=0.05)

    @for_each(present('c3-imx219', 'rkisp1-imx219'))
    def test_format_that_only_the_isp_makes_is_measured(self, board):
        with boards.only(board):
            self.assertIn('by measuring', padwalk('explain', 1, 'NV16', '640x480').out)
            output = cam('-c1', '--strict-formats', '-spixelformat=NV16,width=640,height=480', '-C2', '--metadata').out
        self.assertEqual(output.count('ColourGains = '), 2)

    @for_each(present('sun6i-ov5640', 'unicam-ov5647', 'unicam-imx219'))
    def test_raw_stream_has_black_and_white(self, board):
        with boards.only(board):
            output = cam('-c1', '-srole=raw,width=640,height=480', '-C1', '--metadata').out
        self.assertIn('SensorBlackLevels = ', output)
        self.assertIn('ColourGains = ', output)

    @for_each(present('unicam-ov08x40', 'unicam-ov13b10'))
    def test_digital_gain_is_one_while_it_streams(self, board):
        def gain():
            node = run('media-ctl', '-d', boards.media_nodes(board)[0], '-e', source).out.strip()
            return int(run('v4l2-ctl', '-d', node, '-C', 'digital_gain').out.split()[1])

        with boards.only(board):
            source = ask('list')['cameras'][0]['source']
            words = ['padwalk', 'run', '--only', '--', 'cam', '-c1', '-C', '-spixelformat=NV12,width=320,height=240']
            with subprocess.Popen(words, stdout=subprocess.PIPE, text=True) as client:
                next(line for line in client.stdout if 'bytesused' in line)
                streaming = gain()
                client.send_signal(2)
                client.communicate()
        self.assertEqual((streaming, gain()), (1024, 2560))

    @for_each(present('unicam-ov02e10'))
    def test_sensor_that_is_upside_down_has_its_colours(self, board):
        with boards.only(board):
            mounted = self.enterContext(quirks(sources=[{'model': 'ov02e10', 'rotation': 180}]))
            for words, options in (((), {}), (('--orientation', 'rot180'), {'env': mounted})):
                self.expect_grey_and_red(picture('-C3', *words, **options))
            self.expect_grey_and_red(turned(picture('-C3', env=mounted)))
            self.assertIn('SRGGB10', cam('-c1', '-srole=raw', '-C1', env=mounted).err)

    def expect_grey_and_red(self, rgb):
        """The stream shows the middle of the bars. A wrong order makes grey purple, or red blue."""
        def at(x, y):
            return rgb[(y * 640 + x) * 3:][:3]

        self.assertLess(max(at(320, 300)) - min(at(320, 300)), 8, at(320, 300))
        self.assertGreater(at(480, 100)[0], 150 + max(at(480, 100)[1:]), at(480, 100))

    @for_each(present('unicam-imx219'))
    def test_mono_quirk_gives_grey(self, board):
        with boards.only(board):
            mono = self.enterContext(quirks(sources=[{'model': 'imx219', 'monochrome': True}]))
            rgb = picture('-C2', env=mono)
            output = cam('-c1', '--list-properties', '-spixelformat=R10_CSI2P,width=640,height=480', '-C1',
                         '--strict-formats', env=mono).out
        self.assertTrue(rgb[0::3] == rgb[1::3] == rgb[2::3] and max(rgb) > 100)
        self.assertIn('ColorFilterArrangement = 5', output)

    @for_each(present('ipu6-ov01a10', 'sm8250-ov02c10', 'c3-imx219'))
    def test_scene_arrives(self, board):
        """Its left is red and its right blue, with grey between."""
        row = bytes([180, 40, 40] * 3 + [128] * 6 + [40, 40, 180] * 3)
        scene.load(row, 8, board)
        self.addCleanup((boards.ROOT / board / 'scene').write_text, '\n')
        with boards.only(board):
            rgb = picture('-C3')

        left, right = (rgb[(240 * 640 + x) * 3:][:3] for x in (60, 580))
        self.assertTrue(left[0] > left[2] + 20 and right[2] > right[0] + 20, (left, right))


main()
