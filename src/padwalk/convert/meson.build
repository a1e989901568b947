# SPDX-License-Identifier: LGPL-2.1-or-later

# image_format.cpp and pixel_layout.cpp are part of the core library.
padwalk_convert_sources = files([
    'buffer_mapper.cpp',
    'cached_input.cpp',
    'colour_matrix.cpp',
    'component_scaler.cpp',
    'converter.cpp',
    'direct_conversion.cpp',
    'flipper.cpp',
    'frame_checks.cpp',
    'geometry.cpp',
    'image_writer.cpp',
    'jpeg_decoder.cpp',
    'libyuv_calls.cpp',
    'picture_reader.cpp',
    'pixel_scaler.cpp',
    'row_copier.cpp',
    'row_kernels.cpp',
    'sample_widener.cpp',
    'tone_table.cpp',
])

libjpeg_dep = dependency('libjpeg')

if not libyuv_dep.found()
    error('Conversion needs libyuv (Debian: libyuv-dev)')
endif

padwalk_convert_deps = [padwalk_core, libjpeg_dep, libyuv_dep]

# The loops over rows rely on the vectoriser, which needs -O3 in GCC.
padwalk_convert_lib = static_library('padwalk-convert', padwalk_convert_sources,
                                     dependencies : padwalk_convert_deps,
                                     override_options : grouped + ['optimization=3'],
                                     pic : true)

padwalk_convert = declare_dependency(dependencies : padwalk_convert_deps,
                                     link_with : padwalk_convert_lib)
