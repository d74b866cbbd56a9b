"""Every way to write one mesh gives the same light, and every broken one a clear refusal."""
import json
import os
import unittest

import numpy as np
from hostlib import INVALID, IO, UNSUPPORTED, USAGE, native_only
from scene_files import HALVES, SEGMENTS, STRIP, Gltf, SceneTest, plain_tube, tube_obj


class SameMesh(SceneTest):
    def setUp(self):
        super().setUp()
        self.plain, self.light = self.stitched(plain_tube())

    def assert_same(self, mesh, *flags, scale=1, **options):
        result, light = self.stitched(mesh, *flags, **options)
        self.assertEqual([result["mesh"][key] for key in ("triangles", "charts", "seams")],
                         [4 * SEGMENTS, 2, 2])
        self.assertAlmostEqual(result["mesh"]["area"] / self.plain["mesh"]["area"], scale ** 2, 2)
        self.assertLess(np.abs(light - self.light).mean(), 0.001)
        return result

    def test_gltf_with_its_buffer_inside_or_beside_it(self):
        gltf = plain_tube()
        self.assert_same(gltf.save(self.folder / "a.gltf"))
        (self.folder / "my data").mkdir()
        (self.folder / "my data/a+é.bin").write_bytes(gltf.binary + b"more")
        self.assert_same(gltf.save(self.folder / "a.gltf", "./my%20data/a+%C3%A9.bin"))

    def test_obj_however_it_was_saved(self):
        path, text = self.folder / "a.obj", "mtllib ../gone.mtl\n" + tube_obj()
        for data in (text.encode(), tube_obj().partition("\n")[2].encode("utf-8-sig"),
                     text.replace("\n", "\r\n").encode("utf-16"),
                     text.replace("\n", " # note\r").replace("f -", "f \\\r\t-").encode()):
            path.write_bytes(data)
            self.assert_same(path)

    def test_a_concave_face_stays_inside_its_outline(self):
        corners = [(0.4, 0.3), (0.2, 0.3), (0.2, 0.1), (0.1, 0.1), (0.1, 0.4), (0.4, 0.4)]
        path = self.folder / "a.obj"
        path.write_text("".join(f"v {10 * x} {10 * y} 0\nvt {x} {1 - y}\n" for x, y in corners)
                        + "f 1/1 2/2 3/3 4/4 5/5 6/6\n")
        self.assertAlmostEqual(self.convert(path, warns=True)["mesh"]["area"], 5, 3)

    def test_strips_fans_and_soups(self):
        gltf = Gltf()
        fans = [gltf.primitive(*HALVES[1], np.array((1, 3, 2, 0), "u1") + 2 * i, mode=6)
                for i in range(1, SEGMENTS)]
        gltf.node(mesh=gltf.add("meshes", {"primitives": [
            gltf.primitive(*HALVES[0], None, mode=5), gltf.primitive(*HALVES[0], mode=1), *fans,
            gltf.primitive(*(each[STRIP[:2].ravel()] for each in HALVES[1]), None)]}))
        self.assert_same(gltf)

    def test_transforms_bring_the_halves_together(self):
        gltf = Gltf()
        turned = gltf.node(rotation=[0, 0.6, 0, 0.8], scale=[3, 3, 3], translation=[5, 6, 7])
        gltf.node(turned, mesh=gltf.add("meshes", {"primitives": [gltf.primitive(*HALVES[0])]}))
        matrix = np.array([[0, 0, -4, 1], [0, 0.5, 0, 2], [-1, 0, 0, 3], [0, 0, 0, 1]])
        self.assertLess(np.linalg.det(matrix), 0)
        positions, normals, uvs = HALVES[1]
        own = (positions - matrix[:3, 3]) @ np.linalg.inv(matrix[:3, :3]).T
        mirrored = gltf.primitive(own.astype("f4"), (normals @ matrix[:3, :3]).astype("f4"), uvs,
                                  STRIP[:, ::-1])
        gltf.node(turned, mesh=gltf.add("meshes", {"primitives": [mirrored]}),
                  matrix=matrix.T.ravel().tolist())
        self.assert_same(gltf, scale=3)

    def test_quantised_interleaved_and_sparse_accessors(self):
        gltf = Gltf()
        primitives = [gltf.primitive(*half) for half in HALVES]
        for primitive, (positions, normals, uvs) in zip(primitives, HALVES):
            packed = np.zeros(len(uvs), [("p", "i2", 4), ("n", "i1", 4), ("t", "u2", 2)])
            packed["p"][:, :3] = np.rint(positions * 8192)
            packed["n"][:, :3] = np.rint(normals * 127)
            packed["t"] = np.rint(uvs * 65535)
            sparse = {"count": 2,
                      "values": {"bufferView": gltf.view(packed["t"][[0, 5]].tobytes())},
                      "indices": {"bufferView": gltf.view(bytes([0, 5])), "componentType": 5121}}
            packed["t"][[0, 5]] = 0
            shared = {"bufferView": gltf.view(packed.tobytes(), byteStride=16), "count": len(uvs)}
            for name, offset, component, more in (
                ("POSITION", 0, 5122, {"type": "VEC3"}),
                ("NORMAL", 8, 5120, {"type": "VEC3", "normalized": True}),
                ("TEXCOORD_1", 12, 5123, {"type": "VEC2", "normalized": True, "sparse": sparse}),
            ):
                primitive["attributes"][name] = gltf.add("accessors", {
                    **shared, "byteOffset": offset, "componentType": component, **more})
        gltf.node(mesh=gltf.add("meshes", {"primitives": primitives}), scale=[1 / 8192] * 3)
        self.assert_same(gltf)

    def test_the_choice_of_uv_set_and_meshes(self):
        gltf = plain_tube()
        for primitive in gltf["meshes"][0]["primitives"]:
            primitive["attributes"]["TEXCOORD_2"] = primitive["attributes"].pop("TEXCOORD_1")
        gltf.node(gltf.node(name="Props"), mesh=0, name="Copy [1]", translation=[9, 0, 0])
        for flags in (["--mesh-name", "P*e"], ["--mesh-skip", "Props"], ["--mesh-name", "#0"],
                      ["--mesh-name", "Tube", "--mesh-skip", "Copy [1]"]):
            self.assert_same(gltf, "--uv-set", 2, *flags)
        self.assertIn("it has Pipe, Copy [1]",
                      self.refusal(gltf, "--mesh-name", "pipe", code=USAGE))
        self.assertIn("no UV set 1 (TEXCOORD_1), only 0, 2", self.refusal(gltf, code=INVALID))

    def test_degenerate_triangles_and_nan_are_left_out(self):
        gltf = plain_tube()
        positions, normals, uvs = HALVES[0]
        gltf["meshes"][0]["primitives"] += [gltf.primitive(0 * positions, normals, uvs),
                                            gltf.primitive(positions, normals, uvs * np.nan),
                                            gltf.primitive(positions + np.inf, normals, uvs)]
        result = self.assert_same(gltf, warns=True)
        self.assertEqual(result["mesh"]["degenerate_triangles"], len(STRIP))
        self.assertEqual(result["mesh"]["invalid_triangles"], 2 * len(STRIP))
        path = self.folder / "a.obj"
        path.write_text(tube_obj()
                        + "v -nan 1.#INF 0\nvt NaN 0\nf 1/1 2/2 -1/3\nf 1/1 2/2 3/-1\nf 1 2")
        self.assertEqual(self.assert_same(path, warns=True)["mesh"]["invalid_triangles"], 2)


class Refusals(SceneTest):
    def test_a_broken_gltf(self):
        sparse = {"count": 2, "values": {"bufferView": 0},
                  "indices": {"bufferView": 0, "componentType": 5125}}
        for kind, index, change, code, cause in (
            ("accessors", 0, {"count": 19}, INVALID, "accessor 0 (POSITION) does not lie inside"),
            ("accessors", 3, {"byteOffset": 4}, INVALID, "accessor 3 (TEXCOORD_1) does not lie"),
            ("accessors", 3, {"byteOffset": -4}, INVALID, "malformed bufferView or byteOffset"),
            ("accessors", 1, {"count": 2}, INVALID, "an index beyond its 2 vertices"),
            ("accessors", 0, {"type": "VEC2"}, INVALID, "of the wrong type"),
            ("accessors", 0, {"sparse": sparse}, INVALID, "sparse indices"),
            ("bufferViews", 2, {"byteLength": 1 << 30}, INVALID, "buffer view 2"),
            ("nodes", 0, {"children": [0]}, INVALID, "in a cycle"),
            ("nodes", 0, {"children": [7]}, INVALID, "node 7 does not exist"),
            ("nodes", 0, {"mesh": 1}, INVALID, "mesh 1 does not exist"),
            ("nodes", 0, {"scale": [1]}, INVALID, "malformed transform"),
            ("nodes", 0, {"scale": [0, 0, 0]}, INVALID, "32 are degenerate"),
            ("nodes", 0, {"extras": {"lightmap_rect": [1]}}, INVALID, "lightmap_rect"),
            ("meshes", 0, {"primitives": [{}]}, INVALID, "not valid glTF"),
            ("scenes", 0, {"nodes": []}, INVALID, "no triangles"),
        ):
            with self.subTest(cause):
                gltf = plain_tube()
                gltf[kind][index].update(change)
                self.assertRegex(message := self.refusal(gltf, code=code), "mesh.glb: ")
                self.assertIn(cause, message)

    def test_a_file_of_another_kind(self):
        whole = self.saved(plain_tube()).read_bytes()
        for name, data, code, cause in (
            ("a.glb", whole[:-9], INVALID, "truncated"),
            ("a.glb", b"", INVALID, "empty"),
            ("a.glb", b"version https://git-lfs.github.com/spec/v1\n", INVALID, "Git LFS"),
            ("a.gltf", b'{\n"asset": ', INVALID, "at line 2"),
            ("a.gltf", b'{"extras":' + b"[" * 100000, INVALID, "JSON"),
            ("a.gltf", b'{"asset": {"version": "1.0"}}', UNSUPPORTED, "glTF 1.0"),
            ("a.fbx", b"Kaydara FBX Binary  \0", UNSUPPORTED, "not glTF, GLB or OBJ"),
            ("a.obj", b"v 0 0 0\nv 0,5 0 0\n", INVALID, "line 2: '0,5'"),
            ("a.obj", b"v 0 0 0\nf 1 1 2\n", INVALID, "the index 2"),
            ("a.obj", b"v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n", INVALID, "no UV set"),
        ):
            with self.subTest(cause):
                (self.folder / name).write_bytes(data)
                self.assertIn(cause, self.refusal(self.folder / name, code=code))
        self.assertIn("gone.glb", self.refusal(self.folder / "gone.glb", code=IO))

    def test_compressed_meshes(self):
        for name in ("KHR_draco_mesh_compression", "EXT_meshopt_compression"):
            gltf = plain_tube()
            gltf["extensionsUsed"] = gltf["extensionsRequired"] = [name]
            self.assertIn(name, self.refusal(gltf, code=UNSUPPORTED))

    def test_the_limits_count_instances(self):
        gltf = plain_tube()
        copies = gltf.add("accessors", {"count": 400_000, "type": "VEC3", "componentType": 5126})
        gltf["nodes"][0]["extensions"] = {
            "EXT_mesh_gpu_instancing": {"attributes": {"TRANSLATION": copies}}}
        self.assertIn("12800000 triangles; the limit is 10000000",
                      self.refusal(gltf, code=UNSUPPORTED))
        gltf["accessors"][copies]["count"] = 4_000_000_000
        self.assertIn("limit of 1048576 instances", self.refusal(gltf, code=UNSUPPORTED))
        gltf["nodes"] = [{"children": [i + 1, i + 1]} for i in range(60)] + [{"mesh": 0}]
        self.assertIn("two parents", self.refusal(gltf, code=INVALID))


class OwnFolder(SceneTest):
    def setUp(self):
        super().setUp()
        self.gltf, self.inner = plain_tube(), self.folder / "scene"
        self.inner.mkdir()
        (self.folder / "outside.bin").write_bytes(self.gltf.binary)

    def assert_kept_out(self, *uris):
        for uri in uris:
            with self.subTest(uri):
                path = self.gltf.save(self.inner / "a.gltf", uri)
                self.assertIn("outside its folder", self.refusal(path, code=INVALID))

    def test_no_name_leads_out(self):
        outside = str(self.folder / "outside.bin")
        self.assert_kept_out("../outside.bin", "..\\outside.bin", "%2e%2E%2foutside.bin",
                             "a/../../outside.bin", outside, "file://" + outside, "C:/outside.bin")
        self.assertIn("no such file", self.refusal(
            self.gltf.save(self.inner / "a.gltf", "outside.bin"), code=IO))

    @native_only
    def test_no_link_leads_out(self):
        os.symlink("../outside.bin", self.inner / "link.bin")
        os.symlink("..", self.inner / "up")
        self.assert_kept_out("link.bin", "up/outside.bin")
        (self.inner / "real.bin").write_bytes(self.gltf.binary)
        os.symlink("real.bin", self.inner / "near.bin")
        self.convert(self.gltf.save(self.inner / "a.gltf", "near.bin"))
        os.mkfifo(self.inner / "pipe.bin")
        self.refusal(self.gltf.save(self.inner / "a.gltf", "pipe.bin"), code=IO)

    def test_a_texture_is_read_only_to_embed_it(self):
        self.gltf["images"] = [{"uri": "../outside.bin", "mimeType": "image/png"}]
        path = self.gltf.save(self.inner / "a.gltf")
        self.assertIn("outside its folder", self.refusal(path, code=INVALID, to="lit.glb"))
        self.convert(path)

    def test_none_of_its_files_is_overwritten(self):
        (self.inner / "a.ktx2").write_bytes(self.gltf.binary)
        self.gltf["images"] = [{"uri": "wood.png"}]
        (self.inner / "wood.png").write_text("wood")
        (self.inner / "r.png").write_text(json.dumps({}))
        path = self.gltf.save(self.inner / "a.gltf", "a.ktx2")
        for name in ("a.ktx2", "wood.png", "r.png"):
            self.assertIn("is an input", self.refusal(path, "--mesh-rects", self.inner / "r.png",
                                                      code=USAGE, to=f"scene/{name}"))
        self.assertIn("is an input", self.refusal(self.gltf, code=USAGE, to="mesh.glb"))


if __name__ == "__main__":
    unittest.main()
