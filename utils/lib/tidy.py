# SPDX-License-Identifier: LGPL-2.1-or-later
"""Run clang-tidy on C++ files, cheaply.

clang-tidy spends nearly all its time in the headers of the standard library,
libcamera and GoogleTest. Files are therefore checked in groups that share one
translation unit, and a file that passed is not checked again until it, or a
header of ours that it includes, changes.

Usage: tidy.py CLANG-TIDY BUILD-DIR CACHE-DIR FILE...   (from the source root)
"""

import hashlib
import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

GROUP_SIZE = 24


def read_flags(build: Path) -> dict[Path, list[str]]:
    """Return the preprocessor flags of each of our files that the build knows."""
    result = {}
    for entry in json.loads((build / 'compile_commands.json').read_text()):
        path = (build / entry['file']).resolve()
        if 'subprojects/' in entry['file'] or path.suffix != '.cpp':
            continue
        flags = []
        for word in shlex.split(entry['command']):
            if word.startswith('-I'):
                ours = 'subprojects/' not in word and not word.startswith('-I/usr/')
                flags.append(('-I' if ours else '-isystem') + str((build / word[2:]).resolve()))
            elif word.startswith('-isystem'):
                flags.append('-isystem' + str((build / word.removeprefix('-isystem')).resolve()))
            elif word.startswith(('-D', '-std=')):
                flags.append(word)
        # Meson compiles most files through a unit that includes them.
        grouped = re.findall(r'#include<(.*)>', path.read_text()) if '-unity' in path.name else [path]
        result.update({(path.parent / name).resolve(): flags for name in grouped})
    return result


class Tidy:
    def __init__(self, program: str, build: Path, cache: Path) -> None:
        self.command = [program, '--quiet', '--config-file=.clang-tidy']
        self.known = read_flags(build)
        self.cache = cache
        self.salt = (subprocess.check_output([program, '--version']) +
                     Path('.clang-tidy').read_bytes() + Path(__file__).read_bytes())

    def flags(self, files: list[Path]) -> list[str]:
        """A file that is not built gets the flags of all the others."""
        if not all(file in self.known for file in files):
            files = list(self.known)
        return list(dict.fromkeys(flag for file in files for flag in self.known[file]))

    def stamp(self, file: Path) -> Path:
        """Return the file whose existence says that this content has passed."""
        directories = [Path(flag[2:]) for flag in self.flags([file]) if flag.startswith('-I')]
        digest = hashlib.sha256(self.salt)
        found = [file]
        for path in found:
            text = path.read_bytes()
            digest.update(text)
            for name in re.findall(rb'^#include ["<](.*)[">]', text, re.MULTILINE):
                places = (directory / name.decode() for directory in [path.parent, *directories])
                header = next((place.resolve() for place in places if place.is_file()), None)
                if header and header not in found:
                    found.append(header)
        return self.cache / digest.hexdigest()

    def run(self, files: list[Path], options: list[str]) -> tuple[bool, str]:
        with tempfile.NamedTemporaryFile('w', suffix='.cpp') as unit:
            unit.writelines(f'#include "{file}" // NOLINT\n' for file in files)
            unit.flush()
            result = subprocess.run(
                [*self.command, *options, unit.name, '--', '-w', '-ferror-limit=0', *self.flags(files)],
                stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, errors='replace')
        return result.returncode == 0, re.sub(r'(?m)^\d+ warnings?.* generated\.\n', '', result.stdout)

    def check(self, files: list[Path]) -> bool:
        # Private names of two files may clash; parsing alone shows it quickly.
        if len(files) > 1:
            parsed, output = self.run(files, ['--checks=-*,readability-duplicate-include'])
            if not parsed:
                apart = [file for file in files if blamed(file, output)]
                if len(apart) in (0, len(files)):
                    apart = files[len(files) // 2:]
                return self.check([file for file in files if file not in apart]) & self.check(apart)

        stamps = [self.stamp(file) for file in files]
        passed, output = self.run(files, [])
        print(output, end='', flush=True)
        if passed:
            for stamp in stamps:
                stamp.touch()
        return passed


def blamed(file: Path, output: str) -> bool:
    return bool(re.search(rf'(?m)^{re.escape(str(file))}:\d+:\d+: error:', output))


def main(program: str, build: str, cache: str, *names: str) -> int:
    Path(cache).mkdir(parents=True, exist_ok=True)
    tidy = Tidy(program, Path(build).resolve(), Path(cache))

    files = sorted(Path(name).resolve() for name in names)
    stale = [file for file in files if not tidy.stamp(file).exists()]
    groups = [stale[i:i + GROUP_SIZE] for i in range(0, len(stale), GROUP_SIZE)]
    print(f'clang-tidy: {len(stale)} of {len(files)} files to check', file=sys.stderr)

    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        return 0 if all(list(pool.map(tidy.check, groups))) else 1


if __name__ == '__main__':
    sys.exit(main(*sys.argv[1:]))
