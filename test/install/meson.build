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

foreach name : ['run', 'wireplumber']
    test(name, find_program(name + '-test'),
         depends : [loader_clients, runtime],
         env : test_env,
         suite : 'tool',
         timeout : 300)
endforeach

test('pkg-config', find_program('pkg-config-test'),
     args : files('../../Documentation/examples/list-formats.cpp'),
     depends : libpadwalk,
     env : test_env,
     suite : 'tool',
     timeout : 300)
