"""What bakers write is read by an installation that lacks OpenImageIO, as OpenImageIO reads it."""
import json
import shutil
import struct
import subprocess
import unittest

import numpy as np
import OpenImageIO as oiio
from PIL import Image

from hostlib import (BIN, INVALID, IS_EMULATED_ARM, LIB, UNSUPPORTED, HostTest, read_image, run,
                     sized_bake, write_image)

BAKE = sized_bake(70, 45)
BYTES = np.random.default_rng(3).integers(0, 256, (37, 13, 4), dtype="u1")
COMPRESSIONS = "none", "rle", "zips", "zip", "piz", "pxr24", "b44", "b44a", "dwaa", "dwab"


def tga(pixels, descriptor):
    """Plain BGRA, with a name before the texels."""
    height, width, _ = pixels.shape
    return (struct.pack("<3B9x2H2B", 3, 0, 2, width, height, 32, 8 | descriptor) + b"map"
            + pixels[..., [2, 1, 0, 3]].tobytes())


class WithoutOiio(HostTest):
    def setUp(self):
        super().setUp()
        self.tools = self.folder / "tools"
        self.tools.mkdir()
        for path in *BIN.glob("lmconvert*"), *LIB.glob("*lmcodec.[sd][ol]*"), *LIB.glob("*-exr.*"):
            shutil.copy(path, self.tools)

    def convert(self, *arguments, **options):
        return run(self.tools / "lmconvert", *arguments, **options)

    def file(self, name, data):
        (self.folder / name).write_bytes(data)
        return self.folder / name

    def assert_read_as(self, expected):
        """In strips of 16 rows, and also from the bottom up."""
        for flags, rows in ([], slice(None)), (["--flip"], slice(None, None, -1)):
            self.convert(*expected, "-o", f"{self.folder}/out/", "--container", "exr", "--tile", 16,
                         "--input-encoding", "linear", "--set", "coverage=alpha", *flags)
            for path, pixels in expected.items():
                with self.subTest(path.name, flags=flags):
                    read = read_image(self.folder / "out" / f"{path.stem}.exr")[0]
                    if pixels.shape[2] < 3:
                        pixels = pixels[..., [0, 0, *range(pixels.shape[2])]]
                    slack = 0.01 if IS_EMULATED_ARM and "dwa" in path.name else 0
                    np.testing.assert_allclose(read, np.maximum(pixels, 0)[rows],
                                               rtol=2e-7 + slack, atol=slack / 100)

    def assert_refused(self, paths, code, cause):
        done = self.convert(*paths, "-o", f"{self.folder}/out/", "--json", code=code)
        for path, result in zip(paths, json.loads(done.stdout), strict=True):
            self.assertEqual(result["status"], code, result)
            self.assertRegex(result["message"], f"{path.name}.*{cause}")

    def test_exr_in_every_compression_tiled_or_not(self):
        paths = [write_image(self.folder / f"{name}-{tile}-{kind}.exr", BAKE, compression=name,
                             tile=tile, type=kind, origin=(-3, 7))
                 for name in COMPRESSIONS for tile in (0, 32) for kind in ("half", "float")]
        self.assert_read_as({path: read_image(path)[0] for path in paths})

    def test_exr_through_a_pipe(self):
        path = write_image(self.folder / "a.exr", BAKE, compression="b44")
        self.convert("-", "-o", self.folder / "b.exr", input=path.read_bytes(), text=False)
        np.testing.assert_array_equal(read_image(self.folder / "b.exr")[0],
                                      np.maximum(read_image(path)[0], 0))

    def test_png_of_every_depth_and_kind(self):
        words = np.random.default_rng(4).integers(0, 65536, BYTES.shape, dtype="u2")
        expected = {}
        for count in 1, 2, 3, 4:
            for kind, codes, top in ("uint8", BYTES, 255), ("uint16", words, 65535):
                path = write_image(self.folder / f"{kind}-{count}.png", codes[..., :count],
                                   type=kind)
                expected[path] = codes[..., :count] / top
        for name, image, mode in (("palette", Image.fromarray(BYTES).quantize(11), "RGBA"),
                                  ("bit", Image.fromarray(BYTES[..., 0] > 99), "RGB")):
            image.save(self.folder / f"{name}.png")
            expected[self.folder / f"{name}.png"] = np.array(image.convert(mode)) / 255
        subprocess.run(["convert", "uint16-4.png", "-interlace", "PNG", "PNG64:interlaced.png"],
                       cwd=self.folder, check=True)
        expected[self.folder / "interlaced.png"] = words / 65535
        self.assert_read_as(expected)

    def test_tga_from_every_corner_and_in_every_kind(self):
        expected = {self.file(f"corner-{descriptor}.tga", tga(stored, descriptor)): BYTES / 255
                    for descriptor, stored in ((0x00, BYTES[::-1]), (0x10, BYTES[::-1, ::-1]),
                                               (0x20, BYTES), (0x30, BYTES[:, ::-1]))}
        for mode in "L", "P", "RGB", "RGBA":
            for runs in False, True:
                image = Image.fromarray(BYTES.repeat(3, 1)).convert("RGB" if mode == "P" else mode)
                image, path = image.convert(mode), self.folder / f"{mode}-{runs}.tga"
                image.save(path, rle=runs)
                expected[path] = np.array(image.convert("RGBA" if mode == "RGBA" else "RGB")) / 255
        self.assert_read_as(expected)

    def test_radiance(self):
        path = write_image(self.folder / "a.hdr", BAKE[..., :3], type="float")
        self.assert_read_as({path: read_image(path)[0]})

    def test_cut_and_lying_files_are_invalid(self):
        whole = {name: write_image(self.folder / name, BAKE, **how).read_bytes() for name, how in (
            ("dwaa.exr", {"compression": "dwaa"}), ("tiled.exr", {"tile": 16}), ("a.png", {}))}
        plain = tga(BYTES, 0)
        Image.fromarray(BYTES).save(self.folder / "runs.tga", rle=True)
        footer_bytes = 26
        self.assert_refused([
            *(self.file(f"cut-{name}", data[:-40]) for name, data in whole.items()),
            self.file("last.tga", plain[:-1]),
            self.file("cut.tga", (self.folder / "runs.tga").read_bytes()[:-footer_bytes - 1]),
            self.file("lie.tga", plain[:12] + struct.pack("<2H", 30000, 30000) + plain[16:]),
            self.file("text.exr", b"not an image\n" * 40)], INVALID, "truncated")

    def test_what_is_not_read_is_named(self):
        self.assert_refused([write_image(self.folder / "a.tif", BAKE)], UNSUPPORTED,
                            "OpenImageIO.*EXR")
        floats = write_image(self.folder / "a.exr", BAKE, type="float").read_bytes()
        self.assert_refused([self.file("a.exr", floats.replace(b"R\0\2\0\0\0", b"R\0\0\0\0\0", 1))],
                            UNSUPPORTED, "integers")
        spec = oiio.ImageSpec(4, 4, 4, "half")
        spec.deep = True
        self.assertTrue(oiio.ImageBuf(spec).write(str(self.folder / "deep.exr")))
        self.assert_refused([self.folder / "deep.exr"], UNSUPPORTED, "deep and volume")


if __name__ == "__main__":
    unittest.main()
