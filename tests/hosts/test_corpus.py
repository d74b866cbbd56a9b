"""Other people's bakes, which lie outside the repository, and other encoders' errors on them."""
import csv
import unittest
from pathlib import Path

import numpy as np
from hostlib import SOURCE, HostTest, lmconvert, lmconvert_json, read_image, skip_all
from test_directional import read_layers

CORPUS = SOURCE.parent / "shared" / "corpus"


def best_peer_error(name, format):
    with (CORPUS / "peers.tsv").open() as table:
        return min(float(row["display"]) for row in csv.DictReader(table, delimiter="\t")
                   if (row["map"], row["format"]) == (name, format))


class Corpus(HostTest):
    def convert(self, source, name, *flags):
        lmconvert(source, "-o", self.folder / name, "--quiet", *flags)
        return self.folder / name

    def test_each_witness_map_beats_its_best_peer(self):
        maps = sorted((CORPUS / "witness").glob("*.exr"))
        for format, most in (("hdr-bc6h", 0.82), ("rgbm-bc3", 0.47), ("rgbm-etc2", 0.54)):
            with self.subTest(format):
                ratios = [
                    each["error"]["display"] / best_peer_error(Path(each["inputs"][0]).stem, format)
                    for each in lmconvert_json(*maps, "-o", self.folder, "--format", format,
                                               "--set", "metric=display")]
                self.assertLess(max(ratios), 1)
                self.assertLess(np.exp(np.log(ratios).mean()), most)

    def test_the_magnified_error_is_below_the_first_releases(self):
        maps = sorted((CORPUS / "witness").glob("*.exr"))
        with (CORPUS / "release1.tsv").open() as table:
            first = {(row["map"], row["format"]): float(row["sampled"])
                     for row in csv.DictReader(table, delimiter="\t")}
        for format, most in (("hdr-bc6h", 1), ("rgbm-bc3", 0.8), ("unity-rgbm-bc3", 0.8),
                             ("rgbm-etc2", 0.85), ("unity-rgbm-etc2", 0.85), ("rgbm-rgba8", 0.5)):
            with self.subTest(format):
                results = lmconvert_json(*maps, "-o", self.folder, "--format", format)
                ratios = [each["error"]["sampled"] / first[Path(each["inputs"][0]).stem, format]
                          for each in results]
                self.assertLess(np.exp(np.log(ratios).mean()), most)

    def test_rdo_trades_a_quarter_more_error_for_nearly_half_the_bytes(self):
        maps = sorted((CORPUS / "witness").glob("*.exr"))

        def errors_and_bytes(format, rdo):
            results = lmconvert_json(*maps, "-o", self.folder, "--format", format, "--zstd", 19,
                                     "--set", f"rdo={rdo}")
            return np.array([(each["error"]["display"], Path(each["outputs"][0]).stat().st_size)
                             for each in results])

        for format, most in (("hdr-bc6h", 0.555), ("rgbm-bc3", 0.64), ("rgbm-etc2", 0.62),
                             ("scaled-astc-4x4", 0.66)):
            with self.subTest(format):
                ratios = errors_and_bytes(format, 25) / errors_and_bytes(format, 0)
                error, size = np.exp(np.log(ratios).mean(0))
                self.assertAlmostEqual(error, 1.25, delta=0.05)
                self.assertLess(size, most)

    def test_real_maps_keep_their_exposure_and_their_alpha(self):
        maps = [*CORPUS.glob("witness/*.exr"), *CORPUS.glob("engines/*"),
                *CORPUS.glob("directional/*.exr")]
        for each in lmconvert_json(*maps, "-o", self.folder, "--format", "hdr-rgb9e5"):
            self.assertFalse({"exposure", "coverage"} & set(each["parameters"]), each["inputs"])

    def test_a_half_float_dds_gives_the_blocks_of_its_exr(self):
        self.assertEqual(self.convert(CORPUS / "odd/hallway.dds", "a.ktx2").read_bytes(),
                         self.convert(CORPUS / "witness/hallway.exr", "b.ktx2").read_bytes())

    def test_a_radiance_file_reads_as_in_openimageio(self):
        bakery = CORPUS / "engines/bakery-room.hdr"
        np.testing.assert_array_equal(read_image(self.convert(bakery, "a.exr"))[0],
                                      read_image(bakery)[0])

    def test_a_directional_bake_of_godot_4_0(self):
        report = lmconvert_json(CORPUS / "godot" / "godot40-dungeon.exr", "--engine", "godot",
                                "-o", self.folder / "set.ctexarray")[0]
        self.assertEqual(report["parameters"]["form"], "clamped")
        self.assertLess(report["error"]["shaded"], 0.00125)

    def test_a_unity_pair_still_shades_as_it_did(self):
        light_path = CORPUS / "directional" / "unity-cells-light.exr"
        covered = read_image(light_path)[0][..., 3] > 0
        given = read_image(CORPUS / "directional" / "unity-cells-dir.png")[0][covered]
        normals = given[:, :3] - 0.5
        normals /= np.linalg.norm(normals, axis=-1, keepdims=True)

        def factor(direction):
            return (((direction[:, :3] - 0.5) * normals).sum(-1) + 0.5) / direction[:, 3]

        encoded = self.convert(light_path, "set.ktx2", "--from", "unity-directional")
        decoded = read_layers(self.convert(encoded, "decoded.exr"))
        misses = np.abs(factor(decoded["direction"][covered]) - factor(given))
        self.assertLess(misses.mean(), 0.006)


if __name__ == "__main__":
    if not CORPUS.is_dir():
        skip_all("the corpus is absent")
    unittest.main()
