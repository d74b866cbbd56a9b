"""The npm package's helpers draw every family of formats as our decoder does."""
import unittest

import numpy as np

from helper_cases import install_package, script
from hostlib import SAMPLES, read_image, write_image
from web_engines import ENGINES, HOSTILE_NAME, TOLERANCE, EngineTest, require_tools, shrunk

SRGB = "--set", "curve=srgb"
# Each encoding, each storage that this Chromium samples, and each container.
FILES = {
    "bc6h.ktx2": ["hdr-bc6h", "--mips", "--zstd", 3],
    "bc6h.dds": ["hdr-bc6h", "--mips"],
    "rgb9e5.ktx2": ["hdr-rgb9e5", "--mips", "--zstd", 3],
    "r11g11b10f.ktx": ["hdr-r11g11b10f", "--levels", 3],
    "rgba16f.dds": ["hdr-rgba16f", "--mips"],
    "rgbm-bc3.dds": ["rgbm-bc3", "--mips"],
    "rgbm-etc2.ktx": ["rgbm-etc2", "--mips"],
    "rgbm-astc.ktx2": ["rgbm-astc-4x4", "--levels", 3, "--set", "scale=2"],
    "rgbm-rgba4.ktx": ["rgbm-rgba4", "--mips"],
    "rgbm.png": ["rgbm-rgba8"],
    "scaled-bc1.ktx2": ["scaled-bc1", "--mips"],
    "scaled-etc1.ktx2": ["scaled-etc1"],
    "scaled-astc.ktx2": ["scaled-astc-10x6", "--mips", "--set", "scale=1"],
    "scaled-rgb8.ktx": ["scaled-rgb8", "--mips"],
    "pq.ktx2": ["scaled-rgb10a2", "--mips", "--set", "curve=pq"],
    "srgb-bc1.dds": ["scaled-bc1", *SRGB],
    "srgb-etc1.ktx": ["scaled-etc1", *SRGB, "--mips"],
    "srgb-astc.ktx2": ["scaled-astc-6x6", *SRGB, "--mips"],
    "srgb-rgb8.ktx2": ["scaled-rgb8", *SRGB, "--mips"],
    "srgb.webp": ["scaled-rgb8", *SRGB],
    "unity-bc3.ktx2": ["unity-rgbm-bc3"],
    "unity-etc2.ktx2": ["unity-rgbm-etc2"],
    "unity-rgba8.ktx2": ["unity-rgbm-rgba8"],
    "dldr.ktx2": ["dldr-astc-6x6"],
    "dldr-gamma.ktx2": ["dldr-etc1", "--set", "color_space=gamma"],
    "ycocg.ktx2": ["ycocg-bc3", "--mips"],
    "lumachroma.ktx2": ["lumachroma-bc4-bc1", "--pad", "--zstd", 3],
    "log.png": ["log-rgb8", "--no-metadata", "--sidecar"],
    "rgbe.png": ["rgbe-rgba8"],
    "logluv.ktx2": ["logluv-rgba8"],
}
SETS = {
    "ahd-luma bc6h": ["hdr-bc6h", "--mips", "--zstd", 3],
    "ahd-luma bc3": ["rgbm-bc3", "--platform", "webgl"],
    "ahd-luma etc2": ["rgbm-etc2"],
    "ahd-luma astc": ["scaled-astc-6x6", *SRGB],
    "ahd-luma rgba16f": ["hdr-rgba16f", "--platform", "android"],
    "ahd-rgb bc6h": ["hdr-bc6h"],
    "ahd-irradiance bc3": ["unity-rgbm-bc3"],
    "ahd-classic bc3": ["rgbm-bc3"],
    "ahd-classic bc6h": ["hdr-bc6h"],
}
OTHER_MATERIALS = {"three": ["MeshBasicMaterial", "MeshPhongMaterial", "MeshPhysicalMaterial"],
                   "babylon": ["StandardMaterial"], "playcanvas": []}
NORMAL = np.array([0.48, -0.36, 0.8])
TILT = 0.6


def add_formats(site, room):
    for file, flags in FILES.items():
        made = site.convert(room, file, "--format", *flags)
        parameters = made["parameters"]
        views = site.views(made, parameters["encoding"] == "hdr" or SRGB[1] in flags)
        for engine in ENGINES:
            site.add(f"format {file} {engine}", engine, script(engine, file), views,
                     format=flags[0])


def add_shapes(site, room):
    odd = shrunk("room.exr", site.folder / "odd.exr", 45, 27)
    for name, flags in {"padded": [], "flipped": ["--flip"]}.items():
        file = f"{name}{HOSTILE_NAME.replace(chr(92), '')}.ktx2"
        view, = site.views(site.convert(odd, file, "--format", "rgbm-etc2", "--pad", *flags))
        upright = view[::-1] if flags else view
        for engine in ENGINES:
            site.add(f"shape {name} {engine}", engine, script(engine, file), [upright])
            site.add(f"shape {name} v up {engine}", engine, script(engine, file, vUp=True),
                     [upright[::-1]])
    for file in "rows.ktx", "rows.ktx2":
        views = site.views(site.convert(odd, file, "--format", "scaled-rgb8"))
        for engine in ENGINES:
            site.add(f"shape {file} {engine}", engine, script(engine, file), views)
    for file in "pages.ktx2", "pages.ktx", "pages.dds":
        site.convert(room, file, "--format", "hdr-rgb9e5", "--layers", 2, "--mips")
        site.add(f"shape {file}", "three", script("three", file, page=1),
                 np.split(site.light(file), 2)[1:])


def add_materials(site):
    site.convert(SAMPLES / "room.exr", "room.ktx2", "--format", "rgbm-etc2")
    light = site.light("room.ktx2")
    small = site.light("rgbm.png")
    first = 'const first = await loadLightmap("{}", material); await stage.draw(4, 4);'
    for engine in ENGINES:
        site.add(f"material room {engine}", engine, script(engine, "room.ktx2", intensity=3),
                 [3 * light])
        for kind in OTHER_MATERIALS[engine]:
            site.add(f"material {kind}", engine, script(engine, "rgbm.png"), [small], material=kind)
        for earlier, later in (("rgbm-bc3.dds", "rgbm.png"), ("lumachroma.ktx2", "rgbm.png"),
                               ("rgbm.png", "bc6h.dds"), ("bc6h.dds", "rgbm.png")):
            site.add(f"material {earlier} then {later} {engine}", engine,
                     script(engine, later, "first.dispose();", first.format(earlier)),
                     [site.light(later)])
        site.add(f"material beside another {engine}", engine, script(engine, "rgbm.png", """
            const other = stage.newSurface({}).material;
            await loadLightmap("rgbm-astc.ktx2", other);
            await stage.draw(4, 4);
            stage.show(material);""", "const { material } = globalThis;"), [small])
        shared = "await stage.draw(4, 4); lightmap.applyTo(stage.newSurface({}).material);"
        site.add(f"material shared {engine}", engine, script(engine, "rgbm.png", shared), [small])
        site.add(f"disposed {engine}", engine,
                 script(engine, "rgbm.png", "await stage.draw(4, 4); lightmap.dispose();"), [small])
    site.add("material unlit", "babylon",
             script("babylon", "rgbm.png", before="material.unlit = true;"), [small])
    halve = """material.onBeforeCompile = (shader) => {
      shader.fragmentShader = shader.fragmentShader.replace(
        "#include <opaque_fragment>", "$&\\ngl_FragColor.rgb *= 0.5;");
    };"""
    site.add("material hooked", "three", script("three", "rgbm.png", before=halve), [small / 2])


def shaded(site, file, normal, *flags):
    channels = site.decode(file, *flags)
    ambient, highlight = (np.stack([channels[f"{layer}.{c}"] for c in "RGB"], -1)
                          for layer in ("ambient", "highlight"))
    cosine = sum(channels[f"direction.{axis}"] * part for axis, part in zip("XYZ", normal))
    return ambient + np.maximum(cosine, 0)[..., None] * highlight


def add_sets(site):
    harmonics = shrunk("room-sh.exr", site.folder / "sh.exr", 64, 48)
    for name, flags in SETS.items():
        file = f"{name}.ktx2"
        layout = name.split()[0]
        site.convert(harmonics, file, "--from", "sh", "--layout", layout, "--format", *flags)
        site.add(f"set {name}", "three", script("three", file), [shaded(site, file, NORMAL)],
                 format=flags[0], normal=list(NORMAL))
    file = "ahd-luma bc6h.ktx2"
    for engine in ENGINES:
        site.add(f"set flat {engine}", engine, script(engine, file),
                 [site.light(file, layer="irradiance.")])

    turn = np.array([[1, 0, 0], [0, np.cos(TILT), -np.sin(TILT)], [0, np.sin(TILT), np.cos(TILT)]])
    normals = "--normals", write_image(site.folder / "normals.exr", type="float",
                                       pixels=np.tile(turn[:, 2], (48, 64, 1)).astype("f4"))
    site.convert(harmonics, "world.ktx2", "--from", "sh", "--format", "rgbm-etc2", *normals)
    view = shaded(site, "world.ktx2", turn @ NORMAL, *normals)
    site.add("set world", "three", script("three", "world.ktx2"), [view], normal=list(NORMAL),
             tilt=TILT)
    site.add("set world in other axes", "three", f"""import {{ loadLightmap }} from "lmcodec/three";
        import {{ Matrix3 }} from "three";
        await loadLightmap("world.ktx2", material,
          {{ renderer, worldToBake: new Matrix3(...{turn.ravel().tolist()}) }});""",
             [view], normal=list(NORMAL))


def add_unity_set(site, room):
    sides = read_image(room)[0].shape[:2]
    direction = write_image(site.folder / "dir.exr", np.tile([0.7, 0.4, 0.9, 0.8], (*sides, 1)))
    site.convert(room, "pair.ktx2", direction, "--from", "unity-directional")
    channels = site.decode("pair.ktx2")
    facing = sum((channels[f"direction.{c}"] - 0.5) * n for c, n in zip("RGB", NORMAL)) + 0.5
    view = site.light("pair.ktx2", layer="light.") * (facing / channels["direction.A"])[..., None]
    site.add("set unity", "three", script("three", "pair.ktx2"), [view], normal=list(NORMAL))


class Helpers(EngineTest):
    @staticmethod
    def prepare(site):
        install_package(site.folder)
        room = shrunk("room.exr", site.folder / "room.exr", 72, 40)
        add_formats(site, room)
        add_shapes(site, room)
        add_materials(site)
        add_sets(site)
        add_unity_set(site, room)
        lose = "await stage.draw(4, 4); await stage.loseAndRestore(stage.gl);"
        for engine in ENGINES:
            site.add(f"restored {engine}", engine, script(engine, "srgb-astc.ktx2", lose),
                     site.expected[f"format srgb-astc.ktx2 {engine}"])

    def test_formats_with_mips_and_filtering(self):
        self.assert_all_match("format")

    def test_padding_either_origin_and_pages(self):
        self.assert_all_match("shape")

    def test_materials_hooks_and_replacing(self):
        self.assert_all_match("material")

    def test_sets_follow_a_normal_map(self):
        self.assert_all_match("set")
        bumpy, = self.site.expected["set ahd-luma bc6h"]
        flat, = self.site.expected["set flat three"]
        self.assertGreater(np.abs(bumpy - flat).mean() / flat.mean(), 10 * TOLERANCE)

    def test_disposing_takes_the_light_away(self):
        for name in self.named("disposed"):
            self.assertEqual(self.site.results[name]["complaints"], [])
            (drawn, _), = self.site.images(name)
            self.assertEqual(drawn.max(), 0)

    def test_a_lost_context_gets_the_texture_back(self):
        for name in self.named("restored"):
            self.site.results[name]["complaints"] = []  # The engines warn of the loss.
        self.assert_all_match("restored")


if __name__ == "__main__":
    require_tools()
    unittest.main()
