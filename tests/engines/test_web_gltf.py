"""The three.js plugin draws MOZ_lightmap, as lmconvert writes it and as other programs do."""
import json
import math
import unittest

import numpy as np

from gltf_squares import Squares
from helper_cases import install_package, serve_modules
from hostlib import LIB, read_image, sized_bake, write_image
from web_engines import EngineTest, difference, require_tools

SIDE = 32
OUR_FLAGS = {
    "png": [], "webp": ["--embed", "webp"],
    "rgbm png": ["--format", "rgbm-rgba8", "--embed", "png"],
    "bc6h": ["--format", "hdr-bc6h", "--mips", "--zstd", 3], "etc2": ["--format", "rgbm-etc2"],
    "srgb astc": ["--format", "scaled-astc-4x4", "--set", "curve=srgb"],
    **({"avif": ["--embed", "avif"]} if list(LIB.glob("lmcodec-avif.*")) else {}),
}
SOURCES = """const sources = scene.children.map(({ material }) => material.lightMap.source);
    export const isShared = sources[0] === sources[1];"""


def loading(file, options="", then=""):
    return f"""import {{ GLTFLoader }} from "three/addons/loaders/GLTFLoader.js";
        import {{ lightmapPlugin }} from "lmcodec/three";
        const loader = new GLTFLoader().register(lightmapPlugin({{ renderer, {options} }}));
        const {{ scene }} = await loader.loadAsync({json.dumps(file)});
        stage.showScene(scene);
        {then}"""


def add_ours(site):
    """Each square has the other's half of a map whose sides need padding."""
    bake = write_image(site.folder / "bake.exr", sized_bake(46, 30)[..., :3] + 0.1)
    mesh = Squares().write(site.folder / "squares.glb")
    for name, flags in OUR_FLAGS.items():
        made = site.convert(bake, f"{name}.glb", "--mesh", mesh, "--mesh-rect", "left=0.5,0,0.5,1",
                            "--mesh-rect", "right=0,0,0.5,1", "--set", "seams=keep", "--engine",
                            "three", *flags)
        site.add(f"ours {name}", "three",
                 "\n".join(["const scene = { add: stage.showScene };", *made["engine"]["code"]]),
                 [np.roll(read_image(bake)[0], 23, 1)])


def add_scene(site, name, texture_of, lightmaps, view, edit=lambda squares: None, **script):
    """Each square gets a mesh, and one of the lightmaps or the only one."""
    squares = Squares()
    squares.append("textures", texture_of(squares))
    materials = [squares.lit_material({"index": 0} | lightmap) for lightmap in lightmaps]
    for node, material in zip(squares.json["nodes"], materials * 2):
        node["mesh"] = squares.mesh(material, dict(squares.attributes))
    edit(squares)
    file = squares.write(site.folder / f"scene{len(site.cases)}.glb").name
    site.add(name, "three", loading(file, **script), [] if view is None else [view])


def add_others(site):
    bytes_ = np.random.default_rng(1).integers(60, 256, (SIDE, SIDE, 3)) / 255
    png = write_image(site.folder / "plain.png", bytes_, type="uint8")
    light = ((bytes_ + 0.055) / 1.055) ** 2.4
    twice, half = np.hstack([light, light]), SIDE // 2
    whole = {"texCoord": 1}

    def plain(squares):
        return {"source": squares.image(png)}

    def transformed(**transform):
        return {"extensions": {"KHR_texture_transform": transform}}

    add_scene(site, "other intensity", plain, [whole | {"intensity": 3}, whole],
              np.hstack([6 * light, 2 * light]), options="intensity: 2")
    add_scene(site, "other sets and rectangles", plain,
              [{}, transformed(texCoord=1, offset=[0.5, 0], scale=[0.5, 0.5])],
              light[:half], then=SOURCES)
    add_scene(site, "other turned", plain,
              [whole | transformed(offset=[0, 1], rotation=math.pi / 2)],
              np.hstack([np.rot90(light, -1)] * 2))
    add_scene(site, "other beside", lambda squares: {
        "source": squares.append("images", {"uri": png.name})}, [whole], twice)

    def unlit(squares):
        squares.json["materials"][1]["extensions"]["KHR_materials_unlit"] = {}
    add_scene(site, "other unlit", plain, [whole], twice, unlit)

    hdr = write_image(site.folder / "light.hdr", 5 * light, type="float")
    add_scene(site, "other radiance", lambda squares: {
        "extensions": {"MOZ_texture_rgbe": {"source": squares.image(hdr)}}}, [whole],
        np.hstack([read_image(hdr)[0]] * 2))

    def without(name):
        return lambda squares: squares.json["meshes"][2]["primitives"][0]["attributes"].pop(name)
    add_scene(site, "no uvs", plain, [whole], np.hstack([light, 0 * light]), without("TEXCOORD_1"))

    # The loader copies the material for the square without normals.
    made = site.convert(hdr, "rgbm.png", "--format", "rgbm-rgba8")

    def ours(file):
        return lambda squares: {"source": squares.image(site.folder / file),
                                "extras": {"lmcodec": made["parameters"]}}
    add_scene(site, "other copied", ours("rgbm.png"), [whole],
              np.hstack([site.light("rgbm.png")] * 2), without("NORMAL"))

    (site.folder / "cut.png").write_bytes(png.read_bytes()[:200])
    add_scene(site, "refused: the browser cannot decode", ours("cut.png"), [whole], None)
    add_scene(site, "refused: cannot decode its image",
              lambda squares: {"source": squares.image(site.folder / "cut.png")}, [whole], None)
    add_scene(site, "refused: no such texture", plain, [{"index": 7}], None)
    add_scene(site, "refused: not made of numbers", plain, [{"intensity": "<b>"}], None)


class Gltf(EngineTest):
    @staticmethod
    def prepare(site):
        install_package(site.folder)
        serve_modules(site.folder)
        add_ours(site)
        add_others(site)

    def test_the_printed_lines_show_each_instance_in_the_bakes_light(self):
        for name in self.named("ours"):
            with self.subTest(name):
                self.assertLess(self.difference(name), 0.03)
                (drawn, view), = self.site.images(name)
                self.assertAlmostEqual(drawn.mean() / view.mean(), 1, delta=0.01)
                self.assertGreater(difference(np.roll(drawn, 23, 1), view), 0.2)

    def test_other_programs_scenes(self):
        self.assert_all_match("other")
        self.assertTrue(self.site.results["other sets and rectangles"]["exports"]["isShared"])

    def test_a_mesh_without_the_uv_set_stays_unlit_and_is_named(self):
        self.assertIn('"right" lacks', self.site.results["no uvs"]["complaints"].pop())
        self.assert_all_match("no uvs")

    def test_a_bad_lightmap_fails_the_load_and_names_its_material(self):
        for name in self.named("refused"):
            error = self.site.results[name]["error"]
            self.assertEqual(error["code"], "invalid", error)
            self.assertRegex(error["message"], f'"<b>wall": .*{name.removeprefix("refused: ")}')


if __name__ == "__main__":
    require_tools()
    unittest.main()
