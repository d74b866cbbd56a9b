"""lmktx as a script that was written for Khronos's ktx would use it."""
import json
import shutil
import struct
import unittest
import zlib

import numpy as np
import OpenImageIO as oiio
from hostlib import (BIN, INVALID, IO, LIB, SUFFIX, UNSUPPORTED, USAGE, HostTest, Ktx2, lmconvert,
                     read_image, run, sized_bake, skip_all, write_image)
from PIL import Image

DIFFERENT = 7
HALF = ("--format", "R16G16B16A16_SFLOAT")
BAKE = sized_bake(75, 50)


def lmktx(*arguments, **options):
    return run("lmktx", *arguments, **options)


def foreign_ktx2(vk_format, size, level, faces=1, scheme=0):
    """A file with no keys and an empty descriptor, which only `validate` would mind."""
    data = zlib.compress(level) if scheme else level
    fields = (vk_format, 1, *size, 0, 0, faces, 1, scheme, 104, 0, 0, 0, 0, 0)
    return (b"\xabKTX 20\xbb\r\n\x1a\n" + struct.pack("<13I2Q", *fields)
            + struct.pack("<3Q", 104, len(data), len(level)) + data)


class LmktxTest(HostTest):
    def setUp(self):
        super().setUp()
        self.source = write_image(self.folder / "in.exr", BAKE)
        self.out = self.folder / "out.ktx2"

    def create(self, *arguments):
        lmktx("create", *arguments, self.out)
        return Ktx2(self.out)

    def extract(self, *flags):
        lmktx("extract", *flags, self.out, self.folder / "back.exr")
        return read_image(self.folder / "back.exr")[0]


class Create(LmktxTest):
    def test_vk_names_and_ids_give_lmconverts_blocks(self):
        for name, format in (("BC6H_UFLOAT_BLOCK", "hdr-bc6h"), ("rgbm-etc2", "rgbm-etc2"),
                             ("vk_format_bc3_unorm_block", "rgbm-bc3"),
                             ("BC3_SRGB_BLOCK", "unity-rgbm-bc3")):
            ours = self.create("--format", name, "--generate-mipmap", "--zstd", 18, self.source)
            lmconvert(self.source, "-o", self.out, "--format", format, "--mips", "--zstd", 18)
            self.assertEqual((ours.levels, ours.parameters),
                             (Ktx2(self.out).levels, Ktx2(self.out).parameters))
            self.assertEqual(len(ours.levels), 7)

    def test_levels_are_generated_or_given(self):
        self.assertEqual(
            len(self.create(*HALF, "--generate-mipmap", "--levels", 3, self.source).levels), 3)
        small = sized_bake(37, 25, seed=2)
        second = write_image(self.folder / "small.exr", small)
        self.create(*HALF, "--levels", 2, self.source, second)
        np.testing.assert_array_equal(self.extract("--level", 1), small[..., :3])
        lmktx("create", *HALF, "--levels", 2, self.source, self.source, self.out, code=INVALID)
        lmktx("create", *HALF, "--levels", 2, self.source, self.out, code=USAGE)
        lmktx("create", *HALF, "--levels", 8, "--generate-mipmap", self.source, self.out,
              code=USAGE)

    def test_a_pvrtc_chain_ends_where_khronos_validator_needs_it_to(self):
        request = ("--format", "dldr-pvrtc", "--generate-mipmap",
                   write_image(self.source, BAKE[:32, :64]))
        self.assertEqual([len(level) for level in self.create(*request).levels], [1024, 256, 64])
        self.assertEqual(len(self.create("--levels", 7, *request).levels[-1]), 32)

    def test_layers_come_from_files_or_a_stack(self):
        other = sized_bake(75, 50, seed=2)
        files = self.create(*HALF, "--layers", 2, self.source,
                            write_image(self.folder / "b.exr", other))
        stack = write_image(self.folder / "stack.exr", np.concatenate([BAKE, other]))
        self.assertEqual(self.create(*HALF, "--layers", 2, stack).levels, files.levels)
        np.testing.assert_array_equal(self.extract("--layer", 1), other[..., :3])
        self.assertEqual(self.create(*HALF, "--layers", 1, self.source).layers, 1)
        lmktx("create", *HALF, self.source, stack, self.out, code=USAGE)

    def test_origins(self):
        assign, convert = "--assign-texcoord-origin", "--convert-texcoord-origin"
        for flags, orientation, step in (((assign, "bottom-left"), b"ru", 1),
                                         ((convert, "bottom-left"), b"ru", -1),
                                         ((convert, "top-left"), b"rd", 1),
                                         ((assign, "bottom-left", convert, "top-left"), b"rd", -1)):
            self.assertEqual(self.create(*HALF, *flags, self.source).keys["KTXorientation"],
                             orientation)
            np.testing.assert_array_equal(self.extract(), BAKE[::step, :, :3])

    def test_raw_blocks_go_out_and_in_again(self):
        fixed = ("--format", "rgbm-bc3", "--set", "scale=8", "--set", "threshold=0.1", "--set",
                 "gamma=2", "--levels", 2, "--layers", 2)
        wanted = self.create(*fixed, "--generate-mipmap", "--zstd", 1, self.source)
        light = self.extract("--level", 1)
        lmktx("extract", "--raw", "--all", self.out, self.folder / "raw")
        files = sorted((self.folder / "raw").iterdir())
        self.assertEqual(files[1].name, "output_level0_layer1.raw")
        raw = ("--raw", "--width", 75, "--height", 25, "--zstd", 1)
        self.assertEqual(self.create(*fixed, *raw, *files).levels, wanted.levels)
        np.testing.assert_array_equal(self.extract("--level", 1), light)
        self.assertNotIn("lmcodec", self.create("--format", "BC3_SRGB_BLOCK", *raw, files[0]).keys)
        lmktx("create", *HALF, *raw, files[0], self.out, code=INVALID)

    def test_values_in_any_case(self):
        wanted = self.create("--format", "rgbm-bc3", "--quality", "fast", self.source)
        found = self.create("--format", "RGBM-BC3", "--quality", "Fast", "--assign-tf", "LINEAR",
                            self.source)
        self.assertEqual(found.levels, wanted.levels)
        lmktx("extract", "--level", "ALL", self.out, self.folder / "levels")
        self.assertIn("levels/output.exr", self.files())

    def test_standard_streams(self):
        self.create(*HALF, self.source)
        for streams in (("-", "-"), ("--stdin", "--stdout")):
            done = lmktx("create", *HALF, *streams, input=self.source.read_bytes(), text=False)
            self.assertEqual(done.stdout, self.out.read_bytes())
        raw = lmktx("extract", "--raw", "-", "-", input=done.stdout, text=False).stdout
        self.assertEqual(raw, Ktx2(self.out).levels[0])
        self.assertIn("stdin", lmktx("create", "-", "-", input="", code=INVALID).stderr)

    def test_mistakes_get_ktxs_exit_codes_and_write_nothing(self):
        for flag in ("--cubemap", "--zlib=5", "--encode=uastc", "--mipmap-filter=box", "--width=9",
                     "--runtime-mipmap", "--assign-tf=pq_oetf", "--premultiply-alpha",
                     "--map-range-auto", "--uastc-hdr-lambda=1"):
            done = lmktx("create", *HALF, flag, self.source, self.out, code=UNSUPPORTED)
            self.assertIn(flag.split("=")[0], done.stderr)
        for flag in ("--format=BC2_UNORM_BLOCK", "--format=nothing", "--zstd=23", "--nothing"):
            lmktx("create", flag, self.source, self.out, code=USAGE)
        lmktx("create", self.source, self.source, code=USAGE)
        lmktx("create", "--layers", 2, self.source, self.folder / "page.exr", code=USAGE)
        lmktx("create", self.folder / "absent.exr", self.out, code=IO)
        lmktx(code=USAGE)
        self.assertEqual(self.files(), ["in.exr"])


class ExrInput(LmktxTest):
    """In an installation that lacks the OpenEXR module, so that only tinyexr can read."""

    def setUp(self):
        super().setUp()
        shutil.copy(BIN / f"lmktx{SUFFIX}", self.folder)
        self.wanted = self.create(*HALF, self.source).levels

    def create_alone(self, path, code=0):
        done = run(self.folder / "lmktx", "create", *HALF, "--plugin", LIB, path, self.out,
                   code=code)
        return done.stderr if code else Ktx2(self.out).levels

    def test_every_layout_reads_alike(self):
        for compression in ("none", "rle", "zips", "zip", "piz"):
            for layout in ({}, {"type": "float", "origin": (-7, 11)}, {"tile": 32},
                           {"openexr:lineOrder": "decreasingY"}):
                with self.subTest(compression=compression, **layout):
                    write_image(self.source, BAKE, compression=compression, **layout)
                    self.assertEqual(self.create_alone(self.source), self.wanted)

    def test_mipmapped_and_multipart(self):
        config = oiio.ImageSpec()
        config.set_format("half")
        config.attribute("maketx:fileformatname", "openexr")
        texture = self.folder / "mips.exr"
        oiio.ImageBufAlgo.make_texture(oiio.MakeTxTexture, str(self.source), str(texture), config)
        self.assertEqual(self.create_alone(texture), self.wanted)
        specs = [oiio.ImageSpec(75, 50, count, "half") for count in (1, 4)]
        specs[0].channelnames = ("Z",)
        output = oiio.ImageOutput.create("exr")
        output.open(str(self.source), specs)
        output.write_image(BAKE[..., :1].copy())
        output.open(str(self.source), specs[1], "AppendSubimage")
        output.write_image(BAKE)
        output.close()
        self.assertEqual(self.create_alone(self.source), self.wanted)

    def test_other_compressions_need_the_module(self):
        write_image(self.source, BAKE, compression="pxr24")
        self.assertEqual(self.create(*HALF, self.source).levels, self.wanted)
        self.assertIn("PXR24", self.create_alone(self.source, UNSUPPORTED))
        data = write_image(self.source, BAKE, type="float").read_bytes()
        self.source.write_bytes(data.replace(b"R\0\2\0\0\0", b"R\0\0\0\0\0", 1))
        self.assertIn("UINT", self.create_alone(self.source, UNSUPPORTED))

    def test_cut_and_lying_files_are_invalid(self):
        for compression in ("none", "rle", "zip", "piz"):
            data = write_image(self.source, BAKE, compression=compression).read_bytes()
            right = data.index(b"dataWindow") + 29
            for damaged in (data[:100], data[:-1], data[:right] + b"\x50" + data[right + 1:]):
                self.source.write_bytes(damaged)
                self.assertIn("in.exr", self.create_alone(self.source, INVALID))


class Reading(LmktxTest):
    def test_extract_takes_other_tools_files(self):
        faces = np.random.default_rng(1).integers(0, 256, (6, 5, 5, 4), "u1")
        self.out.write_bytes(foreign_ktx2(43, (5, 5), faces.tobytes(), faces=6, scheme=3))
        lmktx("extract", "--face", 4, self.out, self.folder / "face.png")
        np.testing.assert_array_equal(Image.open(self.folder / "face.png"), faces[4])
        self.out.write_bytes(foreign_ktx2(37, (5, 5), faces[0].tobytes()))
        np.testing.assert_allclose(self.extract(), faces[0, ..., :3] / 255, atol=1e-6)
        lmktx("extract", "--level", 1, self.out, self.folder / "a.exr", code=INVALID)
        self.out.write_bytes(foreign_ktx2(135, (4, 4), bytes(16)))
        lmktx("extract", self.out, self.folder / "a.exr", code=UNSUPPORTED)

    def test_a_texture_that_the_plugin_lacks(self):
        texels = np.random.default_rng(1).integers(0, 256, (5, 5, 4), "u1")
        self.out.write_bytes(foreign_ktx2(50, (5, 5), texels.tobytes()))
        lmktx("extract", self.out, self.folder / "a.png")
        np.testing.assert_array_equal(Image.open(self.folder / "a.png"), texels[..., [2, 1, 0, 3]])
        self.assertIn("identical: true", lmktx("compare", self.out, self.out).stdout)
        self.assertIn("B8G8R8A8_SRGB",
                      lmktx("compare", self.out, self.source, code=UNSUPPORTED).stderr)

    def test_info(self):
        stored = self.create("--format", "rgbm-bc3", "--generate-mipmap", self.source)
        report = json.loads(lmktx("info", "--format", "json", self.out).stdout)
        self.assertTrue(report["valid"])
        self.assertEqual(report["header"]["vkFormat"], "VK_FORMAT_BC3_UNORM_BLOCK")
        self.assertEqual([level["byteLength"] for level in report["index"]["levels"]],
                         [len(level) for level in stored.levels])
        self.assertEqual(report["lmcodec"]["parameters"], stored.parameters)
        self.assertIn("pixelWidth: 75\n", lmktx("info", self.out).stdout)

    def test_validate(self):
        self.create("--format", "lumachroma-bc4-bc1", "--zstd", 1, self.source)
        sibling = self.folder / "out.chroma.ktx2"
        for path in (self.out, sibling):
            self.assertEqual(lmktx("validate", "-e", path).stdout, "")
        data = self.out.read_bytes()
        for at, cause in ((16, "typeSize"), (116, "descriptor"), (data.index(b"KTXori"), "sorted"),
                          (len(data) - 1, "level 0"), (0, "not a KTX2")):
            self.out.write_bytes(data[:at] + bytes([data[at] ^ 0x20]) + data[at + 1:])
            report = json.loads(lmktx("validate", "-f", "json", self.out, code=INVALID).stdout)
            self.assertIn(cause, report["messages"][0]["message"])
        self.out.write_bytes(data)
        sibling.unlink()
        self.assertIn(sibling.name, lmktx("validate", self.out, code=INVALID).stdout)
        lmktx("validate", sibling, code=IO)

    def test_compare(self):
        self.create("--format", "rgbm-bc3", self.source)
        report = json.loads(lmktx("compare", "-f", "json", self.out, self.source).stdout)
        weighted = (self.extract() - BAKE[..., :3]) * BAKE[..., 3:]
        self.assertAlmostEqual(report["rmse"], np.sqrt((weighted ** 2).sum(-1).mean()), 5)
        self.assertEqual(list(report), ["display", "sampled", "filtered", "gutter", "rmse"])
        other = self.folder / "other.ktx2"
        lmconvert(self.source, "-o", other)
        lmktx("compare", self.out, other, code=DIFFERENT)
        self.assertIn("display: 0\n", lmktx("compare", other, other).stdout)


if __name__ == "__main__":
    if not (BIN / f"lmktx{SUFFIX}").exists():
        skip_all("lmktx is not built")
    unittest.main()
