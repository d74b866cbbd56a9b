"""What differs on Windows: paths, wildcards, pipes, the console and files that are in use."""
import os
import pty
import re
import select
import subprocess
import time
import unittest

from hostlib import (BUILD, IO, HostTest, Ktx2, black_pfm, command_of, lmconvert, lmconvert_json,
                     run, sized_bake, write_image)

CONTROL_C_EXIT = 0xC000013A
PACKED = "--format", "E5B9G9R9_UFLOAT_PACK32"


def windows_path(path):
    return "Z:" + str(path).replace("/", "\\")


class WindowsTest(HostTest):
    def setUp(self):
        super().setUp()
        self.source = write_image(self.folder / "a.exr", sized_bake(64, 48))
        self.output = self.folder / "a.ktx2"

    def bake(self, name, **options):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        return write_image(path, sized_bake(8, 8), **options)


class Paths(WindowsTest):
    def test_letters_outside_the_code_page(self):
        source = self.bake("свет и тень/地図 🏠.exr", compression="dwaa")
        output = self.folder / "χάρτης" / "ışık.ktx2"
        done = lmconvert(windows_path(source), "-o", windows_path(output), "--sidecar")
        self.assertIn("ışık.ktx2", done.stdout)
        self.assertEqual(Ktx2(output).width, 8)
        run("lmktx", "create", *PACKED, windows_path(source), windows_path(output))
        self.assertEqual(Ktx2(output).vk_format, 123)
        self.assertIn("нет.exr", lmconvert("нет.exr", "-o", self.output, code=IO).stderr)

    def test_longer_than_260_characters(self):
        deep = "/".join(["глубоко " + "x" * 60] * 6)
        source = self.bake(f"{deep}/a.exr", tile=16)
        for name, folder in (("full", windows_path(source.parent)), ("relative", deep),
                             ("prefixed", "\\\\?\\" + windows_path(source.parent))):
            with self.subTest(name):
                lmconvert(f"{folder}\\a.exr", "-o", f"{folder}\\{name}\\", cwd=self.folder)
                self.assertEqual(Ktx2(source.parent / name / "a.ktx2").width, 8)
        lmconvert(f"{deep}/full/../*.exr", "-o", self.output, cwd=self.folder)

    def test_wildcards_need_no_shell_and_ignore_case(self):
        for name in ("maps/b.EXR", "maps/a.exr", "maps/дом.exr", "maps/c.png"):
            self.bake(name)
        pattern = windows_path(self.folder / "ma?s" / "*.exr")
        results = lmconvert_json(pattern, "-o", self.folder / "out")
        self.assertEqual([re.split(r"[\\/]", each["inputs"][0])[-1] for each in results],
                         ["a.exr", "b.EXR", "дом.exr"])
        run("lmktx", "create", *PACKED, "--layers", 3, pattern, self.output)
        self.assertEqual(Ktx2(self.output).layers, 3)

    def test_an_input_is_known_in_another_case(self):
        self.assertIn("is an input", lmconvert("a.exr", "-o", ".\\A.EXR", cwd=self.folder,
                                               code=1).stderr)


class Pipes(WindowsTest):
    def test_no_byte_is_translated(self):
        for tool, arguments in (("lmconvert", ["-", "-o", "-", "--format", "hdr-rgb9e5"]),
                                ("lmktx", ["create", *PACKED, "-", "-"])):
            data = self.source.read_bytes()
            piped = run(tool, *arguments, input=data, text=False).stdout
            self.assertTrue(all(byte in data and byte in piped for byte in b"\n\r\x1a"))
            files = iter([self.source, self.output])
            run(tool, *(next(files) if each == "-" else each for each in arguments))
            self.assertEqual(piped, self.output.read_bytes())

    def test_text_has_the_line_ends_of_linux(self):
        self.assertNotIn(b"\r", lmconvert("--shader", "hlsl", text=False).stdout)


class Console(WindowsTest):
    def start(self, *arguments):
        """Wine gives a program on a terminal a console."""
        self.screen, terminal = pty.openpty()
        self.addCleanup(os.close, self.screen)
        self.shown = b""
        process = subprocess.Popen(["setsid", "--ctty", *command_of("lmconvert"), *arguments],
                                   stdin=terminal, stdout=terminal, stderr=terminal)
        self.addCleanup(process.kill)
        self.addCleanup(os.close, terminal)
        return process

    def await_text(self, text):
        while text.encode() not in self.shown:
            self.assertTrue(select.select([self.screen], [], [], 30)[0], self.shown[-400:])
            self.shown += os.read(self.screen, 1 << 16)

    def test_the_bar_shows_only_on_a_console(self):
        self.assertEqual(lmconvert(self.source, "-o", self.output).stderr, "")
        process = self.start(self.source.rename(self.folder / "свет.exr"), "-o", self.output)
        self.await_text("display")
        self.assertEqual(process.wait(60), 0)
        text = re.sub(r"\x1b\[[0-9?;]*[A-Za-z]", "", self.shown.decode())
        self.assertRegex(text, r"(?s)#\] ?100% ?свет\.exr.*hdr-bc6h")
        self.assertNotIn("[K", text)

    def test_ctrl_c_keeps_the_earlier_output_and_leaves_nothing(self):
        source, output = black_pfm(self.folder, 16384, 16384), self.folder / "b.exr"
        output.write_bytes(b"earlier")
        process = self.start(source, "-o", output)
        self.await_text("%")
        self.assertTrue(any(name.startswith(".lmcodec") for name in self.files()))
        os.write(self.screen, b"\x03")
        self.assertEqual(process.wait(60), CONTROL_C_EXIT & 0xFF)
        self.assertEqual(output.read_bytes(), b"earlier")
        self.assertEqual(self.files(), ["a.exr", "b.exr", "black.pfm"])


class FilesInUse(WindowsTest):
    def hold(self, path, *sharing):
        path.write_bytes(b"earlier")
        holder = subprocess.Popen([*command_of(BUILD / "tests/ports/hold_open"), path, *sharing],
                                  stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.addCleanup(holder.kill)
        self.assertIn(b"holding", holder.stdout.readline())
        return holder

    def test_a_reader_that_allows_it_keeps_the_old_file(self):
        holder = self.hold(self.output, "deletable")
        lmconvert(self.source, "-o", self.output)
        self.assertEqual(Ktx2(self.output).width, 64)
        self.assertEqual(holder.communicate()[0], b"earlier")
        self.assertEqual(self.files(), ["a.exr", "a.ktx2"])

    def test_a_reader_that_lets_go_soon_is_waited_for(self):
        holder = self.hold(self.output)
        process = subprocess.Popen([*command_of("lmconvert"), self.source, "-o", self.output, "-q"])
        while process.poll() is None and not any(
                path.stat().st_size for path in self.folder.glob(".lmcodec*.ktx2")):
            time.sleep(0.01)
        time.sleep(0.3)
        holder.communicate()
        self.assertEqual(process.wait(60), 0)
        self.assertEqual(Ktx2(self.output).width, 64)

    def test_otherwise_nothing_changes_and_the_cause_is_named(self):
        files = self.output, self.folder / "a.ktx2.json"
        for held, other in files, files[::-1]:
            other.write_bytes(b"earlier")
            holder = self.hold(held)
            done = lmconvert(self.source, "-o", self.output, "--sidecar", code=IO)
            holder.communicate()
            self.assertRegex(done.stderr, f"{held.name}: .*another program has it open")
            self.assertEqual([path.read_bytes() for path in files], [b"earlier"] * 2)
            self.assertEqual(self.files(), ["a.exr", "a.ktx2", "a.ktx2.json"])


if __name__ == "__main__":
    unittest.main()
