"""Relations, and their calls."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from enum import Enum
from types import MethodType
from typing import NoReturn

from . import abi
from .evaluation import Results, Step
from .patterns import Pattern
from .readers import Batch, Readers
from .tables import Table
from .terms import Row, Term


class Truth(Enum):
    """A value of the well-founded model. UNDEFINED is left by a loop through negation."""

    FALSE = 0
    UNDEFINED = 1
    TRUE = 2

    def __bool__(self) -> bool:
        if self is Truth.UNDEFINED:
            raise abi.UndefinedError("undefined is neither true nor false")
        return self is Truth.TRUE


@dataclass(eq=False, slots=True)
class Goal:
    """A call of a relation. Iterate over it for its answers, each a tuple of all its arguments."""

    _relation: "Relation"
    _pattern: Pattern

    def then(self, continuation: Callable[..., Results]) -> Step:
        """For a rule to yield: calls `continuation` with each answer, whenever that is found."""
        return Step(self._relation._table, self._pattern, continuation)

    def otherwise(self, continuation: Callable[[], Results]) -> Step:
        """For a rule to yield: calls `continuation` if this goal, which has no variable, is not true."""
        if self._pattern.width:
            raise TypeError(f"this call of {self._relation.name} has a variable, so it cannot be negated")
        return Step(self._relation._table, self._pattern, continuation, negated=True)

    def truths(self) -> Iterator[tuple[Row, Truth]]:
        """Each answer that is true or undefined, with that value."""
        batches = self._relation._answers(self._pattern, many=True)
        return (
            (row, Truth.UNDEFINED if undefined else Truth.TRUE) for rows, undefined in batches for row in rows
        )

    def truth(self) -> Truth:
        """Whether the goal has an answer."""
        best = Truth.FALSE
        for _, undefined in self._relation._answers(self._pattern, many=False):
            if not undefined:
                return Truth.TRUE
            best = Truth.UNDEFINED
        return best

    def __iter__(self) -> Iterator[Row]:
        batches = self._relation._answers(self._pattern, many=True)
        return (
            row for rows, undefined in batches for row in (self._refuse(next(rows)) if undefined else rows)
        )

    def __bool__(self) -> bool:
        return bool(self.truth())

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Goal):
            return NotImplemented
        return self._relation is other._relation and self._pattern.tokens == other._pattern.tokens

    def __repr__(self) -> str:
        args = ("..." if arg is ... else repr(arg) for arg in self._pattern.args)
        return f"<goal {self._relation.name}({', '.join(args)})>"

    def _refuse(self, answer: Row) -> NoReturn:
        raise abi.UndefinedError(f"{self._relation.name}{answer} is undefined; read it with goal.truths()")


class Relation:
    """A tabled relation. Calling it makes a Goal."""

    def __init__(self, readers: Readers, table: Table, known: Mapping[int, str] | None = None) -> None:
        self.name, self.arity, self._readers, self._table = table.name, table.arity, readers, table
        self._known = known or {}

    def __call__(self, *args: Term) -> Goal:
        goal = self._goal(args)
        for at, name in self._known.items():
            if at not in goal._pattern.known:
                raise TypeError(f"{self.name} must be called with `{name}` known")
        return goal

    def _goal(self, args: Row) -> Goal:
        if len(args) != self.arity:
            raise TypeError(f"{self.name} takes {self.arity} arguments, not {len(args)}")
        terms, keep = self._readers.evaluator.terms, self._table.keep
        pattern = Pattern(terms, args)
        if (
            keep
            and any(args[at] is not ... for at in keep)
            and pattern.tokens != terms.flatten([... if at in keep else each for at, each in enumerate(args)])
        ):
            raise TypeError(f"the arguments of {self.name} that `keep` names must be passed as `...`")
        return Goal(self, pattern)

    def _answers(self, pattern: Pattern, many: bool) -> Iterator[Batch]:
        return self._readers.start(self._table, pattern, many)


class Method:
    """A rule that is a method. Each instance has its own relation, and lasts as long as the space."""

    def __init__(
        self, rule: Callable[..., Results], declare: Callable[[Callable[..., Results]], Relation]
    ) -> None:
        self._rule, self._declare = rule, declare
        # By the instance's address, since it need not be hashable.
        self._bound: dict[int, Relation] = {}

    def __get__(self, instance: object, _: type | None = None) -> "Relation | Method":
        return self if instance is None else self._of(instance)

    def __call__(self, instance: object, *args: Term) -> Goal:
        return self._of(instance)(*args)

    def _of(self, instance: object) -> Relation:
        if id(instance) not in self._bound:
            self._bound[id(instance)] = self._declare(MethodType(self._rule, instance))
        return self._bound[id(instance)]
