"""The built page in headless Chromium, against the native lmconvert."""
import base64
import io
import json
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

import numpy as np
from PIL import Image

from hostlib import BIN, lmconvert, lmconvert_json, read_image, sized_bake, write_image
from page_cases import PageTest
from test_web import tone_mapped

WIDTH, HEIGHT = 46, 30
HOSTILE = "-<b>\"a' `id` $(id) <img src=x onerror=alert(1)>*?[a]%s\\ свет 光 \U0001f4a1.EXR"
COMPRESSIONS = ["none", "rle", "zips", "piz", "pxr24", "b44", "dwaa", "dwab"]
MODES = ["source", "compressed", "difference", "split"]
NO_CHOICES = {"engine": "", "platform": "", "format": "", "container": "", "quality": "",
              "mips": False, "pad": False, "more": ""}

# A case is its files, each with the name that it is dropped under, and the choices.
BAKE = {"bake.exr": "bake.exr"}
CONVERSIONS = {
    "default": (BAKE, {}),
    "bc1": (BAKE, {"format": "scaled-bc1"}),
    "flipped and padded": (BAKE, {"format": "scaled-bc1", "pad": True, "more": "--flip"}),
    "two planes": (BAKE, {"format": "lumachroma-bc4-bc1", "container": "dds", "mips": True}),
    "auto": (BAKE, {"platform": "android", "format": "auto", "quality": "fast"}),
    "zstd": (BAKE, {"format": "rgbm-etc2", "more": "--zstd 18  --set 'scale=4' --sidecar"}),
    "png": (BAKE, {"container": "png"}),
    "webp": (BAKE, {"container": "webp"}),
    "jpg": (BAKE, {"container": "jpg"}),
    "pvrtc": (BAKE, {"format": "dldr-pvrtc", "container": "ktx", "pad": True}),
    "radiance": ({"bake.hdr": "bake.hdr"}, {}),
    "tiled": ({"tiled.exr": "tiled.exr"}, {}),
    "mask": (BAKE | {"mask.png": "a mask.png"}, {"more": '--mask "a mask.png"'}),
    "pages": (BAKE, {"engine": "godot", "more": "--layers 2"}),
    "hostile": ({"bake.exr": HOSTILE}, {"engine": "three", "platform": "android"}),
    "bad light": ({"nan.exr": "nan.exr"}, {}),
    **{name: ({f"{name}.exr": f"{name}.exr"}, {}) for name in COMPRESSIONS},
}
REFUSALS = {
    "empty": ({"empty.exr": "empty.exr"}, {}, "empty"),
    "cut": ({"cut.exr": HOSTILE}, {}, "truncated"),
    "cut tiles": ({"cut-tiled.exr": "cut-tiled.exr"}, {}, "truncated"),
    "cut radiance": ({"cut.hdr": "cut.hdr"}, {}, "cut.hdr"),
    "cut png": ({"cut.png": "png.exr"}, {}, "png.exr"),
    "text": ({"cases.json": "text.hdr"}, {}, "text.hdr"),
    "size": (BAKE, {"format": "dldr-pvrtc"}, "--pad"),
    "flag": (BAKE, {"more": "--<b>colour"}, "--<b>colour"),
    "engine": (BAKE, {"engine": "three", "more": "--format rgbm-bc3"}, "three.js"),
}


def write_inputs(folder):
    bake = sized_bake(WIDTH, HEIGHT)
    for name in COMPRESSIONS:
        write_image(folder / f"{name}.exr", bake, compression=name)
    write_image(folder / "tiled.exr", bake, tile=16)
    write_image(folder / "bake.exr", bake)
    write_image(folder / "bake.hdr", bake[..., :3], type="float")
    write_image(folder / "mask.png", bake[::-1, :, 3:], type="uint8")
    bake[3, 3, :2] = np.nan, -1
    write_image(folder / "nan.exr", bake)
    lmconvert(folder / "bake.exr", "-o", folder / "viewed.png")
    for cut, whole in [("cut.exr", "bake.exr"), ("cut-tiled.exr", "tiled.exr"),
                       ("cut.hdr", "bake.hdr"), ("cut.png", "mask.png")]:
        data = (folder / whole).read_bytes()
        (folder / cut).write_bytes(data[:len(data) * 2 // 3])
    (folder / "empty.exr").touch()


def texels_of(png):
    """The pixel at each texel's centre. The canvas is clear around the picture."""
    canvas = Image.open(io.BytesIO(base64.b64decode(png)))
    shown = canvas.crop(canvas.getchannel("A").getbbox()).resize((WIDTH, HEIGHT), Image.NEAREST)
    return np.asarray(shown, float)[..., :3]


class Converter(PageTest):
    @classmethod
    def prepare(cls):
        write_inputs(cls.folder)
        cls.engines = [engine["id"] for engine in lmconvert_json("--list-formats")["engines"]]
        cls.conversions = CONVERSIONS | {name: (BAKE, {"engine": name}) for name in cls.engines}
        cases = {}
        for name, (files, choices, *_) in (REFUSALS | cls.conversions).items():
            # The last case's choices have narrowed the lists.
            cases[f"before {name}"] = {"files": {"empty.exr": "empty.exr"}, "choices": NO_CHOICES}
            cases[name] = {"files": files, "choices": choices}
        for name in "bc1", "flipped and padded":
            cases[name]["modes"] = MODES
        cases["viewer"] = {"files": {"viewed.png": "viewed.png"}}
        return cases

    def run_natively(self, name):
        """Runs the command line that the page shows, through a shell."""
        folder = Path(tempfile.mkdtemp(dir=self.folder))
        for path, dropped in self.conversions[name][0].items():
            shutil.copy(self.folder / path, folder / dropped)
        done = subprocess.run(f"{self.results[name]['command']} --json", shell=True, cwd=folder,
                              env={"PATH": str(BIN)}, capture_output=True, check=True)
        return folder, json.loads(done.stdout)[0]

    def test_the_downloads_and_the_advice_are_lmconverts(self):
        for name, (_, choices) in self.conversions.items():
            with self.subTest(name):
                page = self.results[name]
                self.assertEqual(page["state"], "shown", page["text"])
                for key, value in choices.items():
                    if key != "more":
                        self.assertIn(f"--{key} {value}".removesuffix(" True"), page["command"])
                folder, native = self.run_natively(name)
                self.assertEqual([f"out/{file}" for file in page["downloads"]], native["outputs"])
                for file, data in page["downloads"].items():
                    self.assertTrue(base64.b64decode(data) == (folder / "out" / file).read_bytes())
                self.assertEqual(page["warnings"], native["warnings"])
                if "engine" in native:
                    self.assertEqual(page["code"], "\n".join(native["engine"]["code"]))
                    self.assertEqual(page["notes"], native["engine"]["notes"])
                else:
                    self.assertEqual(page["code"], lmconvert(
                        folder / native["outputs"][0], "--shader", "glsl").stdout)
        self.assertIn("NaN", " ".join(self.results["bad light"]["warnings"]))

    def test_an_engine_offers_only_what_it_draws(self):
        for engine in self.engines:
            formats = lmconvert_json("--list-formats", "--engine", engine)["formats"]
            self.assertEqual(self.results[engine]["formats"],
                             ["", "auto", *(format["id"] for format in formats)])

    def test_the_comparison_draws_the_source_and_the_decoded_file(self):
        bake = read_image(self.folder / "bake.exr")[0]
        source = tone_mapped(bake[..., :3], 0)
        for name, direction in ("bc1", 1), ("flipped and padded", -1):
            folder, native = self.run_natively(name)
            lmconvert(folder / native["outputs"][0], "-o", folder / "back.exr")
            decoded = tone_mapped(read_image(folder / "back.exr")[0][:HEIGHT, :WIDTH], 0)
            decoded = decoded[::direction] * bake[..., 3:]
            self.assertGreater(np.abs(decoded - source).max(), 4)
            wanted = {"source": source, "compressed": decoded,
                      "difference": np.minimum(255, 16 * np.abs(decoded - source)),
                      "split": np.hstack([source[:, :WIDTH // 2], decoded[:, WIDTH // 2:]])}
            for mode, png in self.results[name]["pictures"].items():
                self.assertLessEqual(np.abs(texels_of(png) - wanted[mode]).max(), 1.5, (name, mode))

    def test_a_failure_names_the_file_and_the_cause_and_offers_no_download(self):
        for name, (files, _, words) in REFUSALS.items():
            with self.subTest(name):
                page = self.results[name]
                self.assertEqual((page["state"], page["downloads"]), ("error", {}))
                self.assertIn(words, page["text"])
                self.assertIn(next(iter(files.values())), page["text"])

    def test_names_stay_text(self):
        self.assertIn(HOSTILE, self.results["hostile"]["text"])
        self.assertEqual({result["markup"] for result in self.results.values()}, {0})

    def test_nothing_is_fetched_or_sent(self):
        self.assertEqual((self.posted["requests"], self.posted["violations"]), ([], []))

    def test_the_viewer_is_in_the_page_too(self):
        self.assertEqual(self.results["default"]["shows"], ["comparison"])
        self.assertEqual(self.results["empty"]["shows"], [])
        viewer = self.results["viewer"]
        self.assertEqual((viewer["state"], viewer["shows"]), ("shown", ["view"]))


if __name__ == "__main__":
    unittest.main()
