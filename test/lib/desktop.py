# SPDX-License-Identifier: LGPL-2.1-or-later
"""Runs programs as an ordinary user in the Debian system at PADWALK_CLIENT_ROOT.

PADWALK_PACKAGE names packages to install there, with colons between them, in place of the build.
"""

import contextlib
import json
import os
import re
import signal
import subprocess
import tempfile
import time
from pathlib import Path

import boards
from harness import BUILD, SOURCE, TOOL as BUILT_TOOL, run

ROOT = os.environ['PADWALK_CLIENT_ROOT']
PACKAGES = os.environ.get('PADWALK_PACKAGE')
TOOL = '/usr/bin/padwalk' if PACKAGES else BUILT_TOOL
USER = boards.ordinary_user()
ENTER = ['chroot', f'--userspec={USER["user"]}:{USER["group"]}', f'--groups={USER["extra_groups"][0]}', ROOT]
WORK = Path(tempfile.mkdtemp())
os.chown(WORK, USER['user'], USER['group'])
DROP_IN = WORK / '.config/systemd/user/wireplumber.service.d/padwalk.conf'
ENVIRONMENT = {
    'PATH': '/usr/sbin:/usr/bin', 'HOME': str(WORK), 'XDG_RUNTIME_DIR': str(WORK), 'DISPLAY': ':1',
    'DBUS_SESSION_BUS_ADDRESS': f'unix:path={WORK}/bus', 'XDG_DESKTOP_PORTAL_DIR': str(WORK), 'GIO_USE_VFS': 'local',
    'LANG': 'C.UTF-8', 'LIBCAMERA_PADWALK_TUNING_FILE': str(SOURCE / 'utils/lab/ideal-sensor.yaml'),
}

for directory in ('/dev', '/proc', '/sys', '/run', SOURCE, BUILD):
    os.makedirs(f'{ROOT}{directory}', exist_ok=True)
    run('mount', '--rbind', directory, f'{ROOT}{directory}')


def apt(*words):
    """The changes stay in the guest."""
    run('chroot', ROOT, 'apt-get', '-y', *words, env={'PATH': ENVIRONMENT['PATH'], 'DEBIAN_FRONTEND': 'noninteractive'})


def inside(*words, **options):
    return run(*ENTER, *words, env=ENVIRONMENT, timeout=300, **options)


def install():
    if PACKAGES:
        apt('install', *PACKAGES.split(':'))
    inside(TOOL, 'wireplumber', 'enable')


@contextlib.contextmanager
def running(*words, settings={}, **options):
    with subprocess.Popen([*ENTER, *map(str, words)], env=ENVIRONMENT | settings, process_group=0,
                          **options) as process:
        try:
            yield process
        finally:
            os.killpg(process.pid, signal.SIGKILL)


def eventually(attempt, patience=120):
    end = time.monotonic() + patience
    while True:
        try:
            return attempt()
        except (AssertionError, OSError, StopIteration, ValueError):
            if time.monotonic() > end:
                raise
            time.sleep(1)


@contextlib.contextmanager
def serving(socket, *words, **options):
    (WORK / socket).unlink(missing_ok=True)
    with running(*words, **options):
        eventually((WORK / socket).stat)
        yield


@contextlib.contextmanager
def session(board, api='libcamera', alone=False, patience=10000):
    """Start the services as systemd would after 'padwalk wireplumber enable'. Give the camera's node of that API.

    A webcam reaches padwalk only if that is alone: without WirePlumber's V4L2 monitor and libcamera's own handlers.
    """
    settings = dict(re.findall(r'Environment="(\w+)=(.*)"', DROP_IN.read_text()))
    # Emulation is slow, and WirePlumber shows the video nodes if libcamera does not answer in time.
    (WORK / '.config/wireplumber/wireplumber.conf.d').mkdir(parents=True, exist_ok=True)
    (WORK / '.config/wireplumber/wireplumber.conf.d/patience.conf').write_text(
        f'wireplumber.settings = {{ monitor.camera-discovery-timeout = {patience} }}\n' +
        ('wireplumber.profiles = { main = { monitor.v4l2 = disabled } }\n' if alone else ''))
    if alone:
        settings['LIBCAMERA_PIPELINES_MATCH_LIST'] = 'padwalk'

    def camera():
        return next(node for node in json.loads(inside('pw-dump').out)
                    if node.get('info', {}).get('props', {}).get('node.name', '').startswith(f'{api}_input'))

    # Without the bus, PipeWire would start without its module for the portal.
    with (boards.only(board),
          serving('bus', 'dbus-daemon', '--session', '--address', ENVIRONMENT['DBUS_SESSION_BUS_ADDRESS']),
          serving('pipewire-0', 'pipewire', settings=settings), running('wireplumber', settings=settings)):
        yield eventually(camera)


def nv12_to_file(name, as_rgb=True):
    """What follows the source in a GStreamer pipeline."""
    conversion = 'videoconvert ! video/x-raw,format=RGB !' if as_rgb else ''
    return (f'! video/x-raw,format=NV12,width=320,height=240 ! {conversion} '
            f'identity eos-after=6 ! filesink location={WORK}/{name}').split()


def target(node):
    """A node is listed before WirePlumber can link it, and a client would get another board's meanwhile."""
    return [f'target-object={node["info"]["props"]["node.name"]}',
            'stream-properties=properties,node.dont-fallback=true,node.linger=true']


def expect_frames(name):
    boards.expect_bars((WORK / name).read_bytes()[-320 * 240 * 3:], 320, 240)
