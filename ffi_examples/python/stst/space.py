"""Spaces, and the decorators that table a relation or a function."""

import ctypes
import inspect
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import ParamSpec, Self, TypeVar

from . import abi, hooks
from .abi import Mode, lib
from .evaluation import Evaluator, Results, Step
from .functions import tabled_function
from .native import Event, Native
from .terms import Row, Term, Token

P = ParamSpec("P")
R = TypeVar("R")


@dataclass(frozen=True)
class Statistics:
    subgoals: int
    answers: int
    bytes: int
    conversions: int
    restarts: int


@dataclass(frozen=True)
class Goal:
    """A call of a relation. Iterate over it for its answers, each a tuple of all its arguments."""

    _relation: "Relation"
    _tokens: list[Token]

    def then(self, continuation: Callable[..., Results]) -> Step:
        """For a rule to yield: calls `continuation` with each answer, whenever that is found."""
        return Step(self._relation._table, self._tokens, continuation)

    def __iter__(self) -> Iterator[Row]:
        return self._read(self._relation._evaluator.evaluate(self._relation._table, self._tokens))

    def __bool__(self) -> bool:
        return any(True for _ in self)

    def _read(self, start: int) -> Iterator[Row]:
        cursor = ctypes.c_uint64(start)
        while True:
            status, answer = self._relation._evaluator.next_answer(self._tokens, cursor)
            if status == abi.WAIT:
                raise abi.IncompleteError(
                    f"this call of {self._relation.name} depends on its caller, so its answers are not all known;"
                    " a rule that recurses must yield goal.then(...)"
                )
            if status != abi.OK:
                return
            yield answer


class Relation:
    """A tabled relation. Calling it makes a Goal."""

    def __init__(
        self, evaluator: Evaluator, name: str, arity: int, mode: Mode, rule: Callable[..., Results]
    ) -> None:
        self.name, self.arity, self._evaluator = name, arity, evaluator
        self._table = evaluator.new_table(name, arity, mode, rule)

    def __call__(self, *args: Term) -> Goal:
        if len(args) != self.arity:
            raise TypeError(f"{self.name} takes {self.arity} arguments, not {len(args)}")
        return Goal(self, self._evaluator.atoms.flatten(args))


class Space:
    """Holds tables, for the thread that opens it. As a context manager it closes itself."""

    def __init__(self, *, memory_limit: int = 0, trace: Callable[[Event], object] | None = None) -> None:
        if not 0 <= memory_limit < 2**64:
            raise ValueError("memory_limit must be a number of bytes, or 0 for none")
        self._native = Native(trace)
        self._native(lib.stst_set_memory_limit, memory_limit)
        self._evaluator = Evaluator(self._native)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        if self._native.thread is not None:
            self._native.require_usable()
            if self._evaluator.depth:
                raise abi.Error("a space cannot be closed while it evaluates")
            self._native.close()

    def relation(self, mode: Mode = Mode.RETROACTIVE) -> Callable[[Callable[..., Results]], Relation]:
        """Tables a rule, which gets a call's arguments and yields facts and `goal.then(...)` steps."""
        if not isinstance(mode, Mode):
            raise TypeError("write @space.relation() or @space.relation(Mode.VARIANT)")

        def declare(rule: Callable[..., Results]) -> Relation:
            parameters = inspect.signature(rule).parameters.values()
            if any(each.kind > each.POSITIONAL_OR_KEYWORD for each in parameters):
                raise TypeError("a rule takes a fixed number of positional arguments")
            return Relation(self._evaluator, rule.__name__, len(parameters), mode, rule)

        return declare

    def function(self, body: Callable[P, R]) -> Callable[P, R]:
        """Tables a pure function from terms to a term, which may then recurse to any depth."""
        return tabled_function(self._evaluator, body)

    def statistics(self, relation: Relation | None = None) -> Statistics:
        raw = abi.Statistics(ctypes.sizeof(abi.Statistics))
        self._native(lib.stst_get_statistics, self._table(relation), raw)
        return Statistics(raw.subgoals, raw.answers, raw.bytes, raw.conversions, raw.restarts)

    def abolish(self, relation: Relation | None = None) -> None:
        """Forgets the answers of one relation, or of all tables, as is needed when their data change."""
        self._native.sheltered(lib.stst_abolish_table, self._table(relation))

    def show(self, relation: Relation | None = None, *, dot: bool = False) -> str:
        """Describes one relation's table, or all tables, as text or for Graphviz."""
        pieces: list[bytes] = []

        def write(text: int, length: int) -> int:
            hooks.leave_if_exiting()
            pieces.append(ctypes.string_at(text, length))
            return 0

        writer, layout = hooks.hook(abi.Write, write, 1, self._native.raised), abi.DOT if dot else abi.TEXT
        self._native.sheltered(lib.stst_show_table, self._table(relation), layout, writer, None)
        return b"".join(pieces).decode()

    def _table(self, relation: Relation | None) -> int:
        return relation._table if relation else abi.ALL_TABLES
