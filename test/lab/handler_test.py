# SPDX-License-Identifier: LGPL-2.1-or-later
"""Which handler gets a camera, and how programs share the cameras of a device."""

import os
import re

import boards
from boards import present
from harness import BUILD, for_each, main
from owner import OwnerTest, eventually

LAPTOPS = present('ipu6-ov01a10', 'sm8250-imx219-ov02c10', 'imx7-imx219')
SMALL = '-spixelformat=NV12,width=320,height=240'


class Handlers(OwnerTest):
    def listed(self):
        return {camera['id']: camera['handler'] for camera in self.ask('list')['cameras']}

    def test_list_tells_the_handler_that_cam_gets_and_writes_nothing(self):
        def state():
            return [boards.topology(media) for board in boards.NAMES for media in boards.media_nodes(board)]

        before = state()
        listed = self.listed()
        self.assertEqual(state(), before)
        self.assertEqual(listed, self.served())

        expected = {'uvc-webcam': 'uvcvideo', 'vimc': 'vimc'} | {board: 'padwalk' for board in LAPTOPS}
        for board in present(*expected):
            self.assertIn(expected[board], [handler for name, handler in listed.items() if board in name], board)

    def test_cameras_that_simple_would_pass_over_cost_no_error(self):
        """rkisp1 logs one for the camera that it takes, as the driver is older than it likes."""
        self.assertEqual(re.findall(r'ERROR (?!RkISP1 .* supported params blocks).*', self.cam('-l').err), [])

    @for_each(LAPTOPS)
    def test_one_camera_is_given_back_to_simple_and_taken_again(self, board):
        with boards.only(board):
            camera = self.ask('list')['cameras'][0]
            self.assertEqual(camera['otherHandlers'], ['simple'])
            ours = self.served()

            self.assertIn('restart', self.padwalk('set', camera['id'], 'handler=simple').out)
            self.assertEqual(self.served(), ours | {camera['id']: 'simple'})
            self.assertEqual(self.listed(), ours | {camera['id']: 'simple'})
            self.assertIn('knows no saved settings', self.padwalk('set', camera['id'], 'mirror=both').err)
            for name in ours:
                self.assertEqual(self.cam('-c', name, '-C1', '-srole=raw').out.count('bytesused'), 1)

            self.padwalk('set', camera['id'], '--reset')
            self.assertEqual(self.served(), ours)

    @for_each(LAPTOPS)
    def test_android_hal_gets_padwalks_cameras(self, board):
        """The HAL needs NV12, which simple lacks, and dma-bufs, which the manual's udev rule allows."""
        heap = '/dev/dma_heap/system'
        os.chown(heap, 0, self.user['extra_groups'][0])
        os.chmod(heap, 0o660)
        self.addCleanup(os.chmod, heap, 0o600)

        with boards.only(board):
            self.padwalk('run', '--', BUILD / 'test/clients/hal-client', BUILD / 'test/clients/libcamera-hal.so')
        self.assertEqual(len(list(self.home.glob('*.jpg'))), board.count('-'))

    @for_each(present('uvc-webcam'))
    def test_webcam_is_taken_on_request_and_mirrored_in_software(self, board):
        with boards.only(board):
            self.assertIn('takes padwalk, uvcvideo', self.padwalk('set', 1, 'handler=simple', status=2).err)
            self.padwalk('set', 1, 'handler=padwalk', 'mirror=horizontal')
            self.assertEqual(list(self.served().values()), ['padwalk'])
            self.cam('-c1', '-C2', '-Fpicture.ppm', '-spixelformat=BGR888,width=640,height=480')
            self.cam('-c1', '-C1', '-Fown', '-spixelformat=YUYV,width=640,height=480', '--strict-formats')

        rgb = (self.home / 'picture.ppm').read_bytes()[-640 * 480 * 3:]
        row = rgb[100 * 640 * 3:101 * 640 * 3]
        boards.expect_bars(b''.join(row[x:x + 3] for x in range(639 * 3, -1, -3)), 640, 1)
        luma = (self.home / 'own').read_bytes()[100 * 1280:101 * 1280:2][40::80]
        self.assertEqual(list(luma), sorted(set(luma)))

    @for_each(LAPTOPS[:1])
    def test_list_warns_of_a_denied_node_that_no_camera_needs(self, board):
        node = [node for node in boards.device_nodes(board) if 'video' in node][-1]
        mode = os.stat(node).st_mode
        os.chmod(node, 0o600)
        self.addCleanup(os.chmod, node, mode)

        with boards.only(board):
            self.assertEqual(self.served(), {})
            self.assertRegex(self.padwalk('list').out, rf'libcamera drops all of /dev/media\d+, .* {node}\n')


class Programs(OwnerTest):
    def expect_more_frames(self, process):
        count = process.output().count('bytesused')
        eventually(lambda: process.output().count('bytesused') > count + 2, 'more frames')

    @for_each(present('sm8250-imx219-ov02c10') + present('j721e-ub960') * boards.STREAMS_API)
    def test_two_use_two_cameras_of_one_device(self, board):
        with boards.only(board):
            ids = list(self.served())
            self.padwalk('set', ids[1], 'mirror=vertical')
            for first, second in (ids, reversed(ids)):
                with self.streaming(first, '-srole=raw') as process:
                    self.assertEqual(self.cam('-c', second, '-C3', SMALL).out.count('bytesused'), 3)
                    self.expect_more_frames(process)

                    refused = self.cam('-c', first, '-C1', status=1)
                    self.assertIn(f'is in use by cam (process {process.pid})', refused.err)

    @for_each(present('mux-ov5640-ov2640'))
    def test_second_is_told_where_the_paths_meet(self, board):
        with boards.only(board):
            first, second = self.served()
            with self.streaming(first, SMALL) as process:
                refused = self.cam('-c', second, '-C1', SMALL, status=1)
                self.assertRegex(refused.err, "is in use by the camera 'ov")
                self.expect_more_frames(process)

            self.assertEqual(self.cam('-c', second, '-C1', SMALL).out.count('bytesused'), 1)

    @for_each(present('sm8250-imx219-ov02c10'))
    def test_other_handlers_and_padwalk_keep_each_other_out(self, board):
        with boards.only(board):
            first, second = self.served()
            with self.running('cam', '-c', first, '-C', '-srole=raw') as process:
                self.wait_for_output(process, 'bytesused')
                self.assertRegex(self.cam('-c', second, '-C1', status=1).err, r'all of /dev/media\d+ is in use by cam')

            with self.streaming(first, '-srole=raw'):
                self.assertNotIn('bytesused', self.command('cam', '-c', second, '-C1', '-srole=raw', status=1).out)


main()
