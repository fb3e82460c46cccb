"""assertz/1, retract/1, retractall/1 and clause/2."""

from engine_case import EngineCase, ulimit

FACTS = ":- dynamic d/1.\nd(1). d(2). d(3).\nall(L) :- findall(X, d(X), L).\n"


class Database(EngineCase):
    def shown(self, goal, program=FACTS):
        return self.lines(f"{program}\ngo :- {goal}.", "go", "--count")[:-1]

    def test_a_call_sees_the_clauses_that_were_there_when_it_began(self):
        self.assertEqual(self.shown("d(X), assertz(d(X)), retractall(d(3)), writeln(X)"), ["1", "2", "3"])

    def test_retract_takes_each_match_once(self):
        self.assertEqual(self.shown("retract(d(X)), ignore(retract(d(2))), writeln(X)"), ["1", "3"])

    def test_retract_of_a_fact_leaves_rules_and_retractall_does_not(self):
        goal = "assertz((d(X) :- X = 4)), \\+ retract(d(4)), clause(d(4), B), writeln(B), "
        self.assertEqual(self.shown(goal + "retractall(d(4)), all(L), writeln(L)"), ["4=4", "[1,2,3]"])

    def test_an_unknown_predicate_becomes_dynamic(self):
        self.assertEqual(self.shown("retractall(n(_)), \\+ n(_), assert(m(1)), m(X), writeln(X)"), ["1"])

    def test_other_predicates_cannot_change(self):
        for goal, message in {
            "assertz(all(1))": "all/1 is not declared dynamic",
            "retract(append(_,_,_))": "append/3 is built in",
            "assertz(_)": "expects a clause",
            "assertz((d(1) :- 2))": "a number cannot be a goal",
        }.items():
            self.assertIn(message, self.error(FACTS, goal))

    def test_a_clause_outlives_the_table_that_its_term_came_from(self):
        program = ":- table t/1.\nt(f(g(1.5))).\nkeep :- t(X), assertz(k(X)), fail.\nkeep."
        self.assertEqual(self.shown("keep, abolish_all_tables, k(X), writeln(X)", program), ["f(g(1.5))"])

    def test_changes_cost_the_same_among_many_clauses_and_leave_no_garbage(self):
        self.launcher = ulimit("-v 60000 && ulimit -t 20")
        program = """
            count(Thousands, N) :- between(1, Thousands, A), between(1, 1000, B), N is 1000*A + B.
            fill :- count(50, N), assertz(e(N, N)), fail.
            fill :- count(100, _), once(retract(e(A, B))), assertz(e(A, B)), fail.
            fill :- count(600, N), retract(e(1007, _)), assertz(e(1007, N)), fail.
            fill.
        """
        self.assertEqual(self.shown("fill, e(1007, N), writeln(N)", program), ["601000"])
