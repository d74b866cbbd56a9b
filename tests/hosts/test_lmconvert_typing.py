"""The command line as people type it."""
import unittest
from pathlib import Path

from hostlib import (IO, USAGE, HostTest, Ktx2, lmconvert, lmconvert_json, native_only, read_image,
                     sized_bake, write_image)


class TypingTest(HostTest):
    def setUp(self):
        super().setUp()
        self.source = self.bake("hut.exr")

    def bake(self, name, **options):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        return write_image(path, sized_bake(24, 24), **options)

    def converted(self, *arguments):
        return [Path(each["inputs"][0]).relative_to(self.folder).as_posix()
                for each in lmconvert_json(*arguments, "-o", self.folder / "out")]


class Words(TypingTest):
    def test_values_in_any_case_give_the_same_file(self):
        flags = ["--format", "RGBM-ASTC-6X6", "--platform", "Android", "--quality", "Fast",
                 "--set", "Scale=1E1", "--set=COVERAGE=None", "--container", "KTX2",
                 "--input-encoding", "Linear", "--layout", "PLAIN", "--from", "Light"]
        lmconvert(self.source, "-o", f"{self.folder}/Upper/", *flags)
        lmconvert(self.source, "-o", f"{self.folder}/lower/", *map(str.lower, flags))
        self.assertEqual((self.folder / "Upper/hut.ktx2").read_bytes(),
                         (self.folder / "lower/hut.ktx2").read_bytes())
        self.assertIn("float4",
                      lmconvert("--shader", "HLSL", "--platform", "iOS", "--tier", "Low").stdout)

    def test_a_near_miss_gets_a_suggestion(self):
        for flag, typed, meant in (("--format", "BC6H", "did you mean hdr-bc6h?"),
                                   ("--format", "rgbm_bc3", "did you mean rgbm-bc3?"),
                                   ("--format", "etc2", "one of rgbm-etc2, unity-rgbm-etc2?"),
                                   ("--platform", "andriod", "did you mean android?"),
                                   ("--engine", "threejs", "did you mean three?"),
                                   ("--engine", "unreal", "the engines are godot, three")):
            done = lmconvert(self.source, "-o", self.folder / "a.ktx2", flag, typed, code=USAGE)
            self.assertIn(meant, done.stderr)
        self.assertEqual(self.files(), ["hut.exr"])

    def test_an_error_limit_that_any_format_meets_draws_a_warning(self):
        for limit, count in (("3", 1), ("0.02", 0)):
            result, = lmconvert_json(self.source, "-o", self.folder / "a.ktx2", "--format", "auto",
                                     "--max-error", limit)
            self.assertEqual(sum("--max-error" in each for each in result["warnings"]), count)


class Inputs(TypingTest):
    @native_only
    def test_a_folder_gives_its_images_in_order(self):
        for name in ("b.exr", "a.EXR", "c.tif", ".hidden.exr", "deeper/d.exr"):
            self.bake(f"bakes/{name}")
        (self.folder / "bakes/notes.txt").write_text("no image")
        self.assertEqual(self.converted(self.folder / "bakes"),
                         ["bakes/a.EXR", "bakes/b.exr", "bakes/c.tif"])

    def test_a_folder_of_one_image_still_gives_a_folder(self):
        self.bake("bakes/a.exr")
        self.converted(self.folder / "bakes")
        self.assertTrue((self.folder / "out/a.ktx2").is_file())

    def test_a_folder_with_no_images_is_named(self):
        (self.folder / "empty").mkdir()
        done = lmconvert(self.folder / "empty", "-o", self.folder / "out", code=IO)
        self.assertRegex(done.stderr, "empty: .*no images")

    def test_unitys_data_and_a_sets_other_planes_are_not_taken_for_light(self):
        self.bake("bakes/Lightmap-0_comp_light.exr")
        self.bake("bakes/Lightmap-0_comp_dir.png", type="uint8")
        lmconvert(self.source, "-o", self.folder / "bakes/two.ktx2", "--format",
                  "lumachroma-bc4-bc1")
        self.assertEqual(self.converted(self.folder / "bakes"),
                         ["bakes/Lightmap-0_comp_light.exr", "bakes/two.ktx2"])
        self.assertIn("_dir.png: left out",
                      lmconvert(self.folder / "bakes", "-o", self.folder / "out").stderr)

    def test_wildcards_that_the_shell_left_alone(self):
        for name in ("one/a1.exr", "one/a22.exr", "two/b3.exr", "two/ж4.exr", "two/[x].exr"):
            self.bake(name)
        for pattern, names in (("one/*.exr", ["one/a1.exr", "one/a22.exr"]),
                               ("*/??.exr", ["one/a1.exr", "two/b3.exr", "two/ж4.exr"]),
                               ("t*/[a-c]*", ["two/b3.exr"]),
                               ("one/a[!1]*r", ["one/a22.exr"]),
                               ("two/[x].exr", ["two/[x].exr"])):
            self.assertEqual(self.converted(self.folder / pattern, self.source),
                             names + ["hut.exr"])
        done = lmconvert(self.folder / "*.hdr", "-o", self.folder / "out", code=IO)
        self.assertIn("*.hdr", done.stderr)


class Outputs(TypingTest):
    def test_missing_folders_are_made_but_not_for_a_missing_input(self):
        lmconvert(self.source, "-o", self.folder / "a/b/c.ktx2")
        lmconvert(self.folder / "a/b/c.ktx2", "-o", self.folder / "d/e.exr")
        self.assertEqual(Ktx2(self.folder / "a/b/c.ktx2").width, 24)
        self.assertEqual(read_image(self.folder / "d/e.exr")[0].shape[:2], (24, 24))
        lmconvert(self.folder / "none.exr", "-o", self.folder / "f/g.ktx2", code=IO)
        self.assertFalse((self.folder / "f").exists())

    def test_an_image_file_gets_a_format_that_fits(self):
        for name, flags, chosen in (("a.png", [], "rgbm-rgba8"), ("a.webp", [], "rgbm-rgba8"),
                                    ("a.jpg", [], "log-rgb8"),
                                    ("a.webp", ["--lossy", "90"], "log-rgb8"),
                                    ("a.png", ["--set", "curve=srgb"], "scaled-rgb8"),
                                    ("a.png", ["--platform", "android"], "rgbm-rgba8")):
            result, = lmconvert_json(self.source, "-o", self.folder / name, *flags)
            self.assertEqual(result["format"], chosen)

    def test_a_name_with_an_unknown_extension_becomes_a_folder_with_a_warning(self):
        other = self.bake("other.exr")
        self.assertRegex(lmconvert(self.source, other, "-o", self.folder / "o.astc").stderr,
                         "warning: .*o.astc.*folder")
        self.assertEqual(lmconvert(self.source, other, "-o", self.folder / "plain").stderr, "")


if __name__ == "__main__":
    unittest.main()
