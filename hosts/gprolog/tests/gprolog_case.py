"""Runs programs in a scratch folder, interpreted and compiled."""

import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]
INTERPRETED = str(ROOT / "build/stst-gprolog")
COMPILED = str(ROOT / "hosts/gprolog/tests/run_compiled.sh")
BOTH = (INTERPRETED, COMPILED)


class GprologCase(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def write(self, text: str | bytes, name: str = "program.pl") -> str:
        (self.folder / name).write_bytes(text.encode() if isinstance(text, str) else text)
        return name

    def execute(self, *command: str) -> subprocess.CompletedProcess[str]:
        return subprocess.run(
            command, cwd=self.folder, input="", capture_output=True, text=True, timeout=120, check=False
        )

    def instructions(self, name: str, goal: str) -> int:
        if not shutil.which("valgrind"):
            self.skipTest("counting instructions needs: apt-get install valgrind")
        sizes = ["GLOBALSZ=16384", "LOCALSZ=4096", "TRAILSZ=4096", "CSTRSZ=1024", "MAX_ATOM=32768"]
        options = ["--tool=cachegrind", "--cache-sim=no", "--cachegrind-out-file=/dev/null"]
        done = self.execute("env", *sizes, "valgrind", *options, INTERPRETED, name, "-g", goal)
        self.assertEqual(done.returncode, 0, done.stderr)
        return int(re.findall(r"I +refs: +([\d,]+)", done.stderr)[0].replace(",", ""))

    def prints(
        self, text: str | bytes, expected: str, goal: str = "go", roads: tuple[str, ...] = BOTH
    ) -> None:
        for road in roads:
            done = self.execute(road, self.write(text), "-g", goal)
            self.assertEqual((done.stdout, done.stderr, done.returncode), (expected, "", 0), road)

    def complains(self, text: str | bytes, expected: str, roads: tuple[str, ...] = BOTH) -> None:
        for road in roads:
            done = self.execute(road, self.write(text), "-g", "go")
            self.assertEqual((done.stdout, done.returncode), ("", 1), road)
            self.assertRegex(done.stderr, expected)
            self.assertEqual(done.stderr.count("\n"), 1, done.stderr)
