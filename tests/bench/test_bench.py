"""lmbench and its report. Errors are checked; speeds only have to exist."""
import importlib.util
import math
import shutil
import subprocess
import sys
import unittest

import hostlib
from hostlib import BIN, BUILD, SOURCE
from rows import parse_rows

PEER = BUILD / "tests/bench/libtest_peer.so"


def lmbench(*arguments):
    return parse_rows(hostlib.run("lmbench", *arguments, "--seconds=1e-6").stdout)


class BenchTest(hostlib.HostTest):
    def setUp(self):
        super().setUp()
        self.maps = self.folder / "maps"
        self.maps.mkdir()
        hostlib.write_image(self.maps / "covered.exr", hostlib.sized_bake(70, 41))
        hostlib.write_image(self.maps / "plain.exr", hostlib.sized_bake(32, 32, 2)[..., :3])

    def test_error_is_the_geometric_mean_of_lmconverts(self):
        for name in ("hdr-bc6h", "rgbm-bc3"):
            errors = [hostlib.lmconvert_json(path, "-o", self.folder / "out.ktx2", "--format", name)
                      [0]["error"] for path in self.maps.iterdir()]
            _, ours, *tiers = lmbench(self.maps, "--format", name, "--quality=default", "--sampled")
            for measure in ("display", "sampled"):
                mean = math.sqrt(math.prod(error[measure] for error in errors))
                self.assertAlmostEqual(getattr(ours, measure), mean, delta=1e-6)
            self.assertTrue(all(tier.display == ours.display for tier in tiers))

    def test_a_peer_is_loaded_and_measured_like_the_baseline(self):
        baseline, peer, ours, fit = lmbench(self.maps, "--format=rgbm-bc3", "--quality=fast",
                                            "--cpu=baseline", "--peer", PEER, "--scaling", "--fit")
        self.assertEqual((peer.encoder, peer.display), ("libsquish", baseline.display))
        self.assertLess(ours.display, peer.display)
        self.assertLess(peer.display, 0.02)
        self.assertEqual(baseline.baselines, 1)
        self.assertEqual(fit.format, "ahd-fit")
        self.assertGreater(min(ours.speed, ours.two_threads, fit.speed), 0)

    def test_a_row_with_rdo_has_the_one_without_as_its_baseline(self):
        _, plain, traded = lmbench(self.maps, "--format=hdr-bc6h", "--quality=default",
                                   "--cpu=baseline", "--rdo=100")
        self.assertGreater(traded.display, 1.2 * plain.display)
        self.assertAlmostEqual(traded.baselines, traded.speed / plain.speed, delta=0.05)

    def test_the_lead_over_the_baseline_holds(self):
        baseline, ours = lmbench(self.maps, "--format=rgbm-bc3", "--quality=default", "--sampled",
                                 "--cpu=baseline")
        self.assertLess(ours.sampled, 0.6 * baseline.sampled)
        self.assertLess(ours.display, 0.7 * baseline.display)

    def test_grey_ramps_drift_less_than_the_baselines(self):
        baseline, *ours = lmbench(self.maps / "plain.exr", "--cpu=baseline")
        self.assertEqual(len(ours), 21)
        for row in ours:
            self.assertLess(row.hue_drift, 0.5 * baseline.hue_drift, row)

    def test_bad_requests_are_named(self):
        (self.folder / "empty").mkdir()
        not_a_peer = hostlib.LIB / "liblmcodec.so"
        for arguments, code, text in [
                ([self.folder / "empty"], hostlib.IO, "holds no lightmaps"),
                ([self.folder / "absent"], hostlib.IO, "absent"),
                ([self.maps, "--cpu=mmx"], hostlib.USAGE, "mmx"),
                ([self.maps, "--format=jpeg"], hostlib.USAGE, "jpeg"),
                ([self.maps, "--peer", not_a_peer], hostlib.IO, "lm_bench_peers")]:
            self.assertIn(text, hostlib.run("lmbench", *arguments, code=code).stderr)

    @unittest.skipUnless(importlib.util.find_spec("matplotlib"), "needs matplotlib")
    def test_the_report_rewrites_only_the_figures(self):
        page = self.folder / "page.md"
        shutil.copy(SOURCE / "docs/performance.md", page)
        before = page.read_text()
        subprocess.run([sys.executable, "-B", SOURCE / "tests/bench/report.py", self.maps,
                        "--lmbench", BIN / "lmbench", "--page", page, "--format=hdr-bc6h",
                        "--cpu=baseline", "--seconds=1e-6"], check=True, stdout=subprocess.PIPE)
        after = page.read_text()
        self.assertIn("| error, maps |", after)
        self.assertEqual(after.split("<!-- figures")[0], before.split("<!-- figures")[0])
        self.assertEqual(after.split("of figures -->")[1], before.split("of figures -->")[1])
        self.assertIn("hdr-bc6h", page.with_suffix(".svg").read_text())


if __name__ == "__main__":
    unittest.main()
