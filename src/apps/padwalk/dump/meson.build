# SPDX-License-Identifier: LGPL-2.1-or-later

padwalk_dump_sources = files([
    'complaints.cpp',
    'dump.cpp',
    'kinds.cpp',
    'listing.cpp',
    'node_formats.cpp',
    'notation.cpp',
    'paste.cpp',
    'repeats.cpp',
    'scanner.cpp',
    'state.cpp',
    'statements.cpp',
    'text.cpp',
])

padwalk_dump_lib = static_library('padwalk-dump', padwalk_dump_sources,
                                  dependencies : padwalk_core,
                                  override_options : unoptimised)

padwalk_dump = declare_dependency(dependencies : padwalk_core,
                                  link_with : padwalk_dump_lib)
