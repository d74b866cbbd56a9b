"""The plugin as linked for macOS, and the scripts among stand-ins for a Mac's commands."""
import re
import shutil
import subprocess
import unittest

from hostlib import LIB, SOURCE, HostTest

SCRIPTS = "run", "common.sh", "install-packages"
# What bash 3.2 or a Mac's commands lack. With `set -u` that bash also stops at an empty array.
TOO_NEW = (r"mapfile|readarray|declare -[Agn]|local -[An]|coproc|&>>|\|&|;;&|\[\[ -v|wait -n"
           r"|\$\{\w+(,|\^|@)|\[-1\]|realpath|readlink -f|sed -i|nproc|\w+=\(\)")


class Plugin(unittest.TestCase):
    def test_it_is_for_arm64_and_exports_only_its_entry(self):
        plugin = LIB / "liblmcodec.so"
        self.assertIn("Mach-O 64-bit arm64", subprocess.check_output(["file", plugin], text=True))
        exports = subprocess.check_output(["llvm-nm", "-gj", "--defined-only", plugin], text=True)
        self.assertEqual(exports.split(), ["_lm_plugin_entry"])


class Scripts(HostTest):
    def stand_in(self, name, script):
        (self.folder / name).write_text(f"#!/bin/sh\n{script}\n")
        (self.folder / name).chmod(0o755)

    def run_on_a_mac(self, *arguments):
        for name in "bash", "dirname", "getconf", "grep", "sed":
            (self.folder / name).symlink_to(shutil.which(name))
        self.stand_in("uname", "echo Darwin")
        self.stand_in("cmake", "")
        (self.folder / "build/bin").mkdir(parents=True)
        self.stand_in("build/bin/lmconvert", 'echo "converted $*"')
        return subprocess.run(
            [SOURCE / "packaging/run", *arguments], capture_output=True, text=True, cwd=self.folder,
            env={"PATH": str(self.folder), "HOME": str(self.folder), "LMCODEC_BUILD_DIR": "build"})

    def test_homebrew_installs_what_is_missing(self):
        self.stand_in("brew",
                      'case $1 in list) printf "cmake\\nwebp\\n";; *) echo "$*" >log;; esac')
        done = self.run_on_a_mac()
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertIn("converted build/samples/room.exr", done.stdout)
        verb, *formulas = (self.folder / "log").read_text().split()
        self.assertEqual(verb, "install")
        self.assertIn("openexr", formulas)
        self.assertFalse({"cmake", "webp"} & set(formulas))

    def test_without_homebrew_they_name_it_and_try_the_build(self):
        done = self.run_on_a_mac("--version")
        self.assertRegex(done.stderr, "(?s)Homebrew.*openexr")
        self.assertEqual(done.stdout, "converted --version\n")

    def test_they_use_nothing_that_a_mac_lacks(self):
        for name in SCRIPTS:
            self.assertIsNone(re.search(TOO_NEW, (SOURCE / "packaging" / name).read_text()), name)


if __name__ == "__main__":
    unittest.main()
