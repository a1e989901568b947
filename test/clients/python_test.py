# SPDX-License-Identifier: LGPL-2.1-or-later
"""The manual's example of libcamera's Python bindings."""

from harness import SOURCE, main
from owner import OwnerTest


class Python(OwnerTest):
    def test_example_gives_an_array_at_its_exposure(self):
        said = self.padwalk('run', '--', '/usr/bin/python3', SOURCE / 'Documentation/examples/grey_array.py').out
        self.assertEqual(said, '(1088, 1456) uint16 2000 us\n')


main()
