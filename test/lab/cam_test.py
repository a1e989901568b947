# SPDX-License-Identifier: LGPL-2.1-or-later
"""libcamera's own cam on the base boards, with and without padwalk."""

import os
import tempfile
import unittest
from pathlib import Path

import boards
from boards import cam
from harness import main, padwalk, run

NOBODY = dict(user=65534, group=65534, extra_groups=[], cwd='/')


def cameras(listing):
    return boards.camera_ids(listing.out)


class Cam(unittest.TestCase):
    def test_lists_every_source_where_stock_libcamera_lists_four(self):
        stock = cameras(run('cam', '-l'))
        self.assertEqual(len(stock), 4)
        self.assertEqual(len(cameras(cam('-l'))), 11)

        # Among libcamera's handlers, with the sources that those hold and make no camera of.
        together = cameras(padwalk('run', '--', 'cam', '-l'))
        self.assertEqual(sorted(together), sorted(cameras(cam('-l'))))

    def test_camera_on_a_device_that_simple_holds_streams(self):
        camera = next(name for name in cameras(cam('-l')) if 'adv7180' in name)
        result = padwalk('run', '--', 'timeout', 180, 'cam', '-c', camera, '-C2',
                         env=os.environ | {'LIBCAMERA_PIPELINES_MATCH_LIST': 'simple'})
        self.assertEqual(result.out.count('bytesused'), 2)

    def test_ids_are_those_of_libcameras_own_handlers(self):
        ours = cameras(cam('-l'))
        self.assertEqual([name for name in cameras(run('cam', '-l')) if name not in ours], [])

    def test_every_camera_streams_small_nv12_strictly(self):
        with tempfile.TemporaryDirectory() as directory:
            # The first three are vimc's, and would want its one scaler at once.
            for group in ([1, 4, 5, 6, 7], [2, 8, 9, 10, 11], [3]):
                words = [word for number in group for word in (
                    f'-c{number}', '--strict-formats', '-C3', f'-F{directory}/{number}-#.bin',
                    '-spixelformat=NV12,width=320,height=240')]
                cam(*words)

            for number in range(1, 12):
                sizes = [path.stat().st_size for path in Path(directory).glob(f'{number}-*')]
                self.assertEqual(sizes, [320 * 240 * 3 // 2] * 3, f'camera {number}')

    def test_every_option_works_on_every_camera(self):
        with tempfile.TemporaryDirectory() as directory:
            script = Path(directory, 'script.yaml')
            script.write_text('frames:\n  - 0:\n      ScalerCrop: [0, 0, 320, 240]\n')

            for number in range(1, 12):
                picture = Path(directory, f'{number}.ppm')
                result = cam(f'-c{number}', '--info', '--list-controls', '--list-properties', '--metadata', '-C1',
                             '--orientation', ('rot180', 'mirror', 'flip')[number % 3], f'--script={script}',
                             f'--file={picture}', '-srole=still,pixelformat=BGR888,width=320,height=240')
                for text in ('Control: ', 'Property: Model', 'Pixelformat: NV12', 'ScalerCrop = '):
                    self.assertIn(text, result.out, f'camera {number}')
                self.assertEqual(picture.stat().st_size, len(b'P6\n320 240\n255\n') + 320 * 240 * 3)

    def test_user_without_permission_on_one_device_gets_the_others(self):
        denied = boards.media_nodes('sun6i-ov5640') + boards.device_nodes('unicam-imx219')
        nodes = [*Path('/dev').glob('media*'), *Path('/dev').glob('v4l-subdev*'), *Path('/dev').glob('video*')]
        for node in nodes:
            os.chmod(node, 0o600 if str(node) in denied else 0o666)

        # The build may lie in a home directory; the change stays in the guest.
        for directory in Path.cwd().parents:
            os.chmod(directory, directory.stat().st_mode | 0o005)

        self.assertEqual(len(cameras(cam('-l', **NOBODY))), 9)
        listing = padwalk('list', **NOBODY).out
        self.assertEqual(listing.count('Permission denied (join the group'), 3, listing)

        # Nor may this user open a dma-buf heap, which conversion does without.
        result = cam('-c1', '-C2', '--strict-formats', '-spixelformat=NV12,width=320,height=240', **NOBODY)
        self.assertEqual(result.out.count('bytesused'), 2)

        for node in nodes:
            os.chmod(node, 0o600)
        self.assertIn('usermod', padwalk('list', status=4, **NOBODY).err)


main()
