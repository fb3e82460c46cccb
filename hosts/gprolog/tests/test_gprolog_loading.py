"""Files as people write them."""

from gprolog_case import BOTH, INTERPRETED, ROOT, GprologCase

CYCLE = """% Two nodes.
:- table p/1.
p(Y) :- p(X), e(X, Y).
p(1).
e(1, 2).
go :- setof(X, p(X), L), write(L).
"""


class Loading(GprologCase):
    def test_scripts_of_the_example_engine(self):
        for road in BOTH:
            for name, first_line in [("grammar", "6"), ("script", "[b,c]")]:
                done = self.execute(road, str(ROOT / f"ffi_examples/engine/examples/{name}.pl"))
                self.assertEqual((done.stdout.split("\n")[0], done.stderr), (first_line, ""))
                self.assertEqual(done.returncode, 0)

    def test_main_sets_the_exit_status(self):
        for road in BOTH:
            for body, status in [("true", 0), ("fail", 1), ("throw(up)", 1), ("halt(3)", 3)]:
                done = self.execute(road, self.write(f":- initialization(main, main).\nmain :- {body}.\n"))
                self.assertEqual((done.stdout, done.returncode), ("", status))

    def test_a_file_with_an_error_is_not_started(self):
        self.complains(":- initialization(write(started)).\ngo :- .\n", "program.pl:2")

    def test_line_ends_and_marks(self):
        for end in ("\n", "\r\n", "\r"):
            for start in ("", "\ufeff", "\ufeff#!/usr/bin/env swipl\n"):
                self.prints((start + CYCLE).replace("\n", end), "[1,2]", roads=(INTERPRETED,))
            self.complains(f"% one{end}go.{end}b :- .{end}", r"program.pl:3:\d+: .*syntax_error")
        self.prints(CYCLE.replace("p(1)", "\ufeffp(\u00a01)").rstrip(), "[1,2]")

    def test_other_encodings(self):
        for encoding in ("utf-16", "utf-16-le", "utf-16-be", "utf-32"):
            self.complains(CYCLE.encode(encoding), "program.pl:1: this is UTF-16.*save the file as UTF-8")
        self.complains("go.\r% café\r".encode("latin-1"), "program.pl:2: byte 0xE9 is not valid UTF-8")

    def test_letters_beyond_ascii(self):
        program = """
            /* l'été */ city(zürich, 0'a, 0''', 0'", 0xff, 'l''été', '\\x41\\', "%").  % d'été
            go :- city(Été, _, _, _, _, Phrase, A, _), Été == 'zürich', write(Été-Phrase-A).
        """
        self.prints(program, "zürich-l'été-A")
        self.prints("p('né').", "", goal="p(né)")

    def test_what_is_not_supported(self):
        for line, feature in [
            (":- use_module(library(clpfd)).", "the library is not supported: clpfd"),
            (":- table p/1 as max_answers(3).", "the tabling option is not supported: max_answers"),
            (":- initialization(go, restore).", "initialization is not supported: restore"),
            (":- encoding(iso_latin_1).", "the encoding is not supported: iso_latin_1"),
            ("p(X), X > 0 => true.", "single-sided unification is not supported"),
            ("lists:p(1).", "another module is not supported"),
            (":- endif.", "no :- if is open"),
            (":- set_prolog_flag(stst_recursive_cut, maybe).", "domain_error"),
        ]:
            self.complains(f"go.\n{line}\n", f"program.pl:2: .*{feature}")
        self.complains("go.\n:- if(true).\n", "has no :- endif")

    def test_conditional_compilation(self):
        program = """
            :- if(current_prolog_flag(dialect, swi)).
            p(_{key: 1}).
            :- if(true).
            p(inner).
            :- else.
            p(inner_else).
            :- endif.
            :- elif(true).
            p(taken).
            :- else.
            p(last).
            :- endif.
        """
        self.prints(program, "[taken]", goal="findall(X, p(X), L), write(L)")

    def test_modules_share_one_name_space(self):
        self.write(":- module(roads, [op(700, xfx, to), (to)/2]).\na to b.\nhelper.\n", "roads.pl")
        self.prints(":- use_module(roads).\ngo :- a to X, write(X).\n", "b")
        self.complains(":- use_module(roads).\nhelper.\ngo.\n", "program.pl:2: .*two modules.*helper/0")

    def test_reloading(self):
        self.write("".join(f"many({i}, a).\n" for i in range(20000)), "many.pl")
        self.write(f":- table t/1.\nt(1).\none({list(range(3000))}).\n", "small.pl")
        loads = "consult(many), consult(many), forall(between(1, 150, _), consult(small))"
        count = "findall(x, (many(_, _) ; one(_) ; t(_)), All), length(All, N), write(N)"
        self.prints("", "20002", goal=f"{loads}, {count}", roads=(INTERPRETED,))

    def test_a_multifile_predicate_needs_no_clauses(self):
        program = """
            :- multifile hook/1, later/1, before/1, prolog:message//1, append/3.
            :- dynamic(later/1).
            :- table before/1, after/1.
            :- multifile(after/1).
            go :- \\+ hook(_), \\+ before(_), \\+ after(_), assertz(later(1)), append([], [a], L), write(L).
        """
        self.prints(program, "[a]")

    def test_directives_of_gplc(self):
        self.prints(":- built_in.\n:- built_in(go/0).\n:- built_in_fd.\ngo :- write(a).\n", "a")

    def test_names_of_prolog_files(self):
        for name, given in [("ROADS.PL", "ROADS.PL"), ("roads.Pro", "roads.Pro"), ("roads.pl", "roads")]:
            self.write(CYCLE, name)
            self.assertEqual(self.execute(BOTH[1], given, "-g", "go").stdout, "[1,2]")

    def cost_of_facts(self, count):
        name = self.write("".join(f"e({i << 20}, n{i}).\n" for i in range(count)))
        return self.instructions(name, "true")

    def test_facts_load_in_linear_time(self):
        none, few, many = map(self.cost_of_facts, (0, 500, 5000))
        self.assertLess(many - none, 11 * (few - none))

    def test_completion_still_knows_the_atoms(self):
        self.prints("zygote.\n", "", goal="find_linedit_completion(zygot, zygote)")
