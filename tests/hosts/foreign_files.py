"""Files as other tools write them, made from their specifications. Sizes are (width, height)."""
import struct
import zlib

import numpy as np

D65 = (0.3127, 0.329)
REC2020 = (0.708, 0.292, 0.17, 0.797, 0.131, 0.046, *D65)
ACESCG = (0.713, 0.293, 0.165, 0.83, 0.128, 0.044, 0.32168, 0.33767)
XYZ = (1, 0, 0, 1, 0, 0, 1 / 3, 1 / 3)
# From BT.709, as ITU-R BT.2087, the ACES configuration of OpenColorIO and IEC 61966-2-1 give them.
TO_REC2020 = np.array([[0.6274, 0.3293, 0.0433], [0.0691, 0.9195, 0.0114], [0.0164, 0.088, 0.8956]])
TO_ACESCG = np.array([[0.6131, 0.3395, 0.0474], [0.0702, 0.9164, 0.0135], [0.0206, 0.1096, 0.8698]])
TO_XYZ = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])


def dds(size, data, four_cc=b"", dxgi=0, layers=1, masks=None, pitch=0, levels=1):
    """`masks` is the bits of a texel, then the masks of R, G, B and A."""
    flags = (0x41 if masks[4] else 0x40) if masks else 4
    return (struct.pack("<4s7I44x2I4s5I20x", b"DDS ", 124, 0x100F if pitch else 0x1007, *size[::-1],
                        pitch, 0, levels, 32, flags, b"DX10" if dxgi else four_cc,
                        *(masks or [0] * 5))
            + (struct.pack("<5I", dxgi, 3, 0, layers, 0) if dxgi else b"") + data)


def ktx2(vk_format, size, data, layers=0, swizzle=None, primaries=1):
    """Its descriptor has no samples, which only a validator would mind."""
    dfd = struct.pack("<3I4B12x", 28, 0, 2 | 24 << 16, 1, primaries, 1, 0)
    keys = struct.pack("<I11s5s", 16, b"KTXswizzle", swizzle.encode()) if swizzle else b""
    return (b"\xabKTX 20\xbb\r\n\x1a\n"
            + struct.pack("<13I5Q", vk_format, 1, *size, 0, layers, 1, 1, 0, 104, 28, 132,
                          len(keys), 0, 0, 132 + len(keys), len(data), len(data))
            + dfd + keys + data)


def astc(block, size, data):
    sides = b"".join(side.to_bytes(3, "little") for side in (*size, 1))
    return b"\x13\xab\xa1\x5c" + bytes([*block, 1]) + sides + data


def png(samples, **chunks):
    """16 bits of RGB."""
    rows = np.round(samples * 65535).astype(">u2")
    parts = {"IHDR": struct.pack(">2I5B", *rows.shape[1::-1], 16, 2, 0, 0, 0), **chunks,
             "IDAT": zlib.compress(b"".join(b"\0" + row.tobytes() for row in rows)), "IEND": b""}
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(body)) + name.encode() + body
        + struct.pack(">I", zlib.crc32(name.encode() + body)) for name, body in parts.items())


def chroma_exr(light, compression=0):
    """Luminance, and chroma at half the size, in plain scan lines."""
    height, width, _ = light.shape
    y = light @ TO_XYZ[1]
    window = struct.pack("<4i", 0, 0, width - 1, height - 1)
    channels = b"".join(name + struct.pack("<xi4x2i", 2, step, step)
                        for name, step in ((b"BY", 2), (b"RY", 2), (b"Y", 1)))
    header = b"\x76\x2f\x31\x01\2\0\0\0" + b"".join(
        f"{name}\0{kind}\0".encode() + struct.pack("<I", len(value)) + value
        for name, kind, value in (
            ("channels", "chlist", channels + b"\0"),
            ("compression", "compression", bytes([compression])),
            ("dataWindow", "box2i", window), ("displayWindow", "box2i", window),
            ("lineOrder", "lineOrder", b"\0"), ("pixelAspectRatio", "float", b"\0\0\x80\x3f"),
            ("screenWindowCenter", "v2f", bytes(8)),
            ("screenWindowWidth", "float", b"\0\0\x80\x3f"))) + b"\0"
    table, body = b"", b""
    for row in range(height):
        chroma = [] if row % 2 else [(light[row, :, c] / y[row] - 1)[::2] for c in (2, 0)]
        data = np.concatenate([*chroma, y[row]]).astype("<f4").tobytes()
        table += struct.pack("<Q", len(header) + 8 * height + len(body))
        body += struct.pack("<2i", row, len(data)) + data
    return header + table + body


def godot_import(pages, columns=1):
    return ('[remap]\n\nimporter="2d_array_texture"\nmetadata={\n"vram_texture": true\n}\n\n'
            f'[params]\n\ncompress/mode=2\nslices/horizontal={columns}\nslices/vertical={pages}\n')
