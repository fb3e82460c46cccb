"""Any hashable value is a term, and comes back with its type."""

import datetime
import enum
import gc
import random
import time
import weakref
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple
from unittest import mock

import stst
from packaging_case import PackagingCase
from stst import Keep, Mode, Space, Struct, Var
from test_python_tabling import CYCLE, SpaceCase, closure, table_path


class Point(NamedTuple):
    x: object
    y: object


class Size(NamedTuple):
    width: int
    height: int


@dataclass(frozen=True, order=True)
class Package:
    name: object
    version: tuple = field(default=(1, 0))


class Text(str):
    pass


class Thing:
    pass


Colour = enum.Enum("Colour", "RED GREEN")
Level = enum.IntEnum("Level", "LOW HIGH")
Word = enum.StrEnum("Word", "YES NO")
Rights = enum.IntFlag("Rights", "READ WRITE")

WHOLE = [Package("a"), Package(Point(Level.LOW, b"\0")), Colour.RED, frozenset([1, "a", Colour.GREEN, -0.5])]
WHOLE += [Path("/a b"), Decimal("1.5"), Fraction(1, 3), 2j, datetime.date(2020, 2, 29), (Package("b"), 1)]
DERIVED = [Point(1, 2), Size(1, 2), (1, 2), Point(1.0, 2), Point(Point(0, 0), Word.NO), Level.LOW, 1, True]
DERIVED += [
    Word.YES,
    "yes",
    Text("yes"),
    Rights.READ | Rights.WRITE,
    time.gmtime(0),
    Struct("f", (Size(3, 4),)),
]
OTHERS = [Thing(), Thing, len, range(3)]


def described(values):
    return [(value, type(value), repr(value)) for value in values]


class Values(SpaceCase):
    def test_relations_give_back_each_type(self):
        values = WHOLE + DERIVED + OTHERS
        for mode in Mode:
            for order in values, values[::-1]:
                numbered = self.facts(*enumerate(order), mode=mode)
                for _ in range(2):
                    found = [value for nth in range(len(order)) for _, value in numbered(nth, ...)]
                    self.assertEqual(described(found), described(order))
                    found = [value for _, value in sorted(numbered(..., ...))]
                    self.assertEqual(described(found), described(order))

    def test_functions_get_and_give_each_type(self):
        values, same = WHOLE + DERIVED + OTHERS, self.space.function(lambda value: (value, repr(value)))
        for _ in range(2):
            self.assertEqual(repr([same(value) for value in values]), repr([(v, repr(v)) for v in values]))
        self.assertEqual(self.space.statistics().subgoals, len(values))

    def test_rules_and_continuations_get_the_types(self):
        for mode in Mode:

            @self.space.relation(mode)
            def walk(start, end):
                yield (start, Point(start.x + 1, start.y))
                yield walk(start, ...).then(lambda a, b: [(a, b._replace(x=(b.x + 1) % 3))])

            self.assertEqual(sorted(end.x for _, end in walk(Point(0, 7), ...)), [0, 1, 2])

    def test_a_subclass_matches_its_plain_value_as_in_a_set(self):
        for mode in Mode:
            rows = self.facts((Point(1, 2), Level.LOW), ((1, 2), 1), (Point(3, 4), Word.NO), mode=mode)
            for _ in range(2):
                self.assertEqual(list(rows((3, ...), "no")), [((3, 4), "no")])
                self.assertEqual(list(rows(Size(..., 2), ...)), [((1, 2), 1)])
                self.assertEqual(len(list(rows(..., ...))), 2)

    def test_closures_over_each_kind_of_node(self):
        for node in Package, Decimal, float, lambda n: Point(n, n), lambda n: frozenset([n]), lambda n: -n:
            edges = [(node(a), node(b)) for a, b in CYCLE]
            for mode in Mode:
                path = table_path(self.space, edges, mode, "right")
                self.assertEqual(len(list(path(node(1), ...))), 4)
                self.assertCountEqual(map(repr, path(..., ...)), map(repr, closure(edges)))

    def test_argument_modes(self):
        for keep, values in (
            (Keep.MIN, [Package("b"), Package("a"), Package("c")]),
            (Keep.MIN, [Point(2, 1), Point(1, 5)]),
            (Keep.MIN, [Level.HIGH, Level.LOW]),
            (min, [Point(2, 1), Point(1, 5), Point(3, 0)]),
        ):
            best = self.space.relation(keep={"x": keep})(lambda x: zip(values))  # noqa: B023
            self.assertEqual(repr(list(best(...))), repr([(min(values),)]))
        union = self.space.relation(keep={"x": frozenset.union})(lambda x: zip(map(frozenset, ["ab", "bc"])))
        self.assertEqual(list(union(...)), [(frozenset("abc"),)])

    def test_what_is_refused(self):
        for value, message in (
            ({1}, "set is not a term"),
            (Package([1]), "unhashable type: 'list'"),
            (Package(...), "cannot hold an unknown"),
            (frozenset([(1, Var())]), "cannot hold an unknown"),
        ):
            self.assertRaisesRegex(TypeError, message, self.facts(), 1, value)
            self.assertRaisesRegex(TypeError, message, list, self.facts((1, value))(..., ...))

    def test_abolished_tables_let_go_of_their_values(self):
        same, thing = self.space.function(lambda value: value), Thing()
        goal, gone = self.facts((1, "a"))(1, "a"), weakref.ref(same(thing))
        del thing
        self.assertIsNotNone(gone())
        self.space.abolish()
        gc.collect()
        self.assertIsNone(gone())
        self.assertEqual(list(goal), [(1, "a")])


class Batches(SpaceCase):
    def test_columns_agree_with_single_terms(self):
        pools = [
            ["a", "b"],
            [0, 1, -1],
            [1, 2**63],
            [0.0, -0.0],
            [1, True, 1.0],
            [None],
            [(0, "a"), (1, "a"), (1, "b")],
            [Point(0, ()), Point(1, ())],
            [Point(0, 1), (0, 1)],
            [tuple(range(20))],
            [(1,), (...,)],
            WHOLE,
        ]
        for seed in range(150):
            rng = random.Random(seed)
            left, right = rng.choice(pools), rng.choice(pools)
            rows = [(rng.choice(left), rng.choice(right)) for _ in range(rng.randrange(8))]
            goal = rng.choice([..., rng.choice(left)]), rng.choice([..., rng.choice(right)])
            quick = list(self.facts(*rows)(*goal))
            with mock.patch("stst.batches.MOST_SLOTS", 0):
                slow = list(self.facts(*rows)(*goal))
            flatten = self.space._native.terms.flatten_exactly
            self.assertEqual(list(map(flatten, quick)), list(map(flatten, slow)), seed)

    def test_many_answers_take_few_calls(self):
        space, call = self.enterContext(Space()), stst.native.Native.__call__
        path = table_path(space, [(str(n), str((n + 1) % 100)) for n in range(100)])
        with mock.patch("stst.native.Native.__call__", autospec=True, side_effect=call) as calls:
            self.assertEqual(len(set(path(..., ...))), 10_000)
        self.assertLess(calls.call_count, 500)

    def test_a_ground_call_stops_its_rule_at_once(self):
        self.assertTrue(self.space.relation()(lambda n: ((1 // k,) for k in (2, 1, 0)))(1))

    def test_a_rule_sees_the_facts_that_it_gave(self):
        @self.space.relation()
        def seen(n):
            yield (1,)
            if seen(...):
                yield (2,)

        self.assertEqual(list(seen(...)), [(1,), (2,)])

    def test_an_iterator_that_read_ahead_notices_abolishing(self):
        answers = iter(self.facts((1, 2), (3, 4), (5, 6))(..., ...))
        next(answers)
        self.space.abolish()
        self.assertRaisesRegex(stst.Error, "abolished", next, answers)


class Saved(PackagingCase):
    def setUp(self):
        super().setUp()
        self.file = self.scratch / "values.stst"
        self.old, self.new = self.enterContext(Space()), self.enterContext(Space())

    def test_relations(self):
        list(self.old.relation()(lambda n, value: enumerate([*WHOLE, Point(1, 2)]))(..., ...))
        self.old.save(self.file)
        [numbered] = self.new.load(self.file).values()
        self.assertEqual(
            [(v, type(v)) for _, v in sorted(numbered(..., ...))], [(v, type(v)) for v in [*WHOLE, (1, 2)]]
        )
        for nth, value in enumerate([*WHOLE, Point(1, 2)]):
            self.assertEqual([n for n, _ in numbered(..., value)], [nth])
        self.assertFalse(numbered(..., Thing()))

    def test_functions(self):
        self.old.function(lambda value: (Level.HIGH, Size(*value)))(Point(1, 2))
        self.old.save(self.file)
        saved = self.new.function(lambda value: None)
        self.new.load(self.file)
        self.assertEqual(repr(saved(Point(1, 2))), repr((Level.HIGH, Size(1, 2))))

    def test_what_cannot_be_saved_or_made_is_named(self):
        value = self.old.function(lambda n: [Thing(), Package("a")][n])
        value(0)
        self.assertRaisesRegex(stst.Error, "Thing", self.old.save, self.file)
        self.old.abolish()
        value(1)
        self.old.save(self.file)
        [loaded] = self.new.load(self.file).values()
        with mock.patch.dict(globals(), Package=None):
            self.assertRaisesRegex(stst.FileError, "no class .*Package", list, loaded(1, ...))
        self.assertEqual(list(loaded(1, ...)), [(1, Package("a"))])
