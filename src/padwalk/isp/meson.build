# SPDX-License-Identifier: LGPL-2.1-or-later

padwalk_isp_sources = files([
    'band_worker.cpp',
    'graph.cpp',
    'isp.cpp',
    'level_governor.cpp',
    'picture_corrector.cpp',
    'picture_rows.cpp',
    'sampler.cpp',
    'scaling.cpp',
    'thread_team.cpp',
])

padwalk_step_sources = files([
    'steps/bilinear.cpp',
    'steps/chroma_smoothing.cpp',
    'steps/colour.cpp',
    'steps/defects.cpp',
    'steps/denoise.cpp',
    'steps/edge_demosaic.cpp',
    'steps/gains.cpp',
    'steps/scale.cpp',
    'steps/sharpen.cpp',
    'steps/unpack.cpp',
])

libhwy_dep = dependency('libhwy', version : '>= 1.0.3', include_type : 'system')

# These files include themselves, so they cannot be in a group.
padwalk_steps_lib = static_library('padwalk-steps', padwalk_step_sources,
                                   dependencies : [padwalk_convert, libhwy_dep],
                                   override_options : ['optimization=3'],
                                   pic : true)

padwalk_isp_deps = [padwalk_convert, dependency('threads')]

padwalk_isp_lib = static_library('padwalk-isp', padwalk_isp_sources,
                                 dependencies : padwalk_isp_deps,
                                 link_whole : padwalk_steps_lib,
                                 override_options : grouped + ['optimization=3'],
                                 pic : true)

padwalk_isp = declare_dependency(dependencies : [padwalk_isp_deps, libhwy_dep],
                                 link_with : padwalk_isp_lib)
