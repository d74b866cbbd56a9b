"""CPack's zip and the Blender add-on inside it, unpacked somewhere else."""
import json
import os
import re
import subprocess
import sys
import tomllib
import unittest
import zipfile

from hostlib import BUILD, SOURCE, HostTest, Ktx2, lmconvert, run, sized_bake, write_image

WINDOWS_OWN = {"kernel32.dll", "msvcrt.dll", "shell32.dll"}
LINUX_OWN = {"libc.so.6", "libm.so.6", "ld-linux-x86-64.so.2"}
LIBRARIES = {"cjson", "imath", "libdeflate", "libjpeg-turbo", "libpng1.6", "libstb", "libwebp",
             "libzstd", "mingw-w64", "nlohmann-json3", "openexr", "tinyexr", "tinygltf",
             "tinyobjloader", "zlib"}


def imports_of(path):
    listing = subprocess.check_output(["objdump", "-p", path], text=True)
    return {name.lower() for name in re.findall(r"(?:DLL Name:|NEEDED) +(\S+)", listing)}


def unpack(archive, folder):
    with zipfile.ZipFile(archive) as opened:
        opened.extractall(folder)
    top, = folder.iterdir()
    return top


class PackageTest(HostTest):
    def setUp(self):
        super().setUp()
        archive, = BUILD.glob("lmcodec-*-windows-*.zip")
        self.prefix = unpack(archive, self.folder / "Программы (x64)")

    def assert_has_licences(self, folder):
        self.assertLessEqual(LIBRARIES, {path.stem for path in folder.glob("*.txt")})
        self.assertIn("Industrial Light", (folder / "openexr.txt").read_text())


class Tools(PackageTest):
    def test_they_need_only_windows(self):
        binaries = [*self.prefix.rglob("*.exe"), *self.prefix.rglob("*.dll")]
        self.assertLessEqual({"lmconvert.exe", "lmktx.exe", "lmcodec.dll", "lmcodec-exr.dll",
                              "lmcodec-mesh.dll"}, {path.name for path in binaries})
        for path in binaries:
            self.assertLessEqual(imports_of(path), WINDOWS_OWN, path)
        self.assert_has_licences(self.prefix / "share/doc/lmcodec/licences")

    def test_they_find_their_modules(self):
        source = write_image(self.folder / "a.exr", sized_bake(40, 40), compression="dwab", tile=16)
        mesh = self.folder / "a.obj"
        mesh.write_text("v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nvt 1 0\nvt 0 1\nf 1/1 2/2 3/3\n")
        run(self.prefix / "bin/lmconvert", source, "--mesh", mesh, "-o", self.folder / "a.ktx2")
        run(self.prefix / "bin/lmktx", "validate", self.folder / "a.ktx2")


class AddOn(PackageTest):
    def setUp(self):
        super().setUp()
        self.archive = self.prefix / "share/lmcodec/lmcodec-blender.zip"
        self.add_on = unpack(self.archive, self.folder / "add-on")

    def test_it_needs_no_library_on_either_system(self):
        for name in "lmcodec.dll", "lmcodec_bridge.dll":
            self.assertLessEqual(imports_of(self.add_on / name), WINDOWS_OWN, name)
        for name in "liblmcodec.so", "lmcodec_bridge.so":
            self.assertLessEqual(imports_of(self.add_on / name), LINUX_OWN, name)
        exports = subprocess.check_output(
            ["nm", "-Dj", "--defined-only", self.add_on / "lmcodec_bridge.so"], text=True)
        self.assertEqual(exports.split(), ["lmb_catalog", "lmb_export", "lmb_free"])
        self.assert_has_licences(self.add_on / "licences")

    def test_the_manifest(self):
        manifest = tomllib.loads((self.add_on / "blender_manifest.toml").read_text())
        self.assertLessEqual({"schema_version", "name", "type", "maintainer", "license",
                              "blender_version_min"}, set(manifest))
        self.assertEqual(manifest["id"], self.add_on.name)
        self.assertIn(f"lmconvert {manifest['version']},", lmconvert("--version").stdout)
        self.assertCountEqual(manifest["platforms"], ["linux-x64", "windows-x64"])
        for line in manifest["tagline"], *manifest["permissions"].values():
            self.assertRegex(line, r"^.{1,63}\w$")

    def test_its_windows_library_exports_as_lmconvert_does(self):
        bake = sized_bake(40, 24)
        (self.folder / "pixels.bin").write_bytes(bake[::-1].tobytes())
        done = run(BUILD / "tests/ports/call_bridge", self.add_on / "lmcodec_bridge.dll", 40, 24,
                   cwd=self.folder)
        self.assertEqual(json.loads(done.stdout)["format"], "hdr-bc6h")
        lmconvert(write_image(self.folder / "a.exr", bake), "-o", self.folder / "a.ktx2", "--mips")
        self.assertEqual(Ktx2(self.folder / "свет.ktx2").levels,
                         Ktx2(self.folder / "a.ktx2").levels)

    def test_it_works_in_blender_on_linux(self):
        environment = {**os.environ, "LMCODEC_BUILD": os.environ["LMCODEC_NATIVE_BUILD"],
                       "LMCODEC_EMULATOR": "", "LMCODEC_ADD_ON": str(self.archive)}
        done = subprocess.run([sys.executable, "-B", SOURCE / "tests/editors/test_blender.py"],
                              env=environment, capture_output=True, text=True)
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)


if __name__ == "__main__":
    unittest.main()
