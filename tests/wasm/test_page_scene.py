"""The built page with a mesh, and with the options that the plugin describes."""
import base64
import io
import shutil
import subprocess
import unittest

import numpy as np
from PIL import Image

from gltf_squares import Squares
from hostlib import BIN, lmconvert_json, write_image
from page_cases import PageTest
from test_web import tone_mapped

MESH = "-<b>a' $(id) свет.glb"
RECTANGLES = "--mesh-rect left=0.5625,0,0.4375,1 --mesh-rect right=0,0,0.4375,1"
# The camera starts 0.6 to the right and 0.5 up, and turns 0.006 a pixel.
TO_THE_FRONT, TO_THE_BACK = [100, -83.3], [624, -83.3]
CASES = {
    "mesh first": {"files": {"squares.glb": MESH}},
    "scene": {"files": {"bake.exr": "bake.exr"}, "choices": {"more": RECTANGLES},
              "modes": ["source", "compressed", "split"], "drag": TO_THE_FRONT},
    "behind": {"modes": ["source"], "drag": TO_THE_BACK},
    "glb": {"choices": {"container": "glb"}, "modes": ["compressed"], "drag": TO_THE_FRONT},
    "option": {"choices": {"container": "", "set-rdo": "50", "set-seams": "keep"}},
    "no mesh": {"choices": {"mesh": "", "more": "", "set-seams": "", "format": "rgbm-bc3"}},
    "bad mesh": {"files": {"bake.exr": "<b>bad.obj"}},
    "afresh": {"files": {"bake.exr": "bake.exr"}},
}


def bake():
    """Two charts that meet in the world. The left square's is the brighter, and darker below."""
    light = np.ones((32, 64, 3), "f4")
    light[:, :32] = 0.4
    light[16:, 32:] = 0.7
    return light


def drawn_part(png, half=None):
    canvas = Image.open(io.BytesIO(base64.b64decode(png)))
    if half is not None:
        canvas = canvas.crop((half * canvas.width // 2, 0, (half + 1) * canvas.width // 2,
                              canvas.height))
    box = canvas.getchannel("A").getbbox()
    return box and np.asarray(canvas.crop(box), float)[2:-2, 2:-2, 1]


def step_at_seam(picture):
    row, middle = picture[len(picture) // 4], picture.shape[1] // 2
    return row[middle - 2] - row[middle + 2]


class Scene(PageTest):
    @classmethod
    def prepare(cls):
        write_image(cls.folder / "bake.exr", bake())
        shutil.copy(Squares().write(cls.folder / "squares.glb"), cls.folder / MESH)
        return CASES

    def test_the_downloads_are_lmconverts(self):
        for name, words in ("scene", "--mesh"), ("glb", "glb"), ("option", "--set rdo=50"):
            page = self.results[name]
            self.assertEqual(page["state"], "shown", page["text"])
            self.assertIn(words, page["command"])
            subprocess.run(page["command"], shell=True, cwd=self.folder, env={"PATH": str(BIN)},
                           capture_output=True, check=True)
            (file, data), = page["downloads"].items()
            self.assertTrue(base64.b64decode(data) == (self.folder / "out" / file).read_bytes())

    def test_each_square_has_its_own_chart_upright(self):
        wanted = tone_mapped(np.array([[1, 0.4], [0.7, 0.4]])[..., None], 0)[..., 0]
        for name, mode in ("scene", "source"), ("scene", "compressed"), ("glb", "compressed"):
            picture = drawn_part(self.results[name]["pictures"][mode])
            rows, columns = (np.array([1, 3]) * side // 4 for side in picture.shape)
            np.testing.assert_allclose(picture[rows][:, columns], wanted, atol=2)

    def test_the_source_has_its_seam_beside_a_result_without(self):
        source, result = (drawn_part(self.results["scene"]["pictures"]["split"], half)
                          for half in (0, 1))
        self.assertEqual(source.shape, result.shape)
        self.assertGreater(step_at_seam(source), 35)
        self.assertLess(step_at_seam(result), step_at_seam(source) / 2)
        self.assertIn("Seam error", self.results["scene"]["figures"])

    def test_the_camera_turns_and_back_faces_are_left_out(self):
        self.assertIsNone(drawn_part(self.results["behind"]["pictures"]["source"]))

    def test_the_scene_goes_with_its_mesh(self):
        self.assertIn(f"{MESH}: now open or drop its lightmap", self.results["mesh first"]["text"])
        self.assertEqual([self.results[name]["shows"] for name in ("scene", "no mesh", "afresh")],
                         [["scene"], ["comparison"], ["comparison"]])
        self.assertEqual(self.results["bad mesh"]["state"], "error")
        self.assertIn("<b>bad.obj", self.results["bad mesh"]["text"])
        self.assertEqual({result["markup"] for result in self.results.values()}, {0})

    def test_the_formats_options_are_on_offer(self):
        keys = {option["key"] for option in lmconvert_json("--list-options", "--format=rgbm-bc3")}
        self.assertEqual(set(self.results["no mesh"]["options"]), keys - {"quality"})
        self.assertIn("rdo", keys)


if __name__ == "__main__":
    unittest.main()
