"""Files as people write them: scripts, directives, grammar rules and the library's predicates."""

import re

from engine_case import CONFIGURATIONS, ROOT, EngineCase

EXAMPLES = ROOT / "ffi_examples/engine/examples"


class Scripts(EngineCase):
    def run_script(self, program, *flags):
        (self.folder / "program.pl").write_text(program)
        done = self.engine(*flags, "program.pl")
        return done.returncode, done.stdout + done.stderr

    def test_the_examples_need_no_goal(self):
        for name, want in {"script.pl": "[b,c]\n", "grammar.pl": "6\n"}.items():
            for flags in CONFIGURATIONS:
                self.assertEqual(self.run_script((EXAMPLES / name).read_text(), *flags), (0, want))

    def test_a_first_line_for_the_shell_is_counted(self):
        for mark in ("", "\ufeff"):
            self.assertIn("program.pl:2: ", self.error(f"{mark}#!/bin/prolog it's\np :- nope.", "p"))

    def test_when_initialization_goals_run(self):
        program = """:- initialization(say(main), main).
            :- initialization say(loaded).
            :- initialization(writeln(now), now).
            say(X) :- writeln(X)."""
        self.assertEqual(self.lines(program, "true"), ["now", "loaded", "true", "main"])

    def test_halt_ends_everything_with_its_status(self):
        program = ":- initialization(p(_)).\n:- initialization(writeln(late)).\n:- table p/1.\n"
        self.assertEqual(self.run_script(program + "p(X) :- p(X) ; writeln(a), halt(3)."), (3, "a\n"))
        self.assertEqual(self.run_script(":- halt.\nnot a clause"), (0, ""))

    def test_a_file_with_nothing_to_run_asks_for_a_goal(self):
        self.assertEqual(
            self.run_script("p."), (1, "stst-engine: give a goal with -g; see stst-engine --help\n")
        )

    def test_operators_and_one_module(self):
        program = ":- module(m, [p/1, op(700, xfx, ~>)]).\n:- op(200, xfy, [&, and]).\np(a & b and c ~> d)."
        self.assertEqual(self.lines(program, "p(~>(&(X, Y), _))"), ["p(a&b and c~>d)"])

    def test_as_chooses_the_mode(self):
        for directive, conversions in {
            "r/2 as subsumptive": 0,
            "(q/0, r/2) as variant": 0,
            "q/0 as variant, r//0": 1,
            "[q/0, r/2] as retroactive": 1,
        }.items():
            found = self.statistics(f":- table {directive}.\nr(1,a).\nr(1,b).", "r(1,X), r(Y,Z)")
            self.assertEqual((found["solutions"], found["conversions"]), (4, conversions), directive)

    def test_what_is_not_supported_is_named_with_its_line(self):
        for text, message in {
            ":- use_module(library(clpfd)).": "library(clpfd) is not supported",
            ":- use_module(library(dcg/basics)).": "library(dcg/...) is not supported",
            ":- use_module(helpers).": "use_module of a file is not supported",
            ":- table p/1 as (subsumptive, max_answers(3)).": "`table ... as max_answers` is not supported",
            ":- dynamic p/1 as volatile.": "`dynamic ... as volatile` is not supported",
            ":- initialization(ok, restore).": "initialization/2 supports only",
            ":- initialization(fail).": "initialization goal failed",
            ":- initialization(asserta(p)).": "asserta/1: this engine does not support changes but",
            ":- catch(ok, _, true).": "catch/3: this engine does not support exceptions",
            ":- lists:append(_, _, []).": "does not support modules",
            ":- if(true).": "conditional compilation",
            ":- module(a, []). :- module(b, []).": "a second module",
            ":- op(200, xf, !).": "postfix operators",
            ":- op(1201, xfx, a).": "op/3 expects",
            ":- sort([a|_], _).": "sort/2 expects a list",
            ":- L = [a,b|L], msort(L, _).": "msort/2 expects a list, not a cyclic term",
            ":- A = f(A), B = f(B), compare(_, A, B).": "cyclic",
            ":- length([a], b).": "unknown function b/0",
            ":- phrase(_, []).": "unbound",
        }.items():
            self.assertRegex(self.error("ok.\n\n" + text, "ok"), f"program.pl:3: .*{re.escape(message)}")


class Library(EngineCase):
    def assert_values(self, program, values):
        for goal, want in values.items():
            self.assertEqual(
                self.lines(f"{program}\nt(X) :- {goal}.", "t(X)"), [f"t({x})" for x in want.split()], goal
            )

    def test_findall(self):
        values = {
            "findall(Y-_, member(Y, [b,a,b]), X)": "[b-A,a-B,b-C]",
            "findall(Y, fail, X)": "[]",
            "findall(Y, (member(Y, [1,2]), !), X) ; X = z": "[1] z",
            "findall(L, (member(N, [1,2]), findall(Y, between(1, N, Y), L)), X)": "[[1],[1,2]]",
            "findall(Y, member(Y, [1,2]), [X])": "",
        }
        self.assert_values("", values)

    def test_the_standard_order(self):
        values = {
            "msort([f(b), g(a), f(a,a), b, 'B', 2, 1, 1.0, 1, 0.5, _], X)": "[A,0.5,1.0,1,1,2,'B',b,f(b),g(a),f(a,a)]",
            "sort([c-1, a-2, c-1, a-1, 1.0, 1], X)": "[1.0,1,a-1,a-2,c-1]",
            "sort([], X)": "[]",
            "member(A-B, [1-2, 2-2, f(z)-f(a)]), compare(X, A, B)": "< = >",
            "a @< b, b @> a, a @=< a, a @>= a, \\+ b @=< a, X = yes": "yes",
        }
        self.assert_values("", values)

    def test_terms_and_lists(self):
        kinds = "[atom, number, integer, float, atomic, compound, callable, ground, is_list]"
        values = {
            f"member(X, {kinds}), call(X, a)": "atom atomic callable ground",
            f"member(X, {kinds}), call(X, 1.5)": "number float atomic ground",
            f"member(X, {kinds}), call(X, [_])": "compound callable is_list",
            f"member(X, {kinds}), call(X, _)": "",
            "f(a, b) =.. X ; X =.. [g, 1] ; X =.. [2.5] ; functor(X, h, 2)": "[f,a,b] g(1) 2.5 h(A,B)",
            "functor(f(a), N, A), X = N/A ; arg(2, f(a, b, c), X) ; copy_term(f(Y, Y, _), X)": "f/1 b f(A,A,B)",
            "length([a,b], X) ; length(X, 2) ; length([a], 2)": "2 [A,B]",
            "append(X, _, [a,b])": "[] [a] [a,b]",
            "select(b, [a,b], X) ; reverse([a,b], X) ; last([a,b], X) ; memberchk(X, [c,d])": "[a] [b,a] b c",
            "nth0(1, [a,b], X) ; nth1(X, [a,b,a], a) ; sum_list([1,2], X)": "b 1 3 3",
            "between(1, 3, X) ; between(2, 1, X) ; between(5, inf, X), X > 5, !": "1 2 3 6",
            "maplist(append([a]), [[b],[]], X), maplist(is_list, X)": "[[a,b],[a]]",
            "forall(member(Y, [1,2]), Y > 0), not(forall(member(Y, [1,2]), Y > 1)), ignore(fail)": "A",
        }
        self.assert_values("", values)

    def test_a_program_may_define_them_itself(self):
        program = "append(mine, _, _).\nsort(_, mine).\n:- table member/2.\nmember(X, L) :- member(X, L).\ns --> [a]."
        self.assert_values(
            program, {"append(X, _, _) ; sort([], X) ; member(X, [a]) ; phrase(s, X)": "mine mine [a]"}
        )

    def test_grammar_rules(self):
        program = """digits([D|T]) --> digit(D), !, digits(T).
            digits([]) --> [].
            digit(D) --> [C], { C >= 0'0, C =< 0'9, D is C - 0'0 }.
            either(X) --> ( "a" -> { X = a } | \\+ "b", [X] ).
            peek(X), [X] --> [X].
            twice(G) --> G, call(G)."""
        values = {
            'phrase(digits(D), "12a", R), X = D-R': "[1,2]-[97]",
            'member(L, ["a", "b", "c"]), phrase(either(X), L)': "a 99",
            "phrase(peek(Y), [a,b], R), X = Y-R": "a-[a,b]",
            'phrase((twice(digit(X)), [] ; "7"), "77")': "7",
        }
        self.assert_values(program, values)
