"""The negation kind of crosscheck: loops through tnot/1, judged by the alternating fixpoint.

Each solution is printed with its truth value, `true` or `undefined`, from call_delays/2.
"""

import random
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from checked_program import MODES, GroundedQuery, Program, instances_of
from datalog import (
    CONSTANTS,
    Bindings,
    Call,
    Model,
    Rule,
    conjunction,
    instances,
    saturate,
    solutions,
    variables,
)
from prolog_terms import Term

KINDS = ("negation",)
UNDEFINED = Call("undefined", ())


class Negated(NamedTuple):
    call: Call

    def text(self) -> str:
        return f"tnot({self.call.text()})"

    def solve(self, model: Model, bindings: Bindings) -> Iterator[Bindings]:
        """Holds always: saturating a program then gives the atoms that are not plainly false."""
        yield bindings


Literal = Call | Negated


class GroundRule(NamedTuple):
    head: Call
    positive: frozenset[Call]
    negative: frozenset[Call]


def ground_bodies(body: Sequence[Literal], possible: Model) -> Iterator[tuple[Bindings, GroundRule]]:
    for found in solutions(body, possible, {}):
        positive = [Call(goal.name, goal.row(found)) for goal in body if isinstance(goal, Call)]
        negative = [Call(goal.call.name, goal.call.row(found)) for goal in body if isinstance(goal, Negated)]
        yield found, GroundRule(UNDEFINED, frozenset(positive), frozenset(negative))


def least_model(rules: list[GroundRule], assumed: set[Call]) -> set[Call]:
    """What follows when tnot(A) holds for just the atoms A that are not in `assumed`."""
    derived: set[Call] = set()
    waiting = [rule for rule in rules if rule.negative.isdisjoint(assumed)]
    while ready := {rule.head for rule in waiting if rule.positive <= derived}:
        derived |= ready
        waiting = [rule for rule in waiting if rule.head not in derived]
    return derived


class WellFoundedModel:
    """Van Gelder's alternating fixpoint: estimates from below and from above improve each other."""

    def __init__(self, clauses: list[tuple[Call, list[Literal]]]) -> None:
        clauses = [*clauses, (UNDEFINED, [Negated(UNDEFINED)])]
        self.possible = saturate([Rule(*clause) for clause in clauses], defaultdict(set))
        rules = [
            rule._replace(head=Call(head.name, row))
            for head, body in clauses
            for found, rule in ground_bodies(body, self.possible)
            for row in instances(head.row(found))
        ]
        self.true: set[Call] = set()
        while True:
            self.not_false = least_model(rules, self.true)
            true = least_model(rules, self.not_false)
            if true == self.true:
                break
            self.true = true

    def answers(self, body: list[Literal], shown: list[str]) -> Iterator[Term]:
        for found, rule in ground_bodies(body, self.possible):
            if rule.positive <= self.not_false and rule.negative.isdisjoint(self.true):
                is_true = rule.positive <= self.true and rule.negative.isdisjoint(self.not_false)
                yield ("s", *(found[name] for name in shown), "true" if is_true else "undefined")


class TruthQuery(GroundedQuery):
    """With open answers, an undefined one may have instances that another answer makes true."""

    def verdict(self, got: list[Term]) -> str:
        truth = {row[:-1]: row[-1] for row in self.expected}
        for solution in got:
            values = {truth.get(row[:-1]) for row in instances_of([solution])}
            if None in values:
                return "wrong answer"
            if solution[-1] == "true" and values != {"true"}:
                return "wrong truth value"
        # Only the whole set of solutions shows that an undefined one should have been true.
        if self.first_only and not self.distinct:
            return "ok" if len(got) == min(len(truth), 1) else "repeated answer" if got else "lost answer"
        if self.distinct and len({solution[:-1] for solution in got}) < len(got):
            return "repeated answer"
        found = instances_of(got)
        if any(row not in self.expected and (*row[:-1], "true") not in found for row in found):
            return "wrong truth value"
        return super().verdict(got)

    def allows(self, got: list[Term]) -> bool:
        return True


class Generator:
    def __init__(self, rng: random.Random, facts: list[Rule] | None) -> None:
        self.rng, self.facts = rng, facts
        self.is_open = rng.random() < 0.2
        arities, most = rng.choice((((0,), 8), ((0, 1, 1), 5), ((1, 1, 2), 3), ((0, 1, 2, 2), 4)))
        self.tabled = {f"p{letter}": rng.choice(arities) for letter in "abcdefgh"[: rng.randint(2, most)]}
        self.constants = CONSTANTS[: rng.randint(2, 4)]
        self.negative = rng.choice((0.3, 0.5, 0.7))

    def call(self, name: str, names: Sequence[str], bound: float) -> Call:
        def pick() -> str:
            return self.rng.choice(self.constants if not names or self.rng.random() < bound else names)

        return Call(name, tuple(pick() for _ in range(self.tabled.get(name, 2))))

    def body(self, length: int, negative: float) -> tuple[list[Literal], list[str]]:
        """Gives the goals, and the variables that they bind. A negated call is ground when it runs."""
        rng = self.rng
        goals: list[Literal] = []
        for _ in range(length):
            name = rng.choice(list(self.tabled))
            if rng.random() < 0.02:
                goals.append(UNDEFINED)
            elif rng.random() >= negative:
                goals.append(self.call(name, "XYZ", 0.2))
            else:
                if self.tabled[name] and rng.random() < 0.5:
                    goals.append(self.call("e", "XYZ", 0.1))
                call = self.call(name, variables(goal for goal in goals if isinstance(goal, Call)), 0.15)
                goals += [Call("constant", (variable,)) for variable in variables([call]) if self.is_open]
                goals.append(Negated(call))
        return goals, variables(goal for goal in goals if isinstance(goal, Call))

    def clauses(self) -> list[tuple[Call, list[Literal]]]:
        rng, free = self.rng, ["V", "W"] * self.is_open
        clauses: list[tuple[Call, list[Literal]]] = []
        for name, arity in self.tabled.items():
            own: list[tuple[Call, list[Literal]]] = []
            own += [(self.call(name, free, 0.7), []) for _ in range(2 * arity + 1) if rng.random() < 0.15]
            for _ in range(rng.randint(1, 3)):
                body, bound = self.body(rng.choice((1, 1, 2, 2, 3)), self.negative)
                if self.facts is not None and rng.random() < 0.5:  # so that changes matter
                    body.insert(rng.randint(0, len(body)), self.call("e", "", 1))
                own.append((self.call(name, bound + free[:1], 0.15), body))
            rng.shuffle(own)
            clauses += own
        edges = dict.fromkeys(self.call("e", "", 1) for _ in range(rng.randint(2, 7)))
        clauses += [(edge, []) for edge in (edges if self.facts is None else (f.head for f in self.facts))]
        return clauses + [(Call("constant", (each,)), []) for each in self.constants if self.is_open]

    def query(self, model: WellFoundedModel) -> TruthQuery:
        body, shown = self.body(self.rng.choice((1, 1, 1, 2)), 0.2)
        goals = f"call_delays(({conjunction(body)}), Delays), (Delays == true -> T = true ; T = undefined)"
        query = TruthQuery(goals, [*shown, "T"], set(model.answers(body, shown)), distinct=not self.is_open)
        query.vary(self.rng)
        return query


def build(rng: random.Random, facts: list[Rule] | None = None) -> Program:
    generator = Generator(rng, facts)
    clauses = generator.clauses()
    model = WellFoundedModel(clauses)
    return Program(
        {f"{name}/{arity}": rng.choice(MODES) for name, arity in generator.tabled.items()},
        [Rule(*clause).text() for clause in clauses],
        [generator.query(model) for _ in range(rng.randint(2, 5))],
    )


def with_plain_negation(clauses: list[str]) -> list[str]:
    """Writes \\+ where it means tnot/1: where the negated predicate may call the clause's own."""
    names = [re.findall(r"\b[a-z]\w*", clause) for clause in clauses]
    calls = {(head, callee) for head, *body in names for callee in body}
    while further := {(a, d) for a, b in calls for c, d in calls if b == c} - calls:
        calls |= further

    def rewrite(clause: str, head: str) -> str:
        return re.sub(r"tnot(?=\((\w+))", lambda it: "\\+" if (it[1], head) in calls else it[0], clause)

    return [rewrite(clause, head) for clause, (head, *_) in zip(clauses, names)]


def generate(seed: int, kind: str) -> Program:
    return build(random.Random(f"{kind}:{seed}"))
