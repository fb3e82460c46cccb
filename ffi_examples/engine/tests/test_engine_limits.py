"""Huge terms, deep recursion and lack of memory, all on a C stack of 256 KiB."""

from engine_case import CONFIGURATIONS, MODES, EngineCase, ulimit

MILLION = 1_000_000
ENDLESS = ":- table nat/1.\nnat(0).\nnat(N) :- nat(M), N is M+1."
DEEPER = "nat(_) :- up(0).\nup(N) :- M is N+1, up(M)."
SHARED = "dag(0,1) :- !.\ndag(N,T+T) :- M is N-1, dag(M,T).\n:- table p/1.\np(_).\n"


class Limits(EngineCase):
    launcher = ulimit("-s 256")

    def assert_term_works(self, term):
        """It is parsed, unified, copied with a consumer, a call, an answer, and printed."""
        program = f""":- table same/2, late/1.
            big({term}).
            same(X,X).
            late(X) :- big(T), late(Y), Y == a, X = T.
            late(a).
            go(Y) :- big(A), big(B), A = B, A == B, same(A,Y), late(Z), Z == Y."""
        for mode in MODES:
            self.assertTrue(self.lines(program, "go(Y)", "--mode", mode) == [f"go({term})"], mode)

    def test_long_list(self):
        self.assert_term_works(f"[{','.join(map(str, range(MILLION)))}]")

    def test_deep_term(self):
        self.assert_term_works("f(" * MILLION + "x" + ",y)" * MILLION)

    def test_deep_operators(self):
        total, nested = "+".join("1" * MILLION), "(" * MILLION + "true" + ",true)" * MILLION
        program = f"sum({total}).\ngo(X) :- sum(E), X is E, ({nested} ; fail), write(E)."
        self.assertTrue(self.lines(program, "go(X)") == [total, f"go({MILLION})"])

    def test_deep_recursion(self):
        clauses = "depth(0,0).\ndepth(N,D) :- N > 0, M is N-1, depth(M,E), D is E+1."
        self.assertEqual(self.lines(clauses, f"depth({MILLION},D)"), [f"depth({MILLION},{MILLION})"])
        self.assert_solutions(":- table depth/2.\n" + clauses, "depth(100000,D)", ["depth(100000,100000)"])

    def test_a_large_component(self):
        program = ":- table ring/2.\nring(N,X) :- M is (N+1) mod 100000, ring(M,X).\nring(0,found)."
        self.assert_solutions(program, "ring(0,X)", ["ring(0,found)"])

    def test_many_facts_are_found_by_either_argument(self):
        facts = "".join(f"e(f({i}),n{i + 1}).\n" for i in range(300_000))
        self.assertEqual(self.lines(facts, "e(X,Y), e(X,Z), e(W,Z)", "--count"), ["300000"])

    def test_cyclic_and_shared_terms_are_refused(self):
        for make in ("T = T+1", "dag(200,T)"):
            for use in ("p(T)", "write(T)", "_ is T", "true"):
                self.assertIn("cyclic, or too large", self.error(SHARED, f"{make}, {use}"))
        self.assertIn("cyclic", self.error(":- table p/1.\np(X) :- X = [a|X].", "p(X)"))

    def test_cyclic_and_shared_terms_unify(self):
        for goal in ("A = f(A), B = f(f(B)), A = B, A == B", "dag(200,A), dag(200,B), A = B, A == B"):
            self.assertEqual(self.lines(SHARED, goal, "--count"), ["1"])
        self.assertEqual(self.lines(SHARED, "dag(200,A), dag(201,B), A = B", "--count"), ["0"])

    def test_table_limit(self):
        for flags in CONFIGURATIONS:
            self.assertIn("memory", self.error(ENDLESS, "nat(X)", "--count", "--table-limit", "2M", *flags))
        self.assertEqual(self.lines(ENDLESS, "nat(X), !", "--table-limit", "2000000"), ["nat(0),!"])

    def test_the_system_runs_out_of_memory(self):
        for kilobytes in (16_000, 30_000):
            self.launcher = ulimit(f"-v {kilobytes}")
            for program in (ENDLESS, DEEPER, ":- table up/1.\n" + DEEPER):
                for mode in MODES:
                    self.assertIn("memory", self.error(program, "nat(X)", "--count", "--mode", mode))
