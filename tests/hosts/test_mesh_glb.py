"""A .glb keeps its scene, passes Khronos's validator, and lights each instance as the bake did."""
import base64
import copy
import json
import subprocess
import unittest

import numpy as np
from hostlib import SOURCE, UNSUPPORTED, USAGE, lmconvert, read_image, skip_all, write_image
from scene_files import CHARTS, HALVES, Gltf, SceneTest, plain_tube, sample, tube_bake, tube_obj

VALIDATE = """require("gltf-validator").validateBytes(new Uint8Array(fs.readFileSync(0)))
  .then((report) => console.log(JSON.stringify(report.issues.messages)))"""
MIDDLES = np.array([(x + width / 2, y + height / 2) for x, y, width, height in CHARTS])


def lightmap_of(gltf, primitive):
    material = gltf["materials"][primitive["material"]] if "material" in primitive else {}
    return material.get("extensions", {}).get("MOZ_lightmap")


def image_of(gltf, lightmap):
    texture = gltf["textures"][lightmap["index"]]
    owner, = texture.get("extensions", {"": texture}).values()
    return gltf["images"][owner["source"]]


class GlbTest(SceneTest):
    def lit(self, mesh, *flags, to="lit.glb", worst=1, **options):
        """`worst` is the least severe of the validator's levels that fails: 1 is a warning."""
        self.result = self.convert(mesh, *flags, to=to, **options)
        data = (self.folder / to).read_bytes()
        self.assertEqual((self.result["outputs"], self.result["file_bytes"]),
                         ([str(self.folder / to)], len(data)))
        messages = json.loads(subprocess.check_output(["node", "-e", VALIDATE], input=data,
                                                      cwd=SOURCE))
        self.assertEqual([each for each in messages if each["severity"] <= worst], [])
        self.assertEqual([name for name in self.files() if name.startswith(".")], [])
        return Gltf.load(self.folder / to)

    def light_of(self, gltf, lightmap):
        """A PNG as any reader of MOZ_lightmap takes it, and any other image as we do."""
        image = image_of(gltf, lightmap)
        path = self.folder / image["mimeType"].replace("/", ".")
        path.write_bytes(gltf.bytes_of(image))
        if "source" in gltf["textures"][lightmap["index"]]:
            coded = read_image(path)[0]
            return lightmap["intensity"] * np.where(coded <= 0.04045, coded / 12.92,
                                                    ((coded + 0.055) / 1.055) ** 2.4)
        lmconvert(path, "-o", self.folder / "back.exr")
        return read_image(self.folder / "back.exr")[0][..., :3]

    def assert_lit(self, gltf, node, gain=1, halves=(0, 1)):
        mesh = gltf["meshes"][gltf["nodes"][node]["mesh"]]
        for half, primitive in zip(halves, mesh["primitives"]):
            lightmap = lightmap_of(gltf, primitive)
            self.assertEqual(lightmap["texCoord"], 1)
            transform = lightmap.get("extensions", {}).get("KHR_texture_transform", {})
            uv = MIDDLES[[half]] * transform.get("scale", 1) + transform.get("offset", 0)
            np.testing.assert_allclose(sample(self.light_of(gltf, lightmap), uv),
                                       gain * sample(self.bake, MIDDLES[[half]]), 0.06)


class Images(GlbTest):
    def test_the_default_suits_any_reader(self):
        gltf = self.lit(plain_tube(), "--engine", "three")
        self.assert_lit(gltf, 0)
        self.assertEqual(gltf["textures"][0]["extras"]["lmcodec"], self.result["parameters"])
        self.assertEqual(gltf["materials"][0]["pbrMetallicRoughness"], {"metallicFactor": 0})
        self.assertNotIn("extensionsRequired", gltf)
        self.assertIn('lightmapPlugin({ renderer })).loadAsync("lit.glb")',
                      "".join(self.result["engine"]["code"]))

    def test_other_images_are_kept_from_other_readers(self):
        self.bake = tube_bake(61, 45)
        write_image(self.source, self.bake)
        for kind, extension, *flags in (
            ("webp", "EXT_texture_webp", "--embed", "webp"),
            ("png", "LMCODEC_texture", "--format", "rgbm-rgba8"),
            ("avif", "LMCODEC_texture", "--embed", "avif", "--quality", "fast"),
            ("ktx2", "LMCODEC_texture", "--format", "hdr-bc6h", "--mips"),
            ("ktx2", "LMCODEC_texture", "--engine", "three", "--platform", "android"),
        ):
            with self.subTest(flags):
                gltf = self.lit(plain_tube(), *flags, worst=0)
                self.assertEqual(gltf["images"][0]["mimeType"], f"image/{kind}")
                self.assertEqual(list(gltf["textures"][0]["extensions"]), [extension])
                self.assert_lit(gltf, 0)

    def test_a_bottom_up_source_is_turned(self):
        lmconvert(self.source, "-o", self.folder / "up.ktx2", "--flip")
        self.assert_lit(self.lit(plain_tube(), source=self.folder / "up.ktx2"), 0)

    def test_what_it_cannot_hold(self):
        (self.folder / "lit.glb").write_text("earlier")
        for code, cause, *flags in (
            (UNSUPPORTED, "one texture", "--format", "lumachroma-bc4-bc1"),
            (UNSUPPORTED, "does not read", "--engine", "godot"),
            (UNSUPPORTED, "lit.glb: ", "--embed", "png", "--format", "hdr-bc6h"),
            (USAGE, "--embed takes", "--embed", "dds"),
            (USAGE, "--mesh-flip-v", "--flip"),
        ):
            self.assertIn(cause, self.refusal(plain_tube(), *flags, code=code, to="lit.glb"))
        self.assertIn("add --mesh",
                      lmconvert(self.source, "-o", self.folder / "lit.glb", code=USAGE).stderr)
        self.assertEqual((self.folder / "lit.glb").read_text(), "earlier")


class Scenes(GlbTest):
    def furnished(self):
        """With a textured material that an unlit mesh shares, an animation, and much unknown."""
        gltf = Gltf()
        self.wood = write_image(self.folder / "old wood.png", self.bake, type="uint8").read_bytes()
        gltf["images"] = [{"uri": "old%20wood.png"},
                          {"uri": "data:image/png;base64," + base64.b64encode(self.wood).decode()}]
        gltf["textures"] = [{"source": 0}, {"source": 1}]
        gltf["materials"] = [{"name": "Wood </é>", "emissiveTexture": {"index": 1},
                              "pbrMetallicRoughness": {"baseColorTexture": {"index": 0}},
                              "extensions": {"ACME_grain": {"rings": [1, 2.5e-9, None, {}]}}}]
        gltf.node(mesh=gltf.tube(material=0), name="Pipe", extras={"id": 2 ** 40, "tags": []})
        unlit = gltf.primitive(*HALVES[0], material=0)
        del unlit["attributes"]["TEXCOORD_1"]
        gltf.node(mesh=gltf.add("meshes", {"primitives": [unlit]}), name="Door")
        gltf["animations"] = [{
            "channels": [{"sampler": 0, "target": {"node": 1, "path": "translation"}}],
            "samplers": [{"input": gltf.accessor(np.array([0, 0.1], "f4")),
                          "output": gltf.accessor(np.eye(3, dtype="f4")[:2])}]}]
        gltf.update(extensionsUsed=["ACME_grain"], extensions={"ACME_grain": {}}, extras="kept")
        (self.folder / "a.bin").write_bytes(gltf.binary)
        return gltf, gltf.save(self.folder / "a.gltf", "a.bin")

    def test_all_else_is_kept(self):
        before, path = self.furnished()
        after = self.lit(path)
        for key in ("asset", "scenes", "nodes", "accessors", "animations", "extensions", "extras"):
            self.assertEqual(after[key], before[key])
        for accessor in before["accessors"]:
            self.assertEqual(after.bytes_of(accessor), before.bytes_of(accessor))
        self.assertEqual([after.bytes_of(image) for image in after["images"][:2]], [self.wood] * 2)
        self.assertEqual(after["meshes"][1], before["meshes"][1])
        unlit, lit = copy.deepcopy(after["materials"])
        del lit["extensions"]["MOZ_lightmap"]
        self.assertEqual([unlit, lit], before["materials"] * 2)
        self.assert_lit(after, 0)

    def test_a_second_lightmap_replaces_the_first(self):
        self.bake = tube_bake(61, 45)
        write_image(self.source, self.bake)
        path = self.furnished()[1]
        once = self.lit(path)
        self.lit(path, "--format", "hdr-bc6h", to="padded.glb", worst=0)
        twice = self.lit(self.folder / "padded.glb", to="twice.glb")
        self.assert_lit(twice, 0)
        self.assertEqual(len(twice.binary), len(once.binary))
        for key in ("materials", "textures", "images", "samplers", "bufferViews"):
            self.assertEqual(len(twice[key]), len(once[key]), key)

    def test_instances_get_their_rectangles_and_pages(self):
        gltf = Gltf()
        mesh = gltf.tube(material=gltf.add("materials", {"name": "Steel"}))
        for i, name in enumerate("ABCD"):
            gltf.node(mesh=mesh, name=name, translation=[5 * i, 0, 0], extras={
                "lightmap_rect": [i % 2 / 2, 0, 0.5, 1], "lightmap_page": i // 2})
        pages = [write_image(self.folder / f"{i}.exr", np.hstack([self.bake * a, self.bake * b]))
                 for i, (a, b) in enumerate(((1, 0.7), (0.4, 0)))]
        after = self.lit(gltf, pages[1], "--array", "--mesh-skip", "D", source=pages[0])
        for node, gain in enumerate((1, 0.7, 0.4)):
            self.assert_lit(after, node, gain)
        self.assertEqual((after["nodes"][3]["mesh"], after["meshes"][0]), (0, gltf["meshes"][0]))
        self.assertEqual((len(after["materials"]), len(after["textures"])), (4, 1))
        self.lit(gltf, "--mesh-page", 0, source=pages[0], to="first.glb")
        both = self.lit(self.folder / "first.glb", "--mesh-page", 1, "--mesh-skip", "D",
                        source=pages[1])
        for node, gain in enumerate((1, 0.7, 0.4)):
            self.assert_lit(both, node, gain)

    def test_the_gpus_instances_become_nodes(self):
        gltf = plain_tube()
        gltf["extensionsUsed"] = ["EXT_mesh_gpu_instancing"]
        gltf["nodes"][0]["extensions"] = {"EXT_mesh_gpu_instancing": {"attributes": {
            "TRANSLATION": gltf.accessor(np.array([[0, 0, 0], [5, 0, 0]], "f4")),
            "_LIGHTMAP_RECT": gltf.accessor(np.array([[0, 0, 0.5, 1], [0.5, 0, 0.5, 1]], "f4"))}}}
        write_image(self.source, np.hstack([self.bake, self.bake / 2]))
        after = self.lit(gltf)
        self.assertEqual(after["nodes"][0], {"name": "Pipe", "extensions": {}, "children": [1, 2]})
        self.assertEqual(after["nodes"][2]["translation"], [5, 0, 0])
        self.assert_lit(after, 1)
        self.assert_lit(after, 2, 0.5)

    def test_an_obj_becomes_a_scene(self):
        path = self.folder / "a.obj"
        path.write_text(tube_obj() + "g odd\nv nan 0 0\nvn 0 0 0\nf 1 2 -1\nf 1//-1 2//-1 3//-1\n")
        after = self.lit(path)
        self.assertEqual([node["name"] for node in after["nodes"]], ["Half 0", "Half 1", "odd"])
        self.assertEqual(after["accessors"][0]["count"], len(HALVES[0][0]))
        for half in (0, 1):
            self.assert_lit(after, half, halves=[half])
        error = self.result["error"]
        self.assertEqual(self.convert(self.folder / "lit.glb", to="again.glb")["error"], error)


if __name__ == "__main__":
    if not (SOURCE / "node_modules/gltf-validator").exists():
        skip_all("gltf-validator is not installed: run npm ci")
    unittest.main()
