"""Well-founded negation: truth values, conditions and residual programs."""

from engine_case import CONFIGURATIONS, ROOT, EngineCase

GAME = (ROOT / "ffi_examples/engine/examples/game.pl").read_text()
LOOP = (
    ":- table p/0, q/0, r/1.\np :- tnot(q).\nq :- tnot(p).\nr(1) :- p, tnot(q).\nr(1) :- undefined.\nr(2).\n"
)


class WellFounded(EngineCase):
    def test_undefined_solutions_are_marked(self):
        self.assert_solutions(GAME, "win(X)", ["win(a) % undefined", "win(b) % undefined", "win(c)"])
        self.assert_solutions(GAME, "tnot(win(d))", ["tnot(win(d))"])
        self.assert_solutions(GAME, "tnot(win(c))", [])
        self.assert_solutions(GAME, "tnot(win(a))", ["tnot(win(a)) % undefined"])
        self.assert_solutions("", "undefined", ["undefined % undefined"])

    def test_an_unfounded_loop_is_false(self):
        program = ":- table p/0, q/0, r/0.\np :- tnot(q) ; p.\nq :- tnot(r).\nr :- p, fail."
        self.assert_solutions(program, "p", [])
        self.assert_solutions(program, "q", ["q"])

    def test_an_answer_that_turns_true_comes_once(self):
        program = ":- table p/1, q/0.\np(1) :- tnot(q).\np(1) :- p(2).\np(2).\nq :- tnot(q), p(_)."
        self.assert_solutions(program, "p(X)", ["p(1)", "p(2)"])

    def test_call_delays(self):
        program = LOOP + "t(C) :- member(G, [r(_), (p, tnot(q))]), call_delays(G, C).\n"
        want = ["t(r(1)) % undefined", "t(true)", "t((p,tnot(q))) % undefined"]
        self.assert_solutions(program, "t(C)", want)
        self.assert_solutions(LOOP + "t(C) :- p, call_delays(r(2), C).", "t(C)", ["t(true) % undefined"])

    def test_residual_program(self):
        program = LOOP + "t(G) :- call_residual_program(G, Cs), member(C, Cs), writeln(C), fail."
        self.assert_solutions(program, "t(tnot(p))", ["p:-tnot(q)", "q:-tnot(p)"])
        self.assert_solutions(program, "t(r(2)) ; t(undefined)", [])
        for flags in CONFIGURATIONS:
            *loop, own = self.lines(program, "t(r(1))", *flags)
            self.assertEqual(loop, ["p:-tnot(q)", "q:-tnot(p)"])
            bodies = {frozenset(body.split(",")) for body in own.removeprefix("r(1):-").split(";")}
            self.assertEqual(bodies, {frozenset(["p", "tnot(q)"]), frozenset(["undefined"])})

    def test_delays_outlive_their_tables(self):
        program = LOOP + "t(C) :- call_delays((p, abolish_all_tables), C)."
        self.assert_solutions(program, "t(C)", ["t(p) % undefined"])

    def test_plain_negation_is_tnot_only_in_a_recursion(self):
        program = (
            GAME.replace("tnot(win(Y))", "\\+ call(win, Y)") + ":- table lost/1.\nlost(X) :- \\+ win(X)."
        )
        self.assert_solutions(program, "win(X)", ["win(a) % undefined", "win(b) % undefined", "win(c)"])
        self.assert_solutions(program, "lost(a)", [])

    def test_abolishing_takes_the_undefined_answers_that_rest_on_it(self):
        program = ":- table p/0, q/0.\n:- dynamic d/0.\np :- tnot(q).\nq :- d ; tnot(q).\n"
        self.assert_solutions(program, "findall(x, p, _), assertz(d), abolish_table_subgoals(q), p", [])

    def test_long_chains_and_rings(self):
        program = ":- table on/2.\non(N,X) :- X < N, Y is X+1, tnot(on(N,Y)).\non(N,N) :- tnot(on(N,0)), "
        self.assert_solutions(program + "fail.", "on(20001,0)", ["on(20001,0)"])
        self.assert_solutions(program + "true.", "on(20001,0)", ["on(20001,0) % undefined"])

    def test_errors(self):
        self.assertRegex(self.error(GAME, "tnot(win(_))"), r"-g:1: .*win\(A\)")
        self.assertIn("move/2 is not tabled", self.error(GAME, "tnot(move(a,b))"))
        self.assertIn("tnot/1 expects a goal", self.error(GAME, "tnot(_)"))
