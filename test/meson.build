# SPDX-License-Identifier: CC0-1.0

gtest = dependency('gtest', required : get_option('tests'))
gtest_main = dependency('gtest_main', required : get_option('tests'))
if not gtest.found() or not gtest_main.found()
    subdir_done()
endif

subdir('scenes')
subdir('unit')
subdir('fuzz')
subdir('benchmark/raw')

if meson.is_cross_build()
    subdir_done()
endif

# The lab's guest has no use for a virtual environment's interpreter.
python = system_python
lab_run = find_program('../utils/lab/run')
test_env = scenes_env + {
    'LIBCAMERA_PADWALK_TUNING_FILE' : meson.project_source_root() / 'utils' / 'lab' / 'ideal-sensor.yaml',
    'PADWALK_BUILD_DIR' : meson.project_build_root(),
    'PYTHONDONTWRITEBYTECODE' : '1',
    'PYTHONPATH' : meson.current_source_dir() / 'lib',
}

# By name, the arguments of utils/lab/run.
lab_tests = {}
slow_lab_tests = {}
exhaustive_lab_tests = {}
# Those on every board.
sweeps = {}

subdir('lab')
subdir('benchmark')
subdir('builds')
subdir('clients')
subdir('install')
subdir('manual')
subdir('tool')

# CI has an hour, which leaves no time for these, nor for building a second kernel.
lengthy = ['calibrate-camera', 'flash', 'ioctl-faults', 'loopback', 'offers-others', 'repair', 'sound', 'streams']

foreach name, arguments : lab_tests
    test(name, lab_run,
         args : ['--timeout', '1500', arguments],
         env : test_env,
         suite : name in lengthy or name.endswith('-7.2') ? 'slow' : 'lab',
         timeout : 0)
endforeach

foreach name, arguments : slow_lab_tests + exhaustive_lab_tests
    test(name, lab_run,
         args : ['--timeout', '43200', arguments],
         env : test_env,
         suite : name in slow_lab_tests ? 'slow' : 'exhaustive',
         timeout : 0)
endforeach

foreach name, arguments : sweeps
    test(name, lab_run,
         args : ['--timeout', '43200', arguments],
         env : test_env + { 'PADWALK_FULL_SWEEP' : '1' },
         suite : 'exhaustive',
         timeout : 0)

    # A seeded sample, in parts of about ten boards: they keep the cores busy, and an interruption loses little.
    parts = name.endswith('-7.2') ? 10 : 4
    foreach part : range(1, parts + 1)
        test('@0@-sample-@1@'.format(name, part), lab_run,
             args : ['--timeout', '3600', arguments],
             env : test_env + { 'PADWALK_PART' : '@0@/@1@'.format(part, parts) },
             suite : 'slow',
             timeout : 0)
    endforeach
endforeach
