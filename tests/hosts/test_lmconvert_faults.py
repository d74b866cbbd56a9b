"""Bad requests, bad files and faults: a clear message, the right code, and nothing lost."""
import json
import os
import pty
import resource
import shutil
import signal
import struct
import subprocess
import unittest

import numpy as np

from hostlib import (BIN, EMULATOR, INVALID, IO, LIB, SOURCE, SUFFIX, UNSUPPORTED, USAGE, HostTest,
                     Ktx2, black_pfm, lmconvert, lmconvert_json, native_only, run, sized_bake,
                     write_image)

IS_SANITIZED = b"__asan_init" in (BIN / f"lmconvert{SUFFIX}").read_bytes()


def limit(kind, size):
    return lambda: resource.setrlimit(kind, (size, size))


def memory_cap(megabytes):
    return None if IS_SANITIZED or EMULATOR else limit(resource.RLIMIT_DATA, megabytes << 20)


def with_size(exr, width, height):
    at = exr.index(b"dataWindow\0box2i\0") + 21
    return exr[:at] + struct.pack("<4i", 0, 0, width - 1, height - 1) + exr[at + 16:]


class FaultTest(HostTest):
    def setUp(self):
        super().setUp()
        self.source = write_image(self.folder / "a.exr", sized_bake(64, 48))
        self.output = self.folder / "a.ktx2"


class Requests(FaultTest):
    def test_each_is_refused_with_what_would_work(self):
        for flags, code, hint in (
                (["--mipmaps"], USAGE, "--mips"),
                (["--format"], USAGE, "needs"),
                (["--format", "bc9"], USAGE, "hdr-bc6h"),
                (["--platform", "amiga"], USAGE, "android"),
                (["--platform", "ios", "--format", "hdr-bc6h"], UNSUPPORTED, "hdr-rgb9e5"),
                (["--platform", "ios", "--tier", "top"], USAGE, "normal"),
                (["--tier", "low"], USAGE, "--platform"),
                (["--quality", "great"], USAGE, "best"),
                (["--set", "colour=red"], USAGE, "coverage"),
                (["--set", "scale"], USAGE, "KEY=VALUE"),
                (["--zstd", "23"], USAGE, "1 to 22"),
                (["--threads", "-1"], USAGE, "whole number"),
                (["--levels", "8"], USAGE, "at most 7"),
                (["--layers", "2049"], USAGE, "2048"),
                (["--max-bpp", "4"], USAGE, "auto"),
                (["--format", "auto", "--max-bpp", "4,5"], USAGE, "0.5"),
                (["--format", "auto", "--set", "colour=red"], USAGE, "coverage"),
                (["--normals", self.source], USAGE, "--from"),
                (["--input", "shadow=x.exr"], USAGE, "shadow"),
                (["-o", self.folder / "a.gif"], UNSUPPORTED, ".ktx2"),
                (["-o", self.folder / "a.png", "--format=hdr-bc6h"], UNSUPPORTED, "rgbm-rgba8"),
                (["-o", self.folder / "b.exr", "--mips"], USAGE, ".ktx2"),
                (["-o", self.source / "a.ktx2"], IO, "a.exr")):
            with self.subTest(flags):
                done = lmconvert(self.source, "-o", self.output, *flags, code=code)
                self.assertIn(hint, done.stderr)
                self.assertEqual(self.files(), ["a.exr"])

    def test_tiers_and_lists_agree(self):
        listed = lmconvert_json("--list-formats", "--platform", "standalone")
        for tier, format in listed["platforms"][0]["tiers"].items():
            result, = lmconvert_json(self.source, "-o", self.output, "--platform=standalone",
                                     "--tier", tier, "--quality", "fast")
            self.assertEqual(result["format"], format)
            self.assertIn(format, lmconvert("--list-formats").stdout)
        self.assertIn("scale", [option["key"] for option in
                                lmconvert_json("--list-options", "--format", "rgbm-bc3")])

    def test_a_shader_has_the_parameters_of_its_file(self):
        lmconvert(self.source, "-o", self.output, "--format", "rgbm-rgba8", "--set", "scale=7.25")
        self.assertIn("7.25", lmconvert(self.output, "--shader", "hlsl").stdout)
        self.assertIn("uniform", lmconvert("--shader", "glsl", "--format", "rgbm-rgba8").stdout)
        self.assertIn("hlsl", lmconvert(self.output, "--shader", "cobol", code=USAGE).stderr)

    def test_the_manuals_name_every_flag(self):
        flags = {word for word in lmconvert("--help").stdout.split() if word.startswith("--")}
        for page in ("docs/lmconvert.md", "hosts/lmconvert/lmconvert.1"):
            text = (SOURCE / page).read_text().replace("\\-", "-")
            self.assertEqual({flag for flag in flags if flag.strip(":,") not in text}, set(), page)

    @native_only
    def test_the_bar_shows_only_on_a_terminal(self):
        self.assertEqual(lmconvert(self.source, "-o", self.output).stderr, "")
        self.assertEqual(lmconvert(self.source, "-o", self.output, "--quiet").stdout, "")
        screen, terminal = pty.openpty()
        subprocess.run([BIN / "lmconvert", self.source, "-o", self.output], stdout=terminal,
                       stderr=terminal, check=True)
        os.close(terminal)
        shown = b""
        while b"\n" not in shown:
            shown += os.read(screen, 1 << 16)
        os.close(screen)
        self.assertRegex(shown, rb"(?s)#\] 100% a\.exr.*hdr-bc6h.*display error")

    def test_pipes(self):
        lmconvert(self.source, "-o", self.output)
        piped = lmconvert("-", "-o", "-", input=self.source.read_bytes(), text=False)
        self.assertEqual(piped.stdout, self.output.read_bytes())


@native_only
class Plugin(FaultTest):
    def test_it_is_found_where_it_is_said_to_be(self):
        (self.folder / "far/bin").mkdir(parents=True)
        alone = shutil.copy(BIN / "lmconvert", self.folder / "far/bin")
        self.assertIn("LMCODEC_PLUGIN_PATH", run(alone, "--version", code=IO).stderr)
        run(alone, "--version", "--plugin", LIB / "liblmcodec.so")
        run(alone, "--version", env={"LMCODEC_PLUGIN_PATH": f"{self.folder}:{LIB}"})
        lmconvert("--version", env={"LMCODEC_PLUGIN_PATH": str(self.folder)}, code=IO)
        tiff = write_image(self.folder / "a.tif", sized_bake(4, 4))
        refusal = run(alone, tiff, "-o", self.output, "--plugin", LIB, code=UNSUPPORTED)
        self.assertIn("OpenImageIO", refusal.stderr)

    def test_other_libraries_are_told_apart(self):
        for name, code, hint in (("lm_plugin_entry", UNSUPPORTED, "another version"),
                                 ("other", INVALID, "not an lmcodec plugin")):
            library = self.folder / f"{name}.so"
            subprocess.run(["cc", "-shared", "-xc", "-", "-o", library], check=True, text=True,
                           input=f"void *{name}(unsigned version) {{ return 0; }}")
            self.assertIn(hint, lmconvert("--version", "--plugin", library, code=code).stderr)
        lmconvert("--version", "--plugin", self.source, code=INVALID)


class BadFiles(FaultTest):
    def assert_refused(self, files, code, **options):
        for name, data in files.items():
            (self.folder / name).write_bytes(data)
        paths = [self.folder / name for name in files]
        results = lmconvert_json(*paths, "-o", self.folder / "out/", code=code, **options)
        for path, result in zip(paths, results, strict=True):
            self.assertEqual(result["status"], code, result)
            self.assertIn(path.name, result["message"])
        self.assertEqual(list((self.folder / "out").iterdir()), [])

    def test_truncated_and_empty(self):
        files = {"empty.exr": b"", "text.exr": b"not an image\n" * 40}
        for name, how in (("zip.exr", {}), ("piz.exr", {"compression": "piz"}),
                          ("none.exr", {"compression": "none"}), ("tiled.exr", {"tile": 16}),
                          ("a.hdr", {}), ("a.png", {}), ("a.tga", {}), ("a.webp", {}),
                          *([] if EMULATOR else [("a.tif", {})])):
            data = write_image(self.folder / name, sized_bake(64, 48)[..., :3], **how).read_bytes()
            files.update({f"{size}-{name}": data[:size] for size in (12, len(data) * 3 // 4)})
        files["short.pfm"] = b"PF\n8 8\n-1\n" + bytes(767)
        self.assert_refused(files, INVALID)

    def test_lying_sizes_cost_no_memory(self):
        self.assert_refused({
            "a lie.exr": with_size(self.source.read_bytes(), 30000, 30000),
            "wider.exr": with_size(self.source.read_bytes(), 65, 48),
            "a lie.pfm": b"PF\n30000 30000\n-1\n" + bytes(99),
            "zero.pfm": b"PF\n0 4\n-1\n",
            "a lie.hdr": b"#?RADIANCE\n\n-Y 30000 +X 30000\n" + bytes(99),
        }, INVALID, preexec_fn=memory_cap(200))

    def test_limits_are_refused_before_allocating(self):
        tall = write_image(self.folder / "tall.exr", np.zeros((32769, 1, 3))).read_bytes()
        self.assert_refused({
            "wide.exr": with_size(self.source.read_bytes(), 32769, 48),
            "huge.exr": with_size(self.source.read_bytes(), 1 << 20, 1 << 20),
            "tall.exr": tall,
            "wide.pfm": b"PF\n32769 1\n-1\n",
            "wide.hdr": b"#?RADIANCE\n\n-Y 1 +X 4000000000\n",
        }, UNSUPPORTED, preexec_fn=memory_cap(30))

    @native_only
    def test_memory_follows_the_strip(self):
        lmconvert(black_pfm(self.folder, 1024, 8192), "-o", self.output, "--format", "dldr-rgb8",
                  "--flip", "--threads", 2, "--quiet", preexec_fn=memory_cap(40))
        self.assertEqual(len(Ktx2(self.output).levels[0]), 1024 * 8192 * 3)


class Batches(FaultTest):
    def test_one_bad_file_fails_the_code_and_not_the_rest(self):
        done = lmconvert(self.folder / "gone.exr", self.source, "-o", self.folder / "new/out",
                         "--container", "dds", code=IO)
        self.assertIn("gone.exr", done.stderr)
        lmconvert(self.folder / "new/out/a.dds", "-o", self.folder / "new")
        self.assertEqual(self.files(), ["a.exr", "new", "new/a.exr", "new/out", "new/out/a.dds"])

    def test_no_output_replaces_another(self):
        twin = black_pfm(self.folder, 4, 4).rename(self.folder / "a.pfm")
        self.assertIn("a.exr", lmconvert(self.source, twin, "-o", self.folder, code=USAGE).stderr)
        self.assertEqual(Ktx2(self.output).width, 64)

    def test_no_output_replaces_an_input(self):
        lmconvert(self.source, "-o", self.output)
        (self.folder / "link.ktx2").symlink_to(self.source)
        before = self.source.read_bytes(), self.output.read_bytes()
        for arguments in ([self.source, "-o", self.folder / "." / "a.exr"],
                          [self.source, "-o", self.folder / "link.ktx2"],
                          [self.output, "-o", self.output],
                          [self.source, "--mask", self.output, "-o", self.output],
                          [self.source, self.output, "-o", self.folder]):
            self.assertIn("is an input", lmconvert(*arguments, code=USAGE).stderr)
            self.assertEqual((self.source.read_bytes(), self.output.read_bytes()), before)

    @native_only
    def test_names_stay_text(self):
        name = os.fsdecode(b'"quoted" \\ \n\x1b[31m \xff.exr')
        path = shutil.copy(self.source, self.folder / name)
        result, = json.loads(lmconvert(path, "-o", self.output, "--json").stdout)
        self.assertIn('"quoted" \\ \n\x1b[31m', result["inputs"][0])
        self.assertNotIn(b"\x1b", lmconvert(path, "-o", self.output, text=False).stdout)


@native_only
class Interruptions(FaultTest):
    def test_a_full_disk_keeps_the_earlier_output(self):
        for output in (self.output, self.folder / "b.exr"):
            output.write_bytes(b"earlier")
            done = lmconvert(self.source, "-o", output, code=IO,
                             preexec_fn=limit(resource.RLIMIT_FSIZE, 2000))
            self.assertIn(output.name, done.stderr)
            self.assertEqual(output.read_bytes(), b"earlier")
        self.assertEqual(self.files(), ["a.exr", "a.ktx2", "b.exr"])

    def test_ctrl_c_and_a_kill_keep_the_earlier_output(self):
        source = black_pfm(self.folder, 16384, 16384)
        for output, stop in ((self.output, signal.SIGKILL), (self.folder / "b.exr", signal.SIGINT)):
            output.write_bytes(b"earlier")
            screen, terminal = pty.openpty()
            with subprocess.Popen([BIN / "lmconvert", source, "-o", output], stderr=terminal,
                                  preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
                                  ) as process:
                os.close(terminal)
                self.assertIn(b"%", os.read(screen, 4096))
                process.send_signal(stop)
            os.close(screen)
            self.assertEqual(process.returncode, -stop)
            self.assertEqual(output.read_bytes(), b"earlier")
        self.assertEqual(self.files(), ["a.exr", "a.ktx2", "b.exr", "black.pfm"])


if __name__ == "__main__":
    unittest.main()
