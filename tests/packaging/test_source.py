"""Builds from a copy of the source: through FetchContent, and with nothing but a C compiler."""
import shutil
import unittest

from outside import SOURCE, blocks_of, build, expected_blocks, new_consumer, new_folder, run

# Unoptimised baseline kernels compile fastest, and must give the same blocks.
QUICK = "-DCMAKE_BUILD_TYPE=None", "-DLMCODEC_AVX=OFF"


class Source(unittest.TestCase):
    def setUp(self):
        self.folder = new_folder(self)
        self.copy = self.folder / "lm codec"
        for name in "abi", "hosts", "packaging", "plugin":
            shutil.copytree(SOURCE / name, self.copy / name)
        for name in "CMakeLists.txt", "LICENSE":
            shutil.copy(SOURCE / name, self.copy)

    def test_fetch_content_of_a_git_url(self):
        git = "git", "-c", "user.name=test", "-c", "user.email=", "-c", "commit.gpgsign=false"
        for command in ("init", "-b", "main"), ("add", "."), ("commit", "-m", "Copy"):
            run(*git, *command, cwd=self.copy)
        project = new_consumer(self.folder / "game")
        build(project, f"-DREPOSITORY={self.copy.as_uri()}", *QUICK)
        self.assertEqual((project / "out/blocks.bin").read_bytes(), expected_blocks(self.folder))
        self.assertIn("rgbm-bc3", run(project / "out/linked"))

    def test_the_plugin_needs_only_a_c_compiler(self):
        nowhere = self.folder / "nowhere"
        build(self.copy, *QUICK, "-DCMAKE_DISABLE_FIND_PACKAGE_PkgConfig=ON",
              f"-DCMAKE_FIND_ROOT_PATH={nowhere}", "-DCMAKE_FIND_ROOT_PATH_MODE_LIBRARY=ONLY",
              "-DCMAKE_FIND_ROOT_PATH_MODE_INCLUDE=ONLY",
              "-DCMAKE_FIND_ROOT_PATH_MODE_PACKAGE=ONLY", CXX=str(nowhere))
        run("cmake", "--install", self.copy / "out", "--prefix", self.folder / "prefix")
        plugin, = (self.folder / "prefix").glob("lib*/liblmcodec.so")
        needed = {line.split()[1] for line in run("objdump", "-p", plugin).splitlines()
                  if "NEEDED" in line}
        self.assertLessEqual(needed, {"libc.so.6", "libm.so.6"})
        self.assertEqual(blocks_of(plugin, self.folder), expected_blocks(self.folder))


if __name__ == "__main__":
    unittest.main()
