"""The package's module gives the blocks, parameters and texels of the native plugin."""
import tempfile
import unittest
from pathlib import Path

import numpy as np

from helper_cases import install_package
from hostlib import (BUILD, LIB, Ktx2, lmconvert, lmconvert_json, read_image, sized_bake,
                     write_image)
from package_jobs import HERE, as_input, run_jobs
from web_engines import run

RANDOM = np.random.default_rng(1)


def bake_for(format):
    """Taller than one of the package's strips, and not in whole blocks if the format allows."""
    return sized_bake(*((16, 128) if format["power_of_two"] else (13, 131)))


def extremes():
    """Native CPUs flush subnormal floats to zero and WebAssembly cannot, so these reach them."""
    pixels = sized_bake(32, 64)
    pixels[..., :3] *= np.geomspace(1e-44, 1e7, 64).astype("f4")[:, None, None]
    pixels[RANDOM.random(pixels.shape) < 0.03] = 0
    pixels[40, :5, 1] = [np.nan, np.inf, -np.inf, -1, -1e-40]
    pixels[50, :3, 3] = [1e-40, 1e-20, 0.5]
    return pixels


class SameAsNative(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        folder = tempfile.TemporaryDirectory()
        cls.addClassCleanup(folder.cleanup)
        cls.folder = Path(folder.name)
        install_package(cls.folder)
        cls.catalog = lmconvert_json("--list-formats")

    def convert_natively(self, images, request):
        files = {name: write_image(self.folder / f"{name}.exr", pixels, type="float")
                 for name, pixels in images.items()}
        normals = ["--normals", files.pop("normals")] if "normals" in files else []
        flags = [f"--{'from' if key == 'source' else key}={value}"
                 for key, value in request.items() if key != "options"]
        flags += [f"--set={key}={value}" for key, value in request.get("options", {}).items()]
        result, = lmconvert_json(*files.values(), "-o", self.folder / "out.ktx2", "--threads", 1,
                                 *flags, *normals)
        lmconvert(result["outputs"][0], "-o", self.folder / "back.exr", "--threads", 1, *normals)
        return result, *read_image(self.folder / "back.exr")

    def assert_same(self, cases):
        jobs = [{"request": request,
                 "inputs": {name: as_input(self.folder / f"{index}.{name}.raw", pixels)
                            for name, pixels in images.items()}}
                for index, (images, request) in enumerate(cases)]
        self.assertGreater(len(jobs), 1)
        for (images, request), ours in zip(cases, run_jobs(self.folder, jobs), strict=True):
            with self.subTest(**request):
                native, texels, channels = self.convert_natively(images, request)
                self.assertLessEqual(ours["parameters"].items(), native["parameters"].items())
                self.assertEqual(ours["report"]["coveredTexels"], native["covered_texels"])
                for plane, file in zip(ours["planes"], native["outputs"], strict=True):
                    self.assertTrue((self.folder / plane).read_bytes() == Ktx2(file).levels[0],
                                    f"the blocks of {file} differ")
                self.assert_same_texels(ours["outputs"], texels, channels)

    def assert_same_texels(self, outputs, texels, channels):
        for name, file in outputs.items():
            ours = np.fromfile(self.folder / file, "f4").reshape(*texels.shape[:2], 4)
            prefix = f"{name}." if any(each.startswith(f"{name}.") for each in channels) else ""
            letters = "XYZ" if f"{prefix}X" in channels else "RGB"
            places = [channels.index(prefix + letter) for letter in letters]
            np.testing.assert_array_equal(ours[..., :3], texels[..., places], name)

    def test_every_format_layout_source_and_preset_through_the_abi(self):
        native = run(BUILD / "tests/abi/digests", LIB / "liblmcodec.so").splitlines()
        ours = run("node", HERE / "run_program.mjs", BUILD / "wasm/bin/digests.wasm", "linked")
        self.assertGreater(len(native), 3 * len(self.catalog["layouts"]))
        self.assertEqual(ours.splitlines(), native)

    def test_every_format(self):
        self.assert_same([({"light": bake_for(format)}, {"format": format["id"]})
                          for format in self.catalog["formats"]])

    def test_every_format_on_extreme_light(self):
        light = extremes()
        self.assert_same([({"light": pixels}, {"format": format["id"], "options": options})
                          for format in self.catalog["formats"]
                          for pixels, options in [(light, {}),
                                                  (light[:32, :, :3], {"coverage": "nonblack"})]])

    def test_halves_and_three_channels(self):
        light = sized_bake(30, 20)
        self.assert_same([({"light": pixels}, {"platform": "android"})
                          for pixels in (light.astype("f2"), light[..., :3].astype("f2"))])

    def test_sets_with_their_inputs_by_name(self):
        light, *waves = (sized_bake(22, 10, seed) for seed in range(1, 10))
        sh = {"sh0": light} | {f"sh{n}": wave[..., :3] - 0.3 for n, wave in enumerate(waves, 1)}
        vectors = sh["sh1"] * 2 + np.float32([0, 0, 0.7])
        self.assert_same([
            (sh, {"source": "sh", "layout": "ahd-rgb", "platform": "android"}),
            (sh | {"normals": vectors}, {"source": "sh", "options": {"space": "world"}}),
            ({"ambient": light, "highlight": waves[1][..., :3], "direction": vectors},
             {"source": "ahd", "layout": "ahd-classic", "quality": "fast"}),
            ({"light": light, "direction": waves[0].clip(0.1, 1)}, {"source": "unity-directional"}),
        ])


if __name__ == "__main__":
    unittest.main()
