# SPDX-License-Identifier: LGPL-2.1-or-later

padwalk_handler_sources = files([
    'camera_controls.cpp',
    'camera_data.cpp',
    'camera_locks.cpp',
    'capture_node.cpp',
    'capture_session.cpp',
    'configuration.cpp',
    'configured_streams.cpp',
    'control_bindings.cpp',
    'control_journal.cpp',
    'control_queue.cpp',
    'control_router.cpp',
    'default_controls.cpp',
    'duration_limits.cpp',
    'flash.cpp',
    'frame_buffers.cpp',
    'frame_counter.cpp',
    'frame_pacer.cpp',
    'frame_scheduler.cpp',
    'frame_start_events.cpp',
    'frame_starts.cpp',
    'handler_order.cpp',
    'ipa_client.cpp',
    'ipa_proxy.cpp',
    'ipa_supervisor.cpp',
    'left_out_sources.cpp',
    'lens_control.cpp',
    'media_claims.cpp',
    'multiplexing.cpp',
    'processor_module.cpp',
    'properties.cpp',
    'receiver.cpp',
    'request_flow.cpp',
    'resting_point_store.cpp',
    'scaler_crop.cpp',
    'sensor_control.cpp',
    'sensor_timeline.cpp',
    'settings_watcher.cpp',
    'signal_monitor.cpp',
    'source_controls.cpp',
    'torch_guard.cpp',
])

padwalk_handler_deps = [padwalk_ipa, dependency('dl'), dependency('threads')]

padwalk_handler_lib = static_library('padwalk-handler', padwalk_handler_sources,
                                     dependencies : padwalk_handler_deps,
                                     override_options : grouped,
                                     pic : true)

# The handler's parts, without the entry that registers it.
padwalk_handler = declare_dependency(dependencies : padwalk_handler_deps,
                                     include_directories : '.',
                                     link_with : padwalk_handler_lib)

padwalk_module = shared_module('camera-padwalk', 'padwalk.cpp',
                               dependencies : padwalk_handler,
                               link_args : ['-Wl,--exclude-libs,ALL', '-Wl,--no-undefined'],
                               install : true,
                               install_dir : padwalk_moduledir)

# The handler looks for it beside itself.
padwalk_processors = shared_module('padwalk-processors',
                                   dependencies : padwalk_processor,
                                   link_args : ['-Wl,--no-undefined', '-Wl,--version-script=' + padwalk_processor_exports],
                                   link_depends : padwalk_processor_exports,
                                   install : true,
                                   install_dir : padwalk_moduledir)
