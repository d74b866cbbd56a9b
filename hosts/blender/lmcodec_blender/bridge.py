"""Calls bridge.c, which loads the plugin into this process. Nothing here knows Blender."""
import ctypes
import functools
import json
import os
from array import array
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable, Optional

# Takes the share that is done. Returning False cancels.
Progress = Callable[[float], bool]
ProgressFunction = ctypes.CFUNCTYPE(ctypes.c_bool, ctypes.c_void_p, ctypes.c_double)


class ExportError(Exception):
    """Its text is fit to show to the user."""


@dataclass
class Pixels:
    """Floats, with the bottom row first."""

    name: str
    width: int
    height: int
    channels: int
    values: "array[float]"


@dataclass
class Triangles:
    """As lmb_export takes them."""

    corners: bytes = b""
    pages: bytes = b""
    count: int = 0


@functools.lru_cache(maxsize=None)
def library() -> ctypes.CDLL:
    path = Path(__file__).with_name("lmcodec_bridge" + (".dll" if os.name == "nt" else ".so"))
    try:
        bridge = ctypes.CDLL(str(path))
    except OSError as error:
        raise ExportError(f"This build of the add-on is not for this system: {error}") from error
    count = ctypes.c_uint32
    bridge.lmb_catalog.restype = bridge.lmb_export.restype = ctypes.c_void_p
    bridge.lmb_export.argtypes = [ctypes.c_char_p, ctypes.c_void_p, count, count, count,
                                  ctypes.POINTER(ctypes.c_char_p), count, ctypes.c_char_p,
                                  ProgressFunction, ctypes.c_char_p, ctypes.c_char_p, count]
    bridge.lmb_free.restype = None
    bridge.lmb_free.argtypes = [ctypes.c_void_p]
    return bridge


def take_answer(text: Optional[int]) -> dict[str, Any]:
    if not text:
        raise ExportError("out of memory")
    answer: dict[str, Any] = json.loads(ctypes.string_at(text).decode(errors="replace"))
    library().lmb_free(text)
    if "error" in answer:
        raise ExportError(answer["error"])
    return answer


def catalog() -> dict[str, Any]:
    """The plugin's "formats", "platforms" and "quality" option, and the "engines"."""
    return take_answer(library().lmb_catalog())


def export(pixels: Pixels, triangles: Triangles, flags: list[str], output: str,
           progress: Progress) -> dict[str, Any]:
    """Converts as lmconvert does with these flags. Other Python threads run meanwhile."""
    # Reading the flags may change their letter case in place.
    copies = [ctypes.create_string_buffer(os.fsencode(flag)) for flag in flags]
    arguments = (ctypes.c_char_p * len(flags))(*map(ctypes.addressof, copies))
    return take_answer(library().lmb_export(
        os.fsencode(pixels.name), pixels.values.buffer_info()[0], pixels.width, pixels.height,
        pixels.channels, arguments, len(flags), os.fsencode(output),
        ProgressFunction(lambda _user, done: progress(done)),
        triangles.corners, triangles.pages, triangles.count))
