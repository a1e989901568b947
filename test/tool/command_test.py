# SPDX-License-Identifier: LGPL-2.1-or-later
"""Help, the manual, completion, colour and bad arguments."""

import os
import pty
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

from harness import DATA, SOURCE, TOOL, for_each, main, padwalk, run

SUBCOMMANDS = re.findall(r'(?m)^  ([a-z]+)   ', padwalk('--help').out)
REPORT = DATA / 'report-v1.json'


def on_a_terminal(*words, **variables):
    ours, theirs = pty.openpty()
    subprocess.run([TOOL, *words], stdout=theirs, env={'TERM': 'xterm'} | variables, check=True)
    return os.read(ours, 4096)


class Command(unittest.TestCase):
    @for_each(SUBCOMMANDS)
    def test_has_examples_and_is_in_the_manual(self, name):
        text = padwalk(name, '--help').out
        self.assertIn(f'padwalk {name}', text.partition('Examples:')[2])
        self.assertIn(f'| `{name}', (SOURCE / 'Documentation/tool.md').read_text())

        page = (SOURCE / 'src/apps/padwalk/padwalk.1').read_text().replace('\\-', '-')
        self.assertRegex(page, rf'\.TP\n\.B\w* {name}\b')
        self.assertEqual([option for option in re.findall(r'(?m)^  (?:-.,)?(--[a-z]+)', text)
                          if option not in page], [])

    def test_bash_completes_subcommands_and_options(self):
        def complete(*words):
            script = ('. "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); '
                      '_padwalk "$1" "${!#}" x; echo "${COMPREPLY[@]}"')
            return run('bash', '-c', script, SOURCE / 'src/apps/padwalk/padwalk.bash', TOOL, *words).out.split()

        self.assertEqual(sorted(complete('pa')), ['pads', 'paths'])
        self.assertEqual(complete('pads', '--a'), ['--active'])

    def test_colour_is_for_terminals_only(self):
        self.assertNotIn('\033', padwalk('list', '--from', REPORT).out)
        self.assertIn(b'\033[', on_a_terminal('list', '--from', REPORT))
        self.assertNotIn(b'\033', on_a_terminal('list', '--from', REPORT, NO_COLOR='1'))

    def test_bad_arguments_are_named(self):
        for words, cause in ((['nothing'], 'nothing'), (['explain', 1, 'what', '1x1'], 'what'),
                             (['explain', 1, 'nv12', '640'], '640'), (['explain', 1, 'nv12', '640x480@0'], '@0'),
                             (['graph', '--type', 'gif'], 'gif'), (['apply', 1], '--from')):
            self.assertIn(cause, padwalk(*words, '--from', REPORT, status=2).err)

    def test_missing_file_is_named(self):
        self.assertIn('/no/file: No such file', padwalk('list', '--from', '/no/file', status=6).err)

    def test_failure_leaves_the_old_output_file(self):
        with tempfile.TemporaryDirectory() as directory:
            picture = Path(directory, 'graph.png')
            padwalk('graph', '--from', REPORT, '-o', picture)
            result = padwalk('graph', '--from', REPORT, '-o', picture, env={'PATH': directory}, status=7)
            self.assertIn('Graphviz', result.err)
            self.assertEqual(picture.read_bytes()[:4], b'\x89PNG')


main()
