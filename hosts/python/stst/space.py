"""Spaces, and the decorators that table a relation or a function."""

import ctypes
import inspect
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, fields
from types import MethodType
from typing import Any, ParamSpec, Self, TypeAlias, TypeVar, cast

from . import abi, figures
from .abi import Mode, lib
from .evaluation import Evaluator, Results
from .fact_store import FactStore
from .facts import Facts
from .files import FilePath, Files, indicator
from .functions import tabled_function
from .goals import Goal, Method, Relation
from .native import Event, Native
from .patterns import Pattern
from .readers import Readers
from .report import ReportRow, report_rows, report_text
from .tables import Join, Keep, Table, by_position, known_positions
from .terms import Row

P = ParamSpec("P")
R = TypeVar("R")
# A relation, or a function that `Space.function` gave.
Tabled: TypeAlias = Callable[..., Any]
ABOLISHED = "this iterator's table was abolished"


@dataclass(frozen=True)
class Statistics:
    subgoals: int
    answers: int
    bytes: int
    conversions: int
    restarts: int
    reevaluations: int = 0
    fallbacks: int = 0
    evictions: int = 0
    recomputations: int = 0


class Space:
    """Holds tables, for the thread that opens it. As a context manager it closes itself."""

    def __init__(
        self, *, memory_limit: int = 0, memory_budget: int = 0, trace: Callable[[Event], object] | None = None
    ) -> None:
        for name, size in ("memory_limit", memory_limit), ("memory_budget", memory_budget):
            if not 0 <= size < 2**64:
                raise ValueError(f"{name} must be a number of bytes, or 0 for none")
        self._native = Native(trace)
        self._native(lib.stst_set_memory_limit, memory_limit)
        self._native(lib.stst_set_memory_budget, memory_budget)
        self._evaluator = Evaluator(self._native)
        self._catalog = self._evaluator.catalog
        self._readers, self._files = Readers(self._evaluator), Files(self._evaluator)
        self._functions: dict[Tabled, Table] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        if self._native.thread is not None:
            self._native.require_usable()
            if self._evaluator.depth:
                raise abi.Error("a space cannot be closed while it evaluates")
            self._readers.end(None, "the space is closed")
            self._native.close()

    def relation(
        self,
        mode: Mode | None = None,
        *,
        keep: Mapping[str, Keep | Join] | None = None,
        known: str | Iterable[str] = (),
        monotonic: bool = False,
    ) -> Callable[[Callable[..., Results]], Relation]:
        """Tables a rule, which gets a call's arguments and yields facts and `goal.then(...)` steps.

        `keep` names parameters of which only the best value is kept, as in {"length": Keep.MIN}.
        `known` names those that every call must give. A method's first parameter must be named `self`.
        A `monotonic` relation is kept up answer by answer when facts change, and is by default variant.
        """
        if mode is None:
            mode = Mode.VARIANT if monotonic else Mode.RETROACTIVE
        if not isinstance(mode, Mode):
            raise TypeError("write @space.relation() or @space.relation(Mode.VARIANT)")
        known = [known] if isinstance(known, str) else list(known)

        def declare(rule: Callable[..., Results]) -> Relation:
            parameters = inspect.signature(rule).parameters
            if any(each.kind > each.POSITIONAL_OR_KEYWORD for each in parameters.values()):
                raise TypeError("a rule takes a fixed number of positional arguments")
            names = list(parameters)
            modes, given = by_position(keep or {}, names), known_positions(known, names)
            if modes.keys() & given:
                raise TypeError("a parameter cannot be named by both `keep` and `known`")
            if names[:1] == ["self"] and is_in_class(rule):
                return cast(Relation, Method(rule, declare))
            table = Table(
                self._native.terms,
                rule.__name__,
                len(names),
                mode,
                rule,
                modes,
                abi.MONOTONIC * bool(monotonic),
            )
            return Relation(self._readers, self._catalog.declare(table), given)

        return declare

    def function(self, body: Callable[P, R]) -> Callable[P, R]:
        """Tables a pure function from terms to a term, which may then recurse to any depth."""
        tabled, self._functions[tabled] = tabled_function(self._evaluator, body)
        return tabled

    def facts(self, name: str, arity: int, rows: Iterable[Row] = ()) -> Facts:
        """Makes a set of tuples. When it changes, the relations and functions that have read it follow."""
        if not isinstance(name, str) or not isinstance(arity, int) or arity < 0:
            raise TypeError('write space.facts("edge", 2), with a name and a number of arguments')
        if not self._catalog.changing:
            if self._evaluator.depth:
                raise abi.Error("a space's first set of facts cannot be made while it evaluates")
            self._catalog.follow_changes()
        store = FactStore(self._native.terms)
        table = Table(
            store.terms,
            name,
            arity,
            Mode.VARIANT,
            lambda *args: store.matching(Pattern(store.terms, args)),
            flags=abi.DYNAMIC | abi.MONOTONIC,
        )
        table.facts = store
        return Facts(self._readers, self._catalog.declare(table), store, rows)

    def statistics(self, relation: Tabled | None = None) -> Statistics:
        raw = figures.Statistics(ctypes.sizeof(figures.Statistics))
        self._native(lib.stst_get_statistics, self._handle(relation), raw)
        return Statistics(*(getattr(raw, field.name) for field in fields(Statistics)))

    def report(self, *, dot: bool = False) -> str:
        """Lists the tables, largest first, with advice. With `dot`, draws which call which, for Graphviz."""
        return report_text(self._catalog, dot)

    def report_rows(self) -> list[ReportRow]:
        """The report's figures, as data."""
        return report_rows(self._catalog)

    def abolish(self, relation: Tabled | Goal | None = None) -> None:
        """Forgets the answers of one table or of all, as is needed when their data change.

        Given a goal, it forgets only the calls that match it, and open iterators keep their old answers.
        """
        if isinstance(relation, Goal):
            self._readers.abolish(relation._relation._table, relation._pattern)
        elif isinstance(relation, Method):
            for each in relation._bound.values():
                self.abolish(each)
        elif relation is None:
            self._native(lib.stst_abolish_table, abi.ALL_TABLES)
            self._readers.end(None, ABOLISHED)
            for table in self._catalog.tables:
                table.emptied()
            if self._evaluator.awaiting and not self._evaluator.depth:
                self._evaluator.evaluate(self._evaluator.update())
            self._native.terms.forget()
        else:
            self._native(lib.stst_abolish_table, self._handle(relation))
            self._readers.end(self._table(relation), ABOLISHED)
            self._table(relation).emptied()

    def save(self, path: FilePath, *relations: Tabled, fingerprint: str = "") -> int:
        """Saves these tables, or all. Gives the number of calls that were left out as unfinished."""
        return self._files.save(path, [*map(self._table, relations)] or self._catalog.tables, fingerprint)

    def load(self, path: FilePath, *, fingerprint: str = "") -> dict[str, Relation]:
        """Lets a file's tables replace those of their names. Gives each as a relation, under "name/arity"."""
        tables = self._files.load(path, fingerprint)
        for table in tables:
            self._readers.end(table, ABOLISHED)
        return {indicator(each): Relation(self._readers, each) for each in tables}

    def show(self, relation: Tabled | None = None, *, dot: bool = False) -> str:
        """Describes one relation's table, or all tables, as text or for Graphviz."""
        return self._native.text(lib.stst_show_table, self._handle(relation), abi.DOT if dot else abi.TEXT)

    def _table(self, tabled: Tabled) -> Table:
        if isinstance(tabled, Relation):
            return tabled._table
        if isinstance(tabled, Method):
            raise TypeError("each instance has its own table, so pass `instance.method`")
        if isinstance(tabled, MethodType):
            tabled = tabled.__func__
        if tabled not in self._functions:
            raise TypeError(f"{tabled!r} is not tabled in this space")
        return self._functions[tabled]

    def _handle(self, tabled: Tabled | None) -> int:
        return abi.ALL_TABLES if tabled is None else self._table(tabled).handle


def is_in_class(rule: Callable[..., Results]) -> bool:
    return getattr(rule, "__qualname__", "").split(".")[-2:-1] not in ([], ["<locals>"])
