"""Warnings and interrupts, which a case inside the Prolog cannot see."""

import signal
import subprocess

from gprolog_case import BOTH, INTERPRETED, GprologCase

WIRES = """:- table reaches/2.
reaches(X, Y) :- wire(X, Y), !.
reaches(X, Z) :- wire(X, Y), reaches(Y, Z), !.
wire(a, b).
wire(b, a).
wire(b, c).
wire(c, d).
go :- forall(member(T, [d, e]), ( reaches(a, T) -> write(yes(T)) ; write(no(T)) )).
"""

SECOND_CALL = """:- table p/1, q/2.
p(1).
p(Y) :- p(X), X < 3, next(X, Y).
p(9) :- p(_), once(q(3, _)).
next(X, Y) :- ( q(X, _) -> Y is X + 1 ).
q(X, Y) :- p(Y), X = Y.
go :- setof(X, p(X), L), write(L).
"""

# It spends most of its time inside the library, and never ends while `endless` holds.
ENDLESS = """:- table n/1.
:- dynamic(endless/0).
endless.
n(0).
n(N) :- n(0), endless, write(running), nl, flush_output, repeat, between(1, 1000, N), m(N).
n(N) :- n(M), M < 1000, N is M + 1.
:- table m/1.
m(_).
"""


class Evaluation(GprologCase):
    def warned_lines(self, road, program, expected):
        done = self.execute(road, self.write(program), "-g", "go")
        self.assertEqual((done.stdout, done.returncode), (expected, 0), done.stderr)
        for line in done.stderr.splitlines():
            self.assertIn("warning: this clause cuts a recursive call", line)
        return sorted(int(line.split(":")[1]) for line in done.stderr.splitlines())

    def test_a_cut_warns_once_for_each_clause(self):
        for road in BOTH:
            self.assertEqual(self.warned_lines(road, WIRES, "yes(d)no(e)"), [3])
            self.assertEqual(self.warned_lines(road, SECOND_CALL, "[1,2,3,9]"), [4, 5])

    def test_the_flag_keeps_the_error(self):
        self.complains(":- set_prolog_flag(stst_recursive_cut, error).\n" + WIRES, "incomplete_table")

    def test_failure_is_no_answer(self):
        for body in ["p(X), !, fail", "p(X), ( X > 0, !, fail ; true )", "( p(X) -> fail )"]:
            self.complains(f":- table p/1.\np(1).\np(X) :- {body}.\np(2).\ngo :- p(_).\n", "incomplete_table")

    def test_a_loop_without_effects_may_wait(self):
        self.prints(":- table p/1.\np(X) :- p(X), p(Y), Y > X, fail.\np(1).\ngo :- p(X), write(X).\n", "1")

    def test_abort_after_ctrl_c(self):
        for _ in range(8):
            command = [INTERPRETED, self.write(ENDLESS)]
            pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
            with subprocess.Popen(command, cwd=self.folder, text=True, **pipes) as prolog:
                self.addCleanup(prolog.kill)
                print("n(_).", file=prolog.stdin, flush=True)
                next(line for line in prolog.stdout if "running" in line)
                prolog.send_signal(signal.SIGINT)
                query = "retract(endless), findall(X, n(X), L), length(L, N), write(count(N)), nl, halt."
                self.assertIn("count(1001)", prolog.communicate(f"a{query}\n", timeout=60)[0])

    def test_setarg_on_a_term_from_before_a_recursive_call(self):
        program = """
            :- table h/1.
            h(X) :- T = t(0), L = [T, 0], Both = L-L, h(Y), Y < 3, set(Both, Y), T = t(Z), L = [_, Z], X is Z+1.
            h(0).
            set([T|_]-[_|Rest], Y) :- setarg(1, T, Y), setarg(1, Rest, Y).
        """
        self.prints(program, "[0,1,2,3]", goal="setof(Y, h(Y), L), write(L)")

    def test_plain_negation_is_tnot_only_in_a_recursion(self):
        program = """
            :- table win/1, lost/1.
            win(X) :- member(X-Y, [a-b, b-a, c-a]), \\+ call(win, Y).
            lost(X) :- \\+ win(X).
        """
        self.prints(
            program, "win(c)", goal="call_delays(win(a), _), call_delays(win(c), C), \\+ lost(c), write(C)"
        )

    def test_abolishing_takes_the_undefined_answers_that_rest_on_it(self):
        program = ":- table p/0, q/0.\n:- dynamic(d/0).\np :- tnot(q).\nq :- d ; tnot(q).\n"
        self.prints(program, "", goal="p, assertz(d), abolish_table_subgoals(q), \\+ p")

    def test_an_undefined_answer_under_an_argument_mode(self):
        clauses = "p(a,5). p(a,3) :- undefined. p(b,1). p(b,2) :- undefined. least(A,B,C) :- C is min(A,B)."
        goal = "setof(K-V-T, C^(call_delays(p(K,V), C), (C == true -> T = t ; T = u)), L), write(L)"
        for mode in ("min", "lattice(least/3)"):
            self.prints(f":- table p(_,{mode}).\n{clauses}", "[a-3-u,a-5-t,b-1-t]", goal=goal)
