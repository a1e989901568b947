# SPDX-License-Identifier: LGPL-2.1-or-later

padwalk_report_sources = files([
    'collect.cpp',
    'consistency.cpp',
    'json.cpp',
    'report.cpp',
])

padwalk_report_lib = static_library('padwalk-report', padwalk_report_sources,
                                    dependencies : [padwalk_dump, dependency('nlohmann_json')],
                                    override_options : unoptimised)

padwalk_report = declare_dependency(dependencies : padwalk_dump,
                                    link_with : padwalk_report_lib)
