"""Prints the table of sources and layouts in docs/directional.md, from the built samples.

    PYTHONPATH=tests/hosts python3 tests/figures/directional_table.py
"""
import tempfile
from functools import partial
from pathlib import Path

from bakers import BAKES, godot_packed, godot_signed, shaded_error, slices_of
from hostlib import lmconvert, lmconvert_json

SOURCES = (("godot-sh", ", packed", "-packed.exr"), ("godot-sh", ", signed", "-signed.exr"),
           ("bakery-sh", "", "_L0.hdr"), ("bakery-monosh", "", "-mono_L0.hdr"),
           ("sh", ", L2", "-sh.exr"))
SMALLER = ("bakery-monosh", "ahd-luma", "ahd-rgb", "ahd-irradiance", "ahd-classic")
KINDS = ("clean", "noisy")


def row(output, source, note, ending, layout):
    reports = [lmconvert_json(BAKES / f"{kind}{ending}", "--from", source, "--layout", layout,
                              "--normals", BAKES / f"{kind}-normals.exr", "-o", output)[0]
               for kind in KINDS]
    errors = [report["error"][key] for report in reports for key in ("display", "shaded")]
    cells = [f"`{source}`{note}", f"`{layout}`", f"{reports[0]['bits_per_texel']:g}",
             *(f"{1000 * error:.1f}" for error in errors)]
    return f"| {' | '.join(cells)} |"


def share_of_plain(output, bake, format):
    """The shaded error as a set, over that of compressing each slice as light."""
    shade, errors = godot_packed if "packed" in bake.name else godot_signed, []
    for source in ("godot-sh", "light"):
        lmconvert(bake, "--from", source, "--format", format, "-o", output)
        lmconvert(output, "-o", output.with_suffix(".exr"))
        errors.append(shaded_error(partial(shade, slices_of(bake)),
                                   partial(shade, slices_of(output.with_suffix(".exr"))), 32))
    return errors[0] / errors[1]


def main(output):
    for source, note, ending in SOURCES:
        for layout in dict.fromkeys([*([] if source == "sh" else [source]), *SMALLER]):
            print(row(output, source, note, ending, layout))
    for form, format in (("packed", "hdr-bc6h"), ("packed", "hdr-astc-4x4"),
                         ("signed", "hdr-bc6h")):
        shares = [share_of_plain(output, BAKES / f"{kind}-{form}.exr", format) for kind in KINDS]
        print(form, format, *(f"{kind} {share:.2f}" for kind, share in zip(KINDS, shares)))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder) / "set.ktx2")
