#!/usr/bin/python3
"""Runs lmbench, and rewrites the figures and the plot of docs/performance.md.

    tests/bench/report.py maps/witness maps/engines --peer ispc.so --peer nvtt.so

Speeds and the plot come from the first folder; the others add a column of error each.
"""
import argparse
import os
import platform
import re
import subprocess
import sys
import time
from pathlib import Path

from plot import TIER_STYLES, draw_plot
from rows import OURS, Row, parse_rows

ROOT = Path(__file__).resolve().parents[2]
FIGURES = re.compile(r"(<!-- figures -->\n).*(<!-- end of figures -->)", re.DOTALL)


def run_lmbench(command: list[str]) -> list[Row]:
    lines = []
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        for line in process.stdout or []:
            print(line, end="", flush=True)
            lines.append(line)
    if process.returncode:
        sys.exit(process.returncode)
    return parse_rows("".join(lines))


def is_idle() -> bool:
    """Whether the cores are free enough for wall time to mean something."""
    def idle_seconds() -> float:
        return float(Path("/proc/uptime").read_text().split()[1])
    before = idle_seconds()
    time.sleep(0.5)
    return (idle_seconds() - before) / 0.5 > 1.8


def table(header: list[str], body: list[list[str]]) -> str:
    """Leaves out empty columns."""
    rule = ["---"] + ["---:"] * (len(header) - 1)
    columns = [column for column in zip(header, rule, *body) if any(column[2:])]
    return "".join(f"| {' | '.join(cells)} |\n" for cells in zip(*columns))


def rounded(value: float) -> str:
    return f"{value:.0f}" if value >= 100 else f"{value:#.3g}" if value >= 1 else f"{value:#.2g}"


def speed_cell(row: Row) -> str:
    return f"{rounded(row.speed)} ({rounded(row.baselines)}×)"


def same_encoder(row: Row, rows: list[Row]) -> list[Row]:
    return [other for other in rows
            if (other.encoder, other.format, other.preset) == (row.encoder, row.format, row.preset)]


def encoder_cells(row: Row, sets: dict[str, list[Row]], tiers: list[str]) -> list[str]:
    name = f"{row.encoder} {row.preset}"
    scored = [same_encoder(row, rows)[0] for rows in sets.values()]
    errors = [f"{each.milli_error:.2f} ({1000 * (each.display or 0):.2f})" for each in scored]
    speeds = [speed_cell(tier) for tier in same_encoder(row, next(iter(sets.values())))]
    return [f"**{name}**" if row.encoder == OURS else name, *errors, *speeds,
            *[""] * (len(tiers) - len(speeds)),
            f"{row.two_threads:.2f}×" if row.two_threads else "", f"{row.hue_drift:.2f}"]


def format_section(name: str, sets: dict[str, list[Row]], tiers: list[str]) -> str:
    rows = [row for row in next(iter(sets.values()))
            if row.format == name and row.cpu in ("-", tiers[0])]
    rows.sort(key=lambda row: row.encoder != OURS)
    header = ["encoder", *(f"error, {folder}" for folder in sets), "Mtexel/s",
              *(f"with {TIER_STYLES[tier][0]}" for tier in tiers[1:]), "two threads", "hue drift"]
    return f"### {name}\n\n" + table(header, [encoder_cells(row, sets, tiers) for row in rows])


def processor() -> str:
    found = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    return found.group(1) if found else platform.machine()


def figures(sets: dict[str, list[Row]]) -> str:
    timed = next(iter(sets.values()))
    ours = [row for row in timed if row.encoder == OURS]
    tiers = list(dict.fromkeys(row.cpu for row in ours))
    formats = dict.fromkeys(row.format for row in ours if row.display is not None)
    fits = [[TIER_STYLES[row.cpu][0], rounded(row.speed)] for row in ours if row.display is None]
    return "\n".join([
        f"Measured on {os.cpu_count()} cores ({processor()}), with {TIER_STYLES[tiers[0]][0]} "
        "unless a column says otherwise.\n",
        *(format_section(name, sets, tiers) for name in formats),
        "### AHD fit of L2 spherical harmonics\n\n" + table(["kernels", "Mtexel/s"], fits)])


def parse_arguments() -> tuple[argparse.Namespace, list[str]]:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False, epilog="Other flags go to lmbench: write them as --flag=value.")
    parser.add_argument("folders", nargs="+", type=Path, metavar="FOLDER")
    parser.add_argument("--peer", action="append", default=[], metavar="LIBRARY")
    parser.add_argument("--lmbench", default=ROOT / "build/bin/lmbench", type=Path)
    parser.add_argument("--page", default=ROOT / "docs/performance.md", type=Path,
                        help="the plot goes beside it, as an SVG of the same name")
    arguments, passed_on = parser.parse_known_args()
    if not arguments.lmbench.is_file():
        parser.error(f"{arguments.lmbench} is missing: build with -DLMCODEC_TESTS=ON")
    if not arguments.page.is_file() or not FIGURES.search(arguments.page.read_text("utf-8")):
        parser.error(f"{arguments.page} has no place marked for the figures")
    return arguments, passed_on


def main() -> None:
    arguments, passed_on = parse_arguments()
    lmbench = [str(arguments.lmbench), "--sampled", *(f"--peer={peer}" for peer in arguments.peer)]
    first, *others = arguments.folders
    scaling = ["--scaling"] if is_idle() else []
    if not scaling:
        print("The machine is busy, so two threads are not timed.", file=sys.stderr)
    timed = run_lmbench([*lmbench, str(first), "--cpu=avx512,avx2", *scaling, "--fit",
                         "--seconds=0.1", *passed_on])
    sets = {first.name: timed}
    widest = next((row.cpu for row in timed if row.encoder == OURS), None)
    if not widest:
        sys.exit("This CPU has neither AVX-512 nor AVX2: pass --cpu=baseline")
    for folder in others:
        sets[folder.name] = run_lmbench(
            [*lmbench, str(folder), *passed_on, f"--cpu={widest}", "--seconds=1e-9"])
    page = FIGURES.sub(lambda found: found[1] + figures(sets) + found[2],
                       arguments.page.read_text("utf-8"))
    arguments.page.write_text(page, "utf-8")
    draw_plot(timed, f"Error against speed on the {first.name} maps",
              arguments.page.with_suffix(".svg"))


if __name__ == "__main__":
    main()
