"""Tables follow changing facts. Random changes are checked against models that start from nothing."""

import random
import unittest
from collections import namedtuple
from contextlib import suppress
from itertools import product
from unittest import mock

import stst
from packaging_case import PackagingCase
from stst import Keep, Mode, Space, Truth, Var
from test_python_modes import floyd_warshall
from test_python_negation import well_founded
from test_python_tabling import CYCLE, closure
from test_python_values import Level, Package, Point

NODES = "abcde"
SHAPES = "left", "right", "double", "iterating"
# The options of a relation.
KINDS = (
    [{"mode": mode} for mode in Mode]
    + [{"monotonic": True}] * 2
    + [{"monotonic": True, "mode": Mode.SUBSUMPTIVE}]
)


def follow_path(space, edge, shape="left", on_answer=lambda: None, **options):
    @space.relation(**options)
    def path(x, y):
        def ends(start):
            return lambda _, end: on_answer() or [(start, end)]

        yield edge(x, y).then(lambda x, y: [(x, y)])
        if shape == "iterating":
            yield path(x, ...).then(lambda x, z: [(x, end) for _, end in edge(z, ...)])
        else:
            first, second = {"left": (path, edge), "right": (edge, path), "double": (path, path)}[shape]
            yield first(x, ...).then(lambda x, z: [second(z, y).then(ends(x))])

    return path


def chain_rule(tables, bodies, rng):
    iterates = rng.random() < 0.2

    def solve(body, start, at, end):
        if not body:
            return [(start, at)]
        goal = tables[body[0]](at, ... if body[1:] else end)

        def onward(a, b):
            return solve(body[1:], a if start is None else start, b, end)

        return (
            [each for row in goal for each in onward(*row)]
            if iterates and body[0] < 2
            else [goal.then(onward)]
        )

    return lambda x, y: (each for body in bodies for each in solve(body, None, x, y))


def least_model(facts, bodies):
    def joined(first, second=None):
        return first if second is None else {(a, d) for a, b in first for c, d in second if b == c}

    model, before = facts + [set() for _ in bodies], None
    while model != before:
        before = model
        model = facts + [set().union(*(joined(*map(before.__getitem__, b)) for b in each)) for each in bodies]
    return model


def toggle(facts, model, row):
    for each in facts, model:
        (each.remove if row in each else each.add)(row)


def instances(rows, *goal):
    return sorted(row for row in rows if all(arg in (each, ...) for each, arg in zip(row, goal)))


class RandomChanges(unittest.TestCase):
    def trials(self, count):
        """Gives a generator of random numbers, a space, and options. Some spaces drop all that they can."""
        for seed in range(count):
            rng = random.Random(seed)
            slack = mock.patch("stst.atoms.SLACK", rng.choice([4096, -4096]))
            with slack, Space(memory_budget=rng.choice([0, 0, 1])) as space:
                yield seed, rng, space, KINDS[seed % len(KINDS)]

    def test_closures(self):
        for seed, rng, space, options in self.trials(120):
            edge, edges, fuse = space.facts("edge", 2), set(), iter([1] * rng.randrange(99) + [0])
            path = follow_path(space, edge, rng.choice(SHAPES), lambda f=fuse: 0 // next(f, 1), **options)
            reader, unread = iter(()), []
            for _ in range(16):
                for _ in range(rng.randrange(3)):
                    toggle(edge, edges, (rng.choice(NODES), rng.choice(NODES)))
                goal = [rng.choice([..., rng.choice(NODES)]) for _ in range(2)]
                if rng.random() < 0.1:
                    space.abolish(rng.choice([path, edge])(rng.choice(NODES), ...))
                try:
                    found, fresh = sorted(path(*goal)), iter(path(*goal))
                except ZeroDivisionError:
                    continue
                self.assertEqual(found, instances(closure(edges), *goal), seed)
                self.assertEqual(sorted(reader), unread, seed)
                reader, unread = fresh, found

    def test_functions_negation_and_counting_over_a_closure(self):
        for seed, rng, space, options in self.trials(60):
            edge, edges = space.facts("edge", 2), set()
            path = follow_path(space, edge, rng.choice(SHAPES), **options)
            reach = space.function(lambda x: len(list(path(x, ...))))  # noqa: B023
            one_way = space.relation(**rng.choice(KINDS))(
                lambda x, y: [path(x, y).then(lambda x, y: [path(y, x).otherwise(lambda: [(x, y)])])]  # noqa: B023
            )
            total = space.function(lambda: sum(map(reach, NODES)) + len(edge) + len(list(one_way(..., ...))))  # noqa: B023
            for _ in range(12):
                toggle(edge, edges, (rng.choice(NODES), rng.choice(NODES)))
                pairs, x = closure(edges), rng.choice(NODES)
                one_ways = [(a, b) for a, b in pairs if (b, a) not in pairs]
                checks = [
                    (lambda: reach(x), len(instances(pairs, x))),  # noqa: B023
                    (lambda: sorted(one_way(x, ...)), instances(one_ways, x)),  # noqa: B023
                    (total, len(pairs) + len(edges) + len(one_ways)),
                ]
                for ask, expected in rng.sample(checks, rng.randrange(3)):
                    self.assertEqual(ask(), expected, seed)

    def test_tables_of_all_kinds_in_one_recursion(self):
        """Three relations over two sets of facts. A clause is a chain of one or two of the five."""
        for seed, rng, space, _ in self.trials(80):
            bodies = [[rng.choices(range(5), k=rng.randint(1, 2)) for _ in range(3)] for _ in range(3)]
            tables = [space.facts(name, 2) for name in "ef"]
            tables += [space.relation(**rng.choice(KINDS))(chain_rule(tables, each, rng)) for each in bodies]
            for _ in range(14):
                for facts in rng.choices(tables[:2], k=rng.randrange(3)):
                    toggle(facts, set(facts), (rng.choice("abc"), rng.choice("abc")))
                model = least_model([set(facts) for facts in tables[:2]], bodies)
                nth, goal = rng.randrange(2, 5), rng.choices([..., ..., "a", "b"], k=2)
                self.assertEqual(sorted(tables[nth](*goal)), instances(model[nth], *goal), seed)

    def test_shortest_distances(self):
        for seed, rng, space, options in self.trials(40):
            road, roads = space.facts("road", 3), set()

            @space.relation(keep={"length": rng.choice([Keep.MIN, min])}, **options)
            def distance(start, end, length):
                yield from road(start, ..., ...)  # noqa: B023
                yield distance(start, ..., ...).then(
                    lambda x, y, d: [road(y, ..., ...).then(lambda _, z, w: [(x, z, d + w)])]  # noqa: B023
                )

            for _ in range(16):
                toggle(road, roads, (rng.randrange(4), rng.randrange(4), rng.choice([1, 3])))
                start = rng.choice([..., rng.randrange(4)])
                expected = instances(floyd_warshall(roads, range(4)), start)
                self.assertEqual(sorted(distance(start, ..., ...)), expected, seed)

    def test_games_with_draws(self):
        for seed, rng, space, options in self.trials(60):
            move, moves = space.facts("move", 2), set()

            @space.relation(**options)
            def wins(here):
                yield move(here, ...).then(lambda a, b: [wins(b).otherwise(lambda: [(a,)])])  # noqa: B023

            for _ in range(16):
                toggle(move, moves, (rng.choice(NODES), rng.choice(NODES)))
                model, here = well_founded([(a, [(b, True)]) for a, b in moves]), rng.choice(NODES)
                self.assertIs(wins(here).truth(), model.get(here, Truth.FALSE), seed)
                if rng.random() < 0.3:
                    self.assertEqual({a: truth for (a,), truth in wins(...).truths()}, model, seed)

    def test_a_spreadsheet_whose_cells_may_fail(self):
        for seed, rng, space, _ in self.trials(60):
            formula, formulas = space.facts("formula", 2), {}

            def compute(value, kind, a, b):
                if kind == "number":
                    return a % 3
                if kind == "if":
                    return value(b) if value(a) else 0
                try:
                    return value(a) // value(b)
                except ZeroDivisionError:
                    if kind == "divide":
                        raise
                    return 2

            def outcome(value, cell):
                try:
                    return value(cell)
                except ZeroDivisionError:
                    return None

            tabled = space.function(lambda n: sum(compute(tabled, *f) for _, f in formula(n, ...)))  # noqa: B023
            plain = lambda n: compute(plain, *formulas[n]) if n in formulas else 0  # noqa: B023
            for _ in range(30):
                cell = rng.randrange(1, 6)
                formula.discard((cell, formulas.get(cell)))
                kind = rng.choice(["number", "number", "if", "divide", "try"])
                formulas[cell] = kind, rng.randrange(cell), rng.randrange(cell)
                formula.add((cell, formulas[cell]))
                cell = rng.randrange(3, 6)
                self.assertEqual(outcome(tabled, cell), outcome(plain, cell), seed)


class Changes(PackagingCase):
    def setUp(self):
        super().setUp()
        self.space = self.enterContext(Space())

    def test_only_what_is_affected_runs_again(self):
        price, calls = self.space.facts("price", 2, [("tea", 3), ("jam", 4)]), []
        dear = self.space.function(lambda item: calls.append(item) or any(p > 3 for _, p in price(item, ...)))
        bill = self.space.function(lambda: calls.append("bill") or (dear("tea"), dear("jam")))
        self.assertEqual(bill(), (False, True))
        calls.clear()
        price.add(("jam", 5))
        self.assertEqual((bill(), calls), ((False, True), ["jam"]))
        price.add(("tea", 9))
        self.assertEqual((bill(), calls), ((True, True), ["jam", "tea", "bill"]))

    def test_a_long_chain_of_functions(self):
        base = self.space.facts("base", 1, [(1,)])
        count = self.space.function(lambda n: count(n - 1) + 1 if n else len(base))
        self.assertEqual(count(3000), 3001)
        base.add((2,))
        self.assertEqual(count(3000), 3002)

    def test_tables_that_are_older_than_the_facts(self):
        later = []
        size = self.space.function(lambda n: len(later[0]) if n else 0)
        pairs = iter(self.space.relation()(lambda x, y: CYCLE)(..., ...))
        self.assertEqual(size(0), 0)
        later.append(self.space.facts("later", 1))
        self.assertEqual(size(1), 0)
        later[0].add((1,))
        self.assertEqual((size(1), list(pairs)), (1, CYCLE))

    def test_it_is_a_set_of_terms(self):
        facts, same = self.space.facts("f", 2, [(1, 1), (1.0, True), (Point(1, 2), Package("a"))]), Var()
        facts.add((Level.LOW, 1))
        self.assertEqual((len(facts), list(facts(same, same))), (3, [(1, 1)]))
        self.assertEqual(repr(list(facts((1, ...), ...))), repr([(Point(1, 2), Package("a"))]))
        self.assertRaises(KeyError, facts.remove, (True, 1))
        facts -= {((1, 2), Package("a")), (1.0, True)}
        facts |= {(2, 3)}
        self.assertEqual((facts, facts & {(2, 3)}), ({(1, 1), (2, 3)}, {(2, 3)}))
        facts.clear()
        self.assertFalse(facts or facts(1, ...))

    def test_misuse(self):
        edge = self.space.facts("edge", 2)
        for row, message in (
            ((1,), "tuple of 2"),
            ("ab", "tuple of 2"),
            ((1, ...), "unknown"),
            ((1, []), "list"),
        ):
            self.assertRaisesRegex(TypeError, message, edge.add, row)
        self.assertRaisesRegex(stst.Error, "cannot change while", self.space.function(edge.add), (1, 2))
        self.assertRaisesRegex(TypeError, "a name", self.space.facts, CYCLE, 2)
        self.assertEqual(len(edge), 0)

    def test_loaded_tables_follow_too(self):
        for options in KINDS:
            with Space() as old, Space() as new:
                list(follow_path(old, old.facts("edge", 2, CYCLE), **options)(1, ...))
                old.save(self.scratch / "paths")
                edge = new.facts("edge", 2, CYCLE)
                path = follow_path(new, edge, on_answer=self.fail, **options)
                self.assertEqual(list(new.load(self.scratch / "paths")), ["path/2"])
                count = new.function(lambda: len(list(path(1, ...))))  # noqa: B023
                self.assertEqual(count(), 4)
                edge.remove((2, 3))
                self.assertEqual(count(), 1)

    def test_memory_stays_level(self):
        for options in KINDS:
            with Space() as space:
                edge, sizes = space.facts("edge", 2, CYCLE), []
                path = follow_path(space, edge, **options)
                for nth, change in product(range(200), (edge.add, edge.remove)):
                    change((4, f"new {nth}"))
                    self.assertEqual(len(list(path(1, ...))), len(edge))
                    sizes.append(space.statistics().bytes)
                self.assertLess(max(sizes[200:]), 1.5 * max(sizes[:200]), options)


class Monotonic(unittest.TestCase):
    def work_of_changes(self, size):
        """A ring with a spur. Gives the answers that continuations got for changes at the spur."""
        with Space() as space:
            edge, work = space.facts("edge", 2, [(n, (n + 1) % size) for n in range(size)]), []
            path = follow_path(space, edge, "left", lambda: work.append(1), monotonic=True)
            self.assertEqual(len(list(path(0, ...))), size)
            work.clear()
            for change, more in (edge.add, 1), (edge.remove, 0), (edge.add, 1):
                change((3, "spur"))
                self.assertEqual(len(list(path(0, ...))), size + more)
            edge.remove((4, 5))
            self.assertCountEqual([y for _, y in path(0, ...)], [1, 2, 3, 4, "spur"])
            self.assertEqual(space.statistics().fallbacks, 0)
            return len(work)

    def test_a_change_costs_what_it_changes(self):
        self.assertEqual([self.work_of_changes(size) for size in (20, 200)], [2, 2])

    def test_a_caught_exception_goes_with_its_cause(self):
        with Space() as space:
            divisor = space.facts("divisor", 1, [(0,)])
            share = space.relation(monotonic=True)(lambda _: [divisor(...).then(lambda n: [(6 // n,)])])

            @space.function
            def shares():
                with suppress(ZeroDivisionError):
                    return tuple(share(...))

            self.assertIsNone(shares())
            divisor.remove((0,))
            divisor.add((2,))
            self.assertEqual(shares(), ((3,),))

    def test_facts_keep_their_types(self):
        point = namedtuple("Point", "x y")
        with Space() as space:
            at = space.facts("at", 1, [(point(1, 2),)])
            east = space.relation(monotonic=True)(lambda _: [at(...).then(lambda p: [(p.x,)])])
            self.assertEqual(list(east(...)), [(1,)])
            at.add((point(3, 4),))
            self.assertCountEqual(east(...), [(1,), (3,)])

    def test_continuations_go_with_their_facts_and_tables(self):
        with Space() as space:
            edge = space.facts("edge", 2, CYCLE)
            path = follow_path(space, edge, monotonic=True)
            for nth, change in product(range(300), (edge.add, edge.remove)):
                change((4, Package(nth)))
                self.assertTrue(path(1, ...))
            self.assertLess(len(space._evaluator.awaiting), 50)
            space.abolish()
            self.assertFalse(space._evaluator.awaiting)
            self.assertEqual(set(path(..., ...)), closure(CYCLE))


class Interrupts(unittest.TestCase):
    def test_tables_are_right_after_one_at_any_call(self):
        for options in KINDS[:4]:
            for fuse in range(1, 130, 3):
                with Space() as space:
                    edge = space.facts("edge", 2, CYCLE)
                    path = follow_path(space, edge, "right", **options)
                    list(path(1, ...))
                    with suppress(KeyboardInterrupt), interrupt_after(fuse):
                        edge.add((4, 5))
                        edge.remove((3, 1))
                        list(path(1, ...))
                    self.assertEqual(set(path(..., ...)), closure(edge), (options, fuse))
                    self.assertEqual(sorted(path(1, ...)), instances(closure(edge), 1), (options, fuse))


def interrupt_after(calls):
    original, count = stst.native.Native.__call__, iter(range(calls, -(10**6), -1))

    def call(*args):
        status = original(*args)
        if next(count) == 1:
            raise KeyboardInterrupt
        return status

    return mock.patch("stst.native.Native.__call__", call)


class Budget(unittest.TestCase):
    def test_old_calls_are_dropped_and_let_go_of_their_strings(self):
        with Space(memory_budget=50_000) as space:
            runs = []
            shout = space.function(lambda word: runs.append(word) or word.upper())
            every = space.function(lambda: sum(len(shout(f"w{n}") + shout("popular")) for n in range(8000)))
            self.assertEqual(every(), sum(len(f"w{n}popular") for n in range(8000)))
            self.assertLess(space.statistics().bytes, 150_000)
            self.assertLess(len(space._native.terms.atoms.names), 9000)
            self.assertGreater(space.statistics().evictions, 5000)
            self.assertEqual((runs.count("popular"), shout("w7"), runs[-1]), (1, "W7", "w7"))

    def test_tables_that_follow_facts_stay_within_it(self):
        for options in KINDS[:4]:
            with Space(memory_budget=30_000) as space:
                path = follow_path(space, space.facts("edge", 2, CYCLE), **options)
                self.assertFalse(any(path(f"key {n}", ...) for n in range(800)))
                self.assertLess(space.statistics().bytes, 90_000, options)

    def test_deep_functions_end_under_any_budget(self):
        with Space(memory_budget=1) as space:
            fib = space.function(lambda n: n if n < 2 else (fib(n - 1) + fib(n - 2)) % 1000)
            self.assertEqual(fib(200), 525)
