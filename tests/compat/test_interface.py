"""Format ids, options, flags and JSON members that a release had keep existing."""
import unittest

from frozen import current_interface, frozen_interface


class Interface(unittest.TestCase):
    def test_no_name_has_gone(self):
        current, frozen = current_interface(), frozen_interface()
        self.assertTrue(frozen)
        for subject, names in frozen.items():
            with self.subTest(subject):
                self.assertEqual(names - current.get(subject, set()), set())


if __name__ == "__main__":
    unittest.main()
