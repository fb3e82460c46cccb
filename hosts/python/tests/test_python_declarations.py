"""Methods as relations, and arguments that must be known."""

from dataclasses import dataclass

from stst import Keep, Var
from test_python_tabling import CYCLE, SpaceCase, closure, table_path


class Methods(SpaceCase):
    def setUp(self):
        super().setUp()

        @dataclass
        class Graph:
            edges: list

            @self.space.relation(known="x")
            def path(self, x, y):
                yield from self.edges
                yield self.path(x, ...).then(lambda x, z: [(x, b) for a, b in self.edges if a == z])

        self.Graph = Graph

    def test_each_instance_has_its_own_answers(self):
        one, other = self.Graph(CYCLE), self.Graph([(1, 9)])
        self.assertEqual(set(one.path(1, ...)), {pair for pair in closure(CYCLE) if pair[0] == 1})
        self.assertEqual(list(self.Graph.path(other, 1, ...)), [(1, 9)])
        self.assertEqual([len(list(self.Graph([(1, n)]).path(1, n))) for n in range(5)], [1] * 5)
        self.assertEqual(self.space.statistics(one.path).answers, 4)
        self.assertRaisesRegex(TypeError, "`x` known", one.path, ..., 1)
        self.assertRaisesRegex(TypeError, "instance", self.space.statistics, self.Graph.path)

    def test_abolishing_one_instance_or_all(self):
        graphs = [self.Graph([]), self.Graph([])]
        self.assertFalse(any(graph.path(1, 2) for graph in graphs))
        for graph in graphs:
            graph.edges.append((1, 2))
        self.space.abolish(graphs[0].path)
        self.assertEqual([bool(graph.path(1, 2)) for graph in graphs], [True, False])
        self.space.abolish(self.Graph.path)
        self.assertTrue(graphs[1].path(1, 2))

    def test_other_attributes_are_not_bound(self):
        class Holder:
            path = table_path(self.space, CYCLE)

        self.assertTrue(Holder().path(1, 4))

    def test_a_tabled_function_is_a_method_too(self):
        class Counter:
            @self.space.function
            def up(self, n):
                return self.up(n - 1) + 1 if n else 0

        self.assertEqual(Counter().up(100), 100)
        self.assertEqual(self.space.statistics(Counter().up).subgoals, 101)


class Known(SpaceCase):
    def test_other_calls_are_refused_and_spoil_nothing(self):
        double = self.space.relation(known=["number"])(lambda number, twice: [(number, number * 2)])
        for unknown in ..., Var(), (1, ...):
            self.assertRaisesRegex(TypeError, "must be called with `number` known", double, unknown, ...)
        self.assertEqual(list(double((1,), ...)), [((1,), (1, 1))])

    def test_wrong_declarations(self):
        for options, message in (
            ({"known": "z"}, "no parameter"),
            ({"known": "y", "keep": {"y": Keep.MIN}}, "both"),
        ):
            self.assertRaisesRegex(TypeError, message, self.space.relation(**options), lambda x, y: [])
