# SPDX-License-Identifier: LGPL-2.1-or-later
"""Print how many test cases passed and how many failed in Meson's test logs.

Usage: count.py TESTLOG.JSON...
"""

import json
import re
import sys
from pathlib import Path

PASSED = re.compile(r'^(\[       OK \]|ok (?!.*# SKIP))', re.MULTILINE)
FAILED = re.compile(r'^(\[  FAILED  \].* ms\)$|not ok )', re.MULTILINE)


def main(*logs: str) -> None:
    passed = failed = 0
    for log in logs:
        for line in Path(log).read_text().splitlines():
            test = json.loads(line)
            good = len(PASSED.findall(test['stdout']))
            if test['result'] == 'OK':
                passed += max(good, 1)
            elif test['result'] != 'SKIP':
                # A program that crashes or never starts reports no case.
                passed += good
                failed += max(len(FAILED.findall(test['stdout'])), 1)
    print(passed, failed)


if __name__ == '__main__':
    main(*sys.argv[1:])
