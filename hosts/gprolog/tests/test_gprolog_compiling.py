"""stst-gplc and the translation."""

from gprolog_case import COMPILED, INTERPRETED, ROOT, GprologCase

GPLC = str(ROOT / "build/stst-gplc")


class Compiling(GprologCase):
    def test_code_that_reaches_no_table_is_left_alone(self):
        program = ":- table t/1.\nt(X) :- work(X).\nwork(X) :- step(X), !.\nstep(1).\nuser(X) :- t(X).\n"
        code = self.execute(INTERPRETED, "--translate", self.write(program)).stdout
        self.assertRegex(code, r"(?m)^:-\(work\((\w+)\),','\(step\(\1\),!\)\) \.$")
        self.assertIn("'$in user'", code)

    def test_many_facts(self):
        facts = "".join(f"e(n{i}, n{i + 1}).\n" for i in range(20000))
        rules = ":- table p/1.\np(n0).\np(Y) :- p(X), e(X, Y).\n"
        self.prints(rules + facts, "20001", goal="findall(X, p(X), L), length(L, N), write(N)")

    def test_many_tabled_clauses(self):
        program = ":- table p/1.\np(Y) :- p(X), X < 0, Y is X - 1, Y > -3.\n"
        program += "".join(f"p({i}).\n" for i in range(-1, 1500))
        self.prints(program, "1502", goal="findall(X, p(X), L), length(L, N), write(N)")

    def test_terms_and_directives_survive(self):
        program = r"""
            :- op(700, xfx, ===>).
            :- set_prolog_flag(double_quotes, atom).
            :- dynamic(seen/1).
            :- public(rule/1).
            :- assertz(seen(early)).
            rule(X) :- seen(X).
            t([a ===> b, "it's", - 1, -(-(1)), 0.1, 'a\nb', '$VAR'(1), {x}, (:-), 'end_of_file .']).
            go :- t(T), writeq(T), clause(rule(X), Body), Body, write(X).
        """
        expected = self.execute(INTERPRETED, self.write(program), "-g", "go").stdout
        self.assertRegex(expected, r"^\[a===>b,.*early$")
        self.prints(program, expected)

    def test_own_list_predicates(self):
        program = """
            :- table member/2.
            member(X, Y) :- append(X, Y, _).
            append(X, Y, Z) :- member(Y, X), Z = 1.
            append(a, b, _).
            last(mine, mine).
            go :- setof(X-Y, member(X, Y), L), last(A, _), findall(B, last(B, _), Bs), write(L/A/Bs).
        """
        self.prints(program, "[a-b,b-a]/mine/[mine]")

    def test_unknown_predicate_is_an_error_at_run_time(self):
        self.complains(":- table p/0.\np :- missing.\ngo :- p.\n", r"existence_error\(procedure,missing/0\)")

    def test_foreign_code_and_options(self):
        self.write(
            "#include <gprolog.h>\nPlBool half(PlLong n, PlLong *h) { *h = n / 2; return 1; }\n", "half.c"
        )
        program = """
            :- foreign(half(+integer, -integer)).
            :- table p/1.
            p(8).
            p(Y) :- p(X), half(X, Y).
            :- initialization((setof(X, p(X), L), write(L))).
        """
        built = self.execute(
            GPLC, self.write(program, "two words.pl"), "half.c", "--no-top-level", "-C", "-O2"
        )
        self.assertEqual(built.returncode, 0, built.stderr)
        self.assertEqual(self.execute("./two words").stdout, "[0,1,2,4,8]")

    def test_bad_commands(self):
        for arguments, status, text in [
            ((), 2, "usage"),
            (("-o",), 2, "usage"),
            (("missing.pl",), 1, "existence_error"),
            (("--mode", "fastest", self.write("a.")), 1, "usage"),
        ]:
            done = self.execute(GPLC, *arguments)
            self.assertEqual(done.returncode, status)
            self.assertIn(text, done.stderr)

    def test_a_compiled_program_can_consult(self):
        self.write(":- table q/1.\nq(Y) :- q(X), step(X, Y).\nq(1).\n", "later.pl")
        program = "step(1, 2).\ngo :- consult(later), setof(X, q(X), L), write(L).\n"
        self.prints(program, "[1,2]", roads=(COMPILED,))
