"""Saved tables: --save-tables, --load-tables and --list-tables."""

import itertools

from crosscheck import GENERATORS
from engine_case import MODES, ROOT, EngineCase

EXAMPLES = ROOT / "ffi_examples/engine/examples"
P = ":- table p/2.\np(K,V) :- writeln(ran), q(K,V).\nq(a,1).\nq(a,2).\nq(b,3).\n"
SAVE, LOAD = ("--save-tables", "t.stst"), ("--load-tables", "t.stst")


class SavedTables(EngineCase):
    def test_saved_calls_run_no_clause(self):
        for saver, loader in itertools.product(MODES, MODES):
            self.lines(P, "p(a,V)", "--mode", saver, *SAVE)
            for goal, want in {
                "p(a,V)": ["p(a,1)", "p(a,2)"],
                "p(a,2)": ["p(a,2)"] + ["ran"] * (loader == "variant"),
                "p(b,V)": ["ran", "p(b,3)"],
            }.items():
                self.assertCountEqual(
                    self.lines(P, goal, "--mode", loader, *LOAD), want, (saver, loader, goal)
                )

    def test_every_kind_of_term_comes_back_without_the_program(self):
        terms = [
            "1",
            "1.0",
            "-0.0",
            "-9223372036854775808",
            "'é b'",
            "''",
            "[]",
            "[a|A]",
            "f(A,B,A)",
            "g([1.5],{x})",
        ]
        program = ":- table p/1.\n" + "".join(f"p({term}).\n" for term in terms)
        for mode in MODES:
            self.lines(program, "p(_)", "--mode", mode, *SAVE)
            self.assertCountEqual(self.lines("", "p(X)", *LOAD), [f"p({term})" for term in terms])

    def test_argument_modes_and_truth_values(self):
        program = (EXAMPLES / "roads.pl").read_text() + (EXAMPLES / "game.pl").read_text()
        for mode, goal in itertools.product(
            MODES, ("distance(a,X,D)", "win(X)", "win(_), fail ; tnot(win(b))")
        ):
            want = self.lines(program, goal, "--mode", mode, *SAVE)
            for loaded in (program, ""):
                self.assertCountEqual(self.lines(loaded, goal, "--mode", mode, *LOAD), want)

    def test_listing(self):
        program = (EXAMPLES / "roads.pl").read_text() + ":- table u/1.\nu(1).\nu(2) :- undefined."
        self.lines(program, "distance(a,_,_), fail ; u(_)", "--mode", "variant", *SAVE)
        done = self.engine("--list-tables", "t.stst")
        self.assertEqual((done.returncode, done.stderr), (0, ""))
        want = [
            "distance/3: variant (index,index,min), subgoals 1, answers 3, undefined 0",
            "u/1: variant, subgoals 1, answers 2, undefined 1",
        ]
        self.assertCountEqual(done.stdout.splitlines(), want)

    def test_other_clauses_get_a_warning(self):
        self.lines(P, "p(_,_)", *SAVE)
        for program, warning in {
            "% tidied\nmain.\n" + P.replace("V", "Value"): "",
            P + "q(c,4).": "stst-engine: warning: t.stst was saved from other clauses\n",
            "p(c,4).": "stst-engine: warning: t.stst has answers for p/2, which is not tabled here\n",
        }.items():
            done = self.consult(program, "p(_,_)", *LOAD)
            self.assertEqual((done.returncode, done.stderr), (0, warning))

    def test_incomplete_subgoals_are_left_out(self):
        done = self.consult(P, "once(p(a,_))", *SAVE)
        self.assertEqual(done.returncode, 0)
        self.assertIn("subgoals that are incomplete: 1", done.stderr)
        self.assertCountEqual(self.lines(P, "p(a,V)", *LOAD), ["ran", "p(a,1)", "p(a,2)"])

    def test_saving_over_the_loaded_file_adds_to_it(self):
        self.lines(P, "p(a,_)", *SAVE)
        self.lines(P, "p(b,_)", *LOAD, *SAVE)
        self.assertEqual(self.lines(P, "p(a,_), p(b,_)", "--count", *LOAD), ["2"])

    def test_abolishing_detaches(self):
        self.lines(P, "p(_,_)", *SAVE)
        self.assertEqual(
            self.lines(P, "p(a,_), abolish_all_tables, p(b,_)", "--count", *LOAD), ["ran", "ran", "2"]
        )

    def test_random_programs_give_the_same_solutions_from_their_file(self):
        for kind, seed in itertools.product(("stratified", "moded", "negation"), range(15)):
            program = GENERATORS[kind](seed, kind)
            source = program.render("mixed", ":- table {pred} as {mode}.").replace(
                "abolish_all_tables", "true"
            )
            self.assertEqual(self.consult(source, "go", *SAVE).returncode, 0)
            self.assertEqual(program.verdict("\n".join(self.lines(source, "go", *LOAD))), "ok", (kind, seed))

    def test_a_file_from_another_host(self):
        load = ("--load-tables", str(ROOT / "c_tests/version1.stst"))
        self.assertEqual(self.lines("", "edge(1,X)", *load), ["edge(1,14)", "edge(1,21)"])
        self.assertIn("cannot represent", self.error("", "constant(_,_)", *load))

    def test_bad_files(self):
        self.assertRegex(self.error(P, "true", *LOAD), "t.stst.*No such file")
        self.assertIn("no/such.stst", self.error(P, "true", "--save-tables", "no/such.stst"))
        self.assertIn("program.pl", self.error(P, "true", "--load-tables", "program.pl"))
        self.lines(P, "p(_,_)", *SAVE)
        self.assertIn("mode", self.error(":- table p(_,min).", "true", *LOAD))
        whole = (self.folder / "t.stst").read_bytes()
        (self.folder / "t.stst").write_bytes(whole[:-1])
        self.assertIn("truncated", self.error(P, "p(_,_)", *LOAD))

    def test_without_clauses_a_variant_table_answers_the_calls_that_it_covers_and_no_others(self):
        self.lines(
            ":- table p/3.\np(k,a,1).\np(k,b,2).", "p(k,X,Y)", "--mode", "variant", "--save-tables", "t"
        )
        for program in ("", ":- use_variant_tabling p/3."):
            self.assertEqual(self.lines(program, "p(k,a,Y)", "--load-tables", "t"), ["p(k,a,1)"])
            self.assertIn("does not cover this call", self.error(program, "p(j,X,Y)", "--load-tables", "t"))
