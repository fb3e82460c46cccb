"""What a table entry was declared with."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import Any, TypeAlias

from . import abi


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


@dataclass(frozen=True)
class Table:
    handle: int
    name: str
    arity: int
    keep: ArgumentModes
    rule: Callable[..., Any]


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
