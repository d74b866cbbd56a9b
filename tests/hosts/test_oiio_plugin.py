"""lmcodec.imageio.so in the system's own oiiotool and iinfo."""
import os
import subprocess
import unittest

import numpy as np

from hostlib import (LIB, HostTest, Ktx2, lmconvert, read_image, sized_bake, skip_all,
                     write_image)

os.environ["OIIO_LIBRARY_PATH"] = str(LIB)


class OiioPlugin(HostTest):
    def setUp(self):
        super().setUp()
        self.source = write_image(self.folder / "hut.exr", sized_bake(40, 24))

    def tool(self, command, succeeds=True):
        done = subprocess.run(command.split(), cwd=self.folder, capture_output=True, text=True)
        self.assertEqual(done.returncode == 0, succeeds, done.stdout + done.stderr)
        return done.stdout + done.stderr

    def lmconvert(self, arguments):
        lmconvert(*arguments.split(), "--quiet", cwd=self.folder)

    def ktx2(self, name):
        return Ktx2(self.folder / name)

    def assert_same_texture(self, ours, theirs):
        ours, theirs = self.ktx2(ours), self.ktx2(theirs)
        self.assertEqual(ours.parameters, theirs.parameters)
        self.assertEqual((ours.layers, ours.levels), (theirs.layers, theirs.levels))

    def test_blocks_equal_lmconverts(self):
        cases = {"": "",
                 "--compression rgbm-bc3": "--format rgbm-bc3",
                 "--tile 16 16 --compression rgbm-bc3": "--format rgbm-bc3",
                 "--attrib lmcodec:platform ios --attrib lmcodec:tier normal":
                     "--platform ios --tier normal",
                 "--compression rgbm-bc3 --attrib lmcodec:scale 4.1 --attrib lmcodec:mips 1 "
                 "--attrib lmcodec:quality fast --attrib lmcodec:zstd 5":
                     "--format rgbm-bc3 --set scale=4.1 --mips --quality fast --zstd 5"}
        for attributes, flags in cases.items():
            with self.subTest(attributes):
                self.tool(f"oiiotool hut.exr {attributes} -o ours.ktx2")
                self.lmconvert(f"hut.exr -o expected.ktx2 {flags}")
                self.assert_same_texture("ours.ktx2", "expected.ktx2")

    def test_integers_are_srgb_as_in_lmconvert(self):
        write_image(self.folder / "ldr.png", sized_bake(40, 24)[..., :3], type="uint8")
        self.tool("oiiotool ldr.png --compression dldr-etc1 -o ours.ktx2")
        self.lmconvert("ldr.png -o expected.ktx2 --format dldr-etc1")
        self.assert_same_texture("ours.ktx2", "expected.ktx2")

    def test_reading_gives_light_mips_and_parameters(self):
        write_image(self.source, sized_bake(80, 72))
        self.lmconvert("hut.exr -o hut.ktx2 --format rgbm-bc3 --mips --set scale=4.5")
        self.lmconvert("hut.ktx2 -o expected.exr")
        self.tool("oiiotool hut.ktx2 -o back.exr")
        np.testing.assert_array_equal(read_image(self.folder / "back.exr")[0],
                                      read_image(self.folder / "expected.exr")[0])
        listing = self.tool("iinfo -v hut.ktx2")
        for line in ("MIP-map levels: 80x72 40x36 20x18 10x9 5x4 2x2 1x1", "lmcodec:scale: 4.5",
                     'compression: "rgbm-bc3"', 'oiio:ColorSpace: "Linear"'):
            self.assertIn(line, listing)

    def test_parameters_follow_a_copy_only_within_their_encoding(self):
        self.lmconvert("hut.exr -o a.ktx2 --format rgbm-rgba8 --mips --flip --set scale=9.3")
        self.tool("oiiotool a.ktx2 -o copy.ktx2 --attrib lmcodec:platform standalone -o hdr.ktx2 "
                  "a.ktx2 --compression rgbm-bc3 -o bc3.ktx2 --compression scaled-bc1 -o bc1.ktx2")
        self.assertEqual(self.ktx2("copy.ktx2").parameters, self.ktx2("a.ktx2").parameters)
        self.assertEqual(self.ktx2("copy.ktx2").keys["KTXorientation"], b"ru")
        self.assertEqual(len(self.ktx2("copy.ktx2").levels), 6)
        self.assertEqual(self.ktx2("hdr.ktx2").parameters["format"], "hdr-bc6h")
        self.assertAlmostEqual(self.ktx2("bc3.ktx2").parameters["scale"], 9.3, 5)
        self.assertLess(self.ktx2("bc1.ktx2").parameters["scale"], 5)

    def test_subimages_are_array_layers(self):
        write_image(self.folder / "barn.exr", sized_bake(40, 24, seed=2))
        self.tool("oiiotool hut.exr barn.exr --siappend -o ours.ktx2")
        self.lmconvert("hut.exr barn.exr --array -o expected.ktx2")
        self.assert_same_texture("ours.ktx2", "expected.ktx2")
        self.lmconvert("ours.ktx2 -o stack.exr")
        np.testing.assert_array_equal(read_image(self.folder / "ours.ktx2", part=1)[0],
                                      read_image(self.folder / "stack.exr")[0][24:])

    def test_siblings_take_the_final_name_and_not_oiiotools_temporary_one(self):
        self.tool("oiiotool hut.exr --compression lumachroma-bc4-bc1 --attrib lmcodec:sidecar 1 "
                  "-o two.ktx2")
        self.assertEqual(self.files(), ["hut.exr", "two.chroma.ktx2", "two.ktx2", "two.ktx2.json"])
        self.lmconvert("two.ktx2 -o back.exr")

    def test_a_compression_that_is_not_ours_is_passed_over(self):
        for compression, format in (("htj2k32", "hdr-bc6h"), ("zstd:9", "hdr-bc6h"),
                                    ("RGBM-BC3", "rgbm-bc3")):
            self.tool(f"oiiotool hut.exr --compression {compression} -o ours.ktx2")
            self.assertEqual(self.ktx2("ours.ktx2").parameters["format"], format)

    def test_the_containers_of_engines(self):
        for name in ("a.ktx", "a.ctexarray"):
            self.tool(f"oiiotool hut.exr -o {name}")
            self.lmconvert(f"{name} -o back.exr")
            np.testing.assert_array_equal(read_image(self.folder / name)[0],
                                          read_image(self.folder / "back.exr")[0])

    def test_dds(self):
        self.tool("oiiotool hut.exr --compression rgbm-bc3 -o ours.dds")
        self.lmconvert("hut.exr -o expected.dds --format rgbm-bc3")
        self.assertEqual((self.folder / "ours.dds").read_bytes(),
                         (self.folder / "expected.dds").read_bytes())

    def test_bad_requests_name_their_cause_and_keep_the_old_file(self):
        (self.folder / "old.ktx2").write_text("old")
        for arguments, cause in (("--compression rgbm-bc9", "rgbm-bc9"),
                                 ("--attrib lmcodec:sacle 4", "sacle"),
                                 ("--compression dldr-pvrtc", "power")):
            with self.subTest(arguments):
                self.assertIn(cause, self.tool(f"oiiotool hut.exr {arguments} -o old.ktx2", False))
                self.assertEqual((self.folder / "old.ktx2").read_text(), "old")
                self.assertEqual(self.files(), ["hut.exr", "old.ktx2"])

    def test_a_truncated_file_is_an_error(self):
        self.lmconvert("hut.exr -o cut.ktx2")
        os.truncate(self.folder / "cut.ktx2", 600)
        self.assertIn("cut.ktx2", self.tool("oiiotool cut.ktx2 -o back.exr", False))
        self.assertNotIn("back.exr", self.files())

    def test_an_unfinished_image_is_not_written(self):
        import OpenImageIO as oiio
        path = str(self.folder / "half.ktx2")
        output = oiio.ImageOutput.create(path)
        self.assertTrue(output.open(path, oiio.ImageSpec(8, 8, 3, "float")))
        self.assertTrue(output.write_scanline(0, 0, np.ones((8, 3), "f4")))
        self.assertFalse(output.close())
        self.assertIn("before all its pixels", output.geterror())
        self.assertEqual(self.files(), ["hut.exr"])


if __name__ == "__main__":
    if not (LIB / "lmcodec.imageio.so").exists():
        skip_all("built without OpenImageIO")
    unittest.main()
