# SPDX-License-Identifier: CC0-1.0

# For the unit tests and the lab alike.
scenes = declare_dependency(include_directories : '.',
                            link_with : static_library('scenes', 'photograph.cpp', 'real_frames.cpp', 'scenes.cpp',
                                                       dependencies : dependency('libpng'),
                                                       override_options : grouped))

scenes_env = {
    'PADWALK_FILTERS' : meson.project_source_root() / 'utils' / 'lab' / 'filters.py',
    'PADWALK_SHARED' : meson.project_source_root() / '..' / 'shared',
}
