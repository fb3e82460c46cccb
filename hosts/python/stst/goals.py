"""Relations, and their calls."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import Enum

from . import abi
from .evaluation import Results, Step
from .readers import Readers
from .tables import Table
from .terms import Row, Term, Token


class Truth(Enum):
    """A value of the well-founded model. UNDEFINED is left by a loop through negation."""

    FALSE = 0
    UNDEFINED = 1
    TRUE = 2

    def __bool__(self) -> bool:
        if self is Truth.UNDEFINED:
            raise abi.UndefinedError("undefined is neither true nor false")
        return self is Truth.TRUE


@dataclass(frozen=True)
class Goal:
    """A call of a relation. Iterate over it for its answers, each a tuple of all its arguments."""

    _relation: "Relation"
    _tokens: list[Token]

    def then(self, continuation: Callable[..., Results]) -> Step:
        """For a rule to yield: calls `continuation` with each answer, whenever that is found."""
        return Step(self._relation._table.handle, self._tokens, continuation)

    def otherwise(self, continuation: Callable[[], Results]) -> Step:
        """For a rule to yield: calls `continuation` if this goal, which has no variable, is not true."""
        if any(kind == abi.VARIABLE for kind, _, _ in self._tokens):
            raise TypeError(f"this call of {self._relation.name} has a variable, so it cannot be negated")
        return Step(self._relation._table.handle, self._tokens, continuation, negated=True)

    def truths(self) -> Iterator[tuple[Row, Truth]]:
        """Each answer that is true or undefined, with that value."""
        answers = self._relation._readers.start(self._relation._table, self._tokens)
        return ((answer, Truth.UNDEFINED if undefined else Truth.TRUE) for answer, undefined in answers)

    def truth(self) -> Truth:
        """Whether the goal has an answer."""
        best = Truth.FALSE
        for _, best in self.truths():
            if best is Truth.TRUE:
                break
        return best

    def __iter__(self) -> Iterator[Row]:
        answers = self._relation._readers.start(self._relation._table, self._tokens)
        return (self._refuse(answer) if undefined else answer for answer, undefined in answers)

    def __bool__(self) -> bool:
        return bool(self.truth())

    def _refuse(self, answer: Row) -> Row:
        raise abi.UndefinedError(f"{self._relation.name}{answer} is undefined; read it with goal.truths()")


class Relation:
    """A tabled relation. Calling it makes a Goal."""

    def __init__(self, readers: Readers, table: Table) -> None:
        self.name, self.arity, self._readers, self._table = table.name, table.arity, readers, table

    def __call__(self, *args: Term) -> Goal:
        if len(args) != self.arity:
            raise TypeError(f"{self.name} takes {self.arity} arguments, not {len(args)}")
        flatten = self._readers.evaluator.atoms.flatten
        tokens, keep = flatten(args), self._table.keep
        if keep and tokens != flatten([... if at in keep else each for at, each in enumerate(args)]):
            raise TypeError(f"the arguments of {self.name} that `keep` names must be passed as `...`")
        return Goal(self, tokens)
