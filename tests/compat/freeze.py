"""Adds the files and names that are not frozen yet. It changes and removes none.

    cmake --build build --target freeze
"""
import re
import tempfile
from pathlib import Path

from frozen import (FILES, TWO_CHARTS, current_interface, decode, decoded_path, frozen_interface,
                    recipes)
from hostlib import lmconvert, lmconvert_json, read_image, run, write_image


def bake_inputs(folder):
    """Crops of the sample room, just large enough to hold several blocks of most formats."""
    run("lmbake", "--size", 32, "--light", "light.exr", "--sh", "sh.exr", cwd=folder)
    run("lmbake", "--size", 32, "--world", "--sh", "world.exr", "--normals", "normals.exr",
        cwd=folder)
    for path in list(folder.iterdir()):
        pixels, channels = read_image(path)
        write_image(path, pixels[8:16, 8:24], channels)
    run("lmbake", "--size", 16, "--height", 8, "--godot-packed", "godot.exr",
        "--bakery-sh", "bakery_L0.hdr", "--bakery-monosh", "mono_L0.hdr", cwd=folder)
    light = read_image(folder / "light.exr")[0]
    (folder / "mesh.obj").write_text(TWO_CHARTS)
    write_image(folder / "odd.exr", light[:7, :13])
    write_image(folder / "direction.exr", 0.5 + 0.4 * light / (1 + light))


def add_files():
    FILES.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as folder:
        bake_inputs(Path(folder))
        for name, arguments in recipes().items():
            if (FILES / name).exists():
                continue
            result, = lmconvert_json(*arguments.split(), "-o", FILES / name, cwd=folder)
            for level in range(result["levels"]):
                decode(name, level, decoded_path(name, level))
            print("added", name)


def add_names():
    frozen = frozen_interface()
    added = {subject: names - frozen.get(subject, set())
             for subject, names in current_interface().items()}
    release = re.search(r"\d+\.\d+", lmconvert("--version").stdout)[0]
    with (FILES.parent / f"interface-{release}.txt").open("a") as file:
        file.writelines(f"{subject}: {' '.join(sorted(names))}\n"
                        for subject, names in sorted(added.items()) if names)


if __name__ == "__main__":
    add_files()
    add_names()
