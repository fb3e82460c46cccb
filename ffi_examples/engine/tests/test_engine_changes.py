"""Incremental and monotonic tables, and the budget."""

import re

from engine_case import ROOT, SCHEDULINGS, EngineCase

TOGGLE = """
    :- table p/2 as {0}.
    :- dynamic e/2 as {0}.
    e(1, 2). e(2, 3). e(3, 1).
    p(X, Y) :- e(X, Y).
    p(X, Z) :- p(X, Y), e(Y, Z).
    toggle(Hundreds) :-
        between(1, Hundreds, _), between(1, 100, _),
        assertz(e(3, f(4))), p(1, f(4)), retract(e(3, f(4))), \\+ p(1, f(4)), fail.
"""
SERVER = """
    :- table row/2, total/1.
    row(K, f(K, N)) :- between(1, 4, N).
    ask :- between(1, 100, A), between(1, 200, B), K is 200*A + B, \\+ row(K, f(K, 4)).
    total(none) :- \\+ ask.
"""


class Changes(EngineCase):
    def test_programs(self):
        programs = sorted((ROOT / "hosts/common/changing").glob("*.pl"))
        self.assertTrue(programs)
        for path in programs:
            for scheduling in SCHEDULINGS:
                with self.subTest(path.name, scheduling=scheduling):
                    text = path.read_text()
                    lines = self.lines(text, "go", "--scheduling", scheduling)
                    self.assertEqual(lines, [*re.findall(r"(?m)^%> (.*)", text), "go"])

    def test_a_dynamic_table_follows_its_own_clauses(self):
        program = ":- table p/1 as (dynamic, incremental).\n:- table q/1 as incremental.\nq(X) :- p(X)."
        self.assertEqual(self.lines(program, "\\+ q(_), assertz(p(1)), q(X), writeln(X), fail"), ["1"])

    def test_changing_what_a_running_table_has_read_is_an_error(self):
        program = ":- table p/1 as incremental.\n:- dynamic d/1 as incremental.\nd(1).\n"
        self.assertIn("p(", self.error(program + "p(X) :- d(X), assertz(d(2)).", "p(X)"))

    def test_memory_stays_level(self):
        for way in ("incremental", "monotonic"):
            few, many = (self.statistics(TOGGLE.format(way), f"toggle({n})") for n in (20, 200))
            self.assertLess(many["table bytes"], 2 * few["table bytes"] + 500_000, way)

    def test_garbage_goes_before_the_limit_is_reached(self):
        program = """
            :- dynamic([d/1], [incremental(true)]).
            :- table p/1 as incremental.
            p(X) :- d(X).
            go :- stst_set_memory_limit(300000), between(1, 20000, N), assertz(d(f(N))), p(_), retract(d(_)), fail.
        """
        self.assertEqual(self.lines(program, "go"), [])

    def test_the_budget_holds_during_an_outer_evaluation(self):
        for mode in ("variant", "retroactive"):
            flags = ("--mode", mode, "--table-budget", "300K", "--table-limit", "1500K")
            found = self.statistics(SERVER, "total(none)", *flags)
            self.assertEqual(found["solutions"], 1)
            self.assertGreater(found["evictions"], 10_000)
