"""An independent parser reads a KTX2 file of every format, and lmktx finds each one valid."""
import json
import shutil
import subprocess
import unittest
from pathlib import Path

from hostlib import (BIN, SOURCE, HostTest, Ktx2, lmconvert_json, run, sized_bake, skip_all,
                     write_image)

VARIANTS = ((), ("--generate-mipmap", "--zstd", 3), ("--generate-mipmap", "--layers", 2))


class KtxParse(HostTest):
    def write_every_kind(self):
        source = write_image(self.folder / "in.exr", sized_bake(16, 32))
        requests = [("--format", entry["id"], *VARIANTS[i % len(VARIANTS)], source)
                    for i, entry in enumerate(lmconvert_json("--list-formats")["formats"])]
        requests += [("--platform", platform, "--from", "ahd", "--layout", layout, *[source] * 3)
                     for platform in ("standalone", "android")
                     for layout in ("ahd-luma", "ahd-rgb")]
        for i, request in enumerate(requests):
            run("lmktx", "create", "--quality", "fast", *request, self.folder / f"{i}.ktx2")
        return sorted(self.folder.glob("*.ktx2"))

    def test_every_kind_of_file(self):
        paths = self.write_every_kind()
        script = Path(__file__).with_name("ktx_parse.mjs")
        files = json.loads(subprocess.check_output(["node", script, *paths]))
        self.assertEqual(len(files), len(paths))
        for path, parsed in zip(paths, files):
            with self.subTest(path.name):
                stored = Ktx2(path)
                self.assertEqual(parsed["vkFormat"], stored.vk_format)
                self.assertEqual(list(map(bytes.fromhex, parsed["levels"])), stored.levels)
                self.assertEqual(json.loads(parsed["keyValue"]["lmcodec"]), stored.parameters)
                if not stored.scheme:
                    self.assertEqual(len(stored.levels[0]), self.bytes_by_descriptor(parsed))
                run("lmktx", "validate", "--warnings-as-errors", path)

    @staticmethod
    def bytes_by_descriptor(parsed):
        descriptor, = parsed["dataFormatDescriptor"]
        width, height = (side + 1 for side in descriptor["texelBlockDimension"][:2])
        blocks = -(-parsed["pixelWidth"] // width) * -(-parsed["pixelHeight"] // height)
        return blocks * descriptor["bytesPlane"][0] * max(parsed["layerCount"], 1)


if __name__ == "__main__":
    if not (BIN / "lmktx").exists():
        skip_all("lmktx is not built")
    if not shutil.which("node") or not (SOURCE / "node_modules" / "ktx-parse").exists():
        skip_all("it needs Node.js and `npm ci`")
    unittest.main()
