"""Draws lightmaps in real three.js, Babylon.js and PlayCanvas, and compares with our decoder.

A case is a script, as a user would write it, that lights `material`. With LMCODEC_PICTURES set to a
folder, each comparison also leaves a picture there: drawn, decoded, and their difference.
"""
import base64
import json
import os
import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

import numpy as np

from browser import run_page
from hostlib import (SAMPLES, SOURCE, lmconvert, lmconvert_json, read_image, skip_all, write_image)

ENGINES = ["three", "babylon", "playcanvas"]
MODULES = SOURCE / "node_modules"
PAGE = Path(__file__).with_name("web")
ALBEDO = [0.5, 0.25, 1]
TOLERANCE = 0.01
# SwiftShader rounds the palettes of BC1 to BC5 down to 8 bits, and decoding magnifies that.
# test_web_printed_lines.py shows that nothing else is off.
S3TC_TOLERANCE = 0.035
# This browser draws the BC6H that is made of UASTC. tests/hosts/test_uastc.py bounds that step.
UASTC_TOLERANCE = 0.035
HOSTILE_NAME = "a \"b'` ${x} <script>#?%20\\ \n свет"


def require_tools():
    if not (shutil.which("chromium") and shutil.which("npm") and (MODULES / "esbuild").exists()):
        skip_all("this needs chromium, npm, and `npm ci` in the checkout")


def run(*command, cwd=None):
    done = subprocess.run(command, cwd=cwd, text=True, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT)
    if done.returncode != 0:
        raise AssertionError(f"{command} exited {done.returncode}:\n{done.stdout}")
    return done.stdout


def shrunk(sample, path, width, height):
    """The sample at another size, by picking texels, so that charts keep their hard edges."""
    pixels, channels = read_image(SAMPLES / sample)
    rows = np.arange(height) * pixels.shape[0] // height
    columns = np.arange(width) * pixels.shape[1] // width
    return write_image(path, pixels[rows][:, columns], channels)


def doubled(light):
    """What a bilinear sampler that clamps to the edge gives at twice the size."""
    for axis in 0, 1:
        at = np.clip((np.arange(2 * light.shape[axis]) - 0.5) / 2, 0, light.shape[axis] - 1)
        share = np.expand_dims(at % 1, (1, 2) if axis == 0 else (0, 2))
        light = (light.take(np.floor(at).astype(int), axis) * (1 - share)
                 + light.take(np.ceil(at).astype(int), axis) * share)
    return light


def displayed(light):
    return np.sqrt(np.maximum(light, 0) / (np.maximum(light, 0) + 1))


def difference(drawn, expected):
    """The mean difference as a share of the mean light, or, if it is larger, the share of a
    display's range within which 99% of the pixels agree."""
    return max(np.abs(drawn - expected).mean() / expected.mean(),
               np.percentile(np.abs(displayed(drawn) - displayed(expected)), 99))


class Site:
    """A user's project outside the checkout, with a page that runs the cases."""

    def __init__(self, folder):
        self.folder = folder
        self.cases, self.expected, self.results = {}, {}, {}
        self.tolerances = {}
        shutil.copytree(PAGE, folder, dirs_exist_ok=True)

    def link_engines(self):
        (self.folder / "node_modules").symlink_to(MODULES)
        # Where the bundled KTX2Loader of three.js looks for its transcoder.
        (self.folder / "libs").symlink_to(MODULES / "three/examples/jsm/libs")

    def convert(self, source, output, *flags):
        return lmconvert_json(source, "-o", self.folder / output, "--quality", "fast",
                              "--threads", 1, *flags)[0]

    def decode(self, file, *flags):
        """The channels of our decoder's EXR, by name."""
        lmconvert(self.folder / file, "-o", self.folder / "back.exr", "--quiet", *flags)
        pixels, channels = read_image(self.folder / "back.exr")
        return dict(zip(channels, np.moveaxis(pixels, -1, 0)))

    def light(self, file, *flags, layer=""):
        channels = self.decode(file, *flags)
        return np.stack([channels[layer + name] for name in "RGB"], -1)

    def views(self, conversion, is_linear=False):
        """What the file must look like: as it is, at its third level, and magnified."""
        file = conversion["outputs"][0]
        size = conversion["width"], conversion["height"]
        width, height = conversion["parameters"].get("source_size", size)
        views = [self.light(file)[:height, :width]]
        if conversion["levels"] > 2 and width % 4 == height % 4 == 0:
            views.append(self.light(file, "--level", 2)[:height // 4, :width // 4])
        return views + [doubled(views[0])] * (is_linear and (width, height) == size)

    def add(self, name, engine, script, views=(), without=(), format="", **surface):
        """`without` hides WebGL extensions. `surface` goes to the engine's newSurface."""
        assert name not in self.cases, name
        file = f"case{len(self.cases)}.js"
        (self.folder / file).write_text(script)
        self.expected[name] = views
        self.tolerances[name] = (S3TC_TOLERANCE if re.search("bc[1-5]", format)
                                 else UASTC_TOLERANCE if "uastc" in format else TOLERANCE)
        self.cases[name] = {"engine": engine, "script": f"built/{file}", "surface": surface,
                            "sizes": [view.shape[1::-1] for view in views], "without": without}

    def run(self):
        scripts = [Path(case["script"]).name for case in self.cases.values()]
        run(MODULES / ".bin/esbuild", "page.js", *scripts, "--bundle", "--splitting",
            "--format=esm", "--outdir=built", "--external:node:*", "--log-level=error",
            cwd=self.folder)
        (self.folder / "cases.json").write_text(json.dumps(self.cases))
        self.results = run_page(self.folder, "index.html", timeout=500)

    def images(self, name):
        for encoded, view in zip(self.results[name]["images"], self.expected[name], strict=True):
            pixels = np.frombuffer(base64.b64decode(encoded), "<f4").reshape(*view.shape[:2], 4)
            yield pixels[::-1, :, :3] / ALBEDO, view


class EngineTest(unittest.TestCase):
    """Subclasses add their cases in `prepare`, and one browser then runs them all."""

    @classmethod
    def setUpClass(cls):
        folder = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        cls.addClassCleanup(folder.cleanup)
        cls.site = Site(Path(folder.name))
        cls.prepare(cls.site)
        cls.site.run()

    def named(self, prefix):
        names = [name for name in self.site.cases if name.startswith(prefix)]
        self.assertTrue(names, prefix)
        return names

    def difference(self, name):
        result = self.site.results[name]
        self.assertEqual((result.get("error"), result["complaints"]), (None, []))
        images = list(self.site.images(name))
        if folder := os.environ.get("LMCODEC_PICTURES"):
            drawn, expected = map(displayed, images[0])
            write_image(Path(folder) / f"{name}.png", type="uint8",
                        pixels=np.hstack([drawn, expected, 10 * abs(drawn - expected)]))
        return max(difference(drawn, expected) for drawn, expected in images)

    def assert_all_match(self, prefix):
        for name in self.named(prefix):
            with self.subTest(name):
                self.assertLessEqual(self.difference(name), self.site.tolerances[name])
