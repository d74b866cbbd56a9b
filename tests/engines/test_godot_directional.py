"""Godot 4.6 shades a normal map with a packed directional bake that `--engine godot` compressed."""
import base64
import tempfile
import unittest
from pathlib import Path

import numpy as np
from bakers import godot_packed, slices_of
from godot_project import IMPORT, light_of, require_godot, run_project, worst_error
from hostlib import lmconvert, lmconvert_json, read_image, run, write_image

SIDE, PAGES = 64, 2
PLATFORMS = {"standalone": "hdr-bc6h", "android": "hdr-astc-4x4", "ios": "hdr-rgb9e5"}
TOLERANCE = 0.03


def normal_map():
    """Bumps as RGB bytes, and the normals that Godot makes of them."""
    y, x = np.mgrid[:SIDE, :SIDE]
    levels = np.stack([128 + 80 * np.sin(x * 0.7), 128 + 80 * np.sin(y * 0.9), 255 + 0 * x], -1)
    levels = levels.astype("u1")
    lean = levels[..., :2] / 255 * 2 - 1
    return levels, np.dstack([lean, np.sqrt(1 - (lean ** 2).sum(-1))])


class Drawing(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        temporary = tempfile.TemporaryDirectory()
        cls.addClassCleanup(temporary.cleanup)
        folder = Path(temporary.name)
        bake = folder / "bake.exr"
        run("lmbake", "--size", SIDE, "--paths", 32, "--godot-packed", bake)
        page = read_image(bake)[0]
        write_image(bake, np.concatenate([page, page[:, ::-1, ::-1]]))
        Path(f"{bake}.import").write_text(IMPORT.format(pages=4 * PAGES))
        levels, normals = normal_map()
        cls.normals = np.tile(normals, (PAGES, 1, 1))
        cls.reports, cls.slices, files, job = {}, {}, {}, []
        for platform in PLATFORMS:
            output = folder / f"{platform}.ctexarray"
            cls.reports[platform], = lmconvert_json(bake, "-o", output, "--engine", "godot",
                                                    "--platform", platform, "--quality", "fast")
            lmconvert(output, "-o", folder / "back.exr", "--quiet")
            cls.slices[platform] = slices_of(folder / "back.exr", PAGES)
            files[output.name] = output.read_bytes()
            files[f"{platform}.gd"] = "\n\t".join(
                ["static func follow_advice(lightmap_gi: LightmapGI) -> void:",
                 *cls.reports[platform]["engine"]["code"]])
            job.append({"script": f"res://{platform}.gd", "pages": PAGES, "width": SIDE,
                        "height": SIDE, "normal_map": base64.b64encode(levels).decode()})
        cls.measurements = dict(zip(PLATFORMS, run_project(folder, "draw.gd", job, files)))

    def error_against(self, platform, normals):
        wanted = godot_packed(self.slices[platform], normals)
        # Godot raises negative light to a power, which GLSL leaves undefined.
        lit = godot_packed(self.slices[platform], self.normals) >= 0
        self.assertGreater(lit.mean(), 0.6)
        return worst_error(light_of(self.measurements[platform])[lit], wanted[lit])

    def test_each_format_gives_our_shading(self):
        for platform, format in PLATFORMS.items():
            with self.subTest(platform):
                report = self.reports[platform]
                self.assertEqual([report["format"], report["layout"]], [format, "godot-sh"])
                self.assertNotIn("ERROR", self.measurements[platform]["errors"])
                self.assertLess(self.error_against(platform, self.normals), TOLERANCE)

    def test_the_comparison_sees_a_flat_surface_and_wrong_axes(self):
        for wrong in (self.normals * 0 + (0, 0, 1), self.normals[..., [1, 0, 2]],
                      self.normals * (1, -1, 1)):
            self.assertGreater(self.error_against("standalone", wrong), 10 * TOLERANCE)


if __name__ == "__main__":
    require_godot()
    unittest.main()
