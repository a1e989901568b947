# SPDX-License-Identifier: CC0-1.0

foreach name : ['calibrate', 'check', 'command', 'develop', 'dump', 'large', 'report', 'shared_dumps']
    test(name.replace('_', '-'), find_program(python),
         args : files(name + '_test.py'),
         depends : padwalk_tool,
         env : test_env,
         suite : 'tool',
         timeout : 600)
endforeach
