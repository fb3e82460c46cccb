import random

import stst
from stst import Mode, Space, Truth, Var
from test_python_tabling import CYCLE, SpaceCase, closure, table_path


def well_founded(clauses):
    """The alternating fixpoint. A clause is a head and its literals, each an atom and whether it is negated."""

    def follows(assumed):
        found = set()
        while (
            more := {
                head
                for head, body in clauses
                if all(atom not in assumed if negated else atom in found for atom, negated in body)
            }
            - found
        ):
            found |= more
        return found

    true = set()
    while (surer := follows(follows(true))) != true:
        true = surer
    return dict.fromkeys(follows(true), Truth.UNDEFINED) | dict.fromkeys(true, Truth.TRUE)


def table_program(space, clauses, mode):
    def solve(head, body):
        if not body:
            return [(head,)]
        (atom, negated), *rest = body
        return [(holds(atom).otherwise if negated else holds(atom).then)(lambda *_: solve(head, rest))]

    @space.relation(mode)
    def holds(atom):
        for head, body in clauses:
            if isinstance(atom, Var) or atom == head:
                yield from solve(head, body)

    return holds


def table_one_way(space, path, mode):
    return space.relation(mode)(lambda x, y: [path(x, y).then(lambda x, y: [] if path(y, x) else [(x, y)])])


class WellFounded(SpaceCase):
    def test_random_programs(self):
        for seed in range(300):
            rng = random.Random(seed)
            clauses = [
                (rng.randrange(6), [(rng.randrange(6), rng.random() < 0.6) for _ in range(rng.randrange(4))])
                for _ in range(rng.randrange(12))
            ]
            model = well_founded(clauses)
            with self.subTest(seed), Space() as space:
                holds = table_program(space, clauses, Mode(seed % 3 + 1))
                for atom in rng.sample(range(6), rng.randrange(3)):
                    self.assertIs(holds(atom).truth(), model.get(atom, Truth.FALSE))
                answers = [(atom, truth) for (atom,), truth in holds(...).truths()]
                self.assertCountEqual(answers, model.items())

    def test_undefined_is_never_taken_for_true(self):
        holds = table_program(self.space, [(1, [(1, True)]), (2, [])], Mode.VARIANT)
        self.assertRaises(stst.UndefinedError, bool, holds(1))
        self.assertRaisesRegex(stst.UndefinedError, r"holds\(1,\)", list, holds(...))
        self.assertTrue(holds(...))
        tester = self.space.relation()(lambda: [] if holds(1) else [()])
        self.assertRaises(stst.UndefinedError, bool, tester())

    def test_a_variable_is_refused(self):
        self.assertRaisesRegex(TypeError, "has a variable", self.facts()(1, (...,)).otherwise, list)


class CompleteAnswers(SpaceCase):
    def test_a_rule_tests_a_goal_that_its_own_call_subsumes(self):
        for mode in Mode:
            with self.subTest(mode), Space() as space:

                @space.relation(mode)
                def wins(heap):
                    for n in range(12, -1, -1) if isinstance(heap, Var) else [heap]:
                        if any(not wins(n - taken) for taken in (1, 2) if taken <= n):
                            yield (n,)

                self.assertEqual(sorted(wins(...)), [(n,) for n in range(13) if n % 3])

    def test_a_rule_iterates_while_another_recursion_waits(self):
        for mode in Mode:
            with self.subTest(mode), Space() as space:
                path = table_path(space, CYCLE, mode, "general")
                one_way = table_one_way(space, path, mode)
                pairs = closure(CYCLE)
                self.assertEqual(set(one_way(..., ...)), {(x, y) for x, y in pairs if (y, x) not in pairs})
