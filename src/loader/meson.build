# SPDX-License-Identifier: LGPL-2.1-or-later

# The very string that the subproject compiles into CameraManager::version().
libcamera_version_h = custom_target('libcamera_version.h',
                                    input : libcamera_project.get_variable('version_cpp'),
                                    output : 'libcamera_version.h',
                                    command : [
                                        'sed', '-n',
                                        '/::version_(/{s/.*::version_/#define PADWALK_LIBCAMERA_VERSION /;s/;$//;p}',
                                        '@INPUT@',
                                    ],
                                    capture : true)

libcamera_version_dep = declare_dependency(sources : libcamera_version_h,
                                           include_directories : '.')

padwalk_loader = shared_module('padwalk-loader', 'loader.cpp',
                               cpp_args : '-fno-exceptions',
                               dependencies : [
                                   dependency('dl'),
                                   dependency('threads'),
                                   libcamera_version_dep,
                               ],
                               gnu_symbol_visibility : 'hidden',
                               override_options : 'b_sanitize=none',
                               install : true,
                               install_dir : padwalk_moduledir)
