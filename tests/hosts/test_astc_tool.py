"""Arm's astcenc tool decodes our ASTC as we do, and encodes the same map less well."""
import shutil
import struct
import subprocess
import unittest

import numpy as np

from hostlib import (HostTest, Ktx2, lmconvert, lmconvert_json, read_image, sized_bake, skip_all,
                     write_image)

WIDTH, HEIGHT = 53, 29


def astcenc(*arguments):
    subprocess.run(["astcenc", *map(str, arguments), "-silent", "-j", "1"], check=True,
                   stdout=subprocess.DEVNULL)


def shown_error(bake, light):
    def shown(x):
        return (x[..., :3] / (x[..., :3] + 1)) ** (1 / 2.2)
    return np.sqrt(np.mean(((shown(bake) - shown(light)) * bake[..., 3:]) ** 2))


class Tool(HostTest):
    def setUp(self):
        super().setUp()
        self.bake = sized_bake(WIDTH, HEIGHT)
        self.source = write_image(self.folder / "bake.exr", self.bake)

    def decode_both_ways(self, encoding, block, profile, quality="default"):
        """Returns our light, the tool's samples and the parameters."""
        file, blocks = self.folder / "map.ktx2", self.folder / "map.astc"
        lmconvert(self.source, "-o", file, "--quiet", "--quality", quality, "--format",
                  f"{encoding}-astc-{block[0]}x{block[1]}")
        lmconvert(file, "-o", self.folder / "ours.exr", "--quiet")
        size = b"".join(side.to_bytes(3, "little") for side in (WIDTH, HEIGHT, 1))
        blocks.write_bytes(struct.pack("<I3B", 0x5CA1AB13, *block, 1) + size + Ktx2(file).levels[0])
        astcenc(profile, blocks, self.folder / "theirs.exr")
        return (read_image(self.folder / "ours.exr")[0][..., :3],
                read_image(self.folder / "theirs.exr")[0], Ktx2(file).parameters)

    def test_hdr_blocks_decode_exactly(self):
        for block in (4, 4), (6, 6), (10, 5), (12, 12):
            ours, theirs, _ = self.decode_both_ways("hdr", block, "-dH")
            np.testing.assert_array_equal(ours, theirs[..., :3])

    def test_rgbm_blocks_decode_by_the_formula(self):
        ours, theirs, p = self.decode_both_ways("rgbm", (8, 6), "-dl")
        multiplier = p["threshold"] + (1 - p["threshold"]) * theirs[..., 3:]
        np.testing.assert_allclose(ours, p["scale"] * (theirs[..., :3] * multiplier) ** p["gamma"],
                                   rtol=1e-3, atol=1e-6)

    def test_our_best_preset_beats_its_thorough_preset(self):
        ours = self.decode_both_ways("hdr", (6, 6), "-dH", "best")[0]
        colour = write_image(self.folder / "colour.exr", self.bake[..., :3])
        astcenc("-th", colour, self.folder / "peer.exr", "6x6", "-thorough")
        theirs = read_image(self.folder / "peer.exr")[0]
        self.assertLess(shown_error(self.bake, ours), 0.9 * shown_error(self.bake, theirs))


if __name__ == "__main__":
    if not shutil.which("astcenc"):
        skip_all("astcenc is not installed")
    if not any("astc" in f["id"] for f in lmconvert_json("--list-formats")["formats"]):
        skip_all("the plugin was built without ASTC")
    unittest.main()
