# SPDX-License-Identifier: LGPL-2.1-or-later

padwalk_sources = files([
    'base/bus_codes.cpp',
    'base/code_formats.cpp',
    'base/formats.cpp',
    'base/log.cpp',
    'convert/debayer_limits.cpp',
    'convert/image_format.cpp',
    'convert/pixel_layout.cpp',
    'graph/link_check.cpp',
    'graph/paths.cpp',
    'graph/topology.cpp',
    'kernel/controls.cpp',
    'kernel/enumerate.cpp',
    'kernel/handles.cpp',
    'kernel/kernel.cpp',
    'kernel/media_node.cpp',
    'kernel/subdev.cpp',
    'kernel/video_node.cpp',
    'kernel/video_signal.cpp',
])

padwalk_core_lib = static_library('padwalk-core', padwalk_sources,
                                  include_directories : padwalk_includes,
                                  dependencies : libcamera_private,
                                  pic : true)

padwalk_core = declare_dependency(include_directories : padwalk_includes,
                                  dependencies : libcamera_private,
                                  link_with : padwalk_core_lib)

subdir('convert')
subdir('sensor')
