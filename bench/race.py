"""Taking turns. The trials of a row get equally many runs, one after another, so that a slow spell hits all."""

import subprocess
import sys
import time
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import Protocol

Figures = dict[str, float]


class Trial(Hashable, Protocol):
    """One system on one row."""

    @property
    def row(self) -> Hashable: ...

    def run(self, timeout: float) -> Figures:
        """Gives at least `seconds`. Raises one of FAULTS if the system fails, or its answers are wrong."""


FAULTS = RuntimeError, OSError, subprocess.SubprocessError
# The fastest run of each trial that never failed, with the number of its `rounds`.
Results = dict[Trial, Figures]


@dataclass(frozen=True)
class Budget:
    rounds: int = 1
    # For all rows together. Each gets its first round even so.
    seconds: float = float("inf")
    # For one run.
    timeout: float = 300


def progress(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def expect(what: str, found: float, true: float) -> None:
    if found != true:
        raise RuntimeError(f"{what} is {found:.0f}, and should be {true:.0f}")


def race(trials: Iterable[Trial], budget: Budget) -> Results:
    """Runs every row once, then goes round again, shortest row first, with those that still fit."""
    rows: dict[Hashable, dict[Trial, list[Figures]]] = {}
    for trial in trials:
        rows.setdefault(trial.row, {})[trial] = []
    end, took = time.monotonic() + budget.seconds, dict.fromkeys(rows, 0.0)
    for nth in range(budget.rounds):
        for row in sorted(rows, key=took.__getitem__):
            start = time.monotonic()
            if nth == 0 or start + took[row] <= end:
                run_round(rows[row], budget.timeout)
                took[row] = time.monotonic() - start
    return {
        trial: min(runs, key=lambda figures: figures["seconds"]) | {"rounds": len(runs)}
        for row in rows.values()
        for trial, runs in row.items()
    }


def run_round(row: dict[Trial, list[Figures]], timeout: float) -> None:
    for trial, runs in list(row.items()):
        try:
            runs.append(trial.run(timeout))
            progress(f"{trial}: {runs[-1]['seconds']:.3f} s")
        except FAULTS as error:
            progress(f"{trial}: FAILED: {error}")
            del row[trial]
