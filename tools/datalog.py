"""Goals and rules over constants, each with its Prolog text and its bottom-up meaning."""

import functools
import itertools
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple, Protocol

from prolog_terms import is_variable

Row = tuple[str, ...]
Bindings = dict[str, str]
Model = defaultdict[str, set[Row]]
CONSTANTS = ("1", "2", "3", "4")
# An open answer is judged by its instances; two constants that no program names suffice
# to tell a variable from a constant, and a shared variable from distinct ones.
UNIVERSE = CONSTANTS + ("u", "v")


class Goal(Protocol):
    def text(self) -> str: ...

    def solve(self, model: Model, bindings: Bindings) -> Iterator[Bindings]: ...


class Call(NamedTuple):
    name: str
    arguments: Row

    def text(self) -> str:
        return f"{self.name}({','.join(self.arguments)})" if self.arguments else self.name

    def row(self, bindings: Bindings) -> Row:
        return tuple(bindings.get(term, term) for term in self.arguments)

    def solve(self, model: Model, bindings: Bindings) -> Iterator[Bindings]:
        rows: Iterable[Row] = model[self.name]
        free: dict[str, int] = {}
        for i, term in enumerate(self.row(bindings)):
            if term in free:
                rows = [row for row in rows if row[i] == row[free[term]]]
            elif is_variable(term):
                free[term] = i
            else:
                rows = [row for row in rows if row[i] == term]
        for row in rows:
            yield bindings | {term: row[i] for term, i in free.items()}


class Computed(NamedTuple):
    """A goal with at most one solution: `meaning` gives its new bindings, or None for failure."""

    source: str
    meaning: Callable[[Model, Bindings], Bindings | None]

    def text(self) -> str:
        return self.source

    def solve(self, model: Model, bindings: Bindings) -> Iterator[Bindings]:
        found = self.meaning(model, bindings)
        if found is not None:
            yield bindings | found


class Rule(NamedTuple):
    head: Call
    body: Sequence[Goal] = ()

    def text(self) -> str:
        return f"{self.head.text()} :- {conjunction(self.body)}." if self.body else f"{self.head.text()}."


def conjunction(goals: Sequence[Goal]) -> str:
    return ", ".join(goal.text() for goal in goals)


def variables(calls: Iterable[Call]) -> list[str]:
    return list(dict.fromkeys(term for call in calls for term in call.arguments if is_variable(term)))


def solutions(goals: Sequence[Goal], model: Model, bindings: Bindings) -> Iterator[Bindings]:
    if not goals:
        yield bindings
        return
    for extended in goals[0].solve(model, bindings):
        yield from solutions(goals[1:], model, extended)


@functools.lru_cache(maxsize=4096)
def instances(row: Row) -> frozenset[Row]:
    call = Call("", row)
    free = variables([call])
    choices = itertools.product(UNIVERSE, repeat=len(free))
    return frozenset(call.row(dict(zip(free, values))) for values in choices)


def saturate(rules: Sequence[Rule], model: Model, given: Bindings | None = None) -> Model:
    """Adds to `model` what the rules derive, with the variables in `given` fixed, until nothing is new."""
    grew = True
    while grew:
        grew = False
        for head, body in rules:
            rows = {head.row(found) for found in solutions(body, model, given or {})}
            fresh = set().union(*map(instances, rows)) - model[head.name]
            model[head.name] |= fresh
            grew = grew or bool(fresh)
    return model
