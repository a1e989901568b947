# SPDX-License-Identifier: LGPL-2.1-or-later
"""The lab's boards, as the guest sees them."""

import contextlib
import grp
import os
import re
from pathlib import Path

from harness import BUILD, SOURCE, padwalk, run

ROOT = Path('/run/lab/boards')
NAMES = sorted(path.name for path in ROOT.iterdir())
PAINTED = [name for name in NAMES if name in ('sun6i-ov5640', 'unicam-imx219')]
STREAMS_API = Path('/sys/module/videodev/parameters/streams_api').read_text().strip() == 'Y'
# Its ISP needs parameters, so it has no camera.
DECLINED = ['c55-imx219']
WITH_CAMERAS = [name for name in NAMES if name not in DECLINED]
# Everything, instead of a seeded sample.
FULL = 'PADWALK_FULL_SWEEP' in os.environ
# The machine has some part of all boards, and not those that the test has chosen.
EVERY = FULL or 'PADWALK_PART' in os.environ
SEED = os.environ.get('PADWALK_SEED', '1')
# In seconds, for a client in emulation.
PATIENCE = int(os.environ.get('PADWALK_PATIENCE', 180))
# White, yellow, cyan, green, magenta, red, blue and black, at 75%.
BARS = [[191 * (bar >> channel & 1) for channel in range(3)] for bar in (7, 3, 6, 2, 5, 1, 4, 0)]


def media_nodes(board):
    return sorted(os.readlink(link) for link in (ROOT / board).glob('media*'))


def gives_frames(board):
    return (ROOT / board / 'frame_clock').exists() or board in ('vimc', 'vivid')


@contextlib.contextmanager
def only(board):
    """Hide the other boards, so that the tool need not explore them."""
    others = [node for name in NAMES if name != board for node in media_nodes(name) if os.path.exists(node)]
    for node in others:
        os.rename(node, node.replace('media', 'hidden'))
    try:
        yield
    finally:
        for node in others:
            os.rename(node.replace('media', 'hidden'), node)


def ordinary_user():
    """Give the options of subprocess for a user who is in the group video alone, and so gets no dma-buf."""
    # The build may lie in a home directory; the change stays in the guest.
    for directory in {*BUILD.parents, *SOURCE.parents}:
        if directory.stat().st_mode & 0o005 != 0o005:
            os.chmod(directory, directory.stat().st_mode | 0o005)

    assert not any(path.stat().st_mode & 0o006 for path in [*Path('/dev/dma_heap').iterdir(), Path('/dev/udmabuf')])
    return dict(user=65534, group=65534, extra_groups=[grp.getgrnam('video').gr_gid])


def gstreamer_registry():
    """Scanning the plugins takes minutes in emulation, so the result is kept, where any user can write it."""
    directory = BUILD / 'gstreamer-registry'
    directory.mkdir(exist_ok=True)
    directory.chmod(0o777)
    return directory / 'registry.bin'


def load_loopback(*options):
    """Load v4l2loopback anew, in a machine that has it."""
    run('/run/lab/busybox', 'rmmod', 'v4l2loopback')
    run('/run/lab/busybox', 'insmod', '/run/lab/host/v4l2loopback.ko', *options)
    run('udevadm', 'settle')


def topology(media):
    return run('media-ctl', '-d', media, '-p').out


def device_nodes(board):
    return [node for media in media_nodes(board) for node in re.findall(r'device node name (\S+)', topology(media))]


def present(*names):
    return [name for name in names if name in NAMES]


def cam(*words, **options):
    """cam waits for ever for frames that do not come."""
    return padwalk('run', '--only', '--', 'timeout', '-k5', PATIENCE, 'cam', *words, **options)


def camera_ids(listing):
    """Read the output of 'cam --list'."""
    return re.findall(r'(?m)^\d+: .*?\((.*)\)$', listing)


def expect_bars(rgb, width, height):
    """Check the colour bars of a packed RGB picture, allowing for JPEG and for the client's own conversion."""
    assert len(rgb) == width * height * 3, f'{len(rgb)} bytes are no picture of {width}x{height}'
    starts = [(int(height * 0.44) * width + width * (2 * bar + 1) // 16) * 3 for bar in range(8)]
    found = [list(rgb[start:start + 3]) for start in starts]
    assert all(abs(a - b) <= 8 for pair in zip(found, BARS) for a, b in zip(*pair)), f'the bars are {found}'


def nv12_to_rgb(frame, width, height):
    """Convert the middle of each colour bar from full-range BT.601; the rest stays black."""
    chroma = frame[width * height:]
    rgb = bytearray(width * height * 3)
    y = int(height * 0.44)
    for x in (width * (2 * bar + 1) // 16 for bar in range(8)):
        level = frame[y * width + x]
        u, v = (plane[y // 2 * (width // 2) + x // 2] - 128 for plane in (chroma[::2], chroma[1::2]))
        colour = (level + 1.402 * v, level - 0.344136 * u - 0.714136 * v, level + 1.772 * u)
        rgb[(y * width + x) * 3:(y * width + x + 1) * 3] = bytes(min(max(round(c), 0), 255) for c in colour)
    return rgb
