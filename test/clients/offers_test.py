# SPDX-License-Identifier: LGPL-2.1-or-later
"""What is listed works in cam, libcamerasrc and ffmpeg, as an ordinary user: the format, the size and the rate."""

import dataclasses
import os
import re
import signal
import subprocess
import tempfile
import unittest
from fractions import Fraction
from pathlib import Path

import boards
import offers
from harness import BUILD, TOOL, for_each, main
from offers import Offer

os.chdir(tempfile.mkdtemp())
os.chmod('.', 0o777)
USER = boards.ordinary_user()
os.environ.update(GST_REGISTRY=str(boards.gstreamer_registry()), HOME=os.getcwd(), XDG_RUNTIME_DIR=os.getcwd())
COUNT = 24 if boards.FULL else 3

# Listed rates that rounding has spoilt, those that take dropped frames or another mode, and odd rows.
HARD = {str(offer): offer for offer in [
    Offer('sun6i-ov5640', 'NV12', 640, 480, Fraction(60)),
    Offer('sun6i-ov5640', 'NV12', 2592, 1944, Fraction(15)),
    Offer('sun6i-ov5640', 'NV12', 320, 240, Fraction(60)),
    Offer('sun6i-ov5640', 'YUV420', 176, 144, Fraction(2)),
    Offer('unicam-imx219', 'NV12', 640, 360, Fraction(90)),
    Offer('unicam-imx219', 'BGR888', 854, 480, Fraction(30)),
    Offer('unicam-tc358743', 'UYVY', 1280, 720, Fraction(30)),
    Offer('unicam-tc358743', 'UYVY', 1280, 720, Fraction(5)),
    Offer('uvc-webcam', 'YUYV', 1280, 720, Fraction(30)),
] if offer.board in boards.NAMES}


def play(offer, command, timestamp, **environment):
    """The client writes to 'frames', and prints each frame's time in seconds as the group of that pattern."""
    offers.prepare(offer.board)
    log = Path('log')
    Path('frames').unlink(missing_ok=True)
    os.mkfifo('frames')
    os.chmod('frames', 0o666)

    with (boards.only(offer.board), open('frames', 'r+b', buffering=0) as pipe, log.open('w') as output,
          subprocess.Popen([TOOL, 'run', '--only', '--', *command], stdin=subprocess.DEVNULL, stdout=output,
                           stderr=output, env=os.environ | environment, **USER) as client):
        try:
            frame = offers.read_frames(pipe.fileno(), offer, client, log)
            *mode, source_rate = offers.source_state(offer.board)
        finally:
            client.send_signal(signal.SIGKILL)

    text = log.read_text(errors='replace')
    print(f'# {offer} from {mode[0]}x{mode[1]}@{source_rate:.2f}')
    offers.expect_picture(offer, frame, mode)
    offers.expect_rate(offer, source_rate, [float(time) for time in re.findall(timestamp, text)])
    return text


def play_in_cam(offer):
    duration = int(1000000 / offer.rate)
    Path('script.yaml').write_text(f'frames:\n  - 0:\n      FrameDurationLimits: [{duration}, {duration}]\n')
    text = play(offer, ['cam', '-c1', '-C', '-Fframes', '--metadata', '--script=script.yaml', '--strict-formats',
                        f'-spixelformat={offer.format},width={offer.width},height={offer.height}'],
                r'(?m)^([\d.]+) \(')
    reported = int(re.findall(r'FrameDuration = (\d+)', text)[-1])
    assert abs(reported / duration - 1) < 0.005, f'{offer}: FrameDuration is {reported}'


def play_in_gstreamer(offer):
    # GStreamer's own rows are whole words, and libcamerasrc copies into such.
    if offers.FORMATS[offer.format].bits == 24:
        offer = dataclasses.replace(offer, padding=-3 * offer.width % 4)

    rate = f'{offer.rate.numerator}/{offer.rate.denominator}'
    text = play(offer, f'gst-launch-1.0 -fv libcamerasrc ! {offer.caps},framerate={rate} ! identity silent=false ! '
                       'filesink buffer-mode=unbuffered location=frames'.split(), r'pts: 0:\d\d:([\d.]+)')
    assert re.search(rf'GstLibcameraPad:src: caps = .*framerate=\(fraction\){rate}', text), text


def play_in_ffmpeg(offer):
    node = next(node for node in boards.device_nodes(offer.board) if 'video' in node)
    play(offer, ['ffmpeg', '-y', '-debug_ts', '-probesize', '32', '-f', 'v4l2', '-framerate', str(offer.rate),
                 '-input_format', offers.FORMATS[offer.format].ffmpeg, '-video_size', f'{offer.width}x{offer.height}',
                 '-i', node, '-c', 'copy', '-f', 'rawvideo', '-flush_packets', '1', 'frames'],
         r'demuxer -> .* pkt_pts_time:([\d.]+)',
         LD_PRELOAD=str(BUILD / 'subprojects/libcamera/src/v4l2/v4l2-compat.so'))


class Listed(unittest.TestCase):
    @for_each(offers.BOARDS)
    def test_in_cam(self, board):
        for offer in offers.sample(board, 'cam', COUNT):
            play_in_cam(offer)

    @for_each(offers.BOARDS)
    def test_in_gstreamer(self, board):
        for offer in offers.sample(board, 'gstreamer', COUNT):
            play_in_gstreamer(offer)

    @for_each(offers.BOARDS)
    def test_in_ffmpeg(self, board):
        for offer in offers.sample(board, 'ffmpeg', COUNT - 1, lambda fmt: fmt.ffmpeg):
            play_in_ffmpeg(offer)


class Hard(unittest.TestCase):
    @for_each(HARD)
    def test_in_gstreamer(self, name):
        play_in_gstreamer(HARD[name])

    @for_each([name for name in HARD if name.endswith(('@60', '@30'))])
    def test_in_cam(self, name):
        play_in_cam(HARD[name])

    @for_each(boards.present('unicam-imx219'))
    def test_size_that_is_not_listed_in_ffmpeg(self, board):
        play_in_ffmpeg(Offer(board, 'NV12', 424, 240, Fraction(30)))


main()
