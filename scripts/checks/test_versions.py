import unittest

from packer.tools import BuildError
from packer.versions import Version, parse


class VersionTest(unittest.TestCase):
    def test_a_version_has_both_spellings(self) -> None:
        self.assertEqual(parse("1.20.0"), Version("1.20.0", "1.20.0"))
        self.assertEqual(parse("1.2.0-alpha.0"), Version("1.2.0-alpha.0", "1.2.0a0"))
        self.assertEqual(parse("1.2.0-beta.12"), Version("1.2.0-beta.12", "1.2.0b12"))
        self.assertEqual(parse("v1.2.0-rc.1"), Version("1.2.0-rc.1", "1.2.0rc1"))

    def test_what_npm_or_pip_would_read_otherwise_is_refused(self) -> None:
        for text in ("", "1.2", "01.2.0", "1.2.0rc1", "1.2.0-1", "1.2.0-rc.01", "1.2.0+build", "1.2.0\n", "1.2.0/x"):
            with self.subTest(text), self.assertRaisesRegex(BuildError, "is not a version"):
                parse(text)
