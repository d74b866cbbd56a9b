#!/usr/bin/python3
"""Times the npm package's whole chain for an AVIF in Chromium, beside libsquish on the same map:
fetching, decoding, making blocks and mips in a worker, and uploading."""
import argparse
import json
import shutil
import sys
import tempfile
from pathlib import Path

sys.dont_write_bytecode = True
sys.path += [str(Path(__file__).resolve().parents[1] / name) for name in ("hosts", "engines")]

import numpy as np  # noqa: E402

from browser import run_page  # noqa: E402
from helper_cases import install_package  # noqa: E402
from hostlib import lmconvert_json, read_image, run, write_image  # noqa: E402
from rows import parse_rows  # noqa: E402

# The browser's own AV1 decoder, and the one for browsers without, with so many threads.
DECODERS = [("browser", 1), ("libavif", 1), ("libavif", 2)]


def tiled(path, side):
    pixels, channels = read_image(path)
    repeats = [-(-side // length) for length in pixels.shape[:2]]
    return np.tile(pixels, (*repeats, 1))[:side, :side], channels


def libsquish_speed(path):
    return parse_rows(run("lmbench", path, "--format=", "--seconds=1e-6").stdout)[0].speed


def chain_seconds(project, requests):
    """The first load also compiles the modules."""
    (project / "requests.json").write_text(json.dumps(requests))
    result = run_page(project, "web_chain.html", timeout=1800)
    if "error" in result:
        sys.exit(result["error"])
    return result["seconds"]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("map", type=Path, help="a lightmap, which is repeated or cut to the side")
    parser.add_argument("--side", type=int, default=2048)
    parser.add_argument("--format", default="hdr-bc6h,scaled-astc-4x4,rgbm-etc2")
    parser.add_argument("--quality", default="fast", help="presets; the package's default is fast")
    parser.add_argument("--rounds", type=int, default=3, help="of the two in turn; the best count")
    asked = parser.parse_args()
    requests = [{"format": format, "quality": quality, "decoder": decoder, "threads": threads}
                for decoder, threads in DECODERS for quality in asked.quality.split(",")
                for format in asked.format.split(",")]
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        project = Path(name)
        install_package(project)
        shutil.copy(Path(__file__).with_suffix(".html"), project)
        source = write_image(project / "map.exr", *tiled(asked.map, asked.side))
        made, = lmconvert_json(source, "-o", project / "map.avif", "--quality", "fast")
        speeds, times = zip(*((libsquish_speed(source), chain_seconds(project, requests))
                              for _ in range(asked.rounds)))
    megatexels, baseline = asked.side ** 2 / 1e6, max(speeds)
    print(f"{asked.side}x{asked.side}, {made['file_bytes']} bytes as AVIF")
    print(f"{'format':19} {'preset':9} {'decoder':9} threads  seconds  Mtexel/s  baselines")
    rows = [("libsquish", "cluster", "-", 1, megatexels / baseline),
            *((*request.values(), min(each)) for request, each in zip(requests, zip(*times)))]
    for format, preset, decoder, threads, seconds in rows:
        speed = megatexels / seconds
        print(f"{format:19} {preset:9} {decoder:9} {threads:7} {seconds:8.2f} {speed:9.2f} "
              f"{speed / baseline:10.2f}")


if __name__ == "__main__":
    main()
