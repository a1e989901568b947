# SPDX-License-Identifier: CC0-1.0

foreach command : [
    ['built-in'],
    ['cross', 'arm64'],
    ['cross', 'armhf'],
    ['debian-13'],
    ['fuzz'],
    ['package'],
    ['sanitizers', 'address'],
    ['sanitizers', 'thread'],
]
    test('-'.join(command), find_program(command[0]),
         args : command.length() > 1 ? command[1] : [],
         env : test_env,
         is_parallel : false,
         suite : 'slow',
         timeout : 0)
endforeach
