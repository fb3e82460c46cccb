"""The moded kind of crosscheck: tables with argument modes, which keep only their best answers.

The lower layer is recursive and monotone, over the values 0 to 7. It is judged with no modes at all:
every answer is derived, and the best are picked at the end. Its rules distribute over its join, so
both give the same. The upper layer is not recursive. It would show any answer that is not final.
"""

import functools
import operator
import random
from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple

from checked_program import MODES, Program, Query
from datalog import (
    CONSTANTS,
    Call,
    Computed,
    Goal,
    Model,
    Row,
    Rule,
    conjunction,
    saturate,
    solutions,
    variables,
)
from prolog_terms import Term

KINDS = ("moded",)


class Dialect(NamedTuple):
    """How a Prolog spells an index, which modes it has, and what several modes in one table mean."""

    index_spelling: str
    modes: tuple[str, ...]
    in_turn: bool  # p(_,min,max) over (1,1) and (2,9) keeps (1,1), rather than (1,9)


DIALECTS = {
    "swi": Dialect("_", ("min", "max", "lattice", "po", "first", "last", "sum"), False),
    "yap": Dialect("index", ("min", "max", "first", "last", "sum", "all"), True),
}
SPELLINGS = {"lattice": "lattice(join/3)", "po": "po(below/2)"}
HELPERS = ["join(A,B,C) :- C is A \\/ B.", "below(A,B) :- A < B."]
Operation = Callable[[int, int], int]
JOINS: dict[str, Operation] = {
    "min": min,
    "max": max,
    "lattice": operator.or_,
    "po": min,
    "first": lambda old, new: old,
    "last": lambda old, new: new,
    "sum": operator.add,
}
ORDERED: dict[str, Operation] = {
    "min({}+{},7)": lambda a, b: min(a + b, 7),
    "min({},{})": min,
    "max({},{})": max,
}
BITWISE: dict[str, Operation] = {
    "{} \\/ {}": operator.or_,
    "(({} << 1) /\\ 7) \\/ {}": lambda a, b: a << 1 & 7 | b,
}
# A test that stays true when the value improves.
THRESHOLDS: dict[str, tuple[str, Callable[[int], bool]]] = {
    "min": ("{} < 4", lambda value: value < 4),
    "po": ("{} < 4", lambda value: value < 4),
    "max": ("{} > 3", lambda value: value > 3),
    "lattice": ("{} /\\ 2 > 0", lambda value: value & 2 > 0),
}


def joined(values: list[tuple[int, ...]], modes: Sequence[str], in_turn: bool) -> list[tuple[int, ...]]:
    """The answers that stay, of those with one index, given in the order of their derivation."""
    if not in_turn or len(modes) == 1 and modes[0] != "all":
        return [tuple(functools.reduce(JOINS[mode], column) for mode, column in zip(modes, zip(*values)))]
    for i, mode in enumerate(modes):
        if mode != "all":
            best = functools.reduce(JOINS[mode], (value[i] for value in values))
            values = [value for value in values if value[i] == best]
    return values


def copied(variable: str, _: Model, bindings: dict[str, str]) -> dict[str, str]:
    return {"Copy": bindings[variable]}


class Generator:
    def __init__(self, rng: random.Random, dialect: Dialect, facts: list[Rule] | None) -> None:
        self.rng, self.dialect = rng, dialect
        self.program = Program()
        self.model: Model = defaultdict(set)
        self.shapes = {"w": (2, 1)}  # by predicate: how many indexes, and then how many values
        self.weights = list(dict.fromkeys(self.fact("w") for _ in range(rng.randint(4, 10))))
        if facts is not None:
            self.weights = [fact.head for fact in facts]
        self.add_rules([Rule(fact) for fact in self.weights])

    def add_rules(self, rules: list[Rule]) -> None:
        self.program.clauses += [rule.text() for rule in rules]
        saturate(rules, self.model)

    def declare(self, name: str, indexes: int, modes: Sequence[str]) -> None:
        self.shapes[name] = (indexes, len(modes))
        spelled = [self.dialect.index_spelling] * indexes + [SPELLINGS.get(mode, mode) for mode in modes]
        self.program.tables[f"{name}({','.join(spelled)})" if modes else f"{name}/{indexes}"] = (
            self.rng.choice(MODES)
        )

    def call(self, name: str, names: Sequence[str], bound: float, values: Sequence[str]) -> Call:
        indexes, count = self.shapes[name]
        pools = (CONSTANTS if not names or self.rng.random() < bound else names for _ in range(indexes))
        return Call(name, (*map(self.rng.choice, pools), *values[:count]))

    def fact(self, name: str) -> Call:
        return self.call(name, "", 1, [str(self.rng.randrange(8))])

    def calls(self, names: Sequence[str], bound: float) -> tuple[list[Call], list[str], list[str]]:
        """Gives calls whose moded arguments are free, the variables of their indexes, and of their values."""
        calls = [self.call(name, "XYZ", bound, [f"V{i}", f"W{i}"]) for i, name in enumerate(names)]
        found = variables(calls)
        return calls, [name for name in found if name in "XYZ"], [name for name in found if name not in "XYZ"]

    def keep_best(self, name: str, rows: list[Row], modes: Sequence[str]) -> None:
        indexes = self.shapes[name][0]
        groups: dict[Row, list[tuple[int, ...]]] = defaultdict(list)
        for row in rows:
            groups[row[:indexes]].append(tuple(map(int, row[indexes:])))
        self.model[name] = {
            (*index, *map(str, best))
            for index, values in groups.items()
            for best in joined(values, modes, self.dialect.in_turn)
        }

    def recursive_rule(self, name: str, mode: str) -> Rule:
        rng = self.rng
        calls, indexes, values = self.calls(rng.choices(list(self.shapes), k=rng.choice((1, 2, 2, 3))), 0.1)
        body: list[Goal] = [*calls]
        if values and rng.random() < 0.2:
            (test, holds), tested = THRESHOLDS[mode], values.pop()
            body.append(Computed(test.format(tested), lambda _, b: {} if holds(int(b[tested])) else None))
        x, y, *_ = *values, str(rng.randrange(4)), str(rng.randrange(4))
        form, operation = rng.choice(list((BITWISE if mode == "lattice" else ORDERED).items()))

        def value(_: Model, bindings: dict[str, str]) -> dict[str, str]:
            return {"V": str(operation(int(bindings.get(x, x)), int(bindings.get(y, y))))}

        if self.shapes[name][1]:
            body.append(Computed(f"V is {form.format(x, y)}", value))
        return Rule(self.call(name, indexes, 0.1, ["V"]), body)

    def add_recursive_layer(self) -> None:
        rng = self.rng
        mode = rng.choice([mode for mode in self.dialect.modes if mode in THRESHOLDS])
        moded = ["ma", "mb", "mc"][: rng.randint(1, 3)]
        plain = ["plain"] * (rng.random() < 0.4)
        for name in moded + plain:
            self.declare(
                name, rng.choice((1, 1, 2, 2) if name in plain else (0, 1, 2, 2)), [mode] * (name in moded)
            )
        rules = []
        for name in moded + plain:
            own = [Rule(self.fact(name)) for _ in range(rng.randint(1, 3))]
            own += [self.recursive_rule(name, mode) for _ in range(rng.randint(1, 3))]
            rules += rng.sample(own, len(own))
        self.add_rules(rules)
        for name in moded:
            self.keep_best(name, list(self.model[name]), [mode])

    def add_upper_table(self, name: str) -> None:
        rng = self.rng
        choices = [[mode] for mode in self.dialect.modes] + [
            [],
            ["min", "max"],
            ["max", "min"],
            ["min", "all"],
        ]
        modes = rng.choice([modes for modes in choices if set(modes) <= set(self.dialect.modes)])
        lower = list(self.shapes)
        self.declare(name, rng.randint(1, 2), modes)
        if modes in (["first"], ["last"]):  # only facts come in an order that is promised
            head = Call(name, (*rng.sample("XY", self.shapes[name][0]), "V"))
            self.program.clauses.append(Rule(head, [Call("w", ("X", "Y", "V"))]).text())
            rows = [head.row(dict(zip("XYV", fact.arguments))) for fact in self.weights]
        else:
            rows = []
            for _ in range(rng.randint(1, 2)):
                calls, indexes, values = self.calls(rng.choices(lower, k=rng.randint(1, 2)), 0.1)
                body: list[Goal] = [*calls]
                if values and not modes:  # a copy, or the caller could bind a moded argument
                    body.append(Computed("Copy = " + values[0], functools.partial(copied, values[0])))
                    indexes.append("Copy")
                head = self.call(name, indexes, 0.1, [*values, "1", "2"])
                self.program.clauses.append(Rule(head, body).text())
                rows += [head.row(found) for found in solutions(body, self.model, {})]
        self.keep_best(name, rows, modes)

    def add_query(self) -> None:
        tabled = [name for name in self.shapes if name != "w"]
        calls, indexes, values = self.calls(self.rng.choices(tabled, k=self.rng.choice((1, 1, 2))), 0.3)
        shown = Call("s", (*indexes, *values))
        expected: set[Term] = {("s", *shown.row(found)) for found in solutions(calls, self.model, {})}
        self.program.queries.append(Query(conjunction(calls), [*shown.arguments], expected).vary(self.rng))


def build(rng: random.Random, dialect: Dialect, facts: list[Rule] | None = None) -> Program:
    generator = Generator(rng, dialect, facts)
    generator.add_recursive_layer()
    for name in ("ua", "ub")[: rng.randint(0, 2)]:
        generator.add_upper_table(name)
    for _ in range(rng.randint(2, 5)):
        generator.add_query()
    generator.program.clauses += HELPERS
    return generator.program


def generate(seed: int, kind: str, dialect: Dialect = DIALECTS["swi"]) -> Program:
    return build(random.Random(f"{kind}:{seed}"), dialect)
