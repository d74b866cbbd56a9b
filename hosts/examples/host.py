#!/usr/bin/env python3
"""host.c in Python: compresses the same small lightmap through ctypes, and writes its blocks.

    hosts/examples/host.py build/lib/liblmcodec.so rgbm-bc3 blocks.bin

Structs only grow at the end, so each one below stops at the last member that this host uses.
"""
import ctypes
import sys
from ctypes import POINTER, byref, c_char_p, c_int32, c_int64, c_uint32, c_void_p, pointer
from pathlib import Path
from typing import Any

SIDE = 64
LM_OK, LM_END = 0, 1


def members(kind: Any, names: str) -> list[tuple[str, Any]]:
    return [(name, kind) for name in names.split()]


class Sized(ctypes.Structure):
    """Fills in struct_size, which every struct starts with."""

    def __init__(self, **values: Any) -> None:
        super().__init__(struct_size=ctypes.sizeof(self), **values)


class Error(Sized):
    _fields_ = members(c_uint32, "struct_size status") + members(ctypes.c_char * 1016, "message")


class EncoderRequest(Sized):
    _fields_ = members(c_uint32, "struct_size width height layers") + members(c_char_p, "format")


class StorageInfo(Sized):
    _fields_ = (members(c_uint32, "struct_size flags") + members(c_char_p, "id vk_name")
                + members(c_uint32, "vk_format dxgi_format dds_four_cc gl_internal_format "
                                    "gl_format gl_type block_width block_height block_bytes"))


class PlaneInfo(Sized):
    _fields_ = (members(c_uint32, "struct_size size_shift") + members(c_char_p, "name")
                + members(POINTER(StorageInfo), "storage"))


class Image(Sized):
    _fields_ = (members(c_uint32, "struct_size type") + members(c_void_p, "data")
                + members(c_int64, "pixel_stride row_stride") + members(c_int32, "x y")
                + members(c_uint32, "width height channels"))


class Blocks(Sized):
    _fields_ = (members(c_uint32, "struct_size reserved") + members(c_void_p, "data")
                + members(c_int64, "row_stride") + members(c_int32, "column row")
                + members(c_uint32, "columns rows"))


class Tile(Sized):
    _fields_ = (members(c_uint32, "struct_size level layer x y width height "
                                  "input_count plane_count output_count")
                + members(POINTER(POINTER(Image)), "inputs")
                + members(POINTER(POINTER(Blocks)), "planes"))


class Table(Sized):
    _fields_ = (members(c_uint32, "struct_size version") + members(c_char_p, "release")
                + members(ctypes.CFUNCTYPE(c_int32),
                          "get_extension platform_info format_info layout_info storage_info "
                          "padded_size open_encoder open_decoder cancel close codec_info "
                          "input_info plane_info output_info option_info block_position "
                          "analyse_tile finish_analysis parameter_info parameters_json "
                          "shader_text encode_tile"))


class Plugin:
    def __init__(self, path: str) -> None:
        self.library = ctypes.CDLL(path)
        self.library.lm_plugin_entry.restype = POINTER(Table)
        self.table = self.library.lm_plugin_entry(1).contents

    def call(self, name: str, *arguments: Any) -> bool:
        """False at the end of a list; raises on an error."""
        error = Error()
        status = getattr(self.table, name)(*arguments, byref(error))
        if status not in (LM_OK, LM_END):
            raise RuntimeError(error.message.decode())
        return bool(status == LM_OK)


def compress(lm: Plugin, codec: c_void_p) -> bytes:
    light = (ctypes.c_float * (SIDE * SIDE * 3))(*(
        (400 - 100 * c) / (64 + x * x + y * y)
        for y in range(SIDE) for x in range(SIDE) for c in range(3)))
    image = Image(data=ctypes.addressof(light), width=SIDE, height=SIDE, channels=3)
    tile = Tile(width=SIDE, height=SIDE, input_count=1, inputs=pointer(pointer(image)))
    lm.call("analyse_tile", codec, byref(tile))
    lm.call("finish_analysis", codec)

    buffers, planes, plane = [], [], PlaneInfo()
    while lm.call("plane_info", codec, tile.plane_count, byref(plane)):
        storage, side = plane.storage.contents, SIDE >> plane.size_shift
        columns, rows = -(-side // storage.block_width), -(-side // storage.block_height)
        buffer = ctypes.create_string_buffer(columns * rows * storage.block_bytes)
        buffers.append(buffer)
        planes.append(pointer(Blocks(data=ctypes.addressof(buffer), columns=columns, rows=rows)))
        tile.plane_count += 1
        print(f"{plane.name.decode()}: {storage.vk_name.decode()}, {len(buffer)} bytes")
    tile.planes = (POINTER(Blocks) * len(planes))(*planes)
    lm.call("encode_tile", codec, byref(tile))

    parameters = ctypes.create_string_buffer(1024)
    lm.call("parameters_json", codec, parameters, len(parameters), byref(c_uint32()))
    print(parameters.value.decode())
    return b"".join(buffer.raw for buffer in buffers)


def main(plugin_path: str, format_id: str, output: str) -> None:
    lm, codec = Plugin(plugin_path), c_void_p()
    request = EncoderRequest(width=SIDE, height=SIDE, format=format_id.encode())
    lm.call("open_encoder", byref(request), byref(codec))
    try:
        Path(output).write_bytes(compress(lm, codec))
    finally:
        lm.call("close", codec)


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit("usage: host.py PLUGIN FORMAT OUTPUT")
    try:
        main(*sys.argv[1:])
    except (OSError, RuntimeError) as failure:
        sys.exit(f"host.py: {failure}")
