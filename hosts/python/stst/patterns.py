"""A call's arguments: matching facts with them, and putting answers into them."""

from collections.abc import Iterable, Sequence
from itertools import repeat
from typing import Any

from .abi import FUNCTOR, VARIABLE
from .terms import Marks, Row, Terms, Token, Var


class Arguments:
    __slots__ = "_sweeps", "_tokens", "args", "exact", "terms", "typed"

    def __init__(self, terms: Terms, args: Row, exact: bool = False) -> None:
        """With `exact`, an instance of a subclass differs from the plain value that it equals."""
        marks: Marks = []
        self.terms, self.args, self.exact = terms, args, exact
        self._tokens = terms.flatten_exactly(args) if exact else terms.flatten(args, None, marks)
        self._sweeps = terms.atoms.sweeps
        # Whether they hold an instance of a subclass.
        self.typed = bool(marks)

    @property
    def tokens(self) -> list[Token]:
        if self._sweeps != self.terms.atoms.sweeps:
            Arguments.__init__(self, self.terms, self.args, self.exact)
        return self._tokens


class Pattern(Arguments):
    __slots__ = "known", "open", "simple", "width"

    def __init__(self, terms: Terms, args: Row) -> None:
        Arguments.__init__(self, terms, args)
        # The places of the arguments that are variables, and of those that have none.
        self.open: list[int] = []
        self.known: list[int] = []
        # The number of variables, and so of terms in an answer.
        width = occurrences = at = 0
        due, ground = 1, True
        for kind, size, value in self._tokens:
            if kind == VARIABLE:
                width, occurrences, ground = width + (value == width), occurrences + 1, False
            due += size - 1 if kind == FUNCTOR else -1
            if not due:
                if ground:
                    self.known.append(at)
                elif args[at] is ... or isinstance(args[at], Var):
                    self.open.append(at)
                at, due, ground = at + 1, 1, True
        self.width = width
        # Whether each variable is a whole argument, and occurs once.
        self.simple = occurrences == width == len(self.open)

    def instances(self, bindings: list[Sequence[Any]], count: int) -> list[Row]:
        """The arguments under each of `count` answers. `bindings` has a column for each variable."""
        if not bindings:
            return [self.args] * count
        if not self.simple:
            return [self.terms.build(self.tokens, dict(enumerate(answer))) for answer in zip(*bindings)]
        columns: list[Iterable[Any]] = list(map(repeat, self.args))
        for at, column in zip(self.open, bindings):
            columns[at] = column
        return list(zip(*columns))

    def with_known(self, row: Row) -> Row:
        """An instance, with the known arguments as the caller passed them."""
        return tuple(self.args[at] if at in self.known else arg for at, arg in enumerate(row))

    def match(self, fact: Row, marks: Marks | None = None) -> list[Token] | None:
        """The answer that a fact gives, if it matches."""
        terms, tokens = self.terms, self.terms.flatten(fact, None, marks)
        if self.simple and VARIABLE not in [kind for kind, _, _ in tokens]:
            given, wanted = split(tokens, 1), split(self.tokens, 1)
            if any(given[at] != wanted[at] for at in self.known):
                return None
            return [token for at in self.open for token in given[at]]
        numbered: dict[int, Any] = {}
        bindings = terms.unify(zip(terms.build(self.tokens, numbered), terms.build(tokens), strict=True))
        variables: list[Var] = [numbered[nth] for nth in range(self.width)]
        return None if bindings is None else terms.flatten(variables, bindings)


def split(tokens: list[Token], width: int) -> list[list[Token]]:
    """Cuts tokens into runs of `width` terms."""
    parts, start, due = [], 0, width
    for at, (kind, size, _) in enumerate(tokens, 1):
        due += size - 1 if kind == FUNCTOR else -1
        if not due:
            parts.append(tokens[start:at])
            start, due = at, width
    return parts
