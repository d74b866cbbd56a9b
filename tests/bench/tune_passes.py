#!/usr/bin/python3
"""Tunes a table of passes in place: moves each number, rebuilds, and keeps what pays.

    tests/bench/tune_passes.py plugin/storage/etc/presets.h magnified_default_passes \\
        maps/witness --format=rgbm-etc2 --quality=default

A change pays if it lowers error * time^EXCHANGE in lmbench, so run it on an idle machine. Other
flags go to lmbench. Run the tests afterwards: it knows no column's limits.
"""
import argparse
import math
import re
import subprocess
from pathlib import Path

from rows import parse_rows

BUILD = Path(__file__).resolve().parents[2] / "build"
NUMBER = re.compile(r"(?<![\w.])(?<!<< )(\d+\.\d+f|\d+)(?![\w.]| <<)")


def numbers_of(source: str, table: str) -> list[re.Match[str]]:
    start = source.index(f" {table}[] = ")
    return list(NUMBER.finditer(source, start, source.index("};", start)))


def moves_of(number: str) -> list[str]:
    """Zeros stay: they mark what a pass does not use."""
    if number.endswith("f"):
        return [f"{float(number[:-1]) * factor:.5f}f" for factor in (1.35, 1 / 1.35)]
    return [str(int(number) + step) for step in (1, -1) if int(number) > 0 < int(number) + step]


def cost(arguments: argparse.Namespace, flags: list[str]) -> float:
    subprocess.run(["cmake", "--build", BUILD, "--target", "lmbench"], check=True,
                   stdout=subprocess.DEVNULL)
    run = subprocess.run([BUILD / "bin/lmbench", arguments.maps, "--sampled", "--cpu=avx2", *flags],
                         stdout=subprocess.PIPE, text=True, check=False)
    if run.returncode:
        return math.inf
    row = parse_rows(run.stdout)[-1]
    return float(getattr(row, arguments.measure) / row.speed ** arguments.exchange)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("file", type=Path)
    parser.add_argument("table")
    parser.add_argument("maps")
    parser.add_argument("--measure", choices=("sampled", "display"), default="sampled")
    parser.add_argument("--exchange", type=float, default=0.13)
    arguments, flags = parser.parse_known_args()
    best = arguments.file.read_text("utf-8")
    least = cost(arguments, flags)
    try:
        for place in range(len(numbers_of(best, arguments.table))):
            found = numbers_of(best, arguments.table)[place]
            for move in moves_of(found[0]):
                trial = best[:found.start()] + move + best[found.end():]
                arguments.file.write_text(trial, "utf-8")
                if (trial_cost := cost(arguments, flags)) < least:
                    print(f"number {place}: {found[0]} -> {move}, {trial_cost / least - 1:+.1%}")
                    best, least = trial, trial_cost
                    break
    finally:
        arguments.file.write_text(best, "utf-8")


if __name__ == "__main__":
    main()
