"""The tarball and the .deb, unpacked somewhere else and used from there."""
import json
import re
import shlex
import shutil
import unittest

from hostlib import write_image
from outside import BUILD, blocks_of, build, expected_blocks, new_consumer, new_folder, run
from scene_files import Gltf, plain_tube, tube_bake

SAMPLE = BUILD / "samples/room.exr"


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings]


class Package(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.packages = new_folder(cls)
        run("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", cls.packages)
        tarball, = cls.packages.glob("*.tar.gz")
        run("tar", "-xf", tarball, cwd=cls.packages)
        unpacked = cls.packages / tarball.name.removesuffix(".tar.gz")
        cls.prefix = unpacked.rename(cls.packages / "moved here")
        cls.lib = next(cls.prefix.glob("lib*/**/liblmcodec.so")).parent

    def setUp(self):
        self.folder = new_folder(self)

    def assert_converts(self, prefix):
        """TIFF needs the OpenImageIO module, so both it and the plugin must be found."""
        run("oiiotool", SAMPLE, "--ch", "R,G,B", "-d", "float", "-o", self.folder / "room.tif")
        run(BUILD / "bin/lmconvert", "room.tif", "-o", "expected.ktx2", cwd=self.folder)
        trace = run(prefix / "bin/lmconvert", "room.tif", "-o", "room.ktx2", cwd=self.folder,
                    LD_DEBUG="files")
        self.assertNotIn(str(BUILD), trace)
        self.assertEqual((self.folder / "room.ktx2").read_bytes(),
                         (self.folder / "expected.ktx2").read_bytes())
        run(prefix / "bin/lmktx", "validate", "room.ktx2", cwd=self.folder)

    def test_the_tarball_converts(self):
        self.assert_converts(self.prefix)
        listing = run("iinfo", "-v", "room.ktx2", cwd=self.folder, OIIO_LIBRARY_PATH=str(self.lib))
        self.assertIn("hdr-bc6h", listing)

    def test_the_deb_converts_and_names_its_dependencies(self):
        if not shutil.which("dpkg-shlibdeps"):
            self.skipTest("not a Debian system")
        deb, = self.packages.glob("*.deb")
        run("dpkg-deb", "--extract", deb, self.folder / "root")
        self.assert_converts(self.folder / "root/usr")
        depends = run("dpkg-deb", "--field", deb, "Depends")
        for library in "libopenimageio", "libzstd":
            self.assertIn(library, depends)
        self.assertNotIn("astcenc", depends)

    def test_every_program_has_a_man_page(self):
        for program in (self.prefix / "bin").iterdir():
            page = run("man", "--warnings", "-M", self.prefix / "share/man", program.name)
            self.assertIn("SYNOPSIS", page)
            self.assertNotIn("troff:", page)

    def test_links_work_in_the_installed_docs(self):
        pages = list((self.prefix / "share/doc/lmcodec").rglob("*.md"))
        self.assertGreater(len(pages), 20)
        for page in pages:
            prose = re.sub(r"(?s)```.*?```|`.*?`", "", page.read_text())
            for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
                with self.subTest(page=page.name, link=f"{path}#{anchor}"):
                    target = page.parent / path if path else page
                    self.assertTrue(target.exists())
                    if anchor:
                        self.assertIn(anchor, anchors_of(target))

    def test_the_static_library_has_one_global_symbol(self):
        listing = run("nm", "-g", "--defined-only", self.lib / "liblmcodec_static.a")
        self.assertEqual(re.findall(r"^\w+ \w (\S+)$", listing, re.MULTILINE), ["lm_plugin_entry"])

    def test_pkg_config(self):
        def ask(*question):
            return run("pkg-config", *question, "lmcodec",
                       PKG_CONFIG_PATH=str(self.lib / "pkgconfig"))

        host = self.folder / "host"
        run("cc", self.prefix / "share/lmcodec/examples/host.c", "-o", host,
            *shlex.split(ask("--cflags", "--libs")))
        plugin = ask("--variable=plugin").strip().replace("\\ ", " ")
        self.assertEqual(blocks_of(plugin, self.folder, host), expected_blocks(self.folder))

    def test_find_package_and_a_build_step_for_each_map(self):
        project = new_consumer(self.folder / "game")
        for level in "cave", "old town":
            (project / "maps" / level).mkdir(parents=True)
            shutil.copy(SAMPLE, project / "maps" / level / "Lightmap.0.exr")
        option = f"-DCMAKE_PREFIX_PATH={self.prefix}"
        self.assertEqual(build(project, option).count("Compressing"), 2)
        self.assertEqual((project / "out/blocks.bin").read_bytes(), expected_blocks(self.folder))
        self.assertRegex(run(project / "out/linked"), "(?s)rgbm-bc3.*the engine's own")

        baked = project / "out/baked"
        self.assertCountEqual((project / "out/files.txt").read_text().split(";"),
                              [str(path) for path in baked.rglob("*") if path.is_file()])
        sidecar = json.loads((baked / "maps/old town/Lightmap.0.ktx2.json").read_text())
        self.assertEqual((sidecar["format"], sidecar["scale"]), ("rgbm-bc3", 8))

        self.assertNotIn("Compressing", build(project, option))
        (project / "maps/cave/Lightmap.0.exr").touch()
        log = build(project, option)
        self.assertEqual(log.count("Compressing"), 1)
        self.assertIn("cave", log)

    def test_a_build_step_depends_on_its_mesh(self):
        project = new_consumer(self.folder / "game")
        gltf, buffer = plain_tube(), project / "the room.bin"
        gltf.save(project / "room.gltf", "the%20room.bin")
        buffer.write_bytes(gltf.binary)
        write_image(project / "room.exr", tube_bake())
        option = f"-DCMAKE_PREFIX_PATH={self.prefix}"
        self.assertIn("Compressing", build(project, option))
        self.assertIn("MOZ_lightmap", Gltf.load(project / "out/room.glb")["extensionsUsed"])
        self.assertNotIn("Compressing", build(project, option))
        buffer.touch()
        self.assertIn("Compressing", build(project, option))

    def test_a_build_step_for_an_engine_writes_what_lmconvert_would(self):
        project = new_consumer(self.folder / "game")
        (project / "maps").mkdir()
        source = shutil.copy(SAMPLE, project / "maps")
        lmconvert = self.prefix / "bin/lmconvert"
        engines = [each["id"]
                   for each in json.loads(run(lmconvert, "--list-formats", "--json"))["engines"]]
        log = build(project, f"-DCMAKE_PREFIX_PATH={self.prefix}", f"-DENGINES={';'.join(engines)}")
        self.assertIn("lightMapIntensity", log)
        for engine in engines:
            for name, flags in ((engine, ["--platform", "android"]), (f"any-{engine}", [])):
                run(lmconvert, source, "-o", f"{self.folder / name}/", "--engine", engine, *flags,
                    "--quality", "fast")
                expected, = (self.folder / name).iterdir()
                self.assertEqual((project / "out" / name / "maps" / expected.name).read_bytes(),
                                 expected.read_bytes())


if __name__ == "__main__":
    unittest.main()
