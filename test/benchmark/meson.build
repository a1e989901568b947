# SPDX-License-Identifier: CC0-1.0

# These are built on demand, by 'meson test --benchmark'.

cost_probe = executable('cost-probe', 'cost_probe.cpp',
                        build_by_default : false,
                        dependencies : lab_support,
                        export_dynamic : true)

benchmark('cost', lab_run,
          args : ['--board', 'dcmipp-ov5640', '--board', 'isi-ov5640', '--timeout', '1800', '--', python, files('cost.py')],
          depends : [cost_probe, runtime],
          env : test_env,
          timeout : 0,
          verbose : true)

lbfgs = dependency('liblbfgs', required : false)
if lbfgs.found()
    benchmark('picture',
              executable('picture-benchmark',
                         files([
                             'picture/data.cpp',
                             'picture/main.cpp',
                             'picture/peers.cpp',
                             'picture/white.cpp',
                             'picture/white_scenes.cpp',
                         ]),
                         build_by_default : false,
                         cpp_args : '-DLIBCAMERA_IPA_SOURCE="@0@"'.format(libcamera_dir / 'src' / 'ipa'),
                         dependencies : [lbfgs, padwalk_develop, scenes]),
              env : {'PADWALK_SHARED' : meson.project_source_root() / '..' / 'shared'},
              timeout : 0,
              verbose : true)
endif

gstreamer_video = dependency('gstreamer-video-1.0', include_type : 'system', required : false)
if gstreamer_video.found()
    benchmark('convert',
              executable('convert-benchmark',
                         files([
                             'convert/frame.cpp',
                             'convert/gstreamer.cpp',
                             'convert/jpeg.cpp',
                             'convert/libyuv.cpp',
                             'convert/main.cpp',
                             'convert/route_finder.cpp',
                         ]),
                         build_by_default : false,
                         dependencies : [padwalk_convert, gstreamer_video],
                         override_options : grouped),
              timeout : 0,
              verbose : true)
endif

google_benchmark = dependency('benchmark', required : false)
if google_benchmark.found()
    benchmark('negotiate',
              executable('negotiate-benchmark', 'negotiate.cpp',
                         build_by_default : false,
                         dependencies : [fake_kernel, padwalk_handler, google_benchmark]),
              timeout : 0,
              verbose : true)
endif
