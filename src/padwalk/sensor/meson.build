# SPDX-License-Identifier: LGPL-2.1-or-later

padwalk_sensor_sources = files([
    'describe.cpp',
    'gain_model.cpp',
    'ipa_protocol.cpp',
    'sensor_helper.cpp',
])

padwalk_sensor_lib = static_library('padwalk-sensor', padwalk_sensor_sources,
                                    include_directories : padwalk_includes,
                                    dependencies : [libcamera_private, libipa_dep],
                                    pic : true)

# Every IPA module has its own libipa, with a registry of sensors. If ours were
# exported they would register in it, and leave it dangling when unloaded.
padwalk_sensor = declare_dependency(include_directories : padwalk_includes,
                                    dependencies : [libcamera_private, libipa_dep],
                                    link_args : '-Wl,--exclude-libs,libipa.a',
                                    link_with : padwalk_sensor_lib)

# The sensor helper, for other IPA modules.
libpadwalk_sensor = shared_library('padwalk-sensor',
                                   objects : padwalk_sensor_lib.extract_objects('gain_model.cpp',
                                                                                'sensor_helper.cpp'),
                                   dependencies : [libcamera_private, libipa_dep],
                                   link_args : '-Wl,--version-script=' + meson.current_source_dir() / 'exports.map',
                                   link_depends : 'exports.map',
                                   soversion : '0',
                                   install : true,
                                   install_dir : padwalk_libdir,
                                   install_rpath : padwalk_rpath)

import('pkgconfig').generate(name : 'padwalk-sensor',
                             description : 'Geometry, timing and gain of camera sensors',
                             extra_cflags : '-I${prefix}' / padwalk_includedir,
                             libraries : ['-L${prefix}' / padwalk_libdir, '-lpadwalk-sensor'],
                             requires : 'libcamera',
                             install_dir : padwalk_libdir / 'pkgconfig')
