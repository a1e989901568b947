# SPDX-License-Identifier: LGPL-2.1-or-later
"""The tool on files that are large, endless or no files at all. The timeout only guards against a hang."""

import gzip
import os
import tempfile
import threading
import unittest
from pathlib import Path

from harness import DATA, ask, for_each, main, padwalk

TIMEOUT = 120
RKISP1 = (DATA / 'rkisp1.txt').read_bytes()
LOG = b'Jan  1 10:00:01 board systemd[1]: Started the session of a user.\n'
SENT = 'SRGGB10_1X10/1280x720'
STALE = 'SRGGB10_1X10/640x480'


def listed(content, **options):
    return padwalk('list', '--from', '-', stdin=content, timeout=TIMEOUT, **options)


class Graph:
    """Prints as 'media-ctl -p' does."""

    def __init__(self):
        self.entities = {}

    def add(self, name, kind, pads, routes=None):
        self.entities[name] = (kind, [[line] for line in pads], routes)

    def sensor(self, number):
        self.add(f'cam {number}-0010', 'V4L2 subdev subtype Sensor', [f'Source\n[fmt:{SENT} field:none]'])
        return f'cam {number}-0010'

    def subdev(self, name, sinks, sources, routes=None):
        pads = [f'{side}\n[fmt:{STALE} field:none]' for side in ['Sink'] * sinks + ['Source'] * sources]
        self.add(name, 'V4L2 subdev subtype Unknown', pads, routes)

    def node(self, number):
        self.add(f'capture {number}', 'Node subtype V4L', ['Sink'])
        return f'capture {number}'

    def link(self, source, source_pad, sink, sink_pad, flags=''):
        self.entities[source][1][source_pad].append(f'-> "{sink}":{sink_pad} [{flags}]')
        self.entities[sink][1][sink_pad].append(f'<- "{source}":{source_pad} [{flags}]')

    def repairs(self, option):
        """The argument of each media-ctl command with that option in the script."""
        lines = []
        for number, (name, (kind, pads, routes)) in enumerate(self.entities.items(), 1):
            lines += [f'- entity {number}: {name} ({len(pads)} pads, {sum(len(pad) - 1 for pad in pads)} links)',
                      f'type {kind} flags 0',
                      f'device node name /dev/{"video" if "Node" in kind else "v4l-subdev"}{number}']
            lines += [] if routes is None else ['routes:'] + [f'{route} [ACTIVE]' for route in routes]
            lines += [f'pad{index}: ' + '\n'.join(pad) for index, pad in enumerate(pads)]

        script = ask('check', '--script', '--from', '-', stdin='\n'.join(lines).encode(), timeout=TIMEOUT)
        return [command.split("'")[1] for command in script['commands'] if f" {option} '" in command]


class ManyCameras(unittest.TestCase):
    def test_each_with_its_own_receiver_is_repaired(self):
        graph, count = Graph(), 1300
        for i in range(count):
            graph.subdev(f'rx{i}', 1, 1)
            graph.link(graph.sensor(i), 0, f'rx{i}', 0)
            graph.link(f'rx{i}', 1, graph.node(i), 0, 'ENABLED')
        self.assertEqual(graph.repairs('-l'), [f'"cam {i}-0010":0 -> "rx{i}":0 [1]' for i in range(count)])

    def test_only_the_first_gets_a_shared_multiplexer(self):
        graph, count = Graph(), 1000
        graph.subdev('mux', count, 1)
        graph.link('mux', count, graph.node(0), 0, 'ENABLED')
        for i in range(count):
            graph.link(graph.sensor(i), 0, 'mux', i)
        self.assertEqual(graph.repairs('-l'), ['"cam 0-0010":0 -> "mux":0 [1]'])

    def test_each_keeps_its_route_through_a_crossbar(self):
        graph, count = Graph(), 250
        graph.subdev('bar', count, count, [f'{i}/0 -> {count + i}/0' for i in range(count)])
        for i in range(count):
            graph.link(graph.sensor(i), 0, 'bar', i, 'ENABLED')
            graph.link('bar', count + i, graph.node(i), 0, 'ENABLED')
        self.assertEqual(graph.repairs('-V'), [f'"bar":{pad} [fmt:{SENT} field:none]'
                                               for i in range(count) for pad in (i, count + i)])


class Input(unittest.TestCase):
    def test_long_log_is_refused(self):
        mebibyte = LOG * ((1 << 20) // len(LOG))
        for content in (gzip.compress(mebibyte) * 200, mebibyte * 5):
            self.assertIn('a dump has at most 4 MiB', listed(content, status=6).err)

    def test_long_log_in_json_is_refused(self):
        content = gzip.compress(b'{"log": "') + gzip.compress(b'x' * (1 << 20)) * 200
        self.assertIn("not the output of 'padwalk report'", listed(content, status=6).err)

    def test_too_many_lines_are_refused(self):
        for end in (b'\n', b'\r'):
            self.assertIn('200000 lines', listed((b'a' + end) * 200001, status=6).err)

    def test_dump_is_found_in_a_log_of_the_largest_size(self):
        log = LOG * (((4 << 20) - len(RKISP1)) // len(LOG))
        self.assertEqual(listed(log + RKISP1).out, listed(RKISP1).out)

    def test_endless_device_and_directory_are_refused(self):
        for path, cause in (('/dev/zero', 'too large'), (DATA, 'directory')):
            self.assertIn(cause, padwalk('list', '--from', path, status=6, timeout=TIMEOUT).err)

    @for_each(['rkisp1.txt', 'report-v1.json'])
    def test_named_pipe_is_read(self, name):
        with tempfile.TemporaryDirectory() as directory:
            pipe = Path(directory, 'pipe')
            os.mkfifo(pipe)
            threading.Thread(target=pipe.write_bytes, args=[(DATA / name).read_bytes()], daemon=True).start()
            self.assertEqual(ask('list', '--from', pipe, timeout=TIMEOUT), ask('list', '--from', DATA / name))

    def test_pipe_as_quirks_file_is_left_out(self):
        with tempfile.TemporaryDirectory() as directory:
            Path(directory, 'padwalk').mkdir()
            os.mkfifo(Path(directory, 'padwalk/quirks.yaml'))
            result = listed(RKISP1, env=os.environ | {'XDG_CONFIG_HOME': directory})
        self.assertIn('quirks.yaml: not a regular file', result.err)
        self.assertIn('ov5640', result.out)


main()
