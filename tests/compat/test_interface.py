"""Format ids, options, flags and JSON members that a release had keep existing."""
import re
import unittest

from frozen import current_interface, frozen_interface
from hostlib import SOURCE, lmconvert


class Interface(unittest.TestCase):
    def test_no_name_has_gone(self):
        current, frozen = current_interface(), frozen_interface()
        self.assertTrue(frozen)
        for subject, names in frozen.items():
            with self.subTest(subject):
                self.assertEqual(names - current.get(subject, set()), set())

    def test_every_package_has_the_release_number(self):
        release = re.search(r"\d+\.\d+\.\d+", lmconvert("--version").stdout)[0]
        for manifest in "npm/package.json", "unity/package.json", "godot/addons/lmcodec/plugin.cfg":
            text = (SOURCE / "hosts" / manifest).read_text()
            self.assertRegex(text, f'version"?[:=] ?"{release}"')


if __name__ == "__main__":
    unittest.main()
