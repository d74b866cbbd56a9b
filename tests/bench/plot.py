"""Draws error against speed, a panel for each format, from lmbench's rows."""
from pathlib import Path

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from rows import OURS, Row

TIER_STYLES = {"avx512": ("AVX-512", "#c2410c", "-"), "avx2": ("AVX2", "#e8955c", "--"),
               "baseline": ("SSE2 or NEON", "#d6b08c", ":")}
PEER_COLOURS = ["#1d4ed8", "#047857", "#7e22ce", "#475569", "#a16207", "#0e7490"]


def draw_curve(axes: Axes, rows: list[Row], label: str, colour: str, line: str,
               label_offset: int) -> None:
    """A lone point is named where it lies. With a label offset of 0 the points go unnamed."""
    is_curve = len(rows) > 1
    axes.plot([row.speed for row in rows], [row.milli_error for row in rows], color=colour,
              label=label if is_curve else None, linestyle=line, marker="o", markersize=5)
    for row in rows if label_offset else []:
        axes.annotate(row.preset if is_curve else label, (row.speed, row.milli_error),
                      xytext=(0, label_offset), textcoords="offset points", ha="center",
                      va="center", fontsize=8, color=colour)


def draw_panel(axes: Axes, rows: list[Row], colours: dict[str, str]) -> None:
    named = False
    for cpu, (name, colour, line) in TIER_STYLES.items():
        if curve := [row for row in rows if row.cpu == cpu]:
            draw_curve(axes, curve, f"{OURS}, {name}", colour, line, 0 if named else -11)
            named = True
    for peer, colour in colours.items():
        if curve := [row for row in rows if row.encoder == peer]:
            draw_curve(axes, curve, peer, colour, "-", 9)
    axes.set(title=rows[0].format, xscale="log", xlabel="Mtexel/s on one thread",
             ylim=(0, 1.15 * max(row.milli_error for row in rows)))
    axes.margins(x=0.15)
    axes.xaxis.set_major_locator(LogLocator(numticks=8))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda speed, _: f"{speed:g}"))
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.grid(color="#e5e7eb")
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(fontsize=8, loc="lower right", framealpha=1)


def draw_plot(rows: list[Row], title: str, path: Path) -> None:
    rows = [row for row in rows if row.display is not None]
    formats = list(dict.fromkeys(row.format for row in rows if row.encoder == OURS))
    peers = dict.fromkeys(row.encoder for row in rows if row.encoder != OURS)
    colours = {peer: PEER_COLOURS[n % len(PEER_COLOURS)] for n, peer in enumerate(peers)}
    figure = Figure(figsize=(4 * len(formats), 4), layout="constrained")
    figure.suptitle(f"{title}: lower is better, and right is faster", fontsize=11)
    panels = figure.subplots(1, len(formats), squeeze=False)[0]
    for axes, name in zip(panels, formats):
        draw_panel(axes, [row for row in rows if row.format == name], colours)
    panels[0].set_ylabel("sampled error × 1000")
    # Without these, each drawing of the same figures is a different file.
    with matplotlib.rc_context({"svg.hashsalt": OURS, "svg.fonttype": "none"}):
        figure.savefig(path, metadata={"Date": None})
