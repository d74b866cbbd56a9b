"""What a release freezes: a file of each kind, and the names that scripts rely on."""
import json
import re
import tempfile
from pathlib import Path

from hostlib import lmconvert, lmconvert_json, run, sized_bake, write_image

FILES = Path(__file__).parent / "files"
INTERFACE = Path(__file__).parent / "interface.txt"

# Beside one KTX2 for each format and layout: each file's name, and how lmconvert made it.
SPECIAL_FILES = {
    "hdr-bc6h.dds": "light.exr --format hdr-bc6h",
    "rgbm-bc3.dds": "light.exr --format rgbm-bc3",
    "lumachroma.dds": "light.exr --format lumachroma-bc4-bc1",
    "rgbm-rgba8.png": "light.exr --format rgbm-rgba8",
    "log-rgb8.png": "light.exr --format log-rgb8",
    "rgbe-rgba8.webp": "light.exr --format rgbe-rgba8",
    "log-rgb8-lossy.webp": "light.exr --format log-rgb8 --lossy 90",
    "log-rgb8.jpg": "light.exr --format log-rgb8",
    "sidecar.png": "light.exr --format rgbm-rgba8 --sidecar --no-metadata",
    "mips-array-zstd.ktx2": "light.exr --format rgbm-bc3 --mips --layers 2 --zstd 3",
    "mips-array.dds": "light.exr --format rgbm-bc3 --mips --layers 2",
    "flipped.ktx2": "light.exr --flip",
    "padded.ktx2": "odd.exr --format dldr-pvrtc --pad",
    "odd-size.ktx2": "odd.exr --format rgbm-etc2",
    "unity-rgbm-gamma.ktx2": "light.exr --format unity-rgbm-bc3 --set color_space=gamma",
    "dldr-gamma.ktx2": "light.exr --format dldr-etc1 --set color_space=gamma",
    "scaled-pq.ktx2": "light.exr --format scaled-rgb10a2 --set curve=pq",
    "ahd-luma-android.ktx2": "sh.exr --from sh --layout ahd-luma --platform android --tier normal",
    "ahd-luma-astc.ktx2": "sh.exr --from sh --layout ahd-luma --platform tvos --tier normal",
    "ahd-luma-webgl.ktx2": "sh.exr --from sh --layout ahd-luma --platform webgl",
    "ahd-rgb-16-bit.ktx2": "sh.exr --from sh --layout ahd-rgb --format hdr-rgba16f",
    "ahd-luma-world.ktx2": "world.exr --from sh --layout ahd-luma --normals normals.exr",
}
INPUTS_OF_SOURCE = {"light": "light.exr", "sh": "sh.exr",
                    "unity-directional": "light.exr direction.exr", "godot-sh": "godot.exr",
                    "bakery-sh": "bakery_L0.hdr", "bakery-monosh": "mono_L0.hdr"}


def catalog():
    return lmconvert_json("--list-formats")


def recipes():
    listing = catalog()
    files = {f"{each['id']}.ktx2": f"light.exr --format {each['id']}"
             for each in listing["formats"]}
    for layout in listing["layouts"]:
        source = layout["sources"][0]
        files[f"{layout['id']}.ktx2"] = (f"{INPUTS_OF_SOURCE[source]} --from {source} "
                                         f"--layout {layout['id']}")
    return files | SPECIAL_FILES


def decoded_path(name, level=0):
    """What the file of this name must decode to."""
    return FILES / f"{name}.level{level}.exr"


def member_paths(value, path=""):
    """Each member of a JSON value with its type, as in "[].error.display:number"."""
    if isinstance(value, dict):
        return set().union(*(member_paths(v, f"{path}.{key}") for key, v in value.items()))
    if isinstance(value, list):
        return set().union(*(member_paths(item, f"{path}[]") for item in value))
    kind = {bool: "boolean", str: "string", type(None): "null"}.get(type(value), "number")
    return {f"{path}:{kind}"}


def options(*request):
    names = set()
    for option in lmconvert_json("--list-options", *request):
        key = option["key"]
        names |= {f"{key}={choice}" for choice in option.get("choices", [])} or {key}
    return names


def catalog_names():
    listing, names = catalog(), {}
    for each in listing["formats"]:
        facts = {f"{key}={each[key]}" for key in ("vk_format", "planes")}
        names[f"format {each['id']}"] = facts | {f".{kind}" for kind in each["containers"]}
        names[f"options of {each['id']}"] = options("--format", each["id"])
    for platform in listing["platforms"]:
        formats = lmconvert_json("--list-formats", "--platform", platform["id"])["formats"]
        names[f"platform {platform['id']}"] = (
            {f"{tier}={format_id}" for tier, format_id in platform["tiers"].items()}
            | {each["id"] for each in formats})
    for layout in listing["layouts"]:
        for source in layout["sources"]:
            names[f"options of {layout['id']} from {source}"] = options(
                "--layout", layout["id"], "--from", source)
    return names


def flag_names():
    commands = [["lmconvert"]] + [["lmktx", name] for name in
                                  ("create", "extract", "info", "validate", "compare")]
    return {"flags of " + " ".join(command):
            set(re.findall(r"(?m)(?:^  |(?<=^  -\w, ))(--?[a-z][\w-]*)",
                           run(*command, "--help").stdout))
            for command in commands}


def json_names():
    commands = ["lmconvert in.exr -o out.ktx2 --format rgbm-bc3 --json",
                "lmconvert out.ktx2 -o back.exr --json",
                "lmconvert absent.exr -o absent.ktx2 --json",
                "lmconvert --list-formats --json",
                "lmconvert --list-options --format rgbm-bc3 --json",
                "lmktx info --format json out.ktx2",
                "lmktx validate --format json out.ktx2",
                "lmktx compare --format json in.exr out.ktx2"]
    with tempfile.TemporaryDirectory() as folder:
        write_image(Path(folder, "in.exr"), sized_bake(24, 24))
        return {f"JSON of {command}":
                member_paths(json.loads(run(*command.split(), cwd=folder, code=None).stdout))
                for command in commands}


def current_interface():
    """A set of names for each subject."""
    return catalog_names() | flag_names() | json_names()


def frozen_interface():
    lines = INTERFACE.read_text().splitlines() if INTERFACE.exists() else []
    return {subject: set(names.split()) for subject, names in (x.split(": ") for x in lines)}


def decode(name, level, output):
    lmconvert(FILES / name, "--level", level, "-o", output, "--quiet", "--threads", 1)
