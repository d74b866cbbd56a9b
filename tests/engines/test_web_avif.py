"""The npm package makes an AVIF into blocks on each kind of GPU, and draws its source's light."""
import base64
import json
import shutil
import struct
import unittest

import numpy as np

from browser import run_page
from helper_cases import install_package, script, serve_modules
from hostlib import LIB, read_image, sized_bake, skip_all, write_image
from test_web_helpers import NORMAL, TILT, shaded
from test_web_package import ASTC, BPTC, ETC, S3TC
from web_engines import (ENGINES, HOSTILE_NAME, EngineTest, difference, displayed, require_tools,
                         shrunk)

# The extensions that a GPU lacks, and the format that it must get.
GPUS = {"hdr-bc6h": [], "rgbm-bc3": [BPTC], "scaled-astc-4x4": [BPTC, S3TC, ETC],
        "rgbm-etc2": [BPTC, S3TC, ASTC], "hdr-rgb9e5": [BPTC, S3TC, ASTC, ETC]}
EXACT = {"format": "hdr-rgba16f"}
FORMAT = "export const { format } = lightmap.parameters;"
SETS = {"ahd-luma": "hdr-bc6h", "ahd-rgb": "rgbm-etc2", "ahd-irradiance": "scaled-astc-4x4",
        "ahd-classic": "hdr-rgb9e5"}
# The size of the stack, and its pages. "rows" has more cells than the worker keeps.
SHAPES = {"texel": ((1, 1), 1), "columns": ((1031, 9), 1), "rows": ((2, 17000), 1),
          "pages": ((8, 1050), 3), "odd": ((45, 251), 1)}
# The last has no libavif to fall back on.
DECODERS = {"libavif": {"threads": 1}, "helpers": {"threads": 3},
            "browser": {"webCodecs": True, "wasmFolder": "plugin-alone"}}
PRINTED = {"plain": [], "flipped": ["--flip"], "pages": ["--layers", 2]}
REFUSALS = [
    ("cut.avif", {}, "invalid", "cut.avif: it is cut short or damaged"),
    ("flipped-bit.avif", {}, "invalid", "flipped-bit.avif: it is damaged: its checksum is wrong"),
    ("foreign.avif", {}, "invalid", "foreign.avif: lmcodec did not write this AVIF"),
    ("bare.avif", {}, "invalid", "no decode parameters"),
    ("pages.avif", {}, "usage", '"page", from 0 to 2'),
    ("wide.avif", {}, "unsupported", "this GPU takes at most"),
    ("stale.avif", {}, "invalid", 'stale.direction.avif: it is not the "direction" texture'),
    ("mono.avif", {}, "unsupported", "no shader for its layout, bakery-monosh"),
    ("room.avif", {"format": "bc9"}, "usage", "bc9"),
    ("room.avif", {"format": "hdr-astc-4x4"}, "unsupported", "this GPU cannot sample ASTC"),
    ("room.avif", {"wasmFolder": "lost"}, "network", "lost/"),
]


def add_gpus(site, room):
    site.convert(room, "room.avif")
    for format, without in GPUS.items():
        site.convert(site.folder / "room.avif", f"{format}.ktx2", "--format", format, "--mips")
        views = [site.light(f"{format}.ktx2", "--level", level) for level in (0, 2)]
        for engine in ENGINES:
            site.add(f"gpu {format} {engine}", engine, script(engine, "room.avif", FORMAT), views,
                     without, format)
    site.add("astc hdr", "three", f"""import {{ fetchLightmap }} from "lmcodec";
        const profiles = {{ getSupportedProfiles: () => ["ldr", "hdr"] }};
        const phone = {{ getExtension: (name) => name === "{ASTC}" ? profiles : null,
                        getParameter: () => 4096 }};
        export const storage = (await fetchLightmap("room.avif", phone)).planes[0].storage.name;""")


def add_shapes(site):
    def bake(width, height):
        return write_image(site.folder / "bake.exr", sized_bake(width, height)[..., :3])

    for name, (size, pages) in SHAPES.items():
        site.convert(bake(*size), f"{name}.avif", *["--layers", pages] * (pages > 1))
        for decoder, setting in DECODERS.items():
            site.add(f"texels {name} {decoder}", "three", f"""
                import {{ texelsOf }} from "./files.js";
                export const pages =
                  await texelsOf("{name}.avif", {pages}, {json.dumps(setting)});""")
    for page, view in enumerate(np.split(site.light("pages.avif"), 3)):
        site.add(f"page {page}", ENGINES[page],
                 script(ENGINES[page], "pages.avif", page=page, **EXACT), [view])
    site.convert(bake(45, 27), "flipped.avif", "--flip")
    for engine in ENGINES:
        site.add(f"padded {engine}", engine, script(engine, "flipped.avif"),
                 [site.light("flipped.avif")[::-1]])
    site.convert(bake(8200, 1), "wide.avif")


def add_printed_lines(site):
    odd = shrunk("room.exr", site.folder / "odd.exr", 45, 28)
    for engine in ENGINES:
        for name, flags in PRINTED.items():
            file = f"{engine} {name}{HOSTILE_NAME}.avif"
            made = site.convert(odd, file, "--engine", engine, *flags)
            site.add(f"printed {engine} {name}", engine, "\n".join(made["engine"]["code"]),
                     [site.light(file)[:28 // made["layers"], :45]], GPUS["hdr-rgb9e5"])


def add_sets(site, room):
    harmonics = shrunk("room-sh.exr", site.folder / "sh.exr", 64, 48)
    turn = np.array([[1, 0, 0], [0, np.cos(TILT), -np.sin(TILT)], [0, np.sin(TILT), np.cos(TILT)]])
    normals = "--normals", write_image(site.folder / "normals.exr", type="float",
                                       pixels=np.tile(turn[:, 2], (48, 64, 1)).astype("f4"))
    for layout, format in SETS.items():
        for space, flags, tilt in ("tangent", (), 0), ("world", normals, TILT):
            file = f"{layout}-{space}.avif"
            site.convert(harmonics, file, "--from", "sh", "--layout", layout, *flags)
            normal = turn @ NORMAL if tilt else NORMAL
            view = shaded(site, file, normal, *flags)
            site.add(f"set exact {file}", "three", script("three", file, **EXACT), [view],
                     normal=list(NORMAL), tilt=tilt)
            site.add(f"set blocks {file}", "three", script("three", file), [view], GPUS[format],
                     normal=list(NORMAL), tilt=tilt)
            # The blocks may be as far from the AVIF as those that lmconvert makes of the bake.
            site.convert(harmonics, "set.ktx2", "--from", "sh", "--layout", layout, "--format",
                         format, *flags)
            site.tolerances[f"set blocks {file}"] += difference(
                shaded(site, "set.ktx2", normal, *flags), view)
    for engine in ENGINES:
        site.add(f"set exact flat {engine}", engine,
                 script(engine, "ahd-rgb-tangent.avif", **EXACT),
                 [site.light("ahd-rgb-tangent.avif", layer="irradiance.")])
    site.add("set exact unlit", "three", script("three", "ahd-classic-world.avif", **EXACT),
             [site.light("ahd-classic-world.avif", layer="irradiance.")],
             material="MeshBasicMaterial")
    # This layout's irradiance is made again from its other planes, with the loss of all three.
    site.tolerances["set exact unlit"] = 0.03

    direction = sized_bake(*read_image(room)[0].shape[1::-1], 2).clip(0, 1) * 0.4 + 0.4
    site.convert(room, "pair.avif", write_image(site.folder / "dir.exr", direction), "--from",
                 "unity-directional")
    channels = site.decode("pair.avif")
    facing = sum((channels[f"direction.{c}"] - 0.5) * n for c, n in zip("RGB", NORMAL)) + 0.5
    view = site.light("pair.avif", layer="light.") * (facing / channels["direction.A"])[..., None]
    site.add("set exact unity", "three", script("three", "pair.avif", **EXACT), [view],
             normal=list(NORMAL))

    site.convert(harmonics, "mono.avif", "--from", "sh", "--layout", "bakery-monosh")
    site.convert(harmonics, "stale.avif", "--from", "sh")
    shutil.copy(site.folder / "ahd-rgb-tangent.direction.avif",
                site.folder / "stale.direction.avif")


def add_refusals(site, room):
    site.convert(room, "bare.avif", "--no-metadata")
    whole = (site.folder / "room.avif").read_bytes()
    data = whole.index(b"mdat") - 4
    end = data + struct.unpack_from(">I", whole, data)[0]
    flipped = whole[:end - 50] + bytes([whole[end - 50] ^ 1]) + whole[end - 49:]
    for name, content in ("cut", whole[:-9]), ("foreign", whole[:end]), ("flipped-bit", flipped):
        (site.folder / f"{name}.avif").write_bytes(content)
    for number, (file, options, _, _) in enumerate(REFUSALS):
        site.add(f"refusal {number}", "three", script("three", file, **options))
    site.add("fuzz", "three", """import { fuzz } from "./files.js";
        export const ends = await fuzz("texel.avif", 150);""")


class Avif(EngineTest):
    @classmethod
    def prepare(cls, site):
        install_package(site.folder)
        serve_modules(site.folder)
        (site.folder / "plugin-alone").mkdir()
        shutil.copy(site.folder / "built/lmcodec.wasm", site.folder / "plugin-alone")
        room = shrunk("room.exr", site.folder / "room.exr", 128, 96)
        cls.source = read_image(room)[0]
        add_gpus(site, room)
        add_shapes(site)
        add_printed_lines(site)
        add_sets(site, room)
        add_refusals(site, room)
        site.add("options", "three", """import { fetchLightmap } from "lmcodec";
            const made = await Promise.all([{}, { quality: "default" }, { mips: false },
              { wasmFolder: "built" }, {}, {}]
              .map((each) => fetchLightmap("room.avif", stage.gl, each)));
            export const levels = made.map(({ planes }) => planes[0].levels.length);
            export const blocks = made.map(({ planes }) => planes[0].levels[0].data.toBase64());""")

    def exports(self, name):
        self.assertNotIn("error", self.site.results[name])
        return self.site.results[name]["exports"]

    def test_each_gpu_gets_its_format_and_mips_as_lmconvert_makes_them(self):
        self.assert_all_match("gpu")
        for name in self.named("gpu"):
            self.assertEqual(self.exports(name)["format"], name.split()[1])

    def test_each_gpu_draws_the_source(self):
        seen = self.source[..., 3] > 0
        for name in self.named("gpu"):
            drawn, _ = next(self.site.images(name))
            error = displayed(drawn[seen]) - displayed(self.source[seen][:, :3])
            self.assertLess(np.sqrt(np.mean(error ** 2)), 0.009, name)

    def levels(self, name):
        """The RGB texels of each level, with the pages one after another."""
        return [np.frombuffer(b"".join(map(base64.b64decode, pages)), "f2").reshape(-1, 4)[:, :3]
                for pages in zip(*self.exports(f"texels {name} libavif")["pages"])]

    def test_all_twelve_bits_come_through_in_every_cell_and_page(self):
        """Both decoders round to half floats. A step of the twelfth bit is about two of theirs."""
        for name in SHAPES:
            made, expected = self.levels(name)[0], self.site.light(f"{name}.avif").reshape(-1, 3)
            np.testing.assert_allclose(made, expected, rtol=0.0011, atol=1e-6)
            self.assertLess(np.abs(made - expected).mean() / expected.mean(), 0.0003, name)
        self.assert_all_match("page")

    def test_the_browsers_decoder_and_libavif_give_the_same_bytes(self):
        for name in SHAPES:
            first, *others = (self.exports(f"texels {name} {decoder}") for decoder in DECODERS)
            self.assertTrue(others == [first] * 2, name)

    def test_odd_sides_have_lmconverts_mips(self):
        self.site.convert(self.site.folder / "odd.avif", "odd.ktx2", "--format", "hdr-rgba16f",
                          "--mips")
        levels = self.levels("odd")
        self.assertEqual(len(levels), 8)
        for level, made in enumerate(levels):
            expected = self.site.light("odd.ktx2", "--level", level).reshape(-1, 3)
            np.testing.assert_allclose(made, expected, rtol=0.002, atol=1e-5)

    def test_padding_and_row_order_are_undone(self):
        for name in self.named("padded"):
            self.assertLess(self.difference(name), 0.02, name)

    def test_the_lines_that_lmconvert_prints(self):
        self.assert_all_match("printed")

    def test_a_gpu_with_astc_hdr_gets_that(self):
        self.assertEqual(self.exports("astc hdr")["storage"], "ASTC_4x4_SFLOAT_BLOCK")

    def test_sets_follow_a_normal_map(self):
        self.assert_all_match("set")
        bumpy, = self.site.expected["set blocks ahd-rgb-tangent.avif"]
        flat, = self.site.expected["set exact flat three"]
        self.assertGreater(difference(flat, bumpy), 0.1)

    def test_options_and_many_loads_at_once(self):
        made = self.exports("options")
        self.assertEqual(made["levels"], [8, 8, 1, 8, 8, 8])
        self.assertEqual([each == made["blocks"][0] for each in made["blocks"]],
                         [True, False, True, True, True, True])

    def test_a_bad_file_or_call_is_named_with_its_cause(self):
        for number, (file, options, code, words) in enumerate(REFUSALS):
            with self.subTest(file=file, **options):
                error = self.site.results[f"refusal {number}"]["error"]
                self.assertIn(words, error["message"])
                self.assertEqual(error["code"], code)

    def test_mutated_files_load_or_are_refused(self):
        ends = self.exports("fuzz")["ends"]
        self.assertEqual(ends["other"], [])
        self.assertGreater(min(ends["loaded"], ends["refused"]), 5)

    def test_with_an_import_map_and_only_an_avif_fetches_webassembly(self):
        folder = self.site.folder
        shutil.copy(folder / "hdr-bc6h.ktx2", folder / "plain.ktx2")
        (folder / "elsewhere").symlink_to(folder / "node_modules/@jsquash/avif")
        imports = {"lmcodec": "./node_modules/lmcodec/dist/index.js",
                   "ktx-parse": "./node_modules/ktx-parse/dist/index.mjs"}
        for more, home in ({}, "node_modules/@jsquash/avif"), ({"@jsquash/avif/": "./elsewhere/"},
                                                               "elsewhere"):
            (folder / "mapped.html").write_text((folder / "unbundled.html").read_text().replace(
                "IMPORT_MAP", json.dumps({"imports": imports | more})))
            result = run_page(folder, "mapped.html")
            self.assertEqual((result["error"], result.get("storage")), (0, "BC6H_UFLOAT_BLOCK"))
            self.assertNotRegex(" ".join(result["before"]), r"\.wasm|/avif/")
            self.assertIn(f"/{home}/codec/dec/avif_dec.wasm", " ".join(result["after"]))


if __name__ == "__main__":
    require_tools()
    if not list(LIB.glob("lmcodec-avif.*")):
        skip_all("it needs the AVIF module")
    unittest.main()
