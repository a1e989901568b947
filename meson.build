# SPDX-License-Identifier: LGPL-2.1-or-later

project('padwalk', 'c', 'cpp',
        version : '0.1.0',
        meson_version : '>= 1.0.1',
        license : 'LGPL-2.1-or-later',
        default_options : [
            'buildtype=plain',
            'optimization=2',
            'cpp_std=c++20',
            'warning_level=2',
        ])

cxx = meson.get_compiler('cpp')

libcamera_project = subproject('libcamera', default_options : [
    'werror=false',
    'pipelines=simple,uvcvideo,vimc,rkisp1',
    'ipas=simple,vimc,rkisp1',
    'documentation=disabled',
    'pycamera=disabled',
    'tracing=disabled',
    'android=auto',
    'qcam=disabled',
    'softisp-gpu=disabled',
    'cam-output-kms=disabled',
    'cam-output-sdl2=disabled',
    'apps-output-dng=disabled',
    'libdw=disabled',
    'libunwind=disabled',
])

libcamera_private = libcamera_project.get_variable('libcamera_private')
libipa_dep = libcamera_project.get_variable('libipa_dep')
libyuv_dep = libcamera_project.get_variable('libyuv_dep')

add_project_arguments(cxx.get_supported_arguments([
                          '-Wmissing-declarations',
                          '-Wnon-virtual-dtor',
                          '-Wshadow',
                          '-Wno-psabi',
                          '-Wno-missing-field-initializers',
                      ]),
                      language : 'cpp')

padwalk_includes = include_directories('include', 'src')

subdir('src')
subdir('test')
