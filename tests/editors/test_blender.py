"""The add-on's zip in headless Blender, on a real Cycles bake."""
import json
import os
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

import numpy as np
from hostlib import BUILD, Ktx2, lmconvert, lmconvert_json, read_image, skip_all, write_image

SIDE = 32
ADD_ON = os.environ.get("LMCODEC_ADD_ON", BUILD / "lmcodec-blender.zip")


class Blender(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        folder = tempfile.TemporaryDirectory()
        cls.addClassCleanup(folder.cleanup)
        cls.folder = Path(folder.name)
        # Blender takes the first Python on the PATH for its own, and the plugin must be the zip's.
        environment = {"PATH": f"/usr/bin:{os.environ['PATH']}", "HOME": folder.name,
                       "LC_ALL": "C.UTF-8"}
        done = subprocess.run(
            [shutil.which("blender"), "--background", "--factory-startup", "-noaudio",
             "--python-exit-code", "1", "--python", Path(__file__).with_name("bake_in_blender.py"),
             "--", ADD_ON, cls.folder],
            env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        cls.report = json.loads((cls.folder / "report.json").read_text())
        pixels = json.loads((cls.folder / "pixels.json").read_text())
        cls.bake = np.array(pixels, "f4").reshape(SIDE, SIDE, 4)[::-1]
        cls.saved = write_image(cls.folder / "saved.exr", cls.bake, type="float")

    def exported(self, name):
        self.assertIsNone(self.report["failures"][name])
        return self.folder / name

    def decoded(self, name):
        lmconvert(self.exported(name), "-o", self.folder / "decoded.exr")
        return read_image(self.folder / "decoded.exr")[0][..., :3]

    def assert_equals_lmconvert(self, name, *flags):
        output = self.folder / ("cli-" + name)
        lmconvert(self.saved, "-o", output, *flags)
        self.assertEqual(self.exported(name).read_bytes(), output.read_bytes())

    def test_values_and_orientation(self):
        light = self.decoded("floor свет.ktx2")
        self.assertGreater(light.max(), 2)
        for channel, (row, column) in ((0, (8, 8)), (2, (24, 24))):
            peak = np.unravel_index(light[..., channel].argmax(), (SIDE, SIDE))
            np.testing.assert_allclose(peak, (row, column), atol=2)
        self.assertLess(np.abs(light - self.bake[..., :3]).sum() / self.bake[..., :3].sum(), 0.08)

    def test_files_equal_those_of_lmconvert(self):
        self.assert_equals_lmconvert("floor свет.ktx2", "--platform", "standalone")
        self.assert_equals_lmconvert("stack.dds", "--platform", "standalone", "--layers", 2)
        self.assert_equals_lmconvert(
            "options.ktx2", "--platform", "android", "--format", "rgbm-etc2", "--quality", "fast",
            "--set", "scale=8", "--set", "gamma=2.2", "--mips", "--flip")

    def test_an_engine_gets_its_file_and_its_lines(self):
        self.assert_equals_lmconvert("level.ctexarray", "--engine", "godot", "--platform",
                                     "standalone")
        flags = ("--engine", "three", "--platform", "android")
        self.assert_equals_lmconvert("phone.ktx2", *flags)
        result, = lmconvert_json(self.saved, "-o", self.folder / "cli/phone.ktx2", *flags)
        self.assertIn("\n".join(result["engine"]["code"]), self.report["texts"]["phone.ktx2.txt"])
        self.assertEqual(self.report["engines"][1:],
                         [each["id"] for each in lmconvert_json("--list-formats")["engines"]])

    def test_the_working_space_is_converted(self):
        self.assert_equals_lmconvert("aces.ktx2", "--platform", "standalone", "--input-primaries",
                                     "acescg")

    def test_numbered_images_are_pages_in_order(self):
        self.assertEqual(Ktx2(self.exported("series.ktx2")).layers, 3)
        self.assertEqual(self.decoded("series.ktx2")[::8, 0, 0].tolist(), [1, 2, 10])

    def test_selected_objects_stitch_as_their_file_does(self):
        pixels = json.loads((self.folder / "ball.json").read_text())
        bake = np.array(pixels, "f4").reshape(2 * SIDE, 2 * SIDE, 4)[::-1]
        saved = write_image(self.folder / "ball.exr", bake, type="float")
        for name, flags in (("ball.ktx2", ()), ("ball-flipped.ktx2", ("--flip",)),
                            ("ball-stack.ktx2", ("--layers", 2))):
            with self.subTest(name):
                result, = lmconvert_json(saved, "-o", self.folder / f"cli-{name}", "--format",
                                         "hdr-rgba16f", "--mesh", self.folder / "ball.obj", *flags)
                self.assertLess(result["error"]["seam"], result["error"]["source_seam"] / 3)
                lmconvert(self.folder / f"cli-{name}", "-o", self.folder / "wanted.exr")
                wanted = read_image(self.folder / "wanted.exr")[0][..., :3]
                np.testing.assert_allclose(self.decoded(name), wanted, rtol=0.02, atol=0.005)
        stitched = self.decoded("ball.ktx2")
        self.assertGreater(np.abs(stitched - bake[..., :3]).max(), 0.1)
        np.testing.assert_array_equal(self.decoded("ball-series.ktx2")[2 * SIDE:], stitched)

    def test_bytes_are_srgb(self):
        np.testing.assert_allclose(self.decoded("grey.ktx2"), 0.2159, atol=3e-4)

    def test_menus_come_from_the_plugin(self):
        self.assertTrue(self.report["in_menu"])
        self.assertEqual(self.report["qualities"], ["fast", "default", "best"])
        self.assertEqual(self.report["platforms"],
                         [each["id"] for each in lmconvert_json("--list-formats")["platforms"]])

    def test_failures_name_the_cause_and_write_nothing(self):
        causes = {"unfit.png": "PNG", "option.ktx2": "shine", "nothing.ktx2": "no such image",
                  "misdrawn.ktx2": ".dds", "no-uvs.ktx2": "ball has no UV map dark",
                  "no-page.ktx2": "page is not known", "no-mesh.ktx2": "No mesh is selected"}
        for name, cause in causes.items():
            self.assertIn(cause, self.report["failures"][name])
            self.assertFalse((self.folder / name).exists())
        self.assertIn("own file", self.report["failures"]["grey.png"])


if __name__ == "__main__":
    if not shutil.which("blender"):
        skip_all("Blender is not installed")
    unittest.main()
