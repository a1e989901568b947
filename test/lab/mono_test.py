# SPDX-License-Identifier: LGPL-2.1-or-later
"""A mono sensor that takes a crop, through the tool and GStreamer."""

import boards
from harness import main, run
from owner import OwnerTest

CROP = ['--crop', '568,444/320x200']


class Mono(OwnerTest):
    def expect_region(self, applied):
        self.assertIn('crop:(568,444)/320x200', boards.topology('/dev/media0'))
        self.command('v4l2-ctl', '-d', applied['node'], '--stream-mmap', '--stream-count=2', '--stream-to=frames')
        self.assertEqual((self.home / 'frames').stat().st_size, 2 * applied['stride'] * 200)

    def test_crop_is_applied_and_undone(self):
        applied = self.ask('apply', 1, 'Y10P', '320x200@250', *CROP)
        self.assertAlmostEqual(applied['stream']['frameRate'], 250, delta=1)
        self.expect_region(applied)
        self.assertRegex(self.padwalk('apply', 1, 'Y10P', '320x200@400', *CROP, status=1).err, r'29[23]\b')

        self.padwalk('apply', 1)
        self.assertIn('crop:(0,0)/1456x1088', boards.topology('/dev/media0'))
        self.command('sh', stdin=self.padwalk('script', 1, 'Y10P', *CROP).stdout)
        self.expect_region(applied)

    def test_crop_is_explained_or_refused_with_the_nearest(self):
        said = self.padwalk('explain', 1, 'R16', '320x200', *CROP).out
        self.assertRegex(said, r'(?s)Works.*crop \(568,444\)/320x200')
        for crop, status, cause in (('570,444/320x200', 1, 'the nearest is 572,444/320x200'), ('320x200', 2, 'X,Y/WxH'),
                                    ('0,0/8x16', 1, 'the nearest is 0,0/80x16'), ('1400,0/320x200', 1, 'within')):
            self.assertIn(cause, self.padwalk('apply', 1, '--crop', crop, status=status).err)

    def test_dng_develops_to_the_greys_of_the_bars(self):
        del self.user['env']['LIBCAMERA_PADWALK_TUNING_FILE']
        self.padwalk('capture', 1, '728x544', '-o', 'a.dng')
        grey = run('dcraw_emu', '-4', '-Z', '-', self.home / 'a.dng').stdout[-2 * 728 * 544:]
        white, black, band = (int.from_bytes(grey[2 * (728 * y + x):][:2], 'big')
                              for x, y in ((40, 100), (690, 100), (364, 340)))
        self.assertEqual(black, 0)
        self.assertAlmostEqual(white / band, 2.41, delta=0.05)

    def test_gstreamer_gets_both_greys(self):
        for name, width, height, depth in ('GRAY8', 640, 480, 1), ('GRAY16_LE', 728, 544, 2):
            self.padwalk('run', '--', 'gst-launch-1.0', 'libcamerasrc', '!',
                         f'video/x-raw,format={name},width={width},height={height}', '!', 'identity', 'eos-after=4',
                         '!', 'filesink', 'location=frames')
            self.assertEqual((self.home / 'frames').stat().st_size, 3 * width * height * depth)


main()
