# SPDX-License-Identifier: LGPL-2.1-or-later

gtest = dependency('gtest', required : get_option('tests'))
gtest_main = dependency('gtest_main', required : get_option('tests'))
if not gtest.found() or not gtest_main.found()
    subdir_done()
endif

test_includes = include_directories('.')

subdir('unit')
subdir('benchmark')
subdir('lab')
subdir('install')
