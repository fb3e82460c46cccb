"""Random programs against bottom-up evaluation: a slice, or 10,000 of each kind with ENGINE_FULL=1."""

import shlex
import subprocess
import sys
import unittest

from engine_case import ENGINE, FULL, ROOT, SCHEDULINGS

NO_BUDGET = ("--header", ":- stst_set_memory_budget(1).")


def crosscheck(*flags):
    command = [sys.executable, ROOT / "tools/crosscheck.py", *flags]
    return subprocess.run(command, check=False, capture_output=True, text=True)


class Crosscheck(unittest.TestCase):
    def check(self, kind, seeds, *flags):
        flags += (
            "--kind",
            kind,
            "--mode",
            "all",
            "--batch",
            "100",
            "--seeds",
            f"0:{10_000 if FULL else seeds}",
        )
        for scheduling in SCHEDULINGS:
            flags += ("--run", f"{shlex.quote(ENGINE)} --scheduling {scheduling} {{}} -g go")
        done = crosscheck(*flags)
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
        self.check("stratified", 50)

    def test_nested(self):
        self.check("nested", 200)

    def test_acyclic(self):
        self.check("acyclic", 200)

    def test_moded(self):
        self.check("moded", 100, "--dialect", "swi")
        self.check("moded", 100, "--dialect", "yap")

    def test_negation(self):
        self.check("negation", 300)
        self.check("negation", 100, "--plain-negation")

    def test_changes(self):
        for kind in ("recursive", "nested", "acyclic", "moded", "negation"):
            self.check(kind, 12, "--changes", "incremental", "--while-reading")
            self.check(kind, 12, "--changes", "monotonic")
            self.check(kind, 6, "--changes", "mixed", *NO_BUDGET)

    def test_a_budget_that_drops_all_it_can(self):
        for kind in ("nested", "moded", "negation"):
            self.check(kind, 20, *NO_BUDGET)

    def test_abolishing_while_reading(self):
        for kind in ("stratified", "nested", "moded", "negation"):
            self.check(kind, 30, "--abolish")


class TheCheckerItself(unittest.TestCase):
    def test_it_notices_damaged_output(self):
        for kind, damage, verdict in (
            ("ground", "sed 1d", "lost answer"),
            ("nested", "sed /^s/p", "repeated answer"),
            ("moded", "sed 's/,[0-9])/,99)/'", "wrong answer"),
            ("negation", "sed s/undefined/true/", "wrong truth value"),
            ("negation", "sed s/true/undefined/", "wrong truth value"),
            ("acyclic", "(cat; echo sorry >&2; exit 1)", "refused, though stratified"),
        ):
            command = shlex.join(["sh", "-c", f'"$0" "$1" -g go | {damage}', ENGINE, "{}"])
            done = crosscheck(
                "--kind", kind, "--seeds", "0:5", "--batch", "5", "--refusal", "sorry", "--run", command
            )
            self.assertEqual(done.returncode, 1)
            self.assertIn(f": {verdict}\n", done.stdout)
