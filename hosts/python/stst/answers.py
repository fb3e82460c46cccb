"""Storing the facts that a rule finds, and reading a call's answers."""

from collections.abc import Iterable, Iterator
from ctypes import c_uint64
from dataclasses import dataclass, field
from typing import Any
from weakref import ref

from . import abi, batches
from .abi import CONDITIONAL, OK, lib
from .native import TOKEN, Native, token_array, unpack
from .patterns import Pattern
from .tables import Table
from .terms import Marks, Row, Term, Token

# So many facts are stored at once.
BATCH = 512


@dataclass(slots=True)
class Returned:
    """What a tabled function gave: the term for its subgoal's last variable, which needs no matching."""

    value: Term


@dataclass(slots=True)
class Owner:
    """The generator whose rule is running."""

    generator: int
    frame: int
    table: Table
    subgoal: Pattern
    # The conditions of the answers that led here, and so of those that follow.
    delays: tuple[Token, ...] = ()
    # The facts that are still to be stored.
    found: list[Row] = field(default_factory=list)
    # How many tasks had been asked for when it was last seen to run.
    seen: int = -1

    def batch(self) -> int:
        # A ground call is complete at its first answer, and its rule must stop there.
        return BATCH if self.subgoal.width and not self.table.merges else 1


class Position:
    """How far a call's answers have been read."""

    __slots__ = "__weakref__", "ahead", "cursor", "delays", "ended", "frame", "table", "unread"

    def __init__(self, table: Table, frame: int, cursor: int) -> None:
        self.table, self.frame, self.cursor = table, frame, c_uint64(cursor)
        self.delays: tuple[Token, ...] = ()
        # For an iterator: the answers that it has read ahead, those not yet given, and why it may give no more.
        self.ahead: list[Row] = []
        self.unread: Iterable[Row] = ()
        self.ended = ""


class Positions:
    """Those that somebody may read on from. A WeakSet would run Python code as each dies, and drop a Ctrl-C there."""

    def __init__(self) -> None:
        self.references: set[ref[Position]] = set()

    def new(self, table: Table, frame: int, cursor: int) -> Position:
        position = Position(table, frame, cursor)
        self.references.add(ref(position, self.references.discard))
        return position

    def __iter__(self) -> Iterator[Position]:
        return filter(None, [each() for each in self.references.copy()])


def read(
    native: Native, goal: Pattern, position: Position, many: bool
) -> tuple[int, list[Row], Token | None]:
    """Gives some answers as instances of the goal. A conditional one comes alone, with its delay."""
    if many:
        status, data = native.receive(lib.stst_next_answers, position.cursor, last=(native.count,))
    else:
        status, data = native.receive(lib.stst_next_answer, position.cursor)
    if status not in (OK, CONDITIONAL):
        return status, [], None
    delay = None
    if status == CONDITIONAL:
        data, [delay] = data[: -TOKEN.size], unpack(data[-TOKEN.size :])
    return OK, instances(position.table, goal, data, native.count.value if many else 1), delay


def instances(table: Table, goal: Pattern, data: bytes, count: int) -> list[Row]:
    columns, types = batches.decode(goal.terms, data, goal.width, count), table.answer_types
    if types.unusual or not goal.simple:
        return [goal.with_known(types.restore(row)) for row in goal.instances(columns, count)]
    return goal.instances(
        list(map(types.restore_column, goal.open, columns)) if types.used else columns, count
    )


def store(native: Native, owner: Owner) -> None:
    """Inserts the facts that were found, if they match. After an error they are still to be stored."""
    facts, table, goal = owner.found, owner.table, owner.subgoal
    if set(map(len, facts)) != {table.arity}:
        raise not_a_fact(table, next(fact for fact in facts if len(fact) != table.arity))
    alone = bool(owner.delays or table.merges) or owner.generator == abi.UPDATE_RUN
    if not alone and (encoded := batches.encode(goal, facts, table.answer_types)):
        words, count = encoded
        if count:
            array = abi.Token.from_buffer(words) if words else None
            native(lib.stst_insert_answers, owner.frame, array, len(words) // 2, count)
    else:
        answers = [answer for fact in facts if (answer := match(table, goal, fact)) is not None]
        if table.merges:
            facts.clear()  # a join may call a tabled function, which would store them again
        for answer in answers if alone else ():
            tokens = [*answer, *owner.delays]
            if owner.frame == abi.UPDATE_RUN:
                status = native.send(lib.stst_derive, (), tokens)
            else:
                status = native.send(lib.stst_insert_answer, (owner.frame,), tokens)
            if status == abi.JOIN:
                join(native, owner, answer)
        if answers and not alone:
            every = [token for answer in answers for token in answer]
            native.send(lib.stst_insert_answers, (owner.frame,), every, len(answers))
    facts.clear()


def store_result(native: Native, owner: Owner, result: Returned) -> None:
    variables = native.terms.variables(owner.subgoal.args) if owner.subgoal.width > 1 else []
    answer = native.terms.flatten_exactly([*variables[:-1], result.value])
    native.send(lib.stst_insert_answer, (owner.frame,), [*answer, *owner.delays])


def match(table: Table, goal: Pattern, fact: Row) -> list[Token] | None:
    marks: Marks = []
    if (answer := goal.match(fact, marks)) is not None:
        table.answer_types.note(fact, bool(marks))
    return answer


def join(native: Native, owner: Owner, answer: list[Token]) -> None:
    table, goal = owner.table, owner.subgoal
    given = [*answer, *owner.delays]
    status, stored = native.receive(lib.stst_present_answer, owner.frame, token_array(given), len(given))
    if status != OK:
        return
    [present], [new] = (
        goal.instances(list(zip(native.terms.build(each))), 1) for each in (unpack(stored), answer)
    )
    present, joined = table.answer_types.restore(present), list(table.answer_types.restore(new))
    for at, mode in table.keep.items():
        if callable(mode):
            joined[at] = mode(present[at], joined[at])
    if (tokens := match(table, goal, tuple(joined))) is not None:
        native.send(lib.stst_insert_joined, (owner.frame,), [*tokens, *owner.delays])


def not_a_fact(table: Table, result: Any) -> TypeError:
    return TypeError(f"expected a tuple of {table.arity} terms or goal.then(...), not {result!r}")
