#!/usr/bin/python3
"""Times the npm package's encoder in Node beside the native SSE2 tier, by CPU time."""
import argparse
import sys
import tempfile
from pathlib import Path

sys.dont_write_bytecode = True
sys.path += [str(Path(__file__).resolve().parents[1] / name) for name in ("hosts", "engines")]

from helper_cases import install_package  # noqa: E402
from hostlib import read_image, run  # noqa: E402
from package_jobs import as_input, run_jobs  # noqa: E402


def native_speed(path, format, quality, seconds):
    table = run("lmbench", path, "--format", format, "--quality", quality, "--cpu", "baseline",
                "--seconds", seconds).stdout
    header, *rows = (line.split() for line in table.splitlines())
    return float(next(row for row in rows if row[0] == "lmcodec")[header.index("Mtexel/s")])


def wasm_speed(project, maps, format, quality, seconds):
    jobs = [{"inputs": {"light": each}, "request": {"format": format, "quality": quality},
             "seconds": seconds} for each in maps]
    # With the optimised code from the start, no compiler's thread adds to the time.
    timed = run_jobs(project, jobs, "--no-liftoff", "--no-wasm-lazy-compilation")
    texels = sum(each["width"] * each["height"] for each in maps)
    return texels / 1e6 / sum(result["seconds"] for result in timed)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("maps", type=Path, help="a lightmap, or a folder of them")
    parser.add_argument("--format", default="hdr-bc6h,rgbm-bc3,rgbm-etc2,scaled-astc-4x4")
    parser.add_argument("--quality", default="fast,default,best")
    parser.add_argument("--seconds", type=float, default=0.05, help="to repeat each timing for")
    parser.add_argument("--rounds", type=int, default=3, help="of the two in turn; the best count")
    asked = parser.parse_args()
    paths = sorted(asked.maps.iterdir()) if asked.maps.is_dir() else [asked.maps]
    with tempfile.TemporaryDirectory() as name:
        project = Path(name)
        install_package(project)
        maps = [as_input(project / f"{index}.raw", read_image(path)[0])
                for index, path in enumerate(paths)]
        print(f"{'format':19} {'preset':9} {'native':>8} {'wasm':>8} {'ratio':>6}   (Mtexel/s)")
        for format in asked.format.split(","):
            for quality in asked.quality.split(","):
                rounds = [(native_speed(asked.maps, format, quality, asked.seconds),
                           wasm_speed(project, maps, format, quality, asked.seconds))
                          for _ in range(asked.rounds)]
                native, wasm = map(max, zip(*rounds))
                print(f"{format:19} {quality:9} {native:8.2f} {wasm:8.2f} {wasm / native:6.2f}",
                      flush=True)


if __name__ == "__main__":
    main()
