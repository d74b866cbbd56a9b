#!/usr/bin/python3
"""Times the npm package's whole chain for an AVIF in Chromium, beside libsquish on the same map:
fetching, decoding, making blocks and mips in a worker, and uploading. It needs Linux."""
import argparse
import contextlib
import json
import os
import shutil
import sys
import tempfile
from pathlib import Path

sys.dont_write_bytecode = True
sys.path += [str(Path(__file__).resolve().parents[1] / name) for name in ("hosts", "engines")]

import numpy as np  # noqa: E402

from browser import Handler, run_page  # noqa: E402
from helper_cases import install_package  # noqa: E402
from hostlib import lmconvert_json, read_image, run, write_image  # noqa: E402
from rows import parse_rows  # noqa: E402

# The browser's own AV1 decoder, and the one for browsers without, with so many threads.
DECODERS = [("browser", 1), ("libavif", 1), ("libavif", 2)]


def browser_cpu_seconds():
    """Of all the processes in the session that our child leads, with all their threads."""
    stats = {}
    for path in Path("/proc").glob("[0-9]*/stat"):
        with contextlib.suppress(OSError):
            stats[path.parent.name] = path.read_text().rpartition(")")[2].split()
    parent, session, user, system = 1, 3, 11, 12
    children = {pid for pid, stat in stats.items() if int(stat[parent]) == os.getpid()}
    return sum(int(stat[user]) + int(stat[system]) for stat in stats.values()
               if stat[session] in children) / os.sysconf("SC_CLK_TCK")


class Clock(Handler):
    def do_GET(self):
        if self.path != "/cpu":
            return super().do_GET()
        self.send_response(200)
        self.end_headers()
        self.wfile.write(str(browser_cpu_seconds()).encode())


def tiled(path, side):
    pixels, channels = read_image(path)
    repeats = [-(-side // length) for length in pixels.shape[:2]]
    return np.tile(pixels, (*repeats, 1))[:side, :side], channels


def libsquish_speed(path):
    return parse_rows(run("lmbench", path, "--format=", "--seconds=1e-6").stdout)[0].speed


def chain_seconds(project, requests):
    """The wait and the CPU time of each."""
    # A first load waits out the browser's start, and compiles the modules.
    (project / "requests.json").write_text(json.dumps(requests[-1:] + requests))
    result = run_page(project, "web_chain.html", timeout=1800, handler=Clock)
    if "error" in result:
        sys.exit(result["error"])
    return result["seconds"][1:]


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
    baseline = asked.side ** 2 / 1e6 / max(speeds)
    print(f"{asked.side}x{asked.side}, {made['file_bytes']} bytes as AVIF. "
          f"libsquish takes {baseline:.2f} s; in brackets is the speed over its.")
    print(f"{'format':19} {'preset':9} {'decoder':9} threads {'wait':>15} {'CPU time':>15}")
    for request, best in zip(requests, np.min(times, 0)):
        print("{format:19} {quality:9} {decoder:9} {threads:7}".format(**request),
              *(f"{seconds:6.2f} s ({baseline / seconds:4.2f})" for seconds in best))


if __name__ == "__main__":
    main()
