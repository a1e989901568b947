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
                            install_rpath : padwalk_lib_rpath)

padwalk_cflags = ['-I${prefix}' / padwalk_includedir]
padwalk_libs = ['-L${prefix}' / padwalk_libdir, '-lpadwalk']

# pkg-config does not look where the private libcamera is.
if private_libcamera
    private_libdir = '${prefix}' / padwalk_privatedir / 'lib'
    padwalk_cflags += '-I${prefix}' / padwalk_privatedir / 'include' / 'libcamera'
    padwalk_libs += ['-L' + private_libdir, '-Wl,-rpath,' + private_libdir, '-lcamera', '-lcamera-base']
endif

# Before it is installed, the prefix is the build directory.
uninstalled_cflags = []
foreach directory : ['include', 'subprojects' / 'libcamera' / 'include']
    uninstalled_cflags += ['-I' + meson.project_source_root() / directory, '-I${prefix}' / directory]
endforeach

uninstalled_libs = []
foreach name, directory : {
    'padwalk' : 'src/padwalk/api',
    'camera' : 'subprojects/libcamera/src/libcamera',
    'camera-base' : 'subprojects/libcamera/src/libcamera/base',
}
    uninstalled_libs += ['-L${prefix}' / directory, '-Wl,-rpath,${prefix}' / directory, '-l' + name]
endforeach

import('pkgconfig').generate(name : 'padwalk',
                             description : 'What media-controller cameras and their sensors can do',
                             extra_cflags : '${own_cflags}',
                             libraries : '${own_libs}',
                             unescaped_variables : {
                                 'own_cflags' : ' '.join(padwalk_cflags),
                                 'own_libs' : ' '.join(padwalk_libs),
                             },
                             unescaped_uninstalled_variables : {
                                 'own_cflags' : ' '.join(uninstalled_cflags),
                                 'own_libs' : ' '.join(uninstalled_libs),
                             },
                             requires : private_libcamera ? [] : 'libcamera',
                             install_dir : padwalk_libdir / 'pkgconfig')
