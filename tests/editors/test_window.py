"""lmedit in a real window, driven by real key and pointer events."""
import itertools
import os
import shutil
import subprocess
import unittest

import numpy as np
from desktop import Desktop, Editor, end, wait_until
from hostlib import (BIN, LIB, RUNTIME, SAMPLES, USAGE, HostTest, Ktx2, lmconvert,
                     lmconvert_json, run, sized_bake, skip_all, write_image)

SELECTED_ROW = (0x2d, 0x62, 0xb3)
SEAM, BORDER = (0xff, 0x3c, 0xc8), (0x35, 0xd0, 0xe0)
WALL = """v 0 0 0\nv 1 0 0\nv 2 0 0\nv 0 1 0\nv 1 1 0\nv 2 1 0
vt .1 .1\nvt .4 .1\nvt .4 .9\nvt .1 .9\nvt .6 .1\nvt .9 .1\nvt .9 .9\nvt .6 .9
f 1/1 2/2 5/3 4/4\nf 2/5 3/6 6/7 5/8
"""
MIDDLE_X, MIDDLE_Y = 760, 448  # of the canvas, where the split starts


class Window(HostTest):
    @classmethod
    def setUpClass(cls):
        cls.desktop = Desktop()
        cls.addClassCleanup(cls.desktop.close)

    def start(self, *arguments):
        self.editor = Editor(self.desktop, *arguments)
        self.addCleanup(end, self.editor.process)
        self.addCleanup(self.desktop.do, "mouseup", 1)
        return self.editor

    def finish(self):
        self.assertEqual(self.editor.quit(), 0)
        self.assertNotIn("CRITICAL", self.editor.log())

    def bake(self, name, side=64, seed=1):
        return write_image(self.folder / name, sized_bake(side, side, seed))

    def wait_for_screen(self, condition, what):
        wait_until(lambda: condition(self.desktop.screen()), what)

    def selected_row(self):
        def rows():
            return np.flatnonzero((self.desktop.screen()[:, 3] == SELECTED_ROW).all(-1)).tolist()
        return wait_until(rows, "a selected row")

    def export(self, name=None):
        """Accepts the open dialog, under another name if one is given."""
        if name:
            self.editor.press("alt+f", "ctrl+a", window="^Export$")
            self.editor.do("type", "--delay", "0", name)
        self.editor.press("Return", window="^Export$")
        self.editor.expect("notice: Exported")

    def test_open_change_format_and_export(self):
        source = self.bake("hut.exr")
        editor = self.start("--platform", "standalone")
        editor.press("ctrl+o")
        editor.press("ctrl+l", window="^Open$")
        editor.do("type", "--delay", "0", source)
        # The chooser cannot open until it has looked the name up.
        wait_until(lambda: self.desktop.do("key", "alt+o") or not self.desktop.windows("^Open$"),
                   "the chooser to close")
        editor.expect("painted Light of hdr-bc6h")
        editor.expect(r"table: \d+ formats")

        row = self.selected_row()
        editor.do("mousemove", 100, row[-1] + len(row) // 2, "click", 1)
        clicked = editor.expect(r"painted Light of (?!hdr-bc6h)(\S+)")[1]
        editor.press("ctrl+e")
        self.export()
        lmconvert(source, "-o", self.folder / "cli.ktx2", "--platform", "standalone", "--format",
                  clicked)
        self.assertEqual((self.folder / "hut.ktx2").read_bytes(),
                         (self.folder / "cli.ktx2").read_bytes())

        editor.press("ctrl+shift+g")
        editor.expect("Copied the shader")
        self.assertEqual(self.desktop.clipboard(),
                         lmconvert(self.folder / "cli.ktx2", "--shader", "glsl").stdout)
        self.finish()

    def test_export_menu_equals_the_copied_command_line(self):
        pages = [self.bake("it's $(a) <b>свет & co.EXR"), self.bake("page 2.exr", seed=2)]
        editor = self.start(*pages, "--quality", "fast", "--zstd", "3")
        editor.expect("painted")
        # File > Export > the first platform > its second format.
        editor.press("F10")
        for menus, keys in enumerate([["Down"] * 3 + ["Right"], ["Right"], ["Down", "Return"]], 2):
            wait_until(lambda: len(self.desktop.windows("lmedit")) >= menus, "a menu")
            editor.do("key", *keys)
        editor.press("alt+m", "alt+i", window="^Export$")
        self.export("out.ktx2")
        output = self.folder / "out.ktx2"
        file = Ktx2(output)
        self.assertEqual((file.layers, len(file.levels), file.scheme), (2, 7, 2))
        self.assertEqual(file.parameters["encoding"], "unity-rgbm")
        self.assert_is_the_copied_command(output)
        self.finish()

    def test_export_for_an_engine_shows_its_lines(self):
        source = self.bake("hut.exr")
        editor = self.start(source, "--quality", "fast")
        editor.expect("painted")
        # File > Export for Engine > the first engine > its default.
        editor.press("F10")
        for menus, keys in enumerate([["Down"] * 4 + ["Right"], ["Right"], ["Return"]], 2):
            wait_until(lambda: len(self.desktop.windows("lmedit")) >= menus, "a menu")
            editor.do("key", *keys)
        self.export()
        editor.press("alt+c", window="^In Godot$")
        result, = lmconvert_json(source, "-o", self.folder / "cli/hut.ctexarray", "--engine",
                                 "godot",
                                 "--quality", "fast")
        self.assertEqual((self.folder / "hut.ctexarray").read_bytes(),
                         (self.folder / "cli/hut.ctexarray").read_bytes())
        wait_until(lambda: self.desktop.clipboard().splitlines() == result["engine"]["code"],
                   "the code")
        editor.press("Escape", window="^In Godot$")
        self.finish()

    def assert_is_the_copied_command(self, output):
        exported = output.read_bytes()
        self.editor.press("ctrl+shift+c")
        self.editor.expect("Copied the command line")
        output.unlink()
        subprocess.run(["sh", "-c", self.desktop.clipboard()], check=True, capture_output=True,
                       env={**os.environ, "PATH": f"{BIN}:{os.environ['PATH']}"})
        self.assertEqual(output.read_bytes(), exported)

    @unittest.skipUnless(list(LIB.glob("lmcodec-avif.*")), "it needs the AVIF module")
    def test_a_mesh_is_drawn_and_goes_into_an_avif(self):
        mesh = self.folder / "it's a wall.obj"
        mesh.write_text(WALL)
        editor = self.start(self.bake("hut.exr"), "--mesh", mesh, "--quality", "fast")
        stitched, baked = editor.expect(r"Seam error (\S+); in the bake (\S+)").groups()
        self.assertLess(float(stitched), float(baked) / 2)

        def shows(colour, is_shown):
            self.wait_for_screen(
                lambda screen: (screen[100:800, 440:1110] == colour).all(-1).any() == is_shown,
                f"the lines of {colour}")
        shows(SEAM, True)
        editor.press("ctrl+l")
        shows(SEAM, False)
        shows(BORDER, True)
        editor.press("ctrl+k")
        shows(BORDER, False)

        editor.press("F10")
        wait_until(lambda: len(self.desktop.windows("lmedit")) >= 2, "a menu")
        editor.do("key", *["Down"] * 6, "Return")
        editor.press("alt+x", window="^Export$")
        editor.do("type", "--delay", "0", "0.004")
        self.export("small.avif")
        self.assert_is_the_copied_command(self.folder / "small.avif")
        self.assertRegex(self.desktop.clipboard(), "--mesh .* --max-error 0.004")
        self.finish()

    def test_a_map_in_other_units_looks_the_same(self):
        def brightness(gain):
            pixels = sized_bake(64, 64) * [gain, gain, gain, 1]
            editor = self.start(write_image(self.folder / "a.exr", pixels, type="float"))
            editor.expect("painted Light")
            self.wait_for_screen(lambda screen: screen[200:700, 520:1000].std() > 20, "the map")
            mean = self.desktop.screen()[200:700, 520:1000].mean()
            self.finish()
            return mean
        usual = brightness(1)
        for gain in (1000, 0.001):
            self.assertAlmostEqual(brightness(gain) / usual, 1, delta=0.35)

    def test_cancel_leaves_the_earlier_file(self):
        source = write_image(self.folder / "big.exr", np.tile(sized_bake(128, 128), (12, 12, 1)),
                             compression="none")
        (self.folder / "big.ktx2").write_bytes(b"earlier")
        editor = self.start(source, "--format", "hdr-bc6h", "--quality", "best", "--threads", "1")
        editor.expect("opened")
        editor.press("ctrl+e")
        editor.expect("dialog shown: Export")
        editor.press("Return", window="^Export$")
        editor.expect("export started")
        editor.do("key", "Escape")
        editor.expect("export ended: Cancelled")
        editor.press("Escape", window="^Export$")
        editor.expect("dialog closed: Export")
        self.finish()
        self.assertEqual(self.files(), ["big.exr", "big.ktx2"])
        self.assertEqual((self.folder / "big.ktx2").read_bytes(), b"earlier")

    def test_split_zoom_and_channels_of_a_set(self):
        editor = self.start(SAMPLES / "room-sh.exr", "--platform", "webgl", "--quality", "fast")
        editor.expect("painted Light")

        def has_split_at(x):
            return lambda screen: (screen[100:400, x - 2:x + 3] == 255).all((0, 2)).any()
        self.wait_for_screen(has_split_at(MIDDLE_X), "the split")
        editor.do("mousemove", MIDDLE_X, MIDDLE_Y, "mousedown", 1, "mousemove", 700, MIDDLE_Y,
                  "mousemove", 600, MIDDLE_Y, "mouseup", 1)
        self.wait_for_screen(has_split_at(600), "the split to move")

        editor.press("ctrl+3")
        editor.expect("painted Coverage")
        self.wait_for_screen(lambda screen: (screen[200:700, 420:1100] == 255).mean() > 0.7,
                             "white")
        editor.press("ctrl+6")
        fitted = float(editor.expect(r"painted Direction .* zoom (\S+),")[1])
        editor.do("click", 4)
        self.assertGreater(float(editor.expect(r"zoom (\S+),")[1]), 1.3 * fitted)
        self.finish()

    def test_layer_choice_then_a_bad_drop(self):
        wanted, other = sized_bake(64, 64), sized_bake(64, 64, seed=2)
        names = [f"{layer}.{channel}" for layer in ("Baked", "Noisy") for channel in "RGBA"]
        source = write_image(self.folder / "layers.exr", np.dstack([wanted, other]), names)
        editor = self.start(source, "--platform", "webgl")
        editor.expect("dialog shown: Read As")
        editor.press("alt+o", window="^Read As$")
        editor.expect("painted Light")

        bad = self.folder / "cut.exr"
        bad.write_bytes(self.bake("whole.exr").read_bytes()[:900])
        self.drop(bad)
        editor.expect(r"failure: .*cut\.exr")
        editor.press("Escape", window="^Cannot open")
        editor.expect("dialog closed")

        editor.press("ctrl+e")
        self.export()
        lmconvert(self.folder / "whole.exr", "-o", self.folder / "clean.ktx2",
                  "--platform", "webgl")
        self.assertEqual(Ktx2(self.folder / "layers.ktx2").levels,
                         Ktx2(self.folder / "clean.ktx2").levels)
        self.drop(self.folder / "clean.ktx2")
        editor.expect("painted Light of the file")
        self.finish()

    def drop(self, path):
        peer = subprocess.Popen([BIN / "desktop_peer", path], env=self.desktop.environment)
        self.addCleanup(end, peer)
        self.wait_for_screen(lambda screen: screen[10:60, 10:190].min() > 200, "the peer's window")
        self.editor.do("mousemove", 100, 100, "mousedown", 1)
        moves = itertools.count()

        def is_over_editor():
            self.desktop.do("mousemove", 600 + next(moves) % 50, MIDDLE_Y)
            return "drag entered" in self.editor.log()[self.editor.read_to:]
        wait_until(is_over_editor, "the drag to arrive")
        self.editor.do("mouseup", 1)
        self.editor.expect("opened|failure")
        end(peer)

    def test_says_what_is_wrong_without_a_window(self):
        self.assertIn("rgbm-bc3", run("lmedit", "--format", "bc3", code=USAGE).stderr)
        nowhere = {"DISPLAY": "", "GDK_BACKEND": "x11"}
        self.assertIn("display", run("lmedit", code=RUNTIME, env=nowhere).stderr)


if __name__ == "__main__":
    if not (shutil.which("Xvfb") and shutil.which("xdotool")):
        skip_all("Xvfb and xdotool are not installed")
    unittest.main()
