"""Directional sets through lmconvert, as a user makes and reads them."""
import shutil
import unittest

import numpy as np

from hostlib import (INVALID, IO, SAMPLES, USAGE, HostTest, Ktx2, lmconvert,
                     lmconvert_json, read_image, write_image)

SH, WORLD_SH, NORMALS = (SAMPLES / f"room-{name}.exr" for name in ("sh", "world-sh", "normals"))
LUMA = np.array([0.2126, 0.7152, 0.0722])
BC6H_AND_BC7 = [143, 145]


def read_layers(path):
    """Maps each layer's name to its texels. Channels outside any layer are the layer ''."""
    pixels, names = read_image(path)
    layers = {}
    for name in sorted(names, key=lambda name: "RGBAXYZ".index(name[-1])):
        layers.setdefault(name.rpartition(".")[0], []).append(pixels[..., names.index(name)])
    return {layer: np.stack(channels, -1) for layer, channels in layers.items()}


def degrees_between(fit, decoded, coverage):
    weights = fit["highlight"] @ LUMA * coverage
    cosines = np.clip((fit["direction"] * decoded["direction"]).sum(-1), -1, 1)
    return np.average(np.degrees(np.arccos(cosines)), weights=weights)


def flat_light(layers, normals=(0, 0, 1)):
    dz = (layers["direction"] * normals).sum(-1, keepdims=True)
    return layers["ambient"] + dz * layers["highlight"]


class Sets(HostTest):
    def convert(self, *arguments, name="set.ktx2", **options):
        lmconvert(*arguments, "-o", self.folder / name, "--quiet", **options)
        return self.folder / name

    def decode(self, *arguments):
        return read_layers(self.convert(*arguments, name="decoded.exr"))

    def test_the_sample_keeps_its_light_and_directions_in_16_bits(self):
        path = self.convert(SH, "--from", "sh", "--layout", "ahd-luma")
        self.assertEqual(self.files(), ["set.direction.ktx2", "set.ktx2"])
        planes = [Ktx2(path), Ktx2(self.folder / "set.direction.ktx2")]
        self.assertEqual([plane.vk_format for plane in planes], BC6H_AND_BC7)
        self.assertEqual(8 * sum(len(plane.levels[0]) for plane in planes), 16 * 256 * 256)

        fit, decoded = self.decode(SH, "--from", "sh"), self.decode(path)
        sh = read_layers(SH)
        expected = 0.2820948 * sh["sh0"] + 0.4886025 * 2 / 3 * sh["sh2"] + 0.6307831 / 4 * sh["sh6"]
        np.testing.assert_allclose(fit["irradiance"], expected.clip(0), atol=1e-5)
        np.testing.assert_allclose(flat_light(decoded), decoded["irradiance"], rtol=1e-5)
        self.assertLess(degrees_between(fit, decoded, sh[""][..., 0]), 0.6)

        plain = write_image(self.folder / "plain.exr", np.dstack([fit["irradiance"], sh[""]]),
                            type="float")
        self.assertEqual(Ktx2(self.convert(plain, name="plain.ktx2")).levels, planes[0].levels)

    def test_every_platform_and_tier_with_mips_in_world_space(self):
        source = [WORLD_SH, "--from", "sh", "--normals", NORMALS]
        normals = read_image(NORMALS)[0]
        fit = self.decode(*source)
        catalog = lmconvert_json("--list-formats")
        built = {entry["id"] for entry in catalog["formats"]}
        # Platforms with the same tiers have the same GPUs.
        platforms = {tuple(entry["tiers"].values()): entry["id"] for entry in catalog["platforms"]}
        cases = [(name, format_id) for tiers, name in platforms.items()
                 for format_id in sorted(built.intersection(tiers))]
        self.assertGreater(len(cases), 7)
        for platform, format_id in cases:
            with self.subTest(platform=platform, format=format_id):
                path = self.convert(*source, "--platform", platform, "--format", format_id,
                                    "--mips", "--quality", "fast")
                decoded = self.decode(path, "--normals", NORMALS)
                self.assertLess(degrees_between(fit, decoded, normals[..., 3]), 2)
                covered = normals[..., 3] > 0
                np.testing.assert_allclose(flat_light(decoded, normals[..., :3])[covered],
                                           decoded["irradiance"][covered], rtol=0.02)
                smallest = self.decode(path, "--level", len(Ktx2(path).levels) - 1)
                self.assertAlmostEqual(np.linalg.norm(smallest["direction"][-1, -1]), 1, 4)

    def test_a_mip_is_the_fit_of_the_filtered_harmonics(self):
        sh, names = read_image(SH)
        sh = sh[80:112, 16:48]  # all covered
        half = sh.reshape(16, 2, 16, 2, -1).mean((1, 3))
        write_image(self.folder / "whole.exr", sh, names)
        write_image(self.folder / "half.exr", half, names, type="float")
        path = self.convert(self.folder / "whole.exr", "--layout", "ahd-rgb", "--mips", "--format",
                            "hdr-rgba16f")
        level, fit = self.decode(path, "--level", 1), self.decode(self.folder / "half.exr",
                                                                  "--from", "sh")
        for name in "irradiance", "ambient", "highlight", "direction":
            np.testing.assert_allclose(level[name], fit[name], rtol=2e-3, atol=2e-4)

    def test_one_image_for_each_coefficient_equals_one_file(self):
        layers = {name: texels[64:96, :32] for name, texels in read_layers(SH).items()}
        for count in 4, 9:
            images = [write_image(self.folder / f"c{n}.exr", layers[f"sh{n}"])
                      for n in range(count)]
            joined = write_image(self.folder / "joined.exr",
                                 np.dstack([layers[f"sh{n}"] for n in range(count)]),
                                 [f"sh{n}.{c}" for n in range(count) for c in "RGB"])
            self.convert(*images, "--from", "sh", name="a.ktx2")
            self.convert(joined, "--from", "sh", name="b.ktx2")
            for end in ".ktx2", ".direction.ktx2":
                self.assertEqual(Ktx2(self.folder / f"a{end}").levels,
                                 Ktx2(self.folder / f"b{end}").levels)

    def test_ready_ahd_images_come_back(self):
        fit = {name: texels[80:112, 16:48] for name, texels in
               self.decode(SH, "--from", "sh").items()}
        images = [write_image(self.folder / f"{name}.exr", fit[name])
                  for name in ("ambient", "highlight")]
        images.append(write_image(self.folder / "direction.png", fit["direction"] / 2 + 0.5,
                                  type="uint16"))
        decoded = self.decode(self.convert(*images, "--from", "ahd", "--layout", "ahd-classic",
                                           "--format", "hdr-rgba16f", name="set.dds"))
        for name in "irradiance", "ambient", "highlight", "direction":
            np.testing.assert_allclose(decoded[name], fit[name], rtol=2e-3, atol=2e-4)

    def test_normals_that_are_missing_or_not_wanted_are_reported(self):
        world = self.convert(WORLD_SH, "--from", "sh", "--normals", NORMALS, "--quality", "fast")
        self.assertIn("--normals", lmconvert(world, "-o", self.folder / "a.exr").stderr)
        lmconvert(SAMPLES / "room.exr", "--normals", NORMALS, "-o", self.folder / "b.ktx2",
                  code=USAGE)

    def test_a_missing_or_foreign_sibling_is_named(self):
        path = self.convert(WORLD_SH, "--from", "sh", "--quality", "fast")
        self.convert(WORLD_SH, "--from", "sh", "--set", "sh=irradiance", name="other.ktx2")
        sibling, output = self.folder / "set.direction.ktx2", self.folder / "decoded.exr"
        shutil.move(self.folder / "other.direction.ktx2", sibling)
        self.assertIn(sibling.name, lmconvert(path, "-o", output, code=INVALID).stderr)
        sibling.unlink()
        self.assertIn(sibling.name, lmconvert(path, "-o", output, code=IO).stderr)
        self.assertFalse(output.exists())

    def test_a_set_is_written_whole_or_not_at_all(self):
        (self.folder / "set.direction.ktx2").mkdir()
        (self.folder / "set.ktx2").write_text("earlier")
        self.convert(WORLD_SH, "--from", "sh", "--quality", "fast", code=IO)
        self.assertEqual(self.files(), ["set.direction.ktx2", "set.ktx2"])
        self.assertEqual((self.folder / "set.ktx2").read_text(), "earlier")


if __name__ == "__main__":
    unittest.main()
