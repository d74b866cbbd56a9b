"""Runs the built page on cases, through page_driver.html."""
import json
import shutil
import tempfile
import unittest
from pathlib import Path

from browser import run_page
from hostlib import BUILD
from package_jobs import HERE


class PageTest(unittest.TestCase):
    """A subclass's `prepare` writes its inputs to `folder`, and returns the cases."""

    @classmethod
    def setUpClass(cls):
        folder = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        cls.addClassCleanup(folder.cleanup)
        cls.folder = Path(folder.name)
        shutil.copy(BUILD / "wasm/lmcodec.html", cls.folder)
        shutil.copy(HERE / "page_driver.html", cls.folder)
        (cls.folder / "cases.json").write_text(json.dumps(cls.prepare()))
        cls.posted = run_page(cls.folder, "page_driver.html")
        cls.results = cls.posted["results"]
