# SPDX-License-Identifier: CC0-1.0

if '-fsanitize=fuzzer-no-link' not in get_option('cpp_args')
    subdir_done()
endif

foreach name : ['dump', 'quirks', 'report', 'sensors', 'tuning']
    executable(name + '-fuzzer', name + '.cpp',
               dependencies : [padwalk_diagnose, padwalk_report, padwalk_sensor, padwalk_tuning],
               link_args : '-fsanitize=fuzzer')
endforeach

executable('aiqb-fuzzer', 'aiqb.cpp', dependencies : padwalk_calibrate, link_args : '-fsanitize=fuzzer')
