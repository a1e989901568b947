# SPDX-License-Identifier: CC0-1.0

isp_test = executable('isp-test',
                      files([
                          'corrector_test.cpp',
                          'detail_test.cpp',
                          'isp_test.cpp',
                          'kernels_test.cpp',
                          'level_governor_test.cpp',
                          'raw_frame.cpp',
                          '../convert/allocations.cpp',
                          '../convert/reference.cpp',
                      ]),
                      dependencies : [padwalk_isp, gtest, gtest_main],
                      override_options : grouped + ['optimization=1'])

test('isp', isp_test, suite : 'unit', protocol : 'gtest', timeout : 600)
