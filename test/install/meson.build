# SPDX-License-Identifier: LGPL-2.1-or-later

other_libcamera = shared_library('camera', 'other_libcamera.cpp', soversion : '0.0')

loader_clients = [
    executable('plugin-host', 'plugin_host.cpp', dependencies : dependency('dl')),
    shared_module('plugin', 'plugin.cpp',
                  dependencies : libcamera_project.get_variable('libcamera_public')),
    shared_module('other-plugin', 'plugin.cpp',
                  cpp_args : '-DOTHER_LIBCAMERA',
                  link_with : other_libcamera),
]

install_test_env = { 'PADWALK_BUILD_DIR' : meson.project_build_root() }

foreach name : ['run', 'wireplumber']
    if not meson.is_cross_build()
        test(name, find_program(name + '-test'),
             depends : [loader_clients, padwalk_loader, padwalk_tool],
             env : install_test_env,
             suite : 'unit',
             timeout : 120)
    endif
endforeach
