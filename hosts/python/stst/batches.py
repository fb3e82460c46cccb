"""Many answers at a time, to an array of tokens and back.

Where a column's values are constants of one type, its loops run in C. Everything else goes term by term.
"""

from array import array
from collections.abc import Sequence
from typing import Any

from .abi import ATOM, FLOAT, INTEGER, VARIABLE
from .native import TOKEN, unpack
from .patterns import Pattern, split
from .terms import Row, Terms, is_atom

# The first word of a constant's token. The second is its value.
HEADS = {kind: array("q", TOKEN.pack(kind, 0, 0))[0] for kind in (ATOM, INTEGER, FLOAT)}


def decode(terms: Terms, data: bytes, width: int) -> Sequence[Any]:
    """The terms of answers that have `width` each, end to end."""
    words = array("q", data)
    heads, values, names, atom = words[::2], words[1::2], terms.atoms.names, HEADS[ATOM]
    if heads == array("q", [atom]) * len(heads):
        return list(map(names.__getitem__, values))
    if set(heads) <= {atom, HEADS[INTEGER]}:
        return [names[value] if head == atom else value for head, value in zip(heads, values)]
    tokens = unpack(data)
    if all(kind != VARIABLE for kind, _, _ in tokens):
        return terms.build(tokens)
    # Each answer numbers its variables afresh.
    return [term for answer in split(tokens, width) for term in terms.build(answer)]


def encode(goal: Pattern, facts: list[Row]) -> "tuple[array[int], int] | None":
    """The answers that facts give to a goal, and their number. None if they need Pattern.match."""
    if not goal.simple:
        return None
    count, columns = len(facts), list(zip(*facts))
    for at in goal.known:
        known, column = goal.args[at], columns[at]
        kind = type(known)
        if set(map(type, column)) != {kind} or not (kind is int or is_atom(kind)):
            return None
        if column.count(known) < count:
            matching = [fact for fact in facts if fact[at] is known or fact[at] == known]
            return encode(goal, matching) if matching else (array("q"), 0)
    step = 2 * goal.width
    words = array("q", bytes(8 * step * count))
    for nth, at in enumerate(goal.open):
        if (encoded := encode_column(goal.terms, columns[at])) is None:
            return None
        words[2 * nth :: step] = array("q", [HEADS[encoded[0]]]) * count
        words[2 * nth + 1 :: step] = encoded[1]
    return words, count


def encode_column(terms: Terms, column: Row) -> "tuple[int, array[int]] | None":
    """The kind and the values of its tokens."""
    kind, *others = set(map(type, column))
    try:
        if others:
            return None
        if kind is str:
            return ATOM, array("q", list(map(terms.atoms.strings.__getitem__, column)))
        if kind is int:
            return INTEGER, array("q", column)
        if kind is float:
            return FLOAT, array("q", array("d", column).tobytes())
        return (ATOM, array("q", list(map(terms.key, column)))) if is_atom(kind) else None
    except OverflowError:
        return None
