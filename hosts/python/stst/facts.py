"""A set of facts that may change. Tables that have read it follow."""

from collections.abc import Iterable, Iterator, MutableSet
from typing import Any

from . import abi
from .abi import lib
from .fact_store import FactStore
from .goals import Relation
from .patterns import Pattern
from .readers import Batch, Readers
from .tables import Table
from .terms import Row


class Facts(Relation, MutableSet[Row]):
    """A set of tuples, and also a relation: calling it makes a Goal."""

    def __init__(self, readers: Readers, table: Table, store: FactStore, rows: Iterable[Row]) -> None:
        super().__init__(readers, table)
        self._store, self._evaluator, self._in_use = store, readers.evaluator, False
        self.update(rows)
        self._in_use = True

    def add(self, value: Row) -> None:
        self._change(value, abi.ADDED)

    def discard(self, value: Row) -> None:
        self._change(value, abi.REMOVED)

    def update(self, rows: Iterable[Row]) -> None:
        for row in list(rows):
            self.add(row)

    def clear(self) -> None:
        for row in self:
            self.discard(row)

    def __contains__(self, row: object) -> bool:
        return isinstance(row, tuple) and len(row) == self.arity and bool(self(*row))

    def __iter__(self) -> Iterator[Row]:
        return iter(self(*[...] * self.arity))

    def __len__(self) -> int:
        self._evaluator.read_facts(self._evaluator.caller, self._table, self(*[...] * self.arity)._pattern)
        return len(self._store.rows)

    def __repr__(self) -> str:
        return f"<{len(self._store.rows)} facts of {self.name}/{self.arity}>"

    @classmethod
    def _from_iterable(cls, rows: Iterable[Any]) -> set[Any]:
        return set(rows)

    def _answers(self, pattern: Pattern, many: bool) -> Iterator[Batch]:
        self._evaluator.read_facts(self._evaluator.caller, self._table, pattern)
        rows = self._store.matching(pattern)
        return iter([(iter(rows), False)] if rows else [])

    def _change(self, row: Row, how: int) -> None:
        native, store = self._evaluator.native, self._store
        native.require_usable()
        if not isinstance(row, tuple) or len(row) != self.arity:
            raise TypeError(f"a fact of {self.name} is a tuple of {self.arity} terms, not {row!r}")
        if self._evaluator.depth and self._in_use:
            raise abi.Error(f"the facts of {self.name} cannot change while a rule or a tabled function runs")
        native.terms.atoms.sweep_if_due()
        identity, tokens = store.identity(row), native.terms.flatten(row)
        if (identity in store.rows) == (how == abi.ADDED):
            return
        try:
            native.send(lib.stst_change, (self._table.handle,), tokens, how)
            if how == abi.ADDED:
                store.add(identity, row)
            else:
                store.remove(identity)
        except BaseException:
            # An interrupt may have left the change half made.
            store.indexes.clear()
            native(lib.stst_change, self._table.handle, None, 0, abi.CHANGED)
            raise
        self._evaluator.collect_if_due()
