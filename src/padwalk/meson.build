# SPDX-License-Identifier: LGPL-2.1-or-later

padwalk_sources = files([
    'apply/apply.cpp',
    'apply/corrected_setup.cpp',
    'apply/routes.cpp',
    'apply/snapshot.cpp',
    'apply/source.cpp',
    'apply/timing.cpp',
    'base/bus_codes.cpp',
    'base/code_formats.cpp',
    'base/entry_files.cpp',
    'base/formats.cpp',
    'base/log.cpp',
    'base/printable.cpp',
    'base/regular_file.cpp',
    'base/sizes.cpp',
    'base/user_files.cpp',
    'base/yaml_document.cpp',
    'convert/debayer_limits.cpp',
    'convert/image_format.cpp',
    'convert/pixel_layout.cpp',
    'explore/corrections.cpp',
    'explore/explore.cpp',
    'explore/frame_rates.cpp',
    'explore/node_centric.cpp',
    'explore/node_probe.cpp',
    'explore/orientation.cpp',
    'explore/path_order.cpp',
    'explore/path_walker.cpp',
    'explore/picture.cpp',
    'explore/quirks.cpp',
    'explore/raw_sensor.cpp',
    'explore/scaler_probe.cpp',
    'explore/sensor_window.cpp',
    'explore/source_probe.cpp',
    'explore/subdev_config.cpp',
    'explore/subdev_probe.cpp',
    'explore/try_behaviour.cpp',
    'graph/branches.cpp',
    'graph/link_check.cpp',
    'graph/link_index.cpp',
    'graph/paths.cpp',
    'graph/routing.cpp',
    'graph/topology.cpp',
    'kernel/controls.cpp',
    'kernel/enumerate.cpp',
    'kernel/frame_sync.cpp',
    'kernel/handles.cpp',
    'kernel/kernel.cpp',
    'kernel/media_node.cpp',
    'kernel/routing_tables.cpp',
    'kernel/stable_id.cpp',
    'kernel/subdev.cpp',
    'kernel/video_node.cpp',
    'kernel/video_signal.cpp',
    'plan/catalogue.cpp',
    'plan/choice.cpp',
    'plan/free_path.cpp',
    'plan/picture_control.cpp',
    'plan/planner.cpp',
    'plan/regions.cpp',
    'plan/roles.cpp',
    'plan/setup.cpp',
    'plan/stream_layout.cpp',
    'processor/known_processors.cpp',
    'settings/camera_settings.cpp',
    'settings/control_text.cpp',
    'settings/settings_file.cpp',
])

padwalk_sources += configure_file(input : 'explore/built_in_quirks.cpp.in',
                                  output : 'built_in_quirks.cpp',
                                  configuration : {'QUIRKS' : fs.read('explore/quirks.yaml')})

libyaml_dep = dependency('yaml-0.1')

padwalk_core_lib = static_library('padwalk-core', padwalk_sources,
                                  include_directories : padwalk_includes,
                                  dependencies : [libcamera_private, libyaml_dep],
                                  override_options : grouped,
                                  pic : true)

padwalk_core = declare_dependency(include_directories : padwalk_includes,
                                  dependencies : libcamera_private,
                                  link_with : padwalk_core_lib)

subdir('convert')
subdir('isp')
subdir('processor')
subdir('sensor')
subdir('tuning')
subdir('ipa')
subdir('api')
