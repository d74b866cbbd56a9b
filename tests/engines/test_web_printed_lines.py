"""Stock three.js, Babylon.js and PlayCanvas draw what --engine writes, by the printed lines."""
import json
import unittest

import numpy as np
from PIL import Image

from hostlib import SAMPLES, SOURCE, UNSUPPORTED, HostTest, lmconvert, lmconvert_json
from web_engines import ENGINES, HOSTILE_NAME, TOLERANCE, EngineTest, require_tools, shrunk

TABLES = SOURCE / "hosts/common/engine/tables"
ROOM = SAMPLES / "room.exr"
PLATFORMS = {"any": [], "desktop": ["--platform", "standalone"], "phone": ["--platform", "android"]}
CHOSEN = {
    "three": ["hdr-uastc-4x4 .ktx2", "hdr-bc6h .dds", "scaled-astc-4x4 .ktx2"],
    "babylon": ["scaled-rgb8 .png", "hdr-bc6h .ktx", "scaled-astc-4x4 .ktx"],
    "playcanvas": ["hdr-r11g11b10f .ktx", "hdr-bc6h .dds", "rgbm-etc2 .ktx"],
}
NOT_IN_THIS_CHROMIUM = "hdr-astc"
# What each engine would refuse or misdraw: the output's extension, and flags.
REFUSED = {
    "three": [("ktx2", "--format hdr-bc6h"), ("dds", "--format hdr-rgba16f"),
              ("ktx2", "--format rgbm-bc3"), ("png", "--format rgbm-rgba8"),
              ("ktx2", "--format scaled-astc-8x8"), ("ktx", "--format scaled-astc-4x4"),
              ("ktx2", "--format scaled-astc-4x4 --set curve=power"),
              ("ktx2", "--format dldr-etc1 --set color_space=gamma"), ("ktx2", "--layers 2")],
    "babylon": [("ktx2", ""), ("dds", "--format hdr-bc6h"), ("ktx", "--format hdr-rgb9e5"),
                ("ktx", "--format rgbm-etc2"), ("ktx", "--format hdr-bc6h --levels 3"),
                ("ktx", "--format hdr-bc6h --layers 2"), ("dds", "--platform ios")],
    "playcanvas": [("ktx2", ""), ("ktx", "--format hdr-bc6h"), ("ktx", "--format hdr-rgba16f"),
                   ("ktx", "--format rgbm-astc-4x4"), ("ktx", "--format scaled-etc1"),
                   ("ktx", "--format rgbm-bc3 --set scale=8"), ("ktx", "--levels 3"),
                   ("ktx", "--layers 2")],
}


def add(site, name, engine, source, output, *flags, edit=lambda code: code):
    made = site.convert(source, output, "--engine", engine, *flags)
    views = site.views(made, is_linear=made["parameters"]["encoding"] != "rgbm")
    site.add(name, engine, edit("\n".join(made["engine"]["code"])), views, format=made["format"])
    return made


def rows_of(engine):
    """Each format of each route. Of ASTC's block sizes, a square one and an oblong one."""
    for route in json.loads((TABLES / f"{engine}.json").read_text())["routes"]:
        for pattern in route["formats"]:
            for format in sorted({pattern.replace("*", size) for size in ("4x4", "10x6")}):
                if not format.startswith(NOT_IN_THIS_CHROMIUM):
                    yield format, route


def add_rows(site, engine, even, odd):
    for number, (format, route) in enumerate(rows_of(engine)):
        extension = route["container"]
        extras = ["--mips"] * ("mips" in route["takes"]) + ["--zstd=3"] * ("zstd" in route["takes"])
        add(site, f"row {engine} {format} {extension} even", engine, even,
            f"{engine}{number}.{extension}", "--format", format, *extras)
        add(site, f"row {engine} {format} {extension} odd", engine, odd,
            f"{engine}{number}{HOSTILE_NAME}.{extension}", "--format", format)


def add_rounded_bc3(site):
    """Pillow rounds BC3's palettes as SwiftShader does, so our decoder gets its samples."""
    made = site.convert(ROOM, "bc3.dds", "--engine", "playcanvas", "--format", "rgbm-bc3")
    Image.open(site.folder / "bc3.dds").save(site.folder / "bc3.png")
    (site.folder / "bc3.png.json").write_text(
        json.dumps(made["parameters"] | {"format": "rgbm-rgba8"}))
    site.add("rounded", "playcanvas", "\n".join(made["engine"]["code"]), [site.light("bc3.png")])


class PrintedLines(EngineTest):
    @classmethod
    def prepare(cls, site):
        site.link_engines()
        even = shrunk("room.exr", site.folder / "even.exr", 120, 60)
        odd = shrunk("room.exr", site.folder / "odd.exr", 45, 27)
        cls.chosen = {engine: [] for engine in ENGINES}
        for engine in ENGINES:
            for name, flags in PLATFORMS.items():
                source = site.folder / f"{engine}-{name}.exr"
                source.symlink_to(ROOM)
                made = add(site, f"room {engine} {name}", engine, source, ".", *flags)
                extension = made["outputs"][0].rpartition(".")[2]
                cls.chosen[engine].append(f"{made['format']} .{extension}")
            add_rows(site, engine, even, odd)
            for name in "desktop", "phone":
                add(site, f"row {engine} {name} flipped, padded, with mips", engine, odd,
                    f"{engine}-{name}-flipped.{'ktx2' if engine == 'three' else 'ktx'}",
                    *PLATFORMS[name], "--flip", "--mips")
        add(site, "row playcanvas blocks flipped, padded, with mips", "playcanvas", odd,
            "blocks.dds",
            *PLATFORMS["desktop"], "--flip", "--mips")
        add_rounded_bc3(site)
        add(site, "row three partial mips", "three", even, "partial.dds", "--levels", 3)
        add(site, "wrong intensity", "three", even, "dim.ktx2", "--format", "hdr-rgb9e5",
            edit=lambda code: code + "\nmaterial.lightMapIntensity *= 0.98;")
        add(site, "wrong row order", "babylon", even, "turned.ktx", "--format", "hdr-bc6h",
            edit=lambda code: code.replace("invertY: true", "invertY: false"))

    def test_the_room_for_any_device_a_desktop_and_a_phone(self):
        self.assertEqual(self.chosen, CHOSEN)
        self.assert_all_match("room")

    def test_every_row_with_mips_odd_sizes_and_a_hostile_name(self):
        self.assert_all_match("row")

    def test_bc3_differs_only_by_this_gpus_rounding(self):
        self.assertLess(self.difference("rounded"), TOLERANCE / 100)

    def test_the_comparison_sees_a_wrong_intensity_or_row_order(self):
        for name in self.named("wrong"):
            self.assertGreater(self.difference(name), 1.5 * TOLERANCE, name)

    def test_the_decoded_room_is_the_baked_one(self):
        """Else a file that clipped, or was upside down, could match its own decoding."""
        baked = self.site.light(ROOM)
        for name in self.named("room"):
            error = np.abs(self.site.expected[name][0] - baked)[baked > 0].mean()
            self.assertLess(error / baked[baked > 0].mean(), 0.05, name)


class Refusals(HostTest):
    def test_what_an_engine_would_misdraw_is_refused(self):
        for engine, requests in REFUSED.items():
            for extension, flags in requests:
                with self.subTest(engine=engine, extension=extension, flags=flags):
                    done = lmconvert(ROOM, "-o", self.folder / f"out.{extension}", "--engine",
                                     engine, *flags.split(), code=UNSUPPORTED)
                    self.assertIn("would refuse or misdraw", done.stderr)
            lmconvert(SAMPLES / "room-sh.exr", "--from", "sh", "-o", self.folder, "--engine",
                      engine, code=UNSUPPORTED)
        self.assertEqual(self.files(), [])

    def test_every_platform_has_a_choice(self):
        small = shrunk("room.exr", self.folder / "small.exr", 8, 8)
        for platform in lmconvert_json("--list-formats")["platforms"]:
            for engine in ENGINES:
                made, = lmconvert_json(small, "-o", self.folder, "--engine", engine, "--platform",
                                       platform["id"])
                is_any_gpu = platform["id"] in ("webgl", "webgpu")
                self.assertEqual(made["bits_per_texel"] > 8, is_any_gpu, (engine, platform["id"]))

    def test_auto_keeps_to_what_nearly_every_browser_samples(self):
        small = shrunk("room.exr", self.folder / "small.exr", 16, 16)
        for engine in ENGINES:
            auto = small, "-o", self.folder, "--engine", engine, "--format", "auto"
            for flags in [], ["--platform", "webgl"]:
                for limit in [], ["--max-error", 0.05]:
                    made, = lmconvert_json(*auto, *flags, *limit)
                    self.assertGreaterEqual(made["bits_per_texel"], 24, (engine, flags))
            made, = lmconvert_json(*auto, *PLATFORMS["phone"])
            self.assertRegex(made["format"], "^(scaled|dldr|rgbm)-(astc|etc)")


if __name__ == "__main__":
    require_tools()
    unittest.main()
