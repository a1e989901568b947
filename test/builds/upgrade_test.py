# SPDX-License-Identifier: LGPL-2.1-or-later
"""apt installs the first release's packages, upgrades them and removes them, under one user's drop-ins.

The packages are in release/ and present/ of the build directory. The tests depend on their order.
"""

import unittest

import boards
from desktop import DROP_IN, ROOT, WORK, apt, expect_frames, inside, nv12_to_file, session, target
from harness import BUILD, for_each, main, run

RAW = 'unicam-imx219'


class Packages(unittest.TestCase):
    def test_1_upgrade_leaves_the_drop_ins_alone(self):
        apt('install', *BUILD.glob('release/padwalk*.deb'))
        inside('padwalk', 'wireplumber', 'enable')
        version, drop_in = inside('padwalk', '--version').out, DROP_IN.read_text()

        apt('install', *BUILD.glob('present/padwalk*.deb'))
        self.assertNotEqual(inside('padwalk', '--version').out, version)
        self.assertEqual(DROP_IN.read_text(), drop_in)

    def test_2_old_drop_ins_give_frames_through_pipewire(self):
        with session(RAW) as node:
            self.assertIn('running, with padwalk loaded', inside('padwalk', 'wireplumber', 'status').out)
            inside('gst-launch-1.0', 'pipewiresrc', *target(node), *nv12_to_file('pipewire'))
        expect_frames('pipewire')

    @for_each(boards.PAINTED)
    def test_3_cam_captures(self, board):
        with boards.only(board):
            inside('padwalk', 'run', '--', 'cam', '-c1', '-C4', f'-F{WORK}/{board}.ppm',
                   '-spixelformat=BGR888,width=320,height=240')
        expect_frames(f'{board}.ppm')

    def test_4_gstreamer_captures(self):
        with boards.only(RAW):
            inside('padwalk', 'run', '--', 'gst-launch-1.0', 'libcamerasrc', *nv12_to_file('gstreamer'))
        expect_frames('gstreamer')

    def test_5_wireplumber_serves_other_cameras_after_removal(self):
        apt('purge', 'padwalk*')
        self.assertEqual(run('find', f'{ROOT}/usr', '-maxdepth', 3, '-name', '*padwalk*').out, '')

        with session('uvc-webcam', 'v4l2') as node:
            self.assertEqual(node['info']['props']['api.v4l2.cap.driver'], 'uvcvideo')


main()
