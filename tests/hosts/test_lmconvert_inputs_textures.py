"""Other tools' DDS, KTX2 and .astc files as input, and sound files that we do not read."""
import struct
import unittest

import numpy as np
from foreign_files import TO_REC2020, astc, chroma_exr, dds, ktx2
from hostlib import INVALID, UNSUPPORTED, Ktx2, lmconvert, read_image, run, write_image
from PIL import Image
from test_lmconvert_inputs import BAKE, BYTES, InputTest, from_srgb

SIZE = BYTES.shape[1::-1]
UNIT = BYTES / 255


class Textures(InputTest):
    def assert_light(self, name, data, wanted, *flags, tolerance=1e-5):
        with self.subTest(name):
            np.testing.assert_allclose(self.light_of(self.file(name, data), *flags)[..., :3],
                                       wanted, rtol=tolerance, atol=tolerance)

    def test_formats_and_their_arrays_in_dds_and_ktx2(self):
        size, wide = (SIZE[0], SIZE[1] // 3), BYTES.astype("<u2") * 251
        floats = (UNIT * 1000 + 1e-3).astype("f4")
        cases = [(44, 87, BYTES[..., [2, 1, 0, 3]], UNIT), (37, 28, BYTES, UNIT),
                 (50, 91, BYTES[..., [2, 1, 0, 3]], from_srgb(UNIT)),
                 (43, 29, BYTES, from_srgb(UNIT)),
                 (91, 11, wide, wide / 65535), (9, 61, BYTES[..., 0], UNIT[..., [0, 0, 0]]),
                 (106, 6, floats[..., :3], floats)]
        for samples, grey, two, four in ((floats, (100, 41), (103, 16), (109, 2)),
                                         (floats.astype("f2"), (76, 54), (83, 34), (97, 10))):
            cases += [(*grey, samples[..., 0], samples[..., [0, 0, 0]]),
                      (*two, samples[..., :2], samples * [1, 1, 0, 0]), (*four, samples, samples)]
        for vk_format, dxgi, samples, light in cases:
            data = samples.tobytes()
            self.assert_light(f"{dxgi}.dds", dds(size, data, dxgi=dxgi, layers=3), light[..., :3])
            self.assert_light(f"{vk_format}.ktx2", ktx2(vk_format, size, data, 3), light[..., :3])

    def test_legacy_dds_goes_by_its_masks(self):
        grey, words = UNIT[..., [0, 0, 0]], BYTES[..., :2].copy().view("<u2").astype(int)
        for name, masks, samples, light in (
                ("grey", (8, 0xFF, 0, 0, 0), BYTES[..., 0], grey),
                ("no masks", (8, 0, 0, 0, 0), BYTES[..., 0], grey),
                ("alpha alone", (8, 0, 0, 0, 0xFF), BYTES[..., 0], grey),
                ("grey and alpha", (16, 0xFF, 0, 0, 0xFF00), BYTES[..., :2], grey),
                ("two", (32, 0xFFFF, 0xFFFF0000, 0, 0), BYTES[..., [0, 0, 1, 1]],
                 UNIT[..., :3] * [1, 1, 0]),
                ("bgr", (24, 0xFF0000, 0xFF00, 0xFF, 0), BYTES[..., 2::-1], UNIT[..., :3]),
                ("565", (16, 0xF800, 0x7E0, 0x1F, 0), BYTES[..., :2],
                 (words >> [11, 5, 0] & [31, 63, 31]) / [31, 63, 31])):
            self.assert_light(f"{name}.dds", dds(SIZE, samples.tobytes(), masks=masks), light)
        self.assert_light("padded.dds", dds((11, 9), BYTES[..., 0].tobytes(), pitch=12,
                                            masks=(8, 0xFF, 0, 0, 0)), grey[:, :11])

    def test_legacy_blocks_are_linear_and_match_pillow(self):
        for code in ("DXT1", "DXT3", "DXT5"):
            data = dds((12, 8), BYTES.tobytes()[:96], code.encode())
            with Image.open(self.file("pillow.dds", data)) as image:
                wanted = np.array(image)[..., :3] / 255
            self.assert_light(f"{code}.dds", data, wanted, tolerance=0.008)

    def test_alpha_is_coverage_in_both(self):
        data, size = BAKE.tobytes(), BAKE.shape[1::-1]
        self.assert_same_blocks(BAKE, [self.file("a.ktx2", ktx2(109, size, data)),
                                       self.file("b.dds", dds(size, data, dxgi=2))])

    def test_swizzles(self):
        for swizzle, light in (("bgra", UNIT[..., 2::-1]),
                               ("a01r", UNIT[..., 3:] * [1, 0, 0] + [0, 0, 1])):
            self.assert_light("a.ktx2", ktx2(37, SIZE, BYTES.tobytes(), swizzle=swizzle), light)
        lmconvert(self.file("a.ktx2", ktx2(37, SIZE, BYTES.tobytes(), swizzle="xyzw")), "-o",
                  self.folder / "b.ktx2", code=INVALID)

    def test_input_encoding_is_of_the_stored_values(self):
        for dxgi in (28, 29):
            data = dds(SIZE, BYTES.tobytes(), dxgi=dxgi)
            for encoding, light in (("srgb", from_srgb(UNIT)), ("linear", UNIT),
                                    ("rgbm:scale=4,threshold=0,gamma=1", 4 * UNIT * UNIT[..., 3:])):
                self.assert_light("a.dds", data, light[..., :3], "--input-encoding", encoding,
                                  tolerance=1e-3)

    def test_primaries_of_a_ktx2(self):
        light = (UNIT[..., :3] + 0.1).astype("f4")
        path = self.file("a.ktx2", ktx2(106, SIZE, (light @ TO_REC2020.T).astype("f4").tobytes(),
                                        primaries=4))
        back = self.folder / "back.exr"
        for command in (("lmconvert", path, "-o", back), ("lmktx", "extract", path, back)):
            self.assertIn("Rec. 2020", run(*command).stderr)
            np.testing.assert_allclose(read_image(back)[0], light, atol=1e-3)

    def test_astc_files_hdr_and_ldr(self):
        source, packed = write_image(self.folder / "a.exr", BAKE), self.folder / "a.ktx2"
        for format in ("hdr-astc-6x5", "scaled-astc-6x5"):
            lmconvert(source, "-o", packed, "--format", format, "--no-metadata")
            self.assert_light("a.astc", astc((6, 5), BAKE.shape[1::-1], Ktx2(packed).levels[0]),
                              self.light_of(packed), tolerance=1e-3)

    def test_a_dds_from_a_pipe(self):
        lmconvert("-", "-o", self.folder / "a.exr", "--set", "coverage=alpha",
                  input=dds(SIZE, BYTES.tobytes(), dxgi=28), text=False)
        np.testing.assert_allclose(read_image(self.folder / "a.exr")[0], UNIT, atol=1e-6)

    def test_subsampled_chroma(self):
        y, x = np.mgrid[:40, :30]
        light = np.stack([1 + x / 30, np.full(x.shape, 1.5), 1 + y / 40], -1)
        path = self.file("a.exr", chroma_exr(light))
        np.testing.assert_allclose(self.light_of(path)[:-1, :-1], light[:-1, :-1], rtol=1e-3)
        run("lmktx", "create", "--format", "hdr-rgba16f", path, self.folder / "a.ktx2")
        np.testing.assert_allclose(self.light_of(self.folder / "a.ktx2"), light, rtol=0.03)


class NotRead(InputTest):
    def assert_refused(self, name, data, code, words):
        path = self.file(name, data)
        for command in (("lmconvert", path, "-o"), ("lmktx", "create", path)):
            message = run(*command, self.folder / "out.ktx2", code=code).stderr
            self.assertRegex(message, f"{name}: .*{words}")
            self.assertNotIn("damaged", message)

    def test_a_sound_file_is_named(self):
        for name, data, words in (
                ("b.dds", dds((2, 2), bytes(16), dxgi=30), "R8G8B8A8_UINT"),
                ("c.dds", dds((2, 2), bytes(8), b"YUY2"), "YUY2"),
                ("a.wdp", b"II\xbc\1" + struct.pack("<I", 8) + bytes(99), "JPEG XR")):
            self.assert_refused(name, data, UNSUPPORTED, words)

    def test_htj2k_is_named(self):
        for compression in (10, 11):
            self.assert_refused("a.exr", chroma_exr(np.ones((2, 2, 3)), compression), UNSUPPORTED,
                                "HTJ2K")

    def test_a_git_lfs_pointer_is_called_one(self):
        text = b"version https://git-lfs.github.com/spec/v1\noid sha256:%064d\nsize 9\n" % 1
        for name in ("a.exr", "a.ktx2", "a.dds", "a.png"):
            self.assert_refused(name, text, INVALID, "a Git LFS pointer: run git lfs pull")


if __name__ == "__main__":
    unittest.main()
