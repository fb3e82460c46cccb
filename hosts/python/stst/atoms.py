"""The library knows a string, or any other value that it cannot look into, by a key."""

import itertools
from collections import Counter
from collections.abc import Iterator
from typing import Any

# The key of a tuple's functor.
TUPLE = 0
# So many keys and holds may pile up before a sweep.
SLACK = 4096


class Keys(dict[Any, int]):
    """The keys of one type's values."""

    def __init__(self, names: dict[int, Any], unused: Iterator[int]) -> None:
        self.names, self.unused = names, unused

    def __missing__(self, value: object) -> int:
        key = next(self.unused)
        self.names[key] = value
        self[value] = key
        return key


class Atoms:
    """A key lasts while a table holds it, and otherwise until the next sweep. None is used twice."""

    def __init__(self) -> None:
        self.names: dict[int, Any] = {TUPLE: ""}
        self.unused = itertools.count(TUPLE + 1)
        self.by_type: dict[type, Keys] = {}
        # The library's hooks append to these.
        self.held: list[int] = []
        self.released: list[int] = []
        self.holds = Counter([TUPLE])
        self.sweeps = 0
        self.strings = self.keys(str)

    def keys(self, kind: type) -> Keys:
        if kind not in self.by_type:
            self.by_type[kind] = Keys(self.names, self.unused)
        return self.by_type[kind]

    def sweep_if_due(self) -> None:
        if len(self.names) + len(self.held) + len(self.released) > 3 * len(self.holds) + SLACK:
            self.sweep()

    def sweep(self) -> None:
        """Forgets what no table holds. An interrupt between any two steps can only keep too much."""
        self.sweeps += 1
        self.holds.update(self.held)
        self.held.clear()
        released = Counter(self.released)
        self.released.clear()
        self.holds = holds = self.holds - released
        by_type, names = {}, {key: self.names[key] for key in holds}
        for kind, keys in self.by_type.items():
            by_type[kind] = Keys(names, self.unused)
            by_type[kind].update((value, key) for value, key in keys.items() if key in holds)
        self.names, self.by_type, self.strings = names, by_type, by_type[str]
