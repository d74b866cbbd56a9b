"""The installed npm package: its types, its choice of file, and what it says of bad ones."""
import json
import shutil
import struct
import unittest

from helper_cases import install_package, script, serve_modules
from hostlib import SOURCE, Ktx2
from web_engines import ENGINES, MODULES, EngineTest, require_tools, run, shrunk

FROZEN = SOURCE / "tests/compat/files"
BPTC, S3TC, S3TC_SRGB = ("EXT_texture_compression_bptc", "WEBGL_compressed_texture_s3tc",
                         "WEBGL_compressed_texture_s3tc_srgb")
ASTC, ETC = "WEBGL_compressed_texture_astc", "WEBGL_compressed_texture_etc"
FAMILIES = {"fallback": "rgbm.png", "etc": "etc.ktx", "astc": "astc.ktx2", "astcHdr": "hdr.ktx2",
            "s3tc": "bc3.dds", "bptc": "bc6h.ktx2"}
# The extensions that the GPU lacks, and the file that it must get.
CHOICES = [([], "bc6h.ktx2"), ([BPTC], "bc3.dds"), ([BPTC, S3TC_SRGB], "astc.ktx2"),
           ([BPTC, S3TC, ASTC], "etc.ktx"), ([BPTC, S3TC, ASTC, ETC], "rgbm.png")]
FILES = {
    "bc6h.ktx2": ["hdr-bc6h", "--mips", "--zstd", 3],
    "bc3.dds": ["unity-rgbm-bc3", "--mips"],
    "hdr.ktx2": ["hdr-astc-4x4"],
    "hdr.ktx": ["hdr-astc-4x4"],
    "astc.ktx2": ["rgbm-astc-6x6"],
    "etc.ktx": ["rgbm-etc2", "--mips"],
    "rgbm.png": ["rgbm-rgba8"],
    "pvrtc.ktx2": ["dldr-pvrtc", "--set", "color_space=gamma"],
    "pages.ktx2": ["hdr-rgb9e5", "--layers", 2],
    "bare.ktx2": ["rgbm-bc3", "--no-metadata"],
    "bare-hdr.ktx": ["hdr-bc6h", "--no-metadata", "--flip"],
    "sidecar.ktx2": ["lumachroma-bc4-bc1", "--no-metadata", "--sidecar"],
    "two.ktx2": ["lumachroma-bc4-bc1"],
    "stale.ktx2": ["lumachroma-bc4-bc1", "--set", "scale=3"],
    "lonely.ktx2": ["lumachroma-bc4-bc1"],
    "old.ktx2": ["lumachroma-bc4-bc1"],
}
RGBM = {"version": 1, "encoding": "rgbm", "scale": 2, "threshold": 0, "gamma": 2}
SIDECARS = {
    "code": RGBM | {"scale": "1.0; discard"},
    "encoding": RGBM | {"encoding": "rgbm(); discard"},
    "newer": RGBM | {"version": 2},
    "srgb": {"version": 1, "encoding": "dldr"},
    "bakery": RGBM | {"layout": "bakery-sh"},
    "uv": RGBM | {"uv_scale": [1, "1"]},
    "layout": RGBM | {"layout": "ahd-luma", "set": {"files": {"x; discard": "bare.ktx2"}}},
}
# The source, and then the error's code and words.
REFUSALS = [
    ("lost.ktx2", "network", "lost.ktx2: cannot load it (HTTP 404)"),
    ("index.html", "invalid", "index.html: the server sent a web page"),
    ("room.exr", "invalid", "room.exr: it is not a KTX2"),
    ("hdr.ktx2", "unsupported", "hdr.ktx2: this GPU cannot sample ASTC_4x4_SFLOAT_BLOCK"),
    ("hdr.ktx", "unsupported", "(HDR profile)"),
    ("pvrtc.ktx2", "unsupported", "it lacks WEBGL_compressed_texture_pvrtc"),
    ({"pvrtc": "pvrtc.ktx2"}, "unsupported", "this GPU has none of pvrtc; give a URL for bptc"),
    ({"bc6": "bc6h.ktx2"}, "usage", "there is no family bc6"),
    ({"bptc": "lost.ktx2", "fallback": "rgbm.png"}, "network", "lost.ktx2"),
    ("odd.ktx2", "unsupported", "it is 13x9, and WebGL takes BC6H_UFLOAT_BLOCK only in multiples"),
    ("wide.ktx2", "unsupported", "this GPU takes at most"),
    ("pages.ktx2", "usage", '"page", from 0 to 1'),
    ("bare.ktx2", "invalid", "no decode parameters, and has no .json sidecar"),
    ("two.chroma.ktx2", "usage", "name the set's first file"),
    ("stale.ktx2", "invalid", 'stale.chroma.ktx2: it is not the "chroma" texture of this bake'),
    ("lonely.ktx2", "network", "lonely.chroma.ktx2: cannot load it"),
    ("flipped-bit.ktx2", "invalid", "flipped-bit.ktx2: it is damaged"),
    *((f"cut-{file}", "invalid", f"cut-{file}: it is cut short")
      for file in ("bc6h.ktx2", "bc3.dds", "etc.ktx")),
    ("cut-rgbm.png", "invalid", "the browser cannot decode"),
    ("code.ktx2", "invalid", 'lack the number "scale"'),
    ("encoding.ktx2", "invalid", "there is no decoder"),
    ("newer.ktx2", "invalid", "version 2"),
    ("srgb.ktx2", "invalid", "are for dldr, not for BC3_UNORM_BLOCK"),
    ("uv.ktx2", "invalid", "uv_scale"),
    ("layout.ktx2", "unsupported", "no shader for its layout"),
    ("bakery.ktx2", "unsupported", "no shader for its layout, bakery-sh"),
    ("utf16.ktx2", "invalid", "UTF-16"),
]


def write_bad_files(site):
    folder = site.folder
    site.convert(shrunk("room.exr", folder / "odd.exr", 13, 9), "odd.ktx2")
    shutil.copy(folder / "two.chroma.ktx2", folder / "stale.chroma.ktx2")
    (folder / "lonely.chroma.ktx2").unlink()
    for file in "bc6h.ktx2", "bc3.dds", "etc.ktx", "rgbm.png":
        whole = (folder / file).read_bytes()
        (folder / f"cut-{file}").write_bytes(whole[:len(whole) // 2])
    data = bytearray((folder / "bc6h.ktx2").read_bytes())
    data[-len(Ktx2(folder / "bc6h.ktx2").levels[0]) // 2] ^= 1
    (folder / "flipped-bit.ktx2").write_bytes(data)
    struct.pack_into("<I", data, 20, 32768)
    (folder / "wide.ktx2").write_bytes(data)
    sidecars = {name: json.dumps(parameters).encode() for name, parameters in SIDECARS.items()}
    for name, text in (sidecars | {"utf16": json.dumps(RGBM).encode("utf-16")}).items():
        shutil.copy(folder / "bare.ktx2", folder / f"{name}.ktx2")
        (folder / f"{name}.ktx2.json").write_bytes(text)


def add_found_files(site):
    folder = site.folder
    shutil.copy(folder / "two.ktx2", folder / "first-renamed.ktx2")
    for suffix in ".ktx2", ".chroma.ktx2":
        (folder / f"old{suffix}").rename(folder / f"all-renamed{suffix}")
    sidecar = folder / "sidecar.ktx2.json"
    sidecar.write_text(sidecar.read_text(), encoding="utf-8-sig")
    for file in "first-renamed.ktx2", "all-renamed.ktx2", "sidecar.ktx2":
        site.add(f"found {file}", "three", script("three", file), [site.light("two.ktx2")],
                 format=FILES["two.ktx2"][0])
    site.add("found bare", "three", script("three", "bare-hdr.ktx"),
             [site.light("bare-hdr.ktx")[::-1]])


def add_engineless(site):
    shutil.copytree(FROZEN, site.folder / "frozen")
    names = [path.name.removesuffix(".level0.exr") for path in FROZEN.glob("*.level0.exr")]
    names = [name for name in names if not name.endswith((".ctexarray", ".glb"))]
    site.add("frozen", "three", f"""import {{ storagesOf }} from "./files.js";
        export const storages = {{}};
        for (const name of {json.dumps(names)})
          storages[name] = await storagesOf(`frozen/${{name}}`);""")
    for file in "bc6h.ktx2", "bc3.dds", "etc.ktx":
        site.add(f"fuzz {file}", "three", f"""import {{ fuzz }} from "./files.js";
            export const ends = await fuzz("{file}", 400);""")


class Package(EngineTest):
    @staticmethod
    def prepare(site):
        install_package(site.folder)
        serve_modules(site.folder)
        room = shrunk("room.exr", site.folder / "room.exr", 16, 16)
        for file, flags in FILES.items():
            site.convert(room, file, "--format", *flags)
        write_bad_files(site)
        add_found_files(site)
        add_engineless(site)
        for number, (source, _, _) in enumerate(REFUSALS):
            site.add(f"refusal {number}", "three", script("three", source))
        for engine in ENGINES:
            for without, file in CHOICES:
                site.add(f"choice {engine} {file}", engine, script(engine, FAMILIES),
                         [site.light(file)], without, format=FILES[file][0])
            site.add(f"no material {engine}", engine,
                     script(engine, "rgbm.png", before="const material = {};"))
            site.add(f"found after a failure {engine}", engine, script(
                engine, "rgbm.png", 'await loadLightmap("stale.ktx2", material).catch(() => {});'),
                [site.light("rgbm.png")])

    def test_the_declarations_type_a_users_calls(self):
        run(MODULES / ".bin/tsc", "typed_use.ts", "--noEmit", "--strict", "--skipLibCheck",
            "--module", "nodenext", "--target", "es2022", cwd=self.site.folder)

    def test_each_gpu_gets_the_best_file_that_it_samples(self):
        self.assert_all_match("choice")
        for name in self.named("choice"):
            self.assertEqual(self.site.results[name]["exports"]["url"].rpartition("/")[2],
                             name.split()[-1])

    def test_renamed_sets_sidecars_and_bare_files_are_found(self):
        self.assert_all_match("found")

    def test_a_bad_file_or_call_is_named_with_its_cause(self):
        for number, (source, code, words) in enumerate(REFUSALS):
            with self.subTest(source):
                error = self.site.results[f"refusal {number}"]["error"]
                self.assertIn(words, error["message"])
                self.assertEqual(error["code"], code)
        for name in self.named("no material"):
            self.assertEqual(self.site.results[name]["error"]["code"], "usage")

    def test_every_frozen_file_loads(self):
        storages = self.site.results["frozen"]["exports"]["storages"]
        self.assertGreater(len(storages), 100)
        for layout in "godot-sh", "bakery-sh", "bakery-monosh":
            self.assertIn(f"no shader for its layout, {layout}", storages.pop(f"{layout}.ktx2"))
        self.assertEqual({name: end for name, end in storages.items() if isinstance(end, str)}, {})
        self.assertEqual(storages["ahd-luma-webgl.ktx2"], ["BC3_SRGB_BLOCK", "BC3_UNORM_BLOCK"])

    def test_mutated_files_load_or_are_refused(self):
        for name in self.named("fuzz"):
            ends = self.site.results[name]["exports"]["ends"]
            self.assertEqual(ends["other"], [])
            self.assertGreater(min(ends["loaded"], ends["refused"]), 20)


if __name__ == "__main__":
    require_tools()
    unittest.main()
