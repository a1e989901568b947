# SPDX-License-Identifier: LGPL-2.1-or-later

padwalk_diagnose_sources = files([
    'draft.cpp',
    'drawing.cpp',
    'evidence.cpp',
    'explanation.cpp',
    'flow_repair.cpp',
    'format_repair.cpp',
    'link_repair.cpp',
    'nearest_path.cpp',
    'node_check.cpp',
    'node_repair.cpp',
    'path_notes.cpp',
    'shell.cpp',
    'source_repair.cpp',
    'start_check.cpp',
    'subdev_output.cpp',
])

padwalk_diagnose_lib = static_library('padwalk-diagnose', padwalk_diagnose_sources,
                                      dependencies : padwalk_dump,
                                      override_options : unoptimised)

padwalk_diagnose = declare_dependency(dependencies : padwalk_dump,
                                      link_with : padwalk_diagnose_lib)
