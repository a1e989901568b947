# SPDX-License-Identifier: LGPL-2.1-or-later
"""padwalk capture, and what padwalk verify says of the rate."""

import boards
import scene
from harness import main, run
from owner import OwnerTest


def pixels(ppm):
    _, size, _, rgb = ppm.split(b'\n', 3)
    return rgb, *map(int, size.split())


class Capture(OwnerTest):
    def capture(self, camera, name, decoder):
        result = self.padwalk('capture', camera, '640x480', '-o', name)
        self.assertNotIn('warning', result.err)
        self.assertIn(f'{name}: 640x480', result.out)
        return pixels(run(*decoder, self.home / name).stdout)

    def test_picture_has_settled_in_bright_and_in_dim_light(self):
        scene.show()
        for light, name, decoder in (8000, 'a.png', 'pngtopnm'), (100, 'a.JPG', 'jpegtopnm'):
            self.adjust('light', light)
            scene.expect(*self.capture('imx219', name, [decoder]))

    def test_dng_develops_with_neutral_greys_and_true_blacks(self):
        del self.user['env']['LIBCAMERA_PADWALK_TUNING_FILE']
        for name, value in ('colour', 1), ('shading', 1), ('temperature', 3200):
            self.adjust(name, value)
        stripes = [(0, 0, 0), (120, 120, 120), (150, 70, 70), (120, 120, 120), (200, 200, 200)]
        row = bytes(value for x in range(100) for value in (stripes[(x - 40) // 4] if 40 <= x < 60 else [120] * 3))
        scene.load(row, 100)

        rgb, width, height = self.capture('imx219', 'a.dng', 'dcraw_emu -w -W -g 2.4 12.92 -Z -'.split())
        black, grey, red = ([sum(rgb[3 * (y * width + x) + c] for y in range(200, 280)) / 80 for c in range(3)]
                            for x in (189, 254, 320))
        self.assertLess(max(black), 8, black)
        self.assertTrue(90 < grey[1] < 160 and max(grey) - min(grey) < 5, grey)
        self.assertTrue(red[0] > 1.8 * max(red[1:]), red)
        self.assertIn('640x480', self.padwalk('develop', 'a.dng', '-o', 'b.png').out)

    def test_sensor_with_its_own_isp_is_waited_for_and_turned(self):
        boards.expect_bars(*self.capture('sun6i', 'a.ppm', ['cat']))

        self.padwalk('set', 'sun6i', 'rotation=90')
        rgb, width, height = self.capture('sun6i', 'a.ppm', ['cat'])
        self.assertEqual((width, height), (480, 640))
        # Counter-clockwise, the white bar at the left goes to the bottom.
        self.assertEqual([rgb[3 * (y * width + 211)] > 150 for y in (40, 600)], [False, True])

    def test_what_cannot_be_had_is_refused(self):
        self.assertIn('.png, .jpg', self.padwalk('capture', 'imx219', '-o', 'a.gif', status=2).err)
        said = self.padwalk('capture', 'imx219', '600x400', '-o', 'a.dng', status=1).err
        self.assertIn('the nearest is 640x480', said)
        self.assertEqual(list(self.home.iterdir()), [])


class Verify(OwnerTest):
    def verify(self, *words, **options):
        return self.padwalk('verify', 'dcmipp', '--sample', 1, '--seed', 3, *words, **options).out

    def test_rate_is_shown_beside_the_listed_one_with_flagged_frames(self):
        # The offer is converted, so the handler drops the first eight.
        self.adjust('errors', 14, 'dcmipp-ov5640')
        self.assertRegex(self.verify(), r': ok, [\d.]+ fps \(set to \d+; listed \d+.*\).*, \d+ flagged')

    def test_sensor_that_is_far_too_slow_fails(self):
        self.adjust('frame_interval', 500000, 'dcmipp-ov5640')
        self.assertRegex(self.verify(status=1), r'it runs at [12][\d.]* frames per second instead of \d\d')


main()
