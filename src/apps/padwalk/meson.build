# SPDX-License-Identifier: LGPL-2.1-or-later

subdir('dump')
subdir('diagnose')
subdir('report')
subdir('develop')
subdir('calibrate')

padwalk_tool_sources = files([
    'apply.cpp',
    'borrowed_device.cpp',
    'calibrate.cpp',
    'calibrate/calibration.cpp',
    'calibrate/camera_bench.cpp',
    'calibrate/destination.cpp',
    'calibrate/guide.cpp',
    'calibrate/stored_steps.cpp',
    'camera_tuning.cpp',
    'capture.cpp',
    'capture/dng_writer.cpp',
    'capture/steadiness.cpp',
    'check.cpp',
    'compression.cpp',
    'control_choices.cpp',
    'develop.cpp',
    'dry_run.cpp',
    'environment.cpp',
    'explain.cpp',
    'files.cpp',
    'formats.cpp',
    'graph.cpp',
    'handlers.cpp',
    'list.cpp',
    'main.cpp',
    'managed_files.cpp',
    'pads.cpp',
    'paths.cpp',
    'pipewire_session.cpp',
    'proposal.cpp',
    'raw_input.cpp',
    'report.cpp',
    'run.cpp',
    'script.cpp',
    'set.cpp',
    'settings_writer.cpp',
    'spelling.cpp',
    'streaming.cpp',
    'subject.cpp',
    'terminal.cpp',
    'trial.cpp',
    'verify.cpp',
    'webcam.cpp',
    'webcam/feed.cpp',
    'webcam/login.cpp',
    'webcam/loopback.cpp',
    'webcam/server.cpp',
    'webcam/settling.cpp',
    'webcam/upright.cpp',
    'wireplumber.cpp',
])

padwalk_tool = executable('padwalk', padwalk_tool_sources,
                          cpp_args : '-DPADWALK_VERSION="@0@"'.format(meson.project_version()),
                          dependencies : [
                              dependency('CLI11'),
                              dependency('dl'),
                              dependency('libtiff-4'),
                              dependency('zlib'),
                              dependency('nlohmann_json'),
                              libcamera_version_dep,
                              libyaml_dep,
                              padwalk_calibrate,
                              padwalk_convert,
                              padwalk_diagnose,
                              padwalk_report,
                              padwalk_sensor,
                              padwalk_tuning,
                          ],
                          override_options : unoptimised,
                          install : true,
                          install_dir : padwalk_bindir,
                          install_rpath : padwalk_bin_rpath)

install_data('padwalk.1', install_dir : padwalk_sharedir / 'man' / 'man1')
install_data('padwalk.bash',
             rename : 'padwalk',
             install_dir : padwalk_sharedir / 'bash-completion' / 'completions')

# Outside udev's own directories: it is for the administrator to switch on.
install_data('70-padwalk-dma-buf.rules', install_dir : padwalk_datadir)

# 'meson devenv' finds by itself only what is installed into bindir, which is libcamera's.
meson.add_devenv({'PATH' : meson.current_build_dir()}, method : 'prepend')
