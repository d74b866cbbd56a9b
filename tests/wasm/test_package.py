"""The installed package's codec: its size, its types, its API in Node, and a browser's worker."""
import shutil
import tempfile
import unittest
from pathlib import Path

import numpy as np

from browser import run_page
from helper_cases import install_package
from hostlib import Ktx2, lmconvert, read_image, sized_bake, write_image
from package_jobs import HERE
from web_engines import MODULES, run


class Package(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        folder = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        cls.addClassCleanup(folder.cleanup)
        cls.folder = Path(folder.name)
        install_package(cls.folder)
        for name in "api.test.mjs", "typed_use.ts", "worker.html":
            shutil.copy(HERE / name, cls.folder)

    def test_the_whole_package_is_under_400_kB_with_gzip(self):
        tarball, = self.folder.glob("*.tgz")
        self.assertIn("package/dist/codec/lmcodec.wasm", run("tar", "tzf", tarball))
        self.assertLess(tarball.stat().st_size, 400_000)

    def test_the_declarations_type_a_users_calls(self):
        run(MODULES / ".bin/tsc", "typed_use.ts", "--noEmit", "--strict", "--skipLibCheck",
            "--module", "nodenext", "--target", "es2022", cwd=self.folder)

    def test_the_api_in_node(self):
        self.assertRegex(run("node", "api.test.mjs", cwd=self.folder), r"pass [1-9]")

    def test_a_browsers_worker_gives_the_native_result(self):
        light = sized_bake(24, 16)
        light.tofile(self.folder / "light.raw")
        native, back = self.folder / "native.ktx2", self.folder / "back.exr"
        lmconvert(write_image(self.folder / "in.exr", light), "-o", native, "--format", "rgbm-bc3")
        lmconvert(native, "-o", back)
        result = run_page(self.folder, "worker.html")
        self.assertEqual(bytes(result.get("blocks", [])), Ktx2(native).levels[0], result)
        np.testing.assert_array_equal(np.reshape(result["light"], (16, 24, 4))[..., :3],
                                      read_image(back)[0])


if __name__ == "__main__":
    unittest.main()
