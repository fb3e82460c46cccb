"""Named tuples, IntEnums and the like. A table stores the plain values that they equal, and they get their types back."""

from collections.abc import Callable
from enum import Enum
from typing import Any

# How to make the plain value, whatever a subclass overrides.
BASES: dict[type, Callable[[Any], Any]] = {
    tuple: lambda value: tuple.__getitem__(value, slice(None)),
    str: str.__str__,
    int: int.__index__,
    float: float.__float__,
    bytes: bytes.__bytes__,
}


def class_name(kind: type) -> str:
    return f"{kind.__module__}:{kind.__qualname__}"


class Subclass:
    """A class that derives from one of BASES. One that only a file has named makes plain values."""

    def __init__(self, name: str, kind: type | None) -> None:
        self.name, self.kind = name, kind
        self.base: Any = next((base for base in BASES if kind and issubclass(kind, base)), type(None))
        self.fields = getattr(kind, "_fields", None) if self.base is tuple else None
        # The instances that cannot be made again from their plain values.
        self.originals: dict[object, object] = {}
        self.forget()

    def forget(self) -> None:
        members: Any = self.kind if self.kind and issubclass(self.kind, Enum) else ()
        self.originals = {BASES[self.base](member): member for member in members}

    def strip(self, value: object) -> Any:
        plain = BASES[self.base](value)
        if self.fields is None or getattr(value, "__dict__", None):
            self.originals.setdefault(plain, value)
        return plain

    def dress(self, plain: Any) -> Any:
        """The instance that equals a plain value, or that value if there is none."""
        if type(plain) is not self.base:
            return plain
        if self.originals and plain in self.originals:
            return self.originals[plain]
        if self.kind and self.fields is not None and len(plain) == len(self.fields):
            return tuple.__new__(self.kind, plain)
        return plain

    def __repr__(self) -> str:
        return self.name.rpartition(":")[2]
