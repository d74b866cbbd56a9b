"""Neither Unity nor Bevy runs here, so their files are held to what those engines' manuals and
sources say that they load, and to the sums that their shaders do."""
import re
import struct
import unittest

import numpy as np
from hostlib import (UNSUPPORTED, HostTest, Ktx2, lmconvert, lmconvert_json, read_image,
                     sized_bake, write_image)

# From the page on IHVImageFormatImporter: BC1, BC3, RGBA8, PVRTC, ETC2 and the square ASTC blocks.
UNITY_KTX_CODES = {0x83F0, 0x83F3, 0x8058, 0x8C00, 0x9274, 0x9278,
                   0x93B0, 0x93B2, 0x93B4, 0x93B7, 0x93BB, 0x93BD}
# The same page's DXGI formats, then its legacy codes.
UNITY_DDS_CODES = {10, 26, 28, 29, 71, 72, 77, 78, 95, 113, *struct.unpack("<2I", b"DXT1DXT5")}
DXGI_BC6H = 95


def dds_code(data):
    return struct.unpack_from("<I", data, 128 if data[84:88] == b"DX10" else 84)[0]


class Files(HostTest):
    def setUp(self):
        super().setUp()
        # Dark at the top and bright at the bottom, in a size that most blocks must pad.
        self.light = sized_bake(28, 20)[..., :3] * 0.1 + np.linspace(0, 2, 20)[:, None, None]
        self.source = write_image(self.folder / "bake.exr", self.light)

    def convert(self, engine, *flags):
        """The report, the file, and its light in the order stored, without the padding."""
        report, = lmconvert_json(self.source, "-o", f"{self.folder}/out/", "--engine", engine,
                                 "--quality", "fast", *flags)
        return report, report["outputs"][0], self.decode(report["outputs"][0])

    def decode(self, path):
        lmconvert(path, "-o", self.folder / "back.exr")
        return read_image(self.folder / "back.exr")[0][:20, :28, :3]

    def requests(self, engine):
        """The engine's choice for each platform, and each format that it lists."""
        platforms = lmconvert_json("--list-formats")["platforms"]
        formats = lmconvert_json("--list-formats", "--engine", engine)["formats"]
        return ([("--platform", each["id"]) for each in platforms]
                + [("--format", each["id"]) for each in formats])

    def assert_near(self, stored, wanted):
        self.assertLess(abs(stored - wanted).mean(), 0.15)

    def test_unity_gets_a_format_that_it_imports_with_rows_that_end_up_rising(self):
        for flags in self.requests("unity"):
            with self.subTest(flags):
                report, path, stored = self.convert("unity", *flags)
                with open(path, "rb") as file:
                    data = file.read()
                if path.endswith(".ktx"):
                    self.assertIn(struct.unpack_from("<I", data, 28)[0], UNITY_KTX_CODES)
                else:
                    self.assertIn(dds_code(data), UNITY_DDS_CODES)
                unity_flips = path.endswith(".dds") and dds_code(data) != DXGI_BC6H
                self.assert_near(stored[::-1] if unity_flips else stored, self.light[::-1])
                self.assertRegex(report["format"], "^(hdr|unity-rgbm|dldr)-")
                self.assertIn("Lightmap Encoding", report["engine"]["notes"][0])

    def test_bevys_sample_times_the_intensity_is_the_light(self):
        for flags in self.requests("bevy"):
            with self.subTest(flags):
                report, path, stored = self.convert("bevy", *flags)
                self.assert_near(stored, self.light)
                # Without our parameters a file decodes to its samples, through sRGB if it says so.
                _, _, samples = self.convert("bevy", *flags, "--no-metadata")
                intensity = report["engine"]["intensity"]
                np.testing.assert_allclose(samples * intensity, stored, rtol=0.01, atol=1e-3)
                code = "\n".join(report["engine"]["code"])
                self.assertAlmostEqual(float(re.search(r"= (\S+)_f32 /", code).group(1)),
                                       intensity, 4)
                self.assertEqual("uv_rect" in code, "uv_scale" in report["parameters"])
                if path.endswith(".ktx2"):
                    self.assertEqual(Ktx2(path).layers, 0)

    def test_what_they_would_misdraw_is_refused(self):
        for engine, name, *flags in (("unity", "a.ktx2"), ("unity", "a.dds", "--layers", "2"),
                                     ("unity", "a.dds", "--format", "hdr-rgb9e5"),
                                     ("unity", "a.dds", "--format", "rgbm-bc3"),
                                     ("unity", "a.ktx", "--format", "hdr-astc-6x6"),
                                     ("unity", "a.ktx", "--format", "dldr-astc-6x5"),
                                     ("bevy", "a.ktx"), ("bevy", "a.ktx2", "--layers", "2"),
                                     ("bevy", "a.ktx2", "--format", "rgbm-bc3"),
                                     ("bevy", "a.ktx2", "--format=scaled-bc1", "--set=curve=pq")):
            with self.subTest([engine, name, *flags]):
                lmconvert(self.source, "-o", self.folder / name, "--engine", engine, *flags,
                          code=UNSUPPORTED)
                self.assertEqual(self.files(), ["bake.exr"])


if __name__ == "__main__":
    unittest.main()
