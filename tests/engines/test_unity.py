"""The Unity package under Mono, against the C header and lmconvert. Unity itself is not run: the
menu gets the stand-ins of unity/StandIns.cs."""
import json
import os
import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

import numpy as np
from hostlib import (LIB, SOURCE, HostTest, Ktx2, lmconvert, lmconvert_json, read_image,
                     sized_bake, skip_all, write_image)

PACKAGE = SOURCE / "hosts/unity"
CONSTANT_PREFIXES = {"Status": "", "Tier": "tier_", "ValueKind": "value_", "SampleType": "type_",
                     "StorageFlags": "storage_", "FormatFlags": "format_", "ImageFlags": "image_",
                     "DecodeFlags": "decode_", "ShaderFlags": "shader_", "GraphicsApis": "api_",
                     "Findings": "found_"}


def snake_case(name):
    return re.sub(r"(?<!^)([A-Z])", r"_\1", name).lower()


class Unity(HostTest):
    @classmethod
    def setUpClass(cls):
        folder = tempfile.TemporaryDirectory()
        cls.addClassCleanup(folder.cleanup)
        runtime, cls.driver = Path(folder.name, "Lmcodec.dll"), Path(folder.name, "Driver.exe")
        compiler = ["mcs", "-warn:4", "-warnaserror"]
        subprocess.run([*compiler, "-target:library", f"-out:{runtime}",
                        *PACKAGE.glob("Runtime/*.cs")], check=True)
        subprocess.run([*compiler, f"-reference:{runtime}", f"-out:{cls.driver}",
                        *PACKAGE.glob("Editor/*.cs"), *Path(__file__).parent.glob("unity/*.cs")],
                       check=True)

    def drive(self, *arguments):
        """The words of each line that the driver prints."""
        done = subprocess.run(["mono", self.driver, *map(str, arguments)], cwd=self.folder,
                              env={**os.environ, "LD_LIBRARY_PATH": str(LIB), "LC_ALL": "C.UTF-8"},
                              capture_output=True, encoding="utf-8")
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)
        return [line.split() for line in done.stdout.splitlines()]

    def bake(self, name, width, height, seed=1):
        """Writes floats for the driver, and returns an EXR of the same."""
        pixels = sized_bake(width, height, seed)
        pixels.tofile(self.folder / name)
        return write_image(self.folder / f"{name}.source.exr", pixels)

    def converted(self, source, format, *flags):
        lmconvert(source, "-o", self.folder / f"{format}.ktx2", "--format", format, "-q", *flags)
        return Ktx2(self.folder / f"{format}.ktx2")

    def read(self, name):
        return (self.folder / name).read_bytes()

    def test_the_types_are_those_of_the_header(self):
        checks = []
        for kind, type, member, value in self.drive("Layouts"):
            struct = f"lm_{snake_case(type)}"
            if kind == "offset":
                checks.append(f"offsetof({struct}, {snake_case(member)}) == {value}")
            elif kind == "size":
                checks.append(f"sizeof({struct}) >= {value}")
            elif type != "LightmapEncoding":
                name = f"lm_{CONSTANT_PREFIXES[type]}{snake_case(member)}".upper()
                checks.append(f"{name} == {value}")
        self.assertGreater(len(checks), 200)
        text = "#include <stddef.h>\n#include <lm_plugin.h>\n" + "".join(
            f'_Static_assert({check}, "{check}");\n' for check in checks)
        subprocess.run(["cc", "-fsyntax-only", "-I", SOURCE / "abi", "-xc", "-"], input=text,
                       text=True, check=True)

    def test_the_catalog_is_lmconverts(self):
        lines = self.drive("Catalog")
        self.assertEqual([line[1] for line in lines if line[0] == "format"],
                         [each["id"] for each in
                          lmconvert_json("--list-formats", "--platform", "android")["formats"]])
        version = json.loads((PACKAGE / "package.json").read_text())["version"]
        for line in (f"release {version}", "platform standalone unity-rgbm-bc3 hdr-bc6h",
                     "layout plain light", "storage BC6H_UFLOAT_BLOCK 128", "padded 128 64",
                     "option color_space linear,gamma"):
            self.assertIn(line.split(), lines)

    def test_blocks_and_parameters_are_lmconverts(self):
        sources = {"odd": (101, 67), "square": (64, 64)}
        paths = {name: self.bake(name, *size) for name, size in sources.items()}
        jobs = [("odd", "hdr-bc6h"), ("odd", "rgbm-bc3"), ("odd", "hdr-rgb9e5"),
                ("odd", "unity-rgbm-etc2", "color_space=gamma", "quality=fast"),
                ("odd", "lumachroma-bc4-bc1"), ("odd", "dldr-astc-6x6"), ("square", "dldr-pvrtc")]
        self.drive("Encode", *(" ".join(map(str, [name, *sources[name], format, "flat", *options]))
                               for name, format, *options in jobs))
        for name, format, *options in jobs:
            with self.subTest(format):
                file = self.converted(paths[name], format, *(f"--set={each}" for each in options))
                self.assertEqual(self.read(f"{format}.light.0"), file.levels[0])
                self.assertLessEqual(json.loads(self.read(f"{format}.json")).items(),
                                     file.parameters.items())
        self.assertEqual(self.read("lumachroma-bc4-bc1.chroma.0"),
                         Ktx2(self.folder / "lumachroma-bc4-bc1.chroma.ktx2").levels[0])

    def test_mips_hold_lmconverts_light(self):
        file = self.converted(self.bake("map", 128, 32), "hdr-rgba16f", "--mips")
        self.drive("Encode", "map 128 32 hdr-rgba16f mips")
        self.assertEqual(len(list(self.folder.glob("*.light.*"))), len(file.levels))
        for index, level in enumerate(file.levels):
            np.testing.assert_allclose(np.frombuffer(self.read(f"hdr-rgba16f.light.{index}"), "f2"),
                                       np.frombuffer(level, "f2"), rtol=2 ** -10)

    def test_it_decodes_as_lmconvert_does(self):
        file = self.converted(self.bake("map", 50, 30), "rgbm-bc3")
        (self.folder / "blocks").write_bytes(file.levels[0])
        parameters = dict(self.drive("Decode", "blocks", json.dumps(file.parameters), 50, 30))
        lmconvert(self.folder / "rgbm-bc3.ktx2", "-o", self.folder / "back.exr")
        light = read_image(self.folder / "back.exr")[0][..., :3].ravel()
        np.testing.assert_array_equal(np.frombuffer(self.read("decoded"), "f4"), light)
        np.testing.assert_allclose(np.frombuffer(self.read("resolved"), "f4"), light, rtol=1e-5)
        self.assertAlmostEqual(float(parameters["scale"]), file.parameters["scale"], 5)
        self.assertEqual(self.read("shader").decode(),
                         lmconvert(self.folder / "rgbm-bc3.ktx2", "--shader", "hlsl").stdout)

    def test_faults_are_exceptions_that_name_the_cause(self):
        lines = self.drive("Faults")
        self.assertEqual({line[0]: line[1] for line in lines}, {
            "halves": "passed", "format": "ErrorRequest", "mips": "ArgumentException",
            "grey": "ErrorArgument", "short": "ArgumentException", "json": "ErrorParameters",
            "extension": "ErrorUnsupported", "plane": "ArgumentException",
            "cancelled": "ErrorCancelled", "closed": "ObjectDisposedException"})
        self.assertIn("bc-ü", " ".join(lines[1]))

    def test_the_menu_keeps_unitys_gpu_format_and_encoding(self):
        sources = [self.bake(name, 64, 64, seed) for seed, name in enumerate(("a.exr", "b.exr"))]
        for unity_format, encoding, space, is_linear, format, *flags in (
                ("BC6H", "8", "Linear", "True", "hdr-bc6h"),
                ("ASTC_HDR_6x6", "8", "Linear", "True", "hdr-astc-6x6"),
                ("DXT5", "2", "Linear", "False", "unity-rgbm-bc3"),
                ("ETC_RGB4", "1", "Gamma", "True", "dldr-etc1", "--set=color_space=gamma")):
            with self.subTest(unity_format):
                lines = self.drive("Menu", unity_format, encoding, space, "a.exr", "b.exr")
                ours = ["a.exr.lmcodec.asset", "b.exr.lmcodec.asset"]
                for list_name in ("named", "shown"):
                    self.assertEqual([line[1:] for line in lines if line[0] == list_name],
                                     [ours, ours, ["a.exr", "b.exr"]])
                self.assertIn(["texture", unity_format, is_linear, encoding, "7"], lines)
                for name, source in zip(ours, sources):
                    self.assertEqual(self.read(name),
                                     self.converted(source, format, *flags).levels[0])

    def test_a_failure_in_the_menu_leaves_the_scene_alone(self):
        self.bake("a.exr", 64, 64)
        (self.folder / "empty.exr").touch()
        for arguments, cause in ((("BC6H", 8, "Linear"), "empty.exr: it is not an EXR"),
                                 (("BC6H", 8, "Gamma"), "a.exr: High Quality"),
                                 (("BC6H", 0, "Linear"), "a.exr: the texture's type"),
                                 (("ASTC_6x6", 8, "Linear"), "no FullHdr format in ASTC_6x6"),
                                 (("RGB565", 1, "Linear"), "no DoubleLdr format in RGB565")):
            with self.subTest(cause):
                error, named, shown = self.drive("Menu", *arguments, "a.exr", "empty.exr")[:3]
                self.assertIn(cause, " ".join(error))
                self.assertEqual([named[1:], shown[1:]], [["a.exr", "empty.exr"]] * 2)

    def test_the_docs_and_the_printed_lines_compile(self):
        report, = lmconvert_json(self.bake("odd", 30, 18), "-o", self.folder, "--engine", "unity")
        code = "\n".join(report["engine"]["code"])
        self.assertIn("new Vector4(0.9375f, 0.9f, 0.9375f, 0.9f)", code)
        examples = re.findall(r"```csharp\n(.*?)```", (SOURCE / "docs/unity.md").read_text(), re.S)
        self.assertTrue(code.startswith(examples[0]))
        (self.folder / "Advice.cs").write_text(
            "using Lmcodec; using UnityEngine; class Advice { void Follow(int index, "
            "Texture2D texture, int width, int height, float[] rgbaFloats) {"
            + code + examples[1] + "} }")
        subprocess.run(["mcs", "-target:library", "-warn:0", f"-lib:{self.driver.parent}",
                        "-reference:Driver.exe,Lmcodec.dll", "Advice.cs"],
                       cwd=self.folder, check=True)


if __name__ == "__main__":
    if not (shutil.which("mcs") and shutil.which("mono")):
        skip_all("Mono is not installed")
    unittest.main()
