"""Random programs against bottom-up evaluation: a slice, or 10,000 of each kind with ENGINE_FULL=1."""

import shlex
import subprocess
import sys
import unittest

from engine_case import ENGINE, FULL, ROOT, SCHEDULINGS


class Crosscheck(unittest.TestCase):
    def check(self, kind, seeds, schedulings=SCHEDULINGS, flags=()):
        command = [sys.executable, ROOT / "tools/crosscheck.py", "--kind", kind, "--mode", "all", *flags]
        command += ["--seeds", f"0:{10_000 if FULL else seeds}", "--batch", "100"]
        for scheduling in schedulings:
            command += ["--run", f"{shlex.quote(ENGINE)} --scheduling {scheduling} {{}} -g go"]
        done = subprocess.run(command, check=False, capture_output=True, text=True)
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)

    def test_ground(self):
        self.check("ground", 100)

    def test_open(self):
        self.check("open", 100)

    def test_cut(self):
        self.check("cut", 100)

    def test_extended(self):
        self.check("extended", 50)

    def test_stratified(self):
        self.check("stratified", 30, ["local"])
