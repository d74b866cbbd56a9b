"""The Godot add-on in Godot 4.6's web build, which has no editor and cannot start a process. A
stand-in takes the editor's place, and this test runs the commands that the add-on asks for."""
import json
import tempfile
import unittest
from pathlib import Path

from browser import Handler
from godot_project import (IMPORT, TOLERANCE, decoded, light_of, require_godot, run_project,
                           worst_error, write_bake)
from hostlib import SOURCE, lmconvert, run

BC6H, RGB9E5, HALF = 24, 16, 15
LEVEL = {"sources": ["level.exr"], "pages": 2}
SPLIT = {"sources": ["level.exr", "more.exr"], "pages": 3}
IOS = {"platform": "ios"}

# Each press has its project settings, and perhaps a function of addon.gd to call first.
SUCCESSES = {
    "once": {**LEVEL, "presses": [{}], "measure": True, "folder": "-a \"b\" $(c) `d` é"},
    "again": {**LEVEL, "presses": [{}, IOS], "measure": True},
    "split": {**SPLIT, "presses": [IOS]},
    "packed": {"sources": ["sh.exr"], "pages": 1, "presses": [{}], "packed": True},
}
# Keyed by what the error must say.
FAILURES = {
    "directional form": {**LEVEL, "presses": [{"mishap": "make_directional"}]},
    "no bake yet": {**LEVEL, "presses": [{"mishap": "clear_bake"}]},
    "level.exr is missing": {**LEVEL, "presses": [{"mishap": "remove_source"}]},
    "has 2 pages": {**LEVEL, "presses": [{"mishap": "misstate_pages"}]},
    "more.exr": {**SPLIT, "presses": [{}, {**IOS, "mishap": "damage_last_source"}]},
    "cannot save": {**LEVEL, "presses": [{}, {**IOS, "mishap": "prevent_saving"}]},
    "cannot save user": {**LEVEL, "presses": [{"mishap": "prevent_saving"}]},
    "would refuse or misdraw": {**LEVEL, "presses": [{"format": "rgbm-bc3"}]},
    "unknown platform": {**LEVEL, "presses": [{"platform": "a b"}]},
    "Editor Settings": {**LEVEL, "presses": [{}], "no_process": True},
}
OVERTAKEN = {**LEVEL, "presses": [{}], "bakes_meanwhile": True}


class Host(Handler):
    def do_PUT(self):
        request = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        with tempfile.TemporaryDirectory() as root:
            folder = Path(root + request["folder"])
            folder.mkdir(parents=True)
            for name, content in request["files"].items():
                (folder / name).write_bytes(bytes.fromhex(content))
            done = run(request["program"], *(root + each if each.startswith("/") else each
                                             for each in request["arguments"]), code=None)
            files = {path.name: path.read_bytes().hex() for path in folder.iterdir()}
        self.send_response(200)
        self.end_headers()
        self.wfile.write(json.dumps(
            {"files": files, "stdio": done.stdout, "stderr": done.stderr}).encode())


class Addon(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        temporary = tempfile.TemporaryDirectory()
        cls.addClassCleanup(temporary.cleanup)
        cls.folder = Path(temporary.name)
        addon = SOURCE / "hosts/godot"
        files = {str(path.relative_to(addon)): path.read_text().replace(
            "extends EditorPlugin", 'extends "res://editor_stand_in.gd"')
            for path in addon.rglob("*.gd")}
        for name, pages in (("level.exr", 2), ("more.exr", 1), ("sh.exr", 4)):
            source = write_bake(cls.folder / name, pages, 64, 32)
            if name == "sh.exr":
                run("lmbake", "--size", 32, "--paths", 16, "--godot-packed", source)
                Path(f"{source}.import").write_text(IMPORT.format(pages=pages))
            # In place of Godot's own import. Upside down, it cannot pass for the add-on's file.
            imported = cls.folder / f"imported-{pages}.ctexarray"
            lmconvert(source, "-o", imported, "--format", "hdr-rgba16f", "--flip")
            files[imported.name] = imported.read_bytes()
            for each in (name, f"{name}.import"):
                files[f"bakes/{each}"] = (cls.folder / each).read_bytes()
        cls.reports = run_project(cls.folder, "addon.gd",
                                  {**SUCCESSES, **FAILURES, "overtaken": OVERTAKEN}, files,
                                  handler=Host)

    def test_the_bake_is_saved_with_our_textures(self):
        for name, format in (("once", BC6H), ("again", RGB9E5), ("split", RGB9E5)):
            textures = [[source.replace(".exr", ".ctexarray"), format]
                        for source in SUCCESSES[name]["sources"]]
            with self.subTest(name):
                before, *_, after = self.reports[name]["states"]
                self.assertEqual(before["textures"][0], ["level.exr", HALF])
                self.assertEqual(after["errors"], "")
                self.assertEqual([after["textures"], after["saved"]], [textures, textures])
                self.assertEqual(after["kept"], [SUCCESSES[name]["pages"], 4])
                changed = {file for file, _ in after["files"].items() ^ before["files"].items()}
                self.assertEqual(changed, {"level.lmbake", *(file for file, _ in textures)})

    def test_the_lightmap_then_draws_lmconverts_output(self):
        for name, flags in (("once", []), ("again", ["--platform", "ios"])):
            output = self.folder / "level.ctexarray"
            lmconvert(self.folder / "level.exr", "-o", output, "--engine", "godot", *flags)
            drawn, wanted = light_of(self.reports[name]["measurement"]), decoded(output)
            self.assertLess(worst_error(drawn, wanted), TOLERANCE)

    def test_a_directional_bake_is_compressed_as_a_set(self):
        output = self.folder / "sh.ctexarray"
        lmconvert(self.folder / "sh.exr", "-o", output, "--from", "godot-sh")
        after = self.reports["packed"]["states"][-1]
        self.assertEqual([after["errors"], after["saved"]], ["", [[output.name, BC6H]]])
        self.assertEqual(bytes.fromhex(self.reports["packed"]["made"]), output.read_bytes())

    def test_a_failure_names_its_cause_and_changes_nothing(self):
        for cause in FAILURES:
            with self.subTest(cause):
                *_, before, after = self.reports[cause]["states"]
                self.assertRegex(after["errors"], f"ERROR: lmcodec: .*{cause}")
                self.assertEqual({**after, "errors": ""}, {**before, "errors": ""})

    def test_a_bake_that_overtakes_the_conversion_is_kept(self):
        before, after = self.reports["overtaken"]["states"]
        self.assertIn("baked again", after["errors"])
        self.assertEqual(after["saved"], before["saved"])
        self.assertEqual(after["files"].keys(), before["files"].keys())


if __name__ == "__main__":
    require_godot()
    unittest.main()
