# SPDX-License-Identifier: CC0-1.0

# For the unit tests and the lab alike.
scenes = declare_dependency(include_directories : '.',
                            link_with : static_library('scenes', 'photograph.cpp', 'real_frames.cpp', 'scenes.cpp',
                                                       override_options : grouped))
