# SPDX-License-Identifier: LGPL-2.1-or-later

padwalk_sources = files([
    'base/log.cpp',
    'convert/image_format.cpp',
    'convert/pixel_layout.cpp',
])

padwalk_core_lib = static_library('padwalk-core', padwalk_sources,
                                  include_directories : padwalk_includes,
                                  dependencies : libcamera_private,
                                  pic : true)

padwalk_core = declare_dependency(include_directories : padwalk_includes,
                                  dependencies : libcamera_private,
                                  link_with : padwalk_core_lib)

subdir('convert')
