# SPDX-License-Identifier: LGPL-2.1-or-later

padwalk_channel_sources = files(['channel.cpp', 'message.cpp'])

padwalk_ipa_deps = [padwalk_sensor, padwalk_tuning]

padwalk_ipa = declare_dependency(dependencies : padwalk_ipa_deps,
                                 link_with : static_library('padwalk-ipa', 'interface.cpp', padwalk_channel_sources,
                                                            dependencies : padwalk_ipa_deps,
                                                            override_options : grouped,
                                                            pic : true))
