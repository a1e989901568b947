# SPDX-License-Identifier: LGPL-2.1-or-later
"""The commands in the README and the manual, as written. They run in the lab, as an ordinary user."""

import os
import re
import shutil
import tempfile
import unittest

import boards
from harness import BUILD, SOURCE, for_each, main, run

# A command that matches cannot run in this machine, for that reason.
NOT_HERE = {
    r'^utils/(demo|check)\b': 'It builds what this test runs on.',
    r'^utils/lab/run': 'The lab does not nest; the test "runner" has its options.',
    r'^utils/package|dpkg-buildpackage': 'It takes a whole build; see the tests "package" and "debian-13".',
    r'^utils/built-in/add': 'It needs a copy of libcamera; see the test "built-in".',
    r'^meson (setup|test)': 'It takes a whole build, or is a test itself.',
    r'^sudo ': 'It changes the system, and needs an installed padwalk.',
    r'^c\+\+ ': 'It needs an installed padwalk; see the test "package".',
    r'qcam|wireplumber|pipewiresrc': 'It needs a desktop; see the test "desktop".',
    r'webcam (serve|status)': 'It needs v4l2loopback; see the test "loopback".',
    r'calibrate (imx219|ov02c10) ': 'It needs a raw sensor and someone at the desk; see the test "calibrate-camera".',
    r'imx296|grey_array': 'It needs a mono sensor; see the tests "mono" and "python".',
    r'hal-client': 'It needs root for its dma-bufs; see the test "clients".',
    r'CAMERA-ID': 'It has a placeholder; see the test "clients".',
    r'/run/lab/boards|>chip_register|>interrupt': 'It needs root and another board; see the test "receivers".',
    r'/dev/video11|^sh repair.sh': 'It is for the board of the example dump; see the test "repair".',
}
# These run until they are interrupted.
ENDLESS = r'gst-launch'
# This finds the example's fault.
REFUSES = r'^padwalk check --from \S+$'


def commands(page):
    """Each command of a block of shell code, and of a session."""
    for kind, block in re.findall(r'(?ms)^```(sh|console)\n(.*?)^```', page.read_text()):
        # A command goes on after a backslash, and inside quotes that open at the end of a line.
        for line in re.findall(r"(?:.*'\n(?:\t.*\n)+|.*\n)", block.replace('\\\n', ' ')):
            if kind == 'sh' and line.strip() or line.startswith('$ '):
                yield line.removeprefix('$ ').strip()


PAGES = {page.name: list(commands(page)) for page in [SOURCE / 'README.md', *SOURCE.glob('Documentation/*.md')]}


class Manual(unittest.TestCase):
    @for_each(name for name in sorted(PAGES) if PAGES[name])
    def test_commands_work_as_written(self, name):
        directory = tempfile.mkdtemp()
        self.addCleanup(shutil.rmtree, directory)
        os.chmod(directory, 0o777)
        os.symlink(BUILD, f'{directory}/build')
        os.symlink(SOURCE / 'Documentation', f'{directory}/Documentation')
        environment = os.environ | {'HOME': directory, 'GST_REGISTRY': str(boards.gstreamer_registry())}
        options = dict(cwd=directory, env=environment, **boards.ordinary_user())

        for command in PAGES[name]:
            if reason := next((why for pattern, why in NOT_HERE.items() if re.search(pattern, command)), None):
                print(f'# Not run: {command}\n#   {reason}')
            elif re.search(ENDLESS, command):
                self.run_until_it_has_written(command, options)
            else:
                run('timeout', 400, 'sh', '-c', command, status=int(bool(re.search(REFUSES, command))), **options)

    def run_until_it_has_written(self, command, options):
        written = ' && '.join(f'[ -s {name} ]' for name in re.findall(r'location=(\w+)', command))
        run('timeout', 400, 'sh', '-c', f'{command} & until {written}; do kill -0 $! && sleep 1 || exit; done; kill $!',
            **options)

    def test_every_exception_is_still_needed(self):
        everything = [command for page in PAGES.values() for command in page]
        self.assertEqual([pattern for pattern in NOT_HERE if not any(re.search(pattern, c) for c in everything)], [])


main()
