#!/usr/bin/python3
"""Checks the numbers of plugin/metric/display_curve.h, and fits them again.

The curve's slope by root = sqrt(light) should be the root mean square of the three tone maps'.
The fit lowers the largest ratio between the two, from the present numbers.
"""
import re
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
HEADER = Path(__file__).resolve().parents[2] / "plugin/metric/display_curve.h"
NAMES = ("n2", "n3", "d1", "d2", "d3")
EXPOSURES = (2.2, 1, 0.22)
ROOTS = np.sqrt(np.geomspace(1e-4, 8, 400))
STEP = 1e-5


def tone_map(root: Floats, exposure: float) -> Floats:
    mapped = root ** 2 / (root ** 2 + exposure)
    return np.where(mapped <= 0.0031308, 12.92 * mapped, 1.055 * mapped ** (1 / 2.4) - 0.055)


def curve(root: Floats, numbers: Floats) -> Floats:
    n2, n3, d1, d2, d3 = numbers
    return np.array(root ** 2 * (n2 + n3 * root) / (1 + root * (d1 + root * (d2 + root * d3))))


WANTED_RISE = np.sqrt(np.mean(
    [(tone_map(ROOTS * (1 + STEP), e) - tone_map(ROOTS, e)) ** 2 for e in EXPOSURES], axis=0))


def worst_miss(numbers: Floats) -> float:
    rise = curve(ROOTS * (1 + STEP), numbers) - curve(ROOTS, numbers)
    return float(np.abs(rise / WANTED_RISE - 1).max())


def refit(numbers: Floats) -> Floats:
    random = np.random.default_rng(1)
    for reach in np.geomspace(0.2, 0.002, 5000):
        trial = numbers * np.exp(random.normal(0, reach, len(numbers)))
        numbers = min(numbers, trial, key=worst_miss)
    return numbers


def main() -> None:
    source = HEADER.read_text("utf-8")
    present = np.array([float(re.findall(name + r" = ([\d.]+)f", source)[0]) for name in NAMES])
    for label, numbers in (("present", present), ("refitted", refit(present))):
        listed = ", ".join(f"{name} = {value:.5g}" for name, value in zip(NAMES, numbers))
        print(f"{label}: {listed}; the slope is within {worst_miss(numbers):.1%}")


if __name__ == "__main__":
    main()
