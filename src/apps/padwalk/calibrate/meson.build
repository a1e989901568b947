# SPDX-License-Identifier: LGPL-2.1-or-later

padwalk_calibrate_sources = files([
    'aiqb.cpp',
    'chart_colours.cpp',
    'chart_finder.cpp',
    'chart_fit.cpp',
    'comparison.cpp',
    'dark_frames.cpp',
    'delay_timer.cpp',
    'flat_field.cpp',
    'flat_spots.cpp',
    'gain_curve.cpp',
    'lights.cpp',
    'live_steps.cpp',
    'photographer.cpp',
    'response.cpp',
    'samples.cpp',
    'steady_scene.cpp',
    'tuning_text.cpp',
])

# Eigen is slow to compile, so one file has all that uses it.
least_squares_lib = static_library('least-squares', 'least_squares.cpp',
                                   cpp_args : ['-DEIGEN_MPL2_ONLY', '-DEIGEN_DONT_VECTORIZE', '-DEIGEN_NO_DEBUG'],
                                   dependencies : dependency('eigen3', include_type : 'system'),
                                   override_options : 'optimization=1')

padwalk_calibrate_lib = static_library('padwalk-calibrate', padwalk_calibrate_sources,
                                       dependencies : padwalk_develop,
                                       link_with : least_squares_lib,
                                       override_options : grouped + ['optimization=1'])

padwalk_calibrate = declare_dependency(dependencies : padwalk_develop,
                                       link_with : padwalk_calibrate_lib)
