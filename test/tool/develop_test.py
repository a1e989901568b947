# SPDX-License-Identifier: LGPL-2.1-or-later
"""padwalk develop, on frames and DNG files that the test makes."""

import struct
import subprocess
import tempfile
import unittest
from pathlib import Path

from harness import TOOL, main

WIDTH, HEIGHT = 192, 144
BLACK = 64
WHITE = (0.5, 1.0, 0.7)
BARE = ['--format', 'SGRBG10', '--size', f'{WIDTH}x{HEIGHT}']


def samples(cell='GRBG', black=BLACK):
    """Greys and a black, with a red square at the top left, two stops too dark."""
    def sample(x, y):
        colour = 'RGB'.index(cell[y % 2 * 2 + x % 2])
        level = (0.6, 0.1, 0.1)[colour] if x < 48 and y < 48 else (0.2, 0.3, 0.2, 0.0)[x // 48]
        return black + round(level / 4 * WHITE[colour] * (1023 - black))
    return [[sample(x, y) for x in range(WIDTH)] for y in range(HEIGHT)]


def words(rows, padding=0):
    return b''.join(struct.pack(f'<{len(row)}H', *row) + bytes(padding) for row in rows)


def dng(cell='GRBG', black=BLACK, photometric=32803):
    data = words(samples(cell, black))
    short, long, byte = 3, 4, 1
    tags = [(254, long, [0]), (256, long, [WIDTH]), (257, long, [HEIGHT]), (258, short, [16]), (259, short, [1]),
            (262, short, [photometric]), (271, 2, b'lab\0'), (272, 2, b'one\0'), (273, long, [8]), (277, short, [1]),
            (278, long, [HEIGHT]), (279, long, [len(data)]), (33421, short, [2, 2]),
            (33422, byte, ['RGB'.index(colour) for colour in cell]), (50706, byte, [1, 2, 0, 0]),
            (50714, long, [black]), (50717, long, [1023])]

    directory = struct.pack('<H', len(tags))
    for tag, kind, values in tags:
        packed = struct.pack(f'<{len(values)}{"BBHI"[kind - 1]}', *values)
        directory += struct.pack('<HHI', tag, kind, len(values)) + packed.ljust(4, b'\0')
    return b'II*\0' + struct.pack('<I', 8 + len(data)) + data + directory + bytes(4)


class Picture:
    def __init__(self, ppm):
        _, size, _, self.codes = ppm.split(b'\n', 3)
        self.size = tuple(map(int, size.split()))

    def at(self, x, y):
        start = 3 * (int(y * self.size[1]) * self.size[0] + int(x * self.size[0]))
        return tuple(self.codes[start:start + 3])


class Develop(unittest.TestCase):
    def setUp(self):
        self.directory = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def run_on(self, content, *words, output='-'):
        (self.directory / 'frame').write_bytes(content)
        return subprocess.run([TOOL, 'develop', 'frame', '-o', output, *words], cwd=self.directory, capture_output=True)

    def develop(self, content, *words):
        result = self.run_on(content, *words)
        self.assertEqual((result.returncode, result.stderr), (0, b''))
        return Picture(result.stdout)

    def expect_refusal(self, status, pattern, content, *words, output='out.png'):
        result = self.run_on(content, *words, output=output)
        self.assertEqual(result.returncode, status, result.stderr)
        self.assertRegex(result.stderr.decode(), pattern)
        self.assertEqual([path.name for path in self.directory.glob('out*')], [])

    def expect_scene(self, picture):
        red, green, blue = picture.at(0.6, 0.6)
        self.assertTrue(100 < green < 160 and abs(red - green) < 5 and abs(blue - green) < 5, (red, green, blue))
        self.assertGreater(picture.at(0.1, 0.1)[0], 2 * picture.at(0.1, 0.1)[1])
        self.assertLess(max(picture.at(0.9, 0.5)), 12)

    def test_bare_frame_is_exposed_and_balanced(self):
        picture = self.develop(words(samples()), *BARE)
        self.assertEqual(picture.size, (WIDTH, HEIGHT))
        self.expect_scene(picture)

    def test_padded_rows_give_the_same(self):
        padded = words(samples(), 64)
        for content in padded, padded[:-64]:
            self.assertEqual(self.develop(content, *BARE, '--stride', '448').codes,
                             self.develop(words(samples()), *BARE).codes)

    def test_dng_needs_no_description(self):
        for cell, black in ('RGGB', 0), ('GRBG', 64), ('GBRG', 16), ('BGGR', 200):
            self.expect_scene(self.develop(dng(cell, black)))

    def test_png_has_the_same_pixels(self):
        result = self.run_on(dng(), output='out.PNG')
        self.assertRegex(result.stdout.decode(), r'^out.PNG: 192x144, black 6.2\d%, digital gain \d.*near \d+ K\n$')
        decoded = subprocess.run(['pngtopnm', self.directory / 'out.PNG'], capture_output=True, check=True).stdout
        self.assertEqual(Picture(decoded).codes, self.develop(dng()).codes)

    def test_output_is_scaled(self):
        picture = self.develop(dng(), '--output-size', '80x60')
        self.assertEqual(picture.size, (80, 60))
        self.expect_scene(picture)

    def test_controls_and_tuning_apply(self):
        usual = self.develop(dng()).at(0.6, 0.6)
        changed = self.develop(dng(), '--set', 'Saturation=0', '--set', 'exposurevalue=-1')
        self.assertEqual(len(set(changed.at(0.1, 0.1))), 1)
        self.assertLess(changed.at(0.6, 0.6)[1], usual[1] - 25)

        red, _, blue = self.develop(dng(), '--set', 'ColourGains=3,1').at(0.6, 0.6)
        self.assertGreater(red, blue + 40)

        (self.directory / 'tuning.yaml').write_text('version: 1\ngamma: 1\n')
        self.assertLess(self.develop(dng(), '--tuning', 'tuning.yaml').at(0.6, 0.6)[1], 70)

    def test_wrong_length_is_refused_with_what_would_fit(self):
        frame = words(samples())
        for content, pattern in ((frame[:-384 * 4], '--size 192x140'), (words(samples(), 64), '--stride 448'),
                                 (frame[:len(frame) // 2], '--format SGRBG8'), (frame * 3, 'may hold 3 frames'),
                                 (frame[:-1], 'no size fits'), (b'', 'it has 0 bytes')):
            self.expect_refusal(6, pattern, content, *BARE)

    def test_bad_files_are_refused(self):
        self.expect_refusal(6, 'frame: it is no DNG that can be read', dng()[:-300])
        self.expect_refusal(6, 'frame: it is no DNG that can be read', b'II*\0' + bytes(100))
        self.expect_refusal(6, 'not in a Bayer pattern', dng('RRGB'))
        self.expect_refusal(6, 'tuning file missing.yaml', dng(), '--tuning', 'missing.yaml')

    def test_bad_usage_is_refused(self):
        frame = words(samples())
        for pattern, content, *more in (('needs both --format and --size', frame),
                                        ('seems to be a DNG', dng(), *BARE),
                                        ('NV12 is no raw format', frame, '--format', 'NV12', '--size', '192x144'),
                                        ('too short for rows of 384', frame, *BARE, '--stride', '200'),
                                        ('number of bytes', frame, *BARE, '--stride', '-1'),
                                        ('sides are even', dng(), '--output-size', '81x60'),
                                        ('this frame has .*Sharpness', dng(), '--set', 'Sharp=1'),
                                        ('takes 0 to 8', dng(), '--set', 'Sharpness=9')):
            self.expect_refusal(2, pattern, content, *more)
        self.expect_refusal(2, 'ends in .png or .ppm', dng(), output='out.jpg')


main()
