"""AVIF: the limit on the error, pages, sets, grids, damaged files, and libavif's own decoder."""
import shutil
import struct
import subprocess
import unittest
import zlib

import numpy as np

from hostlib import (INVALID, LIB, SAMPLES, UNSUPPORTED, USAGE, HostTest, lmconvert, lmconvert_json,
                     read_image, sized_bake, skip_all, write_image)
from test_lmconvert_textures import display, shown

FAST = ("--quality", "fast")


def boxes_of(data):
    found, at = {}, 0
    while at < len(data):
        size, kind = struct.unpack_from(">I4s", data, at)
        found[kind.decode()] = at + 8
        at += size
    return found


def light_of_tone(stored, white=1):
    root = 1.91 * stored.clip(0, 1) + 0.169868
    low = np.minimum(root, 0.911319)
    light = np.maximum(1.8 * low ** 4 / (1 - low ** 4) - 0.0015, 0)
    return white * light * 2 ** (12 * (root - low))


class AvifTest(HostTest):
    def convert(self, pixels, *flags, name="a", **options):
        source = write_image(self.folder / f"{name}.exr", pixels, type="float")
        return lmconvert_json(source, "-o", self.folder / f"{name}.avif", *flags, **options)[0]

    def decoded(self, name="a"):
        lmconvert(self.folder / f"{name}.avif", "-o", self.folder / "back.exr")
        return read_image(self.folder / "back.exr")[0]

    def decoded_by_libavif(self):
        """avifdec's planes, through the formulas of docs/avif.md."""
        path = self.folder / "a.avif"
        subprocess.run(["avifdec", path, self.folder / "a.y4m"], check=True, capture_output=True)
        data = path.read_bytes()
        words = struct.unpack_from("<5I11f", data, boxes_of(data)["LMAV"])
        width, height, layers, _, _, gain, *axes, ceiling = words
        shape = 3, height * max(layers, 1), width
        planes = np.frombuffer((self.folder / "a.y4m").read_bytes()[-2 * np.prod(shape):], "<u2")
        along_axes = (planes.reshape(shape).transpose(1, 2, 0) - [0, 2048, 2048]) / gain
        return light_of_tone(np.minimum(along_axes @ np.reshape(axes, (3, 3)), ceiling))


class Loss(AvifTest):
    def test_the_limit_holds_for_the_file_and_is_nearly_used_up(self):
        pixels, sizes = sized_bake(96, 64), []
        for limit in (0.002, 0.008):
            result = self.convert(pixels, "--max-error", limit)
            error = display(pixels[..., :3], self.decoded(), pixels[..., 3])
            self.assertTrue(0.9 * limit < error <= 1.001 * limit, error)
            self.assertAlmostEqual(result["error"]["display"] / error, 1, delta=0.005)
            sizes.append(result["file_bytes"])
        self.assertGreater(sizes[0], 1.5 * sizes[1])

    def test_the_error_between_texels_is_that_of_its_light(self):
        pixels = sized_bake(48, 48)
        pixels[::2, ::3, :3] = 0
        error = self.convert(pixels, *FAST, "--lossy", 100)["error"]
        self.assertLess(error["sampled"], error["display"])

    def test_a_limit_beyond_twelve_bits_writes_nothing(self):
        result = self.convert(sized_bake(32, 32), "--max-error", 1e-6, code=UNSUPPORTED)
        self.assertIn("without loss it has", result["message"])
        self.assertEqual(self.files(), ["a.exr"])

    def test_a_lower_quality_is_smaller(self):
        results = [self.convert(sized_bake(64, 64), *FAST, *flags)
                   for flags in (["--lossy", 100], [], ["--lossy", 40])]
        self.assertEqual(results, sorted(results, key=lambda each: -each["file_bytes"]))
        self.assertEqual(results, sorted(results, key=lambda each: each["error"]["display"]))
        lmconvert(self.folder / "a.exr", "-o", self.folder / "b.avif", "--lossy", 50, "--max-error",
                  0.01, code=USAGE)

    def test_the_room_takes_a_fraction_of_bc6h_at_its_error(self):
        room = SAMPLES / "room.exr"
        blocks, = lmconvert_json(room, "-o", self.folder / "a.ktx2", "--zstd", 19)
        small, = lmconvert_json(room, "-o", self.folder / "a.avif", "--max-error",
                                blocks["error"]["display"])
        self.assertLess(small["file_bytes"], 0.6 * blocks["file_bytes"])

    def test_other_units_and_highlights_keep_their_level(self):
        pixels = sized_bake(48, 48)
        pixels[5, 5, :3] = 40
        for gain in (1, 1000, 0.001):
            self.convert(pixels * [gain, gain, gain, 1], *FAST)
            light = self.decoded() / gain
            self.assertLess(display(pixels[..., :3], light, pixels[..., 3]), 0.005)
            np.testing.assert_allclose(light[5, 5], 40, rtol=0.25)

    def test_lost_highlights_draw_a_warning(self):
        pixels = sized_bake(48, 48)
        pixels[5:40:6, 5:40:6] = 20, 5, 10, 1
        self.assertEqual(self.convert(pixels, *FAST, "--lossy", 95)["warnings"], [])
        self.assertIn("highlights", self.convert(pixels, *FAST, "--lossy", 20)["warnings"][0])

    def test_the_curve_follows_the_display_measure(self):
        light = light_of_tone(np.linspace(0.001, 0.388, 500))
        slope = np.sqrt(np.mean([np.diff(shown(light, e)) ** 2 for e in (2.2, 1, 0.22)], 0))
        self.assertLess(slope.max() / slope.min(), 1.5)


class Shapes(AvifTest):
    def test_libavif_reads_one_cell_and_a_grid_as_we_do(self):
        for size, flags in (((1, 1), []), ((37, 21), []), ((1031, 9), []),
                            ((12, 1500), ["--layers", 3])):
            with self.subTest(size):
                pixels = sized_bake(*size)
                result = self.convert(pixels, *FAST, *flags)
                self.assertEqual(result["layers"], 3 if flags else 1)
                self.assertLess(display(pixels[..., :3], self.decoded(), pixels[..., 3]), 0.005)
                np.testing.assert_allclose(self.decoded_by_libavif(), self.decoded(), rtol=2e-3,
                                           atol=1e-6)

    def test_a_viewer_shows_the_light_in_its_hues(self):
        pixels = np.ones((64, 64, 4), "f4")
        pixels[..., :3] = np.geomspace(0.01, 2, 64)[:, None]
        pixels[:8, :, :3], pixels[-8:, :, :3] = (0.6, 0.3, 0.1), (0.1, 0.3, 0.6)
        self.convert(pixels, *FAST)
        subprocess.run(["avifdec", self.folder / "a.avif", self.folder / "a.png"], check=True,
                       capture_output=True)
        picture = read_image(self.folder / "a.png")[0]
        self.assertGreater(np.diff(picture[32, ::8, 1]).min(), 0.04)
        self.assertLess(np.diff(picture[4, 32]).max(), -0.05)
        self.assertGreater(np.diff(picture[-4, 32]).min(), 0.05)

    def test_threads_change_no_byte(self):
        files = set()
        for threads in (1, 3):
            self.convert(sized_bake(2100, 8), *FAST, "--threads", threads, "--tile", 16 * threads)
            files.add((self.folder / "a.avif").read_bytes())
        self.assertEqual(len(files), 1)

    def test_it_becomes_blocks_for_a_platform(self):
        pixels = sized_bake(48, 48)
        self.convert(pixels, *FAST, "--flip")
        result, = lmconvert_json(self.folder / "a.avif", "-o", self.folder / "a.ktx2", "--platform",
                                 "android", "--mips", *FAST)
        self.assertEqual((result["format"], result["levels"]), ("hdr-astc-6x6", 6))
        self.assertIn(b"KTXorientation\0ru", (self.folder / "a.ktx2").read_bytes())

    def test_a_set_keeps_its_directions(self):
        direction = sized_bake(40, 32, 2).clip(0, 1) * [0.5, 0.5, 0.5, 0.4] + 0.3
        unity = [write_image(self.folder / "light.exr", sized_bake(40, 32)[..., :3]),
                 write_image(self.folder / "dir.exr", direction), "--from", "unity-directional"]
        for arguments in (unity,
                          [SAMPLES / "room-sh.exr", "--from", "sh", "--layout", "ahd-classic"]):
            lmconvert(*arguments, "-o", self.folder / "a.avif", *FAST)
            lmconvert(*arguments, "-o", self.folder / "exact.exr")
            exact, names = read_image(self.folder / "exact.exr")
            lmconvert(self.folder / "a.avif", "-o", self.folder / "back.exr")
            back, back_names = read_image(self.folder / "back.exr")
            seen = exact[..., names.index("A")] > 0 if "A" in names else slice(None)
            for name in back_names:
                difference = back[..., back_names.index(name)] - exact[..., names.index(name)]
                self.assertLess(np.median(np.abs(difference[seen])), 0.012, name)

    def test_a_set_becomes_the_set_of_blocks_that_its_bake_would(self):
        bakes = SAMPLES / "directional"
        normals = ["--normals", bakes / "clean-normals.exr"]
        for bake, source, *flags in (
                ("clean-sh.exr", "sh"), ("clean-packed.exr", "godot-sh"),
                ("clean-mono_L0.hdr", "bakery-monosh"),
                ("clean_L0.hdr", "bakery-sh", "--layout", "ahd-rgb", *normals),
                ("clean_L0.hdr", "bakery-sh", "--layout", "ahd-classic", *normals)):
            with self.subTest(bake=bake, flags=flags):
                given = [bakes / bake, "--from", source, *flags, *FAST]
                lmconvert(*given, "-o", self.folder / "a.avif")
                sets = []
                for inputs in (given, [self.folder / "a.avif", *FAST]):
                    result, = lmconvert_json(*inputs, "-o", self.folder / "a.ktx2")
                    lmconvert(self.folder / "a.ktx2", "-o", self.folder / "a.exr",
                              *(normals if flags else []))
                    for key in ("source", "coverage"):
                        result["parameters"].pop(key, None)
                    sets.append((result["outputs"], result["parameters"],
                                 *read_image(self.folder / "a.exr")))
                (files, parameters, wanted, names), (our_files, ours, found, our_names) = sets
                self.assertEqual((our_files, ours, our_names), (files, parameters, names))
                misses = np.median(np.abs(found - wanted), (0, 1))
                self.assertLess(misses.max(), 0.015, dict(zip(names, misses)))
        result, = lmconvert_json(self.folder / "a.avif", "-o", self.folder / "b.ktx2", "--from",
                                 "light", *FAST)
        self.assertEqual(result["layout"], "plain")


class Faults(AvifTest):
    def test_mips_and_other_formats_are_refused(self):
        for flags, hint in ((["--mips"], "mip levels"), (["--format", "hdr-bc6h"], "tone-rgba16")):
            self.assertIn(hint, self.convert(sized_bake(8, 8), *flags, code=UNSUPPORTED)["message"])

    def test_flags_for_blocks_are_refused(self):
        for flags in (["--max-bpp", 2], ["--platform", "ios", "--tier", "low"]):
            done = lmconvert(SAMPLES / "room.exr", "-o", self.folder / "a.avif", *flags, code=USAGE)
            self.assertIn("when you make blocks", done.stderr)

    def test_no_changed_bit_gives_other_light(self):
        self.convert(sized_bake(32, 32), *FAST)
        data = (self.folder / "a.avif").read_bytes()
        first = boxes_of(data)["mdat"]
        self.assertEqual(data[-4:], struct.pack("<I", zlib.crc32(data[first:-4])))
        for at in range(first, len(data), (len(data) - first) // 40):
            changed = data[:at] + bytes([data[at] ^ 1]) + data[at + 1:]
            (self.folder / "bad.avif").write_bytes(changed)
            done = lmconvert(self.folder / "bad.avif", "-o", self.folder / "bad.exr", code=INVALID)
            self.assertIn("bad.avif", done.stderr)

    def test_another_programs_avif_is_a_picture(self):
        write_image(self.folder / "a.png", np.full((64, 64, 3), 0.5, "f4"), type="uint8")
        subprocess.run(["avifenc", "-s", "10", self.folder / "a.png", self.folder / "a.avif"],
                       check=True, capture_output=True)
        np.testing.assert_allclose(self.decoded()[..., :3], 0.216, atol=0.01)

    def test_a_damaged_file_is_named(self):
        self.convert(sized_bake(32, 32), *FAST)
        data = (self.folder / "a.avif").read_bytes()
        sheet, picture = boxes_of(data)["LMAV"], boxes_of(data)["mdat"]

        def with_word(at, word):
            return data[:at] + word + data[at + 4:]
        for damaged in (data[:-9], data[:boxes_of(data)["LMCD"] - 8], data[:picture + 20],
                        with_word(sheet, struct.pack("<I", 40)),
                        with_word(sheet + 20, struct.pack("<f", np.nan)),
                        with_word(sheet + 64, b"\xff" * 4), with_word(picture, b"\xff" * 4)):
            (self.folder / "bad.avif").write_bytes(damaged)
            done = lmconvert(self.folder / "bad.avif", "-o", self.folder / "bad.exr", code=INVALID)
            self.assertIn("bad.avif", done.stderr)
            self.assertNotIn("bad.exr", self.files())


if __name__ == "__main__":
    if not list(LIB.glob("lmcodec-avif.*")) or not shutil.which("avifdec"):
        skip_all("it needs the AVIF module and avifdec")
    unittest.main()
