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

# libcamera's debayer has no header among its internal ones, and changes with nearly every release.
debayer_params = libcamera_dir / 'include/libcamera/internal/software_isp/debayer_params.h'
debayer_cpu = libcamera_dir / 'src/libcamera/software_isp/debayer_cpu.h'
if fs.read(debayer_params).contains('RGB<float> gains =') and fs.read(debayer_cpu).contains('reference_wrapper<const')
    benchmark('raw',
              executable('raw-benchmark', 'raw.cpp',
                         build_by_default : false,
                         dependencies : padwalk_isp,
                         cpp_args : '-I' + libcamera_dir / 'src' / 'libcamera'),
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
