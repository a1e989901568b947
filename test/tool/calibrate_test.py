# SPDX-License-Identifier: LGPL-2.1-or-later
"""padwalk calibrate without a camera: stored frames, imports and exports."""

import os
import re
import struct
import tempfile
import unittest
from pathlib import Path

from harness import main, padwalk

WIDTH, HEIGHT = 320, 240
BARE = ['--format', 'SGRBG10', '--size', f'{WIDTH}x{HEIGHT}']
BLACK = 50
# What each filter passes of sRGB's primaries.
FILTERS = [(0.35, 0.15, 0.05), (0.15, 0.65, 0.2), (0.03, 0.17, 0.5)]
CHART = [bytes.fromhex(colour) for colour in '''
    735244 c29682 627a9d 576c43 8580b1 67bdaa d67e2c 505ba6 c15a63 5e3c6c 9dbc40 e0a32e
    383d96 469449 af363c e7c71f bb5695 0885a1 f3f3f2 c8c8c8 a0a0a0 7a7a79 555555 343434'''.split()]


def chart(x, y):
    column, row = (x - 40) / 40, (y - 40) / 40
    if 0 <= column < 6 and 0 <= row < 4 and min(column % 1, row % 1) > 0.15:
        return [((code / 255 + 0.055) / 1.055) ** 2.4 for code in CHART[int(row) * 6 + int(column)]]
    return [0.03] * 3


def wall(x, y):
    return [0.8] * 3


def frame(scene, light=0.8):
    """The corners are dark, and lose the most of red."""
    def sample(x, y):
        colour = (1, 0, 2, 1)[y % 2 * 2 + x % 2]
        loss = 1 + (1.4, 1, 0.9)[colour] * ((x - WIDTH / 2) ** 2 + (y - HEIGHT / 2) ** 2) / 200 ** 2
        level = light * sum(share * part for share, part in zip(FILTERS[colour], scene(x, y))) / loss
        return min(BLACK + round(level * (1023 - BLACK)), 1023)
    return struct.pack(f'<{WIDTH * HEIGHT}H', *(sample(x, y) for y in range(HEIGHT) for x in range(WIDTH)))


FRAMES = {'dark': frame(wall, 0), 'wall': frame(wall), 'chart': frame(chart), 'glaring': frame(chart, 2.5)}


class Calibrate(unittest.TestCase):
    def setUp(self):
        self.directory = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.result = self.directory / 'out.yaml'
        for name, content in FRAMES.items():
            (self.directory / name).write_bytes(content)

    def padwalk(self, *words, **options):
        return padwalk(*words, cwd=self.directory, env=os.environ | {'HOME': str(self.directory)}, **options)

    def step(self, step, name, *words, **options):
        return self.padwalk('calibrate', step, '--from', name, *BARE, '-o', 'out.yaml', *words, **options)

    def errors(self, *words):
        return tuple(map(float, re.search(r': ([\d.]+) before, ([\d.]+) after', self.step(*words).out).groups()))

    def developed(self, name, tuning):
        return self.padwalk('develop', name, *BARE, '--tuning', tuning, '-o', '-').stdout[-3 * WIDTH * HEIGHT:]

    def calibrate_all(self):
        self.assertEqual(self.errors('black', 'dark'), (14, 0))
        for words, least_before, most_after in ((('shading', 'wall'), 30, 2),
                                                (('colour', 'chart', '--kelvin=5000'), 2, 0.5)):
            before, after = self.errors(*words)
            self.assertTrue(before > least_before and after < most_after, (words, before, after))

    def test_each_step_adds_to_the_file_and_leaves_a_picture(self):
        self.calibrate_all()
        self.assertIn('measured: [black, colour, shading]\n', self.result.read_text())
        self.assertIn('blackLevel: [3200, 3200, 3200]\n', self.result.read_text())
        self.assertIn('measured: [black, shading]\n', (self.directory / 'out.yaml~').read_text())
        self.assertEqual(sorted(path.name for path in self.directory.glob('*.png')),
                         ['out-black.png', 'out-colour.png', 'out-shading.png'])

        picture = self.developed('wall', 'out.yaml')
        starts = [3 * (y * WIDTH + x) for x, y in ((8, 8), (160, 120), (311, 231))]
        codes = [code for start in starts for code in picture[start:start + 3]]
        self.assertLessEqual(max(codes) - min(codes), 4, codes)

    def test_export_gives_the_same_picture_in_simples_layout(self):
        self.calibrate_all()
        self.padwalk('calibrate', '--import', 'out.yaml', '--export', 'simple.yaml')
        self.assertIn('  - Ccm:\n', (self.directory / 'simple.yaml').read_text())

        pairs = list(zip(self.developed('chart', 'out.yaml'), self.developed('chart', 'simple.yaml')))
        self.assertLess(sum(abs(own - other) for own, other in pairs) / len(pairs), 2)

    def test_file_of_the_first_version_keeps_what_it_had(self):
        self.result.write_text('version: 1\ngamma: 2.4\nexposureTarget: 0.3\n')
        self.step('black', 'dark')
        self.assertRegex(self.result.read_text(), r'(?s)\nversion: 2\n.*\nexposureTarget: 0.3\n.*\ngamma: 2.4\n')

    def test_bad_frame_is_refused_and_changes_nothing(self):
        self.step('black', 'dark')
        before = {path: path.read_bytes() for path in self.directory.iterdir()}

        for step, name, cause in (('black', 'wall', 'light is getting in'), ('shading', 'chart', 'wall is not even'),
                                  ('shading', 'dark', 'too dark'), ('colour', 'wall', 'no chart'),
                                  ('colour', 'glaring', 'clipped')):
            self.assertRegex(self.step(step, name, status=1).err, f'{name}: .*{cause}')
        self.assertEqual({path: path.read_bytes() for path in self.directory.iterdir()}, before)

    def test_file_that_is_no_tuning_is_not_overwritten(self):
        self.result.write_text('Dear diary\n')
        self.assertIn('out.yaml', self.step('black', 'dark', status=6).err)
        self.assertEqual(self.result.read_text(), 'Dear diary\n')

    def test_damaged_import_is_refused_by_name(self):
        (self.directory / 'a.aiqb').write_bytes(b'CPFF' + struct.pack('<I', 4000) + bytes(40))
        said = self.padwalk('calibrate', '--import', 'a.aiqb', '-o', 'out.yaml', status=6).err
        self.assertIn('a.aiqb: it is cut short', said)
        self.assertFalse(self.result.exists())

    def test_wrong_arguments_are_named(self):
        for words, cause in (([], 'name a CAMERA'), (['1', 'white'], "'white' is no step"),
                             (['response', '--from', 'wall', '-o', 'x'], 'running camera'),
                             (['black', '--from', 'dark'], 'name a file with -o'),
                             (['1', 'colour', '--kelvin', '500'], "not '500'"),
                             (['1', 'black', '--import', 'x'], 'take no STEP')):
            self.assertIn(cause, self.padwalk('calibrate', *words, status=2).err)


main()
