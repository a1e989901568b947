# SPDX-License-Identifier: LGPL-2.1-or-later
"""A media device's graph, as media-ctl prints it."""

import re

import boards
from raw_v4l2 import Node, Subdev


class MediaGraph:
    """A link is (source, pad, sink, pad, immutable)."""

    def __init__(self, media):
        self.media = media
        self.devices, self.pads, self.links, self.enabled = {}, {}, [], set()

        for block in boards.topology(media).split('- entity ')[1:]:
            name = re.match(r'\d+: (.*) \(\d+ pad', block)[1]
            # A webcam's metadata node has the name of its video node.
            if name in self.pads:
                continue
            if node := re.search(r'device node name (\S+)', block):
                self.devices[name] = (Node if 'video' in node[1] else Subdev)(node[1])
            self.pads[name] = [kind.lower() for kind in re.findall(r'(?i)pad\d+: (Sink|Source)', block)]

            for pad, text in re.findall(r'(?si)pad(\d+): Source(.*?)(?=\tpad|\Z)', block):
                for sink, sink_pad, flags in re.findall(r'-> "(.*)":(\d+) \[(.*)\]', text):
                    self.links.append((name, int(pad), sink, int(sink_pad), 'IMMUTABLE' in flags))
                    if 'ENABLED' in flags:
                        self.enabled.add(self.links[-1])

    def subdevs(self):
        return {name: device for name, device in self.devices.items() if isinstance(device, Subdev)}

    def device(self, part):
        """The one entity whose name has that part."""
        found, = [device for name, device in self.devices.items() if part in name]
        return found
