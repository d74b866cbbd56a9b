"""Draws the plot of docs/size.md, and prints its points. Basis Universal's are in basis_sizes.tsv.

    PYTHONPATH=tests/hosts python3 tests/figures/size_figure.py WITNESS_FOLDER docs/size.svg
"""
import csv
import json
import sys
import tempfile
from pathlib import Path

import matplotlib
import numpy as np
from hostlib import lmconvert, lmconvert_json, run
from matplotlib.figure import Figure
from matplotlib.ticker import FixedLocator, NullLocator, ScalarFormatter

RDO = 0, 5, 25, 100, 300
AVIF_QUALITIES = 95, 85, 70, 55, 40
OUR_COLOURS = "#c2410c", "#e8955c", "#a16207", "#047857", "#047857"
PEER_COLOURS = "#1d4ed8", "#7e22ce", "#475569"


def point_of(source, output, *flags):
    """Bits a texel on disk, and the display error times 1000."""
    result, = lmconvert_json(source, "-o", output, *flags)
    bits = 8 * output.stat().st_size / (result["width"] * result["height"])
    return bits, 1000 * result["error"]["display"]


def avif_points_of(source, folder, quality):
    """As the file is read back, and once it is BC6H."""
    bits, error = point_of(source, folder / "map.avif", "--lossy", quality)
    lmconvert(folder / "map.avif", "-o", folder / "map.ktx2", "--format", "hdr-bc6h", "--quiet")
    compared = run("lmktx", "compare", "--format", "json", source, folder / "map.ktx2")
    return (bits, error), (bits, 1000 * json.loads(compared.stdout)["display"])


def mean_of(points):
    return np.exp(np.log(points).mean(0))


def our_curves(maps, folder):
    curves = {}
    for format in "hdr-bc6h", "scaled-astc-6x6", "rgbm-etc2":
        curves[f"{format}, rdo {RDO[0]} to {RDO[-1]}"] = [
            mean_of([point_of(source, folder / "map.ktx2", "--format", format, "--zstd", 19,
                              "--set", f"rdo={rdo}") for source in maps]) for rdo in RDO]
    curves["AVIF"], curves["AVIF, made into hdr-bc6h"] = zip(*(
        mean_of([avif_points_of(source, folder, quality) for source in maps])
        for quality in AVIF_QUALITIES))
    return curves


def peer_curves():
    curves = {}
    with Path(__file__).with_name("basis_sizes.tsv").open() as table:
        for row in csv.DictReader(table, delimiter="\t"):
            curves.setdefault(row["encoder"], []).append((float(row["bits"]), float(row["error"])))
    return curves


def draw(curves, path):
    figure = Figure(figsize=(8, 5), layout="constrained")
    axes = figure.subplots()
    for (name, points), colour in zip(curves.items(), OUR_COLOURS + PEER_COLOURS):
        axes.plot(*zip(*points), label=name, color=colour, markersize=5,
                  marker="s" if name.startswith("Basis") else "o",
                  linestyle="--" if "made into" in name else "-")
    axes.set(xscale="log", yscale="log", xlabel="bits a texel on disk",
             ylabel="display error × 1000", title="The Witness maps: lower and left is better")
    for axis in axes.xaxis, axes.yaxis:
        axis.set_major_locator(FixedLocator([0.5, 1, 1.5, 2, 3, 4, 6, 8, 12, 16, 24]))
        axis.set_major_formatter(ScalarFormatter())
        axis.set_minor_locator(NullLocator())
    axes.grid(color="#e5e7eb")
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(fontsize=8, loc="lower left", framealpha=1)
    # Without these, each drawing of the same figures is a different file.
    with matplotlib.rc_context({"svg.hashsalt": "lmcodec", "svg.fonttype": "none"}):
        figure.savefig(path, metadata={"Date": None})


def main(witness, path):
    with tempfile.TemporaryDirectory() as folder:
        curves = our_curves(sorted(Path(witness).iterdir()), Path(folder)) | peer_curves()
    for name, points in curves.items():
        print(name, *(f"{bits:.2f}:{error:.2f}" for bits, error in points))
    draw(curves, path)


if __name__ == "__main__":
    main(*sys.argv[1:])
