# SPDX-License-Identifier: LGPL-2.1-or-later
"""Receivers and sources that each need something of their own. A test runs if its board is up."""

import json
import os
import re
import tempfile
import unittest
from pathlib import Path

import boards
from boards import cam, present
from harness import ask, for_each, main, padwalk, run
from media_graph import MediaGraph
from raw_v4l2 import HBLANK

VGA = '-spixelformat=NV12,width=640,height=480'


def graph_of(board):
    return MediaGraph(boards.media_nodes(board)[0])


def frames_by_camera(result):
    return [len(re.findall(rf'cam{index}-stream0 seq: \d+ bytesused: [1-9]', result.out)) for index in (0, 1)]


def streaming_nodes(log):
    return re.findall(r"'([^']*)' streams ", log)


class Receivers(unittest.TestCase):
    @for_each(present('c3-imx219', 'cfe-imx219', 'ipu6-ov01a10', 'sm8250-ov02c10', 'uvc-webcam', 'v3s-isp-ov5648',
                      'xilinx-ov5640'))
    def test_first_camera_gives_nv12_strictly(self, board):
        with boards.only(board), tempfile.TemporaryDirectory() as directory:
            cam('-c1', '--strict-formats', VGA, '-C2', f'-F{directory}/#.bin')
            frames = [path.read_bytes() for path in sorted(Path(directory).iterdir())]
        self.assertEqual([len(frame) for frame in frames], [640 * 480 * 3 // 2] * 2)

    @for_each(present('uvc-webcam'))
    def test_webcam_gives_its_formats_and_rates(self, board):
        with boards.only(board), tempfile.TemporaryDirectory() as directory:
            self.assertEqual(ask('verify', '--sample', 4, '--frames', 1)['failed'], 0)

            # Only MJPEG is that large. Setting the rate claims the device for one file, as the format does.
            script, picture = Path(directory, 'script.yaml'), Path(directory, 'frame.ppm')
            script.write_text('frames:\n  - 0:\n      Brightness: 0.5\n')
            cam('-c1', '--strict-formats', '-spixelformat=BGR888,width=1920,height=1080', '-C2', f'-F{picture}',
                f'--script={script}')
            boards.expect_bars(picture.read_bytes()[-1920 * 1080 * 3:], 1920, 1080)

    @for_each(present('cfe-imx219', 'uvc-webcam'))
    def test_colour_bars_arrive(self, board):
        with boards.only(board), tempfile.TemporaryDirectory() as directory:
            picture = Path(directory, 'frame.ppm')
            cam('-c1', '--strict-formats', '-spixelformat=BGR888,width=640,height=480', '-C8', f'-F{picture}')
            boards.expect_bars(picture.read_bytes()[-640 * 480 * 3:], 640, 480)

    @for_each(present('cfe-imx219'))
    def test_link_that_is_left_off_the_path_does_not_hold_up_frames(self, board):
        with boards.only(board):
            run('media-ctl', '-d', boards.media_nodes(board)[0], '-l', '"pisp-fe":4 -> "rp1-cfe-fe-stats":0 [1]')
            self.assertEqual(frames_by_camera(cam('-c1', '-srole=raw,width=640,height=480', '-C2'))[0], 2)
            self.assertNotIn('parameters', padwalk('list').out)

    @for_each(present('c55-imx219'))
    def test_isp_that_needs_parameters_is_declined_without_false_advice(self, board):
        with boards.only(board):
            listing = padwalk('list').out
        self.assertIn('needs parameters', listing)
        self.assertNotIn('parameters-optional', listing)

    @for_each(present('unicam-ov5647'))
    def test_bayer_order_follows_unmarked_flips(self, board):
        with boards.only(board):
            for orientation in ('rot180', 'mirror', 'rot0'):
                for stream in ('-spixelformat=NV12,width=320,height=240', '-srole=raw,width=640,height=480'):
                    result = cam('-c1', stream, '--orientation', orientation, '-C1')
                    self.assertEqual(frames_by_camera(result)[0], 1)

    @for_each(present('sm8250-ov02c10'))
    def test_sensor_is_first_and_nothing_crops_it(self, board):
        with boards.only(board):
            self.assertIn('ov02c10', ask('list')['cameras'][0]['source'])
            pads = ask('explain', 1, 'NV12', '640x480')['pads']
        self.assertEqual({(pad['width'], pad['remarks']) for pad in pads}, {(pads[0]['width'], None)})

    @for_each(present('sm8250-imx219-ov02c10'))
    def test_second_camera_gets_a_csid_and_vfe_of_one_number(self, board):
        with boards.only(board):
            result = cam('-c1', '-srole=raw', '-C2', '-c2', '-srole=raw', '-C2')
        self.assertEqual(frames_by_camera(result), [2, 2])
        self.assertEqual(sorted((link[0], link[2]) for link in graph_of(board).enabled if 'csid' in link[0]),
                         [('msm_csid0', 'msm_vfe0_rdi0'), ('msm_csid1', 'msm_vfe1_rdi0')])

    @for_each(present('rk3568-imx219', 'rk3568-ov5640'))
    def test_node_that_takes_any_fourcc_is_given_only_that_of_the_code(self, board):
        with boards.only(board):
            offers = [offer for offer in ask('formats')['cameras'][0]['formats'] if offer['origin'] != 'converted']
            camera = json.loads(padwalk('report').out)['devices'][0]['cameras'][0]

        self.assertTrue(offers)
        for offer in offers:
            samples = re.match(r'S[RGB]{4}\d+|[YUV]{4}|RGB|BGR', offer['mode']['code'])[0]
            # libcamera names RGB formats from the last byte to the first.
            self.assertTrue(offer['format'].startswith({'RGB': 'BGR', 'BGR': 'RGB'}.get(samples, samples)), offer)
        self.assertEqual({capture['node']['stream'] for capture in camera['captures']},
                         {0, 1, 2, 3} if boards.STREAMS_API else {0})

    @for_each(present('cfe-lt6911uxe'))
    def test_verify_passes_on_a_receiver_that_never_had_timings(self, board):
        with boards.only(board):
            padwalk('verify', '--sample', 1, '--frames', 1)


class Streams(unittest.TestCase):
    @for_each(present('j721e-ub960') if boards.STREAMS_API else [])
    def test_both_cameras_of_a_deserialiser_stream_at_once(self, board):
        with boards.only(board):
            # cam starts the first camera before it configures the second.
            raw, small = '-srole=raw,width=640,height=480', '-spixelformat=NV12,width=320,height=240'
            for words in (['-c1', raw, '-C8', '-c2', raw, '-C8'], ['-c2', raw, '-C8', '-c1', small, '-C8'],
                          ['-c1', '-C8', '-c2', '-C8']):
                result = cam(*words, env={**os.environ, 'LIBCAMERA_LOG_LEVELS': 'Padwalk:DEBUG'})
                self.assertEqual(frames_by_camera(result), [8, 8], result.out)
                self.assertEqual(len(set(streaming_nodes(result.err))), 2)

            # The lab moves no data here, so the routes tell whose frames a node gets.
            pipelines = ask('check')['pipelines']
            self.assertEqual([pipeline['linked'] for pipeline in pipelines], [True, True])
            self.assertEqual(len({pipeline['node'] for pipeline in pipelines}), 2)

            routes = [subdev.routes() for subdev in graph_of(board).subdevs().values()]
            cam('-c2', VGA, '-C1')
            self.assertEqual([subdev.routes() for subdev in graph_of(board).subdevs().values()], routes)

    @for_each(present('j721e-ub960'))
    def test_client_that_falls_behind_gets_no_damaged_frame(self, board):
        """This receiver flags the first frame after it has run out of buffers, as it soon does at this rate."""
        clock = boards.ROOT / board / 'frame_interval'
        clock.write_text('300')
        self.addCleanup(clock.write_text, '0')

        with boards.only(board):
            self.assertEqual(frames_by_camera(cam('-c1', '-C8', '-spixelformat=NV12,width=320,height=240')), [8, 0])

    @for_each(present('rk3568-imx219') if boards.STREAMS_API else [])
    def test_node_n_gets_stream_n(self, board):
        with boards.only(board):
            node = ask('apply', 1, 'RGGB', '640x480', '--node', 'rkcif-mipi0-id2')['node']
            run('v4l2-ctl', '-d', node, '--stream-mmap', '--stream-count=2', timeout=60)
        self.assertEqual(graph_of(board).subdevs()['rkcif-mipi0'].routes(), [(0, 2, 1, 2)])


class FrameRate(unittest.TestCase):
    @for_each(present('unicam-imx219', 'cfe-imx219'))
    def test_full_hd_runs_at_thirty_whatever_mode_was_left(self, board):
        with boards.only(board):
            for left in ('3280x2464', '640x480'):
                padwalk('apply', 1, 'pRAA', left)
                result = cam('-c1', '-spixelformat=NV12,width=1920,height=1080', '-C1', '--metadata')
                self.assertLessEqual(int(re.search(r'FrameDuration = (\d+)', result.out)[1]), 34000)

    @for_each(present('unicam-imx219', 'cfe-imx219'))
    def test_rate_out_of_reach_is_refused_with_the_nearest(self, board):
        with boards.only(board):
            padwalk('apply', 1, 'pRAA', '3280x2464')
            answer = ask('explain', 1, 'NV12', '3280x2464@30', status=1)
            self.assertAlmostEqual(answer['stream']['frameRate'], 21.3, delta=0.2)
            padwalk('apply', 1, 'pRAA', '3280x2464@21')

    @for_each(present('sm8250-imx219-ov02c10'))
    def test_rate_is_not_refused_on_an_estimate(self, board):
        with boards.only(board):
            padwalk('apply', 'imx219', 'pRAA', '3280x2464')
            self.assertTrue(ask('explain', 'imx219', 'NV12', '1280x720@60')['works'])

    @for_each(present('unicam-ov9282'))
    def test_line_length_of_another_mode_does_not_slow_a_sensor(self, board):
        def highest_rate():
            return ask('formats', 1, 'R8')['cameras'][0]['formats'][-1]['frameRates'][0]

        with boards.only(board):
            padwalk('apply', 1, 'GREY', '1280x800')
            highest = highest_rate()

            for set_up in (lambda size: padwalk('apply', 1, 'GREY', size),
                           lambda size: run('sh', stdin=padwalk('script', 1, 'GREY', size).stdout)):
                set_up('640x400')
                set_up(f'1280x800@{int(highest)}')
                self.assertEqual(highest_rate(), highest)
                self.assertEqual(graph_of(board).device('ov9282').control(HBLANK), 176)


class Memory(unittest.TestCase):
    @for_each(present('unicam-imx219') if 'cma=16M' in Path('/proc/cmdline').read_text() else [])
    def test_running_out_of_cma_is_said(self, board):
        result = cam('-c1', '-spixelformat=NV12,width=3280,height=2464', '-C1', status=None)
        self.assertRegex(result.err, 'not enough memory for .* buffers .*cma=')
        self.assertNotEqual(result.returncode, 0)


main()
