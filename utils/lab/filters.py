#!/usr/bin/python3
# SPDX-License-Identifier: LGPL-2.1-or-later
"""Print the nine numbers that give the lab's sensor the colours of a measured camera, in one light."""

import argparse
import json
import math
import sys
from pathlib import Path

Vector = list[float]
# By wavelength, in nanometres.
Spectra = dict[int, Vector]

XYZ_TO_SRGB = [[3.2406, -1.5372, -0.4986], [-0.9689, 1.8758, 0.0415], [0.0557, -0.2040, 1.0570]]
DAYLIGHT = 6504


def read(path: Path, columns: int = 0) -> Spectra:
    try:
        rows = json.loads(path.read_bytes())['spectral_data']['data']['main']
        spectra = {int(wavelength): [float(value) for value in row] for wavelength, row in rows.items()}
    except (OSError, ValueError, LookupError, TypeError, AttributeError) as error:
        sys.exit(f'{path} is no spectral data of rawtoaces: {error}')

    if not spectra or (columns and any(len(row) != columns for row in spectra.values())):
        sys.exit(f'{path} needs {columns or "some"} values for each wavelength')
    return spectra


def dot(a: Vector, b: Vector) -> float:
    return sum(x * y for x, y in zip(a, b))


def responses(filters: Spectra, surfaces: Spectra, kelvin: float) -> list[Vector]:
    """What the three filters pass of a perfect white, and then of each surface, under a black body."""
    wavelengths = sorted(filters.keys() & surfaces.keys())
    light = [(560 / nm) ** 5 / math.expm1(1.4388e7 / (nm * kelvin)) for nm in wavelengths]
    lit = [[power * filters[nm][colour] for power, nm in zip(light, wavelengths)] for colour in range(3)]
    reflectances = zip(*([1.0, *surfaces[nm]] for nm in wavelengths))
    return [[dot(row, list(surface)) for row in lit] for surface in reflectances]


def fit(colours: list[Vector], wanted: Vector, white: float) -> Vector:
    """The least-squares mix of red, green and blue that is exact for white."""
    reds, blues = ([colour[end] - colour[1] for colour in colours] for end in (0, 2))
    rest = [value - white * colour[1] for value, colour in zip(wanted, colours)]
    determinant = dot(reds, reds) * dot(blues, blues) - dot(reds, blues) ** 2
    red = (dot(reds, rest) * dot(blues, blues) - dot(blues, rest) * dot(reds, blues)) / determinant
    blue = (dot(blues, rest) * dot(reds, reds) - dot(reds, rest) * dot(reds, blues)) / determinant
    return [red, white - red - blue, blue]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument('camera', type=Path, help="a file in camera/ of rawtoaces-data, beside cmf/ and training/")
    parser.add_argument('kelvin', type=int, help='the temperature of the light, from 1000 to 25000')
    arguments = parser.parse_args()
    if not 1000 <= arguments.kelvin <= 25000:
        parser.error(f'{arguments.kelvin} is not from 1000 to 25000')

    camera = read(arguments.camera, 3)
    data = arguments.camera.absolute().parent.parent
    surfaces = read(data / 'training/training_spectral.json')
    seen = responses(read(data / 'cmf/cmf_1931.json', 3), surfaces, DAYLIGHT)
    srgb_white, *srgb = [[dot(row, xyz) for row in XYZ_TO_SRGB] for xyz in seen]
    colours = [[value / white for value, white in zip(colour, srgb_white)] for colour in srgb]

    taken = responses(camera, surfaces, arguments.kelvin)
    if not taken or not taken[0][1] > 0:
        sys.exit(f'the green of {arguments.camera} passes no light')

    white, *raw = [[value / taken[0][1] for value in response] for response in taken]
    rows = [fit(colours, [response[colour] for response in raw], white[colour]) for colour in range(3)]
    print(*(round(1000 * value) for row in rows for value in row))


main()
