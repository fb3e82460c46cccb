"""The port command, with made-up edits on a made-up tree; and the form of the real edits."""

import hashlib
import runpy
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

HERE = Path(__file__).resolve().parent.parent
FILES = {"C/one.c": b"alpha\n\tbeta \xe9 gamma\ndelta\nepsilon\n", "pl/two.yap": b"first\nsecond\n"}
EDITS = """\
# A comment.
file C/one.c {}
after 4 | last | of all
drop 3
put 1.1 2.2 | >
put 2.9-13 | G
after 0 | top
after 0 | next

file pl/two.yap {}
drop 1-2
"""


class Port(unittest.TestCase):
    def setUp(self):
        root = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.tool, self.tree = root / "tool", root / "my yap"
        for folder in self.tool, self.tree / "C", self.tree / "pl", self.tree / "OPTYap":
            folder.mkdir(parents=True)
        for name in "port", "tab.stst.h", "stst.yap":
            shutil.copy(HERE / name, self.tool)
        for name, content in FILES.items():
            (self.tree / name).write_bytes(content)
        checksums = (hashlib.sha256(content).hexdigest() for content in FILES.values())
        (self.tool / "edits").write_text(EDITS.format(*checksums))

    def port(self, *arguments):
        return subprocess.run([self.tool / "port", *arguments], capture_output=True, text=True, check=False)

    def files(self):
        return {str(p.relative_to(self.tree)): p.read_bytes() for p in self.tree.rglob("*") if p.is_file()}

    def refuses(self, words):
        before, done = self.files(), self.port(self.tree)
        self.assertEqual((done.returncode, self.files()), (1, before))
        self.assertIn(words, done.stderr)
        self.assertIn("Nothing was changed", done.stderr)

    def test_edits_by_position_and_adds_its_files(self):
        (self.tree / "C/one.c").chmod(0o750)
        self.assertEqual(self.port(self.tree).returncode, 0)
        want = {
            "C/one.c": b"top\nnext\n>alpha\n\t>beta \xe9 G\nepsilon\nlast | of all\n",
            "pl/two.yap": b"",
            "pl/stst.yap": (HERE / "stst.yap").read_bytes(),
            "OPTYap/tab.stst.h": (HERE / "tab.stst.h").read_bytes(),
        }
        self.assertEqual(self.files(), want)
        self.assertEqual((self.tree / "C/one.c").stat().st_mode & 0o777, 0o750)

    def test_a_last_file_that_differs(self):
        (self.tree / "pl/two.yap").write_bytes(b"first\r\nsecond\r\n")
        self.refuses("pl/two.yap differs")

    def test_a_missing_file(self):
        (self.tree / "C/one.c").unlink()
        self.refuses("C/one.c is missing")

    def test_a_file_that_cannot_be_written(self):
        (self.tree / "OPTYap").rmdir()
        self.refuses("cannot write")

    def test_porting_twice(self):
        self.port(self.tree)
        self.refuses("already ported")

    def test_wrong_arguments(self):
        self.assertIn("usage", self.port().stderr)
        self.assertIn("usage", self.port("--help").stdout)
        self.assertIn("is not a folder", self.port(self.tree / "none").stderr)

    def test_the_real_edits_do_not_overlap(self):
        port = runpy.run_path(str(HERE / "port"))
        targets = port["parse"]((HERE / "edits").read_text())
        self.assertEqual(len({target.path for target in targets}), len(targets))
        for target in targets:
            self.assertRegex(target.checksum, "^[0-9a-f]{64}$")
            blank = (b" " * 200 + b"\n") * max((edit.end[0] for edit in target.edits), default=0)
            self.assertEqual(port["edited"](blank, target.edits) != blank, bool(target.edits))
