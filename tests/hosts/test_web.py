"""The web page in headless Chromium, against our decoder."""
import json
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import numpy as np

from browser import run_page
from hostlib import BIN, SOURCE, lmconvert, read_image, sized_bake, skip_all, write_image

WEB = SOURCE / "hosts" / "web"
WIDTH, HEIGHT = 47, 23
EXPOSURES = [-2, 0, 4.5]
MARKUP = "<b>bold & \"quoted\" свет"

IMAGES = {
    "rgbm.png": ["rgbm-rgba8", "--set", "threshold=0.3"],
    "rgbm.webp": ["rgbm-rgba8", "--set", "threshold=0.3"],
    "log.webp": ["log-rgb8"],
    "rgbe.png": ["rgbe-rgba8"],
    "logluv.webp": ["logluv-rgba8"],
    "scaled.png": ["scaled-rgb8"],
    "pq.png": ["scaled-rgb8", "--set", "curve=pq"],
    "srgb.webp": ["scaled-rgb8", "--set", "curve=srgb"],
    "unity.png": ["unity-rgbm-rgba8"],
    "unity-gamma.webp": ["unity-rgbm-rgba8", "--set", "color_space=gamma"],
    "dldr.webp": ["dldr-rgb8"],
    "dldr-gamma.png": ["dldr-rgb8", "--set", "color_space=gamma"],
    "log.jpg": ["log-rgb8"],
    "bare.png": ["log-rgb8", "--no-metadata", "--sidecar"],
}
SIDECARS = {
    "markup": {"version": 1, "encoding": MARKUP},
    "newer": {"version": 2, "encoding": "rgbe"},
    "text-number": {"version": 1, "encoding": "log", "mul": "1.0", "add": 0},
}


def write_cases(folder):
    bake = sized_bake(WIDTH, HEIGHT)
    bake[..., :3] *= np.geomspace(0.01, 1, WIDTH)[:, None]
    source = write_image(folder / "bake.exr", bake)
    for name, arguments in IMAGES.items():
        lmconvert(source, "-o", folder / name, "--quiet", "--format", *arguments)
    cases = {name: {"files": {name: name}} for name in IMAGES}
    cases["sidecar"] = {"files": {"bare.png.json": "bare.png.json", "bare.png": "bare.png"}}
    cases["markup-name"] = {"files": {"rgbe.png": MARKUP + ".png"}}
    for name, parameters in SIDECARS.items():
        (folder / f"{name}.json").write_text(json.dumps(parameters))
        cases[name] = {"files": {"bare.png": "bare.png", f"{name}.json": "bare.png.json"}}
    (folder / "cut.png").write_bytes((folder / "rgbm.png").read_bytes()[:300])
    cases |= {name: {"files": {name: name}} for name in ("cut.png", "bake.exr")}
    cases["address"] = {"address": "bare.png"}
    cases["lost"] = {"address": "lost.png"}
    (folder / "cases.json").write_text(json.dumps({"cases": cases, "exposures": EXPOSURES}))


def tone_mapped(light, stops):
    shown = light * 2 ** stops / (light * 2 ** stops + 1)
    return 255 * np.where(shown <= 0.0031308, 12.92 * shown, 1.055 * shown ** (1 / 2.4) - 0.055)


class Page(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        folder = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        cls.addClassCleanup(folder.cleanup)
        cls.folder = Path(folder.name)
        shutil.copytree(WEB, cls.folder, dirs_exist_ok=True)
        shutil.copy(Path(__file__).with_name("web_driver.html"), cls.folder)
        write_cases(cls.folder)
        cls.results = run_page(cls.folder, "web_driver.html")

    def assert_shows(self, case, file, tolerance=1.0):
        lmconvert(self.folder / file, "-o", self.folder / "back.exr", "--quiet")
        light = read_image(self.folder / "back.exr")[0][..., :3]
        self.assertEqual(len(self.results[case]["pixels"]), len(EXPOSURES), self.results[case])
        for stops, pixels in zip(EXPOSURES, self.results[case]["pixels"]):
            shown = np.reshape(pixels, (HEIGHT, WIDTH, 4))[::-1, :, :3]
            self.assertLessEqual(np.abs(shown - tone_mapped(light, stops)).max(), tolerance, case)

    def assert_refused(self, case, cause):
        self.assertEqual(self.results[case]["state"], "error")
        self.assertIn(cause, self.results[case]["text"])

    def test_every_encoding_matches_our_decoder(self):
        for name in IMAGES.keys() - {"bare.png"}:
            # JPEG decoders may round apart, and PQ magnifies the error of SwiftShader's pow.
            self.assert_shows(name, name, tolerance=4 if name in ("log.jpg", "pq.png") else 1)

    def test_colour_under_alpha_0_survives(self):
        for name in ("rgbm.png", "rgbm.webp"):
            stored = read_image(self.folder / "rgbm.png")[0]
            hidden = (stored[..., 3] == 0) & (stored[..., :3].min(-1) > 0.1)
            self.assertGreater(hidden.sum(), 30)
            shown = np.reshape(self.results[name]["pixels"][-1], (HEIGHT, WIDTH, 4))[::-1]
            self.assertGreater(shown[hidden].min(), 20)

    def test_a_sidecar_stands_in_for_metadata(self):
        self.assert_refused("bare.png", ".json sidecar")
        self.assert_shows("sidecar", "bare.png")
        self.assert_shows("address", "bare.png")

    def test_names_and_metadata_stay_text(self):
        self.assertIn(MARKUP, self.results["markup-name"]["text"])
        self.assert_refused("markup", "<b>bold")
        self.assertEqual([result["elements"] for result in self.results.values()],
                         [0] * len(self.results))

    def test_a_bad_file_is_named_and_leaves_the_last_one_on_show(self):
        self.assert_refused("newer", "version 2")
        self.assert_refused("text-number", 'the number "mul"')
        self.assert_refused("cut.png", "cut.png: the browser cannot decode")
        self.assert_refused("bake.exr", "bake.exr: not a PNG")
        self.assert_refused("lost", "HTTP 404")
        self.assert_shows("bake.exr", "rgbe.png")

    def test_the_shaders_are_the_plugins_own(self):
        fresh = subprocess.run([sys.executable, WEB / "make_decoders.py", BIN / "lmconvert"],
                               check=True, stdout=subprocess.PIPE, text=True).stdout
        self.assertEqual((WEB / "decoders.js").read_text(), fresh, "run make_decoders.py again")


if __name__ == "__main__":
    if not shutil.which("chromium"):
        skip_all("chromium is not installed")
    unittest.main()
