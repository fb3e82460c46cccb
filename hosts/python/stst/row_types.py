"""Which classes a table's calls or answers came in, since it stores named tuples and their like as plain values."""

from collections.abc import Sequence
from typing import Any, TypeAlias

from .subclasses import Subclass
from .terms import Marks, Row, Terms, Token, Var

# The marks of one argument; None for a variable.
Types: TypeAlias = tuple[tuple[int, Subclass], ...] | None


class RowTypes:
    """Most rows have, in each argument, the classes that it had first. Only the others are listed."""

    def __init__(self, terms: Terms, arity: int) -> None:
        self.terms = terms
        self.usual: list[Types] = [None] * arity
        self.unusual: dict[tuple[Token, ...], list[Types]] = {}
        # Whether a subclass has been seen.
        self.used = False

    def clear(self, loaded: bool = False) -> None:
        """A table that is `loaded` has plain rows that were never noted."""
        self.usual, self.unusual, self.used = [() if loaded else None for _ in self.usual], {}, False

    def note(self, row: Row, typed: bool) -> None:
        """`typed` says whether the row holds an instance of a subclass."""
        if not typed and not self.used:
            if None in self.usual:
                self.usual = [was if is_unknown(arg) else () for was, arg in zip(self.usual, row)]
            return
        types = [self.types_of(arg) for arg in row]
        self.used = True
        self.usual = [new if was is None else was for was, new in zip(self.usual, types)]
        if any(new not in (None, was) for was, new in zip(self.usual, types)):
            self.unusual[tuple(self.terms.flatten(row))] = types
        elif self.unusual:
            self.unusual.pop(tuple(self.terms.flatten(row)), None)

    def are_usual(self, types: list[Types]) -> bool:
        """Stands for `note` on rows that all have these types, or gives False."""
        if None in self.usual:
            self.usual = [new if was is None else was for was, new in zip(self.usual, types)]
            self.used = self.used or any(self.usual)
        return types == self.usual and not self.unusual

    def types_of(self, arg: object) -> Types:
        marks: Marks = []
        self.terms.flatten([arg], None, marks)
        return None if is_unknown(arg) else tuple(marks)

    def restore(self, row: Row) -> Row:
        if not self.used:
            return row
        types = self.unusual.get(tuple(self.terms.flatten(row)), self.usual) if self.unusual else self.usual
        return tuple(self.dress(arg, marks) if marks else arg for arg, marks in zip(row, types))

    def restore_column(self, at: int, column: Sequence[Any]) -> Sequence[Any]:
        """Stands for `restore` while no row is unusual."""
        return [self.dress(arg, marks) for arg in column] if (marks := self.usual[at]) else column

    def dress(self, arg: object, marks: tuple[tuple[int, Subclass], ...]) -> object:
        if len(marks) == 1 and marks[0][0] == 0:
            return marks[0][1].dress(arg)
        variables = dict(enumerate(self.terms.variables([arg])))
        return self.terms.build(self.terms.with_types(self.terms.flatten([arg]), marks), variables)[0]


def is_unknown(arg: object) -> bool:
    return arg is ... or isinstance(arg, Var)
