"""A mesh finds its place in the map, whatever is done to the map, and says when it has none."""
import json
import unittest

import numpy as np
from foreign_files import godot_import
from hostlib import INVALID, IO, USAGE, lmconvert, lmconvert_json, read_image, run, write_image
from scene_files import (CHARTS, HALVES, Gltf, SceneTest, plain_tube, sample, seam_error,
                         tube_bake)


def two_tubes(**members):
    gltf = Gltf()
    mesh = gltf.tube()
    for i, name in enumerate("AB"):
        gltf.node(mesh=mesh, name=name, translation=[5 * i, 0, 0],
                  **{key: values[i] for key, values in members.items()})
    return gltf


class MapTest(SceneTest):
    def decoded(self, result):
        lmconvert(result["outputs"][0], "-o", self.folder / "back.exr")
        return read_image(self.folder / "back.exr")[0][..., :3]

    def assert_stitched(self, image, gain=1):
        """Its seams are closed, and the middles of its charts as they were."""
        self.assertLess(seam_error(image), seam_error(gain * self.bake) / 5)
        middles = np.array([(x + width / 2, y + height / 2) for x, y, width, height in CHARTS])
        np.testing.assert_allclose(sample(image, middles), gain * sample(self.bake, middles), 0.06)


class Measure(MapTest):
    def test_it_agrees_with_the_decoded_file(self):
        for flags in (["--set", "seams=keep"], [], ["--tile", 8, "--threads", 3]):
            result = self.convert(plain_tube(), *flags)
            error = result["error"]
            self.assertAlmostEqual(error["source_seam"] / seam_error(self.bake), 1, delta=0.01)
            self.assertAlmostEqual(error["seam"] / seam_error(self.decoded(result)), 1, delta=0.02)
            self.assertEqual(error["seam"] < error["source_seam"] / 5, "--set" not in flags)

    def test_lmktx_takes_the_mesh_too(self):
        output = self.folder / "a.ktx2"
        run("lmktx", "create", "--format", "hdr-bc6h", "--mesh", self.saved(plain_tube()),
            self.source, output)
        self.assert_stitched(self.decoded({"outputs": [output]}))

    def test_it_is_printed_only_with_seams(self):
        flags = (self.source, "-o", self.folder / "a.ktx2")
        mesh = self.saved(plain_tube())
        self.assertRegex(lmconvert(*flags, "--mesh", mesh).stdout,
                         r"seam error 0\.\d+ \(source 0\.\d+\)")
        self.assertNotIn("seam", lmconvert(*flags).stdout)


class Outputs(MapTest):
    def test_each_kind_is_stitched(self):
        for name, *flags in (
            ("a.ktx2", "--mips", "--format", "rgbm-bc3"), ("a.png",), ("a.exr",),
            ("a.ktx2", "--format", "lumachroma-bc4-bc1"),
            ("a.ktx2", "--format", "auto", "--max-error", 0.01, "--quality", "fast"),
        ):
            with self.subTest(name, flags=flags):
                result = self.convert(plain_tube(), *flags, to=name)
                self.assert_stitched(read_image(self.folder / name)[0] if name == "a.exr"
                                     else self.decoded(result))

    def test_auto_judges_its_patches_by_the_mesh(self):
        bake = tube_bake(192, 144)
        unseen = bake.max(-1) == 0
        noisy = np.where(unseen[..., None], np.random.default_rng(1).random(bake.shape), bake)
        flags = "--format=auto", "--platform=android", "--max-error=0.006", "--quality=fast"
        formats = [lmconvert_json(write_image(self.source, image), "-o", self.folder / "a.ktx2",
                                  "--mesh", self.saved(plain_tube()), "--pad", *flags)[0]
                   for image in (bake, noisy)]
        self.assertLess(formats[1]["bits_per_texel"], 1.5 * formats[0]["bits_per_texel"])
        self.assertLessEqual(formats[1]["error"]["display"], 0.006)

    def test_rows_in_either_order_and_padding(self):
        self.bake = tube_bake(61, 45)
        write_image(self.source, self.bake)
        padded = self.convert(plain_tube(), "--flip", "--pad")
        self.assertEqual((padded["width"], padded["height"]), (64, 48))
        unity = self.convert(plain_tube(), "--engine", "unity", "--format", "hdr-bc6h", to="a.dds")
        for result in (padded, unity):
            image = self.decoded(result)[:45, :61][::-1]
            self.assert_stitched(image)
            self.assertAlmostEqual(result["error"]["seam"] / seam_error(image), 1, delta=0.02)

    def test_a_source_that_was_flipped_and_padded(self):
        self.bake = tube_bake(61, 45)
        source = self.folder / "source.ktx2"
        lmconvert(write_image(self.source, self.bake), "-o", source, "--flip", "--pad")
        self.assert_stitched(self.stitched(plain_tube(), source=source)[1][:45, :61][::-1])

    def test_a_batch_finds_each_maps_mesh(self):
        write_image(self.folder / "lone.exr", self.bake)
        plain_tube().save(self.folder / "tube.gltf")
        lone, tube = lmconvert_json(self.folder / "*.exr", "--mesh", self.folder,
                                    "-o", f"{self.folder}/out/", "--container", "glb", code=IO)
        self.assertIn("no lone.glb", lone["message"])
        self.assertIn("MOZ_lightmap", Gltf.load(tube["outputs"][0])["extensionsUsed"])

    def test_it_supplies_the_normals_of_a_set(self):
        u = (np.arange(64) + 0.5) / 64
        angle = np.pi * np.where(u < 0.5, (u - CHARTS[0][0]) / CHARTS[0][2],
                                 1 + (u - CHARTS[1][0]) / CHARTS[1][2])
        normals = np.tile(np.stack([np.cos(angle), 0 * u, np.sin(angle)], -1), (48, 1, 1))
        bands = [write_image(self.folder / f"sh{i}.exr", self.bake * gain)
                 for i, gain in enumerate((1, 0.3, -0.2, 0.5))]
        flags = *bands[1:], "--from", "sh", "--format", "hdr-rgba16f", "--set", "seams=keep"
        given = self.convert(plain_tube(), *flags, "--normals",
                             write_image(self.folder / "n.exr", normals.astype("f4")), to="a.ktx2")
        own = self.convert(plain_tube(), *flags, "--set", "space=world", to="b.ktx2")
        self.assertEqual(own["parameters"]["space"], "world")
        self.assertAlmostEqual(own["error"]["shaded"] / given["error"]["shaded"], 1, delta=0.1)
        middles = np.array([(x + width / 3, y + height / 2) for x, y, width, height in CHARTS])
        np.testing.assert_allclose(sample(self.decoded(own), middles),
                                   sample(self.decoded(given), middles), atol=0.03)
        self.convert(plain_tube(), *bands[1:], "--from", "sh", "--set", "space=world",
                     "--format", "auto", "--quality", "fast")


class Instances(MapTest):
    """Two tubes, of which the second is dimmer."""

    def setUp(self):
        super().setUp()
        self.pages = self.bake, self.bake / 2
        self.stack = write_image(self.folder / "stack.exr", np.concatenate(self.pages))

    def assert_both(self, mesh, *flags, source=None, layers=1):
        result, light = self.stitched(mesh, *flags, source=source or self.stack)
        self.assertEqual((result["mesh"]["seams"], result["layers"]), (4, layers))
        self.assert_stitched(light[:48])
        self.assert_stitched(light[48:], 0.5)

    def test_rectangles_from_flags_a_file_or_extras(self):
        rectangles = [[0, 0, 1, 0.5], [0, 0.5, 1, 0.5]]
        table = self.folder / "rects.json"
        table.write_text(json.dumps({"A": rectangles[0], "B": rectangles[0]}), "utf-8-sig")
        self.assert_both(two_tubes(), "--mesh-rects", table, "--mesh-rect", "B=0,0.5,1,0.5")
        gltf = two_tubes(extras=[{"lightmap_rect": each} for each in rectangles])
        self.assert_both(gltf)
        self.assert_both(gltf, "--layers", 2, layers=2)
        for word in ("C=0,0,1,1", "A=0,0,1", "A=0,0,64,48", "A=0,0,1,1,-1"):
            self.assertIn(word[0], self.refusal(gltf, "--mesh-rect", word, code=USAGE))
        table.write_text('{"A": "0 0 1 1"}')
        self.assertIn("rects.json: 'A'", self.refusal(gltf, "--mesh-rects", table, code=INVALID))

    def test_rectangles_from_materials(self):
        gltf = Gltf()
        transforms = [{"scale": [1, 0.5]}, {"scale": [0.5, 1], "rotation": np.pi / 2,
                                            "offset": [0, 1]}]
        for i, transform in enumerate(transforms):
            material = gltf.add("materials", {"extensions": {"MOZ_lightmap": {
                "index": 0, "texCoord": 1, "extensions": {"KHR_texture_transform": transform}}}})
            gltf.node(translation=[5 * i, 0, 0], mesh=gltf.add("meshes", {"primitives": [
                gltf.primitive(p, n, np.stack([1 - uv[:, 1], uv[:, 0]], -1) if i else uv,
                               material=material) for p, n, uv in HALVES]}))
        self.assert_both(gltf)

    def test_the_gpus_instances(self):
        gltf = plain_tube()
        gltf["nodes"][0]["extensions"] = {"EXT_mesh_gpu_instancing": {"attributes": {
            "TRANSLATION": gltf.accessor(np.array([[0, 0, 0], [5, 0, 0]], "f4")),
            "_LIGHTMAP_PAGE": gltf.accessor(np.array([0, 1], "u2"))}}}
        self.assert_both(gltf, "--layers", 2, layers=2)

    def test_pages(self):
        gltf = two_tubes(extras=[{"lightmap_page": page} for page in (0, 1)])
        dim = write_image(self.folder / "dim.exr", self.pages[1])
        self.assert_both(gltf, dim, "--array", source=self.source, layers=2)
        self.assert_stitched(self.stitched(gltf, "--mesh-page", 1, source=dim)[1], 0.5)
        self.assertIn("it is on 2 pages", self.refusal(gltf, code=USAGE))
        self.assertIn("which of the 2 pages", self.refusal(two_tubes(), dim, "--array", code=USAGE))
        (self.folder / "stack.exr.import").write_text(godot_import(2))
        self.assert_both(gltf, layers=2)
        self.convert(gltf, source=self.stack, to="whole.exr")
        self.assert_stitched(read_image(self.folder / "whole.exr")[0][48:], 0.5)


class Misfits(MapTest):
    def warning(self, mesh, *flags):
        return " ".join(self.convert(mesh, *flags, warns=True)["warnings"])

    def test_a_flipped_v(self):
        self.assertIn("leave out --mesh-flip-v", self.warning(plain_tube(), "--mesh-flip-v"))
        write_image(self.source, self.bake[::-1])
        self.assertIn("V flipped", self.warning(plain_tube()))
        self.assert_stitched(self.stitched(plain_tube(), "--mesh-flip-v")[1][::-1])

    def test_overlapping_charts(self):
        self.assertRegex(self.warning(two_tubes()), "overlap.*--mesh-rect")

    def test_uvs_outside_the_map(self):
        self.assertIn("outside the map", self.warning(plain_tube(), "--mesh-rect", "Pipe=0,0,3,3"))

    def test_another_bake(self):
        y, x = np.mgrid[:48, :64]
        write_image(self.source, np.dstack([(x % 13 < 8) & (y % 11 < 7)] * 3).astype("f4"))
        self.assertIn("another bake", self.warning(plain_tube()))

    def test_uvs_without_area(self):
        self.assertIn("--uv-set", self.refusal(plain_tube(), "--uv-set", 0, code=INVALID))

    def test_flags_without_a_mesh(self):
        self.assertIn("go with --mesh", lmconvert(self.source, "-o", self.folder / "a.ktx2",
                                                  "--uv-set", 0, code=USAGE).stderr)


if __name__ == "__main__":
    unittest.main()
