"""Files that a release wrote keep decoding to the same light."""
import unittest

import numpy as np

from frozen import FILES, decode, decoded_path, recipes
from hostlib import HostTest, read_image


class Files(HostTest):
    def test_each_decodes_as_it_did(self):
        for pinned in sorted(FILES.glob("*.level*.exr")):
            name, _, level = pinned.stem.rpartition(".level")
            with self.subTest(name=name, level=level):
                decode(name, level, self.folder / "now.exr")
                now, channels = read_image(self.folder / "now.exr")
                then, pinned_channels = read_image(pinned)
                self.assertEqual(channels, pinned_channels)
                # Room for float rounding, far below one step of any storage but the 16-bit ones.
                # JPEG's standard lets decoders differ by a step.
                tolerance = 0.05 if name.endswith(".jpg") else 1e-5
                np.testing.assert_allclose(now, then, rtol=tolerance, atol=tolerance / 10)

    def test_every_format_and_layout_has_a_file(self):
        missing = [name for name in recipes() if not decoded_path(name).exists()]
        self.assertEqual(missing, [], "add them with: cmake --build build --target freeze")


if __name__ == "__main__":
    unittest.main()
