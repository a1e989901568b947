# SPDX-License-Identifier: LGPL-2.1-or-later

libcamera_public = libcamera_project.get_variable('libcamera_public')

lab_support = declare_dependency(dependencies : libcamera_public,
                                 include_directories : '.',
                                 link_whole : static_library('lab-support',
                                                             files([
                                                                 'support/board.cpp',
                                                                 'support/client.cpp',
                                                                 'support/ioctl_tap.cpp',
                                                                 'support/picture.cpp',
                                                             ]),
                                                             dependencies : libcamera_public,
                                                             override_options : unoptimised))

lab_test = executable('lab-test',
                      files([
                          'calibration_test.cpp',
                          'capture_test.cpp',
                          'control_test.cpp',
                          'endurance_test.cpp',
                          'exposure_checks.cpp',
                          'exposure_test.cpp',
                          'fault_test.cpp',
                          'frame_test.cpp',
                          'inheritance_test.cpp',
                          'ioctl_fault_test.cpp',
                          'lit_camera.cpp',
                          'main.cpp',
                          'mono_test.cpp',
                          'picture_test.cpp',
                          'region_test.cpp',
                          'request_test.cpp',
                          'sensor_test.cpp',
                          'sharing_test.cpp',
                          'signal_test.cpp',
                          'simple_test.cpp',
                          'unbind_test.cpp',
                      ]),
                      dependencies : [lab_support, scenes, gtest],
                      include_directories : padwalk_includes,
                      export_dynamic : true,
                      override_options : unoptimised)

base = ['--board', 'base', '--']
every_board = ['--board', 'all', '--']
newer_kernel = ['--kernel', '7.2']
any_board_test = [python, files('any_board_test.py')]
cam_test = [python, files('cam_test.py')]
complete_test = [python, files('complete_test.py')]
handler_test = [python, files('handler_test.py')]
raw_sensor_test = [python, files('raw_sensor_test.py')]
repair_test = [python, files('repair_test.py')]
receiver_test = [python, files('receiver_test.py')]
signal_clients_test = [python, files('signal_clients_test.py')]
tool_test = [python, files('tool_test.py')]
with_padwalk_alone = ['padwalk', 'run', '--only', '--', lab_test]

# The boards and the filter of each run of lab-test.
foreach name, run : {
    'awkward' : [['unicam-imx258', 'mux-ov5640-ov2640', 'camss-ov5645-ov7251'], 'Awkward.*'],
    'capture' : [['base'], 'Capture*:Colours*:Controls.*'],
    'endurance' : [['unicam-imx219', 'dcmipp-ov5640'], 'Endurance.*'],
    'exposure' : [['imx7-imx219'], 'Exposure*'],
    'frames' : [['base', 'imx7-imx219'], 'Frames*'],
    'inheritance' : [['imx7-imx219', 'sun6i-ov5640', 'unicam-ov9282', 'uvc-webcam'], 'Inheritance.*'],
    'picture' : [['imx7-imx219'], 'Picture*'],
    'region' : [['unicam-imx296', 'unicam-imx335', 'unicam-ov2680', 'unicam-ov5693'], 'Mono.*:Region*'],
    'sensors' : [['unicam-imx219'], 'Sensors.*:SensorOf*'],
    'signal' : [['unicam-tc358743'], 'SignalChange.*'],
    'simple' : [['dcmipp-ov5640', 'imx7-imx219', 'isi-ov5640', 'mux-ov5640-ov2640'], 'Simple.*'],
    'faults' : [['sun6i-ov5640', 'unicam-imx219', 'dcmipp-ov5640'], 'Faults.*:Requests.*'],
    'ioctl-faults' : [['unicam-imx219'], 'IoctlFaults.*'],
    # Most other receivers' drivers crash the kernel, or do not bind again.
    'unbind' : [['vimc', 'vivid', 'unicam-imx219'], 'Unbinding.*'],
    'slow-calibration' : [['imx7-imx219'], 'SlowCalibration.*'],
    'slow-endurance' : [['unicam-imx219', 'dcmipp-ov5640'], 'SlowEndurance.*'],
    'slow-ioctl-faults' : [['unicam-imx219'], 'SlowIoctlFaults.*'],
}
    arguments = []
    foreach board : run[0]
        arguments += ['--board', board]
    endforeach
    arguments += ['--', with_padwalk_alone, '--gtest_filter=' + run[1]]

    if name.startswith('slow-')
        slow_lab_tests += { name : arguments }
    else
        lab_tests += { name : arguments }
    endif
endforeach

# The other options, the boards and the command of each run of a script.
foreach name, run : {
    'any-board' : [[], ['unicam-ar0521', 'unicam-ov5647', 'isi-ov5640', 'rkisp1-ov5640'], any_board_test],
    'any-board-7.2' : [[newer_kernel, '--streams'], ['cfe-imx219', 'ipu6-ov01a10', 'j721e-ub960'],
                       any_board_test],
    'calibrate-camera' : [[], ['imx7-imx219'], [python, files('calibrate_test.py')]],
    'complete' : [[], ['dcmipp-ov5640', 'rkisp1-ov5640', 'unicam-imx219'], complete_test],
    'flash' : [newer_kernel, ['unicam-lm3560'], [python, files('flash_test.py')]],
    'handlers' : [[], ['mux-ov5640-ov2640', 'rkisp1-ov5640', 'sun6i-ov5640', 'uvc-webcam', 'vimc'], handler_test],
    'handlers-7.2' : [[newer_kernel, '--streams'], ['ipu6-ov01a10', 'j721e-ub960', 'sm8250-imx219-ov02c10'],
                      handler_test],
    'listing-7.2' : [newer_kernel, ['cfe-imx219', 'j721e-ub960', 'uvc-webcam'], [tool_test, 'test_1_listing']],
    'loopback' : ['--loopback', ['imx7-imx219', 'vimc'], [python, files('loopback_test.py')]],
    'mono' : [[], ['unicam-imx296'], [python, files('mono_test.py')]],
    'raw-sensors' : [[], ['isc-imx219', 'rkisp1-imx219', 'sun6i-ov5640', 'unicam-imx219', 'unicam-mt9m114',
                          'unicam-ov2680', 'unicam-ov5647', 'unicam-ov9282'], raw_sensor_test],
    'raw-sensors-7.2' : [newer_kernel,
                         ['c3-imx219', 'ipu6-ov01a10', 'sm8250-ov02c10', 'unicam-gc05a2', 'unicam-ov02e10',
                          'unicam-ov08x40', 'v3s-isp-ov5648'],
                         raw_sensor_test],
    'region-7.2' : [newer_kernel, ['imx6ul-mt9v032', 'ipu6-ov01a10', 'unicam-ov5670'],
                    [with_padwalk_alone, '--gtest_filter=RegionOf.*']],
    'repair' : ['--streams', ['base', 'mux-ov5640-ov2640'], repair_test],
    'memory' : [['--cma', '16'], ['unicam-imx219'], [receiver_test, 'Memory.']],
    'receivers' : [[], ['unicam-imx219', 'unicam-ov9282', 'uvc-webcam'], receiver_test],
    'receivers-7.2' : [newer_kernel,
                       ['c3-imx219', 'c55-imx219', 'cfe-imx219', 'cfe-lt6911uxe', 'ipu6-ov01a10', 'rk3568-imx219',
                        'sm8250-imx219-ov02c10', 'sm8250-ov02c10', 'unicam-ov5647', 'uvc-webcam', 'v3s-isp-ov5648',
                        'xilinx-ov5640'],
                       receiver_test],
    'sensors-7.2' : [newer_kernel, ['c3-imx219', 'cfe-imx219', 'ipu6-ov01a10', 'ipu7-ov02c10', 'sm8250-ov02c10'],
                     [with_padwalk_alone, '--gtest_filter=Sensors.*:SensorBehindAnIsp.*']],
    'set' : [[], ['imx7-imx219'], [python, files('set_test.py')]],
    'signal-clients' : [[], ['imx7-adv7180', 'imx7-tvp5150', 'unicam-tc358743'], signal_clients_test],
    'simple-7.2' : [newer_kernel, ['ipu6-ov01a10', 'sm8250-imx219-ov02c10'],
                    [with_padwalk_alone, '--gtest_filter=Simple.*:Sharing.*']],
    'still' : [[], ['dcmipp-ov5640', 'imx7-imx219', 'sun6i-ov5640'], [python, files('still_test.py')]],
    'streams' : [[newer_kernel, '--streams'], ['j721e-ub960', 'rk3568-imx219'], [receiver_test, 'Streams.']],
    'tap-to-focus' : [[], ['imx7-imx219'], [python, files('focus_test.py')]],
    'tool' : [[], ['dcmipp-ov5640', 'sun6i-ov5640', 'unicam-imx219'],
              [tool_test, '[dcmipp', 'test_size', 'test_field', 'test_frame_rate']],
}
    arguments = [run[0]]
    foreach board : run[1]
        arguments += ['--board', board]
    endforeach
    lab_tests += { name : [arguments, '--', run[2]] }
endforeach

lab_tests += {
    'cam' : [base, cam_test],
    'sound' : [every_board, tool_test, 'Sound.'],
    'webcam' : ['--dts', files('uvc-stalling.dts'), '--', with_padwalk_alone, '--gtest_filter=Webcam.*'],
}

sweeps += {
    'any-board-sweep' : [every_board, any_board_test],
    'any-board-sweep-7.2' : [newer_kernel, every_board, any_board_test],
    'complete-sweep' : [every_board, complete_test],
    'listing-sweep-7.2' : [newer_kernel, every_board, tool_test, 'test_1_listing'],
    'raw-sensor-sweep' : [every_board, raw_sensor_test],
    'raw-sensor-sweep-7.2' : [newer_kernel, every_board, raw_sensor_test],
    'repair-sweep' : [every_board, repair_test],
    'repair-sweep-7.2' : [newer_kernel, '--streams', every_board, repair_test],
    'simple-sweep-7.2' : [newer_kernel, every_board, with_padwalk_alone, '--gtest_filter=Simple.*'],
    'sound-sweep' : [every_board, tool_test, 'Sound.'],
    'sound-sweep-7.2' : [newer_kernel, every_board, tool_test, 'Sound.'],
    'tool-sweep' : [every_board, tool_test, 'EveryBoard.'],
}

slow_lab_tests += {
    'slow-tool' : ['--board', 'unicam-tc358743', base, tool_test, 'Check.', 'Tool.', 'Hdmi.'],
}

exhaustive_lab_tests += {
    'ioctl-fault-sweep' : ['--board', 'unicam-imx219', '--', with_padwalk_alone, '--gtest_filter=IoctlFaultSweep.*'],
}

test('runner', find_program('runner.sh'), suite : 'slow', timeout : 900)
