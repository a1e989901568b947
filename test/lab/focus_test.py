# SPDX-License-Identifier: LGPL-2.1-or-later
"""Tap to focus, as stock clients ask for it."""

import random
import re

import scene
from harness import main
from owner import OwnerTest

FAR, NEAR = 150, 750
LEFT, RIGHT = [300, 800, 800, 600], [2100, 800, 800, 600]


class Windows(OwnerTest):
    def lens_after(self, windows):
        (self.home / 'script.yaml').write_text(f'frames:\n  - 0: {{ AfMode: 2, AfMetering: 1, AfWindows: {windows} }}')
        result = self.cam('-c1', '-C40', '-spixelformat=NV12,width=320,height=240', '--script=script.yaml',
                          '--metadata')
        self.assertNotIn('Ignoring', result.err)
        return float(re.findall(r'LensPosition = ([\d.]+)', result.out)[-1]) * 1023 / 10

    def test_cam_focuses_on_the_near_or_the_far_subject(self):
        greys = random.Random(1).choices(range(30, 220), k=80 * 60)
        pixels = bytes(greys[y // 8 * 80 + x // 8] for y in range(480) for x in range(640) for _ in 'rgb')
        scene.load(pixels, 640)
        self.adjust('focus', FAR)
        self.adjust('right_focus', NEAR)

        # cam gives one window as a rectangle, and several as a list.
        for windows, position in ([RIGHT], NEAR), ([LEFT], FAR), ([RIGHT, [2100, 1400, 800, 600]], NEAR):
            self.assertAlmostEqual(self.lens_after(windows), position, delta=40, msg=windows)


main()
