"""--engine and --platform: the tables, what they pick and refuse, and the warnings of size.

tests/engines draws the results in the engines themselves.
"""
import fnmatch
import json
import re
import unittest
import urllib.parse

import numpy as np

from hostlib import (SOURCE, UNSUPPORTED, HostTest, lmconvert, lmconvert_json, read_image,
                     sized_bake, write_image)

TABLES = {path.stem: json.loads(path.read_text())
          for path in (SOURCE / "hosts/common/engine/tables").glob("*.json")}
CATALOG = lmconvert_json("--list-formats")
FORMATS = [each["id"] for each in CATALOG["formats"]]
PLATFORMS = [each["id"] for each in CATALOG["platforms"]]


def words_in_docs(row):
    """The words in code font in the row of docs/engine-tables.md that starts so."""
    line, = (line for line in (SOURCE / "docs/engine-tables.md").read_text().splitlines()
             if line.startswith(row))
    return set(re.findall(r"`([^`]+)`", line))


class Tables(unittest.TestCase):
    def test_each_is_compiled_in(self):
        self.assertEqual({each["id"] for each in CATALOG["engines"]}, set(TABLES))

    def test_they_name_only_what_exists(self):
        page = (SOURCE / "docs/engine-tables.md").read_text()
        words = words_in_docs("| `takes`") | words_in_docs("| `needs`")
        for name, table in TABLES.items():
            with self.subTest(name):
                for choice in table["choices"]:
                    self.assertIn(choice["format"], FORMATS)
                    for pattern in choice["platforms"]:
                        self.assertTrue(fnmatch.filter([*PLATFORMS, "none"], pattern), pattern)
                for route in table["routes"] + table.get("package_routes", []):
                    self.assertLessEqual({*route.get("takes", []), *route.get("needs", [])}, words)
                    self.assertLessEqual({*route["code"], *route.get("notes", [])},
                                         set(table["texts"]))
                    for pattern in route["formats"]:
                        self.assertTrue(fnmatch.filter(FORMATS, pattern), pattern)
                    for member in [*table, *route]:
                        self.assertIn(f"`{member}`", page)
                for value in re.findall(r"\$(\w+)\$", json.dumps(table["texts"])):
                    self.assertIn(f"`{value}`", page)

    def test_each_engine_has_a_choice_on_every_platform(self):
        for platform in PLATFORMS:
            listed = lmconvert_json("--list-formats", "--platform", platform)["engines"]
            self.assertEqual({each["id"] for each in listed}, set(TABLES), platform)


class EngineTest(HostTest):
    def convert(self, *flags, size=(48, 48), name="hut.exr", to="out/", **options):
        self.pixels = sized_bake(*size)
        source = write_image(self.folder / name, self.pixels)
        return lmconvert_json(source, "-o", f"{self.folder}/{to}", "--quality", "fast", *flags,
                              **options)[0]


class Choices(EngineTest):
    def test_each_choice_writes_its_file_and_has_lines(self):
        for platform in (["--platform", "android"], ["--platform", "standalone"], []):
            for listed in lmconvert_json("--list-formats", *platform)["engines"]:
                with self.subTest(listed["id"], platform=platform):
                    result = self.convert("--engine", listed["id"], *platform)
                    self.assertEqual(result["format"], listed["format"])
                    self.assertTrue(result["outputs"][0].endswith("hut." + listed["container"]))
                    self.assertIn("hut.",
                                  "".join(result["engine"]["code"] + result["engine"]["notes"]))

    def test_a_named_avif_is_loaded_by_the_package(self):
        for engine, flags, options in (
            ("three", ["--platform", "android"], "material, { renderer });"),
            ("babylon", ["--max-error", 0.01], "material);"),
            ("playcanvas", ["--flip", "--layers", 2], "material, { page: 0, vUp: true });"),
        ):
            result = self.convert("--engine", engine, *flags, to="a.avif")
            imported, loaded = result["engine"]["code"]
            self.assertIn(f'"lmcodec/{engine}"', imported)
            self.assertTrue(loaded.endswith(options), loaded)

    def test_the_printed_lines_are_those_of_the_json(self):
        lines = self.convert("--engine", "three", "--platform", "android")["engine"]
        printed = lmconvert(self.folder / "hut.exr", "-o", f"{self.folder}/out/", "--quality",
                            "fast",
                            "--engine", "three", "--platform", "android").stdout
        for line in lines["code"] + lines["notes"]:
            self.assertIn(line, printed)

    def test_rows_end_up_in_the_engines_order_whatever_the_sources(self):
        flipped = self.convert("--format", "hdr-rgba16f", "--flip", to="flipped.ktx2")["outputs"][0]
        for engine, step in (("unity", -1), ("godot", 1)):
            for source in (self.folder / "hut.exr", flipped):
                result, = lmconvert_json(source, "-o", f"{self.folder}/out/", "--engine", engine)
                lmconvert(result["outputs"][0], "-o", self.folder / "back.exr")
                difference = read_image(self.folder / "back.exr")[0][::step] - self.pixels[..., :3]
                self.assertLess(np.abs(difference * self.pixels[..., 3:]).mean(), 0.02)

    def test_auto_keeps_to_what_the_engine_draws(self):
        flags = ("--engine", "three", "--platform", "android")
        drawn = [each["id"] for each in lmconvert_json("--list-formats", *flags)["formats"]]
        result = self.convert(*flags, "--format", "auto", "--max-bpp", 4)
        self.assertIn(result["format"], drawn)
        self.assertEqual(result["parameters"]["curve"], "srgb")

    def test_a_files_name_stays_a_string(self):
        name = 'a"); $x$ \\ <b>\u2028#?%\n.exr'
        for engine in TABLES:
            lines = self.convert("--engine", engine, name=name)["engine"]
            text = "\n".join(lines["code"] + lines["notes"])
            text = re.sub(r"\\u\{(\w+)\}", lambda rust: f"\\u{rust[1]:0>4}", text)
            strings = re.findall(r'"[^"\n]*"', text)
            names = [json.loads(each) for each in strings]
            self.assertTrue(any(name[:-4] in each or name[:-4] in urllib.parse.unquote(each)
                                for each in names), text)
            self.assertNotIn("<b>", text)


class GodotAtlas(HostTest):
    def setUp(self):
        super().setUp()
        pixels = np.zeros((32, 16, 3))
        pixels[:16, :7], pixels[16:, :7] = 1, 4
        self.source = write_image(self.folder / "level.exr", pixels)
        (self.folder / "level.exr.import").write_text(
            '[remap]\nimporter="2d_array_texture"\n'
            '[params]\nslices/horizontal=1\nslices/vertical=2\n')

    def test_its_black_stays_out_of_the_mips(self):
        output = self.folder / "level.ctexarray"
        result, = lmconvert_json(self.source, "-o", output, "--engine", "godot", "--mips",
                                 "--format", "hdr-rgba16f")
        self.assertEqual((result["layers"], result["height"]), (2, 16))
        lmconvert(output, "-o", self.folder / "small.exr", "--level", 1)
        self.assertEqual(read_image(self.folder / "small.exr")[0][::8, 3, 0].tolist(), [1, 4])

    def test_an_image_file_gets_it_whole(self):
        result, = lmconvert_json(self.source, "-o", self.folder / "level.png")
        self.assertEqual((result["layers"], result["height"]), (1, 32))


class Refusals(EngineTest):
    def test_each_says_what_would_work_and_writes_nothing(self):
        for flags, to, hint in (
                (["--engine", "three", "--format", "hdr-bc6h"], "a.ktx2", "hdr-bc6h in .dds"),
                (["--engine", "three", "--format", "rgbm-bc3"], "out/", "hdr-rgb9e5 in .ktx2"),
                (["--engine", "three", "--platform", "android", "--set", "curve=pq"], "out/",
                 "curve=srgb"),
                (["--engine", "godot"], "a.png", "hdr-bc6h in .ctexarray"),
                (["--engine", "godot", "--flip"], "out/", "--flip"),
                (["--engine", "godot", "--zstd", 3], "out/", "--zstd"),
                (["--engine", "bevy", "--keep-primaries"], "out/", "--keep-primaries")):
            with self.subTest(flags):
                source = write_image(self.folder / "a.exr", sized_bake(16, 16))
                done = lmconvert(source, "-o", f"{self.folder}/{to}", *flags, code=UNSUPPORTED)
                self.assertIn(hint, done.stderr)
                self.assertEqual(self.files(), ["a.exr"])

    def test_an_array_for_an_engine_without_them(self):
        result = self.convert("--engine", "three", "--layers", 2, code=UNSUPPORTED)
        self.assertIn("array", result["message"])

    def test_a_size_that_cannot_be_padded_takes_another_format_or_is_refused(self):
        result = self.convert("--engine", "godot", size=(30, 18))
        self.assertEqual((result["format"], result["width"]), ("hdr-rgb9e5", 30))
        result = self.convert("--engine", "godot", "--format", "hdr-bc6h", size=(30, 18),
                              code=UNSUPPORTED)
        self.assertIn("32x20", result["message"])


class Platforms(EngineTest):
    def test_a_format_that_only_some_gpus_sample_is_taken(self):
        for platform, format in (("webgl", "hdr-bc6h"), ("webgl", "rgbm-etc2"),
                                 ("webgl", "scaled-astc-4x4"), ("ios", "hdr-astc-4x4")):
            self.assertEqual(self.convert("--platform", platform, "--format", format)["format"],
                             format)

    def test_auto_leaves_out_what_many_gpus_lack(self):
        flags = ("--platform", "android", "--format", "auto")
        self.assertNotRegex(self.convert(*flags, "--max-bpp", 24)["format"], "rgb8")
        self.assertNotRegex(self.convert(*flags, "--max-bpp", 4, size=(32, 32))["format"],
                            "bc1|pvrtc")
        self.assertRegex(self.convert(*flags, "--max-bpp", 24, to="a.png")["format"], "rgb8")

    def test_a_warning_of_size_names_the_api(self):
        astc = ("--format", "scaled-astc-6x6")
        for flags, size, to, api in (
                (["--platform", "android"], (64, 64), "a.ktx2", None),
                (["--platform", "webgl", *astc], (64, 64), "a.ktx2", None),
                (["--platform", "webgpu", *astc], (64, 64), "a.ktx2", "WebGPU would"),
                (["--platform", "webgl"], (101, 67), "a.ktx2", "WebGL would"),
                ([], (101, 67), "a.dds", "Direct3D would .* 104x68"),
                ([], (20000, 4), "a.dds", "Direct3D would .* 16384")):
            with self.subTest(flags, size=size):
                warnings = [each for each in self.convert(*flags, size=size, to=to)["warnings"]
                            if "refuse" in each]
                self.assertEqual(len(warnings), api is not None)
                self.assertRegex("".join(warnings), "^" + (api or ""))


if __name__ == "__main__":
    unittest.main()
