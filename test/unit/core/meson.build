# SPDX-License-Identifier: LGPL-2.1-or-later

core_test = executable('core-test',
                       files([
                           'apply_test.cpp',
                           'camera_test.cpp',
                           'client_state_test.cpp',
                           'enumeration_test.cpp',
                           'explore_test.cpp',
                           'frame_test.cpp',
                           'graph_test.cpp',
                           'handler_test.cpp',
                           'leftover_test.cpp',
                           'plan_test.cpp',
                           'property_test.cpp',
                           'quirks_test.cpp',
                           'rate_test.cpp',
                           'raw_sensor_test.cpp',
                           'receiver_test.cpp',
                           'settings_test.cpp',
                           'streams_test.cpp',
                           'timer_test.cpp',
                           'webcam_test.cpp',
                           'yaml_test.cpp',
                       ]),
                       dependencies : [fake_kernel, padwalk_diagnose, padwalk_handler, padwalk_processor, padwalk_report, gtest, gtest_main],
                       export_dynamic : true,
                       override_options : unoptimised)

test('core', core_test, suite : 'unit', protocol : 'gtest', timeout : 600)
