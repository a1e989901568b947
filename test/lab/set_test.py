# SPDX-License-Identifier: LGPL-2.1-or-later
"""padwalk set, and what programs then see."""

import re
import shutil
import subprocess
import time
from pathlib import Path

import scene
from harness import SOURCE, TOOL, main
from owner import OwnerTest

ID = '/base/board-imx7-imx219/i2c/sensor@10'
SYSTEM = Path('/etc/padwalk/settings.yaml')


class Set(OwnerTest):
    def saved(self):
        return {entry['key']: entry['saved'] for entry in self.ask('set', 'imx219')['settings'] if entry['saved']}

    def picture(self, *words):
        self.cam('-c1', '-C12', '-Fpicture.ppm', '-spixelformat=BGR888,width=320,height=240', *words)
        return (self.home / 'picture.ppm').read_bytes()[-320 * 240 * 3:]

    def test_values_are_saved_shown_and_forgotten(self):
        self.assertRegex(self.padwalk('set', 'imx219').out, r'\nSaturation +1 +0 to 2\n')

        self.padwalk('set', 'imx219', 'saturation=1.3', 'AeFlickerPeriod=10000', 'AfMode=afmodemanual', 'tint=-.5')
        self.assertEqual(self.settings.read_text().splitlines()[1:], [
            'version: 1', 'cameras:', f'  {ID}:', '    AeFlickerPeriod: 10000', '    AfMode: Manual',
            '    Saturation: 1.3', '    tint: -0.5'])

        SYSTEM.parent.mkdir()
        self.addCleanup(shutil.rmtree, SYSTEM.parent)
        SYSTEM.write_text(f'version: 1\ncameras: {{ "{ID}": {{ Saturation: 0.5, Gamma: 2 }} }}\n')
        self.padwalk('set', 'imx219', '--reset', 'tint', 'afmode')
        self.assertEqual(self.saved(), {'Saturation': '1.3', 'AeFlickerPeriod': '10000', 'Gamma': '2'})

        self.assertIn('still has Saturation=0.5', self.padwalk('set', 'imx219', '--reset').out)
        self.assertNotIn(ID, self.settings.read_text())

    def test_wrong_key_or_value_is_refused_with_the_choices_and_saves_nothing(self):
        for pair, status, choices in (('Saturation=3', 2, '0 to 2'), ('Sharpnes=1', 2, 'mirror, tint'),
                                      ('mirror=left', 2, 'horizontal, vertical'), ('Saturation', 2, 'KEY=VALUE'),
                                      ('AeFlickerMode=Mains', 2, 'Off, Manual'), ('tuning-file=none', 6, 'No such')):
            self.assertIn(choices, self.padwalk('set', 'imx219', 'Contrast=1.5', pair, status=status).err)
        self.assertFalse(self.settings.exists())

    def test_what_others_have_written_is_kept(self):
        self.padwalk('set', 'imx219', 'Gamma=2')
        self.settings.write_text(f'version: 1\ncameras:\n  "a: #b": {{ mirror: both }}\n  {ID}: {{ Later: "x: y" }}\n')

        writers = [subprocess.Popen([TOOL, 'set', 'imx219', pair], stdout=subprocess.DEVNULL, **self.user)
                   for pair in ('Gamma=2', 'Contrast=0.5')]
        self.assertEqual([writer.wait() for writer in writers], [0, 0])
        self.assertEqual(self.saved(), {'Gamma': '2', 'Contrast': '0.5', 'Later': 'x: y'})

        self.assertIn('a: #b', self.settings.read_text())
        self.padwalk('set', 'a: #b', '--reset')
        self.assertNotIn('a: #b', self.settings.read_text())

        self.settings.write_text('version: 2\n')
        self.assertIn("settings.yaml:1: format version '2'", self.padwalk('set', 'imx219', 'Gamma=2', status=6).err)
        self.assertEqual(self.settings.read_text(), 'version: 2\n')

    def test_picture_shows_what_is_saved_unless_the_client_sets_its_own(self):
        scene.show()
        usual = scene.expect(self.picture(), 320, 240)

        self.padwalk('set', 'imx219', 'Saturation=0.5', 'mirror=horizontal')
        self.assertLess(scene.expect(self.picture(), 320, 240, scene.MIRRORED), usual * 0.7)

        (self.home / 'script.yaml').write_text('frames:\n  - 0:\n      Saturation: 1.0\n')
        self.padwalk('set', 'imx219', 'mirror=none', 'rotation=180')
        own = scene.expect(self.picture('--script=script.yaml'), 320, 240, scene.UPRIGHT[::-1])
        self.assertAlmostEqual(own, usual, delta=0.05)

        self.padwalk('set', 'imx219', 'Saturation=1', 'rotation=0', 'warmth=1')
        red, green, blue = scene.patches(self.picture(), 320, 240)[3]
        self.assertTrue(red > green + 5 and green > blue + 5, (red, green, blue))

    def test_saved_tuning_file_is_used_and_its_loss_is_no_harm(self):
        del self.user['env']['LIBCAMERA_PADWALK_TUNING_FILE']
        tuning = self.home / 'my file.yaml'
        tuning.write_text((SOURCE / 'utils/lab/ideal-sensor.yaml').read_text())
        self.padwalk('set', 'imx219', 'tuning-file=my file.yaml')

        self.assertEqual(self.ask('list')['cameras'][0]['tuningFile'], str(tuning))
        self.assertIn(f'using the tuning file {tuning}', self.cam('-c1', '-C1', '-swidth=320,height=240').err)

        tuning.unlink()
        result = self.cam('-c1', '-C1', '-swidth=320,height=240')
        self.assertIn('the saved tuning file is left out', result.err)
        self.assertIn('bytesused', result.out)

    def test_running_stream_follows(self):
        self.padwalk('set', 'imx219', 'Saturation=1.5')

        with self.streaming(ID, '--metadata', '-spixelformat=NV12,width=320,height=240') as client:
            self.wait_for_output(client, r'Saturation = 1\.5')
            self.padwalk('set', 'imx219', 'Saturation=0.25')
            written = time.monotonic() - (time.time() - self.settings.stat().st_ctime)
            self.wait_for_output(client, r'Saturation = 0\.25')
            output = client.output()

        # The timestamps are the frames' own. cam's four requests may have had their controls, however slow the machine.
        frames = re.findall(r'(?ms)^([\d.]+) \(.*?Saturation = ([\d.]+)', output)
        late = [timestamp for timestamp, value in frames if float(value) == 1.5 and float(timestamp) > written + 1]
        self.assertLessEqual(len(late), 4, late)


main()
