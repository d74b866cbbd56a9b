"""test_examples.py EXAMPLE_HOST PLUGIN: runs the example hosts in C and in Python."""
import json
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import numpy as np

C_HOST, PLUGIN = sys.argv[1:]
HOSTS = [[C_HOST], [sys.executable, Path(__file__).parents[2] / "hosts/examples/host.py"]]


def run(host, format_id, plugin=PLUGIN):
    """Returns the finished process, and the blocks if it wrote any."""
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "blocks.bin")
        done = subprocess.run([*host, plugin, format_id, output], capture_output=True, text=True)
        return done, output.read_bytes() if output.exists() else None


class Examples(unittest.TestCase):
    def test_both_write_the_same_blocks(self):
        for format_id, bits in ("hdr-bc6h", 8), ("rgbm-bc3", 8), ("lumachroma-bc4-bc1", 5):
            with self.subTest(format_id):
                (in_c, c_blocks), (in_python, python_blocks) = (run(h, format_id) for h in HOSTS)
                self.assertEqual((in_c.returncode, in_python.returncode), (0, 0), in_c.stderr)
                self.assertEqual(len(c_blocks), 64 * 64 * bits // 8)
                self.assertEqual(c_blocks, python_blocks)
                self.assertEqual(in_c.stdout, in_python.stdout)

    def test_the_blocks_decode_to_the_lamp_with_the_printed_parameters(self):
        done, blocks = run(HOSTS[0], "rgbm-rgba8")
        p = json.loads(done.stdout.splitlines()[-1])
        texels = np.frombuffer(blocks, "u1").reshape(64, 64, 4) / 255
        multiplier = p["threshold"] + (1 - p["threshold"]) * texels[..., 3:]
        light = p["scale"] * (texels[..., :3] * multiplier) ** p["gamma"]
        y, x, c = np.mgrid[:64, :64, :3]
        np.testing.assert_allclose(light, (400 - 100 * c) / (64 + x * x + y * y), rtol=0.05)

    def test_failures_name_their_cause(self):
        for host in HOSTS:
            for (done, blocks), cause in ((run(host, "rgbm-nonesuch"), "rgbm-nonesuch"),
                                          (run(host, "rgbm-bc3", "./absent.so"), "absent.so")):
                self.assertEqual((done.returncode, blocks), (1, None))
                self.assertIn(cause, done.stderr)
                self.assertNotIn("Traceback", done.stderr)


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
