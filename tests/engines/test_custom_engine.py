"""The commands and code of docs/custom-engine.md, taken from the page and run in Mesa."""
import os
import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

import numpy as np
from hostlib import BIN, SAMPLES, SOURCE, HostTest, lmconvert, read_image, write_image

BLOCKS = dict(re.findall(r"```(\w+)\n(.*?)```", (SOURCE / "docs/custom-engine.md").read_text(),
                         re.DOTALL))
REFUSED = 2


class CustomEngine(HostTest):
    @classmethod
    def setUpClass(cls):
        folder = tempfile.TemporaryDirectory()
        cls.addClassCleanup(folder.cleanup)
        upload, cls.program = Path(folder.name, "upload.o"), Path(folder.name, "draw")
        subprocess.run(["cc", "-Wall", "-Wextra", "-Wconversion", "-Werror", "-include", "GL/gl.h",
                        "-c", "-o", upload, "-xc", "-"], input=BLOCKS["c"], text=True, check=True)
        support = SOURCE / "tests/support"
        subprocess.run(["cc", "-I", SOURCE / "abi", "-I", support, "-o", cls.program, upload,
                        SOURCE / "tests/engines/opengl/draw.c", support / "gl.c", "-lOSMesa"],
                       check=True)

    def follow_the_page(self, format=None):
        commands = BLOCKS["sh"]
        if format:
            commands = re.sub(r"--format \S+", f"--format {format} --quality fast", commands)
        subprocess.run(["sh", "-ec", commands], cwd=self.folder, check=True, capture_output=True,
                       env={**os.environ, "PATH": f"{BIN}{os.pathsep}{os.environ['PATH']}"})
        with open(self.folder / "decode.glsl", "a") as shader:
            shader.write(BLOCKS["glsl"])

    def draw(self, width, height):
        return subprocess.run([self.program, "room.ktx", "decode.glsl", str(width), str(height)],
                              cwd=self.folder, stdout=subprocess.PIPE)

    def assert_draws_level(self, level):
        lmconvert(self.folder / "room.ktx", "-o", self.folder / "back.exr", "--level", level)
        light = read_image(self.folder / "back.exr")[0][..., :3]
        height, width, _ = light.shape
        drawn = np.frombuffer(self.draw(width, height).stdout, "f4").reshape(height, width, 4)
        # Against a texel's brightest channel, since the samplers' errors are those of its bytes.
        errors = abs(drawn[..., :3] - light) / (light.max(-1, keepdims=True) + 0.01)
        self.assertLess(errors.max(), 0.01)

    def test_the_page_as_it_stands(self):
        shutil.copy(SAMPLES / "room.exr", self.folder)
        self.follow_the_page()
        for level in (0, 2):
            self.assert_draws_level(level)

    def test_other_formats_at_an_odd_size(self):
        write_image(self.folder / "room.exr", read_image(SAMPLES / "room.exr")[0][70:137, 30:131])
        for format in ("hdr-bc6h", "hdr-rgb9e5", "hdr-rgba16f", "rgbm-etc2", "dldr-astc-6x6",
                       "scaled-etc1 --set curve=srgb", "log-rgb8", "rgbm-rgba4"):
            with self.subTest(format):
                self.follow_the_page(format)
                self.assert_draws_level(0)

    def test_a_file_that_is_cut_short_is_refused(self):
        write_image(self.folder / "room.exr", np.ones((8, 8, 3), "f4"))
        self.follow_the_page()
        whole = (self.folder / "room.ktx").read_bytes()
        for size in (0, 63, 70, len(whole) - 17, len(whole) - 1):
            (self.folder / "room.ktx").write_bytes(whole[:size])
            self.assertEqual(self.draw(8, 8).returncode, REFUSED)


if __name__ == "__main__":
    unittest.main()
