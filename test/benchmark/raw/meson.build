# SPDX-License-Identifier: CC0-1.0

# libcamera's debayer has no header among its internal ones, and changes with nearly every release.
debayer_params = libcamera_dir / 'include/libcamera/internal/software_isp/debayer_params.h'
debayer_cpu = libcamera_dir / 'src/libcamera/software_isp/debayer_cpu.h'
if fs.read(debayer_params).contains('RGB<float> gains =') and fs.read(debayer_cpu).contains('reference_wrapper<const')
    raw_work = declare_dependency(dependencies : padwalk_isp,
                                  link_with : static_library('raw-work', 'raw_work.cpp',
                                                             build_by_default : false,
                                                             dependencies : padwalk_isp,
                                                             cpp_args : '-I' + libcamera_dir / 'src' / 'libcamera'))

    benchmark('raw',
              executable('raw-benchmark', 'raw.cpp', build_by_default : false, dependencies : raw_work),
              timeout : 0,
              verbose : true)

    # The benchmark builds this anew, for Arm.
    executable('raw-trace', 'raw_trace.cpp', build_by_default : false, dependencies : raw_work)

    benchmark('instructions', find_program('instructions'),
              env : {'PADWALK_BUILD_DIR' : meson.project_build_root()},
              timeout : 0,
              verbose : true)
endif
