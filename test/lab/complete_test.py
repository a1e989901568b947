# SPDX-License-Identifier: LGPL-2.1-or-later
"""Nothing that works is missing: whatever reaches memory with ACTIVE formats and STREAMON must be offered.

That is each video node, pixel format and size, scaled ones included, and each
mode of the source. This shares no code with padwalk.
"""

import functools
import json
import math
import re
import unittest
from pathlib import Path

import boards
from harness import SOURCE, ask, for_each, main, padwalk, quirks, run
from media_graph import MediaGraph
from raw_v4l2 import COMPOSE, CROP, FIELD_NONE, Node

COMMON = [(160, 120), (320, 240), (640, 360), (640, 480), (800, 600), (1280, 720), (1600, 1200), (1920, 1080)]
BAYER = '^S[RGB]{4}'
BORDER = 16
LIBCAMERA = SOURCE / 'subprojects/libcamera'
CODES = {int(number, 16): name for name, number in re.findall(
    r'#define MEDIA_BUS_FMT_(\w+)\s+(0x\w+)', Path('/usr/include/linux/media-bus-format.h').read_text())}

# Many drivers start with any fourcc. Unless one lists them by code, only these count.
FOURCCS = {
    'UYVY8_': 'UYVY', 'VYUY8_': 'VYUY', 'YUYV8_': 'YUYV', 'YVYU8_': 'YVYU',
    '(UYVY|VYUY|YUYV|YVYU)8_(2X8|1X16)': 'NV16 NV61 NM16 NM61 422P YM16 YM61',
    '(UYVY|VYUY|YUYV|YVYU|YUV)8_': 'NV12 NV21 NM12 NM21 YU12 YV12 YM12 YM21',
    'RGB565_(1X16|2X8_LE)': 'RGBP', 'RGB565_2X8_BE': 'RGBR', 'RGB888_': 'RGB3', 'BGR888_': 'BGR3', 'ARGB8888': 'BA24',
    'JPEG': 'JPEG MJPG', 'Y8_': 'GREY', 'Y10_': 'Y10_ Y10P', 'Y12_': 'Y12_ Y12P',
    'SBGGR8': 'BA81', 'SGBRG8': 'GBRG', 'SGRBG8': 'GRBG', 'SRGGB8': 'RGGB',
    'SBGGR10_1X10': 'BG10 pBAA', 'SGBRG10_1X10': 'GB10 pGAA', 'SGRBG10_1X10': 'BA10 pgAA',
    'SRGGB10_1X10': 'RG10 pRAA', 'SBGGR12': 'BG12 pBCC', 'SGBRG12': 'GB12 pGCC', 'SGRBG12': 'BA12 pgCC',
    'SRGGB12': 'RG12 pRCC',
}

# Linux 6.12 crashes when this starts.
FATAL = {('imx283', 'SRGGB10_1X10')}


def libcamera_formats():
    """libcamera's name for each fourcc that it knows. No other can be offered, and some share a name."""
    header = (LIBCAMERA / 'include/linux/videodev2.h').read_text()
    fourccs = {name: ''.join(re.findall("'(.)'", letters))
               for name, letters in re.findall(r'#define (V4L2_PIX_FMT_\w+)\s+v4l2_fourcc\((.*?)\)', header)}
    table = (LIBCAMERA / 'src/libcamera/v4l2_pixelformat.cpp').read_text()
    return {fourccs[macro]: name for macro, name in re.findall(r'\((V4L2_PIX_FMT_\w+)\),\s*{ formats::(\w+)', table)}


FORMATS = libcamera_formats()


@functools.cache
def fourccs_for(node, code):
    everything, listed = node.fourccs(), node.fourccs(code)
    if listed == everything:
        listed = [name.replace('_', ' ') for pattern, names in FOURCCS.items()
                  if re.match(pattern, CODES.get(code, '')) for name in names.split()]
    return [fourcc for fourcc in listed if fourcc in everything and fourcc in FORMATS]


def candidates(ranges):
    sizes = [size for low_w, high_w, low_h, high_h in ranges for size in [(low_w, low_h), (high_w, high_h)] + COMMON
             if low_w <= size[0] <= high_w and low_h <= size[1] <= high_h]
    return list(dict.fromkeys(sizes)) or COMMON


def scaled_sizes(fmt):
    """The smaller common sizes of the same shape, and the half and the quarter, for scalers that only divide."""
    width, height, code, field = fmt[:4]
    # Scaling would mix the colours of a Bayer pattern or the lines of two fields, and cannot read JPEG.
    if re.match(f'{BAYER}|JPEG', CODES.get(code, '')) or field != FIELD_NONE:
        return []

    sizes = [size for size in COMMON if size[0] < width and size[0] * height == size[1] * width]
    sizes += [(width // n, height // n) for n in (2, 4) if width % (2 * n) == height % (2 * n) == 0]
    return [size for size in dict.fromkeys(sizes) if min(size) >= 32]


def size_of(entry):
    return f'{entry["width"]}x{entry["height"]}'


def area(size):
    return math.prod(map(int, size.split('x')))


def can_become(code, other):
    """A pad may take any code and start, but nothing is made of JPEG, and no Bayer data of anything else."""
    return not any(re.match(pattern, CODES.get(number, ''))
                   for number, pattern in ((code, 'JPEG'), (other, f'{BAYER}|JPEG')))


def nearly_all(part, size):
    """An ISP may keep a border for demosaicing, or trim a picture that is a little too wide for it."""
    return all(0 <= side - kept <= BORDER for side, kept in zip(size[:2], part))


def set_subdev(subdev, sink, source, fmt, code, size):
    """Ask for a code and a size on the source pad. Return its format, unless the picture is cropped."""
    subdev.set_format(sink, fmt)
    subdev.select(sink, CROP, fmt[:2])
    subdev.select(sink, COMPOSE, size)
    subdev.select(source, CROP, size)
    result = subdev.set_format(source, (*size, code, *fmt[3:]))

    scaled = subdev.selection(sink, COMPOSE) or fmt[:2]
    whole = nearly_all(subdev.selection(sink, CROP) or fmt, fmt) and subdev.selection(source, CROP) in (None, scaled)
    return result if whole or size == fmt[:2] else None


def node_starts(node, fourcc, fmt, size):
    """Whether the node stores all of the arriving picture at that size. Its rows may be padded."""
    stored = node.set_format(fourcc, *size, fmt[3])
    node.select(CROP, fmt[:2])
    node.select(COMPOSE, size)
    if size != fmt[:2] and (node.selection(CROP), node.selection(COMPOSE)) != (fmt[:2], size):
        return False
    return bool(stored) and size in (stored, node.selection(COMPOSE)) and node.starts()


class Graph(MediaGraph):
    def sources(self):
        decoders = {link[2] for link in self.links if link[0].startswith('connector')}
        return [name for name in self.subdevs()
                if ('sink' not in self.pads[name] or name in decoders) and self.paths(name)]

    def paths(self, entity):
        """One path to each capture node."""
        if isinstance(self.devices.get(entity), Node):
            return {entity: []} if self.devices[entity].captures else {}
        found = {}
        for link in self.links:
            if link[0] == entity:
                found = {node: [link] + rest for node, rest in self.paths(link[2]).items()} | found
        return found

    def enable(self, path):
        links = ','.join('"{}":{}->"{}":{}[1]'.format(*link) for link in path if not link[4])
        return run('media-ctl', '-d', self.media, '-r', *(['-l', links] if links else []), status=None).returncode == 0

    def set_idle_branches(self, link, fmt, path):
        """The kernel also validates what immutable links join to the pad that feeds this link."""
        for other in self.links:
            if other[:2] != link[:2] or not other[4] or other in path:
                continue

            device = self.devices[other[2]]
            if isinstance(device, Node):
                if device.captures:
                    any(device.set_format(fourcc, *fmt[:2], fmt[3]) for fourcc in fourccs_for(device, fmt[2]))
                continue

            device.set_format(other[3], fmt)
            for out in self.links:
                if out[0] == other[2] and out[4] and (result := set_subdev(device, other[3], out[1], fmt, fmt[2],
                                                                           fmt[:2])):
                    self.set_idle_branches(out, result, path)

    def arrivals(self, path, fmt, may_scale=True):
        """Set the subdevs up in each way in turn, with one scaler at most. Yield the format that reaches the node."""
        link, *rest = path
        self.set_idle_branches(link, fmt, path)
        if not rest:
            yield fmt
            return

        subdev, sink, source = self.devices[link[2]], link[3], rest[0][1]
        # Some bridges take any code, and would store nonsense for one that they do not list.
        if fmt[2] not in (subdev.codes(sink) or [fmt[2]]):
            return

        plain = set_subdev(subdev, sink, source, fmt, fmt[2], fmt[:2])
        # Bridges that cannot scale may take any size and start. One that can has a rectangle to scale from or to.
        scales = may_scale and (subdev.selection(sink, CROP) or subdev.selection(sink, COMPOSE))
        others = [code for code in subdev.codes(source) if can_become(fmt[2], code)]

        for code in dict.fromkeys([plain[2], *others] if plain else []):
            unscaled = set_subdev(subdev, sink, source, fmt, code, fmt[:2])
            if not unscaled or unscaled[2] != code or not nearly_all(unscaled, fmt):
                continue
            yield from self.arrivals(rest, unscaled, may_scale)

            for size in scaled_sizes(unscaled) if scales else []:
                result = set_subdev(subdev, sink, source, fmt, code, size)
                if result and result[:3] == (*size, code):
                    yield from self.arrivals(rest, result, False)


def listed_offers(**options):
    return {camera['id']: {(offer['format'], size_of(offer)): offer for offer in camera['formats']}
            for camera in ask('formats', **options)['cameras']}


class Search:
    """What starts on one camera, against what padwalk says of it."""

    def __init__(self, camera, offers, isp_offers, entities):
        self.flips_change_order = camera['flipsChangeBayerOrder']
        self.offered, self.missing = set(), set()
        # Each node, and whether its picture was scaled.
        self.ways_offered, self.ways_started = set(), set()

        views = {mode['format']['size']: area(mode.get('window', '0x0')) for mode in camera['modes']}

        # An offer names one of the nodes that can serve it; the report has them all.
        for capture in camera['captures']:
            node, stored = entities[capture['node']['entity']], capture['node']['format']
            name = FORMATS[stored['fourcc'].ljust(4)]
            mode = camera['modes'][camera['chains'][capture['chain']]['mode']]['format']
            offer = offers.get((name, stored['size']))
            # padwalk debayers by default, so what an ISP debayers is judged where that is preferred.
            if offer and re.match(BAYER, mode['code']) and not re.match(BAYER, name):
                offer = isp_offers.get((name, stored['size']))
            # What the hardware makes may be converted instead only for a wider view.
            if offer and (offer['origin'] != 'converted' or views[size_of(offer['mode'])] > 1.1 * views[mode['size']]):
                self.offered |= {self.entry(node, name, stored['size']), self.entry('mode', mode['code'], mode['size'])}
                self.ways_offered.add((node, stored['size'] != mode['size']))

    def entry(self, place, name, size):
        return place, re.sub(BAYER, 'BAYER', name) if self.flips_change_order else name, size

    def attempt(self, node, fourcc, size, mode, starts):
        """What is offered cannot be missing, so it is started only until the search has shown that it works."""
        entries = {self.entry(node, FORMATS[fourcc], '{}x{}'.format(*size))}
        if mode:
            entries.add(self.entry('mode', CODES[mode[2]], '{}x{}'.format(*mode)))
        way = (node, bool(mode) and size != mode[:2])

        if (entries - self.offered - self.missing or way in self.ways_offered - self.ways_started) and starts():
            self.missing |= entries - self.offered
            self.ways_started.add(way)

    def try_source(self, graph, source):
        subdev = graph.devices[source]
        subdev.adopt_timings()

        for path in graph.paths(source).values():
            pad = path[0][1]
            # The tvp5150 lists nothing on its source pad.
            codes = subdev.codes(pad) or [subdev.format(pad)[2]]
            for code in codes if graph.enable(path) else []:
                if (source.split()[0], CODES.get(code)) in FATAL:
                    continue
                for size in candidates(subdev.sizes(pad, code)):
                    mode = subdev.set_format(pad, (*size, code, subdev.format(pad)[3] or FIELD_NONE, 0))
                    self.try_mode(graph, path, mode)

    def try_mode(self, graph, path, mode):
        name = path[-1][2]
        node = graph.devices[name]

        for fmt in graph.arrivals(path, mode):
            may_scale = fmt[:2] == mode[:2] and node.selection(COMPOSE)
            for size in [fmt[:2]] + (scaled_sizes(fmt) if may_scale else []):
                for fourcc in fourccs_for(node, fmt[2]):
                    self.attempt(name, fourcc, size, mode, lambda: node_starts(node, fourcc, fmt, size))

    def try_node(self, name, node):
        """For a video node that is its own source."""
        for fourcc in FORMATS.keys() & node.fourccs():
            for wanted in candidates(node.sizes(fourcc)):
                if size := node.set_format(fourcc, *wanted):
                    self.attempt(name, fourcc, size, None, node.starts)


class Complete(unittest.TestCase):
    @for_each(boards.NAMES)
    def test_all_that_reaches_memory_is_offered(self, board):
        with boards.only(board):
            devices = json.loads(padwalk('report').out)['devices']
            offers = listed_offers()
            drivers = {device['topology']['driver'] for device in devices}
            with quirks(drivers=[{'driver': driver, 'prefer-isp': True} for driver in drivers]) as environment:
                isp_offers = listed_offers(env=environment)

        missing, not_started = [], []
        for device in devices:
            graph = Graph(device['topology']['node'])
            entities = [entity['name'] for entity in device['topology']['entities']]
            # A link that the hardware lacks may start, but gives no frame.
            unusable = {(entities[link['source']['entity']], entities[link['sink']['entity']])
                        for link in device['topology'].get('links', []) if link.get('unusable')}
            graph.links = [link for link in graph.links if (link[0], link[2]) not in unusable]
            cameras = {entities[camera['source']]: camera for camera in device['cameras']}
            self.assertLessEqual(set(graph.sources()), set(cameras))

            for source, camera in cameras.items():
                search = Search(camera, offers[camera['id']], isp_offers[camera['id']], entities)
                if source in graph.sources():
                    search.try_source(graph, source)
                else:
                    name = entities[camera['captures'][0]['node']['entity']]
                    search.try_node(name, graph.devices[name])

                self.assertTrue(search.ways_started, source)
                missing += [f'{source}: {" ".join(entry)}' for entry in sorted(search.missing)]
                not_started += [(source, *way) for way in search.ways_offered - search.ways_started]

        self.assertTrue(devices)
        if missing:
            self.fail(f'{len(missing)} start and are not offered:\n' + '\n'.join(missing))
        self.assertFalse(not_started, 'the search is blind to these (source, node, scaled)')


main()
