# SPDX-License-Identifier: LGPL-2.1-or-later

google_benchmark = dependency('benchmark', required : false)
gstreamer_video = dependency('gstreamer-video-1.0', include_type : 'system', required : false)

if google_benchmark.found() and gstreamer_video.found()
    convert_benchmark = executable('convert-benchmark', 'convert.cpp',
                                   dependencies : [padwalk_convert, google_benchmark, gstreamer_video])
    benchmark('convert', convert_benchmark, timeout : 300, verbose : true)
endif
