# SPDX-License-Identifier: LGPL-2.1-or-later

ipa_padwalk_sources = files([
    'algorithms/adaptive_shading.cpp',
    'algorithms/af.cpp',
    'algorithms/agc.cpp',
    'algorithms/awb.cpp',
    'algorithms/backlight.cpp',
    'algorithms/black_level.cpp',
    'algorithms/black_search.cpp',
    'algorithms/ccm.cpp',
    'algorithms/detail.cpp',
    'algorithms/exposure_search.cpp',
    'algorithms/flicker.cpp',
    'algorithms/flicker_search.cpp',
    'algorithms/focus_scan.cpp',
    'algorithms/gain_response.cpp',
    'algorithms/headroom.cpp',
    'algorithms/hot_pixels.cpp',
    'algorithms/lens_shading.cpp',
    'algorithms/lux.cpp',
    'algorithms/metering.cpp',
    'algorithms/swatches.cpp',
    'algorithms/tone.cpp',
    'algorithms/white_curve.cpp',
    'algorithms/white_score.cpp',
    'algorithms/white_search.cpp',
    'algorithms/white_weights.cpp',
    'padwalk.cpp',
    'zones.cpp',
])

ipa_padwalk = shared_module('ipa_padwalk', ipa_padwalk_sources,
                            name_prefix : '',
                            dependencies : padwalk_ipa,
                            # Distributions bind every symbol at once, used or not.
                            link_args : ['-Wl,--no-undefined',
                                         '-Wl,--version-script=' + meson.current_source_dir() / 'exports.map'],
                            link_depends : 'exports.map',
                            override_options : grouped,
                            install : true,
                            install_dir : padwalk_ipadir)

# For programs that have the module within them.
ipa_padwalk_built_in = declare_dependency(dependencies : padwalk_ipa,
                                          include_directories : '.',
                                          link_with : static_library('ipa-padwalk',
                                                                     objects : ipa_padwalk.extract_all_objects(recursive : false)))

# A private libcamera without the Raspberry Pi modules would not install its calibrations.
if private_libcamera
    raspberry_pi_datadir = get_option('datadir') / 'libcamera' / 'ipa' / 'rpi'

    foreach isp : ['pisp', 'vc4']
        install_subdir(libcamera_dir / 'src' / 'ipa' / 'rpi' / isp / 'data',
                       exclude_files : 'meson.build',
                       install_dir : raspberry_pi_datadir / isp,
                       install_tag : 'runtime',
                       strip_directory : true)
    endforeach

    copyright = libcamera_dir / (fs.is_file(libcamera_dir / 'REUSE.toml') ? 'REUSE.toml' : '.reuse/dep5')

    # Their licence, and who holds the copyright. install_data() takes no file of a subproject.
    meson.add_install_script('sh', '-c', 'install -m 644 "$@" "${MESON_INSTALL_DESTDIR_PREFIX:?}/$0"', raspberry_pi_datadir,
                             libcamera_dir / 'LICENSES' / 'BSD-2-Clause.txt', copyright,
                             install_tag : 'runtime')
endif

# The handler looks for it beside the module.
ipa_padwalk_worker = executable('padwalk_ipa', 'proxy_worker.cpp', padwalk_channel_sources,
                                include_directories : padwalk_includes,
                                dependencies : libcamera_private,
                                override_options : grouped,
                                install : true,
                                install_dir : padwalk_ipadir,
                                install_rpath : '$ORIGIN/../libcamera/lib')

# What a test that loads the module depends on.
ipa_padwalk_files = [ipa_padwalk, ipa_padwalk_worker]

# libcamera runs a module in its own process only if it bears the build's signature.
if libcamera_project.get_variable('ipa_sign_module')
    ipa_key = libcamera_project.get_variable('ipa_priv_key')

    ipa_padwalk_files += custom_target('ipa_padwalk.so.sign',
                                       input : ipa_padwalk,
                                       output : 'ipa_padwalk.so.sign',
                                       command : [libcamera_project.get_variable('ipa_sign'),
                                                  ipa_key, '@INPUT@', '@OUTPUT@'],
                                       build_by_default : true)

    # Installing rewrites the module's run path, which voids that signature.
    meson.add_install_script(libcamera_dir / 'src' / 'ipa' / 'ipa-sign-install.sh',
                             ipa_key.full_path(), padwalk_ipadir / 'ipa_padwalk.so',
                             install_tag : 'runtime')
endif
