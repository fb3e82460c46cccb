"""XSB's tests of negation, read where Debian's swi-prolog-test installs them."""

import os
import re
from pathlib import Path

from engine_case import CONFIGURATIONS, EngineCase

SUITES = Path(os.environ["XSB_SUB_TESTS"]).parent
INSPECTS = "reads tables with XSB's get_calls/3, get_residual/2 or their kin"
LEFT_OUT = {
    **dict.fromkeys(("ldynstrat3", "ldynstrat4", "dynstrat3", "dynstrat4", "gfp", "undef1"), INSPECTS),
    **dict.fromkeys(("residual1", "fa", "delay_var", "ac_tests"), INSPECTS),
    **dict.fromkeys(("lmod11", "cond_uncond", "avoid_flounder"), "negates a call that is not ground"),
}
JUDGE = """
    judge :- query(_, Query, Goals, True, Undefined), (Query, fail ; member(Goal, Goals)),
        (memberchk(Goal, True) -> Want = true ; memberchk(Goal, Undefined) -> Want = undefined ; Want = false),
        (call_delays(Goal, Delays) -> (Delays == true -> Got = true ; Got = undefined) ; Got = false),
        (Got == Want -> writeln(right) ; writeln(wrong(Goal, Got))), fail."""


def cases(suite):
    """The names and texts of the cases that SWI-Prolog's own driver runs."""
    driver = (SUITES / f"{suite}_tests/xsb_test_{suite}.pl").read_text()
    for name in dict.fromkeys(re.findall(r"^(?:xsb|wfs)_test\((\w+)\)\.", driver, re.MULTILINE)):
        if name in LEFT_OUT:
            print(f"left out: {name}, which {LEFT_OUT[name]}")
        else:
            yield name, ":- op(900, fy, tnot).\n" + source(SUITES / f"{suite}_tests/{name}.P")


def source(path):
    """Without comments and XSB's module directives, and with the files that it loads."""
    text = re.sub(r"%.*|^:- *(import|export) [^.]*\.", "", path.read_text(), flags=re.MULTILINE)
    return re.sub(r":- ensure_loaded\('(.*)'\)\.", lambda loaded: source(path.parent / loaded[1]), text)


def static_programs(text):
    """Some cases assert one program after another. This gives a file for each."""
    clause = re.compile(r"^new_program :- cleanup,(.*?)\.$", re.MULTILINE | re.DOTALL)
    rest = clause.sub("", text) + "\nnew_program.\n"
    facts = [
        re.findall(r"assert\((.*?)\)(?=,\s*assert|\s*$)", body, re.DOTALL) for body in clause.findall(text)
    ]
    return [rest + "".join(f"{fact}.\n" for fact in each) for each in facts] or [text]


def tidy(lines):
    return {line.replace(" ", "") for line in lines if line.strip() and not line.startswith("=====")}


class XsbNegation(EngineCase):
    def check_printed(self, suite):
        for name, text in cases(suite):
            want = tidy((SUITES / f"{suite}_tests/{name}_old").read_text().splitlines())
            for flags in CONFIGURATIONS:
                with self.subTest(case=name, flags=flags):
                    runs = (
                        self.lines(program, "once(test), fail", *flags) for program in static_programs(text)
                    )
                    self.assertEqual(set().union(*map(tidy, runs)), want)

    def test_neg(self):
        self.check_printed("neg")

    def test_delay(self):
        self.check_printed("delay")

    def test_wfs(self):
        for name, text in cases("wfs"):
            for flags in CONFIGURATIONS:
                with self.subTest(case=name, flags=flags):
                    self.assertEqual(set(self.lines(text + JUDGE, "judge", *flags)), {"right"})
