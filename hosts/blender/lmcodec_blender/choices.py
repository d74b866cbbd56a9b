"""The plugin's catalog as items of Blender's menus.

Blender keeps pointers into an item's strings, so all of them are made once and stay.
"""
from . import bridge

DEFAULT_FORMAT = "DEFAULT"
NO_ENGINE = "NONE"

CATALOG = bridge.catalog()
FORMATS = {each["id"]: each for each in CATALOG["formats"]}
PLATFORMS = {each["id"]: each for each in CATALOG["platforms"]}
ENGINES = {each["id"]: each for each in CATALOG["engines"]}
QUALITY = CATALOG["quality"]

Item = tuple[str, str, str, int]


def format_id(engine: str, platform: str, choice: str) -> str:
    if choice in FORMATS:
        return choice
    defaults = ENGINES[engine]["defaults"] if engine in ENGINES else {}
    return str(defaults.get(platform, PLATFORMS[platform]["default"]))


def extensions_of(engine: str, name: str) -> list[str]:
    """Empty for a format that the engine does not draw."""
    return list(ENGINES[engine]["extensions"][name] if engine in ENGINES
                else FORMATS[name]["extensions"])


def items_of_formats(engine: str, platform: str) -> list[Item]:
    # Blender stores the number, so a format has the same one on every platform.
    numbers = {name: number for number, name in enumerate(FORMATS, 1)}
    default = format_id(engine, platform, DEFAULT_FORMAT)
    return [(DEFAULT_FORMAT, f"Default ({default})", FORMATS[default]["text"], 0)] + [
        (name, f"{name} ({FORMATS[name]['bits']:.3g} bpp)", FORMATS[name]["text"], numbers[name])
        for name in PLATFORMS[platform]["formats"] if extensions_of(engine, name)]


ENGINE_ITEMS = [(NO_ENGINE, "None", "For a shader of your own")] + [
    (name, each["text"], "What the stock engine draws") for name, each in ENGINES.items()]
PLATFORM_ITEMS = [(name, each["text"], "") for name, each in PLATFORMS.items()]
FORMAT_ITEMS = {(engine, platform): items_of_formats(engine, platform)
                for engine, _, _ in ENGINE_ITEMS for platform in PLATFORMS}
QUALITY_ITEMS = [(name, name.capitalize(), QUALITY["text"]) for name in QUALITY["choices"]]
EXTENSIONS = {extension for each in FORMATS.values() for extension in each["extensions"]}
