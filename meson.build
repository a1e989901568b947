# SPDX-License-Identifier: LGPL-2.1-or-later

project('padwalk', 'c', 'cpp',
        version : '0.3.0',
        meson_version : '>= 1.0.1',
        license : 'LGPL-2.1-or-later',
        default_options : [
            'buildtype=plain',
            'optimization=2',
            'cpp_std=c++20',
            'warning_level=2',
            # The subproject installs into these. They keep it away from the
            # system's libcamera under any prefix.
            'bindir=lib/padwalk/libcamera/bin',
            'datadir=lib/padwalk/libcamera/share',
            'includedir=lib/padwalk/libcamera/include',
            'libdir=lib/padwalk/libcamera/lib',
            'libexecdir=lib/padwalk/libcamera/libexec',
            'python.platlibdir=lib/padwalk/libcamera/lib/python',
        ])

cxx = meson.get_compiler('cpp')
fs = import('fs')

# Where padwalk's own files go, under the prefix.
padwalk_bindir = 'bin'
padwalk_sharedir = 'share'
padwalk_datadir = padwalk_sharedir / 'padwalk'
padwalk_includedir = 'include'
padwalk_libdir = get_option('public-libdir')
# WirePlumber's drop-ins hold this path.
padwalk_moduledir = 'lib' / 'padwalk'
padwalk_ipadir = padwalk_moduledir / 'ipa'
padwalk_privatedir = padwalk_moduledir / 'libcamera'
padwalk_bin_rpath = '$ORIGIN/..' / padwalk_privatedir / 'lib'
padwalk_lib_rpath = '$ORIGIN'
foreach _ : padwalk_libdir.split('/')
    padwalk_lib_rpath = padwalk_lib_rpath / '..'
endforeach
padwalk_lib_rpath = padwalk_lib_rpath / padwalk_privatedir / 'lib'

# libcamera runs the first python3 on PATH, which may be a virtual environment
# without the modules that it needs. The system's then stands in: Meson looks in
# the source directory first when it configures, and the generators get a PATH.
python_test = ['-c', 'import jinja2, ply, yaml']
libcamera_dir = meson.current_source_dir() / 'subprojects' / 'libcamera'
system_python = '/usr/bin/python3'
use_system_python = (fs.is_dir(libcamera_dir) and fs.is_file(system_python) and
                     run_command(system_python, python_test, check : false).returncode() == 0 and
                     run_command('env', 'python3', python_test, check : false).returncode() != 0)
if use_system_python
    run_command('ln', '-sf', system_python, libcamera_dir / 'python3', check : false)
endif

# Before 0.5 libcamera finds libyuv only through pkg-config, for which Debian 12 has no file.
if not dependency('libyuv', required : false).found()
    system_libyuv = cxx.find_library('yuv', has_headers : 'libyuv.h', required : false)
    if system_libyuv.found()
        meson.override_dependency('libyuv', declare_dependency(dependencies : system_libyuv))
    endif
endif

libcamera_settings = {
    'android' : 'auto',
    'documentation' : 'disabled',
    'pycamera' : meson.is_cross_build() ? 'disabled' : 'auto',
    'tracing' : 'disabled',
    # Upstream's defaults, which Raspberry Pi's fork changes.
    'cam' : 'auto',
    'lc-compliance' : 'auto',
}

if get_option('lean')
    libcamera_settings += {
        'apps-output-dng' : 'disabled',
        'cam-output-kms' : 'disabled',
        'cam-output-sdl2' : 'disabled',
        'libdw' : 'disabled',
        'libunwind' : 'disabled',
        'pipelines' : 'simple,uvcvideo,vimc,rkisp1',
        'qcam' : 'disabled',
        'softisp-gpu' : 'disabled',
    }
endif

# Debian 12 has no libpisp, which the handler of the Raspberry Pi 5 needs, and a package may download nothing.
if (not get_option('lean') and host_machine.cpu_family() in ['arm', 'aarch64'] and
    get_option('wrap_mode') == 'nodownload' and not dependency('libpisp', required : false, allow_fallback : false).found())
    warning('libpisp is missing, so this libcamera lacks rpi/pisp')
    libcamera_settings += {'pipelines' : 'imx8-isi,mali-c55,rkisp1,rpi/vc4,simple,uvcvideo,virtual'}
endif

# Meson refuses an option that this version of libcamera does not have.
libcamera_options = ['werror=false']
libcamera_option_file = libcamera_dir / 'meson_options.txt'
foreach name, value : libcamera_settings
    if not fs.is_file(libcamera_option_file) or fs.read(libcamera_option_file).contains('option(\'@0@\''.format(name))
        libcamera_options += '@0@=@1@'.format(name, value)
    endif
endforeach

libcamera_project = subproject('libcamera', version : '>= 0.4.0', default_options : libcamera_options)

if use_system_python
    libcamera_project.get_variable('py_build_env').prepend('PATH', fs.parent(system_python))
endif

system_libcamera = run_command(cxx.cmd_array(),
                               '-print-file-name=libcamera.so.' + libcamera_project.get_variable('libcamera_version'),
                               check : false).stdout()
wanted_version = 'v' + libcamera_project.get_variable('libcamera_git_version')
system_has_it = system_libcamera.startswith('/')
if system_has_it and not meson.is_cross_build()
    # Builds of one release may still differ, such as Raspberry Pi's, and their names then do.
    system_has_it = run_command(system_python, files('utils/lib/libcamera_version.py'), system_libcamera,
                                check : false).stdout().strip() == wanted_version
endif

private_libcamera = get_option('private-libcamera').disable_auto_if(system_has_it).allowed()
summary({
            'The system has libcamera ' + wanted_version : system_has_it,
            'Installs a private libcamera' : private_libcamera,
        },
        bool_yn : true)

if private_libcamera and get_option('lean')
    meson.add_install_script('sh', '-c', 'echo "$0" >&2',
                             'Warning: this private libcamera lacks some handlers and outputs; see -Dlean')
endif

# A project cannot keep its subproject from installing.
if not private_libcamera
    meson.add_install_script('sh', '-c', 'rm -rf "${MESON_INSTALL_DESTDIR_PREFIX:?}/$0"', padwalk_privatedir)
endif

libcamera_private = libcamera_project.get_variable('libcamera_private')
libipa_dep = libcamera_project.get_variable('libipa_dep')
libyuv_dep = libcamera_project.get_variable('libyuv_dep')

add_project_arguments(cxx.get_supported_arguments([
                          '-Wmissing-declarations',
                          '-Wnon-virtual-dtor',
                          '-Wshadow',
                          # GCC 13 and 14 mistake libcamera's table look-ups for such references.
                          '-Wno-dangling-reference',
                          '-Wno-psabi',
                          '-Wno-missing-field-initializers',
                      ]),
                      language : 'cpp')

# Most of the time goes into parsing the same headers, so files are compiled in
# groups. The tool and the tests need no speed, and are not optimised.
grouped = ['unity=on', 'unity_size=12']
unoptimised = grouped + ['optimization=0']

padwalk_includes = include_directories('include', 'src')

subdir('include')
subdir('src')

# All that it takes to run, without the tests and libcamera's other programs.
runtime = [padwalk_tool, padwalk_loader, padwalk_module, padwalk_processors, ipa_padwalk_files]
alias_target('runtime', runtime, libcamera_project.get_variable('cam', []))

subdir('test')
