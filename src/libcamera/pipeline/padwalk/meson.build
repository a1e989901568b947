# SPDX-License-Identifier: LGPL-2.1-or-later

padwalk_raw_sources = files([
    'control_queue.cpp',
    'raw_isp.cpp',
    'raw_sensor.cpp',
    'raw_stage.cpp',
    'sensor_timeline.cpp',
])

padwalk_raw_deps = [padwalk_core, padwalk_sensor]
