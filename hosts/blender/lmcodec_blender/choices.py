"""The plugin's catalog as items of Blender's menus.

Blender keeps pointers into an item's strings, so all of them are made once and stay.
"""
from typing import Any

from . import bridge

DEFAULT_FORMAT = "DEFAULT"

CATALOG = bridge.catalog()
FORMATS = {each["id"]: each for each in CATALOG["formats"]}
PLATFORMS = {each["id"]: each for each in CATALOG["platforms"]}
QUALITY = CATALOG["quality"]

Item = tuple[str, str, str, int]


def items_of_formats(platform: dict[str, Any]) -> list[Item]:
    # Blender stores the number, so a format has the same one on every platform.
    numbers = {name: number for number, name in enumerate(FORMATS, 1)}
    default = platform["default"]
    return [(DEFAULT_FORMAT, f"Default ({default})", FORMATS[default]["text"], 0)] + [
        (name, f"{name} ({FORMATS[name]['bits']:.3g} bpp)", FORMATS[name]["text"], numbers[name])
        for name in platform["formats"]]


PLATFORM_ITEMS = [(name, each["text"], "") for name, each in PLATFORMS.items()]
FORMAT_ITEMS = {name: items_of_formats(each) for name, each in PLATFORMS.items()}
QUALITY_ITEMS = [(name, name.capitalize(), QUALITY["text"]) for name in QUALITY["choices"]]
EXTENSIONS = {extension for each in FORMATS.values() for extension in each["extensions"]}


def format_id(platform: str, choice: str) -> str:
    return choice if choice in FORMATS else PLATFORMS[platform]["default"]
