"""Dataclasses, enums, frozensets, paths and the like, as JSON for a file of tables.

Unlike a pickle, it has one text for equal values, and reading it imports nothing and runs no constructor
of the program's.
"""

import dataclasses
import datetime
import json
import sys
from collections.abc import Iterable
from decimal import Decimal
from enum import Enum, Flag
from fractions import Fraction
from pathlib import PosixPath, PurePosixPath, PureWindowsPath
from typing import Any
from uuid import UUID

from .abi import FileError
from .subclasses import class_name

# Each is made again from its `str`, or from its ISO format.
TEXTUAL = PosixPath, PurePosixPath, PureWindowsPath, Decimal, Fraction, UUID, complex
DATED = datetime.date, datetime.datetime, datetime.time
STANDARD: dict[str, Any] = {kind.__name__: kind for kind in (*TEXTUAL, *DATED, tuple, frozenset, bytes, int)}


def to_text(value: object) -> str:
    return json.dumps(encode(value), separators=(",", ":"))


def encode(value: Any) -> object:
    kind = type(value)
    if value is None or kind in (str, bool, float):
        return value
    if kind is int:
        return ["int", f"{value:x}"]
    if kind is bytes:
        return ["bytes", value.hex()]
    if kind in TEXTUAL or (kind in DATED and not named_zone(value)):
        return [kind.__name__, value.isoformat() if kind in DATED else str(value)]
    if kind is tuple:
        return ["tuple", *map(encode, value)]
    if kind is frozenset:
        return ["frozenset", *sorted(map(encode, value), key=json.dumps)]
    if isinstance(value, Enum):
        return [class_name(kind), encode(value.value) if isinstance(value, Flag) else value.name]
    if is_named_tuple(kind):
        return [class_name(kind), *map(encode, value)]
    if is_record(kind):
        return [class_name(kind), *(encode(getattr(value, each.name)) for each in dataclasses.fields(kind))]
    raise TypeError(f"a {kind.__name__}")


def from_text(text: bytes, seen: Iterable[type]) -> object:
    try:
        return decode(json.loads(text), seen)
    except (ValueError, TypeError, LookupError, ArithmeticError) as error:
        raise FileError(
            f"cannot make the saved value {text[:200].decode(errors='replace')}: {error}"
        ) from error


def decode(data: Any, seen: Iterable[type]) -> Any:
    if not isinstance(data, list):
        return data
    name, *parts = (decode(each, seen) for each in data)
    kind: Any = STANDARD.get(name) or find_class(name, seen)
    if kind is None:
        raise LookupError(f"no class {name} has been imported")
    if kind in (tuple, frozenset):
        return kind(parts)
    if kind in (int, bytes):
        return int(parts[0], 16) if kind is int else bytes.fromhex(*parts)
    if kind in TEXTUAL or kind in DATED:
        return kind.fromisoformat(*parts) if kind in DATED else kind(*parts)
    if issubclass(kind, Enum):
        return kind(*parts) if issubclass(kind, Flag) else kind[parts[0]]
    if is_named_tuple(kind):
        return tuple.__new__(kind, parts)
    if not is_record(kind):
        raise TypeError(f"{name} is no longer a dataclass")
    record = object.__new__(kind)
    for field, part in zip(dataclasses.fields(kind), parts, strict=True):
        object.__setattr__(record, field.name, part)
    return record


def find_class(name: str, seen: Iterable[type]) -> type | None:
    """A class that the space has met, or else one of a module that has been imported."""
    for kind in seen:
        if class_name(kind) == name:
            return kind
    module, _, path = name.partition(":")
    found: object = sys.modules.get(module)
    for part in path.split("."):
        found = getattr(found, "__dict__", {}).get(part)
    return found if isinstance(found, type) else None


def named_zone(moment: object) -> bool:
    """The ISO format keeps only a zone's offset."""
    return not isinstance(getattr(moment, "tzinfo", None), datetime.timezone | None)


def is_named_tuple(kind: type) -> bool:
    return issubclass(kind, tuple) and hasattr(kind, "_fields")


def is_record(kind: type) -> bool:
    """Whether it is a dataclass whose instances are equal when their fields are."""
    return dataclasses.is_dataclass(kind) and kind.__eq__ is not object.__eq__
