# SPDX-License-Identifier: LGPL-2.1-or-later
"""Nothing that works is missing: try the modes of each source with ACTIVE and STREAMON.

This shares no code with padwalk. Modes that are offered need no trying to show
that, so all but one of them are skipped unless PADWALK_FULL_SWEEP is set.
"""

import json
import re
import unittest
from pathlib import Path

import boards
from boards import FULL
from harness import ask, for_each, main, padwalk, run
from raw_v4l2 import FIELD_NONE, Node, Subdev

COMMON = [(160, 120), (320, 240), (640, 480), (800, 600), (1280, 720), (1600, 1200), (1920, 1080)]
CODES = {int(number, 16): name for name, number in re.findall(
    r'#define MEDIA_BUS_FMT_(\w+)\s+(0x\w+)', Path('/usr/include/linux/media-bus-format.h').read_text())}

# Many drivers start with any fourcc, so only those that suit the code count.
# All of these have a name in libcamera.
FOURCCS = {
    '(UYVY|VYUY|YUYV|YVYU|YUV)8_': 'UYVY VYUY YUYV YVYU NV12 NV16 YU12 YM12 NM12',
    'RGB565_(1X16|2X8_LE)': 'RGBP', 'RGB565_2X8_BE': 'RGBR', '(RGB|BGR)888_': 'RGB3 BGR3', 'ARGB8888': 'BA24',
    'JPEG': 'JPEG MJPG', 'Y8_': 'GREY', 'Y10_': 'Y10_ Y10P', 'Y12_': 'Y12_ Y12P',
    'SBGGR8': 'BA81', 'SGBRG8': 'GBRG', 'SGRBG8': 'GRBG', 'SRGGB8': 'RGGB',
    'SBGGR10_1X10': 'BG10 pBAA', 'SGBRG10_1X10': 'GB10 pgAA pGAA', 'SGRBG10_1X10': 'BA10 pgAA',
    'SRGGB10_1X10': 'RG10 pRAA', 'SBGGR12': 'BG12 pBCC', 'SGBRG12': 'GB12 pGCC', 'SGRBG12': 'BA12 pgCC',
    'SRGGB12': 'RG12 pRCC',
}

# Linux 6.12 crashes when this starts.
FATAL = {('imx283', 'SRGGB10_1X10')}


def fourccs_for(code):
    return [name.replace('_', ' ') for pattern, names in FOURCCS.items()
            if re.match(pattern, CODES.get(code, '')) for name in names.split()]


def any_bayer_order(code):
    return re.sub(r'^S[RGB]{4}', 'BAYER', code)


def candidates(ranges):
    sizes = [size for low_w, high_w, low_h, high_h in ranges for size in [(low_w, low_h), (high_w, high_h)] + COMMON
             if low_w <= size[0] <= high_w and low_h <= size[1] <= high_h]
    return list(dict.fromkeys(sizes)) or COMMON


class Graph:
    def __init__(self, media):
        self.media = media
        self.devices, self.links, self.receivers = {}, [], set()

        for block in boards.topology(media).split('- entity ')[1:]:
            name = re.match(r'\d+: (.*) \(\d+ pad', block)[1]
            if node := re.search(r'device node name (\S+)', block):
                self.devices[name] = (Node if 'video' in node[1] else Subdev)(node[1])
            for pad, text in re.findall(r'(?si)pad(\d+): Source(.*?)(?=\tpad|\Z)', block):
                for sink, sink_pad, flags in re.findall(r'-> "(.*)":(\d+) \[(.*)\]', text):
                    self.links.append((name, int(pad), sink, int(sink_pad), 'IMMUTABLE' in flags))
            if re.search(r'(?i)pad\d+: Sink', block):
                self.receivers.add(name)

    def sources(self):
        return [name for name, device in self.devices.items()
                if isinstance(device, Subdev) and name not in self.receivers and self.paths(name)]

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

    def carry(self, entity, pad, fmt, path):
        """Set all that a pad feeds. Return the format that arrives at the end of the path."""
        arrived = None
        for link in self.links:
            if link[:2] != (entity, pad) or not (link[4] or link in path):
                continue

            device = self.devices[link[2]]
            if isinstance(device, Node):
                if link in path:
                    arrived = fmt
                elif device.captures:
                    any(device.set_format(fourcc, *fmt[:2], fmt[3]) for fourcc in fourccs_for(fmt[2]))
                continue

            # Some bridges take any code, and would store nonsense for one that they do not list.
            if link in path and fmt[2] not in (device.codes(link[3]) or [fmt[2]]):
                return None

            device.set_format(link[3], fmt)
            device.select_all(link[3], fmt)
            for out in sorted({other[1] for other in self.links
                               if other[0] == link[2] and (other in path or other[4])}):
                if link in path or not any(other[0] == link[2] for other in path):
                    device.set_format(out, fmt)
                    device.select_all(out, fmt)
                    if result := device.format(out):
                        arrived = self.carry(link[2], out, result, path) or arrived
        return arrived

    def works(self, source, fmt, path):
        arrived = self.carry(source, path[0][1], fmt, path)
        node = self.devices[path[-1][2]]
        return bool(arrived) and arrived[:2] == fmt[:2] and any(
            node.set_format(fourcc, *arrived[:2], arrived[3]) == arrived[:2] and node.starts()
            for fourcc in fourccs_for(arrived[2]) if fourcc in node.fourccs())


class Complete(unittest.TestCase):
    def check(self, offered, mode, attempt):
        if mode in self.tried or (mode in offered and self.working and not FULL):
            return
        if attempt():
            self.tried.add(mode)
            self.working += 1
            self.assertIn(mode, offered)

    def check_source(self, graph, source, offered):
        subdev = graph.devices[source]
        subdev.adopt_timings()

        for path in graph.paths(source).values():
            pad = path[0][1]
            if not graph.enable(path):
                continue
            for code in subdev.codes(pad):
                if (source.split()[0], CODES.get(code)) in FATAL:
                    continue
                for size in candidates(subdev.sizes(pad, code)):
                    name = any_bayer_order(CODES.get(code, hex(code)))
                    if (name, '{}x{}'.format(*size)) in (self.tried if FULL or not self.working else offered):
                        continue
                    fmt = subdev.set_format(pad, (*size, code, subdev.format(pad)[3] or FIELD_NONE, 0))
                    mode = (any_bayer_order(CODES.get(fmt[2], '')), '{}x{}'.format(*fmt))
                    self.check(offered, mode, lambda: graph.works(source, fmt, path))

    def check_node(self, node, offered):
        known = {name.replace('_', ' ') for names in FOURCCS.values() for name in names.split()}
        for fourcc in known.intersection(node.fourccs()):
            for wanted in candidates(node.sizes(fourcc)):
                if size := node.set_format(fourcc, *wanted):
                    self.check(offered, (fourcc.strip(), '{}x{}'.format(*size)), node.starts)

    @for_each(boards.NAMES)
    def test_no_working_mode_is_missing(self, board):
        with boards.only(board):
            devices = json.loads(padwalk('report').out)['devices']
            sizes = {camera['id']: {f'{offer["width"]}x{offer["height"]}' for offer in camera['formats']
                                    if offer['origin'] != 'converted'} for camera in ask('formats')['cameras']}

        for device in devices:
            graph = Graph(device['topology']['node'])
            names = [entity['name'] for entity in device['topology']['entities']]
            cameras = {names[camera['source']]: camera for camera in device['cameras']}
            self.assertLessEqual(set(graph.sources()), set(cameras))

            for source, camera in cameras.items():
                self.tried, self.working = set(), 0
                captures = [(capture['node'], camera['modes'][camera['chains'][capture['chain']]['mode']]['format'])
                            for capture in camera['captures']
                            if capture['node']['format']['size'] in sizes[camera['id']]]

                if source in graph.sources():
                    self.check_source(graph, source,
                                      {(any_bayer_order(mode['code']), mode['size']) for _, mode in captures})
                else:
                    self.check_node(graph.devices[names[captures[0][0]['entity']]],
                                    {(node['format']['fourcc'], node['format']['size']) for node, _ in captures})

                print(f'# {board}, {source}: {self.working} modes started')
                self.assertGreater(self.working, 0)


main()
