# SPDX-License-Identifier: LGPL-2.1-or-later
"""An ordinary user with a home directory, who runs the manual's commands without --only."""

import contextlib
import json
import os
import re
import signal
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

import boards
import scene
from harness import TOOL, run


def eventually(condition, what):
    deadline = time.monotonic() + boards.PATIENCE
    while not (result := condition()):
        assert time.monotonic() < deadline, f'waited in vain for {what}'
        time.sleep(0.1)
    return result


class OwnerTest(unittest.TestCase):
    """Each test has a new home, which is also its directory."""

    def setUp(self):
        self.home = Path(tempfile.mkdtemp())
        self.home.chmod(0o777)
        environment = os.environ | dict(HOME=str(self.home), XDG_RUNTIME_DIR=str(self.home),
                                        GST_REGISTRY=str(boards.gstreamer_registry()))
        environment.pop('XDG_CONFIG_HOME', None)
        self.user = dict(cwd=self.home, env=environment, **boards.ordinary_user())
        self.settings = self.home / '.config/padwalk/settings.yaml'

    def adjust(self, name, value, board=scene.BOARD):
        file = boards.ROOT / board / name
        self.addCleanup(file.write_text, file.read_text())
        file.write_text(str(value))

    def command(self, *words, **options):
        return run('timeout', '-k5', boards.PATIENCE, *words, **self.user, **options)

    def padwalk(self, *words, **options):
        return self.command(TOOL, *words, **options)

    def ask(self, *words):
        return json.loads(self.padwalk(*words, '--json').out)

    def cam(self, *words, **options):
        return self.padwalk('run', '--', 'cam', *words, **options)

    def served(self):
        """By camera id, the handler that libcamera has given it to."""
        listing = self.cam('-l')
        added = dict(re.findall(r"Adding camera '(.*)' for pipeline handler (\S+)", listing.err))
        ids = boards.camera_ids(listing.out)
        self.assertEqual(len(ids), len(set(ids)))
        return {name: added[name] for name in ids}

    @contextlib.contextmanager
    def running(self, *words):
        """The process has the text of its output as a function, 'output'."""
        with tempfile.NamedTemporaryFile() as log, subprocess.Popen(
                [str(word) for word in words], stdin=subprocess.DEVNULL, stdout=log, stderr=log, process_group=0,
                **self.user) as process:
            process.output = lambda: Path(log.name).read_text(errors='replace')
            try:
                yield process
            except AssertionError as error:
                raise AssertionError(f'{error}\n{words} said:\n{process.output()[-2000:]}') from error
            finally:
                with contextlib.suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGKILL)

    def wait_for_output(self, process, pattern):
        def found():
            ended = process.poll() is not None
            match = re.search(pattern, process.output())
            assert match or not ended, f'it ended without {pattern}'
            return match

        return eventually(found, pattern)

    @contextlib.contextmanager
    def streaming(self, camera, *words):
        with self.running(TOOL, 'run', '--', 'cam', '-c', camera, '-C', *words) as process:
            self.wait_for_output(process, 'bytesused')
            yield process
