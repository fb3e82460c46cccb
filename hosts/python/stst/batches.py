"""Many answers at a time, to an array of tokens and back.

Where all answers have one shape, of constants and tuples, they go column by column and the loops run in C.
Any others go term by term.
"""

import struct
from array import array
from collections.abc import Iterable, Iterator, Sequence
from itertools import repeat
from operator import is_
from typing import Any, TypeAlias

from .abi import ATOM, FLOAT, FUNCTOR, INTEGER, VARIABLE
from .atoms import TUPLE
from .native import unpack
from .patterns import Pattern, split
from .row_types import RowTypes, Types
from .terms import Marks, Row, Terms, is_atom

# A token is two words: its kind and size, which are its head, and its value.
Words: TypeAlias = "array[int]"
HEAD = struct.Struct("II")
# One token of every answer: their head, and their values.
Slot: TypeAlias = tuple[bytes, Words]
ATOMS, INTEGERS, FLOATS = (HEAD.pack(kind, 0) for kind in (ATOM, INTEGER, FLOAT))
# The most tokens of a term that goes by columns.
MOST_SLOTS = 12


class Uneven(Exception):
    """The answers do not go by columns."""


def decode(terms: Terms, data: bytes, width: int, count: int) -> list[Sequence[Any]]:
    """For each of a call's variables, its terms in `count` answers."""
    words = array("q", data)
    step = len(words) // count
    if step <= 2 * MOST_SLOTS and words[::2] == words[:step:2] * count:
        slots = ((data[8 * at : 8 * at + 8], words[at + 1 :: step]) for at in range(0, step, 2))
        try:
            return [decode_column(terms, slots) for _ in range(width)]
        except Uneven:
            pass
    tokens = unpack(data)
    if all(kind != VARIABLE for kind, _, _ in tokens):
        built = terms.build(tokens)
        return [built[nth::width] for nth in range(width)]
    # Each answer numbers its variables afresh.
    return list(zip(*map(terms.build, split(tokens, width))))


def decode_column(terms: Terms, slots: Iterator[Slot]) -> Sequence[Any]:
    head, values = next(slots)
    if head == ATOMS:
        return list(map(terms.atoms.names.__getitem__, values))
    if head == INTEGERS:
        return values
    if head == FLOATS:
        return array("d", values.tobytes())
    kind, size = HEAD.unpack(head)
    if kind != FUNCTOR or not size or values.count(TUPLE) < len(values):
        raise Uneven
    return list(zip(*[decode_column(terms, slots) for _ in range(size)]))


def encode(goal: Pattern, facts: list[Row], known_types: RowTypes) -> tuple[Words, int] | None:
    """The answers that facts give to a goal, and their number. None if they need Pattern.match."""
    if not goal.simple:
        return None
    count = len(facts)
    slots: list[Slot] = []
    types: list[Types] = []
    try:
        for at, column in enumerate(zip(*facts)):
            marks: Marks = []
            if at in goal.open:
                slots += encode_column(goal.terms, column, [], marks)
            elif type(known := goal.args[at]) is not str or not all(map(is_, column, repeat(known))):
                for _, values in encode_column(goal.terms, (known, *column), [], marks):
                    if values.count(wanted := values[0]) <= count:
                        matching = [fact for fact, value in zip(facts, values[1:]) if value == wanted]
                        return encode(goal, matching, known_types) if matching else (array("q"), 0)
            types.append(tuple(marks))
    except (Uneven, struct.error):
        return None
    if not known_types.are_usual(types):
        return None
    words = array("q", b"".join([head + bytes(8) for head, _ in slots])) * count
    for nth, (_, values) in enumerate(slots):
        words[2 * nth + 1 :: 2 * len(slots)] = values
    return words, count


def encode_column(terms: Terms, column: Row, slots: list[Slot], marks: Marks) -> list[Slot]:
    """Adds the slots of some terms to `slots`."""
    kind, *others = set(map(type, column))
    if others or len(slots) == MOST_SLOTS:
        raise Uneven
    if kind is str:
        slots.append((ATOMS, integers(map(terms.atoms.strings.__getitem__, column), len(column))))
    elif kind is int:
        slots.append((INTEGERS, integers(column, len(column))))
    elif kind is float:
        slots.append((FLOATS, array("q", array("d", column).tobytes())))
    elif is_atom(kind):
        slots.append((ATOMS, integers(map(terms.key, column), len(column))))
    elif issubclass(kind, tuple) and len(set(map(len, column))) == 1:
        if kind is not tuple:
            if terms.subclass(kind).fields is None or hasattr(column[0], "__dict__"):
                raise Uneven
            marks.append((len(slots), terms.subclass(kind)))
        slots.append((HEAD.pack(FUNCTOR, len(column[0])), array("q", [TUPLE]) * len(column)))
        for part in zip(*column):
            encode_column(terms, part, slots, marks)
    else:
        raise Uneven
    return slots


def integers(values: Iterable[int], count: int) -> Words:
    # Several times as fast as letting the array take each.
    return array("q", struct.pack(f"{count}q", *values))
