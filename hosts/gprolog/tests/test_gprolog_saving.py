"""Saved tables."""

from pathlib import Path

from gprolog_case import BOTH, COMPILED, INTERPRETED, GprologCase

PROGRAM = """:- table path/2 as retroactive, distance(_, _, min), liar/1.
path(X, Y) :- write(ran), edge(X, Y, _).
path(X, Z) :- path(X, Y), edge(Y, Z, _).
distance(X, Y, D) :- edge(X, Y, D).
distance(X, Z, D) :- distance(X, Y, A), edge(Y, Z, B), D is A + B.
liar(f([é, 1.5|T], T)) :- undefined.
edge(a, b, 1).
edge(b, c, 1).
edge(a, c, 5).
"""
SAVE = "once(path(_, _)), once(distance(a, _, _)), liar(_), stst_save_tables('t.stst')"
PATHS = "setof(Y, path(a, Y), Ys), write(Ys)"
ASK = (
    f"{PATHS}, setof(Y-D, distance(a, Y, D), Ds), write(Ds), "
    "call_delays(liar(X), C), X = f([é, 1.5|T], U), T == U, C \\== true"
)
ANSWERS = "[b,c][b-1,c-2]"
LOAD = ":- stst_load_tables('t.stst').\n"


class Saving(GprologCase):
    def save(self, road=INTERPRETED, goal=SAVE):
        done = self.execute(road, self.write(PROGRAM), "-g", goal)
        self.assertEqual((done.stderr, done.returncode), ("", 0))

    def test_no_clause_runs_again(self):
        for road in BOTH:
            self.save(road)
            self.prints(LOAD + PROGRAM + "unrelated.\n", ANSWERS, goal=ASK)

    def test_predicates_without_clauses(self):
        self.save()
        self.prints(LOAD + f"go :- {ASK}.\n", ANSWERS)
        self.prints(":- table path/2.\n" + LOAD, "[b,c]", goal=PATHS, roads=(INTERPRETED,))

    def test_chosen_tables_and_abolishing(self):
        self.save(goal="once(path(_, _)), liar(_), stst_save_tables('t.stst', path/2)")
        goal = f"stst_statistics(liar/1, [subgoals(0)|_]), {PATHS}, abolish_all_tables, {PATHS}"
        self.prints(LOAD + PROGRAM, "[b,c]ran[b,c]", goal=goal, roads=(INTERPRETED,))

    def test_other_clauses_warn(self):
        self.save(COMPILED)
        for road in BOTH:
            done = self.execute(road, self.write(LOAD + PROGRAM + "edge(c, d, 1).\n"), "-g", PATHS)
            self.assertEqual((done.stdout, done.returncode), ("[b,c]", 0))
            self.assertIn("t.stst: warning: these tables were saved from other clauses", done.stderr)

    def test_a_changed_join_warns(self):
        program = ":- table m(_, lattice(j/3)).\nm(a, 1).\nm(a, 2).\nj(A, B, C) :- k(A, B, C).\n"
        least = program + "k(A, B, C) :- C is min(A, B).\n"
        self.prints(least, "", goal="m(a, _), stst_save_tables('t.stst')")
        self.prints(LOAD + least, "1", goal="m(a, X), write(X)")
        for changed in (least.replace("min", "max"), least.replace("(j/3)", "(k/3)")):
            for road in BOTH:
                done = self.execute(road, self.write(LOAD + changed), "-g", "true")
                self.assertIn("saved from other clauses", done.stderr)

    def test_a_lattice_that_release_0_2_saved_gives_no_warning(self):
        self.write(Path(__file__).with_name("lattice-0.2.stst").read_bytes(), "t.stst")
        program = ":- table m(_, lattice(j/3)).\nm(a, 1).\nm(a, 2).\nj(A, B, C) :- C is min(A, B).\n"
        self.prints(LOAD + program, "1", goal="m(a, X), write(X)")

    def test_the_state_of_the_tables_is_no_part_of_the_program(self):
        program = ":- table p/1, q/1.\np(1) :- stst_statistics(q/1, _), \\+ stst_loaded(x).\nq(1).\n"
        self.prints(program, "", goal="stst_save_tables(t), q(_), stst_load_tables(t)")

    def test_incomplete_subgoals_warn(self):
        program = ":- table p/1.\np(1).\np(2) :- throw(up).\n"
        goal = "catch(p(_), up, true), stst_save_tables('t.stst')"
        done = self.execute(INTERPRETED, self.write(program), "-g", goal)
        self.assertIn("incomplete subgoals were left out: 1", done.stderr)

    def test_refusals(self):
        self.save()
        self.write(b"no table file at all " * 20, "other")
        for text, error in [
            ("path(x, y).\n" + LOAD, "path/2.*it is not tabled"),
            (PROGRAM.replace("min", "max") + LOAD, "distance/3.*other argument modes"),
            (":- stst_load_tables(missing).\n", "missing"),
            (":- stst_load_tables(other).\n", "other"),
            (":- stst_save_tables('no/such/folder').\n", "no/such/folder"),
            (":- stst_save_tables(t, absent/1).\n", r"existence_error\(table,absent/1\)"),
        ]:
            self.complains("go.\n" + text, error, roads=(INTERPRETED,))
