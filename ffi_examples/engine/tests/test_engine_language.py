"""Syntax, control, arithmetic, indexing, messages and the command line."""

import itertools
import re

from engine_case import ROOT, EngineCase

MEMBER = "m(X,[X|_]).\nm(X,[_|T]) :- m(X,T).\n"


class Syntax(EngineCase):
    def test_terms_are_written_so_that_they_read_back(self):
        written = {
            "[a, b | T] - T": "[a,b|A]-A",
            "'.'(a, [])": "[a]",
            '"aé"': "[97,233]",
            "{a, b}": "{a,b}",
            "'it''s \\x41\\\\n'": "'it\\'s A\\n'",
            "f('', 'A', 'a b', [], ',', '|', ;, +, '/*')": "f('','A','a b',[],',','|',;,+,'/*')",
            "[été, 'Été', 東京, 'a→b', '\\u00e9']": "[été,'Été',東京,'a→b',é]",
            "f(Été, Été, _, _)": "f(A,A,B,C)",
            "[0'a, 0xff, 0b11, 0o17, 007]": "[97,255,3,15,7]",
            "[1.5, -0.0, 1.0e3, 1e100, 0.1]": "[1.5,-0.0,1000.0,1.0e+100,0.1]",
            "[9223372036854775807, -9223372036854775808]": "[9223372036854775807,-9223372036854775808]",
            "1 - 2 - (3 - 4) * 5": "1-2-(3-4)*5",
            "[1 - -1, -(1), - a, -(-(a)), -(1)^2, -1^2]": "[1- -1,- 1,-a,- -a,(- 1)^2,-1^2]",
            "[-(a, b, c), -((a, b)), a = (-), 1 mod 2]": "[-(a,b,c),- (a,b),a=(-),1 mod 2]",
            "(a :- b, \\+ c ; d -> e)": "(a:-b,\\+c;d->e)",
            "a /* one */ + % two\n b": "a+b",
        }
        want = [f"t({text})" for text in written.values()]
        self.assertEqual(self.lines("".join(f"t({text}).\n" for text in written), "t(X)"), want)
        self.assertEqual(self.lines(".\n".join(want) + ".", "t(X)"), want)

    def test_write_does_not_quote_and_solutions_start_a_line(self):
        lines = self.lines("go :- write('a b'), nl, writeq('a b').", "go.")
        self.assertEqual(lines, ["a b", "'a b'", "go"])

    def test_line_ends_and_byte_order_marks(self):
        text = "% first\np(é).\n\np('a\\\nb').\nq :- nope."
        for mark, end in itertools.product(("", "\ufeff"), ("\n", "\r\n", "\r")):
            program = mark + text.replace("\n", end)
            self.assertEqual(self.lines(program, "p(X)"), ["p(é)", "p(ab)"])
            self.assertIn("program.pl:6: ", self.error(program, "q"))

    def test_other_encodings_are_refused(self):
        for encoding in ("utf-16", "utf-16-le", "utf-16-be", "utf-32"):
            self.assertIn("UTF-16", self.error("p(a).\n".encode(encoding), "p(X)"))
        for bad in (b"\xe9", b"\xc0\xaf", b"\xed\xa0\x80", b"\xf4\x90\x80\x80", b"\xe2\x82"):
            message = self.error(b"p(a).\np('" + bad + b"').\n", "p(X)")
            self.assertRegex(message, "program.pl:2: .* not valid UTF-8")

    def test_faults_in_a_file_give_their_line(self):
        for text, message in {
            "p(a b).": "expected `,` or `)` before `b`",
            "p(a)\n": "expected an operator or a full stop, but the text ends",
            "p([a|b|c]).": "expected `]`",
            "p :- a = b = c.": "syntax error",
            "p(,).": "expected a term",
            "p('a).\nq('b').": "no closing '",
            "/* p.\nq.": "no closing */",
            "p('\\q').": "bad escape",
            "p(‘a’).": "U+2018",
            "p(9223372036854775808).": "does not fit",
            "p(1.0e999).": "too large",
            "3.": "head of a clause",
            "p :- q, 3.": "number cannot be a goal",
            "write(_).": "write/1 is built in",
            "s --> [a|_].": "must be a list",
            "3 --> [a].": "a nonterminal must be",
            "s --> 3.": "a nonterminal must be",
            ":- table p.": "Name/Arity",
            ":- table p/(-1).": "Name/Arity",
            ":- nope(1).": "unknown predicate nope/1",
            ":- fail.": "directive failed",
        }.items():
            self.assertRegex(self.error("ok.\n\n" + text, "ok"), f"program.pl:3: .*{re.escape(message)}")


class Control(EngineCase):
    def test_cuts_and_conditions(self):
        for body, want in {
            "m(X,[1,2])": "1 2 z",
            "m(X,[1,2]), !": "1",
            "m(X,[1,2,3]), (X > 1, ! ; true)": "1 2",
            "m(X,[1,2]), (true -> ! ; true)": "1",
            "m(X,[1,2]), call(!), once(!), (! -> true), \\+ (!, fail)": "1 2 z",
            "m(X,[1,2]), G = !, G": "1 2 z",
            "once(m(X,[1,2]))": "1 z",
            "(m(X,[1,2]) -> true ; X = 3)": "1 z",
            "(m(Y,[1,2]), !, Y > 1 -> X = Y ; m(X,[3,4]))": "3 4 z",
            "(fail -> X = 1)": "z",
            "m(X,[1,2,3]), \\+ m(X,[2])": "1 3 z",
            "\\+ \\+ X = 1, var(X), X = 2, nonvar(X)": "2 z",
            "f(X,b) \\= f(a,c), X \\== Y, X = Y, X == Y, 1 \\= 1.0, X = 1": "1 z",
        }.items():
            lines = self.lines(f"{MEMBER}t(X) :- {body}.\nother.\nt(z).", "t(X)")
            self.assertEqual(lines, [f"t({x})" for x in want.split()], body)

    def test_arithmetic(self):
        for expression, want in {
            "[1+2*3, 7/2, 6/2, 1.5*2, -(3), +(3)]": "7 3.5 3 3.0 -3 3",
            "[-7//2, -7 div 2, -7 mod 2, -7 rem 2, 7 mod -2]": "-3 -4 1 -1 -1",
            "[abs(-3), abs(-2.5), min(1,2.0), max(1,2.0), 6/\\3, 6\\/3, -8>>1]": "3 2.5 1 2.0 2 7 -4",
            "[1<<62, (1<<62)-(1<<62), -9223372036854775808 mod -1]": "4611686018427387904 0 0",
        }.items():
            lines = self.lines(f"{MEMBER}t(X) :- m(E,{expression}), X is E.", "t(X)")
            self.assertEqual(lines, [f"t({x})" for x in want.split()])
        comparisons = "1 < 2, 2 > 1.5, 1 =< 1, 1 >= 1, 1 =:= 1.0, 1 =\\= 2, \\+ 2 < 1, \\+ 1 > 1"
        self.assertEqual(self.lines("", comparisons, "--count"), ["1"])

    def test_errors_name_the_clause_that_runs(self):
        for body, message in {
            "nope(1)": "unknown predicate nope/1",
            "call(_)": "unbound",
            "_ is _ + 1": "unbound",
            "_ is foo(1)": "unknown function foo/1",
            "_ is 1 mod 0": "division by zero",
            "_ is 1.5 mod 2": "expected an integer",
            "_ is 9223372036854775807 + 1": "overflow",
            "_ is -9223372036854775808 // -1": "overflow",
            "_ is 1.0e300 * 1.0e300": "overflow",
        }.items():
            self.assertRegex(self.error(f"ok.\np :- ok, {body}.", "p"), f"program.pl:2: .*{message}")

    def test_indexes_keep_every_match_in_order(self):
        terms = ["a", "1", "1.0", "_", "f(1)", "f(2)", "f(_)", "g(1,_)", "g(_,2)", "g(1,2)", "[1,2]"]
        terms += [str([0] * 20 + [last]) for last in (1, 2)]
        pairs = list(enumerate(itertools.product(terms, repeat=2)))
        program = "".join(f"p({a},{b},{i}).\nq({i},X,Y) :- X-Y = {a}-{b}.\n" for i, (a, b) in pairs)
        program += "indexed(I,J) :- q(I,X,Y), p(X,Y,J).\nscanned(I,J) :- q(I,X,Y), q(J,X,Y).\n"
        indexed, scanned = (self.lines(program, f"{name}(I,J)") for name in ("indexed", "scanned"))
        self.assertGreater(len(scanned), len(pairs))
        self.assertEqual([line[7:] for line in indexed], [line[7:] for line in scanned])

    def test_directives_run_as_they_are_read(self):
        facts = "".join(f"e({i}).\n" for i in range(9))
        program = f":- table p/1.\n:- dynamic d/0.\np(X) :- e(X).\n{facts}:- \\+ p(9), \\+ d.\ne(9)."
        self.assertEqual(self.lines(program, "p(9)"), ["p(9)"])


class CommandLine(EngineCase):
    def test_several_files_and_goals(self):
        (self.folder / "more.pl").write_text("p(1).")
        self.assertEqual(self.lines("p(2).", "p(X)", "more.pl", "-g", "p(2)"), ["p(2)", "p(1)", "p(2)"])

    def test_no_solution_is_no_error(self):
        self.assertEqual(self.lines("p(1).", "p(2)"), [])
        self.assertEqual(self.lines("p(1).", "p(2)", "--count"), ["0"])

    def test_help_and_version(self):
        self.assertIn("--table-limit", self.engine("--help").stdout)
        version = re.search(r'^version = "(.*)"', (ROOT / "Cargo.toml").read_text(), re.MULTILINE)
        self.assertEqual(self.engine("--version").stdout, f"stst-engine {version[1]}\n")

    def test_bad_arguments(self):
        for flags, message in {
            ("--mode", "fast"): "`fast`",
            ("--scheduling", "eager"): "`eager`",
            ("--table-limit", "-5"): "`-5`",
            ("--table-limit", "5 MB"): "`5 MB`",
            ("--frob",): "--frob",
            ("missing.pl",): "cannot read missing.pl: No such file",
            (".",): "cannot read .: Is a directory",
            ("--dot", "no/such.dot"): "cannot write no/such.dot",
            ("-g", "p("): "-g:1: syntax error",
            ("-g", "p. p."): "-g:1: syntax error",
        }.items():
            self.assertIn(message, self.error("p.", "p", *flags))
        self.assertEqual(self.engine().returncode, 1)
