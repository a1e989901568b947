# SPDX-License-Identifier: LGPL-2.1-or-later

padwalk_isp_sources = files([
    'band_worker.cpp',
    'chroma_filter.cpp',
    'isp.cpp',
    'kernels_plain.cpp',
    'picture_corrector.cpp',
    'picture_rows.cpp',
    'row_writer.cpp',
    'sampler.cpp',
    'scaling.cpp',
    'tables.cpp',
    'thread_team.cpp',
])

libhwy_dep = dependency('libhwy', version : '>= 1.0.3', include_type : 'system')

# This file includes itself, so it cannot be in a group.
padwalk_simd_lib = static_library('padwalk-simd', 'kernels_simd.cpp',
                                  include_directories : padwalk_includes,
                                  dependencies : libhwy_dep,
                                  override_options : ['optimization=3'],
                                  pic : true)

padwalk_isp_deps = [padwalk_convert, dependency('threads')]

padwalk_isp_lib = static_library('padwalk-isp', padwalk_isp_sources,
                                 dependencies : padwalk_isp_deps,
                                 link_whole : padwalk_simd_lib,
                                 override_options : grouped + ['optimization=3'],
                                 pic : true)

padwalk_isp = declare_dependency(dependencies : [padwalk_isp_deps, libhwy_dep],
                                 link_with : padwalk_isp_lib)
