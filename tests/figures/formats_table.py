"""Prints the rows of the two tables of errors in docs/formats.md.

    PYTHONPATH=tests/hosts python3 tests/figures/formats_table.py WITNESS_FOLDER ENGINES_FOLDER
"""
import sys
import tempfile
from pathlib import Path

import numpy as np
from hostlib import lmconvert_json

SHOWN_ASTC = ("4x4", "6x6", "8x8")
ARTICLE_MAPS = "hallway hut archway windmill shaft hub tower tunnel mine theater".split()
ARTICLE_ROWS = ("rgbm-rgba8", "rgbm-rgba4", "rgbm-bc3", "rgbm-bc3 --quality best")


def errors_of(maps, *flags):
    with tempfile.TemporaryDirectory() as folder:
        return [each["error"] for each in lmconvert_json(*maps, "-o", folder, "--format", *flags)]


def is_shown(format):
    size = format["id"].rpartition("-")[2]
    is_unitys = format["encoding"] in ("unity-rgbm", "dldr")
    return "astc" not in format["id"] or size in (SHOWN_ASTC[1:2] if is_unitys else SHOWN_ASTC)


def row_of(format, sets):
    flags = [format["id"]] + ["--pad"] * format["power_of_two"]
    errors = [errors_of([folder], *flags) for folder in sets]
    means = [1000 * np.exp(np.mean([np.log(each[measure] + 1e-12) for each in of_set]))
             for measure in ("sampled", "display") for of_set in errors]
    cells = [f"{mean:.2f}" for mean in means]
    if not format["filterable"]:
        cells[:2] = "none", "none"
    order = -round(format["bits_per_texel"], 2), not format["filterable"], means[0]
    return order, f"| `{format['id']}` | {format['bits_per_texel']:.3g} | {' | '.join(cells)} |"


def main(witness, engines):
    formats = filter(is_shown, lmconvert_json("--list-formats")["formats"])
    for _, row in sorted(row_of(format, (witness, engines)) for format in formats):
        print(row)
    maps = [Path(witness, f"{name}.exr") for name in ARTICLE_MAPS]
    for flags in ARTICLE_ROWS:
        errors = errors_of(maps, *flags.split(), "--set", "metric=display")
        print(f"| **`{flags}`** |", *(f"{1000 * each['display']:.2f} |" for each in errors))


if __name__ == "__main__":
    main(*sys.argv[1:])
