"""What a file says of its colours, windows, origin and pages reaches the output, in each host."""
import json
import os
import struct
import subprocess
import unittest

import numpy as np
import OpenImageIO as oiio
from foreign_files import (ACESCG, REC2020, TO_ACESCG, TO_REC2020, TO_XYZ, XYZ, godot_import, png)
from hostlib import (INVALID, LIB, UNSUPPORTED, Ktx2, lmconvert, lmconvert_json, run, sized_bake,
                     write_image)
from test_lmconvert_inputs import BYTES, InputTest, from_srgb

UNIT = BYTES[..., :3] / 255
LIGHT = UNIT + 0.05
HALF = ("--format", "hdr-rgba16f")


class TagTest(InputTest):
    def setUp(self):
        super().setUp()
        self.out = self.folder / "out.ktx2"

    def oiiotool(self, *arguments):
        done = subprocess.run(["oiiotool", *map(str, arguments), "--compression", HALF[1], "-o",
                               self.out], capture_output=True, text=True,
                              env={**os.environ, "OIIO_LIBRARY_PATH": str(LIB)})
        self.assertEqual(done.returncode, 0, done.stderr)
        return done

    def in_each_host(self, path, *flags):
        """Yields each host's messages, once it has written self.out."""
        yield lmconvert(path, "-o", self.out, *HALF, *flags).stderr
        yield run("lmktx", "create", *HALF, *flags, path, self.out).stderr
        yield self.oiiotool(path, *[word for flag in flags
                                    for word in ("--attrib", f"lmcodec:{flag[2:]}", 1)]).stderr

    def stored(self):
        texture = Ktx2(self.out)
        return np.frombuffer(texture.levels[0], "f2").reshape(-1, texture.width, 4)[..., :3]

    def assert_stored(self, light):
        np.testing.assert_allclose(self.stored(), light, rtol=2e-3, atol=1e-3)


class Primaries(TagTest):
    def test_they_are_converted_with_a_warning(self):
        for name, matrix, tags in (
                ("ACEScg", TO_ACESCG, {"chromaticities": ACESCG}),
                ("XYZ", TO_XYZ, {"chromaticities": XYZ}),
                ("Rec. 2020", TO_REC2020, {"colorInteropID": "lin_rec2020_scene"}),
                ("Rec. 2020", TO_REC2020, {"chromaticities": REC2020, "tile": 8})):
            path = write_image(self.folder / "a.exr", LIGHT @ matrix.T, type="float", **tags)
            for messages in self.in_each_host(path):
                self.assertRegex(messages, f"{name}.*BT.709.*--keep-primaries")
                self.assert_stored(LIGHT)
        self.assertIn("Rec. 2020", lmconvert(path, "-o", self.folder / "b.exr").stderr)

    def test_bt709_draws_no_warning(self):
        path = write_image(self.folder / "a.exr", LIGHT,
                           chromaticities=(0.64, 0.33, 0.3, 0.6, 0.15, 0.06, 0.3127, 0.329))
        self.assertNotIn("primaries", lmconvert(path, "-o", self.out).stderr)

    def test_they_can_be_kept_and_tagged(self):
        path = write_image(self.folder / "a.exr", LIGHT @ TO_ACESCG.T, chromaticities=ACESCG)
        for _ in self.in_each_host(path, "--keep-primaries"):
            self.assert_stored(LIGHT @ TO_ACESCG.T)
            self.assertEqual(Ktx2(self.out).parameters["chromaticities"], list(ACESCG))
            self.assertEqual(self.out.read_bytes()[104 + 13], 7)
        np.testing.assert_allclose(self.light_of(self.out), LIGHT, atol=3e-3)
        for source in (path, self.out):
            self.light_of(source, "--keep-primaries")
            spec = oiio.ImageInput.open(str(self.folder / "light.exr")).spec()
            np.testing.assert_allclose(spec.getattribute("chromaticities"), ACESCG, atol=1e-6)

    def test_the_user_can_name_them(self):
        path = write_image(self.folder / "a.exr", LIGHT @ TO_REC2020.T, chromaticities=ACESCG)
        lmconvert(path, "-o", self.out, *HALF, "--input-primaries", "Linear Rec.2020")
        self.assert_stored(LIGHT)
        run("lmktx", "create", *HALF, "--assign-primaries", "BT2020", path, self.out)
        self.assert_stored(LIGHT)

    def test_radiance_headers(self):
        def read(line):
            path = self.file("a.hdr", b"#?RADIANCE\n" + line + b"\n\n-Y 1 +X 1\n\x80\x40\x60\x81")
            return lmconvert(path, "-o", self.out, *HALF).stderr
        stored = np.array([[[1, 0.5, 0.75]]])
        self.assertNotIn("EXPOSURE", read(b"EXPOSURE=  1.0000"))
        self.assertIn("EXPOSURE=2.5", read(b"EXPOSURE=2.5"))
        self.assert_stored(stored)
        for line, matrix in ((b"FORMAT=32-bit_rle_xyze", TO_XYZ),
                             (b"PRIMARIES= " + " ".join(map(str, REC2020)).encode(), TO_REC2020)):
            self.assertIn("BT.709", read(line))
            self.assert_stored(np.maximum(stored @ np.linalg.inv(matrix).T, 0))


class Curves(TagTest):
    def test_png_chunks(self):
        linear = struct.pack(">I", 100000)
        white_first = struct.pack(">8I", *(round(x * 1e5) for x in REC2020[6:] + REC2020[:6]))
        for chunks, samples, light in (
                ({"gAMA": linear}, UNIT, UNIT),
                ({"gAMA": struct.pack(">I", 55556)}, UNIT, UNIT ** 1.8),
                ({"gAMA": struct.pack(">I", 45455)}, UNIT, from_srgb(UNIT)),
                ({"gAMA": linear, "sRGB": b"\0"}, UNIT, from_srgb(UNIT)),
                ({"sRGB": b"\0", "cICP": b"\1\10\0\1"}, UNIT, UNIT),
                ({"cICP": b"\11\10\0\1"}, UNIT @ TO_REC2020.T, UNIT),
                ({"gAMA": linear, "cHRM": white_first}, UNIT @ TO_REC2020.T, UNIT),
                ({"cICP": b"\1\20\0\1"}, np.full(UNIT.shape, 0.5807), np.ones(UNIT.shape))):
            with self.subTest(chunks):
                lmconvert(self.file("a.png", png(samples, **chunks)), "-o", self.out, *HALF)
                self.assert_stored(light)
        for _ in self.in_each_host(self.file("a.png", png(UNIT, gAMA=linear))):
            self.assert_stored(UNIT)

    def test_an_unknown_curve_takes_the_users_word(self):
        path = self.file("hlg.png", png(UNIT, cICP=b"\1\22\0\1"))
        self.assertIn("--input-encoding", lmconvert(path, "-o", self.out, code=UNSUPPORTED).stderr)
        np.testing.assert_allclose(self.light_of(path, "--input-encoding", "linear"), UNIT,
                                   atol=1e-6)

    def test_openimageios_names(self):
        path = write_image(self.folder / "a.exr", UNIT, type="float")
        for name, light in (("srgb_rec709_scene", from_srgb(UNIT)),
                            ("srgb_texture", from_srgb(UNIT)),
                            ("lin_srgb", UNIT), ("g18_rec709_scene", UNIT ** 1.8)):
            self.oiiotool(path, "--attrib", "oiio:ColorSpace", name)
            self.assert_stored(light)


class Alpha(TagTest):
    def test_premultiplied_input(self):
        alpha = np.resize([1, 0.5, 0.125], (9, 12, 1))
        path = write_image(self.folder / "a.exr", np.concatenate([LIGHT * alpha, alpha], -1))
        for _ in self.in_each_host(path, "--premultiplied"):
            self.assert_stored(LIGHT)

    def test_data_is_placed_in_its_display_window(self):
        wanted = np.zeros((40, 24, 4))
        wanted[22:31, 5:17] = np.concatenate([LIGHT, np.ones((9, 12, 1))], -1)
        for pixels, how in ((LIGHT, {}), (wanted[22:31, 5:17], {"tile": 8})):
            path = write_image(self.folder / "a.exr", pixels, origin=(2, 32),
                               display=(-3, 10, 24, 40), **how)
            np.testing.assert_allclose(self.light_of(path), wanted, rtol=1e-3)
            for _ in self.in_each_host(path):
                self.assertEqual(self.stored().shape, (40, 24, 3))
                np.testing.assert_allclose(self.stored()[22:31, 5:17], LIGHT, rtol=1e-3)

    def test_overscan_draws_a_warning(self):
        path = write_image(self.folder / "a.exr", LIGHT, display=(1, 1, 10, 7))
        self.assertIn("display window", lmconvert(path, "-o", self.out, *HALF).stderr)
        self.assert_stored(LIGHT)


class OurOwnFiles(TagTest):
    def test_origin_and_uv_scale_survive(self):
        source, first = write_image(self.folder / "a.exr", LIGHT[:, :10]), self.folder / "a.ktx2"
        lmconvert(source, "-o", first, "--flip", "--pad")
        light, wanted = self.light_of(first), Ktx2(first).parameters
        for _ in self.in_each_host(first):
            self.assert_stored(light)
            self.assertEqual(Ktx2(self.out).keys["KTXorientation"], b"ru")
            self.assertEqual(Ktx2(self.out).parameters["uv_scale"], wanted["uv_scale"])
        lmconvert(first, "-o", self.out, *HALF, "--flip")
        self.assert_stored(light[[*range(8, -1, -1), 0, 0, 0]])
        self.assertEqual(Ktx2(self.out).keys["KTXorientation"], b"rd")
        self.assertEqual(Ktx2(self.out).parameters["uv_scale"], wanted["uv_scale"])

    def test_a_broken_sidecar_is_an_error_and_anothers_json_is_not(self):
        source, sidecar = write_image(self.folder / "a.exr", LIGHT), self.folder / "a.png.json"
        lmconvert(source, "-o", self.folder / "a.png", "--format", "rgbm-rgba8", "--sidecar",
                  "--no-metadata")
        lacking = json.loads(sidecar.read_text())
        del lacking["encoding"]
        for text, cause in (("", "empty"), (" \r\n", "empty"), ("{}", "encoding"),
                            (json.dumps(lacking), "encoding"), ('{"version":1,"enc', "JSON")):
            sidecar.write_text(text)
            refusal = lmconvert(self.folder / "a.png", "-o", self.out, code=INVALID)
            self.assertRegex(refusal.stderr, f"a.png.json: .*{cause}")
        sidecar.write_text('{"version": 2, "format": "png", "title": "hut"}')
        lmconvert(self.folder / "a.png", "-o", self.out)


class Neighbours(TagTest):
    def atlas(self, text, encoding="utf-8"):
        (self.folder / "a.exr.import").write_bytes(text.encode(encoding))
        return write_image(self.folder / "a.exr", sized_bake(24, 48)[..., :3])

    def test_godots_import_file_counts_the_pages(self):
        text = godot_import(3)
        for variant in ((text,), (text.replace("\n", "\r\n"), "utf-8-sig"), (text, "utf-16"),
                        (text.replace("=", " = ") + "; slices/vertical=5",)):
            lmconvert(self.atlas(*variant), "-o", self.out, *HALF)
            self.assertEqual((Ktx2(self.out).layers, Ktx2(self.out).height), (3, 16))
        lmconvert(self.atlas(text), "-o", self.out, *HALF, "--layers", 1)
        self.assertEqual(Ktx2(self.out).height, 48)
        lmconvert(self.atlas(text), "-o", self.folder / "a.png", "--format", "log-rgb8")
        self.assertEqual(self.light_of(self.folder / "a.png").shape, (48, 24, 3))
        lmconvert(self.atlas('[remap]\nimporter="texture"\n'), "-o", self.out, *HALF)
        self.assertEqual(Ktx2(self.out).layers, 0)
        self.assertIn("a.exr.import is empty", lmconvert(self.atlas(""), "-o", self.out).stderr)

    def test_a_bad_import_file_is_named_and_can_be_overridden(self):
        for text, code in ((godot_import(5), INVALID), (godot_import(0), INVALID),
                           (godot_import("two"), INVALID), (godot_import(2, 2), UNSUPPORTED),
                           (godot_import(2) + "slices/vertical=3\n", INVALID),
                           (godot_import(10 ** 30), UNSUPPORTED)):
            path = self.atlas(text)
            self.assertIn("a.exr.import", lmconvert(path, "-o", self.out, code=code).stderr)
            lmconvert(path, "-o", self.out, *HALF, "--layers", 2)

    def test_an_atlass_black_stays_out_of_its_mips(self):
        path = self.atlas(godot_import(2))
        write_image(path, np.tile(np.float32([1, 1, 1, 0])[None, :, None], (8, 1, 3)))
        for flags, edge in (((), 1), (("--set", "coverage=none"), 0.5)):
            lmconvert(path, "-o", self.out, *HALF, "--mips", *flags)
            self.assertEqual(np.frombuffer(Ktx2(self.out).levels[1], "f2")[4], edge)

    def test_unitys_direction_may_be_an_exr(self):
        light = write_image(self.folder / "Lightmap-0_comp_light.exr", LIGHT)
        direction = write_image(self.folder / "Lightmap-0_comp_dir.exr", BYTES / 255)
        blocks = []
        for flags in ((), ("--input", f"direction={direction}")):
            result, = lmconvert_json(light, "--from", "unity-directional", "-o", self.out, *flags)
            blocks.append(Ktx2(result["outputs"][1]).levels)
        self.assertEqual(*blocks)


if __name__ == "__main__":
    unittest.main()
