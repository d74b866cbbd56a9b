"""Every ordinary kind of file gives the same blocks as a clean EXR."""
import struct
import unittest

import numpy as np
import OpenImageIO as oiio
from PIL import Image

from hostlib import (INVALID, USAGE, HostTest, Ktx2, lmconvert,
                     lmconvert_json, native_only, read_image, sized_bake, write_image)

BAKE = sized_bake(70, 45)
RGB = BAKE[..., :3]
BYTES = np.random.default_rng(2).integers(0, 256, (9, 12, 4), dtype="u1")


def from_srgb(x):
    return np.where(x <= 0.04045, x / 12.92, ((x + 0.055) / 1.055) ** 2.4)


def names(layer, letters="RGBA"):
    return [f"{layer}.{letter}" for letter in letters]


def write_parts(path, parts, compression="zip"):
    specs = []
    for name, (pixels, channels) in parts.items():
        specs.append(oiio.ImageSpec(pixels.shape[1], pixels.shape[0], len(channels), "half"))
        specs[-1].channelnames = tuple(channels)
        specs[-1].attribute("oiio:subimagename", name)
        specs[-1].attribute("compression", compression)
    output = oiio.ImageOutput.create(str(path))
    assert output.open(str(path), tuple(specs))
    for i, (pixels, _) in enumerate(parts.values()):
        assert i == 0 or output.open(str(path), specs[i], "AppendSubimage")
        assert output.write_image(np.ascontiguousarray(pixels))
    output.close()
    return path


def dds(pixels, four_cc, dxgi=None):
    header = bytearray(128)
    struct.pack_into("<4s4I", header, 0, b"DDS ", 124, 0x1007, *pixels.shape[:2])
    struct.pack_into("<2I4s", header, 76, 32, 4, four_cc)
    return header + (struct.pack("<5I", dxgi, 3, 0, 1, 0) if dxgi else b"") + pixels.tobytes()


class InputTest(HostTest):
    def assert_same_blocks(self, clean, paths, *flags):
        reference = write_image(self.folder / "clean.exr", clean, type="float")
        lmconvert(reference, "-o", self.folder / "clean.ktx2", "--format", "rgbm-rgba8", "-q")
        results = lmconvert_json(*paths, "-o", f"{self.folder}/out/", "--format", "rgbm-rgba8",
                                 "--tile", 16, *flags)
        self.assertEqual(len(results), len(paths))
        for result in results:
            with self.subTest(result["inputs"][0]):
                self.assertEqual(Ktx2(result["outputs"][0]).levels,
                                 Ktx2(self.folder / "clean.ktx2").levels)

    def light_of(self, path, *flags):
        lmconvert(path, "-o", self.folder / "light.exr", *flags)
        return read_image(self.folder / "light.exr")[0]

    def file(self, name, data):
        (self.folder / name).write_bytes(data)
        return self.folder / name


class Exr(InputTest):
    def test_every_lossless_layout(self):
        kinds = {name: {"compression": name} for name in ("none", "rle", "zips", "zip", "piz")}
        kinds.update({
            "pxr24": {"compression": "pxr24"},
            "float": {"type": "float"},
            "tiled": {"tile": 16},
            "offset": {"origin": (-9, 21)},
            "offset tiled": {"origin": (5, -3), "tile": 32},
            "offset piz": {"origin": (5, -3), "compression": "piz"},
            "карта 地図": {}})
        paths = [write_image(self.folder / f"{name}.EXR", BAKE, **how)
                 for name, how in kinds.items()]
        mips = self.folder / "mips.exr"
        self.assertTrue(oiio.ImageBufAlgo.make_texture(
            oiio.MakeTxTexture, oiio.ImageBuf(str(paths[0])), str(mips)))
        self.assert_same_blocks(BAKE, paths + [mips])

    def test_decreasing_y(self):
        data = write_image(self.folder / "up.exr", BAKE, compression="none").read_bytes()
        order = data.index(b"lineOrder\0lineOrder\0") + 24
        height, chunk = len(BAKE), 8 + BAKE[0].size * 2
        start = len(data) - height * chunk
        offsets = [start + (height - 1 - y) * chunk for y in range(height)]
        down = (data[:order] + b"\1" + data[order + 1:start - 8 * height]
                + struct.pack(f"<{height}Q", *offsets)
                + b"".join(data[at:at + chunk] for at in offsets))
        self.assert_same_blocks(BAKE, [self.file("down.exr", down)])

    def test_lossy_compressions_give_what_openexr_decodes(self):
        for name in ("dwaa", "b44"):
            path = write_image(self.folder / f"{name}.exr", BAKE, compression=name)
            self.assert_same_blocks(read_image(path)[0], [path])

    def test_one_colour_layer_is_taken_without_asking(self):
        extra = np.concatenate([BAKE, RGB[::-1], RGB[:, ::-1, :1]], -1)
        self.assert_same_blocks(BAKE, [
            write_image(self.folder / "extra.exr", extra, [*"RGBA", *names("N", "XYZ"), "Z"]),
            write_image(self.folder / "blender.exr", extra, [
                *names("View Layer.Combined"), *names("View Layer.CryptoObject00", "rgb"),
                "View Layer.Depth.Z"]),
            write_parts(self.folder / "parts.exr",
                        {"depth": (RGB[..., :1], "Z"), "light": (BAKE, "RGBA")}),
            write_parts(self.folder / "piz parts.exr",
                        {"depth": (RGB[..., :1], "Z"), "light": (BAKE, "RGBA")}, "piz")])

    def test_several_layers_are_listed_and_picked(self):
        layers = write_image(self.folder / "layers.exr", np.concatenate([RGB[::-1], BAKE], -1),
                             names("View.Albedo", "RGB") + names("View.Light"))
        parts = write_parts(self.folder / "parts.exr",
                            {"Albedo": (RGB[::-1], "RGB"), "Light": (BAKE, "RGBA")})
        for path in (layers, parts):
            for flags in ([], ["--layer", "Ligh"]):
                refusal = lmconvert(path, "-o", self.folder / "x.ktx2", *flags, code=USAGE).stderr
                self.assertRegex(refusal, f"{path.name}.*Albedo, .*Light")
        self.assert_same_blocks(BAKE, [layers, parts], "--layer", "Light")
        self.assert_same_blocks(BAKE, [layers], "--layer", "View.Light")

    def test_grey(self):
        grey = BAKE[..., [0, 0, 0, 3]]
        self.assert_same_blocks(grey, [write_image(self.folder / "ya.exr", grey[..., 2:], "YA")])
        self.assert_same_blocks(grey[..., :3], [
            write_image(self.folder / f"{name}.exr", grey[..., :1], name) for name in "YR"])

    def test_chroma_is_not_mistaken_for_grey(self):
        light = RGB + 0.1
        y = light @ np.float32([0.21264, 0.71517, 0.07219])
        coded = np.stack([y, light[..., 0] / y - 1, light[..., 2] / y - 1], -1)
        path = write_image(self.folder / "yc.exr", coded, ["Y", "RY", "BY"], type="float")
        np.testing.assert_allclose(self.light_of(path), light, rtol=1e-4)


class OtherFloatFiles(InputTest):
    @native_only
    def test_tiff(self):
        self.assert_same_blocks(BAKE, [
            write_image(self.folder / "strips.tif", BAKE, type="float"),
            write_image(self.folder / "tiles.TIFF", BAKE, type="float", tile=16)])

    def test_dds(self):
        self.assert_same_blocks(BAKE, [
            self.file("half.dds", dds(BAKE.astype("f2"), struct.pack("<I", 113))),
            self.file("float.dds", dds(BAKE, struct.pack("<I", 116))),
            self.file("half10.DDS", dds(BAKE.astype("f2"), b"DX10", 10)),
            self.file("float10.dds", dds(BAKE, b"DX10", 2))])

    def test_pfm_in_both_byte_orders(self):
        self.assert_same_blocks(RGB, [
            self.file("little.pfm", b"PF\n70 45\n-1.0\n" + RGB[::-1].astype("<f4").tobytes()),
            self.file("big.pfm", b"PF\n70\n45\n1\n" + RGB[::-1].astype(">f4").tobytes())])

    def test_radiance_as_its_writers_spell_it(self):
        rgbe = np.repeat(BYTES[:, :4] | np.array([128, 0, 0, 0], "u1"), 3, axis=1)
        rgbe[..., 3] = 126 + rgbe[..., 3] % 4
        light = np.ldexp(rgbe[..., :3].astype("f4"), rgbe[..., 3:].astype(int) - 136)
        flat = rgbe.tobytes()
        old_runs = b"".join(texel.tobytes() + b"\1\1\1\2" for texel in rgbe[:, ::3].reshape(-1, 4))
        header = b"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n"
        self.assert_same_blocks(light, [
            write_image(self.folder / "runs.hdr", light, type="float"),
            self.file("flat.hdr", header + b"-Y 9 +X 12\n" + flat),
            self.file("old runs.hdr", header + b"-Y 9 +X 12\n" + old_runs),
            self.file("turned.hdr", header + b"+Y 9 -X 12\n" + rgbe[::-1, ::-1].tobytes()),
            self.file("rgbe.pic", b"#?RGBE\n# " + b"x" * 999 + b"\nGAMMA=1\n\n-Y 9 +X 12\n" + flat),
            self.file("crlf.HDR", header.replace(b"\n", b"\r\n") + b"-Y 9 +X 12\r\n" + flat)])


class IntegerFiles(InputTest):
    def test_they_are_srgb_and_never_multiplied_by_alpha(self):
        pixels = BYTES / 255
        pixels[::2, :, 3] = 0
        paths = [write_image(self.folder / name, pixels, type=kind) for name, kind in
                 (("8.png", "uint8"), ("16.png", "uint16"), ("targa.tga", "uint8"))]
        lmconvert(*paths, "-o", self.folder, "--container", "exr")
        for path in paths:
            light = read_image(path.with_suffix(".exr"))[0]
            np.testing.assert_allclose(light[..., :3], from_srgb(pixels[..., :3]), rtol=1e-6)
            np.testing.assert_allclose(light[..., 3], pixels[..., 3], rtol=1e-6)

    def test_encodings_of_other_tools(self):
        path = self.folder / "coded.webp"
        codes = BYTES.copy()
        codes[..., 3] = 120 + codes[..., 3] % 16
        Image.fromarray(codes).save(path, lossless=True)
        rgb, a = codes[..., :3] / 255, codes[..., 3:] / 255
        for encoding, light in {
                "linear": rgb,
                "rgbm:scale=16,threshold=0,gamma=1": 16 * rgb * a,
                "rgbm:scale=64,threshold=0,gamma=2": (8 * rgb * a) ** 2,
                "unity-rgbm": (5 * a) ** 2.2 * from_srgb(rgb),
                "dldr": 2 ** 2.2 * from_srgb(rgb),
                "rgbe": rgb * 2.0 ** (codes[..., 3:] - 128.0)}.items():
            with self.subTest(encoding):
                read = self.light_of(path, "--input-encoding", encoding)
                np.testing.assert_allclose(read[..., :3], light, rtol=1e-4)
                self.assertEqual(read.shape[2], 4 if encoding in ("linear", "dldr") else 3)

    def test_a_dds_without_metadata_is_plain_light(self):
        source, packed = write_image(self.folder / "a.exr", RGB), self.folder / "a.dds"
        lmconvert(source, "-o", packed, "--format", "hdr-rgb9e5", "--no-metadata")
        np.testing.assert_allclose(self.light_of(packed), RGB, atol=0.01)

    def test_logluv(self):
        source, coded = write_image(self.folder / "a.exr", RGB + 0.1), self.folder / "a.png"
        lmconvert(source, "-o", coded, "--format", "logluv-rgba8")
        np.testing.assert_allclose(self.light_of(coded, "--input-encoding", "logluv"), RGB + 0.1,
                                   rtol=0.06)

    def test_encodings_that_cannot_be_guessed_are_refused(self):
        path = self.folder / "opaque.webp"
        Image.fromarray(BYTES[..., :3]).save(path, lossless=True)
        for encoding, code, hint in (("rgbm", USAGE, "scale=16"), ("rgbx", USAGE, "logluv"),
                                     ("rgbm:scale", USAGE, "KEY=VALUE"),
                                     ("rgbe", INVALID, "alpha")):
            self.assertIn(hint, lmconvert(path, "-o", self.folder / "x.ktx2", "--input-encoding",
                                          encoding, code=code).stderr)


class Samples(InputTest):
    def test_bad_samples_are_cleaned_and_counted_once(self):
        dirty, clean = BAKE.copy(), BAKE.copy()
        for x, (bad, good) in enumerate([(np.nan, 0), (-0.001, 0), (-np.inf, 0), (np.inf, 65504),
                                         (1e9, 65504)]):
            dirty[3, x, 1], clean[3, x, 1] = bad, good
        results = lmconvert_json(write_image(self.folder / "dirty.exr", dirty, type="float"),
                                 write_image(self.folder / "clean.exr", clean, type="float"),
                                 "-o", self.folder, "--mips", "--quality", "fast")
        self.assertEqual(*(Ktx2(result["outputs"][0]).levels for result in results))
        self.assertEqual([len(result["warnings"]) for result in results], [2, 1])
        self.assertRegex(results[0]["warnings"][1], "1 NaN and 2 negative.* 2 infinite")

    def test_padding_does_not_make_alpha_suspect(self):
        pixels = np.ones((40, 40, 4), np.float32)
        pixels[..., :3] = np.linspace(0.2, 1, 40)[:, None, None]
        pixels[:, -1, 3] = 0.5
        flags = "-o", self.folder / "out.ktx2", "--format", "dldr-pvrtc", "--pad"
        edge = write_image(self.folder / "edge.exr", pixels)
        self.assertNotIn("alpha", lmconvert(edge, *flags).stderr)
        pixels[:, 20:, 3] = 0.5
        shadow = write_image(self.folder / "shadow.exr", pixels)
        self.assertIn("alpha", lmconvert(shadow, *flags).stderr)

    def test_a_mask_replaces_alpha(self):
        bare = write_image(self.folder / "bare.exr", RGB)
        for name, mask in (("grey", BAKE[..., 3:]), ("alpha", BAKE * [0, 0, 0, 1]),
                           ("opaque", np.maximum(BAKE[..., 3:], [0, 0, 0, 1]))):
            path = write_image(self.folder / f"{name}.exr", mask)
            np.testing.assert_array_equal(self.light_of(bare, "--mask", path), BAKE)
        small = write_image(self.folder / "small.exr", BAKE[1:])
        refusal = lmconvert(bare, "-o", self.folder / "x.ktx2", "--mask", small, code=INVALID)
        self.assertRegex(refusal.stderr, "small.exr.*70x44.*70x45")


if __name__ == "__main__":
    unittest.main()
