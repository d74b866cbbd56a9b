"""The figures of docs/seams.md, by a measure that shares no code with the product."""
import os
import subprocess
import sys
import unittest

from hostlib import BUILD, SOURCE, skip_all

MESHBOARD = SOURCE.parent / "shared" / "tools" / "meshboard"


class Scenes(unittest.TestCase):
    def test_seams_close_and_weights_help(self):
        for format, seam in (("hdr-bc6h", 0.009), ("rgbm-bc3", 0.011), ("hdr-astc-6x6", 0.014)):
            with self.subTest(format):
                done = subprocess.run(
                    [sys.executable, MESHBOARD, BUILD / "bin" / "lmconvert", format,
                     f"--limit=seam={seam}", "--limit=surface=0.025", "--limit=kept=0.9"],
                    capture_output=True, text=True, env={**os.environ, "OPENBLAS_NUM_THREADS": "1"})
                self.assertEqual(done.returncode, 0, done.stdout + done.stderr)


if __name__ == "__main__":
    if not MESHBOARD.exists():
        skip_all("the corpus is absent")
    unittest.main()
