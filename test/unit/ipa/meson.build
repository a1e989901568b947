# SPDX-License-Identifier: LGPL-2.1-or-later

# Linked as another IPA would be, so that it also checks what the library exports.
sensor_helper_test = executable('sensor-helper-test', 'sensor_helper_test.cpp',
                                include_directories : padwalk_includes,
                                dependencies : [libcamera_private, gtest, gtest_main],
                                link_with : libpadwalk,
                                override_options : unoptimised)

test('sensor-helper', sensor_helper_test, suite : 'unit', protocol : 'gtest')

imager = declare_dependency(include_directories : '../../../utils/lab/stand-in',
                            link_with : static_library('imager', '../../../utils/lab/stand-in/imager.c'))

ipa_rig_deps = [imager, ipa_padwalk_built_in, padwalk_isp, scenes]

ipa_rig = declare_dependency(dependencies : ipa_rig_deps,
                             include_directories : '.',
                             link_with : static_library('ipa-rig',
                                                        files([
                                                            'rig.cpp',
                                                            '../../../src/libcamera/pipeline/padwalk/frame_starts.cpp',
                                                            '../../../src/libcamera/pipeline/padwalk/lens_control.cpp',
                                                            '../../../src/libcamera/pipeline/padwalk/sensor_timeline.cpp',
                                                        ]),
                                                        cpp_args : '-DLIBCAMERA_IPA_SOURCE="@0@"'.format(libcamera_dir / 'src' / 'ipa'),
                                                        dependencies : ipa_rig_deps,
                                                        override_options : grouped + ['optimization=1']))

ipa_rig_env = scenes_env + { 'LIBCAMERA_PADWALK_TUNING_FILE' : '' }

ipa_test = executable('ipa-test',
                      files([
                          'algorithms_test.cpp',
                          'channel_test.cpp',
                          'chart_test.cpp',
                          'facts_test.cpp',
                          'flicker_test.cpp',
                          'focus_test.cpp',
                          'picture_test.cpp',
                          'shading_test.cpp',
                          'timeline_test.cpp',
                          'tuning_test.cpp',
                          'unknown_sensor_test.cpp',
                      ]),
                      dependencies : [ipa_rig, gtest, gtest_main],
                      override_options : unoptimised)

test('ipa', ipa_test,
     env : ipa_rig_env,
     suite : 'unit',
     protocol : 'gtest',
     timeout : 600)
