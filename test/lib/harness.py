# SPDX-License-Identifier: LGPL-2.1-or-later
"""What the tests that drive whole programs share. They report in TAP."""

import contextlib
import glob
import json
import os
import subprocess
import sys
import tempfile
import time
import unittest
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get('PADWALK_BUILD_DIR', SOURCE / 'build')).resolve()
DATA = SOURCE / 'test/tool/data'
TOOL = BUILD / 'src/apps/padwalk/padwalk'


def run(*words, status=0, stdin=b'', **options):
    """Run a program, and expect that exit status unless it is None."""
    result = subprocess.run([str(word) for word in words], input=stdin, capture_output=True, **options)
    result.out = result.stdout.decode(errors='replace')
    result.err = result.stderr.decode(errors='replace')
    if status is not None and result.returncode != status:
        raise AssertionError(f'{words} ended with {result.returncode}, not {status}:\n'
                             f'{result.out[-3000:]}{result.err[-3000:]}')
    return result


def padwalk(*words, **options):
    return run(TOOL, *words, **options)


def ask(*words, **options):
    result = padwalk(*words, '--json', **options)
    assert result.out, f'{words} ended with {result.returncode} and no answer:\n{result.err[-3000:]}'
    return json.loads(result.out)


@contextlib.contextmanager
def quirks(**sections):
    """An environment in which the user's quirks file has these entries."""
    entries = {name: [entry | {'reason': 'r'} for entry in section] for name, section in sections.items()}
    with tempfile.TemporaryDirectory() as directory:
        Path(directory, 'padwalk').mkdir()
        Path(directory, 'padwalk/quirks.yaml').write_text(json.dumps({'version': 1} | entries))
        yield os.environ | {'XDG_CONFIG_HOME': directory}


class TapResult(unittest.TestResult):
    # For a failure while the module is set up.
    start = time.monotonic()

    def startTest(self, test):
        super().startTest(test)
        self.start = time.monotonic()

    def report(self, verdict, test, detail=''):
        for line in detail.splitlines():
            print('#', line)
        print(f'{verdict} {self.testsRun} - {test.id().removeprefix("__main__.")}',
              f'({time.monotonic() - self.start:.1f} s)', end='')

    def addSuccess(self, test):
        self.report('ok', test)
        print(flush=True)

    def addSkip(self, test, reason):
        self.report('ok', test)
        print(' # SKIP', reason, flush=True)

    def addError(self, test, err):
        super().addError(test, err)
        self.report('not ok', test, self.errors[-1][1])
        print(flush=True)

    addFailure = addError


def for_each(cases):
    """Turn a method of one argument into a test for each of the cases."""
    class Expander:
        def __init__(self, method):
            self.method = method

        def __set_name__(self, owner, name):
            delattr(owner, name)
            for case in cases:
                setattr(owner, f'{name}[{case}]', lambda test, case=case: self.method(test, case))

    return Expander


def main():
    """Run the tests whose names contain one of the arguments, or all."""
    loader = unittest.TestLoader()
    loader.testNamePatterns = [f'*{glob.escape(word)}*' for word in sys.argv[1:]] or None
    result = TapResult()
    loader.loadTestsFromModule(sys.modules['__main__']).run(result)
    print(f'1..{result.testsRun}')
    sys.exit(not result.wasSuccessful() or not result.testsRun)
