"""The rows of a set of facts, with an index for each way in which they are asked."""

from collections.abc import Hashable
from typing import cast

from .abi import ATOM, FUNCTOR, VARIABLE
from .patterns import Pattern
from .terms import Row, Terms

# A row's arguments, in a form that is equal just when a table would take them for the same.
Identity = tuple[Hashable, ...]
Rows = dict[Identity, Row]


class FactStore:
    def __init__(self, terms: Terms) -> None:
        self.terms = terms
        self.rows: Rows = {}
        # By the places of the known arguments, and then by their values.
        self.indexes: dict[tuple[int, ...], dict[Identity, Rows]] = {}

    def identity(self, args: Row) -> Identity:
        return tuple([arg if type(arg) in (str, int) else self.symbols(arg) for arg in args])

    def symbols(self, term: Hashable) -> Hashable:
        """It holds no key, since a key lasts only while a table holds it."""
        tokens, names = self.terms.flatten([term]), self.terms.atoms.names
        if any(kind == VARIABLE for kind, _, _ in tokens):
            raise TypeError("a fact cannot hold an unknown")
        if len(tokens) == 1 and type(plain := self.terms.join(tokens[0], ())) in (str, int):
            return cast(Hashable, plain)
        named = [names[value] if kind in (ATOM, FUNCTOR) else value for kind, _, value in tokens]
        symbols: list[Hashable] = [
            (kind, size, type(name), name) for (kind, size, _), name in zip(tokens, named)
        ]
        return tuple(symbols)

    def as_added(self, row: Row) -> Row:
        """With its named tuples and their like, which the library gives as plain values."""
        return self.rows.get(self.identity(row), row)

    def add(self, identity: Identity, row: Row) -> None:
        self.rows[identity] = row
        for places, index in self.indexes.items():
            index.setdefault(tuple([identity[at] for at in places]), {})[identity] = row

    def remove(self, identity: Identity) -> None:
        del self.rows[identity]
        for places, index in self.indexes.items():
            key = tuple([identity[at] for at in places])
            del index[key][identity]
            if not index[key]:
                del index[key]

    def index(self, places: tuple[int, ...]) -> dict[Identity, Rows]:
        if places not in self.indexes:
            index: dict[Identity, Rows] = {}
            for identity, row in self.rows.items():
                index.setdefault(tuple([identity[at] for at in places]), {})[identity] = row
            self.indexes[places] = index
        return self.indexes[places]

    def matching(self, goal: Pattern) -> list[Row]:
        key = self.identity(tuple([goal.args[at] for at in goal.known]))
        if not goal.width:
            return [self.rows[key]] if key in self.rows else []
        rows = (self.index(tuple(goal.known)).get(key, {}) if key else self.rows).values()
        return list(rows) if goal.simple else [row for row in rows if goal.match(row) is not None]
