"""glslang compiles what `lmconvert --shader` prints, in every language."""
import shutil
import subprocess
import unittest

from hostlib import USAGE, HostTest, lmconvert, lmconvert_json, sized_bake, skip_all, write_image

GLSL_MAIN = "void main() {}\n"
# The language, the text before and after its shaders, and glslang's flags.
TARGETS = [
    ("glsl", "#version 110\n", GLSL_MAIN, []),
    ("glsl", "#version 460 core\n", GLSL_MAIN, []),
    ("glsl-es", "#version 100\n", GLSL_MAIN, []),
    ("glsl-es", "#version 300 es\n", GLSL_MAIN, []),
    ("hlsl", "", "float4 main() : SV_Target { return 0; }\n",
     ["-D", "-V", "-e", "main", "--keep-uncalled"]),
]


def every_request():
    catalog = lmconvert_json("--list-formats")
    for format_id in {f["encoding"]: f["id"] for f in catalog["formats"]}.values():
        yield ["--format", format_id]
    yield ["--format", "scaled-rgb8", "--set", "curve=pq"]
    for format_id in ("unity-rgbm-rgba8", "dldr-rgb8"):
        yield ["--format", format_id, "--set", "color_space=gamma"]
    for layout in catalog["layouts"][1:]:
        request = ["--layout", layout["id"], "--from", layout["sources"][0]]
        if layout["id"] == "godot-sh":  # It takes only plain floats.
            yield from ([*request, "--set", f"form={form}"] for form in ("packed", "signed"))
            continue
        yield [*request, "--format", "rgbm-bc3"]
        yield [*request, "--format", "lumachroma-bc4-bc1"]
        if "sh" in layout["sources"]:
            yield [*request, "--format", "hdr-rgba16f", "--set", "space=world"]


class Languages(HostTest):
    def encoded(self, *arguments):
        source = write_image(self.folder / "bake.exr", sized_bake(8, 8))
        lmconvert(source, "-o", self.folder / "map.ktx2", "--quiet", *arguments)
        return self.folder / "map.ktx2"

    def test_every_encoding_and_layout_compiles(self):
        file = self.encoded("--format", "rgbm-rgba8", "--set", "scale=16", "--set",
                            "threshold=0.0000001")
        requests = [*every_request(), [file], [file, "--uniforms"]]
        # glslang is slow to start, so a language's shaders share a file under different prefixes.
        sources = {language: "".join(lmconvert("--shader", language, *request).stdout
                                     .replace("lm_", f"shader{n}_")
                                     for n, request in enumerate(requests))
                   for language in {target[0] for target in TARGETS}}
        for language, head, tail, flags in TARGETS:
            self.assertEqual(sources[language].count("_decode(vec4 texel")
                             + sources[language].count("_decode(float4 texel"), len(requests))
            (self.folder / "all.frag").write_text(head + sources[language] + tail)
            done = subprocess.run(["glslangValidator", *flags, "all.frag"], cwd=self.folder,
                                  capture_output=True, text=True)
            self.assertEqual(done.returncode, 0, f"{language} {head}{done.stdout}")

    def test_a_files_shader_has_its_numbers(self):
        file = self.encoded("--format", "rgbm-rgba8", "--set", "scale=6.5")
        self.assertIn("\nconst float lm_scale = 6.5;", lmconvert("--shader", "glsl", file).stdout)
        self.assertIn("static const float lm_gamma = 2.0;",
                      lmconvert("--shader", "hlsl", file).stdout)

    def test_an_unknown_language_is_refused_with_those_that_work(self):
        done = lmconvert("--shader", "metal", "--format", "hdr-bc6h", code=USAGE)
        self.assertIn("glsl, glsl-es, hlsl", done.stderr)


if __name__ == "__main__":
    if not shutil.which("glslangValidator"):
        skip_all("glslangValidator is not installed")
    unittest.main()
