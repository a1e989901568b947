# SPDX-License-Identifier: CC0-1.0

painted = ['--board', 'sun6i-ov5640', '--board', 'unicam-imx219']
clients_test = [python, files('clients_test.py')]

if libcamera_project.get_variable('android_enabled')
    android_includes = libcamera_project.get_variable('android_includes')
    android_metadata = libcamera_project.get_variable('android_camera_metadata')

    # Without assertions: on the generic platform, one of the HAL's fails for every JPEG.
    shared_library('camera-hal', libcamera_project.get_variable('android_hal_sources'),
                   cpp_args : ['-DNDEBUG', '-w', '-include', meson.project_build_root() / 'subprojects/libcamera/config.h'],
                   c_args : '-w',
                   dependencies : libcamera_project.get_variable('android_deps'),
                   include_directories : android_includes,
                   link_with : android_metadata,
                   override_options : 'optimization=0')

    executable('hal-client', 'gralloc.cpp', 'hal_client.cpp',
               dependencies : [
                   lab_support,
                   dependency('dl'),
                   declare_dependency(include_directories : android_includes).as_system(),
               ],
               link_with : android_metadata,
               export_dynamic : true,
               override_options : unoptimised)
endif

lab_tests += {
    'clients' : painted + ['--', clients_test, 'GStreamer', 'Android', 'V4l2', 'compliance[sun6i'],
}
foreach name, boards : {
    'offers-sensors' : ['sun6i-ov5640', 'unicam-imx219'],
    'offers-others' : ['unicam-ov9282', 'unicam-tc358743', 'uvc-webcam'],
}
    arguments = []
    foreach board : boards
        arguments += ['--board', board]
    endforeach
    lab_tests += { name : arguments + ['--', python, files('offers_test.py')] }
endforeach
if libcamera_project.get_variable('pycamera_enabled')
    slow_lab_tests += { 'python' : ['--board', 'unicam-imx296', '--', python, files('python_test.py')] }
endif
sweeps += {
    'lc-compliance' : ['--board', 'all', '--', clients_test, 'Compliance'],
}

foreach name : ['desktop', 'laptop']
    test(name, find_program('desktop-test'), args : name, env : test_env, suite : 'slow', timeout : 0)
endforeach
