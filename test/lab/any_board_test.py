# SPDX-License-Identifier: LGPL-2.1-or-later
"""What must hold on every board with frames: the view of the default choice, and that leftovers do not matter."""

import functools
import random
import re
import unittest

import boards
from harness import ask, for_each, main, padwalk, run
from media_graph import MediaGraph
from raw_v4l2 import COMPOSE, CROP, HBLANK, HFLIP, PIXEL_RATE, VBLANK, VFLIP, Node

WITH_FRAMES = [name for name in boards.WITH_CAMERAS if boards.gives_frames(name)]
SIZES = [(160, 120), (320, 240), (640, 480), (800, 600), (1024, 768), (1280, 720), (1280, 960), (1920, 1080)]
VGA = (640, 480)
# The right mode and view, by the drivers' source. One tells no crop, the other a square as wide as the mode.
WITHOUT_A_TRUE_CROP = {'ar0521': ((2592, 1944), (2592, 1944)), 's5kjn1': ((4080, 3072), (8160, 6144))}


def graphs(board):
    return [MediaGraph(media) for media in boards.media_nodes(board)]


def capture(board, camera):
    """Take a frame of NV12, at 640x480 if the camera is that large. Return what the stream depends on."""
    result = boards.cam(f'-c{camera["id"]}', '-C1', '--metadata', '--list-controls',
                        '-spixelformat=NV12,width=640,height=480')
    assert re.search(r'bytesused: [1-9]', result.out), result.out + result.err

    outcome = {'view': tuple(map(int, re.search(r'ScalerCrop = \((\d+), (\d+)\)/(\d+)x(\d+)', result.out).groups()))}
    for graph in graphs(board):
        if source := graph.subdevs().get(camera['source']):
            pad = graph.pads[camera['source']].index('source')
            outcome.update(format=source.format(pad)[:3], crop=source.selection(pad, CROP),
                           flips=(source.control(HFLIP), source.control(VFLIP)))
    return outcome


@functools.cache
def untouched(board):
    """Each camera with its outcome, before any test has changed the board."""
    with boards.only(board):
        # The lab plays neither a receiver's own pattern generators nor the adv7482's HDMI input.
        cameras = [camera for camera in ask('list')['cameras'] if not re.search('tpg|adv748x.*hdmi', camera['source'])]
        return [(camera, capture(board, camera)) for camera in cameras]


def area_in_view(size):
    """Of the largest 4:3 part."""
    return min(size[0], size[1] * 4 / 3) ** 2 * 3 / 4


def fastest_rate(sensor, pad, fmt):
    if rates := sensor.rates(pad, fmt[2], fmt[:2]):
        return max(rates)
    pixel_rate, blanking = sensor.control(PIXEL_RATE), (sensor.control(HBLANK), sensor.control_minimum(VBLANK))
    if not pixel_rate or None in blanking:
        return 30
    return pixel_rate / (fmt[0] + blanking[0]) / (fmt[1] + blanking[1])


def modes(sensor, pad):
    """Set each mode that covers 640x480. Yield its crop and its highest rate."""
    for code in sensor.codes(pad):
        for low_w, high_w, low_h, high_h in sensor.sizes(pad, code) or [(0, 8192, 0, 8192)]:
            inside = {(w, h) for w, h in SIZES if low_w <= w <= high_w and low_h <= h <= high_h}
            for size in {(high_w, high_h)} | inside:
                fmt = sensor.set_format(pad, (*size, code, 1, 0))
                if fmt[0] >= VGA[0] and fmt[1] >= VGA[1]:
                    yield sensor.selection(pad, CROP), fastest_rate(sensor, pad, fmt)


def scramble_routes(subdev, pads, rng):
    ends = {kind: [pad for pad, other in enumerate(pads) if other == kind] for kind in ('sink', 'source')}
    # Drivers refuse most tables.
    for _ in range(8):
        routes = {(rng.choice(ends['sink']), rng.randrange(2), rng.choice(ends['source']), rng.randrange(2))
                  for _ in range(rng.randint(1, 3))}
        if subdev.set_routes(list(routes)):
            return


def scramble(graph, rng):
    links = [link for link in graph.links if not link[4]]
    changes = ['"{}":{}->"{}":{}[{}]'.format(*link[:4], int(link not in graph.enabled))
               for link in rng.sample(links, min(len(links), 24)) if rng.random() < 0.6]
    run('sh', '-c', 'for link; do media-ctl -d "$0" -l "$link"; done', graph.media, *changes, status=None)

    for name, device in graph.devices.items():
        for control in (HFLIP, VFLIP):
            device.set_control(control, rng.randrange(2))

        if isinstance(device, Node):
            if device.captures and device.fourccs():
                device.set_format(rng.choice(device.fourccs()), *rng.choice(SIZES))
                device.select(CROP, rng.choice(SIZES[:3]))
            continue

        if device.routes() is not None:
            scramble_routes(device, graph.pads[name], rng)

        for pad in range(len(graph.pads[name])):
            if fmt := device.format(pad):
                # Some sensors' drivers crash on a code that they do not list.
                code = rng.choice(device.codes(pad) or [fmt[2]])
                fmt = device.set_format(pad, (*rng.choice(SIZES), code, *fmt[3:]))
                for target in (CROP, COMPOSE):
                    device.select(pad, target, (max(fmt[0] // 8 * 4, 64), max(fmt[1] // 8 * 4, 64)), (16, 16))


class AnyBoard(unittest.TestCase):
    @for_each(WITH_FRAMES)
    def test_1_default_choice_keeps_the_view(self, board):
        judged = False

        for camera, outcome in untouched(board):
            if right := WITHOUT_A_TRUE_CROP.get(camera['model']):
                self.assertEqual((outcome['format'][:2], outcome['view'][2:]), right)
                judged = True
                continue

            for graph in graphs(board) if outcome.get('crop') else []:
                sensor = graph.subdevs().get(camera['source'])
                found = list(modes(sensor, graph.pads[camera['source']].index('source'))) if sensor else []
                crops = [crop for crop, rate in found if rate >= 29] or [crop for crop, _ in found]
                if not crops:
                    continue

                widest = max(map(area_in_view, crops))
                print(f'# {camera["source"]}: {area_in_view(outcome["crop"]) / widest:.0%} of the widest view')
                self.assertGreaterEqual(area_in_view(outcome['crop']), 0.9 * widest, outcome)
                self.assertAlmostEqual(area_in_view(outcome['view'][2:]) / area_in_view(outcome['crop']), 1,
                                       delta=0.06, msg=outcome)
                judged = True

        if not judged:
            self.skipTest('the driver reports no crop')

    @for_each(WITH_FRAMES)
    def test_2_leftovers_do_not_matter(self, board):
        rng = random.Random(f'{boards.SEED} {board}')

        for camera, outcome in untouched(board):
            for graph in graphs(board):
                scramble(graph, rng)
                # uvcvideo keeps a camera for whoever has set its format, until they close it.
                graph.devices.clear()
            with boards.only(board):
                self.assertEqual(capture(board, camera), outcome, camera['source'])


class Refusals(unittest.TestCase):
    @for_each(boards.present('rkisp1-ov5640'))
    def test_size_that_only_other_codes_have_is_the_sensors_doing(self, board):
        with boards.only(board):
            self.assertRegex(padwalk('explain', 1, 'SBGGR8', '640x480', status=1).out,
                             r"Refused: 'ov5640[^']*':0 does not give 640x480 for SBGGR8: its nearest mode is 1280x720")
            self.assertIn('has no code for SBGGR12', padwalk('explain', 1, 'SBGGR12', '640x480', status=1).out)


main()
