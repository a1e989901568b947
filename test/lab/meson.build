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
                                                             override_options : unhurried))

lab_test = executable('lab-test',
                      files([
                          'capture_test.cpp',
                          'control_test.cpp',
                          'endurance_test.cpp',
                          'exposure_test.cpp',
                          'fault_test.cpp',
                          'lit_camera.cpp',
                          'main.cpp',
                      ]),
                      dependencies : [lab_support, gtest],
                      export_dynamic : true,
                      override_options : unhurried)
