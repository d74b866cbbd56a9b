"""Arm's astcenc tool decodes our ASTC as we do, and encodes the same map less well."""
import shutil
import subprocess
import unittest

import numpy as np

from foreign_files import astc
from hostlib import HostTest, Ktx2, lmconvert, read_image, sized_bake, skip_all, write_image

WIDTH, HEIGHT = 53, 29
BLOCK_SIZES = [(4, 4), (5, 4), (5, 5), (6, 5), (6, 6), (8, 5), (8, 6), (8, 8), (10, 5), (10, 6),
               (10, 8), (10, 10), (12, 10), (12, 12)]
MAGENTA = np.array([1, 0, 1, 1], "f4")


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

    def decode_both_ways(self, encoding, block, profile, quality="default", rdo=0):
        """Returns our light, the tool's samples and the parameters."""
        file, blocks = self.folder / "map.ktx2", self.folder / "map.astc"
        lmconvert(self.source, "-o", file, "--quiet", "--quality", quality, "--format",
                  f"{encoding}-astc-{block[0]}x{block[1]}", "--set", f"rdo={rdo}")
        lmconvert(file, "-o", self.folder / "ours.exr", "--quiet")
        blocks.write_bytes(astc(block, (WIDTH, HEIGHT), Ktx2(file).levels[0]))
        astcenc(profile, blocks, self.folder / "theirs.exr")
        return (read_image(self.folder / "ours.exr")[0][..., :3],
                read_image(self.folder / "theirs.exr")[0], Ktx2(file).parameters)

    def test_hdr_blocks_decode_exactly(self):
        for block in (4, 4), (6, 6), (10, 5), (12, 12):
            ours, theirs, _ = self.decode_both_ways("hdr", block, "-dH")
            np.testing.assert_array_equal(ours, theirs[..., :3])

    def test_blocks_made_for_a_packer_are_ordinary_ones(self):
        for block in (4, 4), (6, 5):
            ours, theirs, _ = self.decode_both_ways("hdr", block, "-dH", rdo=100)
            np.testing.assert_array_equal(ours, theirs[..., :3])
            ours, theirs, p = self.decode_both_ways("scaled", block, "-dl", rdo=100)
            np.testing.assert_allclose(ours, p["scale"] * theirs[..., :3] ** p["gamma"],
                                       rtol=1e-3, atol=1e-6)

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


class RandomBlocks(HostTest):
    """About half of them are illegal."""

    def random_blocks(self, block):
        """Small blocks allow few modes, so more are drawn. Every eighth is of one colour."""
        columns, rows = 480 // block[0], 120 // block[1]
        data = np.random.default_rng(block).integers(0, 256, (columns * rows, 16), "u1")
        data[1::4, :2] &= np.array([0x53, 0xEE], "u1")  # a narrow grid, in one or two regions
        data[::8, 0] = 0xFC
        data[::8, 1] |= 1
        data[::16, 1] |= 0xFC
        data[::16, 2:8] = 0xFF
        data[::8, 9::2] &= 0x7F  # versions of astcenc differ on negative colours
        return (columns * block[0], rows * block[1]), data.tobytes()

    def decode_both_ways(self, block, profile, encoding, *options):
        """Returns our light, and the tool's samples with its marks for errors made magenta."""
        size, data = self.random_blocks(block)
        file, blocks = self.folder / "map.ktx2", self.folder / "map.astc"
        black = write_image(self.folder / "black.exr", np.zeros((*size[::-1], 3), "f4"))
        lmconvert(black, "-o", file, "--quiet", "--quality", "fast", "--format",
                  f"{encoding}-astc-{block[0]}x{block[1]}", *(f"--set={each}" for each in options))
        file.write_bytes(file.read_bytes()[:-len(data)] + data)
        lmconvert(file, "-o", self.folder / "ours.exr", "--quiet")
        blocks.write_bytes(astc(block, size, data))
        astcenc(profile, blocks, self.folder / "theirs.exr")
        theirs = read_image(self.folder / "theirs.exr")[0]
        is_error = np.isnan(theirs).all(2)
        self.assertTrue(0.1 < is_error.mean() < 0.9)
        if profile != "-dH":  # astcenc 4 shows an HDR region in a dimmer magenta
            theirs[(theirs == MAGENTA * 255 / 256).all(2)] = MAGENTA
        theirs = np.where(np.isnan(theirs), MAGENTA, np.minimum(theirs, 65504))
        return read_image(self.folder / "ours.exr")[0][..., :3], theirs

    def test_hdr(self):
        for block in BLOCK_SIZES:
            ours, theirs = self.decode_both_ways(block, "-dH", "hdr")
            np.testing.assert_array_equal(ours, theirs[..., :3])

    def test_ldr_with_alpha(self):
        for block in BLOCK_SIZES[::3]:
            ours, theirs = self.decode_both_ways(block, "-dl", "rgbm", "scale=1", "gamma=1",
                                                 "threshold=0")
            np.testing.assert_array_equal(ours, theirs[..., :3] * theirs[..., 3:])

    def test_srgb(self):
        for block in BLOCK_SIZES[1::4]:
            ours, theirs = self.decode_both_ways(block, "-ds", "scaled", "scale=1", "curve=srgb")
            stored = np.where(ours <= 0.0031308, 12.92 * ours, 1.055 * ours ** (1 / 2.4) - 0.055)
            np.testing.assert_allclose(stored, theirs[..., :3], atol=1e-5)


if __name__ == "__main__":
    if not shutil.which("astcenc"):
        skip_all("astcenc is not installed")
    unittest.main()
