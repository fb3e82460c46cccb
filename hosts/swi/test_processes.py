"""What only a process of its own can show: whole programs, ways of starting, and the manual."""

import os
import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
SWIPL = os.environ.get("SWIPL", "swipl")
LIBRARY = ROOT / os.environ.get("SWI_BUILD", "build/swi")
LOAD = ":- use_module(library(stst)).\n"
UNSOUND = {"count_in_recursion", "loop_ending_in_false"}

EVERYTHING = """
:- table path/2, cost(_, min), liar/0, first/1.
:- use_retroactive_tabling path/2.
path(X, Z) :- path(X, Y), edge(Y, Z).
path(X, Y) :- edge(X, Y).
edge(a, b).
edge(b, a).
cost(a, 2).
cost(a, 1).
liar :- tnot(liar).
first(1).
first(X) :- first(X), !.
:- table seen/1 as incremental, known/1 as monotonic.
:- dynamic fact/1 as monotonic.
seen(X) :- known(X).
known(X) :- fact(X).
follows :- ignore(seen(_)), snapshot((assertz(fact(0)), seen(0))), assertz(fact(1)), setof(X, seen(X), [1]).
go :- follows, setof(Y, path(a, Y), Ys), cost(a, C), wfs:call_residual_program(user:liar, user:P), first(_),
    current_table(cost(a, _), _), once(path(_, _)), stst_statistics(path/2, S),
    memberchk(compiled(N), S), writeq([Ys, C, P, N]), nl.
"""
PRINTS = "[[a,b],1,[(liar:-tnot(liar))],1]\n"


class Processes(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def run_command(self, *words, text=""):
        done = subprocess.run(
            words, check=False, input=text, capture_output=True, text=True, cwd=self.folder, timeout=120
        )
        self.assertEqual(done.returncode, 0, done.stderr)
        return done

    def swipl(self, *words, text=""):
        options = ["-q", "-f", "none", "--no-packs", "--on-error=status", "-p", f"library={LIBRARY}"]
        return self.run_command(SWIPL, *options, *words, text=text)

    def write(self, text):
        (self.folder / "program.pl").write_text(text)
        return "program.pl"

    def go(self, program, first="use_module(library(stst))"):
        creep = "c\n" * 100  # the tracer of version 10 stops at a cut, whatever the leash
        return self.swipl("-g", first, "-g", f"consult('{program}')", "-g", "go", "-t", "halt", text=creep)

    def test_programs_print_what_plain_swipl_prints(self):
        for program in sorted((HERE / "programs").glob("*.pl")):
            with self.subTest(program.stem):
                expected = "error\n" if program.stem in UNSOUND else self.go(program, "true").stdout
                self.assertNotEqual(expected, "")
                self.assertEqual(self.go(program).stdout, expected)

    def test_programs_whose_facts_change(self):
        for folder in (HERE / "programs/changing", ROOT / "hosts/common/changing"):
            for program in sorted(folder.glob("*.pl")):
                with self.subTest(program.stem):
                    expected = re.findall(r"^%> ?(.*\n)", program.read_text(), re.MULTILINE)
                    self.assertEqual(self.go(program).stdout, "".join(expected))

    def test_the_tracer_shows_only_the_program(self):
        traced = "run :- leash(-all), trace, path(a, _), liar, cost(a, _), ignore(seen(_)), assertz(fact(2)), seen(2), notrace, nodebug.\n"
        recursive = self.swipl("-g", "run", "-t", "halt", self.write(LOAD + EVERYTHING + traced))
        shown = re.findall(r": \(\d+\) (.*)", self.go(HERE / "programs/trace.pl").stderr + recursive.stderr)
        self.assertGreater(len(shown), 20)
        own = r"power\(|\w+ is |path\(|edge\(|liar|tnot\(|cost\(|seen\(|known\(|fact\(|assertz\(|ignore\("
        self.assertEqual([goal for goal in shown if not re.match(own, goal)], [])

    def test_without_autoloading(self):
        # Without autoloading, SWI-Prolog 9.2 cannot load library(lists) before library(debug).
        program = self.write(":- use_module([library(debug), library(lists)]).\n" + LOAD + EVERYTHING)
        self.assertEqual(self.go(program, "set_prolog_flag(autoload, false)").stdout, PRINTS)

    def test_the_first_incremental_table_may_be_in_a_temporary_module(self):
        program = """
            text(":- dynamic d/1 as incremental. :- table q/1 as incremental. q(X) :- d(X).").
            load(M) :- text(Text), open_string(Text, In), load_files(M:M, [stream(In), module(M)]).
            ask(M) :- \\+ M:q(_), assertz(M:d(1)), M:q(X), write(X).
            go :- in_temporary_module(M, load(M), ask(M)).
        """
        self.assertEqual(self.go(self.write(LOAD + program)).stdout, "1")

    def test_saved_state(self):
        program = self.write(LOAD + EVERYTHING + ":- initialization(go, main).\n")
        self.run_command(SWIPL, "-p", f"library={LIBRARY}", "-o", "app", "-c", program)
        self.assertEqual(self.run_command("./app").stdout, PRINTS)

    def test_saved_state_carries_the_foreign_library(self):
        shutil.copytree(LIBRARY, self.folder / "library")
        program = self.write(LOAD + EVERYTHING + ":- initialization(go, main).\n")
        self.run_command(SWIPL, "-p", "library=library", "--foreign=save", "-o", "app", "-c", program)
        shutil.rmtree(self.folder / "library")
        self.assertEqual(self.run_command("./app").stdout, PRINTS)

    def test_quick_load_file(self):
        self.write(LOAD + EVERYTHING)
        self.swipl("-g", "qcompile(program)", "-t", "halt")
        (self.folder / "program.pl").unlink()
        self.assertEqual(self.go("program.qlf", "true").stdout, PRINTS)

    def test_top_level_shows_an_undefined_answer(self):
        text = ":- table p/0, q/0.\np :- tnot(q).\nq :- tnot(p).\n"
        own = self.swipl(self.write(text), text="p.\ntnot(p).\n")
        ours = self.swipl(self.write(LOAD + text), text="p.\ntnot(p).\n")
        self.assertIn("residual program", own.stdout + own.stderr)
        self.assertEqual((ours.stdout, ours.stderr), (own.stdout, own.stderr))

    def test_a_restraint_is_followed_before_or_after_the_directive(self):
        flags = ":- set_prolog_flag(max_answers_for_subgoal, 5).\n"
        flags += ":- set_prolog_flag(max_answers_for_subgoal_action, bounded_rationality).\n"
        table = ":- table n/1.\nn(X) :- between(1, 100, X).\n"
        count = "go :- aggregate_all(count, n(_), N), writeln(N).\n"
        expected = self.go(self.write(flags + table + count), "true").stdout
        self.assertLess(int(expected), 100)
        for text in (flags + table, table + flags):
            self.assertEqual(
                self.go(self.write(text + count + ":- stst_statistics(n/1, _).")).stdout, expected
            )

    def test_a_failed_self_test_refuses_the_release(self):
        garble = "wrap_predicate(system:'$fetch_vm'(_, P, N, I), mock, _, (P < 9, N is P + 1, I = new))"
        load = "catch(use_module(library(stst)), E, print_message(error, E))"
        words = ["--on-error=print", "-g", garble, "-g", load, "-g", "\\+ stst:started", "-t", "halt(0)"]
        self.assertIn("does not support SWI-Prolog", self.swipl(*words).stderr)

    def test_the_manual(self):
        """Each ```prolog block with an ```output block after it defines go/0, which prints that."""
        example = re.compile(r"```prolog\n([^`]*)```[^`]*(?:```sh[^`]*```[^`]*)?```output\n((?s:.*?))```")
        for page in (
            "README.md",
            "docs/swi.md",
            "docs/hosts.md",
            "docs/changing.md",
            "docs/long-running.md",
            "docs/report.md",
        ):
            examples = example.findall((ROOT / page).read_text())
            self.assertTrue(examples)
            for program, output in examples:
                with self.subTest(program):
                    self.assertEqual(self.go(self.write(program), "true").stdout, output)


if __name__ == "__main__":
    unittest.main()
