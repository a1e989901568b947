# SPDX-License-Identifier: LGPL-2.1-or-later

# What include/padwalk/ declares.
libpadwalk = shared_library('padwalk', 'explore.cpp',
                            dependencies : [padwalk_core, libipa_dep],
                            link_whole : padwalk_sensor_lib,
                            link_args : '-Wl,--version-script=' + meson.current_source_dir() / 'exports.map',
                            link_depends : 'exports.map',
                            soversion : '0',
                            install : true,
                            install_dir : padwalk_libdir,
                            install_rpath : padwalk_rpath)

import('pkgconfig').generate(name : 'padwalk',
                             description : 'What media-controller cameras and their sensors can do',
                             extra_cflags : '-I${prefix}' / padwalk_includedir,
                             libraries : ['-L${prefix}' / padwalk_libdir, '-lpadwalk'],
                             requires : 'libcamera',
                             install_dir : padwalk_libdir / 'pkgconfig')
