# SPDX-License-Identifier: CC0-1.0

foreach command : [
    ['fuzz'],
    ['built-in'],
    ['cross', 'arm64'],
    ['cross', 'armhf'],
    ['debian-13'],
    ['package'],
    ['sanitizers', 'address'],
    ['sanitizers', 'thread'],
]
    test('-'.join(command), find_program(command[0]),
         args : command.length() > 1 ? command[1] : [],
         env : test_env,
         # The fuzzers would starve their neighbour. The others leave a core idle for minutes.
         is_parallel : command[0] != 'fuzz',
         suite : 'slow',
         timeout : 0)
endforeach
