# SPDX-License-Identifier: LGPL-2.1-or-later

convert_test = executable('convert-test',
                          files([
                              'allocations.cpp',
                              'converter_test.cpp',
                              'flipper_test.cpp',
                              'jpeg_test.cpp',
                              'processor_test.cpp',
                              'reference.cpp',
                              'widener_test.cpp',
                          ]),
                          dependencies : [padwalk_processor, gtest, gtest_main],
                          override_options : grouped + ['optimization=1'])

test('convert', convert_test, suite : 'unit', protocol : 'gtest', timeout : 600)
