"""Incremental and monotonic tables, and the budget."""

import re

from gprolog_case import INTERPRETED, ROOT, GprologCase

PROGRAM = """
    :- table p/1 as {0}.
    :- dynamic((d/1, armed/0) as {0}).
    d(1).
    p(X) :- d(X), trap(X).
    show :- findall(X, p(X), L), msort(L, S), write(S).
"""
WAYS = ("incremental", "monotonic")


class Changes(GprologCase):
    def test_programs(self):
        programs = sorted((ROOT / "hosts/common/changing").glob("*.pl"))
        self.assertTrue(programs)
        for path in programs:
            with self.subTest(path.name):
                text = path.read_text()
                self.prints(text, "".join(re.findall(r"(?m)^%> (.*\n)", text)))

    def test_every_way_to_change_a_predicate(self):
        self.write(":- dynamic(d/1).\nd(7).\n", "more.pl")
        changes = ["asserta(d(2))", "retract(d(1))", "abolish(d/1), assertz(d(3))", "consult(more)"]
        goal = "show, " + ", show, ".join([*changes, "fd_domain(X, 8, 9), \\+ d(X), retractall(d(_)), true"])
        for way in WAYS:
            self.prints(PROGRAM.format(way) + "trap(_).", "[1][1,2][2][3][7][]", goal=goal + ", show")

    def test_an_exception_in_the_middle_of_a_change(self):
        trap = "trap(X) :- ( g_read(trap, X) -> throw(up) ; true )."
        goal = (
            "show, g_assign(trap, 2), assertz(d(2)), catch(show, up, true), assertz(d(3)), g_assign(trap, 0)"
        )
        for way in WAYS:
            self.prints(PROGRAM.format(way) + trap, "[1][1,2,3]", goal=goal + ", show")

    def test_a_caught_exception_leaves_the_reader_as_it_was(self):
        program = """
            :- table (outer/1, inner/0) as incremental.
            :- dynamic([d/1], [incremental(true)]).
            inner :- throw(up).
            outer(X) :- catch(inner, up, true), \\+ \\+ d(_), X = some.
        """
        self.prints(program, "some", goal="\\+ outer(_), assertz(d(1)), outer(X), write(X)")

    def test_an_error_after_a_change_reaches_the_clause_that_catches_it(self):
        program = """
            :- table (outer/1, inner/1) as {0}.
            :- dynamic d/1 as {0}.
            d(1).
            inner(Y) :- d(X), ( X < 0 -> throw(negative) ; Y is 6 // X ).
            outer(Y) :- catch(inner(Y), _, Y = none).
            show :- outer(Y), write(Y).
        """
        for way in WAYS:
            goal = "show, retract(d(1)), assertz(d(0)), show, retract(d(0)), assertz(d(2)), show"
            goal += ", retract(d(2)), assertz(d(-1)), show"
            self.prints(program.format(way), "6none3none", goal=goal)

    def test_changing_what_a_running_table_has_read(self):
        trap = "trap(_) :- catch(assertz(d(2)), error(permission_error(update, _, _), _), write(refused))."
        self.prints(PROGRAM.format(WAYS[0]) + trap, "refused[1]", goal="show")

    def test_memory_stays_level(self):
        goal = "stst_set_memory_limit(3000000), \\+ (between(1, 30000, _), \\+ toggle)"
        toggle = "trap(_).\ntoggle :- assertz(d(2)), p(2), retract(d(2)), \\+ p(2).\n"
        for way in WAYS:
            self.prints(PROGRAM.format(way) + toggle, "", goal=goal, roads=(INTERPRETED,))

    def test_the_budget_holds_during_an_outer_evaluation_that_has_delays(self):
        program = """
            :- table row/2, outer/1, doubt/1.
            row(K, f(K, N)) :- between(1, 4, N).
            doubt(_) :- undefined.
            outer(X) :- doubt(1), outer(Y), Y == a, ask, X = b.
            outer(a) :- doubt(2), ask.
            ask :- forall(between(1, 20000, K), row(K, f(K, 4))).
            go :-
                stst_set_memory_limit(1500000), stst_set_memory_budget(300000),
                outer(X), X == b, call_delays(outer(b), Why), write(Why).
        """
        self.prints(program, "outer(b)")
