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
            inside = ":- table p/1.\np(1) :- writeln(ran), abolish_all_tables.\np(2)."
            self.assertEqual(
                self.lines(inside, "member(_, [1,2]), findall(X, p(X), [_,_]), fail", *flags), ["ran"] * 2
            )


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

    def test_a_call_that_a_running_generator_subsumes(self):
        self.assert_solutions(R + "r(2,c).", "r(X,Y), \\+ r(X,b)", ["r(2,c),\\+r(2,b)"])
        program = """:- table path/2.
            path(X,Y) :- edge(X,Y) ; path(X,Z), edge(Z,Y).
            edge(a,b). edge(b,c). edge(c,a). edge(c,d).
            one_way(X-Y) :- path(X,Y), \\+ path(Y,X)."""
        self.assert_solutions(program, "one_way(P)", [f"one_way({x}-d)" for x in "abc"])

    def test_the_identical_call_is_running(self):
        program = R + "t(X-N) :- r(_,X), findall(x, r(_,_), L), length(L,N)."
        self.assert_solutions(program, "t(X)", ["t(a-2)", "t(b-2)"])

    def test_a_game_without_cycles_in_every_mode(self):
        program = ":- table win/1.\nwin(X) :- move(X,Y), \\+ win(Y).\nmove(1,2). move(2,3). move(3,4)."
        self.assert_solutions(program, "win(X)", ["win(1)", "win(3)"])

    def test_a_condition_need_not_complete_the_endless_table_that_it_started(self):
        program = """:- table nat/1.
            nat(0).
            nat(N) :- nat(M), N is M+1.
            t(S) :- (nat(X), nat(Y), S is X+Y, S > 5 -> true ; S = none)."""
        for mode in MODES:
            self.assertEqual(self.lines(program, "t(S)", "--mode", mode), ["t(6)"])

    def test_findall_inside_its_own_recursion_is_refused(self):
        for flags in CONFIGURATIONS:
            message = self.error(
                ":- table p/1.\np(a).\np(n(L)) :- findall(X, p(X), L).", "p(X)", "--count", *flags
            )
            self.assertRegex(message, r"program.pl:3: .*p\(A\)")


class Abolishing(EngineCase):
    COST = ":- table cost/2.\ncost(K,1) :- writeln(computing(K)).\n"

    def test_open_callers_read_on_and_new_calls_compute_afresh(self):
        program = """:- table p/1.
            p(X) :- writeln(ran), member(X, [f(1.5), f(2.5), f(3.5)]).
            t(X) :- p(X), abolish_all_tables.
            again(X-Y) :- t(X), once(p(Y)), abolish_all_tables."""
        self.assert_solutions(program, "t(X)", ["ran"] + [f"t(f({i}.5))" for i in (1, 2, 3)])
        self.assert_solutions(
            program, "again(X)", ["ran"] * 4 + [f"again(f({i}.5)-f(1.5))" for i in (1, 2, 3)]
        )

    def test_one_subgoal_or_those_that_match(self):
        for pattern, again in {"a,_": "a", "_,_": "ab", "c,_": ""}.items():
            program = f"""{self.COST}both :- cost(a,_), cost(b,_), fail ; true.
                t :- both, abolish_table_subgoals(cost({pattern})), both."""
            self.assert_solutions(program, "t", [f"computing({key})" for key in "ab" + again] + ["t"])
        self.assertIn("t/0 is not tabled", self.error("t.", "abolish_table_subgoals(t)"))

    def test_a_table_may_abolish_another(self):
        program = f"""{self.COST}:- table t/0.
            t :- cost(a,_), fail ; abolish_table_subgoals(cost(_,_)), cost(a,_)."""
        self.assert_solutions(program, "t", ["computing(a)", "computing(a)", "t"])

    def test_the_report_and_the_picture(self):
        program = ":- table small/1, big/1.\nsmall(X) :- big(X), X < 3.\nbig(X) :- between(1, 90000, X)."
        done = self.consult(program, "small(9)", "--report", "--dependencies", "calls.dot")
        self.assertEqual(done.stdout.count("big/1 (retroactive)"), 1, done.stdout)
        self.assertRegex((self.folder / "calls.dot").read_text(), "(?s)^digraph.*big/1.*->")
        self.assertRegex(
            self.lines(program, "\\+ small(9), stst_report(_)")[0], r"small/1-\[kind\(.*subgoals\(1\)"
        )
        self.assertIn("digraph", self.lines(program, "stst_report(dot)")[0])
        done = self.consult(program, "small(X), fail", "--report", "--table-limit", "100K")
        self.assertIn("big/1", done.stderr)
        self.assertLess(done.stdout.index("big/1"), done.stdout.index("small/1"))
