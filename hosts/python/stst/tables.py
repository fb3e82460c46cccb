"""What a table entry was declared with."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from enum import IntEnum
from typing import Any, TypeAlias

from . import abi
from .fact_store import FactStore
from .row_types import RowTypes
from .terms import Terms


class Keep(IntEnum):
    """An argument mode: which of an argument's values a table keeps, among answers that otherwise agree."""

    MIN = abi.MODE_MIN
    MAX = abi.MODE_MAX
    ALL = abi.MODE_ALL
    SUM = abi.MODE_SUM
    LAST = abi.MODE_LAST
    FIRST = abi.MODE_FIRST


# Gives the value to keep, from the present one and a new one.
Join: TypeAlias = Callable[[Any, Any], Any]
# By the positions of their arguments.
ArgumentModes: TypeAlias = Mapping[int, Keep | Join]


class Table:
    def __init__(
        self,
        terms: Terms,
        name: str,
        arity: int,
        mode: abi.Mode,
        rule: Callable[..., Any],
        keep: ArgumentModes | None = None,
        flags: int = 0,
    ) -> None:
        self.name, self.arity, self.mode, self.rule, self.flags = name, arity, mode, rule, flags
        self.keep = keep or {}
        # Whether it makes one value of two, so that an answer must be inserted just once, and alone.
        self.merges = any(each is Keep.SUM or callable(each) for each in self.keep.values())
        self.call_types, self.answer_types = RowTypes(terms, arity), RowTypes(terms, arity)
        self.handle = 0
        # Set if it stands for a set of facts.
        self.facts: FactStore | None = None

    def emptied(self, loaded: bool = False) -> None:
        self.call_types.clear()
        self.answer_types.clear(loaded)


def no_rule(*_: object) -> tuple[()]:
    """The rule of a table that only a file has named."""
    return ()


def known_positions(known: Iterable[str], parameters: Sequence[str]) -> dict[int, str]:
    for name in known:
        if name not in parameters:
            raise TypeError(f"`known` names {name!r}, which is no parameter of the rule")
    return {parameters.index(name): name for name in known}


def by_position(keep: Mapping[str, Keep | Join], parameters: Sequence[str]) -> ArgumentModes:
    for name, mode in keep.items():
        if name not in parameters:
            raise TypeError(f"`keep` names {name!r}, which is no parameter of the rule")
        if not isinstance(mode, Keep) and not callable(mode):
            raise TypeError(f"`keep` needs a stst.Keep or a function for {name!r}, not {mode!r}")
    return {parameters.index(name): mode for name, mode in keep.items()}


def mode_numbers(keep: ArgumentModes, arity: int) -> list[int]:
    modes = (keep.get(at, abi.MODE_INDEX) for at in range(arity))
    return [mode if isinstance(mode, int) else abi.MODE_LATTICE for mode in modes]
