# SPDX-License-Identifier: LGPL-2.1-or-later
"""A torch and a flash, with the real lm3560 driver."""

import os
import re
import signal
import time

import boards
from harness import main
from owner import OwnerTest, eventually

BOARD = boards.ROOT / 'unicam-lm3560'
SMALL = '-swidth=320,height=240'


def is_lit():
    return int((BOARD / 'flash').read_text()) > 0


class Flash(OwnerTest):
    def test_torch_follows_the_setting_and_ends_with_the_stream(self):
        with self.streaming(1, SMALL) as client:
            self.assertFalse(is_lit())
            for use in 'torch', 'stills', 'torch':
                self.padwalk('set', 1, f'flash={use}')
                eventually(lambda: is_lit() == (use == 'torch'), use)

            client.send_signal(signal.SIGINT)
            client.wait(boards.PATIENCE)
            self.assertFalse(is_lit())

    def test_torch_goes_out_when_the_client_is_killed(self):
        self.padwalk('set', 1, 'flash=torch')
        with self.streaming(1, SMALL) as client:
            self.assertTrue(is_lit())
            os.killpg(client.pid, signal.SIGKILL)
            eventually(lambda: not is_lit(), 'darkness')

    def test_torch_lights_the_scene(self):
        def exposure():
            said = self.padwalk('capture', 1, '640x480', '-o', 'a.png').out
            milliseconds, gain = re.search(r'([\d.]+) ms, gain ([\d.]+)', said).groups()
            return float(milliseconds) * float(gain)

        (BOARD / 'light').write_text('200')
        dark = exposure()
        self.padwalk('set', 1, 'flash=torch')
        self.assertAlmostEqual(dark / exposure(), 6, delta=1.5)

    def test_flash_fires_once_for_a_series_of_stills(self):
        self.padwalk('set', 1, 'flash=stills')
        with self.running('padwalk', 'run', '--', 'cam', '-c1', '-C', f'{SMALL},role=still') as client:
            eventually(is_lit, 'the flash')
            eventually(lambda: not is_lit(), 'its timeout')
            time.sleep(1)
            self.assertFalse(is_lit())
            self.assertIsNone(client.poll())


main()
