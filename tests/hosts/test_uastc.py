"""The transcoder that three.js ships takes our UASTC HDR, and loses little on the way to BC6H."""
import shutil
import subprocess
import unittest
from pathlib import Path

import numpy as np

from foreign_files import ktx2
from hostlib import (SOURCE, HostTest, lmconvert, read_image, run, sized_bake, skip_all,
                     write_image)
from test_astc_tool import shown_error

BASIS = SOURCE / "node_modules/three/examples/jsm/libs/basis"
TO_BC6H, TO_HALF_FLOATS = 22, 25
VK_BC6H = 143
SIDE = 64


class Uastc(HostTest):
    def encode(self, bake, *flags):
        path = self.folder / "map.ktx2"
        lmconvert(write_image(self.folder / "bake.exr", bake), "-o", path, "--quiet",
                  "--format", "hdr-uastc-4x4", *flags)
        return path

    def decode(self, path):
        lmconvert(path, "-o", self.folder / "light.exr", "--quiet")
        return read_image(self.folder / "light.exr")[0][..., :3]

    def transcode(self, path, target):
        level = self.folder / "level.bin"
        subprocess.run(["node", Path(__file__).with_name("transcode_uastc.mjs"), BASIS, path,
                        str(target), level], check=True)
        return level.read_bytes()

    def through_bc6h(self, path):
        bc6h = self.folder / "bc6h.ktx2"
        bc6h.write_bytes(ktx2(VK_BC6H, (SIDE, SIDE), self.transcode(path, TO_BC6H)))
        return self.decode(bc6h)

    def test_its_half_floats_are_ours(self):
        for rdo in 0, 100:
            path = self.encode(sized_bake(SIDE, SIDE), "--zstd", 3, "--mips", "--set", f"rdo={rdo}")
            halves = np.frombuffer(self.transcode(path, TO_HALF_FLOATS), "<f2")
            np.testing.assert_array_equal(halves.reshape(SIDE, SIDE, 4)[..., :3], self.decode(path))

    def test_bc6h_adds_at_most_a_tenth_to_the_error(self):
        bake = sized_bake(SIDE, SIDE)
        for quality in "fast", "default", "best":
            with self.subTest(quality):
                path = self.encode(bake, "--quality", quality)
                self.assertLess(shown_error(bake, self.through_bc6h(path)),
                                1.1 * shown_error(bake, self.decode(path)))

    def test_no_block_is_refused_from_black_to_the_largest_half(self):
        random = np.random.default_rng(1)
        levels = np.exp2(random.uniform(-26, 18, (SIDE // 4, SIDE // 4, 1)))
        levels = levels.repeat(4, 0).repeat(4, 1)
        contrast = np.linspace(0, 6, SIDE)[:, None, None]
        bake = np.minimum(levels * np.exp2(contrast * random.normal(size=(SIDE, SIDE, 3))), 65504)
        bake[::7, ::3] = 0
        for quality in "fast", "best":
            path = self.encode(bake.astype("f4"), "--quality", quality, "--set", "exposure=1")
            self.assertGreater(self.through_bc6h(path).max(), 60000)

    def test_lmktx_finds_the_file_valid(self):
        run("lmktx", "validate", self.encode(sized_bake(8, 8)))

    def test_ktx1_holds_it_as_astc(self):
        bake = sized_bake(8, 8)
        expected = self.decode(self.encode(bake))
        lmconvert(self.folder / "bake.exr", "-o", self.folder / "map.ktx", "--quiet",
                  "--format", "hdr-uastc-4x4")
        np.testing.assert_array_equal(self.decode(self.folder / "map.ktx"), expected)


if __name__ == "__main__":
    if not shutil.which("node") or not BASIS.is_dir():
        skip_all("Node.js and three are not installed")
    unittest.main()
