"""What the hosts' tests share: paths, running the tools, and making and reading images.

ctest sets the LMCODEC_* variables. Run by hand, a test uses the checkout's build/ folder.
"""
import json
import os
import struct
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import numpy as np

SOURCE = Path(os.environ.get("LMCODEC_SOURCE", Path(__file__).resolve().parents[2]))
BUILD = Path(os.environ.get("LMCODEC_BUILD", SOURCE / "build"))
BIN = Path(os.environ.get("LMCODEC_BIN", BUILD / "bin"))
LIB = Path(os.environ.get("LMCODEC_LIB", BUILD / "lib"))
SAMPLES = Path(os.environ.get("LMCODEC_SAMPLES", BUILD / "samples"))
# What runs the programs of a build for another system, which has no OpenImageIO.
EMULATOR = [word for word in os.environ.get("LMCODEC_EMULATOR", "").split("|") if word]
SUFFIX = ".exe" if (BIN / "lmconvert.exe").exists() else ""
# OpenEXR decodes DWA with other rounding where there is no AVX.
IS_EMULATED_ARM = bool(EMULATOR) and not SUFFIX

USAGE, IO, INVALID, RUNTIME, UNSUPPORTED = 1, 2, 3, 4, 5


def skip_all(reason):
    print("skipped:", reason)
    sys.exit(77)


def native_only(test):
    """For a test or class that takes OpenImageIO, this machine's compiler, or POSIX's ways."""
    return None if EMULATOR else test


def command_of(tool):
    return [*EMULATOR, f"{BIN / tool}{SUFFIX}"]


def run(tool, *arguments, code=0, env=None, **options):
    """Runs a tool of the build, and fails unless it exits with `code` (None: with any)."""
    command = [*command_of(tool), *map(str, arguments)]
    options.setdefault("text", True)
    done = subprocess.run(command, capture_output=True, env={**os.environ, **(env or {})},
                          **options)
    if code is not None and done.returncode != code:
        raise AssertionError(f"{command} exited {done.returncode}, not {code}:\n{done.stderr}")
    return done


def lmconvert(*arguments, **options):
    return run("lmconvert", *arguments, **options)


def lmconvert_json(*arguments, **options):
    return json.loads(lmconvert(*arguments, "--json", **options).stdout)


def sized_bake(width, height, seed=1):
    """A seeded RGBA image like a bake: smooth coloured light, a lamp, noise and uncovered gaps."""
    random = np.random.default_rng(seed)
    y, x = np.mgrid[:height, :width]
    waves = [np.sin(x * a + y * b + c) for a, b, c in random.uniform(-0.1, 0.1, (3, 3))]
    lamp = 3 / (1 + ((x - width / 3) ** 2 + (y - height / 4) ** 2) / 20)
    light = 0.3 + 0.2 * np.stack(waves, -1) + lamp[..., None]
    light *= random.uniform(0.98, 1.02, (height, width, 1))
    covered = ((x % 23 < 20) & (y % 19 < 16))[..., None]
    return np.concatenate([light * covered, covered], -1).astype("f2").astype("f4")


def black_pfm(folder, width, height):
    """It is sparse, so any size costs nothing."""
    path, header = folder / "black.pfm", f"PF\n{width} {height}\n-1\n".encode()
    path.write_bytes(header)
    os.truncate(path, len(header) + 12 * width * height)
    return path


def write_image(path, pixels, channels=None, type="half", tile=0, origin=(0, 0), display=None,
                **attributes):
    """Writes (height, width, channels) through OpenImageIO, with alpha unassociated."""
    import OpenImageIO as oiio
    height, width, count = pixels.shape
    spec = oiio.ImageSpec(width, height, count, type)
    spec.x, spec.y = origin
    if display:
        spec.full_x, spec.full_y, spec.full_width, spec.full_height = display
    spec.tile_width = spec.tile_height = tile
    if channels:
        spec.channelnames = tuple(channels)
    spec.attribute("oiio:UnassociatedAlpha", 1)
    for key, value in attributes.items():
        if isinstance(value, tuple):
            spec.attribute(key, f"float[{len(value)}]", value)
        else:
            spec.attribute(key, value)
    output = oiio.ImageOutput.create(str(path))
    if not (output.open(str(path), spec) and output.write_image(np.ascontiguousarray(pixels))):
        raise OSError(output.geterror())
    output.close()
    return path


def read_image(path, part=0):
    """Returns (float pixels, channel names), with alpha unassociated."""
    import OpenImageIO as oiio
    config = oiio.ImageSpec()
    config.attribute("oiio:UnassociatedAlpha", 1)
    image = oiio.ImageInput.open(str(path), config)
    if not image or not image.seek_subimage(part, 0):
        raise OSError(f"{path}: {oiio.geterror()}")
    return image.read_image(format="float"), list(image.spec().channelnames)


class Ktx2:
    """A KTX2 file's header, keys and levels, as stored."""

    def __init__(self, path):
        data = Path(path).read_bytes()
        (self.vk_format, _, self.width, self.height, _, self.layers, _, count, self.scheme,
         _, _, at, length) = struct.unpack_from("<13I", data, 12)
        self.keys = {}
        end = at + length
        while at < end:
            size, = struct.unpack_from("<I", data, at)
            key, _, value = data[at + 4:at + 4 + size].partition(b"\0")
            self.keys[key.decode()] = value.rstrip(b"\0")
            at += 4 + size + -size % 4
        index = [struct.unpack_from("<2Q", data, 80 + 24 * level) for level in range(count)]
        self.levels = [data[offset:offset + size] for offset, size in index]

    @property
    def parameters(self):
        return json.loads(self.keys["lmcodec"])


class HostTest(unittest.TestCase):
    """Gives each test an empty `self.folder`."""

    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def files(self):
        return sorted(str(path.relative_to(self.folder)) for path in self.folder.rglob("*"))
