# SPDX-License-Identifier: LGPL-2.1-or-later
"""Real dumps from bug reports. They lie beside the project, or in PADWALK_TOPOLOGIES, and are not part of it."""

import os
import sys
import unittest
from pathlib import Path

from harness import SOURCE, ask, for_each, main, padwalk

DUMPS = Path(os.environ.get('PADWALK_TOPOLOGIES', SOURCE.parent / 'shared/topologies'))

# For each file, the numbers of the video nodes that each source reaches.
EXPECTED = {
    'cedrus-pinephone.txt': {},
    'imx-media-ov2640-riotboard.txt': {'ov2640 3-0030': [0, 1, 2]},
    'imx7-csi-imx290-imx8mm.txt': {'imx290 2-001a': [0]},
    'intel-ipu4-isys-ov5693-ov8865.txt': {
        'Intel IPU4 TPG 0': [40, 42, 43, 44, 45, 46, 47, 48, 49, 50, 51, 54],
        'Intel IPU4 TPG 1': [41, 42, 43, 44, 45, 46, 47, 48, 49, 50, 51, 54],
        'ov5693 1-0036': [10, 11, 12, 13, 42, 43, 44, 45, 46, 47, 48, 49, 50, 51, 54],
        'ov8865 2-0010': [0, 1, 2, 3, 42, 43, 44, 45, 46, 47, 48, 49, 50, 51, 54],
    },
    'ipu3-cio2-surface-book1.txt': {'ov5693 2-0036': [1], 'ov7251 3-0060': [2], 'ov8865 3-0010': [0]},
    'ipu3-imgu-surface-book1.txt': {},
    'j721e-csi2rx-imx219-am62a.partial.txt': {'imx219 4-0010': []},
    'microchip-isc-imx219.partial.txt': {'imx219 1-0010': [0]},
    'mxc-isi-ap1302-boson.txt': {'flir_boson': [0, 1], 'ar1335 0': [0, 1]},
    'qcom-camss-fairphone5-tpg.txt': {},
    'rcar-vin-adv7180-draak-5.1.txt': {'adv7180 0-0020': [5]},
    'rkcif-gc2093-rk3568.txt': {'m00_f_gc2093 2-007e': [0, 1, 2, 3]},
    'rkisp-vendor-gc2053-rk3568.txt': {'m01_b_gc2053 2-0037': [5, 6, 7, 8, 9]},
    'rp1-cfe-tc358743.txt': {'tc358743 4-000f': [0, 2, 3, 4, 5]},
    'rzg2l-cru-ov5645.txt': {'ov5645 0-003c': [0]},
    'sun6i-csi-ov5640-orangepi.txt': {'ov5640 0-003c': [0]},
    'sun6i-csi-ov5648-mipi.partial.txt': {'ov5648 0-0036': [0]},
    'sun6i-csi-pinephone.txt': {'gc2145 4-003c': [1], 'ov5640 4-004c': [1]},
    'unicam-ov5647.txt': {'ov5647 10-0036': [0]},
    'uvcvideo-grandstream-guv3100.txt': {'Camera 1': [0]},
    'vimc-virtual.txt': {'Sensor A': [0, 2], 'Sensor B': [1, 2], 'RGB/YUV Input': [2]},
}


class SharedDumps(unittest.TestCase):
    @for_each(EXPECTED)
    def test_cameras_and_nodes(self, name):
        found = {camera['source']: sorted({int(path['node'].removeprefix('/dev/video')) for path in camera['paths']
                                           if path['node']})
                 for device in ask('paths', '--from', DUMPS / name)['devices'] for camera in device['cameras']}
        self.assertEqual(found, EXPECTED[name])

        self.assertTrue(found or ask('list', '--from', DUMPS / name)['passedOver'])
        self.assertIn(padwalk('check', '--from', DUMPS / name, status=None).returncode, (0, 1) if found else (3,))
        self.assertIn('digraph', padwalk('graph', '--from', DUMPS / name).out)

    def test_nodes_that_were_cut_off_are_still_reached(self):
        path = DUMPS / 'j721e-csi2rx-imx219-am62a.partial.txt'
        paths = ask('paths', '--from', path)['devices'][0]['cameras'][0]['paths']
        self.assertEqual([path['entities'][-1][-9:] for path in paths], [f'context {number}' for number in range(6)])
        self.assertIn('warning', padwalk('paths', '--from', path).err)


if not DUMPS.is_dir():
    sys.exit(77)
main()
