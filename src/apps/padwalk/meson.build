# SPDX-License-Identifier: LGPL-2.1-or-later

cli11 = dependency('CLI11')

padwalk_tool_sources = files([
    'main.cpp',
    'terminal.cpp',
])

padwalk_tool = executable('padwalk', padwalk_tool_sources,
                          cpp_args : '-DPADWALK_VERSION="@0@"'.format(meson.project_version()),
                          dependencies : [cli11, padwalk_core],
                          install : true)
