# SPDX-License-Identifier: LGPL-2.1-or-later

padwalk_processor_sources = files([
    'cpu_processor.cpp',
    'factory.cpp',
    'raw_processor.cpp',
    'yuv_processor.cpp',
])

padwalk_processor_exports = meson.current_source_dir() / 'exports.map'

padwalk_processor_lib = static_library('padwalk-processor', padwalk_processor_sources,
                                       dependencies : padwalk_isp,
                                       override_options : grouped,
                                       pic : true)

padwalk_processor = declare_dependency(dependencies : padwalk_isp,
                                       link_whole : padwalk_processor_lib)
