# SPDX-License-Identifier: LGPL-2.1-or-later

padwalk_develop_sources = files([
    'darkroom.cpp',
    'dng.cpp',
    'picture_file.cpp',
    'raw_file.cpp',
])

padwalk_develop_deps = [
    dependency('libjpeg'),
    dependency('libpng'),
    dependency('libraw', include_type : 'system').partial_dependency(includes : true, links : true, link_args : true),
    ipa_padwalk_built_in,
    padwalk_isp,
]

padwalk_develop_lib = static_library('padwalk-develop', padwalk_develop_sources,
                                     dependencies : padwalk_develop_deps,
                                     override_options : grouped + ['optimization=1'])

padwalk_develop = declare_dependency(dependencies : padwalk_develop_deps,
                                     link_with : padwalk_develop_lib)
