# SPDX-License-Identifier: LGPL-2.1-or-later
"""Usage: count_instructions.py CPU SYSROOT RAW-TRACE. Reads qemu-user's trace of each pass."""

import collections
import os
import re
import subprocess
import sys

PASSES = 'fast', 'good-light', 'everything', 'libcamera'
# Of all instructions: a block with more goes to llvm-mca. The others count as one cycle each.
HOT = 0.002
# QEMU prints each block when it translates it, and a line each time that it runs one.
FILTER = r"""
/^Trace/ { if ($NF == "padwalkMark") on = !on; else if (on) { split($4, at, "/"); runs[at[2]]++ }; next }
/^(IN:|0x)/ { print }
END { for (address in runs) print "RUNS", address, runs[address] }
"""


def trace(cpu, root, program, name):
    """Each block that ran between the marks: its function, its instructions, and its runs for each pixel."""
    reader, writer = os.pipe()
    awk = subprocess.Popen(['awk', FILTER], stdin=reader, stdout=subprocess.PIPE, text=True)
    qemu = subprocess.Popen([f'qemu-{cpu}', '-L', root, '-d', 'in_asm,exec,nochain', '-D', f'/dev/fd/{writer}',
                             program, name], stdout=subprocess.PIPE, pass_fds=[writer])
    os.close(reader)
    os.close(writer)

    blocks, runs = {}, {}
    for line in awk.stdout:
        if line.startswith('IN:'):
            function, instructions = line[3:].strip(), []
        elif line.startswith('RUNS'):
            runs[int(line.split()[1], 16)] = int(line.split()[2])
        else:
            address, instruction = re.match(r'(0x\w+): +(?:\w{8}|\w{4}(?: \w{4})?) +(.*)', line).groups()
            if not instructions:
                blocks[int(address, 16)] = function, instructions
            instructions.append(instruction)

    pixels = qemu.communicate()[0]
    if qemu.returncode or not runs:
        sys.exit(f'{program} {name} has failed')
    return [(*blocks[address], count / int(pixels)) for address, count in runs.items()]


def cycles(instructions):
    """For each run on a Cortex-A53 whose caches never miss. Branches are taken to be free."""
    branch = re.compile(r'(b|b\.\w+|blr?|br|ret|[ct]bn?z|adrp?)\b')
    straight = '\n'.join(line for line in instructions if not branch.match(line))
    report = subprocess.run(['llvm-mca-19', '-mtriple=aarch64', '-mcpu=cortex-a53', '-iterations=20'],
                            input=straight or 'nop', capture_output=True, text=True, check=True).stdout
    return int(re.search(r'Total Cycles: +(\d+)', report)[1]) / 20


def short_name(symbol):
    name = subprocess.run(['c++filt', '-p', symbol], capture_output=True, text=True, check=True).stdout.strip()
    return re.sub(r'libcamera::(padwalk::)?|N_\w+::|\(anonymous namespace\)::', '', name)[:40]


def report(cpu, name, blocks):
    total = sum(len(instructions) * runs for _, instructions, runs in blocks)
    counts, times = collections.Counter(), collections.Counter()

    for function, instructions, runs in blocks:
        is_hot = cpu == 'aarch64' and len(instructions) * runs > HOT * total
        counts[function] += len(instructions) * runs
        times[function] += (cycles(instructions) if is_hot else len(instructions)) * runs

    def show(title, count, time):
        print(f'{title:44} {count:8.1f}' + (f' {time:8.1f}' if cpu == 'aarch64' else ''), flush=True)

    show(name, total, times.total())
    for function, count in counts.most_common():
        if count > total / 50:
            show('  ' + (short_name(function) if function else 'in shared libraries'), count, times[function])


def main():
    cpu, root, program = sys.argv[1:]
    print(f'{cpu}, RAW10 packed to NV12, for each pixel: instructions'
          + (", and llvm-mca's cycles on a Cortex-A53" if cpu == 'aarch64' else '') + '. These are counts, not times.')
    for name in PASSES:
        report(cpu, name, trace(cpu, root, program, name))


main()
