"""The extended and stratified kinds of crosscheck: random programs, and their meaning bottom-up.

Predicates lie in layers, and a negation tests only lower ones. Each argument and variable has a sort
that bounds its depth, so every model is finite and no unification makes a cycle.
"""

import itertools
import random
from collections.abc import Iterator
from dataclasses import dataclass

from checked_program import MODES, Program, Query
from prolog_terms import Bindings, Term, renamed, show, unify, variables_in

KINDS = ("extended", "stratified")
CONSTANTS = ("1", "2", "a")
# By sort: each functor with the sorts of its arguments; -1 is just []. A variable's name ends with its sort.
SHAPES = {1: [("f", [0]), (".", [0, -1])], 2: [("g", [1, 0]), (".", [0, 1])]}
MAX_STEPS = 10_000

Call = tuple[Term, ...]


@dataclass
class Either:
    left: Call
    right: Call


@dataclass
class Test:
    """A condition whose own variables stay inside it, so that any of its solutions will do."""

    form: str
    condition: list[Call]
    inputs: list[str]
    name: str

    @property
    def result(self) -> str:
        """Where the forms with two branches say which they took."""
        return f"R{self.name}_0"

    def text(self) -> str:
        condition = ", ".join(map(show, self.condition))
        return {
            "once": f"once(({condition}))",
            "cut": show((self.name, "0", *self.inputs)),
            "last cut": f"{condition}, !",
            "not": f"\\+ ({condition})",
            "if": f"({condition} -> {self.result} = 1 ; {self.result} = 2)",
            "cut else": show((self.name, self.result, *self.inputs)),
        }[self.form]

    def helper(self) -> list[str]:
        if self.form not in ("cut", "cut else"):
            return []
        head, condition = self.text(), ", ".join(map(show, self.condition))
        if self.form == "cut":
            return [f"{head} :- {condition}, !."]
        return [f"{head} :- {condition}, !, {self.result} = 1.", f"{head} :- {self.result} = 2."]


Goal = Call | Either | Test


def body_text(body: list[Goal]) -> str:
    def text(goal: Goal) -> str:
        if isinstance(goal, Either):
            return f"({show(goal.left)} ; {show(goal.right)})"
        return goal.text() if isinstance(goal, Test) else show(goal)

    return ", ".join(map(text, body)) or "true"


Layer = list[tuple[Call, list[Goal]]]


class TooLarge(Exception):
    pass


class Model:
    """Facts that may hold variables, derived layer by layer until nothing is new."""

    def __init__(self, layers: list[Layer]) -> None:
        self.facts: dict[Term, dict[Term, bool]] = {}  # by predicate; the value says: has variables
        self.steps = 0
        for layer in layers:
            while sum(self.derive(head, body) for head, body in layer):
                pass

    def derive(self, head: Call, body: list[Goal]) -> bool:
        known = self.facts.setdefault(head[0], {})
        found = dict.fromkeys(renamed(head, bindings) for bindings in self.solve(body, {}))
        fresh = {fact: any(variables_in(fact)) for fact in found if fact not in known}
        known.update(fresh)
        return bool(fresh)

    def solve(self, goals: list[Goal], bindings: Bindings) -> Iterator[Bindings]:
        if not goals:
            yield bindings
            return
        for extended in self.solve_one(goals[0], bindings):
            yield from self.solve(goals[1:], extended)

    def solve_one(self, goal: Goal, bindings: Bindings) -> Iterator[Bindings]:
        if isinstance(goal, Either):
            yield from self.solve_one(goal.left, bindings)
            yield from self.solve_one(goal.right, bindings)
        elif isinstance(goal, Test):
            holds = next(self.solve([*goal.condition], bindings), None) is not None
            if goal.form in ("if", "cut else"):
                yield {**bindings, goal.result: "1" if holds else "2"}
            elif holds != (goal.form == "not"):
                yield bindings
        else:
            yield from self.match(goal, bindings)

    def match(self, call: Call, bindings: Bindings) -> Iterator[Bindings]:
        for fact, is_open in self.facts.get(call[0], {}).items():
            self.steps += 1
            if self.steps > MAX_STEPS:
                raise TooLarge
            extended = dict(bindings)
            if unify(call, renamed(fact, {}, f"_{self.steps}_") if is_open else fact, extended):
                yield extended


class Generator:
    def __init__(self, rng: random.Random, kind: str) -> None:
        self.rng = rng
        self.stratified = kind == "stratified"
        self.is_open = rng.random() < 0.4
        self.program = Program()
        self.layers: list[Layer] = []
        self.tests: list[Test] = []
        self.query_bodies: list[list[Goal]] = []
        self.sorts: dict[str, list[int]] = {}
        self.names: list[list[str]] = []
        for _ in range(rng.randint(2 if self.stratified else 1, 3)):
            self.add_layer()
        for _ in range(rng.randint(1, 4)):
            self.add_query()

    def term(self, sort: int, names: list[str], bound: float) -> Term:
        fitting = [name for name in names if name.endswith(str(sort))]
        if fitting and self.rng.random() >= bound:
            return self.rng.choice(fitting)
        if sort == 0:
            return self.rng.choice(CONSTANTS)
        if sort < 0 or self.rng.random() < 0.1:
            return "[]"
        name, sorts = self.rng.choice(SHAPES[sort])
        return (name, *(self.term(part, names, bound) for part in sorts))

    def call(self, name: str, names: list[str], bound: float) -> Call:
        return (name, *(self.term(sort, names, bound) for sort in self.sorts[name]))

    def test(self, layer: int, bound: list[str], forms: list[str]) -> Test:
        form = self.rng.choice(forms)
        # Without an else branch a test is monotone, so it may also cut a table of its own layer.
        top = layer if form in ("once", "cut", "last cut") else layer - 1
        tested = self.names[self.rng.randint(0, top)]
        self.program.cuts_recursion |= tested is self.names[layer] and len(self.layers) == layer
        name = f"test{len(self.tests)}"
        inputs = [] if self.is_open else bound
        names = inputs + [f"{letter}{name}_{sort}" for letter in "KL" for sort in range(3)]
        condition = [self.call(self.rng.choice(tested), names, 0.25) for _ in range(self.rng.randint(1, 2))]
        self.tests.append(Test(form, condition, inputs, name))
        return self.tests[-1]

    def body(self, layer: int, callees: list[str], either: float) -> tuple[list[Goal], list[str]]:
        """Gives the goals, and the variables that they bind."""
        goals: list[Goal] = []
        bound: list[str] = []
        for name in callees:
            call = self.call(name, ["X0", "Y0", "Z0", "X1", "Y1", "X2", "Y2"], 0.25)
            alike = [other for other in self.callable(layer) if self.sorts[other] == self.sorts[name]]
            other = (self.rng.choice(alike), *call[1:])
            goals.append(Either(call, other) if self.rng.random() < either else call)
            bound = list(dict.fromkeys([*bound, *variables_in(call)]))
            if self.rng.random() < 0.25:
                test = self.test(layer, bound, ["once", "cut"] + ["not", "if", "cut else"] * layer)
                goals.append(test)
                bound = bound + [test.result] * (test.form in ("if", "cut else"))
        return goals, bound

    def callable(self, layer: int) -> list[str]:
        return list(itertools.chain(*self.names[0 if self.stratified else layer : layer + 1]))

    def add_layer(self) -> None:
        rng, layer = self.rng, len(self.names)
        tabled = [f"p{layer}{letter}" for letter in "abcdef"[: rng.choice((1, 2, 2, 3, 4, 6))]]
        self.names.append([*tabled, f"e{layer}"])
        for name in self.names[layer]:
            self.sorts[name] = [rng.choice((0, 0, 0, 1, 1, 2)) for _ in range(rng.choice((1, 2, 2, 2, 3)))]
        free = ["X0", "Y0", "X1", "X2"] * self.is_open
        clauses: Layer = []
        for i, name in enumerate(tabled):
            self.program.tables[f"{name}/{len(self.sorts[name])}"] = rng.choice(MODES)
            own: Layer = []
            own += [(self.call(name, free, 0.6), []) for _ in range(rng.randint(1, 4))]
            for rule in range(rng.randint(1, 3)):
                callees = rng.choices(self.callable(layer), k=rng.randint(1, 3))
                if rule == 0:  # a ring makes the layer one component
                    callees[rng.randrange(len(callees))] = tabled[i - 1]
                body, bound = self.body(layer, callees, 0.1)
                own.append((self.call(name, bound, 0.2), body))
            rng.shuffle(own)
            if rng.random() < 0.15:
                own.append((self.call(name, [], 1), [self.test(layer, [], ["last cut"])]))
            clauses += own
        clauses += [(self.call(f"e{layer}", [], 1), []) for _ in range(rng.randint(2, 9))]
        self.layers.append(clauses)

    def add_query(self) -> None:
        rng = self.rng
        layer = max(rng.randrange(len(self.names)) for _ in range(2))
        tabled = [name for name in self.callable(layer) if name.startswith("p")]
        body, bound = self.body(layer, rng.choices(tabled, k=rng.randint(1, 3)), 0)
        distinct = not self.is_open or len(body) == 1
        self.program.queries.append(Query(body_text(body), bound, set(), distinct=distinct).vary(rng))
        self.query_bodies.append(body)

    def finish(self) -> Program:
        model = Model(self.layers)
        for query, body in zip(self.program.queries, self.query_bodies):
            query.expected = {renamed(("s", *query.shown), found) for found in model.solve(body, {})}
        self.program.clauses += [f"{show(h)} :- {body_text(b)}." for layer in self.layers for h, b in layer]
        self.program.clauses += [line for test in self.tests for line in test.helper()]
        return self.program


def generate(seed: int, kind: str) -> Program:
    rng = random.Random(f"{kind}:{seed}")
    while True:
        try:
            program = Generator(rng, kind).finish()
        except TooLarge:
            continue
        if any(query.expected for query in program.queries):
            return program
