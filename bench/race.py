"""Comparing times. The systems take turns and get equally many runs, so that a slow spell hits all."""

import time
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import rows
from peers import Peer, Reading
from rows import Figures, Row

MOST_ROUNDS = 7


class Result(NamedTuple):
    """The fastest run of stst-bench in each mode, and of each peer that never failed."""

    ours: dict[str, Figures]
    theirs: dict[Peer, Reading]


def rounds(seconds: float) -> Iterator[int]:
    """As many as start within so long, and at least one."""
    end = time.monotonic() + seconds
    for nth in range(MOST_ROUNDS):
        yield nth
        if time.monotonic() > end:
            return


def fastest(runs: Iterable[Figures]) -> Figures:
    return min(runs, key=lambda figures: figures["seconds"])


def race(row: Row, modes: Iterable[str], engines: Iterable[Peer], seconds: float) -> Result:
    ours: dict[str, list[Figures]] = {mode: [] for mode in modes}
    theirs: dict[Peer, list[Reading]] = {peer: [] for peer in engines}
    # The graph search is cached, and must not use up the rounds' time.
    rows.true_answers(row)
    for _ in rounds(seconds):
        for mode, runs in ours.items():
            runs.append(rows.ours(row, mode))
        for peer in list(theirs):
            if reading := rows.theirs(row, peer):
                theirs[peer].append(reading)
            else:
                del theirs[peer]
    return Result(
        {mode: fastest(runs) for mode, runs in ours.items()},
        {peer: min(readings, key=lambda reading: reading.seconds) for peer, readings in theirs.items()},
    )


def race_sizes(shape: str, sizes: list[int], seconds: float) -> list[Figures]:
    runs = [[rows.bench(["scaling", shape, str(size)]) for size in sizes] for _ in rounds(seconds)]
    return [fastest(of_size) for of_size in zip(*runs, strict=True)]
