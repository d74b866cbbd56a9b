"""Takes the pixels out of Blender's images."""
import os
import re
from array import array
from typing import Optional

import bpy

from .bridge import ExportError, Pixels

LINEAR_SPACES = {"Linear", "Linear Rec.709", "Non-Color", "Raw"}


def series_of(image: bpy.types.Image) -> list[bpy.types.Image]:
    """The images whose names differ from this one's only in their last number, in its order."""
    parts = re.fullmatch(r"(.*?)\d+(\D*)", image.name)
    if not parts:
        raise ExportError(f"{image.name}: its name has no number to find the other pages by")
    pattern = re.compile(re.escape(parts[1]) + r"(\d+)" + re.escape(parts[2]))
    numbered = [(int(found[1]), each) for each in bpy.data.images
                if (found := pattern.fullmatch(each.name))]
    return [each for _, each in sorted(numbered, key=lambda pair: pair[0])]


def primaries_of(image: bpy.types.Image) -> Optional[str]:
    """Blender 5 can work in another space than Rec. 709, and float pixels are then in that."""
    working_space = getattr(getattr(bpy.data, "colorspace", None), "working_space", None)
    return working_space if image.is_float else None


def encoding_of(image: bpy.types.Image) -> str:
    """Blender makes float images linear as it loads them, and leaves bytes as they are."""
    space = image.colorspace_settings.name
    if image.is_float or space in LINEAR_SPACES:
        return "linear"
    if space == "sRGB":
        return "srgb"
    raise ExportError(f"{image.name}: an 8-bit image must be sRGB or linear, not {space}")


def shape_of(image: bpy.types.Image) -> tuple[int, int, int, str]:
    width, height = image.size
    if image.type in {"MULTILAYER", "RENDER_RESULT"}:
        raise ExportError(f"{image.name}: Blender gives add-ons no pixels of a render or of a "
                          "multilayer image; save it and use lmconvert --layer")
    if image.source == "TILED" and len(image.tiles) > 1:
        raise ExportError(f"{image.name}: Blender gives add-ons only the first UDIM tile; save "
                          "the tiles and use lmconvert --array")
    if width == 0 or height == 0:
        raise ExportError(f"{image.name}: the image has no pixels")
    return width, height, image.channels, encoding_of(image)


def values_of(image: bpy.types.Image) -> "array[float]":
    values = array("f", [0]) * len(image.pixels)
    image.pixels.foreach_get(values)
    return values


def stack_pixels(pages: list[bpy.types.Image]) -> Pixels:
    """One picture with the first page at the top."""
    first = pages[0]
    width, height, channels, _ = shape = shape_of(first)
    for page in pages:
        if shape_of(page) != shape:
            raise ExportError(f"{page.name}: a page must have the size and kind of {first.name}")
    values = values_of(pages[-1])
    for page in reversed(pages[:-1]):
        values += values_of(page)
    return Pixels(path_of(first) or first.name, width, height * len(pages), channels, values)


def path_of(image: bpy.types.Image) -> str:
    """Empty if it has no file."""
    return str(bpy.path.abspath(image.filepath, library=image.library)) if image.filepath else ""


def check_not_source(pages: list[bpy.types.Image], output: str) -> None:
    for path in map(path_of, pages):
        if os.path.exists(path) and os.path.exists(output) and os.path.samefile(path, output):
            raise ExportError(f"{output}: it is the image's own file; choose another name")
