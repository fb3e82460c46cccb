import math
import random
import unittest
from concurrent.futures import ThreadPoolExecutor

import stst
from stst import Mode, Space, Struct, Var

CYCLE = [(1, 2), (2, 3), (3, 1), (3, 4)]


def closure(edges):
    pairs = set(edges)
    while more := {(x, y) for x, z in pairs for w, y in edges if z == w} - pairs:
        pairs |= more
    return pairs


def table_path(space, edges, mode=Mode.RETROACTIVE, shape="left", on_answer=lambda: None):
    @space.relation(mode)
    def path(x, y):
        def join(x, z):
            on_answer()
            if shape == "double":
                yield path(z, y).then(lambda _, y: [(x, y)])
            else:
                yield from ((x, b) for a, b in edges if a == z)

        if shape == "right":
            for a, b in edges:
                if isinstance(x, Var) or a == x:
                    yield path(b, y).then(lambda _, y, a=a: [(a, y)])
        else:
            yield path(... if shape == "general" else x, ...).then(join)
        yield from edges

    return path


class SpaceCase(unittest.TestCase):
    def setUp(self):
        self.events = []
        self.space = self.enterContext(Space(trace=self.events.append))

    def facts(self, *rows, mode=Mode.RETROACTIVE):
        return self.space.relation(mode)(lambda x, y: rows)


class Relations(SpaceCase):
    def test_random_graphs_with_and_without_an_exception(self):
        for seed in range(120):
            rng = random.Random(seed)
            edges = [(rng.randrange(6), rng.randrange(6)) for _ in range(rng.randrange(12))]
            fuse = iter([True] * rng.randrange(20) + [False])
            shape = rng.choice(["left", "right", "double", "general"])
            with self.subTest(seed), Space() as space:
                path = table_path(
                    space, edges, Mode(seed % 3 + 1), shape, lambda fuse=fuse: 1 / next(fuse, 1)
                )
                for _ in range(5):
                    x, y = (rng.choice([..., rng.randrange(6)]) for _ in range(2))
                    try:
                        answers = sorted(path(x, y))
                    except ZeroDivisionError:
                        self.assertFalse(space._evaluator.suspended)
                        answers = sorted(path(x, y))
                    expected = [(a, b) for a, b in closure(edges) if x in (a, ...) and y in (b, ...)]
                    self.assertEqual(answers, sorted(expected))
                self.assertFalse(space._evaluator.suspended)

    def test_conversion_is_traced_and_shown(self):
        path = table_path(self.space, CYCLE, shape="general")
        self.assertEqual(sorted(path(1, ...)), [(1, 1), (1, 2), (1, 3), (1, 4)])
        self.assertIn(stst.Event("convert", "path(1,A)", "path(A,B)"), self.events)
        self.assertEqual((self.space.statistics(path).conversions, self.space.statistics().answers), (1, 12))
        self.assertIn("path", self.space.show())
        self.assertIn("digraph", self.space.show(path, dot=True))

    def test_deep_recursion(self):
        with Space() as space:

            @space.relation(Mode.VARIANT)
            def down(n):
                yield (0,)
                yield down(n - 1).then(lambda _: [(n,)])

            self.assertTrue(down(20_000))

    def test_negation(self):
        path = table_path(self.space, CYCLE)
        sink = self.space.relation()(lambda x: [(n,) for n in range(1, 5) if not path(n, ...)])
        self.assertEqual(list(sink(...)), [(4,)])
        liar = self.space.relation()(lambda: [] if liar() else [()])
        with self.assertRaises(stst.IncompleteError):
            bool(liar())

    def test_abolishing(self):
        edges = [(1, 2)]
        path = table_path(self.space, edges)
        old = iter(path(..., ...))
        edges.append((2, 3))
        self.space.abolish(path)
        self.assertEqual(sorted(path(1, ...)), [(1, 2), (1, 3)])
        self.assertRaises(stst.Error, next, old)

    def test_abolishing_the_calls_that_match(self):
        edges = [(1, 2), (1, 3), (5, 6)]
        path = table_path(self.space, edges, Mode.VARIANT)
        old, _ = iter(path(1, ...)), list(path(5, ...))
        next(old)
        edges += [(3, 4), (6, 7)]
        self.space.abolish(path(1, ...))
        self.assertEqual(sorted(path(1, ...)), [(1, 2), (1, 3), (1, 4)])
        self.assertEqual(list(path(5, ...)), [(5, 6)])
        self.assertEqual(list(old), [(1, 3)])

    def test_abolished_answers_go_with_their_iterators(self):
        space, sizes = self.enterContext(Space()), []
        numbers = space.relation(Mode.VARIANT)(lambda key, n: ((key, n) for n in range(200)))
        for key in range(60):
            answers = iter(numbers(key, ...))
            space.abolish(numbers(key, ...))
            self.assertEqual(len(list(answers)), 200)
            sizes.append(space.statistics().bytes)
        self.assertLess(max(sizes[30:]), 1.5 * max(sizes[:10]))

    def test_calls_that_a_complete_one_subsumes_leave_nothing(self):
        pairs = self.facts(*((0, n) for n in range(10)), mode=Mode.SUBSUMPTIVE)
        list(pairs(0, ...))
        self.assertEqual(sum(bool(pairs(0, n)) for n in range(100)), 10)
        self.assertEqual(self.space.statistics().subgoals, 1)


class Terms(SpaceCase):
    def test_each_kind_comes_back_and_is_distinct(self):
        terms = [None, False, True, 0, 1, -1, 2**63 - 1, -(2**63), 2**63, -(10**40), 0.0, -0.0, 1.0, math.nan]
        terms += [
            "",
            "None",
            "é\0\n\ud800",
            b"",
            b"i\0",
            (),
            (1, ("a",)),
            Struct("f", ()),
            Struct("", (1,)),
            (1,),
        ]
        terms += [tuple(range(500))]
        for mode in Mode:
            numbered = self.facts(*enumerate(terms), mode=mode)
            for number, term in enumerate(terms):
                self.assertEqual(repr(list(numbered(..., term))), repr([(number, term)]))
            self.assertEqual(repr(sorted(numbered(..., ...))), repr(list(enumerate(terms))))

    def test_variables(self):
        x = Var()
        same = self.facts((x, x), mode=Mode.VARIANT)
        self.assertEqual(list(same((1, ...), (..., 2))), [((1, 2), (1, 2))])
        self.assertFalse(same(x, Struct("f", (x,))))
        [(left, right)] = same(..., ...)
        self.assertIsInstance(left, Var)
        self.assertIs(left, right)

    def test_deep_term(self):
        deep = 0
        for _ in range(20_000):
            deep = (deep,)
        [(_, term)] = self.facts((1, deep))(1, ...)
        depth = 0
        while term != 0:
            term, depth = term[0], depth + 1
        self.assertEqual(depth, 20_000)


class Functions(SpaceCase):
    def test_each_call_runs_once(self):
        calls = []

        @self.space.function
        def fib(n, *, start=0):
            calls.append(n)
            return start + n if n < 2 else fib(n - 1, start=start) + fib(n - 2, start=start)

        self.assertEqual([fib(20), fib(n=20, start=0)], [6765, 6765])
        self.assertEqual(sorted(calls), list(range(21)))
        a, b = 0, 1
        for _ in range(5000):
            a, b = b, a + b
        self.assertEqual(fib(5000), a)

    def test_every_way_to_pass_arguments(self):
        calls = []
        pair = self.space.function(lambda a, b=2: calls.append(a) or (a, b))
        self.assertEqual([pair(1), pair(1, 2), pair(b=2, a=1), pair(True)], [(1, 2)] * 4)
        self.assertEqual(repr(calls), "[1, True]")
        self.assertRaises(TypeError, pair, 1, 2, 3)
        self.assertEqual(pair(..., 3)[1], 3)
        self.assertEqual(self.space.function(lambda *a, **k: (a, k["x"]))(1, 2, x=3), ((1, 2), 3))

    def test_exception_from_the_depths(self):
        bottom = []

        @self.space.function
        def count(n):
            return count(n - 1) + 1 if n else bottom[0]

        self.assertRaises(IndexError, count, 2000)
        bottom.append(5)
        self.assertEqual(count(2000), 2005)

    def test_a_caller_catches_at_any_depth(self):
        @self.space.function
        def careful(n):
            if n == 0:
                raise KeyError
            try:
                return careful(n - 1) + 1
            except KeyError:
                return 0

        self.assertEqual([careful(3), careful(200)], [2, 199])

    def test_cycle(self):
        spin = self.space.function(lambda n: spin((n + 1) % 100))
        self.assertRaises(stst.IncompleteError, spin, 0)


class Errors(SpaceCase):
    def test_a_rule_catches_an_inner_exception(self):
        fuse = iter([0])
        path = table_path(self.space, CYCLE, on_answer=lambda: 1 / next(fuse, 1))

        @self.space.relation()
        def size(n):
            self.assertRaises(ZeroDivisionError, list, path(1, ...))
            yield (len(list(path(1, ...))),)

        self.assertEqual(list(size(...)), [(4,)])

    def test_python_stack_overflow(self):
        space = self.enterContext(Space())
        nest = space.relation()(lambda n: [(n,)] if n == 0 or nest(n - 1) else [])

        def deeper(frames):
            return deeper(frames - 1) if frames else bool(nest(10_000))

        for frames in range(12):
            self.assertRaises(RecursionError, deeper, frames)
        self.assertTrue(nest(20))
        space.abolish()

    def test_interrupt_in_the_tracer(self):
        for fuse in range(6):
            events = iter(range(100))

            def trace(_, fuse=fuse, events=events):
                if next(events) == fuse:
                    raise KeyboardInterrupt

            with Space(trace=trace) as space:
                path = table_path(space, CYCLE, shape="right")
                self.assertRaises(KeyboardInterrupt, list, path(1, ...))
                self.assertEqual(set(path(..., ...)), closure(CYCLE))

    def test_memory_limit(self):
        with Space(memory_limit=100_000) as space:
            endless = space.relation()(lambda n: ((bytes(k),) for k in range(10**9)))
            self.assertRaises(stst.MemoryLimitError, list, endless(...))
            space.abolish()
            self.assertTrue(endless(bytes(3)))

    def test_misuse(self):
        pair = self.facts((1, 2))
        for misuse, message in [
            (lambda: pair(1), "takes 2 arguments"),
            (lambda: pair(1, [2]), "list is not a term"),
            (lambda: list(self.facts((1,))(..., ...)), "tuple of 2 terms"),
            (lambda: list(self.space.relation()(lambda: None)()), "must yield"),
            (lambda: self.space.relation(print), "@space.relation"),
            (lambda: self.space.relation()(lambda *args: []), "fixed number"),
        ]:
            self.assertRaisesRegex(TypeError, message, misuse)
        self.assertRaisesRegex(stst.Error, "while it evaluates", self.space.function(self.space.close))
        with ThreadPoolExecutor() as pool:
            self.assertRaisesRegex(stst.Error, "thread", pool.submit(list, pair(1, 2)).result)
        answers = iter(pair(1, ...))
        self.space.close()
        self.assertRaisesRegex(stst.Error, "closed", next, answers)
