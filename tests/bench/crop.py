#!/usr/bin/python3
"""Draws the README's magnified crop: the sample scene in RGBM-BC3, naive beside joint.

usage: tests/bench/crop.py BUILD_FOLDER OUT.png
"""
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import numpy.typing as npt
import OpenImageIO as oiio
from PIL import Image, ImageDraw, ImageFont

Pixels = npt.NDArray[np.float32]

CROP = np.s_[104:152, 58:122]  # the pillar's shadow, and the corner of the window's light
ZOOM = 5
EXPOSURE = 0.22
ERROR_GAIN = 16
TITLE_HEIGHT, GAP = 26, 6
METHODS = {
    "naive RGBM in BC3": ["--set", "method=naive", "--set", "threshold=0.15"],
    "lmcodec, same size": [],
}


def shown(path: Path) -> Pixels:
    light: Pixels = oiio.ImageBuf(str(path)).get_pixels(oiio.FLOAT)[CROP][..., :3]
    mapped = light / (light + EXPOSURE)
    return np.where(mapped <= 0.0031308, 12.92 * mapped, 1.055 * mapped ** (1 / 2.4) - 0.055)


def round_trip(lmconvert: Path, source: Path, flags: list[str]) -> Pixels:
    with tempfile.TemporaryDirectory() as folder:
        blocks, decoded = Path(folder, "blocks.ktx2"), Path(folder, "decoded.exr")
        encode = [str(source), "-o", str(blocks), "--format", "rgbm-bc3", *flags]
        for arguments in encode, [str(blocks), "-o", str(decoded)]:
            subprocess.run([str(lmconvert), "--quiet", *arguments], check=True)
        return shown(decoded)


def draw(panels: list[list[tuple[str, Pixels]]], output: Path) -> None:
    height, width = (side * ZOOM for side in panels[0][0][1].shape[:2])
    sheet = Image.new("RGB", (len(panels[0]) * (width + GAP) + GAP,
                              len(panels) * (height + TITLE_HEIGHT) + GAP), "#202124")
    font = ImageFont.truetype("DejaVuSans.ttf", 14)
    for row, line in enumerate(panels):
        for column, (title, pixels) in enumerate(line):
            x, y = GAP + column * (width + GAP), row * (height + TITLE_HEIGHT)
            levels = (np.clip(pixels, 0, 1) * 255 + 0.5).astype(np.uint8)
            sheet.paste(Image.fromarray(levels.repeat(ZOOM, 0).repeat(ZOOM, 1)),
                        (x, y + TITLE_HEIGHT))
            ImageDraw.Draw(sheet).text((x, y + 6), title, "#e8eaed", font)
    sheet.save(output, optimize=True)


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    build, output = map(Path, sys.argv[1:])
    sample = build / "samples/room.exr"
    source = shown(sample)
    lights = [("source", source)] + [(title, round_trip(build / "bin/lmconvert", sample, flags))
                                     for title, flags in METHODS.items()]
    errors = [(f"error × {ERROR_GAIN}", 0.5 + ERROR_GAIN * (pixels - source))
              for _, pixels in lights]
    draw([lights, errors], output)


if __name__ == "__main__":
    main()
