"""XSB's tests of negation, read where SWI-Prolog's test suite is installed.

Every thirtieth program is also compiled; with COMPILE_ALL set, each one is.
"""

import os
import re
from pathlib import Path

from gprolog_case import BOTH, INTERPRETED, GprologCase

XSB = Path(os.environ.get("XSB_TESTS", "/usr/lib/swi-prolog/test/Tests/xsb"))
WFS_DRIVER = """
test :- query(_, Goal, Subgoals, True, Undefined), ( Goal, fail ; true ),
    forall(member(S, Subgoals),
           ( ( \\+ S -> Found = false ; call_delays(S, true) -> Found = true ; Found = undefined ),
             ( memberchk(S, True) -> Found = true ; memberchk(S, Undefined) -> Found = undefined ; Found = false ) )).
"""
DIALECT = "\nassert(Clause) :- assertz(Clause).\n"
LEFT_OUT = {
    "use XSB's predicates that inspect tables": "ldynstrat3 ldynstrat4 dynstrat3 dynstrat4 residual1 fa delay_var ac_tests gfp",
    "negate a call with variables": "lmod11 cond_uncond avoid_flounder",
    "writes and fails after a recursive call, which is refused": "przy1",
}


def lines(text):
    return sorted(re.sub(r"_[A-Za-z]?\d+|\s+", "", line) for line in text.splitlines() if line.strip())


class XsbNegation(GprologCase):
    def programs(self, suite):
        if not XSB.is_dir():
            self.skipTest("XSB's programs need: apt-get install swi-prolog-test")
        [driver] = (XSB / suite).glob("xsb_test_*.pl")
        names = re.findall(r"(?m)^\w+_test\((\w+)\)\.", driver.read_text())
        self.assertTrue(names)
        left_out = " ".join(LEFT_OUT.values()).split()
        for number, name in enumerate(name for name in names if name not in left_out):
            text = (XSB / suite / f"{name}.P").read_text(errors="replace")
            text = re.sub(r"(?ms)^:- *(import|export) .*?\.$", "", text) + DIALECT
            text = text.replace("ensure_loaded('", f"ensure_loaded('{XSB / suite}/")
            for road in BOTH if number % 30 == 0 or os.environ.get("COMPILE_ALL") else (INTERPRETED,):
                yield name, text, road

    def test_wfs(self):
        for name, text, road in self.programs("wfs_tests"):
            with self.subTest(name, road=road):
                self.prints(text + WFS_DRIVER, "", goal="test", roads=(road,))

    def test_stored_output(self):
        for suite in ("neg_tests", "delay_tests"):
            for name, text, road in self.programs(suite):
                with self.subTest(name, road=road):
                    done = self.execute(road, self.write(text), "-g", "( test -> true ; true )")
                    self.assertEqual(done.returncode, 0, done.stderr)
                    self.assertEqual(lines(done.stdout), lines((XSB / suite / f"{name}_old").read_text()))
