import math
import random

import stst
from stst import Keep, Mode, Space, Var
from test_python_tabling import SpaceCase


def floyd_warshall(roads, nodes):
    best = {}
    for a, b, length in roads:
        best[a, b] = min(length, best.get((a, b), math.inf))
    for via in nodes:
        for a in nodes:
            for b in nodes:
                if (a, via) in best and (via, b) in best:
                    best[a, b] = min(best[a, via] + best[via, b], best.get((a, b), math.inf))
    return sorted((a, b, length) for (a, b), length in best.items())


def table_distance(space, roads, mode, keep):
    @space.relation(mode, keep={"length": keep})
    def distance(start, end, length):
        yield from roads
        yield distance(start, ..., ...).then(lambda x, y, d: [(x, b, d + w) for a, b, w in roads if a == y])

    return distance


class ArgumentModes(SpaceCase):
    def kept(self, keep, *values):
        relation = self.space.relation(Mode.VARIANT, keep={"value": keep})(
            lambda value: [(v,) for v in values]
        )
        return [value for (value,) in relation(...)]

    def test_shortest_distances_in_random_graphs(self):
        for seed in range(36):
            rng, nodes = random.Random(seed), range(6)
            unit = rng.choice([1, 0.5, 2**70])
            roads = [(rng.choice(nodes), rng.choice(nodes), rng.randrange(9) * unit) for _ in range(12)]
            with self.subTest(seed), Space() as space:
                distance = table_distance(space, roads, Mode(seed % 3 + 1), [Keep.MIN, min][seed % 2])
                for _ in range(4):
                    x, y = (rng.choice([..., rng.choice(nodes)]) for _ in range(2))
                    expected = [
                        r for r in floyd_warshall(roads, nodes) if x in (r[0], ...) and y in (r[1], ...)
                    ]
                    self.assertEqual(sorted(distance(x, y, ...)), expected)

    def test_each_mode(self):
        for keep, expected in (Keep.MIN, 1), (Keep.MAX, 7), (Keep.SUM, 15), (Keep.FIRST, 3), (Keep.LAST, 4):
            self.assertEqual(self.kept(keep, 3, 1, 7, 4), [expected])
        self.assertEqual(self.kept(lambda old, new: old + new, "a", "b", "c"), ["abc"])

    def test_the_order_is_pythons(self):
        for values in (
            ["b", "a", "é"],
            [b"b", b"ab"],
            [2, 1.5, -(10**30), 10**30],
            [(2, "a"), (1, "c"), (1, "b")],
        ):
            self.assertEqual(
                self.kept(Keep.MIN, *values) + self.kept(Keep.MAX, *values), [min(values), max(values)]
            )
        self.assertRaisesRegex(TypeError, "not supported", self.kept, Keep.MIN, 1, "a")

    def test_other_arguments_go_with_the_best(self):
        facts = [(2, "x"), (1, "y"), (1, "z"), (3, "w")]
        for keep, expected in (Keep.FIRST, facts[1:2]), (Keep.ALL, facts[1:3]), (Keep.MAX, facts[2:3]):
            best = self.space.relation(keep={"cost": Keep.MIN, "way": keep})(lambda cost, way: facts)
            self.assertEqual(sorted(best(..., ...)), expected)

    def test_a_sum_counts_nothing_twice_after_an_exception(self):
        fuse = iter([0])

        @self.space.relation(keep={"total": Keep.SUM})
        def total(total):
            yield (5,)
            yield (1 // next(fuse, 1),)

        self.assertRaises(ZeroDivisionError, list, total(...))
        self.assertEqual(list(total(...)), [(6,)])

    def test_a_join_may_call_a_tabled_function(self):
        self.assertEqual(self.kept(self.space.function(lambda a, b: a * b), 2, 3, 5), [30])

    def test_undefined_answers_stand_beside_the_true_one(self):
        liar = self.space.relation()(lambda: [liar().otherwise(lambda: [()])])
        for keep in Keep.MIN, min:
            least = self.space.relation(keep={"n": keep})(
                lambda n: [(5,), liar().then(lambda: [(7,), (3,), (4,)])]
            )
            self.assertEqual(dict(least(...).truths()), {(5,): stst.Truth.TRUE, (3,): stst.Truth.UNDEFINED})

    def test_misuse(self):
        distance, same = table_distance(self.space, [], Mode.VARIANT, Keep.MIN), Var()
        for misuse, message in [
            (lambda: distance(1, 2, 3), "must be passed as"),
            (lambda: distance(same, 2, same), "must be passed as"),
            (lambda: self.kept("min"), "needs a stst.Keep"),
            (lambda: self.space.relation(keep={"y": Keep.MIN})(lambda x: []), "no parameter"),
        ]:
            self.assertRaisesRegex(TypeError, message, misuse)
        self.assertRaises(stst.Error, self.kept, Keep.SUM, "a", "b")
