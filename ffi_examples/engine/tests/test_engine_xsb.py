"""XSB's subsumption tests, read where Debian's swi-prolog-test installs them."""

import os
import re
from pathlib import Path

from engine_case import CONFIGURATIONS, EngineCase
from prolog_terms import covers, parse

SUITE = Path(os.environ["XSB_SUB_TESTS"])


def goals_of(family, query):
    """The goals that Driver.P prints for one case, in order."""
    head = re.escape(f"{family}({query or 'DataFile'})")
    clause = re.search(rf"^{head} :-(.*?)\.$", (SUITE / "Driver.P").read_text(), re.MULTILINE | re.DOTALL)
    return re.findall(r"backtrack_and_print\( (.*) \)", clause[1])


class Xsb(EngineCase):
    def check_family(self, family):
        cases = sorted(SUITE.glob(f"{family}[0-9].P"))
        self.assertGreaterEqual(len(cases), 3)
        for case in cases:
            query, data = re.search(rf"{family}\((?:(.*),)?'(Data/\w+)'\)", case.read_text()).groups()
            arguments = [str(SUITE / "Programs/traversal.P"), str(SUITE / f"{data}.P")]
            arguments += [word for goal in goals_of(family, query) for word in ("-g", goal)]
            want = [parse(line) for line in (SUITE / f"{case.stem}_old").read_text().splitlines()]
            for flags in CONFIGURATIONS:
                with self.subTest(case=case.stem, flags=flags):
                    done = self.engine(*flags, *arguments)
                    self.assertEqual((done.returncode, done.stderr), (0, ""))
                    got = [parse(line) for line in done.stdout.splitlines()]
                    if family == "sg":  # only its answers hold variables
                        self.assertTrue(covers(got, want) and covers(want, got), done.stdout)
                    else:
                        self.assertCountEqual(got, want)

    def test_lrtc(self):
        self.check_family("lrtc")

    def test_rrtc(self):
        self.check_family("rrtc")

    def test_drtc(self):
        self.check_family("drtc")

    def test_sg(self):
        self.check_family("sg")

    def test_genome(self):
        self.check_family("genome")
