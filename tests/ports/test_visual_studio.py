"""test_visual_studio.py CLANG_CL: what can be tried of Visual Studio's compilers without it.

MinGW's C headers stand in for Microsoft's, and nothing is linked against a C library.
"""
import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
MINGW_HEADERS = "-imsvc/usr/x86_64-w64-mingw32/include /clang:-fgnuc-version=12"


def configure(folder, *options):
    return subprocess.run(["cmake", "-S", SOURCE, "-B", folder, "-G", "Ninja", *options],
                          env={"PATH": os.environ["PATH"]}, capture_output=True, text=True)


class Cl(unittest.TestCase):
    def test_it_is_refused_with_what_to_do(self):
        with tempfile.TemporaryDirectory() as folder:
            disguise = Path(folder, "cl.cmake")
            disguise.write_text("set(CMAKE_C_COMPILER_ID MSVC)")
            done = configure(folder, f"-DCMAKE_PROJECT_lmcodec_INCLUDE={disguise}")
        self.assertNotEqual(done.returncode, 0)
        self.assertRegex(" ".join(done.stderr.split()), "cl.exe cannot.*-T ClangCL")


class ClangCl(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        folder = tempfile.TemporaryDirectory()
        cls.addClassCleanup(folder.cleanup)
        cls.folder = Path(folder.name)
        done = configure(
            cls.folder, "-DCMAKE_SYSTEM_NAME=Windows", "-DCMAKE_SYSTEM_PROCESSOR=AMD64",
            f"-DCMAKE_C_COMPILER={CLANG_CL}", "-DCMAKE_CXX_COMPILER=NOTFOUND",
            "-DCMAKE_AR=llvm-lib",
            "-DCMAKE_TRY_COMPILE_TARGET_TYPE=STATIC_LIBRARY", "-DLMCODEC_HOSTS=OFF",
            "-DLMCODEC_WERROR=ON", f"-DCMAKE_C_FLAGS={MINGW_HEADERS}")
        assert done.returncode == 0, done.stdout + done.stderr
        cls.commands = json.loads((cls.folder / "compile_commands.json").read_text())

    def command_for(self, part):
        lines = (each["command"] for each in self.commands)
        return shlex.split(next(line for line in lines if part in line))

    def assembly(self, command, source):
        flags = [word for word in command[:command.index("--")] if not word.startswith("/F")]
        subprocess.run([*flags, "/Faout.s", "/Foout.obj", "--", source], cwd=self.folder,
                       check=True)
        return (self.folder / "out.s").read_text()

    def test_multiply_adds_are_not_fused(self):
        probe = self.folder / "probe.c"
        probe.write_text("float sum(float a, float b, float c) { return a * b + c; }\n")
        command = self.command_for("-mavx512f")
        self.assertNotIn("vfmadd", self.assembly(command, probe))
        careless = [word for word in command if "fp-contract" not in word]
        self.assertIn("vfmadd", self.assembly(careless, probe))

    def test_the_cpu_test_needs_no_runtime_library(self):
        command = self.command_for("simd/dispatch.c")
        self.assertIn("cpuid", self.assembly(command, command[-1]))
        needed = subprocess.check_output(["nm", "-uj", self.folder / "out.obj"], text=True)
        self.assertLessEqual(set(needed.split()), {"getenv", "strcmp", "__security_cookie",
                                                   "__security_check_cookie"})


class Vcpkg(unittest.TestCase):
    def test_the_manifest_names_each_library_that_the_hosts_take(self):
        ports = {each if isinstance(each, str) else each["name"]
                 for each in json.loads((SOURCE / "vcpkg.json").read_text())["dependencies"]}
        recipes = (SOURCE / "packaging/third-party/recipes.sh").read_text()
        packages = set(re.findall(r"^ *(?:plain|headers|own_cmake) (\S+)", recipes, re.MULTILINE))
        port_of = {"libpng1.6": "libpng", "libzstd": "zstd", "libstb": "stb", "imath": "openexr",
                   "nlohmann-json3": "tinygltf"}
        self.assertEqual({port_of.get(name, name) for name in packages}, ports - {"pkgconf"})


if __name__ == "__main__":
    CLANG_CL = sys.argv.pop(1)
    unittest.main()
