"""Argument modes: what each keeps, both spellings, joins in Prolog, and errors."""

import re

from engine_case import CONFIGURATIONS, ROOT, EngineCase

ROADS = (ROOT / "ffi_examples/engine/examples/roads.pl").read_text()


class Modes(EngineCase):
    def test_what_each_mode_keeps(self):
        facts = "p(k,2). p(k,1). p(k,4). p(k,3). p(j,7).\njoin(A,B,C) :- C is A*B.\nabove(A,B) :- A > B."
        for modes, value in {
            "_,min": 1,
            "index,max": 4,
            "+,first": 2,
            "_,-": 2,
            "_,last": 3,
            "_,sum": 10,
            "_,lattice(join/3)": 24,
            "_,lattice(join)": 24,
            "_,lattice(join(_,_,_))": 24,
            "_,po(above/2)": 4,
            "_,po((<)/2)": 1,
        }.items():
            self.assert_solutions(f":- table p({modes}).\n{facts}", "p(K,V)", [f"p(k,{value})", "p(j,7)"])

    def test_each_spelling_has_the_meaning_of_its_prolog(self):
        facts = "p(k,1,1). p(k,2,9). p(k,1,0)."
        for modes, want in {"index,min,max": "1,1", "_,min,max": "1,9", "_,min,all": "1,1 1,0"}.items():
            self.assert_solutions(
                f":- table p({modes}).\n{facts}", "p(K,A,B)", [f"p(k,{x})" for x in want.split()]
            )

    def test_values_are_in_the_standard_order(self):
        for values, least in {
            "f(b), f(a), g(a)": "f(a)",
            "b, a, f(a)": "a",
            "a, 2, 1.5": "1.5",
            "1, 1.0": "1.0",
        }.items():
            self.assert_solutions(
                f":- table p(min).\np(X) :- member(X, [{values}]).", "p(X)", [f"p({least})"]
            )

    def test_a_caller_sees_only_final_answers(self):
        want = ["distance(a,a,3)", "distance(a,b,2)", "distance(a,c,1)"]
        self.assert_solutions(ROADS, "distance(a,X,D)", want)
        program = (
            ROADS + ":- table place/1.\nplace(a).\nplace(c).\nt(X-D) :- place(X), place(a), distance(X,b,D)."
        )
        self.assert_solutions(program, "t(X)", ["t(a-2)", "t(c-1)"])

    def test_a_table_that_the_recursion_calls_is_running(self):
        for helper in ("seed(_)", "copy_term(G,H), call(H)"):
            program = f""":- table seed/1, best(_,max), seen/1.
                seed(1). seed(2).
                best(seed(_),1).
                best(G,N) :- best(G,M), {helper}, M < 3, N is M+1.
                seen(N) :- best(seed(_),N).
                t(N) :- seed(X), X == 1, seen(N)."""
            self.assert_solutions(program, "t(N)", ["t(3)"])

    def test_other_tables_stay_batched(self):
        program = (
            ROADS
            + ":- table nat/1.\nnat(0).\nnat(N) :- nat(M), N is M+1.\nt(N) :- nat(N), distance(a,b,D), N > D, !."
        )
        self.assertEqual(self.lines(program, "t(N)", "--table-limit", "2M"), ["t(3)"])

    def test_plain_and_moded_tables_in_one_recursion(self):
        program = """:- table best(_,min), open/1.
            best(a,0).
            best(Y,D) :- open(X), best(X,E), road(X,Y,W), D is E+W.
            open(X) :- best(X,_).
            road(a,b,4). road(a,c,1). road(c,b,1)."""
        self.assert_solutions(program, "best(X,D)", ["best(a,0)", "best(b,2)", "best(c,1)"])

    def test_a_join_of_compound_terms_in_a_recursion(self):
        program = """:- table route(_,lattice(shorter/3)).
            shorter(A,B,C) :- length(A,M), length(B,N), (M =< N -> C = A ; C = B).
            route(a,[a]).
            route(Y,[Y|R]) :- route(X,R), member(X-Y, [a-b, b-c, c-d, d-a, a-d])."""
        want = ["route(a,[a])", "route(b,[b,a])", "route(c,[c,b,a])", "route(d,[d,a])"]
        self.assert_solutions(program, "route(X,R)", want)

    def test_a_complete_general_call_serves_its_instances(self):
        for mode, subgoals in {"variant": 2, "subsumptive": 1}.items():
            found = self.statistics(ROADS, "(distance(_,_,_), fail ; distance(a,_,_))", "--mode", mode)
            self.assertEqual((found["solutions"], found["subgoals"]), (3, subgoals))

    def test_a_restarted_sum_counts_nothing_twice(self):
        program = """:- table total(sum), p/1.
            total(N) :- member(N, [1,2]) ; p(X), X == never, N = 100.
            p(X) :- total(_), fail ; X = early ; X = late.
            t(N) :- once(p(_)), total(N)."""
        self.assert_solutions(program, "t(N)", ["t(3)"])

    def test_improving_one_answer_takes_no_more_memory(self):
        for value in ("N", "F", "c(N,[F])"):
            program = f":- table p(_,max).\np(Top,{value}) :- between(1,Top,N), F is N/3.0."
            few, many = (self.statistics(program, f"p({top},_)")["table bytes"] for top in (10_000, 100_000))
            self.assertLessEqual(many, 2 * few, value)

    def test_errors(self):
        for program, message in {
            ":- table p(_,least).": "least is no argument mode",
            ":- table p(_,1).": "no argument mode",
            ":- table p(_,lattice(join/2)).": "lattice expects Name/3",
            ":- table p(_,po(_)).": "po expects Name/2",
            ":- table p(_,min). :- p(a,1).": "argument 2 of p/2 has a mode",
            ":- table p(_,min). :- p(f(X),X).": "argument 2 of p/2 has a mode",
            ":- table p(_,sum). p(a,b). p(a,c). :- p(_,_).": "sum",
            ":- table p(_,lattice(nope)). p(a,b). p(a,c). :- p(_,_).": "unknown predicate nope/3",
        }.items():
            for flags in CONFIGURATIONS[::5]:
                self.assertRegex(self.error(program, "true", *flags), f"program.pl:1: .*{re.escape(message)}")

    def test_an_undefined_answer_stays_only_if_it_would_be_better(self):
        clauses = "p(a,5). p(a,3) :- undefined. p(b,1). p(b,2) :- undefined. least(A,B,C) :- C is min(A,B)."
        for mode in ("min", "lattice(least/3)"):
            program = f":- table p(_,{mode}).\n{clauses}"
            self.assert_solutions(program, "p(K,V)", ["p(a,5)", "p(a,3) % undefined", "p(b,1)"])

    def test_a_route_beside_its_cost_warns(self):
        done = self.consult(":- table trip(+,-,min).\ntrip(a,x,3).\ntrip(a,y,1).", "trip(a,R,C)")
        self.assertEqual(done.stdout, "trip(a,x,1)\n")
        self.assertIn("trip/3: each argument is combined on its own", done.stderr)
