"""Iterating over a goal's answers."""

from collections.abc import Iterator
from operator import length_hint

from . import abi, answers
from .abi import lib
from .answers import Position
from .evaluation import Evaluator
from .hooks import require_stack
from .patterns import Pattern
from .tables import Table
from .terms import Row

# Some answers, and whether they are undefined.
Batch = tuple[Iterator[Row], bool]


class Readers:
    def __init__(self, evaluator: Evaluator) -> None:
        self.evaluator = evaluator

    def start(self, table: Table, goal: Pattern, many: bool) -> Iterator[Batch]:
        """Evaluates a goal now, and reads its answers when they are wanted: one at a time, or `many`."""
        position = self.evaluator.evaluate(self.evaluator.call(self.evaluator.caller, table, goal))
        return self.read(goal, position, many)

    def read(self, goal: Pattern, position: Position, many: bool) -> Iterator[Batch]:
        evaluator, table, demanded = self.evaluator, position.table, False
        while not position.ended:
            require_stack()
            before = position.cursor.value
            status, position.ahead, delay = answers.read(evaluator.native, goal, position, many)
            # Until its subgoal is complete, a conditional answer may still turn true or false.
            if status == abi.WAIT or (delay and not evaluator.is_complete(position.frame)):
                position.cursor.value = before
                if demanded:
                    raise incomplete(table)
                try:
                    evaluator.evaluate(evaluator.demand_complete(position.frame))
                except abi.IncompleteError as error:
                    raise incomplete(table) from error
                demanded = True
            elif status == abi.OK:
                position.unread = unread = iter(position.ahead)
                yield unread, delay is not None
            else:
                return
        raise abi.Error(position.ended)

    def end(self, table: Table | None, reason: str) -> None:
        """Makes the iterators of a table, or of all, raise an error when they are next asked."""
        for position in self.evaluator.positions:
            finished = position.cursor.value == abi.END and not length_hint(position.unread)
            if table in (None, position.table) and not finished:
                position.ended = reason
                position.ahead.clear()

    def abolish(self, table: Table, pattern: Pattern) -> None:
        self.evaluator.native.send(lib.stst_abolish_subgoals, (table.handle,), pattern.tokens, 0)
        self.evaluator.collect_if_due()


def incomplete(table: Table) -> abi.IncompleteError:
    return abi.IncompleteError(
        f"this call of {table.name} depends on its caller, so its answers are not all known;"
        " a rule that recurses must yield goal.then(...) or goal.otherwise(...)"
    )
