"""Checks that each part of the plugin and of hosts/common includes only the parts below it."""
import re
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]

# From the bottom up. A part is a folder with all that it holds, or else a file.
LAYERS = {
    "plugin": ["simd", "base", "metric", "search", "storage", "option", "encoding", "shader",
               "layout", "catalog", "codec", "mesh", "analysis", "tile", "entry"],
    "hosts/common": ["system", "loader", "container", "tiles", "image", "scene", "settings",
                     "source", "measure", "engine", "pipeline", "cli"],
}
SOURCE_SUFFIXES = {".c", ".h", ".cpp"}
INCLUDE = re.compile(r'^\s*#\s*include\s+"([^"]+)"', re.MULTILINE)


def faults_in(tree: Path, parts: list[str]) -> Iterator[str]:
    for source in sorted(path for path in tree.rglob("*") if path.suffix in SOURCE_SUFFIXES):
        part = source.relative_to(tree).parts[0]
        if part not in parts:
            yield f"{source}: belongs to no part; move it into one, or add its part to {__file__}"
            continue
        allowed = parts[:parts.index(part) + 1]
        for name in INCLUDE.findall(source.read_text()):
            places = source.parent / name, tree / name
            found = [path.resolve() for path in places if path.exists()]
            if found and not any(found[0].is_relative_to(tree / each) for each in allowed):
                yield f"{source}: {part} includes {name}, which is not below it"


def main() -> int:
    faults = [fault for tree, parts in LAYERS.items() for fault in faults_in(ROOT / tree, parts)]
    print(*faults, sep="\n", end="\n" if faults else "")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
