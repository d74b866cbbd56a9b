"""Our files as other programs read them, and damaged files and faults as lmconvert meets them."""
import json
import resource
import struct
import unittest
import zlib

import numpy as np
import zstandard
from hostlib import (INVALID, IO, UNSUPPORTED, USAGE, HostTest, Ktx2, lmconvert, native_only,
                     read_image, sized_bake, write_image)
from PIL import Image

WIDTH, HEIGHT = 44, 28
SET = "lumachroma-bc4-bc1"


def limit(kind, value):
    return lambda: resource.setrlimit(kind, (value, value))


def png_chunks(data):
    at = 8
    while at < len(data):
        size, name = struct.unpack_from(">I4s", data, at)
        yield name
        at += size + 12


class ContainerTest(HostTest):
    def setUp(self):
        super().setUp()
        self.source = write_image(self.folder / "in.exr", sized_bake(WIDTH, HEIGHT))

    def encode(self, name, format, *flags, **options):
        self.last = lmconvert(self.source, "-o", self.folder / name, "--format", format, *flags,
                              **options)
        return self.folder / name

    def decode(self, path):
        lmconvert(path, "-o", self.folder / "back.exr")
        return read_image(self.folder / "back.exr")[0]

    def refused(self, path, code, *words):
        done = lmconvert(path, "-o", self.folder / "never.exr", code=code,
                         preexec_fn=limit(resource.RLIMIT_DATA, 200 << 20))
        for word in (path.name, *words):
            self.assertIn(word, done.stderr)
        self.assertFalse((self.folder / "never.exr").exists())

    def patched(self, path, offset, layout, *values):
        data = bytearray(path.read_bytes())
        struct.pack_into(layout, data, offset, *values)
        copy = self.folder / f"patched{path.suffix}"
        copy.write_bytes(data)
        return copy


class OtherReaders(ContainerTest):
    def test_png_and_webp_keep_every_byte_and_have_no_colour_space(self):
        wanted = Ktx2(self.encode("a.ktx2", "rgbe-rgba8"))
        texels = np.frombuffer(wanted.levels[0], "u1")
        for name in ("a.png", "a.webp"):
            np.testing.assert_array_equal(np.ravel(Image.open(self.encode(name, "rgbe-rgba8"))),
                                          texels)
        png = self.folder / "a.png"
        self.assertEqual(set(png_chunks(png.read_bytes())), {b"IHDR", b"iTXt", b"IDAT", b"IEND"})
        with Image.open(png) as image:
            self.assertEqual(json.loads(image.info["lmcodec"]), wanted.parameters)
        with Image.open(self.folder / "a.webp") as image:
            self.assertNotIn("icc_profile", image.info)

    def test_colour_under_alpha_zero_survives(self):
        flags = ("--set", "threshold=0.5", "--set", "scale=64", "--set", "method=naive")
        wanted = np.frombuffer(Ktx2(self.encode("a.ktx2", "rgbm-rgba8", *flags)).levels[0], "u1")
        texels = wanted.reshape(-1, 4)
        self.assertTrue(texels[texels[:, 3] == 0].any())
        for name in ("a.png", "a.webp"):
            path = self.encode(name, "rgbm-rgba8", *flags)
            np.testing.assert_array_equal(np.ravel(Image.open(path)), wanted)
            np.testing.assert_array_equal(self.decode(path), self.decode(self.folder / "a.ktx2"))

    def test_lossy_files_decode_close_to_the_lossless_one(self):
        exact = self.decode(self.encode("a.png", "log-rgb8"))
        for name, *flags in (("a.jpg",), ("a.webp", "--lossy", 95)):
            error = np.abs(self.decode(self.encode(name, "log-rgb8", *flags)) - exact).mean()
            self.assertTrue(0 < error < 0.1 * exact.mean(), (name, error))

    def test_openimageio_reads_the_dds(self):
        path = self.encode("a.dds", "hdr-bc6h", "--mips")
        np.testing.assert_array_equal(read_image(path)[0], self.decode(path))
        data = self.encode("b.dds", "rgbm-bc3").read_bytes()
        wanted = Ktx2(self.encode("b.ktx2", "rgbm-bc3"))
        mark, length = struct.unpack_from("<4sI", data, 32)
        self.assertEqual((mark, data[84:88]), (b"LMCD", b"DXT5"))
        self.assertEqual(data[128:-length], wanted.levels[0])
        self.assertEqual(json.loads(data[-length:]), wanted.parameters)

    def test_zstd_levels_unpack_to_the_plain_ones(self):
        plain = Ktx2(self.encode("a.ktx2", "hdr-rgb9e5", "--mips"))
        packed = Ktx2(self.encode("b.ktx2", "hdr-rgb9e5", "--mips", "--zstd", 22))
        self.assertEqual([zstandard.decompress(level) for level in packed.levels], plain.levels)

    def test_a_sidecar_serves_a_png_that_an_optimiser_rewrote(self):
        write_image(self.source, np.tile(sized_bake(4, 4), (3, 3, 1)))
        path = self.encode("a.png", "log-rgb8", "--sidecar")
        wanted = self.decode(path)
        Image.open(path).convert("P", palette=Image.Palette.ADAPTIVE).save(path)
        self.assertNotIn(b"lmcodec", path.read_bytes())
        np.testing.assert_array_equal(self.decode(path), wanted)

    def test_a_sidecar_that_was_saved_again_is_read_or_named(self):
        path = self.encode("a.ktx2", "rgbm-bc3", "--sidecar", "--no-metadata")
        wanted, sidecar = self.decode(path), self.folder / "a.ktx2.json"
        text = json.dumps(json.loads(sidecar.read_text()), indent=2).replace("\n", "\r\n")
        sidecar.write_bytes(text.encode("utf-8-sig"))
        np.testing.assert_array_equal(self.decode(path), wanted)
        for data, cause in ((text.encode("utf-16"), "UTF-16"), (text[:-1].encode(), "JSON"),
                            (text.replace("scale", "scael").encode(), "scale")):
            sidecar.write_bytes(data)
            done = lmconvert(path, "-o", self.folder / "b.exr", code=INVALID)
            self.assertRegex(done.stderr, rf"a\.ktx2\.json: .*{cause}")

    def test_an_earlier_sidecar_never_goes_stale(self):
        self.encode("a.ktx2", "rgbm-bc3", "--sidecar")
        path = self.encode("a.ktx2", "log-rgb8")
        self.assertEqual(json.loads((self.folder / "a.ktx2.json").read_text()),
                         Ktx2(path).parameters)


class Refusals(ContainerTest):
    def test_a_refusal_says_what_would_work(self):
        for name, format, flags, code, hint in (
            ("a.dds", "rgbm-etc2", (), UNSUPPORTED, "rgbm-bc3"),
            ("a.png", "hdr-bc6h", (), UNSUPPORTED, "rgbm-rgba8"),
            ("a.jpg", "rgbm-rgba8", (), UNSUPPORTED, "log-rgb8"),
            ("a.webp", "rgbe-rgba8", ("--lossy", 90), UNSUPPORTED, "lossless"),
            ("a.png", "log-rgb8", ("--mips",), UNSUPPORTED, ".ktx2"),
            ("a.dds", "hdr-bc6h", ("--zstd", 3), USAGE, ".ktx2"),
        ):
            self.encode(name, format, *flags, code=code)
            self.assertIn(hint, self.last.stderr)
        self.assertEqual(self.files(), ["in.exr"])

    def test_cut_files_are_invalid(self):
        for name, *flags in (("a.ktx2",), ("z.ktx2", "--zstd", 1), ("a.dds",), ("a.png",),
                             ("a.webp",), ("a.jpg",)):
            path = self.encode(name, "log-rgb8" if "jpg" in name else "rgbm-rgba8", *flags)
            data = path.read_bytes()
            for size in (len(data) // 2, len(data) - 3):
                path.write_bytes(data[:size])
                self.refused(path, INVALID)

    def test_lying_ktx2_headers_are_refused_without_allocating(self):
        path = self.encode("a.ktx2", "hdr-rgba16f", "--zstd", 1)
        self.refused(self.patched(path, 20, "<I", 32769), UNSUPPORTED, "32768")
        self.refused(self.patched(path, 20, "<2I", 32768, 32768), INVALID)
        self.refused(self.patched(path, 32, "<I", 2049), UNSUPPORTED, "2048")
        self.refused(self.patched(path, 40, "<I", 1 << 30), INVALID)
        self.refused(self.patched(path, 60, "<I", 1 << 31), INVALID)
        self.refused(self.patched(path, 80, "<Q", (1 << 64) - 1), INVALID)
        huge = self.patched(path, 20, "<4I", 32768, 32768, 0, 2)
        self.refused(self.patched(huge, 96, "<Q", 16 << 30), UNSUPPORTED, "limit")
        self.refused(self.patched(path, path.stat().st_size - 9, "B", 0x55), INVALID, "damaged")
        with path.open("ab") as file:
            file.truncate(3 << 20)
        self.refused(self.patched(path, 60, "<I", 2 << 20), UNSUPPORTED, "metadata")

    def test_lying_dds_and_png_headers_are_refused(self):
        dds = self.encode("a.dds", "hdr-bc6h")
        self.refused(self.patched(dds, 12, "<2I", 32768, 32768), INVALID)
        self.refused(self.patched(dds, 140, "<I", 1 << 20), UNSUPPORTED, "layers")
        png = self.encode("a.png", "log-rgb8")
        self.refused(self.patched(png, 33, ">I", 1 << 30), INVALID, "cut short")
        png = self.patched(png, 16, ">I", 40000)
        self.refused(self.patched(png, 29, ">I", zlib.crc32(png.read_bytes()[12:29])), UNSUPPORTED)

    def test_metadata_that_is_newer_broken_or_at_odds(self):
        path = self.encode("a.ktx2", "rgbm-rgba8")
        at = path.read_bytes().index(b'"version":1')
        self.refused(self.patched(path, at, "11s", b'"version":2'), UNSUPPORTED, "version")
        self.refused(self.patched(path, at, "c", b"]"), INVALID, "JSON")
        self.refused(self.patched(path, 12, "<I", 123), INVALID)


class Sets(ContainerTest):
    def test_a_missing_or_foreign_sibling_is_named(self):
        first, sibling = self.encode("a.ktx2", SET), self.folder / "a.chroma.ktx2"
        self.assertEqual(Ktx2(first).parameters["set"]["files"], {"chroma": sibling.name})
        self.refused(sibling, USAGE, "chroma plane")
        sibling.unlink()
        self.refused(first, IO, sibling.name, "missing")
        for size in ((WIDTH, HEIGHT), (WIDTH, 2 * HEIGHT)):
            write_image(self.source, sized_bake(*size, seed=2))
            self.encode("b.ktx2", SET)
            (self.folder / "b.chroma.ktx2").replace(sibling)
            self.refused(first, INVALID, sibling.name, "does not match")

    @native_only
    def test_a_set_can_be_renamed(self):
        first = self.encode('a "光".dds', SET, "--mips")
        wanted = self.decode(first)
        first = first.rename(self.folder / "b.dds")
        np.testing.assert_array_equal(self.decode(first), wanted)
        (self.folder / 'a "光".chroma.dds').rename(self.folder / "b.chroma.dds")
        np.testing.assert_array_equal(self.decode(first), wanted)

    def test_a_set_is_written_whole_or_not_at_all(self):
        (self.folder / "a.chroma.ktx2").mkdir()
        self.encode("a.ktx2", SET, "--sidecar", code=IO)
        self.assertEqual(self.files(), ["a.chroma.ktx2", "in.exr"])


class Faults(ContainerTest):
    @native_only
    def test_a_full_disk_leaves_the_earlier_file(self):
        for name, *flags in (("a.ktx2",), ("a.ktx2", "--zstd", 1), ("a.dds",), ("a.png",),
                             ("a.webp",), ("a.jpg",)):
            path = self.folder / name
            path.write_text("earlier")
            self.encode(name, "log-rgb8" if "jpg" in name else "rgbm-rgba8", *flags, code=IO,
                        preexec_fn=limit(resource.RLIMIT_FSIZE, 500))
            self.assertIn(f"{name}: cannot write: File too large", self.last.stderr)
            self.assertEqual(path.read_text(), "earlier")
            self.assertEqual(self.files(), [name, "in.exr"])
            path.unlink()


if __name__ == "__main__":
    unittest.main()
