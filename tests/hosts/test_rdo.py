"""--set rdo=N gives fewer bytes after zstd, for about that much more error."""
import unittest

import numpy as np

from hostlib import (SAMPLES, USAGE, HostTest, lmconvert, lmconvert_json, read_image, run,
                     sized_bake, write_image)
from test_directional import degrees_between, read_layers

MAIN_FORMATS = "hdr-bc6h", "rgbm-bc3", "rgbm-etc2", "scaled-astc-4x4"


def shown(light):
    return (light / (light + 1)) ** (1 / 2.2)


class Rdo(HostTest):
    def encode(self, source, rdo, *flags):
        """Returns the errors, and the bytes of each plane's file."""
        for old in self.folder.glob("*.ktx2"):
            old.unlink()
        result, = lmconvert_json(source, "-o", self.folder / "map.ktx2", "--zstd", 19,
                                 "--set", f"rdo={rdo}", *flags)
        files = sorted(self.folder.glob("*.ktx2"))
        return result["error"], np.array([path.stat().st_size for path in files])

    def decoded(self):
        lmconvert(self.folder / "map.ktx2", "-o", self.folder / "back.exr", "--quiet")
        return read_image(self.folder / "back.exr")[0][..., :3]

    def assert_trades(self, source, flags, most_bytes, measure="display"):
        (plain, plain_bytes), (traded, traded_bytes) = (self.encode(source, rdo, *flags)
                                                        for rdo in (0, 50))
        self.assertLess(traded[measure] / plain[measure], 1.8)
        self.assertLess(max(traded_bytes / plain_bytes), most_bytes)

    def test_each_family_of_blocks_gets_smaller(self):
        bake = write_image(self.folder / "bake.exr", sized_bake(128, 128))
        for format, most in {"hdr-bc6h": 0.55, "rgbm-bc3": 0.7, "rgbm-etc2": 0.6,
                             "scaled-astc-4x4": 0.85, "scaled-bc1": 0.85, "scaled-etc1": 0.82,
                             "hdr-astc-6x6": 0.82, "rgbm-astc-4x4": 0.9,
                             "hdr-uastc-4x4": 0.6}.items():
            with self.subTest(format):
                self.assert_trades(bake, ["--format", format], most)

    def test_every_plane_of_a_set_gets_smaller(self):
        run("lmbake", "--size", 96, "--sh", "sh.exr", "--godot-signed", "godot.exr",
            cwd=self.folder)
        for flags in ("--format hdr-bc6h", "--format rgbm-etc2", "--format scaled-astc-4x4",
                      "--layout ahd-rgb", "--platform webgl --format rgbm-bc3"):
            with self.subTest(flags):
                flags = ["--from", "sh", "--layout", "ahd-luma", *flags.split()]
                self.assert_trades(self.folder / "sh.exr", flags, 0.75, "shaded")
        self.assert_trades(self.folder / "godot.exr", ["--from", "godot-sh"], 0.75, "shaded")

    def test_directions_lose_about_as_much_as_was_asked(self):
        def layers_of(*arguments):
            lmconvert(*arguments, "-o", self.folder / "back.exr", "--quiet")
            return read_layers(self.folder / "back.exr")

        source = self.folder / "sh.exr"
        run("lmbake", "--size", 96, "--sh", source)
        fit = layers_of(source, "--from", "sh")
        for format in "hdr-bc6h", "rgbm-etc2", "scaled-astc-4x4":
            degrees = []
            for rdo in 0, 25:
                self.encode(source, rdo, "--from", "sh", "--layout", "ahd-luma", "--format", format)
                degrees.append(degrees_between(fit, layers_of(self.folder / "map.ktx2"), 1))
            self.assertLess(degrees[1], 1.5 * degrees[0], format)

    def test_unseen_blocks_cost_next_to_nothing(self):
        bake = sized_bake(64, 128)
        unseen = np.random.default_rng(1).uniform(0, 0.2, (128, 192, 4)) * (1, 1, 1, 0)
        alone = write_image(self.folder / "alone.exr", bake)
        beside = write_image(self.folder / "beside.exr", np.hstack([bake, unseen]).astype("f4"))
        for format in MAIN_FORMATS:
            with self.subTest(format):
                sizes = [self.encode(path, 25, "--format", format, "--set", "coverage=alpha")[1][0]
                         for path in (alone, beside)]
                self.assertLess(sizes[1] - sizes[0], 128 * 192 / 16 * 0.5)

    def test_a_gradient_does_not_pay_for_the_noise_beside_it(self):
        y, x = np.mgrid[:96, :192]
        glow = 0.1 + 0.25 * np.exp(-((x - 40) ** 2 + (y - 48) ** 2) / 9000)
        bake = glow[..., None] * (1, 0.85, 0.7)
        bake[:, 96:] *= np.exp(np.random.default_rng(1).normal(0, 0.1, (96, 96, 3)))
        source = write_image(self.folder / "bake.exr", bake.astype("f4"), type="float")
        for format in MAIN_FORMATS:
            with self.subTest(format):
                self.encode(source, 25, "--format", format)
                misses = 255 * (shown(self.decoded()) - shown(bake))[:, :96]
                steps_between_blocks = np.diff(misses, axis=1)[:, 3::4]
                self.assertLess(steps_between_blocks.std(), 0.7)

    def test_threads_mips_and_arrays_change_nothing(self):
        source = write_image(self.folder / "bake.exr", sized_bake(800, 32))
        files = []
        for threads in 1, 3:
            self.encode(source, 25, "--mips", "--layers", 2, "--threads", threads)
            files.append((self.folder / "map.ktx2").read_bytes())
        self.assertEqual(*files)

    def test_a_format_without_blocks_refuses_it(self):
        done = lmconvert(SAMPLES / "room-sh.exr", "--from", "sh", "-o", self.folder / "map.ktx2",
                         "--format", "rgbm-rgba8", "--set", "rdo=25", code=USAGE)
        self.assertIn("no option 'rdo'", done.stderr)
        self.assertEqual(self.files(), [])


if __name__ == "__main__":
    unittest.main()
