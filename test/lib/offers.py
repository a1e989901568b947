# SPDX-License-Identifier: LGPL-2.1-or-later
"""Picks listed formats, sizes and rates, and judges what a client makes of one."""

import dataclasses
import fcntl
import os
import random
import re
import select
import time
from fractions import Fraction

import boards
from harness import ask, run

# A YUV sensor, a raw one, a mono one, HDMI and a webcam.
BOARDS = boards.present('sun6i-ov5640', 'unicam-imx219', 'unicam-ov9282', 'unicam-tc358743', 'uvc-webcam')
# For those that paint: whether their YUV has the full range.
FULL_RANGE = {'sun6i-ov5640': True, 'unicam-imx219': False, 'uvc-webcam': False}
FRAMES = 6
PIPE_SIZE = 1 << 20
# Larger frames take seconds each in emulation.
MOST_PIXELS = 1920 * 1080 if not boards.FULL else 1 << 30


@dataclasses.dataclass(frozen=True)
class Format:
    gstreamer: str
    ffmpeg: str
    # The components in memory, for as many pixels as share their chroma. Planes are apart by '/'.
    layout: str
    bits: int


FORMATS = {
    'NV12': Format('NV12', 'nv12', 'Y/UV', 12),
    'NV21': Format('NV21', None, 'Y/VU', 12),
    'YUV420': Format('I420', 'yuv420p', 'Y/U/V', 12),
    'YUYV': Format('YUY2', 'yuyv422', 'YUYV', 16),
    'UYVY': Format('UYVY', 'uyvy422', 'UYVY', 16),
    'RGB888': Format('BGR', 'bgr24', 'BGR', 24),
    'BGR888': Format('RGB', 'rgb24', 'RGB', 24),
    'XRGB8888': Format('BGRx', 'bgr0', 'BGRX', 32),
    'R8': Format('GRAY8', 'gray', 'Y', 8),
}


@dataclasses.dataclass(frozen=True)
class Offer:
    board: str
    format: str
    width: int
    height: int
    rate: Fraction
    # Bytes after each row of a packed format.
    padding: int = 0

    def __str__(self):
        return f'{self.board} {self.format} {self.width}x{self.height}@{float(self.rate):g}'

    @property
    def frame_size(self):
        return self.width * self.height * FORMATS[self.format].bits // 8 + self.height * self.padding

    @property
    def caps(self):
        return f'video/x-raw,format={FORMATS[self.format].gstreamer},width={self.width},height={self.height}'


def sample(board, client, count, usable=lambda fmt: True, ask=ask):
    """The first has a width that is no multiple of 64 and its top rate; the second the camera's top rate."""
    rng = random.Random(f'{boards.SEED} {board} {client}')
    with boards.only(board):
        listed = [offer for offer in ask('formats')['cameras'][0]['formats']
                  if offer['format'] in FORMATS and usable(FORMATS[offer['format']]) and
                  offer['width'] * offer['height'] <= MOST_PIXELS]

    top = max(offer['frameRates'][0] for offer in listed)
    choices = [[offer for offer in listed if offer['width'] % 64 and offer['format'] in ('NV12', 'YUV420')],
               [offer for offer in listed if offer['frameRates'][0] == top]]

    for index in range(count):
        offer = rng.choice(choices[index] if index < len(choices) else listed)
        rates = offer['frameRates']
        if index < len(choices):
            rate = rates[0]
        else:
            rate = rng.randint(5, int(rates[0])) if offer['continuous'] else rng.choice(rates)

        # As 'padwalk formats' prints it.
        yield Offer(board, offer['format'], offer['width'], offer['height'], Fraction(round(rate * 100), 100))


def source_entity(board):
    """As media-ctl prints it."""
    blocks = boards.topology(boards.media_nodes(board)[0]).split('- entity ')
    return next(block for block in blocks if re.match(rf'\d+: {board.split("-")[1]}', block))


def prepare(board):
    if board == 'unicam-tc358743':
        # The lab's clock does not follow the signal by itself.
        (boards.ROOT / board / 'frame_interval').write_text('16667')

    if board == 'sun6i-ov5640':
        # A new mode takes this sensor to 30 frames per second, but its driver goes on telling the last rate.
        formats = [f'{source_entity(board).split(":")[0]}:0 [fmt:UYVY8_2X8/640x480@1/{rate}]' for rate in (15, 30)]
        run('media-ctl', '-d', boards.media_nodes(board)[0], '-V', ', '.join(formats))


def source_state(board):
    """The size of the source's mode, and its frame rate."""
    if board == 'uvc-webcam':
        text = run('v4l2-ctl', '-d', boards.device_nodes(board)[0], '--get-fmt-video', '--get-parm').out
        width, height, rate = re.search(r'(?s)Height *: (\d+)/(\d+).*per second: ([\d.]+)', text).groups()
        return int(width), int(height), float(rate)

    entity = source_entity(board)
    width, height = map(int, re.search(r'fmt:\w+/(\d+)x(\d+)', entity).groups())
    if interval := re.search(r'@(\d+)/(\d+)', entity):
        # Likewise, the ov5640's largest mode has one rate, whatever it tells.
        return width, height, 15 if width == 2592 else int(interval[2]) / int(interval[1])
    if timings := re.search(r'dv.current:\S+ \d+x\d+p(\d+)', entity):
        return width, height, int(timings[1])

    text = run('v4l2-ctl', '-d', re.search(r'device node name (\S+)', entity)[1],
               '-C', 'pixel_rate,horizontal_blanking,vertical_blanking').out
    value = {name: int(number) for name, number in re.findall(r'(\w+): (\d+)', text)}
    pixels = (width + value['horizontal_blanking']) * (height + value['vertical_blanking'])
    return width, height, value['pixel_rate'] / pixels


def read_frames(descriptor, offer, client, log):
    """Return the last of a few frames that a client writes to a pipe."""
    fcntl.fcntl(descriptor, fcntl.F_SETPIPE_SZ, PIPE_SIZE)
    data = bytearray()
    deadline = time.monotonic() + boards.PATIENCE

    while len(data) < FRAMES * offer.frame_size:
        if select.select([descriptor], [], [], 0.2)[0]:
            data += os.read(descriptor, min(FRAMES * offer.frame_size - len(data), PIPE_SIZE))
        else:
            assert client.poll() is None and time.monotonic() < deadline, \
                f'{offer}: {len(data) / offer.frame_size:g} frames\n{log.read_text(errors="replace")[-3000:]}'

    return data[-offer.frame_size:]


def components(offer, frame, x, y):
    """Of one pixel, by their letters, in a frame of the offer."""
    planes = FORMATS[offer.format].layout.split('/')
    if len(planes) == 1:
        group = planes[0]
        start = (y * offer.width + x) // max(group.count('Y'), 1) * len(group) + y * offer.padding
        return dict(zip(group, frame[start:]))

    found = {'Y': frame[y * offer.width + x]}
    start = offer.width * offer.height
    for group in planes[1:]:
        position = start + (y // 2 * (offer.width // 2) + x // 2) * len(group)
        found.update(zip(group, frame[position:position + 2]))
        start += offer.width * offer.height // 4 * len(group)
    return found


def colour_at(offer, frame, x, y):
    pixel = components(offer, frame, x, y)
    if 'R' in pixel:
        return [pixel[name] for name in 'RGB']

    level, u, v = pixel['Y'], pixel['U'] - 128, pixel['V'] - 128
    if not FULL_RANGE[offer.board]:
        level, u, v = (level - 16) * 255 / 219, u * 255 / 224, v * 255 / 224
    return [round(value) for value in (level + 1.402 * v, level - 0.344136 * u - 0.714136 * v, level + 1.772 * u)]


def expect_picture(offer, frame, mode):
    """The bars near the top and in the middle, and the grey below: a wrong stride or plane shows in one."""
    if offer.board not in FULL_RANGE:
        return

    # A narrower picture shows the middle of the mode.
    share = min(offer.width * mode[1] / (offer.height * mode[0]), 1)
    for bar, colour in enumerate(boards.BARS):
        x = 0.5 + ((bar + 0.5) / 8 - 0.5) / share
        for y, wanted in ((0.05, colour), (0.44, colour), (0.6, [128] * 3)) if 0.02 < x < 0.98 else ():
            found = colour_at(offer, frame, int(x * offer.width), int(y * offer.height))
            assert all(abs(a - b) <= 8 for a, b in zip(found, wanted)), f'{offer}: bar {bar} at {y} is {found}'


def expect_rate(offer, source_rate, timestamps):
    """The source must be fast enough, and what is too much be dropped. Emulation may be slower than either."""
    assert source_rate >= offer.rate * 0.995, f'{offer}: the source runs at {source_rate}'
    if source_rate > offer.rate * 1.01:
        # A late frame is made up for, by at most three of the source's.
        least = (FRAMES - 1) / offer.rate - 3 / source_rate
        assert timestamps[FRAMES - 1] - timestamps[0] >= least, f'{offer}: frames at {timestamps}'
