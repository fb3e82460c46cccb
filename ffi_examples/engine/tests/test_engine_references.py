"""Ground terms by reference: they stay the same terms, cost what is new in them, and are freed."""

from engine_case import MODES, ROOT, EngineCase

SAME = ":- table same/2.\nsame(X,X).\n"
LIST_WALK = (ROOT / "bench/growth/list_walk.pl").read_text()


class References(EngineCase):
    def test_a_kept_term_behaves_as_any_other(self):
        term = "f([1.5,9223372036854775807],g(1.5),2+3,writeln(called))"
        facts = "".join(f"indexed(g({i}.5)). " for i in range(9))
        program = f"""{SAME}{facts}
            t(Sum) :- same({term}, K), K == {term}, K = f([A|_], g(B), E, G), A == B, A = B, float(A),
                same(g(2.5), Other), K \\= Other, arg(2, K, Inner), Inner \\= Other, Inner @< Other,
                same(Inner, Again), Again == Inner, same(h(_,K), h(_,{term})), findall(K, true, [K]),
                indexed(Inner), call(G), Sum is E*A."""
        self.assert_solutions(program, "t(S)", ["called", "t(7.5)"])

    def test_a_kept_term_is_subsumed_as_any_other(self):
        program = (
            SAME + ":- table p/1.\np(f(g(_))) :- writeln(ran).\nt :- p(f(_)), fail ; same(f(g(1)),K), p(K)."
        )
        for mode, runs in zip(MODES, (2, 1, 1)):
            self.assertEqual(self.lines(program, "t", "--mode", mode), ["ran"] * runs + ["t"])

    def test_shared_subterms_cross_once(self):
        program = ":- table dag/2.\ndag(0,leaf).\ndag(N,T+T) :- N > 0, M is N-1, dag(M,T)."
        for mode in MODES:
            self.assertEqual(self.lines(program, "dag(200,T)", "--count", "--mode", mode), ["1"])
        self.assertIn("too large", self.error(program, "dag(200,T)"))

    def test_a_walk_down_a_list_takes_linear_memory(self):
        for mode in MODES:
            few, many = (
                self.statistics(LIST_WALK, f"query({n},[])", "--mode", mode) for n in (5_000, 50_000)
            )
            self.assertEqual(many["solutions"], 1)
            self.assertLess(many["table bytes"], 20 * few["table bytes"])

    def test_terms_outlive_abolishing_wherever_the_engine_holds_them(self):
        program = f"""{SAME}
            churn :- between(1, 30, I), findall(n(I,J), between(1, 500, J), L), same(L, _),
                abolish_all_tables, fail.
            churn.
            :- table late/1.
            late(0).
            late(1).
            t(Part, Bag, Late) :-
                same(f(g(1.5)), f(Part)), findall(K, (same(k(1), K) ; churn, fail), Bag),
                findall(Y, (late(A), same(s(A), Y), late(B), churn, A-B == 0-1), Late)."""
        self.assert_solutions(program, "t(A,B,C)", ["t(g(1.5),[k(1)],[s(0)])"])

    def test_filling_and_abolishing_in_one_query_stays_level(self):
        for abolish in ("abolish_all_tables", "abolish_table_subgoals(same(_,_))"):
            program = f"""{SAME}
                t :- between(1, 500, I), findall(n(I,J), between(1, 500, J), L), same(L, _), {abolish}, fail."""
            for mode in MODES:
                self.assertEqual(self.lines(program, "t", "--table-limit", "2M", "--mode", mode), [])
