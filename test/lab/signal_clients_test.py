# SPDX-License-Identifier: LGPL-2.1-or-later
"""What cam and GStreamer do when the signal at an HDMI bridge or a decoder goes, returns or changes."""

import contextlib
import os
import re
import subprocess
import unittest

import boards
from boards import present
from harness import TOOL, for_each, main

os.environ['GST_REGISTRY'] = str(boards.gstreamer_registry())
HDMI, DECODER = 'unicam-tc358743', 'imx7-adv7180'
# The values for chip_register.
USUAL = {HDMI: ['f 8583 05', 'f 8520 8f'], DECODER: ['21 10 01']}
NONE = {HDMI: ['f 8520 01'], DECODER: ['21 10 00']}
OTHER = {HDMI: ['f 8583 04'], DECODER: ['21 10 41']}
CHANGE = {HDMI: 'from 1280x720p60 to 1024x720p', DECODER: 'from 720x480i30 to 720x576i25'}
FRAME = 'bytesused: [1-9]|chain .* bytes'


def cam(pixel_format, width, height):
    return ['cam', '-c1', '-C', '--strict-formats', f'-spixelformat={pixel_format},width={width},height={height}']


def gstreamer(pixel_format, width, height):
    return (f'gst-launch-1.0 -fv libcamerasrc ! video/x-raw,format={pixel_format},width={width},height={height} ! '
            'fakesink silent=false').split()


CLIENTS = {'cam': cam, 'gstreamer': gstreamer}
CASES = [f'{board} {client}' for board in present(HDMI, DECODER) for client in CLIENTS]
SIZES = {HDMI: (1280, 720), DECODER: (720, 480)}


def send(board, signals):
    for value in signals[board]:
        (boards.ROOT / board / 'chip_register').write_text(value)
    (boards.ROOT / board / 'interrupt').write_text('1')


class Client:
    def __init__(self, process):
        self.process, self.lines = process, []

    def expect(self, pattern, count=1):
        for line in self.process.stdout:
            self.lines.append(line)
            count -= bool(re.search(pattern, line))
            if not count:
                return
        raise AssertionError(f'no {pattern} after:\n' + ''.join(self.lines[-30:]))


@contextlib.contextmanager
def streaming(board, command):
    """The client has had a frame."""
    words = ['timeout', '-k5', str(boards.PATIENCE), TOOL, 'run', '--only', '--', 'stdbuf', '-oL', *command]
    with boards.only(board), subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True,
                                              env=os.environ | {'LIBCAMERA_LOG_LEVELS': 'Padwalk:DEBUG'}) as process:
        try:
            client = Client(process)
            client.expect(FRAME)
            yield client
        finally:
            process.terminate()
            process.stdout.read()
            if board in USUAL:
                send(board, USUAL)


class Signal(unittest.TestCase):
    @for_each(CASES)
    def test_stream_goes_on_after_a_dropout(self, case):
        board, name = case.split()
        with streaming(board, CLIENTS[name]('UYVY' if board == HDMI else 'NV12', *SIZES[board])) as client:
            send(board, NONE)
            client.expect('The stream waits: .* has no (signal|EDID)' if board == HDMI else ' streams ')
            send(board, USUAL)
            client.expect(' streams ')
            client.expect(FRAME, 10)

        numbers = [int(number) for number in re.findall(r'seq: (\d+)', ''.join(client.lines))]
        self.assertEqual(numbers, sorted(set(numbers)))

    @for_each(CASES)
    def test_converted_stream_follows_another_signal_and_back(self, case):
        board, name = case.split()
        with streaming(board, CLIENTS[name]('NV12', *SIZES[board])) as client:
            send(board, OTHER)
            client.expect('The stream goes on: .*' + CHANGE[board])
            client.expect(' streams UYVY/(1024x720|720x288)')
            client.expect(FRAME, 10)

            send(board, USUAL)
            client.expect(' streams UYVY/(1280x720|720x240)')
            client.expect(FRAME, 10)

    @for_each(present(HDMI))
    def test_gstreamer_fails_if_its_stream_cannot_be_made(self, board):
        with streaming(board, gstreamer('UYVY', *SIZES[board])) as client:
            send(board, OTHER)
            client.expect('The stream has ended: .*' + CHANGE[board])
            client.expect('^ERROR: from element .*libcamerasrc')
            client.process.stdout.read()
            self.assertEqual(client.process.wait(), 1)

    @for_each(present(HDMI))
    def test_event_without_a_change_leaves_the_stream_alone(self, board):
        with streaming(board, cam('UYVY', *SIZES[board])) as client:
            send(board, USUAL)
            client.expect(FRAME, 30)
        self.assertEqual(''.join(client.lines).count(' streams '), 1)

    @for_each(present(DECODER))
    def test_decoder_that_must_stop_to_be_asked_may_send_the_event_at_every_start(self, board):
        with streaming(board, cam('NV12', *SIZES[board])) as client:
            for _ in range(8):
                send(board, USUAL)
                client.expect(FRAME, 6)

    @for_each(present('imx7-tvp5150'))
    def test_decoder_that_sends_the_event_at_every_start_gives_frames(self, board):
        with streaming(board, cam('NV12', 640, 480)) as client:
            client.expect(FRAME, 10)
        self.assertEqual(''.join(client.lines).count(' streams '), 1)
        self.assertRegex(boards.topology(boards.media_nodes(board)[0]), r'<- "connector Composite":0 \[ENABLED')


main()
