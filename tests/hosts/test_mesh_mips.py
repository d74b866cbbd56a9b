"""Mips take a mesh's weights and its stitched light."""
import unittest

import numpy as np
from hostlib import Ktx2, write_image
from scene_files import SceneTest, plain_tube, seam_error


class Mips(SceneTest):
    def levels(self, *flags):
        result = self.convert(plain_tube(), "--format", "hdr-rgba16f", "--mips", *flags)
        texture = Ktx2(result["outputs"][0])
        return [np.frombuffer(data, "f2").reshape(-1, texture.width >> n, 4)[..., :3].astype("f4")
                for n, data in enumerate(texture.levels)]

    def test_the_last_level_is_the_mean_over_the_surface(self):
        # The halves are equal in the world, but the first has 30% more texels.
        light = np.where(np.arange(64) < 31, 1, 3)[None, :, None]
        write_image(self.source, np.where(self.bake > 0, light, 0).astype("f4"))
        np.testing.assert_allclose(self.levels("--set", "seams=keep")[-1], 2, rtol=0.02)

    def test_they_are_filtered_from_the_stitched_light(self):
        kept = self.levels("--set", "seams=keep")
        self.assertLess(seam_error(self.levels()[1]), 0.7 * seam_error(kept[1]))


if __name__ == "__main__":
    unittest.main()
