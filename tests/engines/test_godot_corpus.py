"""A real Godot scene and its .lmbake, which lie outside the repository, with our file in place of
Godot's own import. Screenshots go to the folder that LMCODEC_SCREENSHOTS names, if any."""
import os
import re
import shutil
import unittest
from pathlib import Path

from godot_project import TOLERANCE, decoded, pixels_of, require_godot, run_project
from hostlib import SOURCE, HostTest, lmconvert_json, read_image, skip_all, write_image

CORPUS = SOURCE.parent / "shared" / "corpus"
NAME = "test_lightmap_gi_static"
BC6H = 24


def split_out_the_level(scene):
    """The scene's level.glb needs Godot's editor, but the scene holds a copy of its one mesh."""
    resources = scene[scene.index("[sub_resource"):scene.index("[node")]
    mesh = re.search(r"^mesh = .*", scene, re.MULTILINE).group()
    level = (f'[gd_scene format=4]\n{resources}[node name="level" type="Node3D"]\n'
             f'[node name="Cube" type="MeshInstance3D" parent="."]\n{mesh}\n')
    return re.sub(r'uid="[^"]*" path="[^"]*level\.glb"', 'path="res://level.tscn"', scene), level


class Scene(HostTest):
    def test_it_looks_as_it_does_uncompressed(self):
        source = Path(shutil.copy(CORPUS / "engines/godot-level-static.exr",
                                  self.folder / f"{NAME}.exr"))
        remap = Path(shutil.copy(CORPUS / f"godot/{NAME}.exr.import", self.folder)).read_text()
        ours = self.folder / f"{NAME}.ctexarray"
        report, = lmconvert_json(source, "-o", ours, "--engine", "godot")
        scene, level = split_out_the_level((CORPUS / f"godot/{NAME}.tscn").read_text())
        baked = read_image(source)[0]
        stacks = {"decoded": decoded(ours), "uncompressed": baked, "upside_down": baked[::-1]}
        files = {"scene.tscn": scene, "level.tscn": level,
                 f"tests/3d/{NAME}.lmbake": (CORPUS / f"godot/{NAME}.lmbake").read_bytes(),
                 f"tests/3d/{NAME}.exr.import": remap,
                 re.search(r'path.bptc="res://(.*)"', remap).group(1): ours.read_bytes(),
                 **{f"{name}.bytes": each.astype("f2").tobytes() for name, each in stacks.items()}}
        result = run_project(self.folder, "scene.gd", {
            "scene": "res://scene.tscn", "stacks": list(stacks), "screen": [640, 480]}, files,
            bicubic=True)

        shots = {name: pixels_of(each) for name, each in result["photographs"].items()}
        if "LMCODEC_SCREENSHOTS" in os.environ:
            for name, pixels in shots.items():
                write_image(Path(os.environ["LMCODEC_SCREENSHOTS"], f"godot-{name}.png"), pixels,
                            type="uint8")
        self.assertEqual((report["layers"], result["format"]), (2, BC6H))
        self.assertNotIn("ERROR", result["errors"])
        levels = {name: abs(shots[name] - shots["ours"]) * 255 for name in stacks}
        print({name: (each.mean().round(2), each.max().round()) for name, each in levels.items()})
        self.assertLess(levels["decoded"].max(), TOLERANCE * 255)
        self.assertLess(levels["uncompressed"].mean(), 1)
        self.assertGreater(levels["upside_down"].mean(), 20)


if __name__ == "__main__":
    require_godot()
    if not (CORPUS / "godot").is_dir():
        skip_all(f"{CORPUS} is not there")
    unittest.main()
