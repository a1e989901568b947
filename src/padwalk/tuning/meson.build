# SPDX-License-Identifier: LGPL-2.1-or-later

padwalk_tuning_sources = files([
    'colour.cpp',
    'focus.cpp',
    'lens_map.cpp',
    'lens_shading.cpp',
    'levels.cpp',
    'shading_table.cpp',
    'silicon.cpp',
    'tuning.cpp',
    'tuning_node.cpp',
    'tuning_search.cpp',
])

padwalk_tuning = declare_dependency(dependencies : padwalk_core,
                                    link_with : static_library('padwalk-tuning', padwalk_tuning_sources,
                                                               dependencies : padwalk_core,
                                                               override_options : grouped,
                                                               pic : true))
