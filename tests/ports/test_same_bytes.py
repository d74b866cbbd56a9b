"""The programs of a build for another system write the same files as this machine's."""
import os
import subprocess
import unittest
from pathlib import Path

from hostlib import IS_EMULATED_ARM, HostTest, command_of, sized_bake, write_image
from scene_files import plain_tube, tube_bake, tube_obj

NATIVE = Path(os.environ["LMCODEC_NATIVE_BUILD"]) / "bin"


class SameBytes(HostTest):
    def setUp(self):
        super().setUp()
        self.bake = sized_bake(44, 36)
        write_image(self.folder / "a.exr", self.bake)

    def assert_same(self, *commands):
        """Each system runs the commands in a folder of its own, beside the inputs."""
        results = []
        for name, program in (("native", lambda tool: [NATIVE / tool]), ("foreign", command_of)):
            folder = self.folder / name
            folder.mkdir()
            for command in commands:
                tool, *arguments = command.split()
                done = subprocess.run([*program(tool), *arguments], cwd=folder, capture_output=True)
                self.assertEqual(done.returncode, 0, (command, done.stderr))
            results.append({str(path.relative_to(folder)): path.read_bytes()
                            for path in folder.rglob("*") if path.is_file()})
        native, foreign = results
        self.assertGreaterEqual(len(native), len(commands))
        self.assertEqual(sorted(native), sorted(foreign))
        self.assertEqual([name for name in native if native[name] != foreign[name]], [])

    def test_every_container(self):
        self.assert_same(*(f"lmconvert ../a.exr -o {rest}" for rest in (
            "plain.ktx2 --mips --sidecar",
            "zstd.ktx2 --format rgbm-etc2 --zstd 19",
            "a.ktx --format rgbm-etc2 --mips --flip",
            "a.dds --format rgbm-bc3 --layers 3",
            "a.ctexarray --engine godot",
            "a.png --format rgbm-rgba8",
            "a.webp --format rgbm-rgba8",
            "a.jpg --format log-rgb8",
            "auto.ktx2 --format auto --platform standalone --max-bpp 8 --quality fast",
            "light.exr --input-primaries acescg")), "lmconvert plain.ktx2 -o back.exr")

    def test_every_kind_of_input(self):
        for name in "piz", "b44", "pxr24", *([] if IS_EMULATED_ARM else ["dwaa", "dwab"]):
            write_image(self.folder / f"{name}.exr", self.bake, compression=name)
        write_image(self.folder / "tiled.exr", self.bake, tile=16)
        write_image(self.folder / "radiance.hdr", self.bake[..., :3], type="float")
        write_image(self.folder / "deep.png", self.bake, type="uint16")
        write_image(self.folder / "targa.tga", self.bake, type="uint8")
        self.assert_same("lmconvert .. -o out/ --container exr", "lmconvert .. -o out/ -q")

    def test_meshes(self):
        write_image(self.folder / "tube.exr", tube_bake())
        plain_tube().save(self.folder / "a.gltf")
        (self.folder / "a.obj").write_text(tube_obj())
        self.assert_same("lmconvert ../tube.exr --mesh ../a.obj -o a.glb",
                         "lmconvert ../tube.exr --mesh ../a.gltf -o a.ktx2 --mips")

    def test_lmktx(self):
        self.assert_same(
            "lmktx create --format BC6H_UFLOAT_BLOCK --generate-mipmap --zstd 6 ../a.exr a.ktx2",
            "lmktx extract --level 1 a.ktx2 level.exr")


if __name__ == "__main__":
    unittest.main()
