# SPDX-License-Identifier: LGPL-2.1-or-later
"""Break a working set-up in up to three ways. The kernel judges what 'padwalk check' says of it, and its script."""

import collections
import functools
import json
import os
import random
import unittest
from dataclasses import dataclass
from typing import Callable

import boards
from harness import ask, for_each, main, padwalk, run
from media_graph import MediaGraph
from raw_v4l2 import CROP, Node

ROUNDS = int(os.environ.get('PADWALK_ROUNDS', 9 if boards.FULL else 3))
SIZES = [(160, 120), (320, 240), (640, 480), (800, 600), (1280, 720)]
# Top, interlaced and alternate.
FIELDS = [2, 4, 7]
# Their video nodes set everything, so nothing can disagree.
NODE_CENTRIC = ['cal-ov5640', 'uvc-webcam', 'vivid']
BOARDS = [name for name in boards.WITH_CAMERAS if name not in NODE_CENTRIC]

# By kind, the boards on which a fault kept the stream from starting.
stopped = collections.defaultdict(set)


@dataclass
class Fault:
    kind: str
    # The attribute of the problem that names it, and a part of its message.
    attribute: str
    place: str
    # Reads what was damaged.
    read: Callable
    # The kernel meets it on the link to the video node, of which a dump shows one end.
    at_node: bool = False
    value: object = None

    def is_named(self, verdict):
        return any(problem['attribute'] == self.attribute and self.place in problem['message']
                   for problem in verdict['problems'])

    def is_named_in_dump(self, verdict):
        if self.at_node and self.kind == 'crop':
            return any(f'crop on {self.place}' in note['message'] for note in verdict['notes'])
        return self.at_node or self.is_named(verdict)


def link_name(link):
    return "'{}':{} -> '{}':{}".format(*link[:4])


class Pipeline:
    """A camera that 'padwalk apply' has set up. Each way to break it returns a fault, or None if it cannot."""

    def __init__(self, camera, offer):
        self.node = ask('apply', camera['number'], offer['format'], '{width}x{height}'.format(**offer))['node']
        self.source = camera['source']
        self.graph = MediaGraph(camera['device']['media'])

        device, = ask('paths', self.source, '--from', '-', stdin=self.dump())['devices']
        paths = [path for path in device['cameras'][0]['paths'] if path['enabled'] and path['node'] == self.node]
        names = paths[0]['entities']
        self.links = [(source, link['sourcePad'], sink, link['sinkPad'])
                      for source, link, sink in zip(names, paths[0]['links'], names[1:])]

        self.streams = [0]
        for into, out in zip(self.links, self.links[1:]):
            routes = self.graph.devices[out[0]].routes() or []
            self.streams.append(next((route[3] for route in routes
                                      if route[:3] == (into[3], self.streams[-1], out[1])), 0))

    def dump(self):
        return boards.topology(self.graph.media).encode()

    def starts(self):
        return self.graph.devices[self.links[-1][2]].starts()

    def check(self, option, dump=None):
        return padwalk('check', self.source, '--node', self.node, option, *['--from', '-'] * bool(dump),
                       stdin=dump or b'', status=None).out

    def verdict(self, dump=None):
        found, = json.loads(self.check('--json', dump))['pipelines']
        # An analogue decoder starts without a signal, which is a problem all the same, and none that a script repairs.
        found['problems'] = [problem for problem in found['problems'] if problem['attribute'] != 'signal']
        return found

    def route(self, index, rng):
        link = self.links[index]
        subdev = self.graph.subdevs().get(link[2])
        if not subdev or not (routes := subdev.routes()):
            return None

        ours = (link[3], self.streams[index], self.links[index + 1][1], self.streams[index + 1])
        others = [route for route in routes if route != ours]
        pads = self.graph.pads[link[2]]
        wrong = [[(ours[0], ours[1], pad, 0)] for pad, kind in enumerate(pads) if kind == 'source' and pad != ours[2]]
        wrong += [[(pad, 0, *ours[2:])] for pad, kind in enumerate(pads) if kind == 'sink' and pad != ours[0]]
        wrong += [[]] * bool(others)

        # Drivers refuse most tables.
        if any(subdev.set_routes(others + more) for more in rng.sample(wrong, len(wrong))):
            return Fault('route', 'route', f"'{link[2]}':{link[3]}", lambda: ours in subdev.routes())
        return None

    def link(self, index, _):
        link = self.links[index]
        if (*link, False) not in self.graph.links:
            return None

        run('media-ctl', '-d', self.graph.media, '-l', '"{}":{}->"{}":{}[0]'.format(*link))
        return Fault('link', 'link', link_name(link), lambda: (*link, False) in MediaGraph(self.graph.media).enabled)

    def change(self, index, kind, part, values, rng):
        """Give the sink of a link another value in that part of its format."""
        link, stream = self.links[index], self.streams[index]
        sink = self.graph.devices[link[2]]
        is_node = isinstance(sink, Node)

        def read():
            return sink.format() if is_node else sink.format(link[3], stream)

        before = read()
        for value in rng.sample(values, len(values)) if before else []:
            fmt = list(before)
            fmt[part] = value
            if is_node:
                sink.set_format(fmt[2], *fmt[:2], fmt[3])
            else:
                sink.set_format(link[3], fmt, stream)
            if read()[part] != before[part]:
                return Fault(kind, 'format' if is_node and kind == 'code' else kind, link_name(link),
                             lambda: (read() or before)[part], is_node)
        return None

    def sizes_at_the_ends(self):
        """What the source gives, and what reaches the node."""
        formats = [self.graph.devices[self.links[index][0]].format(self.links[index][1], self.streams[index])
                   for index in (0, len(self.links) - 1)]
        return [fmt and fmt[:2] for fmt in formats]

    def size(self, index, rng):
        return self.change(index, 'size', slice(0, 2), SIZES, rng)

    def code(self, index, rng):
        link = self.links[index]
        sink = self.graph.devices[link[2]]
        codes = sink.fourccs() if isinstance(sink, Node) else sink.codes(link[3])
        return self.change(index, 'code', slice(2, 3), [(code,) for code in codes or [0x2011, 0x3001]], rng)

    def field(self, index, rng):
        return self.change(index, 'field', slice(3, 4), [(field,) for field in FIELDS], rng)

    def crop(self, index, rng):
        name = self.links[index][2]
        subdev = self.graph.subdevs().get(name)
        if not subdev or self.streams[index]:
            return None

        pads = [self.links[index][3], self.links[index + 1][1]]
        before = subdev.format(pads[1])
        for pad in rng.sample(pads, 2) if before else []:
            if subdev.selection(pad, CROP):
                subdev.select(pad, CROP, (before[0] // 32 * 16, before[1] // 32 * 16))
                if subdev.format(pads[1])[:2] != before[:2]:
                    return Fault('crop', 'crop', f"'{name}':{pad}", lambda: subdev.selection(pad, CROP),
                                 index + 2 == len(self.links))
        return None

    def damage(self, count, rng):
        """Each fault gets a place of its own, where it cannot undo another. The rarer kinds go first."""
        ways = [self.route, self.link, self.crop, self.field, self.code, self.size]
        ways = [way for way in ways if rng.random() < 0.6] + [self.size] * count
        places = list(range(len(self.links)))
        faults = []

        for way in ways:
            for index in rng.sample(places, len(places)) if len(faults) < count else []:
                if fault := way(index, rng):
                    faults.append(fault)
                    if way != self.link:
                        places.remove(index)
                    break

        for fault in faults:
            fault.value = fault.read()
        return faults


@functools.cache
def small_offers(identity):
    offers = [offer for offer in ask('formats', identity)['cameras'][0]['formats']
              if offer['origin'] == 'native' and offer['width'] >= 320]
    smallest = min(offer['width'] for offer in offers)
    return [offer for offer in offers if offer['width'] <= max(smallest, 1280)]


class Repairing(unittest.TestCase):
    def break_and_repair(self, board, pipeline, count, rng):
        mode, stored = pipeline.sizes_at_the_ends()
        faults = pipeline.damage(count, rng)
        dump = pipeline.dump()
        live, dumped = pipeline.verdict(), pipeline.verdict(dump)

        # Any format on a sink pad may reset a crop behind it, and no dump shows that the node still has its size.
        crop_is_lost = stored != mode == pipeline.sizes_at_the_ends()[1]
        # Where a dump shows every fault, its script must do as well as the device's.
        from_dump = count != 3 and not any(fault.at_node for fault in faults) and not crop_is_lost
        script = pipeline.check('--script', dump if from_dump else None)
        story = '\n'.join([*(f'{fault.kind} at {fault.place}: {fault.value}' for fault in faults), script])

        # Some nodes start although they are cut off from the camera, and then give none of its frames.
        if pipeline.starts() and not any(fault.kind in ('link', 'route') for fault in faults):
            self.assertEqual((live['problems'], dumped['problems']), ([], []), story)
            return

        self.assertTrue(live['problems'], story)
        repaired = run('sh', stdin=script.encode(), status=None)
        self.assertEqual(repaired.returncode, 0, story + repaired.out + repaired.err)
        self.assertTrue(pipeline.starts(), story)
        self.assertEqual(pipeline.verdict()['problems'], [], story)

        # What could stay as it was is no fault: a scaler may take any size, and a node any field order.
        for fault in faults:
            if fault.read() != fault.value:
                stopped[fault.kind].add(board)
                self.assertTrue(fault.is_named(live), f'{fault.kind} is not named live:\n{story}')
                self.assertTrue(fault.is_named_in_dump(dumped), f'{fault.kind} is not named from the dump:\n'
                                f'{story}{dumped}')

    @for_each(BOARDS if boards.EVERY else [])
    def test_0_script_repairs_what_the_drivers_start_with(self, board):
        with boards.only(board):
            camera = ask('list')['cameras'][0]
            script = padwalk('check', camera['number'], '--script', status=None).out
            run('sh', stdin=script.encode())
            node = ask('check', camera['number'], status=None)['pipelines'][0]['node']
            self.assertTrue(Node(node).starts(), script)

    @for_each(BOARDS)
    def test_1_check_names_the_faults_and_its_script_repairs_them(self, board):
        # After a failed start this driver keeps the transfers of buffers that it gave back, and crashes if one ends.
        if board == 'xilinx-ov5640':
            (boards.ROOT / board / 'frame_clock').write_text('0')

        with boards.only(board):
            # The lab plays no pattern generator, and not every HDMI input.
            cameras = [camera for camera in ask('list')['cameras'][:2]
                       if 'tpg' not in camera['source'] and 'EDID' not in ''.join(camera['notes'])]
            rng = random.Random(f'{boards.SEED} {board}')

            # Each round breaks what the one before has repaired.
            for number in range(ROUNDS):
                if number % 3 == 0:
                    camera = rng.choice(cameras)
                    pipeline = Pipeline(camera, rng.choice(small_offers(camera['id'])))
                    self.assertTrue(pipeline.starts(), 'before any damage')
                self.break_and_repair(board, pipeline, 3 - number % 3, rng)

        if boards.FULL:
            self.assertIn(board, set().union(*stopped.values()), 'no damage mattered')

    @unittest.skipIf(boards.EVERY, 'a machine of the sweep may hold only boards that lack some kind')
    def test_2_every_kind_of_fault_was_met_on_ten_boards_in_all(self):
        print('#', {kind: len(names) for kind, names in stopped.items()})
        self.assertEqual(set(stopped), {'link', 'code', 'size', 'field', 'crop', *['route'] * boards.STREAMS_API})
        self.assertGreaterEqual(len(set().union(*stopped.values())), 10)


main()
