"""What a release freezes: a file of each kind, and the names that scripts rely on."""
import json
import re
import tempfile
from pathlib import Path

from hostlib import lmconvert, lmconvert_json, run, sized_bake, write_image

FILES = Path(__file__).parent / "files"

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
    "hdr-bc6h.ktx": "light.exr --format hdr-bc6h --mips",
    "godot.ctexarray": "light.exr --engine godot --layers 2",
    "godot-sh.ctexarray": "godot.exr --from godot-sh --engine godot",
    "scaled-srgb.ktx2": "light.exr --format scaled-astc-4x4 --set curve=srgb",
    "astc-unorm8.ktx2": "light.exr --format scaled-astc-4x4 --set astc_decode=unorm8",
    "exposure.ktx2": "light.exr --format rgbm-bc3 --set exposure=8",
    "rdo.ktx2": "light.exr --format hdr-bc6h --set rdo=100 --zstd 19",
    "tone.avif": "light.exr",
    "array.avif": "light.exr --layers 2",
    "ahd-luma.avif": "sh.exr --from sh --layout ahd-luma",
    "lit.glb": "light.exr --mesh mesh.obj",
}
INPUTS_OF_SOURCE = {"light": "light.exr", "sh": "sh.exr",
                    "unity-directional": "light.exr direction.exr", "godot-sh": "godot.exr",
                    "bakery-sh": "bakery_L0.hdr", "bakery-monosh": "mono_L0.hdr"}
# A square whose diagonal is a seam.
TWO_CHARTS = "\n".join(["v 0 0 0", "v 1 0 0", "v 1 1 0", "v 0 1 0",
                        "vt 0.2 0.1", "vt 0.9 0.1", "vt 0.9 0.8", "vt 0.1 0.2", "vt 0.8 0.9",
                        "vt 0.1 0.9", "f 1/1 2/2 3/3", "f 1/4 3/5 4/6", ""])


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
                "lmconvert in.exr -o out.ktx --engine babylon --json",
                "lmconvert in.exr -o mesh.ktx2 --mesh in.obj --json",
                "lmconvert --list-formats --json",
                "lmconvert --list-options --format rgbm-bc3 --json",
                "lmktx info --format json out.ktx2",
                "lmktx validate --format json out.ktx2",
                "lmktx compare --format json in.exr out.ktx2"]
    with tempfile.TemporaryDirectory() as folder:
        write_image(Path(folder, "in.exr"), sized_bake(24, 24))
        Path(folder, "in.obj").write_text(TWO_CHARTS)
        return {f"JSON of {command}":
                member_paths(json.loads(run(*command.split(), cwd=folder, code=None).stdout))
                for command in commands}


def current_interface():
    """A set of names for each subject."""
    return catalog_names() | flag_names() | json_names()


def frozen_interface():
    """The names of all releases. Each release's file has those that it added."""
    frozen = {}
    for path in FILES.parent.glob("interface*.txt"):
        for subject, names in (line.split(": ") for line in path.read_text().splitlines()):
            frozen.setdefault(subject, set()).update(names.split())
    return frozen


def lightmap_in(scene, folder):
    """Follows MOZ_lightmap to its image, as a viewer does."""
    data = scene.read_bytes()
    size = int.from_bytes(data[12:16], "little")
    gltf = json.loads(data[20:20 + size])
    texture = gltf["textures"][gltf["materials"][0]["extensions"]["MOZ_lightmap"]["index"]]
    view = gltf["bufferViews"][gltf["images"][texture["source"]]["bufferView"]]
    image = Path(folder, "lightmap.png")
    image.write_bytes(data[28 + size + view.get("byteOffset", 0):][:view["byteLength"]])
    return image


def decode(name, level, output):
    with tempfile.TemporaryDirectory() as folder:
        path = lightmap_in(FILES / name, folder) if name.endswith(".glb") else FILES / name
        lmconvert(path, "--level", level, "-o", output, "--quiet", "--threads", 1)
