#!/usr/bin/env python3
"""Prints decoders.js: the plugin's shader for each encoding that a PNG can hold.

Usage: make_decoders.py LMCONVERT > decoders.js
"""
import itertools
import json
import re
import subprocess
import sys
from typing import Iterator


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


def decoders_of(lmconvert: str, encoding: str, format_id: str,
                options: dict[str, list[str]]) -> Iterator[str]:
    for values in itertools.product(*options.values()):
        choices = dict(zip(options, values))
        shader = shader_of(lmconvert, format_id, choices)
        numbers = re.findall(r"uniform float lm_(\w+);", shader)
        code = re.sub(r" *//.*", "", shader).strip()
        yield (f"  {{\n    encoding: {json.dumps(encoding)}, choices: {json.dumps(choices)},\n"
               f"    srgb: {json.dumps('_SRGB' in shader)}, numbers: {json.dumps(numbers)},\n"
               f"    glsl: `\n{code}`,\n  }},\n")


def main(lmconvert: str) -> None:
    formats = json.loads(ask(lmconvert, "--list-formats", "--json"))["formats"]
    by_encoding = {f["encoding"]: f["id"] for f in formats if "png" in f["containers"]}
    defaults: dict[str, str] = {}
    decoders: list[str] = []
    for encoding, format_id in by_encoding.items():
        options = shader_choices(lmconvert, format_id)
        defaults |= {key: choices[0] for key, choices in options.items()}
        decoders += decoders_of(lmconvert, encoding, format_id, options)
    print('// Written by make_decoders.py from the plugin\'s catalog.\n"use strict";\n')
    print(f"const DEFAULT_CHOICES = {json.dumps(defaults)};\n")
    print(f"const DECODERS = [\n{''.join(decoders)}];")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
