# SPDX-License-Identifier: LGPL-2.1-or-later
"""padwalk calibrate as an owner meets it: its questions, refusals and files."""

import re
import signal

import boards
import scene
from harness import TOOL, main, run
from owner import OwnerTest, eventually

BOARD = boards.ROOT / scene.BOARD


def show_wall(shadow=False):
    pixels = bytes(90 if shadow and x < 20 and y < 24 else 200 for y in range(48) for x in range(64) for _ in 'RGB')
    scene.load(pixels, 64)


def sensor_state():
    topology = boards.topology(boards.media_nodes(scene.BOARD)[0])
    node = re.search(r'(?s)entity \d+: imx219.*?device node name (\S+)', topology)[1]
    controls = run('v4l2-ctl', '-d', node, '--list-ctrls').out
    return topology, re.findall(r'(?m)^ *(exposure|analogue_gain|digital_gain|\w+_flip) .* value=(\d+)', controls)


class Calibrate(OwnerTest):
    def setUp(self):
        super().setUp()
        del self.user['env']['LIBCAMERA_PADWALK_TUNING_FILE']
        self.tunings = self.home / '.config/padwalk/tuning'
        show_wall()

    def files(self):
        return {path: path.read_bytes() for path in self.home.rglob('*') if path.is_file()}

    def test_steps_that_are_not_skipped_are_installed_and_the_earlier_file_stays(self):
        said = self.padwalk('calibrate', 'imx219', stdin=b's\ns\n\nn\ns\n').out
        self.assertRegex(said, r'(?s)black: Cover.*response: .*shading: .*before, .* after\n.*another kind.*colour: ')
        self.assertIn('To go back: padwalk set 1 --reset tuning-file', said)

        first = self.tunings / 'imx219-1.yaml'
        text = first.read_text()
        self.assertIn('measured: [shading]\n', text)
        self.assertEqual((self.tunings / 'imx219-1-shading.png').read_bytes()[:4], b'\x89PNG')
        self.assertIn(f'using the tuning file {first}', self.cam('-c1', '-C1', '-swidth=320,height=240').err)

        self.padwalk('calibrate', 'imx219', '--import', first)
        self.assertEqual(first.read_text(), text)
        camera = self.ask('list')['cameras'][0]
        self.assertEqual((camera['tuningFile'], camera['tuningUnused']), (str(self.tunings / 'imx219-2.yaml'), []))

    def test_bad_capture_is_refused_with_what_to_change(self):
        self.assertIn('light is getting in', self.padwalk('calibrate', 'imx219', 'black', '--yes', status=1).err)
        show_wall(shadow=True)
        self.assertIn('the wall is not even', self.padwalk('calibrate', 'imx219', 'shading', '--yes', status=1).err)
        self.assertEqual(self.files(), {})

    def test_interruption_leaves_the_camera_and_the_files_as_they_were(self):
        self.padwalk('apply', 'imx219')
        (self.home / 'mine.yaml').write_text('version: 1\nblackLevel: 4096\n')
        before = sensor_state(), self.files()

        with self.running(TOOL, 'calibrate', 'imx219', 'response', '--yes', '-o', 'mine.yaml') as process:
            frames = int((BOARD / 'frames').read_text())
            eventually(lambda: int((BOARD / 'frames').read_text()) > frames + 10, 'frames')
            process.send_signal(signal.SIGINT)
            self.assertNotEqual(process.wait(boards.PATIENCE), 0)
            self.assertIn('interrupted', process.output())
        self.assertEqual((sensor_state(), self.files()), before)

    def test_place_that_cannot_be_written_is_named_before_any_step(self):
        (self.home / '.config').mkdir(0o755)
        result = self.padwalk('calibrate', 'imx219', status=7)
        self.assertIn('.config: Permission denied', result.err)
        self.assertNotIn('Cover', result.out)

    def test_camera_in_use_is_left_alone(self):
        with self.streaming(1, '-swidth=320,height=240') as client:
            self.padwalk('calibrate', 'imx219', 'black', '--yes', status=5)
            self.assertIsNone(client.poll())


main()
