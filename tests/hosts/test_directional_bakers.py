"""Godot's and Bakery's directional bakes through lmconvert."""
import shutil
import unittest
from functools import partial

import numpy as np

from bakers import BAKES, bakery, godot_packed, godot_signed, shaded_error, slices_of
from hostlib import (INVALID, SAMPLES, UNSUPPORTED, USAGE, HostTest, Ktx2, lmconvert,
                     lmconvert_json, read_image, run, write_image)
from test_directional import read_layers

PACKED, SIGNED = BAKES / "clean-packed.exr", BAKES / "clean-signed.exr"
BAKERY, MONO = BAKES / "clean_L0.hdr", BAKES / "clean-mono_L0.hdr"
NORMALS = BAKES / "clean-normals.exr"
BC6H, SIGNED_BC6H, BC7 = 143, 144, 145
FAST = ("--quality", "fast")


def bakery_images(first, *names):
    paths = [first, *(first.with_name(first.name.replace("L0.hdr", f"{name}.tga"))
                      for name in names)]
    return [read_image(path)[0] for path in paths]


class Bakes(HostTest):
    def convert(self, *arguments, name="set.ktx2"):
        self.output = self.folder / name
        return lmconvert_json(*arguments, "-o", self.output, "--threads", 1)[0]

    def refusal(self, code, *arguments):
        before = self.files()
        message = lmconvert(*arguments, "-o", self.folder / "no.ktx2", code=code).stderr
        self.assertEqual(self.files(), before)
        return message

    def decoded(self):
        lmconvert(self.output, "-o", self.folder / "back.exr", "--quiet")
        return self.folder / "back.exr"

    def stack(self, pixels, slices=None):
        path = write_image(self.folder / "stack.exr", pixels)
        if slices:
            (self.folder / "stack.exr.import").write_text(f"[params]\nslices/vertical={slices}\n")
        return path


class Godot(Bakes):
    def error_as(self, bake, shade, source, format):
        self.report = self.convert(bake, "--from", source, "--format", format)
        return shaded_error(partial(shade, slices_of(bake)),
                            partial(shade, slices_of(self.decoded())))

    def test_each_form_is_told_by_its_texels_and_kept_in_one_array(self):
        clamped = self.stack(np.maximum(read_image(SIGNED)[0], 0), 4)
        for source, form, vk_format in ((PACKED, "packed", BC6H), (SIGNED, "signed", SIGNED_BC6H),
                                        (BAKES / "noisy-packed.exr", "packed", BC6H),
                                        (BAKES / "noisy-signed.exr", "signed", SIGNED_BC6H),
                                        (clamped, "clamped", BC6H)):
            with self.subTest(source.name):
                report = self.convert(source, "--from", "godot-sh", *FAST)
                file = Ktx2(self.output)
                self.assertEqual((file.parameters["form"], file.vk_format), (form, vk_format))
                self.assertEqual((file.width, file.height, file.layers), (192, 128, 4))
                self.assertEqual((len(report["outputs"]), report["bits_per_texel"]), (1, 32))
                self.assertEqual(report["warnings"], [])

    def test_halves_come_back_as_they_were(self):
        for source in (PACKED, SIGNED):
            page = read_image(source)[0]
            stack = self.stack(np.concatenate([page, page[:, ::-1]]))
            for name in ("set.ktx2", "set.dds", "set.ktx", "set.ctexarray"):
                with self.subTest([source.name, name]):
                    report = self.convert(stack, "--from", "godot-sh", "--layers", 8, "--mips",
                                          "--format", "hdr-rgba16f", name=name)
                    self.assertEqual(report["layers"], 2)
                    self.assertLess(report["error"]["shaded"], 1e-6)
                    np.testing.assert_array_equal(read_image(self.decoded())[0],
                                                  read_image(stack)[0])

    def test_the_printed_error_is_that_of_godots_formula_and_beats_plain_slices(self):
        for name, shade, format, most in (("clean-packed", godot_packed, "hdr-bc6h", 0.95),
                                          ("noisy-packed", godot_packed, "hdr-bc6h", 0.95),
                                          ("noisy-packed", godot_packed, "hdr-astc-4x4", 0.95),
                                          ("clean-signed", godot_signed, "hdr-bc6h", 0.1)):
            with self.subTest([name, format]):
                as_light, as_set = (self.error_as(BAKES / f"{name}.exr", shade, source, format)
                                    for source in ("light", "godot-sh"))
                self.assertLess(as_set, most * as_light)
                self.assertAlmostEqual(self.report["error"]["shaded"] / as_set, 1, delta=0.1)

    def test_a_wild_direction_in_the_dark_costs_nothing(self):
        slices = slices_of(PACKED)[:, 32:96, :96].copy()
        random = np.random.default_rng(1)
        dark = random.random(slices.shape[1:3]) < 0.3
        slices[0, dark] = 0
        errors = []
        for directions in (slices[1:, dark], random.random(slices[1:, dark].shape)):
            slices[1:, dark] = directions
            stack = self.stack(np.concatenate(slices), 4)
            report = self.convert(stack, "--from", "godot-sh")
            self.assertEqual(report["parameters"]["form"], "packed")
            errors.append(report["error"]["shaded"])
        self.assertLess(errors[1], 1.1 * errors[0])
        for format in ("hdr-bc6h", "hdr-astc-4x4"):
            self.assertLess(self.error_as(stack, godot_packed, "godot-sh", format),
                            0.75 * self.error_as(stack, godot_packed, "light", format))

    def test_signed_bc6h_is_an_input_too(self):
        for name in ("set.dds", "set.ktx2", "set.ktx", "set.ctexarray"):
            with self.subTest(name):
                self.convert(SIGNED, "--from", "godot-sh", *FAST, name=name)
                ours = read_image(self.decoded())[0]
                self.convert(SIGNED, "--from", "godot-sh", *FAST, "--no-metadata", name=name)
                self.assertLess(ours.min(), -0.5)
                self.convert(self.output, "--from", "godot-sh", name="again.exr")
                np.testing.assert_array_equal(read_image(self.output)[0], ours)

    def test_the_option_overrides_the_texels_with_a_warning(self):
        report = self.convert(PACKED, "--from", "godot-sh", "--set", "form=signed", *FAST)
        self.assertEqual(Ktx2(self.output).vk_format, SIGNED_BC6H)
        self.assertIn("its texels look packed", report["warnings"][0])

    def test_what_cannot_work_is_refused_with_what_would(self):
        stack = self.stack(read_image(PACKED)[0])
        godot = ("--from", "godot-sh")
        self.assertIn("--layers N", self.refusal(USAGE, stack, *godot))
        self.assertIn("4 RGB slices", self.refusal(INVALID, stack, *godot, "--layers", 2))
        self.assertIn("4 RGB slices", self.refusal(INVALID, stack, *godot, "--layers", 12))
        self.assertIn("hdr-bc6h", self.refusal(UNSUPPORTED, PACKED, *godot, "--format", "rgbm-bc3"))
        self.assertIn("negative values",
                      self.refusal(UNSUPPORTED, SIGNED, *godot, "--format", "hdr-astc-4x4"))
        self.assertIn("--normals", self.refusal(USAGE, PACKED, *godot, "--layout", "ahd-luma"))

    def test_the_engine_recognises_a_bake(self):
        for source, platform, format in ((PACKED, "standalone", "hdr-bc6h"),
                                         (PACKED, "android", "hdr-astc-4x4"),
                                         (SIGNED, "standalone", "hdr-bc6h"),
                                         (SIGNED, "android", "hdr-rgba16f")):
            report = self.convert(source, "--engine", "godot", "--platform", platform, *FAST,
                                  name="set.ctexarray")
            self.assertEqual([report[key] for key in ("layout", "format", "warnings")],
                             ["godot-sh", format, []])

    def test_lmktx_measures_and_extracts_the_array(self):
        report = self.convert(SIGNED, "--from", "godot-sh", *FAST)
        run("lmktx", "validate", self.output)
        printed = run("lmktx", "compare", "--format", "json", self.output, SIGNED,
                      "--from", "godot-sh").stdout
        self.assertIn(f"{report['error']['shaded']:.6g}"[:6], printed)
        run("lmktx", "extract", "--layer", 2, self.output, self.folder / "z.exr")
        np.testing.assert_array_equal(read_image(self.folder / "z.exr")[0],
                                      slices_of(self.decoded())[2])


class Bakery(Bakes):
    def test_each_kind_finds_its_files_and_keeps_their_meaning(self):
        for first, source, names in ((BAKERY, "bakery-sh", ["L1x", "L1y", "L1z"]),
                                     (MONO, "bakery-monosh", ["L1"])):
            with self.subTest(source):
                report = self.convert(first, "--from", source)
                self.assertEqual([Ktx2(path).vk_format for path in report["outputs"]],
                                 [BC6H] + [BC7] * len(names))
                layers = read_layers(self.decoded())
                error = shaded_error(partial(bakery, bakery_images(first, *names)),
                                     partial(bakery, [layers[name] for name in ["L0", *names]]))
                self.assertLess(error, 0.01)
                self.assertAlmostEqual(report["error"]["shaded"] / error, 1, delta=0.1)

    def test_a_missing_file_is_named_and_a_found_one_is_never_replaced(self):
        for path in BAKES.glob("clean_L*"):
            shutil.copy(path, self.folder)
        first = self.folder / BAKERY.name
        report, = lmconvert_json(self.folder, "--from", "bakery-sh", *FAST, "-o",
                                 f"{self.folder}/out/")
        self.assertEqual(report["inputs"], [str(first)])
        write_image(self.folder / "clean_L1y.exr", read_image(BAKES / "clean_L1y.tga")[0])
        (self.folder / "clean_L1y.tga").unlink()
        done = lmconvert(first, "--from", "bakery-sh", "-o", self.folder / "clean_L1y.exr",
                         code=USAGE)
        self.assertIn("will not be overwritten", done.stderr)
        (self.folder / "clean_L1z.tga").unlink()
        self.assertIn("'L1z'", self.refusal(USAGE, first, "--from", "bakery-sh"))


class SmallerLayouts(Bakes):
    SOURCES = ((PACKED, "godot-sh"), (SIGNED, "godot-sh"), (BAKERY, "bakery-sh"),
               (MONO, "bakery-monosh"), (BAKES / "clean-sh.exr", "sh"))

    def test_every_source_becomes_monosh_in_16_bits(self):
        covered = read_image(NORMALS)[0][..., 3:] == 1
        l0, l1 = bakery_images(MONO, "L1")
        wanted = partial(bakery, [l0 * covered, l1])
        for path, source in self.SOURCES[1:]:
            with self.subTest(path.name):
                report = self.convert(path, "--from", source, "--layout", "bakery-monosh", *FAST)
                self.assertEqual((report["bits_per_texel"], Ktx2(self.output).layers), (16, 0))
                layers = read_layers(self.decoded())
                ours = partial(bakery, [layers["L0"] * covered, layers["L1"]])
                self.assertLess(shaded_error(wanted, ours), 0.012)

    def test_a_packed_bake_keeps_its_light_on_the_surface_in_monosh(self):
        self.convert(PACKED, "--from", "godot-sh", "--layout", "bakery-monosh", name="fit.exr")
        layers, normals = read_layers(self.output), read_image(NORMALS)[0][..., :3]
        ours = bakery([layers["L0"], layers["L1"]], normals)
        wanted = godot_packed(slices_of(PACKED), normals)
        self.assertLess(abs(ours - wanted).sum() / wanted.sum(), 0.1)

    def test_every_source_becomes_ahd_with_the_light_of_its_surface(self):
        normals = read_image(NORMALS)[0][..., :3]
        for (path, source), layout, wanted in zip(
                self.SOURCES, ("ahd-luma", "ahd-rgb", "ahd-irradiance", "ahd-classic"),
                (godot_packed(slices_of(PACKED), normals), godot_signed(slices_of(SIGNED), normals),
                 bakery(bakery_images(BAKERY, "L1x", "L1y", "L1z"), normals),
                 bakery(bakery_images(MONO, "L1"), normals))):
            with self.subTest(layout):
                report = self.convert(path, "--from", source, "--layout", layout, "--normals",
                                      NORMALS, "--format", "hdr-rgba16f")
                np.testing.assert_allclose(read_layers(self.decoded())["irradiance"],
                                           np.maximum(wanted, 0), rtol=0.01, atol=1e-3)
                self.assertTrue(0 < report["error"]["shaded"] < 0.15)


class Warnings(Bakes):
    def warnings(self, *arguments):
        return " ".join(self.convert(*arguments, "--format", "hdr-rgb9e5")["warnings"])

    def test_a_plain_conversion_names_the_flag(self):
        for source, flag in ((PACKED, "godot-sh"), (SIGNED, "godot-sh"),
                             (BAKES / "noisy-packed.exr", "godot-sh"), (BAKERY, "bakery-sh"),
                             (BAKES / "clean_L1y.tga", "bakery-sh"), (MONO, "bakery-monosh")):
            with self.subTest(source.name):
                self.assertIn(f"--from {flag},", self.warnings(source))
                self.assertNotIn("--from", self.warnings(source, "--from", "light"))
        bare = self.stack(np.tile(read_image(PACKED)[0], (2, 1, 1)))
        self.assertIn("--from godot-sh and --layers", self.warnings(bare))
        self.assertIn("--from godot-sh",
                      self.warnings(self.stack(np.maximum(read_image(SIGNED)[0], 0), 4)))

    def test_four_pages_of_plain_light_draw_none(self):
        room = read_image(SAMPLES / "room.exr")[0][::2, ::2, :3]
        for pages in ([room] * 4, [room, room[::-1], room / 3, 0 * room],
                      [np.full_like(room, grey) for grey in (0.2, 0.4, 0.6, 0.8)]):
            self.assertEqual(self.warnings(self.stack(np.concatenate(pages), 4)), "")

    def test_harmonics_that_are_nowhere_negative(self):
        files = [BAKERY, *(BAKES / f"clean_L1{axis}.tga" for axis in "yzx")]
        self.assertIn("nowhere negative", self.warnings(*files, "--from", "sh"))
        self.assertEqual(self.warnings(BAKES / "clean-sh.exr", "--from", "sh"), "")
        self.assertIn("--from bakery-sh", self.refusal(USAGE, BAKERY, "--from", "sh"))
        self.assertIn("--from godot-sh", self.refusal(USAGE, PACKED, "--from", "sh"))

    def test_every_set_prints_its_shaded_error(self):
        for arguments in ((BAKES / "clean-sh.exr", "--from", "sh"), (MONO, "--from",
                                                                     "bakery-monosh")):
            printed = lmconvert(*arguments, *FAST, "-o", self.folder / "a.ktx2").stdout
            self.assertRegex(printed, r"display error 0\.\d+.*shaded error 0\.\d+")
        self.assertNotIn("shaded", self.convert(SAMPLES / "room.exr", *FAST)["error"])


if __name__ == "__main__":
    unittest.main()
