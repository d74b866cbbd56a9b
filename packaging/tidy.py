"""tidy.py BUILD FILE...: runs clang-tidy on all cores, once on each file that BUILD compiles."""
import json
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path


def commands_for(build: Path, files: set[Path]) -> dict[Path, dict[str, str]]:
    """One command a file. Kernels get the baseline tier, whose headers parse much faster."""
    chosen: dict[Path, dict[str, str]] = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        source = Path(entry["file"]).resolve()
        if source in files and "-mavx" not in entry["command"]:
            chosen.setdefault(source, entry)
    return chosen


def is_clean(database: str, source: Path) -> bool:
    result = subprocess.run(["clang-tidy", "--quiet", "-p", database, str(source)],
                            capture_output=True, text=True)
    if result.returncode != 0:
        print(result.stdout or result.stderr, end="", flush=True)
    return result.returncode == 0


def main() -> int:
    commands = commands_for(Path(sys.argv[1]), {Path(name).resolve() for name in sys.argv[2:]})
    # C++ takes longest, so it starts first.
    sources = sorted(commands, key=lambda source: source.suffix == ".c")
    with tempfile.TemporaryDirectory() as database, ThreadPoolExecutor(os.cpu_count()) as pool:
        Path(database, "compile_commands.json").write_text(json.dumps(list(commands.values())))
        results = list(pool.map(lambda source: is_clean(database, source), sources))
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
