"""KTX 1, Godot's texture array and the legacy DDS, parsed here from their specifications."""
import json
import struct
import unittest

import numpy as np
from hostlib import INVALID, UNSUPPORTED, Ktx2, lmconvert, sized_bake, write_image
from test_container_files import HEIGHT, WIDTH, ContainerTest

KTX1 = b"\xabKTX 11\xbb\r\n\x1a\n"


def parse_ktx1(path):
    """Returns (the header's words, keys, levels)."""
    data = path.read_bytes()
    words = struct.unpack_from("<13I", data, 12)
    keys, levels, at = {}, [], 64
    while at < 64 + words[12]:
        size, = struct.unpack_from("<I", data, at)
        key, _, value = data[at + 4:at + 4 + size].partition(b"\0")
        keys[key.decode()] = value.rstrip(b"\0")
        at += 4 + size + -size % 4
    while at < len(data):
        size, = struct.unpack_from("<I", data, at)
        levels.append(data[at + 4:at + 4 + size])
        at += 4 + size
    return words, keys, levels


class Ktx1(ContainerTest):
    def test_it_holds_what_ktx2_holds(self):
        for format, gl_format in (("hdr-bc6h", 0x8E8F), ("hdr-astc-6x6", 0x93B4),
                                  ("scaled-astc-6x6", 0x93B4), ("dldr-astc-4x4", 0x93D0),
                                  ("rgbm-etc2", 0x9278), ("hdr-r11g11b10f", 0x8C3A)):
            flags = ("--mips", "--layers", 2, "--flip", "--quality", "fast")
            path, twin = (self.encode(name, format, *flags) for name in ("a.ktx", "a.ktx2"))
            words, keys, levels = parse_ktx1(path)
            self.assertEqual(path.read_bytes()[:16], KTX1 + b"\1\2\3\4")
            self.assertEqual(words[4], gl_format)
            self.assertEqual(words[6:12], (WIDTH, HEIGHT // 2, 0, 2, 1, 6))
            self.assertEqual(levels, Ktx2(twin).levels)
            self.assertEqual(keys["KTXorientation"], b"S=r,T=u")
            self.assertEqual(json.loads(keys["lmcodec"]), Ktx2(twin).parameters)
            np.testing.assert_array_equal(self.decode(path), self.decode(twin))

    def test_hdr_astc_needs_no_parameters(self):
        path = self.encode("a.ktx", "hdr-astc-4x4", "--no-metadata")
        np.testing.assert_array_equal(self.decode(path),
                                      self.decode(self.encode("a.ktx2", "hdr-astc-4x4")))

    def test_rows_are_padded_to_four_bytes(self):
        write_image(self.source, sized_bake(5, 6))
        path, twin = (self.encode(name, "log-rgb8", "--layers", 2) for name in ("a.ktx", "a.ktx2"))
        rows = np.frombuffer(parse_ktx1(path)[2][0], "u1").reshape(6, 16)
        self.assertEqual(rows[:, :15].tobytes(), Ktx2(twin).levels[0])
        np.testing.assert_array_equal(self.decode(path), self.decode(twin))

    def test_a_big_endian_cube_map_of_another_tool(self):
        texels = sized_bake(3, 18)
        path = self.folder / "cube.ktx"
        path.write_bytes(KTX1 + struct.pack(">14I", 0x04030201, 0x140B, 2, 0x1908, 0x881A, 0x1908,
                                            3, 3, 0, 0, 6, 1, 0, 72)
                         + texels.astype(">f2").tobytes())
        np.testing.assert_array_equal(self.decode(path)[..., :3], texels[..., :3])

    def test_damage_is_refused(self):
        path = self.encode("a.ktx", "hdr-bc6h", "--mips")
        self.refused(self.patched(path, 36, "<I", WIDTH + 4), INVALID, "level 0")
        self.refused(self.patched(path, 60, "<I", 1 << 31), INVALID, "key/value")
        self.refused(self.patched(path, 28, "<I", 0x1234), UNSUPPORTED, "0x1234")
        path.write_bytes(path.read_bytes()[:-1])
        self.refused(path, INVALID, "cut short")


class LegacyDds(ContainerTest):
    def test_half_floats_have_direct3d_9s_code(self):
        path, twin = (self.encode(name, "hdr-rgba16f") for name in ("a.dds", "a.ktx2"))
        self.assertEqual(path.read_bytes()[80:88], struct.pack("<2I", 4, 113))
        self.assertTrue(path.read_bytes()[128:].startswith(Ktx2(twin).levels[0]))
        np.testing.assert_array_equal(self.decode(path), self.decode(twin))


class GodotArray(ContainerTest):
    def test_each_layer_has_a_header_and_its_chain(self):
        for format, code in (("hdr-rgba16f", 15), ("hdr-rgb9e5", 16), ("hdr-bc6h", 24),
                             ("hdr-astc-4x4", 36)):
            flags = ("--mips", "--layers", 2, "--quality", "fast")
            path, twin = (self.encode(name, format, *flags) for name in ("a.ctexarray", "a.ktx2"))
            wanted = b"GSTL" + struct.pack("<2I24x", 1, 2)
            for layer in range(2):
                wanted += struct.pack("<I2H2I", 0, WIDTH, HEIGHT // 2, 5, code)
                for level in Ktx2(twin).levels:
                    wanted += level[layer * len(level) // 2:][:len(level) // 2]
            text = Ktx2(twin).keys["lmcodec"]
            self.assertEqual(path.read_bytes(),
                             wanted + b"LMCD" + struct.pack("<I", len(text)) + text)
            np.testing.assert_array_equal(self.decode(path), self.decode(twin))
            path.write_bytes(wanted)
            np.testing.assert_array_equal(self.decode(path)[..., :3], self.decode(twin))

    def test_what_godot_would_misread_is_refused(self):
        for format, *flags, hint in (("rgbm-bc3", "hdr-bc6h"), ("hdr-astc-8x8", "hdr-astc-4x4"),
                                     ("hdr-bc6h", "--levels", 2, "all 6")):
            self.encode("a.ctexarray", format, *flags, code=UNSUPPORTED)
            self.assertIn(hint, self.last.stderr)
        self.assertEqual(self.files(), ["in.exr"])

    def test_damage_is_refused(self):
        path = self.encode("a.ctexarray", "hdr-bc6h", "--layers", 2)
        self.refused(self.patched(path, 8, "<I", 3), INVALID, "cut short")
        self.refused(self.patched(path, 52 + 11 * 4 * 16 + 12, "<I", 22), INVALID, "layer 1")
        self.refused(self.patched(path, 36, "<I", 2), UNSUPPORTED, "WebP")
        path.write_bytes(path.read_bytes()[:-1])
        self.refused(path, INVALID, "cut short")

    def test_auto_keeps_to_what_it_holds(self):
        done = lmconvert(self.source, "-o", self.folder / "a.ctexarray", "--format", "auto",
                         "--platform", "standalone", "--json")
        self.assertRegex(json.loads(done.stdout)[0]["format"], "^hdr-")


if __name__ == "__main__":
    unittest.main()
