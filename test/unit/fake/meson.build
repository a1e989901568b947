# SPDX-License-Identifier: LGPL-2.1-or-later

fake_kernel = declare_dependency(dependencies : padwalk_core,
                                 include_directories : '..',
                                 link_with : static_library('fake-kernel',
                                                            ['board.cpp', 'buffer_queue.cpp', 'entity.cpp', 'fake_kernel.cpp'],
                                                            dependencies : padwalk_core,
                                                            override_options : unoptimised))
