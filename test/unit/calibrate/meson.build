# SPDX-License-Identifier: LGPL-2.1-or-later

calibrate_test = executable('calibrate-test',
                            files([
                                'aiqb_test.cpp',
                                'chart_test.cpp',
                                'response_test.cpp',
                                'simulated_bench.cpp',
                                'steps_test.cpp',
                                'tuning_text_test.cpp',
                            ]),
                            dependencies : [ipa_rig, padwalk_calibrate, gtest, gtest_main],
                            override_options : unoptimised)

test('calibration', calibrate_test,
     env : ipa_rig_env,
     suite : 'unit',
     protocol : 'gtest',
     timeout : 600)
