# SPDX-License-Identifier: LGPL-2.1-or-later
"""What padwalk costs beside libcamera's simple handler. The two take turns, in one boot of the lab."""

import json
import statistics
import time

from harness import BUILD, padwalk, run

ROUNDS = 41
STREAMING_ROUNDS = 7
# The variables that 'padwalk run' sets, without the time that it takes to set them.
OURS = dict(line.split('=', 1) for line in padwalk('run', '--only', '--', 'env', '-0').out.split('\0') if line)
# With padwalk's module loaded too, as when both are built into libcamera.
THEIRS_LOADED = OURS | {'LIBCAMERA_PIPELINES_MATCH_LIST': 'simple'}
# Without anything of padwalk's. The library path stays, so that both find libcamera in the same way.
THEIRS = {name: value for name, value in THEIRS_LOADED.items()
          if name not in ('LD_PRELOAD', 'LIBCAMERA_IPA_MODULE_PATH')}
NEITHER = THEIRS | {'LIBCAMERA_PIPELINES_MATCH_LIST': 'none'}


def probe(environment, *words):
    start = time.monotonic()
    result = json.loads(run(BUILD / 'test/benchmark/cost-probe', *words, env=environment).out)
    return result | {'firstFrame': result.get('firstFrameAt', start) - start}


def compare(words, rows, count=ROUNDS):
    # The first round fills the guest's page cache.
    rounds = [[probe(side, *words) for side in (OURS, THEIRS, THEIRS_LOADED)] for _ in range(count + 1)][1:]
    for title, key, scale in rows:
        ours, theirs, loaded = (statistics.median(turn[side][key] for turn in rounds) * scale for side in range(3))
        low, _, high = statistics.quantiles(turn[0][key] / turn[1][key] for turn in rounds)
        print(f'{title:42}{ours:9.1f}{theirs:9.1f}{ours / theirs:7.2f}  {low:.2f}-{high:.2f}'
              f'{ours / loaded:14.2f}', flush=True)


print(f'{"Medians":42}  padwalk   simple  ratio  quartiles  both loading')
compare([], [('Listing: cameras', 'cameras', 1), ('Listing: formats and sizes', 'sizes', 1),
             ('Listing: ioctls', 'ioctls', 1), ('Listing: ms', 'seconds', 1000)])
floor = statistics.median(probe(NEITHER)['seconds'] for _ in range(ROUNDS))
print(f'Listing with no handler at all: {floor * 1000:.1f} ms')

# Both handlers get these from the hardware; on the ISI, simple streams Bayer data alone.
for board, name in (('dcmipp-ov5640', 'YUYV'), ('isi-ov5640', 'SBGGR8')):
    compare([board, name, '0'], [(f'{board}: ms to the first frame', 'firstFrame', 1000)])
    compare([board, name, '90'], [(f'{board}: CPU us per frame', 'perFrame', 1e6),
                                  (f'{board}: peak memory, MiB', 'peak', 1 / 1024)], STREAMING_ROUNDS)
