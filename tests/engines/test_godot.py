"""Godot 4.6 draws the output of `--engine godot` as a LightmapGI, with just the printed lines."""
import tempfile
import unittest
from pathlib import Path

import numpy as np
from godot_project import (TOLERANCE, decoded, light_of, require_godot, run_project, worst_error,
                           write_bake)
from hostlib import SAMPLES, UNSUPPORTED, HostTest, lmconvert, lmconvert_json

HOSTILE_NAME = "a\")]; OS.crash('x') # $é\n{b}%s"
SMALL = {"width": 64, "height": 32}
ODD = {"width": 101, "height": 67}

# For each case: the format that it must get, its bake, and its flags.
CASES = {
    "room-desktop": ("hdr-bc6h", None, "--platform", "standalone"),
    "room-android": ("hdr-astc-4x4", None, "--platform", "android"),
    "room-ios": ("hdr-rgb9e5", None, "--platform", "ios"),
    "pages-default": ("hdr-bc6h", {"pages": 3}),
    "pages-android": ("hdr-astc-4x4", {"pages": 2, **SMALL}, "--platform", "android", "--mips"),
    "pages-web": ("hdr-rgb9e5", {"pages": 2, **SMALL}, "--platform", "webgl"),
    "mips": ("hdr-bc6h", {"pages": 2, "width": 100, "height": 68}, "--mips"),
    "odd": ("hdr-rgb9e5", {"pages": 2, **ODD}, "--mips"),
    "halves": ("hdr-rgba16f", {"pages": 2, **ODD}, "--format", "hdr-rgba16f", "--mips"),
    "blocks.dds": ("hdr-bc6h", {"pages": 2, **SMALL}, "--mips"),
    "odd.dds": ("hdr-rgb9e5", {"pages": 2, **ODD}, "--platform", "android"),
    HOSTILE_NAME: ("hdr-bc6h", SMALL),
}


class Drawing(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        temporary = tempfile.TemporaryDirectory()
        cls.addClassCleanup(temporary.cleanup)
        folder = Path(temporary.name)
        cls.reports, cls.wanted, files, job = {}, {}, {}, []
        for index, (name, (_, bake, *flags)) in enumerate(CASES.items()):
            source = write_bake(folder / "bake.exr", **bake) if bake else SAMPLES / "room.exr"
            output = folder / (name if name.endswith(".dds") else f"{name}.ctexarray")
            report, = lmconvert_json(source, "-o", output, "--engine", "godot", "--quality", "fast",
                                     *flags)
            cls.reports[name], cls.wanted[name] = report, decoded(output)
            files[output.name] = output.read_bytes()
            files[f"advice{index}.gd"] = "\n\t".join(
                ["static func follow_advice(lightmap_gi: LightmapGI) -> void:",
                 *report["engine"]["code"]])
            job.append({"script": f"res://advice{index}.gd", "pages": report["layers"],
                        "width": report["width"], "height": report["height"]})
        cls.measurements = dict(zip(CASES, run_project(folder, "draw.gd", job, files)))

    def test_each_file_gives_our_decoders_light(self):
        for name, (format, bake, *_) in CASES.items():
            with self.subTest(name):
                self.assertEqual(self.reports[name]["format"], format)
                self.assertEqual(self.reports[name]["layers"], (bake or {}).get("pages", 1))
                self.assertNotIn("ERROR", self.measurements[name]["errors"])
                self.assertLess(worst_error(light_of(self.measurements[name]), self.wanted[name]),
                                TOLERANCE)

    def test_the_comparison_sees_wrong_light_rows_and_pages(self):
        drawn, wanted = light_of(self.measurements["pages-default"]), self.wanted["pages-default"]
        pages = wanted.reshape(3, 256, 256, 3)
        for wrong in (pages * 1.02, pages[:, ::-1], np.roll(pages, 1, axis=0)):
            self.assertGreater(worst_error(drawn, wrong.reshape(wanted.shape)), TOLERANCE)


class Refusals(HostTest):
    def test_what_godot_would_misdraw_is_refused_with_what_works(self):
        even = write_bake(self.folder / "even.exr", **SMALL)
        odd = write_bake(self.folder / "odd.exr", **ODD)
        before = self.files()
        for source, name, *flags in ((even, "a.ktx2"), (even, "a.dds"),
                                     (even, "a.ctexarray", "--format", "rgbm-bc3"),
                                     (even, "a.ctexarray", "--format", "hdr-astc-8x8"),
                                     (even, "a.ctexarray", "--flip"),
                                     (even, "a.ctexarray", "--levels", "2"),
                                     (odd, "a.ctexarray", "--pad"),
                                     (odd, "a.ctexarray", "--format", "hdr-bc6h")):
            with self.subTest([name, *flags]):
                done = lmconvert(source, "-o", self.folder / name, "--engine", "godot", *flags,
                                 code=UNSUPPORTED)
                self.assertRegex(done.stderr, r"\.ctexarray")
                self.assertEqual(self.files(), before)


if __name__ == "__main__":
    require_godot()
    unittest.main()
