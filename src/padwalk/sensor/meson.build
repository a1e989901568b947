# SPDX-License-Identifier: LGPL-2.1-or-later

padwalk_sensor_sources = files([
    'describe.cpp',
    'frame_timing.cpp',
    'gain_model.cpp',
    'sensor_facts.cpp',
    'sensor_frame.cpp',
    'sensor_helper.cpp',
])

padwalk_sensor_sources += configure_file(input : 'built_in_sensors.cpp.in',
                                         output : 'built_in_sensors.cpp',
                                         configuration : {'SENSORS' : fs.read('sensors.yaml')})

padwalk_sensor_lib = static_library('padwalk-sensor', padwalk_sensor_sources,
                                    include_directories : padwalk_includes,
                                    dependencies : [libcamera_private, libipa_dep],
                                    override_options : grouped,
                                    pic : true)

# Every IPA module has its own libipa, with a registry of sensors. If ours were
# exported they would register in it, and leave it dangling when unloaded.
padwalk_sensor = declare_dependency(include_directories : padwalk_includes,
                                    dependencies : [padwalk_core, libipa_dep],
                                    link_args : '-Wl,--exclude-libs,libipa.a',
                                    link_with : padwalk_sensor_lib)
