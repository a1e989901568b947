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

google_benchmark = dependency('benchmark', required : false)
gstreamer_video = dependency('gstreamer-video-1.0', include_type : 'system', required : false)
if not google_benchmark.found() or not gstreamer_video.found()
    subdir_done()
endif

foreach name, dependencies : {
    'convert' : [padwalk_convert, gstreamer_video],
    'negotiate' : [fake_kernel, padwalk_handler],
}
    benchmark(name,
              executable(name + '-benchmark', name + '.cpp',
                         build_by_default : false,
                         dependencies : [dependencies, google_benchmark]),
              timeout : 0,
              verbose : true)
endforeach
