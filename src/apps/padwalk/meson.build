# SPDX-License-Identifier: LGPL-2.1-or-later

cli11 = dependency('CLI11')

padwalk_tool_sources = files([
    'environment.cpp',
    'main.cpp',
    'run.cpp',
    'terminal.cpp',
    'wireplumber.cpp',
])

padwalk_tool = executable('padwalk', padwalk_tool_sources,
                          cpp_args : '-DPADWALK_VERSION="@0@"'.format(meson.project_version()),
                          dependencies : [cli11, libcamera_version_dep, padwalk_core],
                          install : true,
                          install_dir : padwalk_bindir,
                          install_rpath : padwalk_rpath)
