"""What lmconvert makes: blocks, mips, arrays, padding, measures and the choice of a format."""
import unittest

import numpy as np
from PIL import Image

from hostlib import (INVALID, UNSUPPORTED, USAGE, HostTest, Ktx2, lmconvert, lmconvert_json,
                     read_image, sized_bake, write_image)

FORMATS = {entry["id"]: entry for entry in lmconvert_json("--list-formats")["formats"]}
EXACT = ("--format", "hdr-rgba16f")


def shown(light, exposure):
    x = light / (light + exposure)
    return np.where(x <= 0.0031308, 12.92 * x, 1.055 * x ** (1 / 2.4) - 0.055)


def rmse(a, b, coverage):
    return np.sqrt((((a - b) ** 2).sum(-1) * coverage ** 2).mean())


def display(a, b, coverage):
    return np.mean([rmse(shown(a, e), shown(b, e), coverage) for e in (2.2, 1, 0.22)])


def corners(image):
    return np.array([image[:-1, :-1], image[:-1, 1:], image[1:, :-1], image[1:, 1:]])


def sampled(rgb, stored, light, coverage):
    """`light` turns blended samples into light."""
    near, errors = 0.5 + 0.5 / 3 ** 0.5, []
    for nearest, (x, y) in enumerate([(near, near), (1 - near, near), (near, 1 - near),
                                      (1 - near, 1 - near)]):
        def blend(image):
            return np.tensordot([x * y, (1 - x) * y, x * (1 - y), (1 - x) * (1 - y)],
                                corners(image), 1)
        result = light(blend(stored))
        wanted = result.clip(blend(rgb ** (1 / 2.2)) ** 2.2, blend(rgb))
        errors.append([rmse(shown(wanted, e), shown(result, e), corners(coverage)[nearest])
                       for e in (2.2, 1, 0.22)])
    return np.sqrt(np.mean(np.square(errors), 0)).mean()


def box_weights(side):
    """The share of each texel in each texel of the next level."""
    half = max(side // 2, 1)
    return np.repeat(np.eye(side), half, axis=0).reshape(half, side, side).mean(1)


def halves(level, height, width):
    return np.frombuffer(level, "f2").reshape(-1, height, width, 4)[..., :3].astype("f8")


class TextureTest(HostTest):
    def convert(self, pixels, *flags, name="a", to="ktx2"):
        source = write_image(self.folder / f"{name}.exr", pixels)
        result, = lmconvert_json(source, "-o", self.folder / f"{name}.{to}", *flags)
        return result

    def texture(self, pixels, *flags, **options):
        return Ktx2(self.convert(pixels, *flags, **options)["outputs"][0])

    def decode(self, path, *flags):
        lmconvert(path, "-o", self.folder / "back.exr", *flags)
        return read_image(self.folder / "back.exr")[0].astype("f8")


class Strips(TextureTest):
    def test_tiles_and_threads_change_nothing(self):
        # One format of each kind: plain blocks, other block sizes, two planes, wrapping aprons.
        for format in FORMATS.keys() & {"rgbm-bc3", "hdr-astc-6x6", "lumachroma-bc4-bc1",
                                        "dldr-pvrtc"}:
            pixels = sized_bake(128, 128) if FORMATS[format]["power_of_two"] else sized_bake(83, 73)
            seen = []
            for work in (["--tile", 999], ["--tile", 1, "--threads", 1], ["--tile", 24]):
                result = self.convert(pixels, "--format", format, "--quality", "fast", "--mips",
                                      *work)
                seen.append(([Ktx2(path).levels for path in result["outputs"]],
                             list(result["error"].values())))
            with self.subTest(format):
                for levels, errors in seen[1:]:
                    self.assertEqual(levels, seen[0][0])
                    np.testing.assert_allclose(errors, seen[0][1], rtol=1e-4)
                decoded = self.decode(result["outputs"][0], "--threads", 1)
                np.testing.assert_allclose(display(pixels[..., :3], decoded, pixels[..., 3]),
                                           result["error"]["display"], rtol=2e-3)

    def test_odd_sizes_come_back(self):
        for width, height in ((1, 1), (5, 7), (211, 211), (1, 70), (700, 1)):
            pixels = sized_bake(width, height)
            for to in ("ktx2", "dds"):
                path = self.convert(pixels, *EXACT, "--mips", to=to)["outputs"][0]
                np.testing.assert_array_equal(self.decode(path), pixels[..., :3])

    def test_flip(self):
        pixels = sized_bake(40, 300)
        flipped = self.texture(pixels, *EXACT, "--flip", "--tile", 8)
        self.assertEqual(flipped.levels, self.texture(pixels[::-1], *EXACT, name="b").levels)
        self.assertEqual(flipped.keys["KTXorientation"], b"ru")
        np.testing.assert_array_equal(self.decode(self.folder / "a.ktx2", "--flip"),
                                      pixels[..., :3])

    def test_pad_extends_the_edges_and_records_the_scale(self):
        pixels = sized_bake(30, 13)
        flags = ("--format", "rgbm-bc3", "--tile", 4, "--threads", 1)
        self.assertRegex(self.convert(pixels, *flags)["warnings"][0], "WebGL.*--pad.*32x16")
        padded = self.texture(pixels, *flags, "--pad")
        by_hand = self.texture(np.pad(pixels, ((0, 3), (0, 2), (0, 0)), "edge"), *flags, name="b")
        self.assertEqual(padded.levels, by_hand.levels)
        self.assertEqual(padded.parameters["uv_scale"], [30 / 32, 13 / 16])

    def test_a_compressed_file_is_an_input_too(self):
        pixels = sized_bake(20, 12)[..., :3]
        self.convert(pixels, *EXACT, to="dds")
        lmconvert(self.folder / "a.dds", "-o", self.folder / "again.ktx2")
        self.assertEqual(Ktx2(self.folder / "again.ktx2").levels, self.texture(pixels).levels)


class Mips(TextureTest):
    def test_they_are_box_filtered_in_linear_light_by_coverage(self):
        pixels = sized_bake(45, 38).astype("f8")
        pixels[..., 3] *= np.linspace(0.25, 1, 45).astype("f2")
        texture = self.texture(pixels, *EXACT, "--mips", "--tile", 5, "--threads", 1)
        self.assertEqual(len(texture.levels), 6)
        weighted = np.concatenate([pixels[..., :3] * pixels[..., 3:], pixels[..., 3:]], -1)
        for level in texture.levels[1:]:
            weighted = np.einsum("ay,bx,yxc->abc", *map(box_weights, weighted.shape[:2]), weighted)
            covered = weighted[..., 3] > 0
            np.testing.assert_allclose(halves(level, *covered.shape)[0][covered],
                                       weighted[covered][:, :3] / weighted[covered][:, 3:],
                                       rtol=1e-3)

    def test_nothing_bleeds_into_a_chart_or_the_texels_around_it(self):
        for fill, flags in (((9, 0, 9, 0), []), ((0, 0, 0, 1), ["--set", "coverage=nonblack"])):
            pixels = np.full((32, 32, 4), fill, "f4")
            pixels[9:16, 8:13] = (0.5, 0.25, 1, 1)
            self.convert(pixels, *EXACT, "--levels", 3, *flags)
            for level, near in ((1, np.s_[3:9, 3:8]), (2, np.s_[1:5, 1:5])):
                light = self.decode(self.folder / "a.ktx2", "--level", level)
                np.testing.assert_allclose(light[near] / (0.5, 0.25, 1), 1, rtol=1e-3)
                np.testing.assert_allclose(light[-1, -1], fill[:3])


class Arrays(TextureTest):
    PAGES = [sized_bake(22, 18, seed) for seed in range(3)]

    def test_files_and_a_stack_give_the_same_array(self):
        paths = [write_image(self.folder / f"{i}.exr", page) for i, page in enumerate(self.PAGES)]
        for flip in ([], ["--flip"]):
            flags = ["--mips", *EXACT, *flip]
            lmconvert(*paths, "--array", "-o", self.folder / "files.ktx2", *flags)
            stack = self.texture(np.concatenate(self.PAGES), "--layers", 3, *flags)
            singles = [self.texture(page, *flags, name="b") for page in self.PAGES]
            self.assertEqual((stack.layers, stack.height), (3, 18))
            self.assertEqual(stack.levels, Ktx2(self.folder / "files.ktx2").levels)
            self.assertEqual(stack.levels, [b"".join(level) for level in
                                            zip(*(single.levels for single in singles))])
            np.testing.assert_array_equal(self.decode(self.folder / "a.ktx2", *flip),
                                          np.concatenate(self.PAGES)[..., :3])

    def test_pages_must_be_alike(self):
        paths = [write_image(self.folder / f"{i}.exr", self.PAGES[0][i:]) for i in range(2)]
        output = self.folder / "x.ktx2"
        self.assertIn("22x17", lmconvert(*paths, "--array", "-o", output, code=INVALID).stderr)
        self.assertIn("18 rows", lmconvert(paths[0], "--layers=4", "-o", output, code=USAGE).stderr)
        self.assertIn("--array", lmconvert(*paths, "-o", output, code=USAGE).stderr)


class Sets(TextureTest):
    NAMES = [f"sh{i}.{letter}" for i in range(4) for letter in "RGB"]
    SH = np.concatenate([sized_bake(16, 12, i)[..., :3] * (0.3 if i else 1) for i in range(4)], -1)

    def blocks(self, *arguments):
        result, = lmconvert_json(*arguments, "-o", self.folder / "set.ktx2", "--mips")
        return [Ktx2(path).levels for path in result["outputs"]]

    def test_inputs_are_layers_or_files_in_order_or_named(self):
        layers = write_image(self.folder / "sh.exr", self.SH, self.NAMES)
        together = self.blocks(layers, "--from=sh")
        paths = [write_image(self.folder / f"{i}.exr", self.SH[..., 3 * i:3 * i + 3])
                 for i in range(4)]
        self.assertEqual(self.blocks(*paths, "--from=sh"), together)
        self.assertEqual(self.blocks(paths[0], *paths[2:], f"--input=sh1={paths[1]}", "--from=sh"),
                         together)
        self.assertIn("'sh3'", lmconvert(*paths[:3], "--from=sh", "-o", self.folder / "x.ktx2",
                                         code=USAGE).stderr)

    def test_normals_mean_world_space(self):
        source = write_image(self.folder / "sh.exr", self.SH, self.NAMES)
        normals = write_image(self.folder / "n.exr", np.full((12, 16, 3), (0.6, 0, 0.8)), "XYZ")
        self.blocks(source, "--from=sh", "--normals", normals)
        output = self.folder / "set.ktx2"
        self.assertEqual(Ktx2(output).parameters["space"], "world")
        self.assertIn("--normals", lmconvert(output, "-o", self.folder / "a.exr").stderr)
        self.assertFalse(np.array_equal(self.decode(output, "--normals", normals),
                                        read_image(self.folder / "a.exr")[0]))
        lmconvert(output, "-o", self.folder / "set.direction.ktx2", code=USAGE)

    def test_unitys_direction_map_is_found_by_its_name(self):
        light = write_image(self.folder / "Lightmap-0_comp_light.exr", sized_bake(16, 12))
        direction = self.folder / "Lightmap-0_comp_dir.png"
        Image.fromarray((self.SH[..., 3:7] * 200).astype("u1")).save(direction)
        self.assertEqual(self.blocks(light, "--from=unity-directional"),
                         self.blocks(light, direction, "--from=unity-directional"))


class Measures(TextureTest):
    def test_all_five_follow_their_definitions(self):
        pixels = sized_bake(150, 70).astype("f8")
        pixels[..., :3] += 2 ** -6
        pixels[..., 3] *= 0.5 + (np.arange(150) % 5 == 0)
        pixels = pixels.astype("f2").astype("f8")
        result = self.convert(pixels, "--format", "rgbm-rgba8", "--set", "method=naive")
        stored = np.frombuffer(Ktx2(result["outputs"][0]).levels[0], "u1").reshape(70, 150, 4) / 255
        scale, threshold, gamma = map(result["parameters"].get, ("scale", "threshold", "gamma"))

        def light(texels):
            multiplier = threshold + (1 - threshold) * texels[..., 3:]
            return scale * (texels[..., :3] * multiplier) ** gamma

        rgb, coverage = pixels[..., :3], pixels[..., 3].clip(0, 1)
        near = corners(corners(np.pad(coverage, 1)).max(0)).max(0) > 0
        expected = {
            "display": display(rgb, light(stored), coverage),
            "sampled": sampled(rgb, stored, light, coverage),
            "rmse": rmse(rgb, light(stored), coverage),
            "gutter": display(rgb, light(stored), near & (coverage == 0)),
            "filtered": display(corners(rgb ** (1 / gamma)).mean(0) ** gamma,
                                light(corners(stored).mean(0)), corners(coverage).min(0))}
        for name, value in expected.items():
            self.assertAlmostEqual(result["error"][name] / value, 1, delta=0.01, msg=name)

    def test_a_lossy_container_reports_its_true_error(self):
        pixels = sized_bake(64, 48)
        result = self.convert(pixels, "--format", "log-rgb8", "--lossy", 50, "--quiet", to="jpg")
        true = display(pixels[..., :3], self.decode(result["outputs"][0]), pixels[..., 3])
        self.assertAlmostEqual(result["error"]["display"] / true, 1, delta=0.005)
        self.assertIn(f"{result['error']['display']:.3g}", result["warnings"][0])

    def test_clipping_is_reported_with_its_share(self):
        pixels = np.ones((8, 8, 3))
        pixels[:2] = 100
        result = self.convert(pixels, "--format", "dldr-rgb8")
        self.assertEqual(result["clipped_texels"], 16)
        self.assertRegex(result["warnings"][0], "^25% .*4.59")


class AutoFormat(TextureTest):
    FLAGS = ("--platform", "standalone", "--quality", "fast")

    def test_it_picks_what_trying_every_format_would(self):
        pixels = sized_bake(48, 40)
        listed = lmconvert_json("--list-formats", *self.FLAGS[:2])["formats"]
        tried = [self.convert(pixels, "--format", entry["id"], *self.FLAGS)
                 for entry in listed if entry["filterable"] and not entry["rare"]]
        table = [(one["bits_per_texel"], one["error"]["sampled"], one["format"],
                  one["error"]["display"]) for one in tried]
        for bits in (4, 8, 32):
            best = min((error, format) for size, error, format, _ in table if size <= bits)
            chosen = self.convert(pixels, "--format", "auto", "--max-bpp", bits, *self.FLAGS)
            self.assertEqual(chosen["format"], best[1])
        for limit in (0.1, 0.01, 0.001):
            smallest = min(row for row in table if row[3] <= limit)
            chosen = self.convert(pixels, "--format", "auto", "--max-error", limit, *self.FLAGS)
            self.assertEqual(chosen["format"], smallest[2])

    def test_the_limit_holds_on_the_whole_of_a_sampled_map(self):
        pixels = np.full((400, 400, 3), 0.3)
        pixels[:8] = np.random.default_rng(1).uniform(0, 1, (8, 400, 3))
        pixels[:, :200] = 0.3
        result = self.convert(pixels, "--format", "auto", "--max-error", 0.004, *self.FLAGS)
        self.assertLessEqual(result["error"]["display"], 0.004)

    def test_it_keeps_to_the_container(self):
        result = self.convert(sized_bake(16, 16), "--format", "auto", "--max-bpp", 32, to="png")
        self.assertIn("png", FORMATS[result["format"]]["containers"])

    def test_limits_out_of_reach_say_what_is_not(self):
        source = write_image(self.folder / "a.exr", sized_bake(16, 16))
        for flags, hint in ((["--max-bpp", 1], "--max-bpp 4"),
                            (["--max-bpp", 8, "--max-error", 1e-9], "the nearest is")):
            self.assertIn(hint, lmconvert(source, "-o", self.folder / "x.ktx2", "--format", "auto",
                                          *flags, *self.FLAGS, code=UNSUPPORTED).stderr)


if __name__ == "__main__":
    unittest.main()
