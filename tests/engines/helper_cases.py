"""What the tests of the npm package share: installing it, and scripts that call it."""
import json
import shutil
import urllib.parse

from hostlib import BUILD, SOURCE
from web_engines import MODULES, run

BESIDE = ["ktx-parse", "zstddec", "@jsquash/avif", "three", "@types/three", "@babylonjs/core",
          "playcanvas"]


def install_package(folder):
    """Packs hosts/npm, and installs the tarball with the checkout's copies of what it needs."""
    run("env", f"LMCODEC_BUILD_DIR={BUILD}", "node", SOURCE / "hosts/npm/build.js",
        folder / "package")
    tarball = run("npm", "pack", folder / "package", "--silent", cwd=folder).strip()
    (folder / "package.json").write_text('{"type": "module"}')
    run("npm", "install", "--offline", "--ignore-scripts", "--no-audit", "--no-fund",
        "--install-links=false", f"./{tarball}", *(MODULES / name for name in BESIDE), cwd=folder)


def serve_modules(folder):
    """esbuild carries no WebAssembly along, so its users copy the two files beside the bundle."""
    (folder / "built").mkdir(exist_ok=True)
    for path in "lmcodec/dist/codec/lmcodec.wasm", "@jsquash/avif/codec/dec/avif_dec.wasm":
        shutil.copy(folder / "node_modules" / path, folder / "built")


def script(engine, source, then="", before="", **options):
    """One call of the helper. A `source` that is a string is a file's name."""
    if isinstance(source, str):
        source = urllib.parse.quote(source)
    return (f'import {{ loadLightmap }} from "lmcodec/{engine}";\n{before}\n'
            f"const lightmap = await loadLightmap({json.dumps(source)}, material, "
            f"{json.dumps(options)});\nexport const url = lightmap.url;\n{then}\n")
