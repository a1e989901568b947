# SPDX-License-Identifier: LGPL-2.1-or-later
"""A scene for the lab's lit board that shows mirror, rotation and saturation, and the judge of its pictures."""

import time

import boards

BOARD = 'imx7-imx219'
# The middle of each quarter has a patch; the grey around them leaves white balance in no doubt.
PATCHES = {'red': (150, 70, 70), 'green': (70, 140, 70), 'blue': (70, 70, 150), 'grey': (120, 120, 120)}
UPRIGHT = ['red', 'green', 'blue', 'grey']
MIRRORED = ['green', 'red', 'grey', 'blue']
# The same in pictures of any usual shape, which show the middle of the scene.
POINTS = [(-0.08, -0.08), (0.08, -0.08), (-0.08, 0.08), (0.08, 0.08)]


def load(rgb, width, board=BOARD):
    (boards.ROOT / board / 'scene').write_bytes(b'P6\n%d %d\n255\n' % (width, len(rgb) // (3 * width)) + rgb)


def show():
    """The sensor has no colour or shading of its own, as the tests' tuning file undoes none."""
    width, height = 80, 60

    def colour(x, y):
        inside = abs(x - width / 2 + 0.5) < width / 5 and abs(y - height / 2 + 0.5) < width / 5
        return PATCHES[UPRIGHT[(x >= width / 2) + 2 * (y >= height / 2)]] if inside else PATCHES['grey']

    for name in ('colour', 'shading', 'noise'):
        (boards.ROOT / BOARD / name).write_text('0')
    load(bytes(value for y in range(height) for x in range(width) for value in colour(x, y)), width)


def is_streaming():
    """The board counts frames only while the sensor streams."""
    frames = boards.ROOT / BOARD / 'frames'
    before = frames.read_text()
    time.sleep(1.5)
    return frames.read_text() != before


def patches(rgb, width, height):
    assert len(rgb) == width * height * 3, f'{len(rgb)} bytes are no picture of {width}x{height}'
    starts = [(int(height / 2 + y * width) * width + int(width / 2 + x * width)) * 3 for x, y in POINTS]
    return [tuple(rgb[start:start + 3]) for start in starts]


def name(colour):
    return 'grey' if max(colour) - min(colour) < 16 else UPRIGHT[colour.index(max(colour))]


def expect(rgb, width, height, order=UPRIGHT):
    """The patches lie in that order, and are well exposed. Return how far the red one is from grey."""
    found = patches(rgb, width, height)
    assert [name(colour) for colour in found] == order, f'the patches are {found}, not {order}'
    assert all(90 < max(colour) < 200 for colour in found), f'the patches are {found}'
    red = found[order.index('red')]
    return (max(red) - min(red)) / max(red)
