#!/usr/bin/env python3
"""Prints decoders.js: the plugin's shaders for each encoding and each directional layout.

Usage: make_decoders.py LMCONVERT > decoders.js
"""
import itertools
import json
import re
import subprocess
import sys
from typing import Any, Iterator


def ask(lmconvert: str, *arguments: str) -> str:
    return subprocess.run([lmconvert, *arguments], check=True, stdout=subprocess.PIPE,
                          text=True).stdout


def shader_of(lmconvert: str, format_id: str, choices: dict[str, str]) -> str:
    settings = [f"--set={key}={value}" for key, value in choices.items()]
    return ask(lmconvert, "--shader", "glsl-es", "--format", format_id, "--uniforms", *settings)


def shader_choices(lmconvert: str, format_id: str) -> dict[str, list[str]]:
    """The options that change the shader, each with its default choice first."""
    usual = shader_of(lmconvert, format_id, {})
    found = {}
    for option in json.loads(ask(lmconvert, "--list-options", "--format", format_id, "--json")):
        others = [choice for choice in option.get("choices", []) if choice != option["default"]]
        if any(shader_of(lmconvert, format_id, {option["key"]: c}) != usual for c in others):
            found[option["key"]] = [option["default"], *others]
    return found


def without_comments(shader: str) -> str:
    return re.sub(r" *//.*", "", re.sub(r"(?m)^//.*\n", "", shader)).strip()


def planes_of(shader: str) -> dict[str, str]:
    """The textures that a shader's heading lists, and the Vulkan format of each."""
    return dict(re.findall(r'// Texture "([\w-]+)" is (\w+)', shader))


def factor_of(shader: str) -> float | str | None:
    """The number, or the parameter's key, if decoding only multiplies the sample by it."""
    found = re.search(r"\{\s*return (?:([\d.]+) \* |lm_(\w+) \* )?texel\.rgb;", shader)
    return (found[2] or float(found[1] or 1)) if found else None


def entry(rows: list[dict[str, Any]], code: str) -> str:
    lines = (", ".join(f"{key}: {json.dumps(value)}" for key, value in row.items()) for row in rows)
    return "  {\n" + "".join(f"    {line},\n" for line in lines) + f"    glsl: `\n{code}`,\n  }},\n"


def decoders_of(lmconvert: str, encoding: str, format_id: str,
                options: dict[str, list[str]]) -> Iterator[str]:
    for values in itertools.product(*options.values()):
        choices = dict(zip(options, values))
        shader = shader_of(lmconvert, format_id, choices)
        numbers = re.findall(r"uniform float lm_(\w+);", shader)
        yield entry([{"encoding": encoding, "choices": choices},
                     {"srgb": "_SRGB" in shader, "filterable": "nearest" not in shader},
                     {"numbers": numbers},
                     {"planes": list(planes_of(shader)), "factor": factor_of(shader)}],
                    without_comments(shader))


def set_shader(lmconvert: str, layout: str, *request: str) -> str:
    """Empty if the plugin refuses the request."""
    return subprocess.run([lmconvert, "--shader=glsl-es", f"--layout={layout}", *request],
                          capture_output=True, text=True).stdout


def set_requests(lmconvert: str, catalog: dict[str, Any]) -> Iterator[tuple[bool, list[str]]]:
    """A format and platform for each way to store a set, and whether its light is in floats."""
    kinds = {(f["storage"].split("-")[0], f["encoding"] == "hdr"): f["id"]
             for f in reversed(catalog["formats"])}
    platforms = [[], *([f"--platform={platform['id']}"] for platform in catalog["platforms"])]
    seen = set()
    for ((_, is_float), format_id), platform in itertools.product(kinds.items(), platforms):
        request = [f"--format={format_id}", *platform]
        planes = planes_of(set_shader(lmconvert, catalog["layouts"][1]["id"], *request))
        way = (is_float, *planes, planes.get("direction"))
        if planes and way not in seen:
            seen.add(way)
            yield is_float, request


def shadings(lmconvert: str, catalog: dict[str, Any]) -> Iterator[str]:
    """Each distinct lm_shade, with the storages of the direction plane that call for it."""
    found: dict[tuple[str, str | None, tuple[str, ...], str], set[tuple[str, bool]]] = {}
    for (is_float, request), layout, space in itertools.product(
            set_requests(lmconvert, catalog), catalog["layouts"][1:], ["tangent", "world"]):
        has_space = "sh" in layout["sources"]
        options = [f"--set=space={space}"] if has_space else []
        shader = set_shader(lmconvert, layout["id"], *request, *options)
        if "direction" in (planes := planes_of(shader)):
            code = without_comments(shader).split("\n}\n", 1)[1].strip()
            key = (layout["id"], space if has_space else None, tuple(planes), code)
            found.setdefault(key, set()).add((planes["direction"], is_float))
    for (layout, named_space, names, code), uses in sorted(found.items()):
        inputs = re.findall(r"vec\d (\w+)", code[code.index("lm_shade("):].split(")")[0])
        yield entry([{"layout": layout, "space": named_space, "planes": names}, {"inputs": inputs},
                     {"withFloats": sorted(name for name, is_float in uses if is_float)},
                     {"withOthers": sorted(name for name, is_float in uses if not is_float)}], code)


def main(lmconvert: str) -> None:
    catalog = json.loads(ask(lmconvert, "--list-formats", "--json"))
    by_encoding = {f["encoding"]: f["id"] for f in catalog["formats"]}
    defaults: dict[str, str] = {}
    decoders: list[str] = []
    for encoding, format_id in by_encoding.items():
        options = shader_choices(lmconvert, format_id)
        defaults |= {key: choices[0] for key, choices in options.items()}
        decoders += decoders_of(lmconvert, encoding, format_id, options)
    print('// Written by make_decoders.py from the plugin\'s catalog.\n"use strict";\n')
    print(f"const DEFAULT_CHOICES = {json.dumps(defaults)};\n")
    print(f"const DECODERS = [\n{''.join(decoders)}];\n")
    print(f"const SHADINGS = [\n{''.join(shadings(lmconvert, catalog))}];")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
