"""Tables: directives, conversion, cuts, negation, abolishing, traces and drawings."""

from engine_case import CONFIGURATIONS, MODES, ROOT, EngineCase

RAN = (ROOT / "ffi_examples/engine/examples/conversion.pl").read_text()
R = ":- table r/2.\nr(1,a).\nr(1,b).\n"


class Conversion(EngineCase):
    def test_a_pruned_clause_does_not_run(self):
        solutions = [f"r(1,{x}),r({yz})" for x in "ab" for yz in ("1,a", "1,b", "2,c")]
        for mode, runs in {"variant": 2, "subsumptive": 2, "retroactive": 1}.items():
            lines = self.lines(RAN, "r(1,X), r(Y,Z)", "--mode", mode)
            self.assertCountEqual(lines, solutions + ["ran"] * runs)

    def test_directives_choose_the_mode(self):
        for directives, mode, conversions in (
            (":- table r/2.", "retroactive", 1),
            (":- table q/0, r/2.", "subsumptive", 0),
            (":- use_retroactive_tabling [q/0, r/2].", "variant", 1),
            (":- use_retrosubsumptive_tabling r/2.\n:- table r/2.", "variant", 1),
            (":- table r/2.\n:- use_subsumptive_tabling q/0, r/2.", "retroactive", 0),
            (":- use_variant_tabling(r/2).", "retroactive", 0),
        ):
            found = self.statistics(f"{directives}\nr(1,a).\nr(1,b).", "r(1,X), r(Y,Z)", "--mode", mode)
            self.assertEqual((found["solutions"], found["conversions"]), (4, conversions), directives)

    def test_only_variant_tables_evaluate_an_instance_again(self):
        for mode, runs in zip(MODES, (2, 1, 1)):
            lines = self.lines(RAN, "r(1,X)", "--mode", mode, "-g", "r(X,Y)")
            self.assertEqual(lines.count("ran"), runs)

    def test_trace(self):
        trace = self.consult(RAN, "r(1,X), r(Y,Z)", "--trace").stderr.splitlines()
        self.assertEqual(trace[0], "% generator r(1,A)")
        self.assertIn("% convert   r(1,A), answers from r(A,B)", trace)
        self.assertIn("% complete  r(A,B)", trace)

    def test_dot(self):
        self.lines(R + "r(1,'say \"hi\"').", "r(1,X)", "--dot", "tables.dot")
        drawing = (self.folder / "tables.dot").read_text()
        self.assertRegex(drawing, r"^digraph")
        self.assertIn("r(1,A)", drawing)
        self.assertNotIn('"hi"', drawing)


class Answers(EngineCase):
    def test_every_kind_of_term_survives_a_table(self):
        terms = ["1", "1.0", "-0.0", "-9223372036854775808", "'é b'", "[]", "[a|A]", "f(A,B,A)"]
        program = ":- table p/1, q/0.\nq.\nq.\n" + "".join(f"p({term}).\n" for term in terms * 2)
        self.assert_solutions(program, "q, p(X)", [f"q,p({term})" for term in terms])

    def test_left_recursion_through_untabled_code(self):
        program = """:- table e/3.
            e(V,S0,S) :- call(sum(V,S0,S)) ; S0 = [V|S].
            sum(V,S0,S) :- e(A,S0,[+|S1]), e(B,S1,S), V is A+B."""
        self.assert_solutions(program, "e(V,[1,+,2,+,3],[])", ["e(6,[1,+,2,+,3],[])"])

    def test_a_ground_call_stops_at_its_first_answer(self):
        self.assert_solutions(":- table p/0.\np :- forever.\nforever.\nforever :- forever.", "p", ["p"])

    def test_abolishing(self):
        for flags in CONFIGURATIONS:
            for between, runs in {"true": 1, "abolish_all_tables": 2}.items():
                lines = self.lines(RAN, f"r(_,_), fail ; {between}, r(_,_), fail", *flags)
                self.assertEqual(lines, ["ran"] * runs)
            after_a_cut = "once((r(1,_), r(_,Y), Y == c)), abolish_all_tables, r(_,_)"
            self.assertEqual(self.statistics(RAN, after_a_cut, *flags)["solutions"], 3)
            message = self.error(":- table p/1.\np(1) :- abolish_all_tables.", "p(X)", *flags)
            self.assertRegex(message, "program.pl:2: .*abolish")


class Cuts(EngineCase):
    def test_a_cut_producer_loses_no_answer(self):
        self.assert_solutions(R + "first :- r(_,_), !.", "r(1,X), first", ["r(1,a),first", "r(1,b),first"])

    def test_restarts_end(self):
        program = ":- table r/2.\nr(1,a).\nr(1,b) :- first.\nfirst :- r(_,_), !."
        self.assert_solutions(program, "r(1,X)", ["r(1,a)", "r(1,b)"])

    def test_batched_scheduling_can_cut_an_endless_table(self):
        for clauses in ("nat(0).\nnat(N) :- nat(M), N is M+1.", "nat(N) :- nat(M), N is M+1.\nnat(0)."):
            for mode in MODES:
                lines = self.lines(":- table nat/1.\n" + clauses, "nat(X), X > 5, !", "--mode", mode)
                self.assertEqual(lines, ["nat(6),6>5,!"])

    def test_answers_stay_prompt_when_a_consumer_cuts_the_loop_that_resumed_it(self):
        program = """:- table nat/1, r/2.
            nat(0).
            nat(N) :- nat(M), pick(M), N is M+1, (N > 6 -> too_far ; true).
            pick(M) :- r(M,X), r(M,Y), X-Y == a-b, !.
            r(_,a).
            r(_,b)."""
        for mode in MODES:
            self.assertEqual(self.lines(program, "nat(X), X > 5, !", "--mode", mode), ["nat(6),6>5,!"])

    def test_a_cut_after_suspended_calls_fires_once(self):
        for condition in ("p(_)", "p(_), p(_)", "(p(_) ; p(_))", "(X = 1 ; X = 2), p(X)"):
            for first in (f"{condition}, !", f"once(({condition}))", f"({condition} -> true)"):
                program = (
                    f":- table p/1.\np(0) :- first, write(past), nl, fail.\np(1).\np(2).\nfirst :- {first}."
                )
                self.assert_solutions(program, "p(X)", ["past", "p(1)", "p(2)"])

    def test_a_cut_spares_consumers_that_came_before_it(self):
        program = """:- table p/1.
            p(X) :- q(X).
            p(1).
            q(X) :- p(Y), Y < 3, X is Y+1.
            q(9) :- !.
            q(10)."""
        self.assert_solutions(program, "p(X)", ["p(1)", "p(2)", "p(3)", "p(9)"])

    def test_a_consumer_after_the_cut_is_no_obstacle(self):
        program = """:- table p/1.
            p(X) :- q(D), p(Y), X is Y+D, X < 3.
            p(0).
            q(D) :- fail, !, D = 5 ; D = 1.
            q(2)."""
        self.assert_solutions(program, "p(X)", ["p(0)", "p(1)", "p(2)"])


class Negation(EngineCase):
    def test_over_tables_that_can_be_completed(self):
        program = """:- table win/1, reach/2.
            win(X) :- move(X,Y), \\+ win(Y).
            move(1,2). move(2,3). move(3,4).
            reach(X,Y) :- reach(X,Z), move(Z,Y) ; move(X,Y).
            ahead(X,A) :- move(X,_), (reach(2,X) -> A = yes ; A = no)."""
        self.assert_solutions(program, "win(1)", ["win(1)"])
        self.assert_solutions(program, "win(2)", [])
        self.assert_solutions(program, "ahead(X,A)", ["ahead(1,no)", "ahead(2,no)", "ahead(3,yes)"])

    def test_a_suspended_goal_is_not_taken_for_a_failed_one(self):
        for clauses in (
            "q :- \\+ p(f(_)).",
            "q :- (p(f(_)) -> fail ; true).",
            "q :- p(f(_)), !, fail ; true.",
            "q :- p(f(_)), !, fail.\nq.",
        ):
            for flags in CONFIGURATIONS:
                done = self.consult(f":- table p/1.\np(f(1)) :- q.\n{clauses}", "p(f(X))", *flags)
                self.assertEqual((done.returncode, done.stdout), (1, ""))
                self.assertRegex(done.stderr, r"program.pl:\d: .*p\(f\(A\)\)")

    def test_local_scheduling_completes_what_batched_cannot(self):
        program, goal = R + "r(2,c).", "r(X,Y), \\+ r(X,b)"
        self.assertIn("r(1,b)", self.error(program, goal))
        self.assertEqual(self.lines(program, goal, "--scheduling", "local"), ["r(2,c),\\+r(2,b)"])
