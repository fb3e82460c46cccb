"""Iterating over a goal's answers, and keeping abolished answers for the iterators that are still open."""

from collections.abc import Iterator
from ctypes import c_uint64
from weakref import WeakSet

from . import abi
from .abi import lib
from .evaluation import Evaluator
from .native import token_array
from .tables import Table
from .terms import Row, Token


class Position:
    def __init__(self, call: abi.CallInfo) -> None:
        self.frame, self.cursor = call.frame, c_uint64(call.cursor)


class Readers:
    def __init__(self, evaluator: Evaluator) -> None:
        self.evaluator = evaluator
        # Each lives as long as its iterator has answers to give.
        self.open: WeakSet[Position] = WeakSet()
        # Those that may be reading abolished answers; None if nothing waits to be freed.
        self.old: WeakSet[Position] | None = None

    def start(self, table: Table, goal: list[Token]) -> Iterator[tuple[Row, bool]]:
        """Evaluates a goal now. The iterator gives each answer, and whether it is undefined."""
        if self.old is not None and not self.old:
            self.collect()
        position = Position(self.evaluator.evaluate(self.evaluator.call, table.handle, goal))
        self.open.add(position)
        return self.read(table, goal, position)

    def read(self, table: Table, goal: list[Token], position: Position) -> Iterator[tuple[Row, bool]]:
        evaluator, demanded = self.evaluator, False
        while True:
            before = position.cursor.value
            status, answer, delay = evaluator.next_answer(goal, position.cursor)
            # Until its subgoal is complete, a conditional answer may still turn true or false.
            if status == abi.WAIT or (delay and not evaluator.is_complete(position.frame)):
                position.cursor.value = before
                if demanded:
                    raise incomplete(table)
                try:
                    evaluator.evaluate(evaluator.demand_complete, position.frame)
                except abi.IncompleteError as error:
                    raise incomplete(table) from error
                demanded = True
            elif status == abi.OK:
                yield answer, delay is not None
            else:
                return

    def abolish(self, table: Table, pattern: list[Token]) -> None:
        native = self.evaluator.native
        native.sheltered(lib.stst_abolish_subgoals, table.handle, token_array(pattern), len(pattern), 0)
        self.old = WeakSet(self.open)
        self.collect()

    def collect(self) -> None:
        # An evaluation holds cursors and delays that are not listed here.
        if not self.evaluator.depth:
            held = [handle for each in self.open for handle in (each.frame, each.cursor.value)]
            self.evaluator.native.sheltered(lib.stst_collect, (c_uint64 * len(held))(*held), len(held))
            self.old = self.old or None


def incomplete(table: Table) -> abi.IncompleteError:
    return abi.IncompleteError(
        f"this call of {table.name} depends on its caller, so its answers are not all known;"
        " a rule that recurses must yield goal.then(...) or goal.otherwise(...)"
    )
