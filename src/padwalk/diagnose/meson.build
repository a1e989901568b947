# SPDX-License-Identifier: LGPL-2.1-or-later

padwalk_diagnose_sources = files([
    'drawing.cpp',
    'explanation.cpp',
    'nearest_path.cpp',
    'shell.cpp',
    'start_check.cpp',
])

padwalk_diagnose_lib = static_library('padwalk-diagnose', padwalk_diagnose_sources,
                                      dependencies : padwalk_dump,
                                      override_options : unhurried)

padwalk_diagnose = declare_dependency(dependencies : padwalk_dump,
                                      link_with : padwalk_diagnose_lib)
