"""Shared tables: one thread and two, each reading every answer of subgoals that another has completed."""

import shlex
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import rows
from engines import Engine
from peers import Peer
from race import Figures, expect
from tables import Line, Table

PROGRAM = Path(__file__).resolve().parent / "sharing.pl"


class Work(NamedTuple):
    subgoals: int
    each: int
    passes: int


WORK = Work(100_000, 1, 20), Work(10_000, 20, 20), Work(1000, 1000, 10)
# The library alone is so much faster that it needs more passes to be timed.
MORE_IN_C = 10


@dataclass(frozen=True)
class SharingTrial:
    row: Work
    threads: int
    peer: Peer | None

    def __str__(self) -> str:
        return f"{self.threads} reading {self.row} in {self.peer.name if self.peer else 'C'}"

    def run(self, timeout: float) -> Figures:
        subgoals, each, passes = self.row
        passes *= 1 if self.peer else MORE_IN_C
        numbers = [str(number) for number in (self.threads, subgoals, each, passes)]
        if self.peer:
            library = self.peer.header.removeprefix(":-").removesuffix(".") or "true"
            goals = "-g", library, "-g", f"consult('{PROGRAM}')", "-g", f"run({', '.join(numbers)})"
            figures = rows.printed_figures([*shlex.split(self.peer.command), *goals, "-t", "halt"], timeout)
        else:
            figures = rows.bench(["shared", *numbers], timeout)
        answers = self.threads * subgoals * each * passes
        summed = answers // passes if self.peer else answers
        expect("the sum of the answers", figures["sum"], summed * (each + 1) // 2)
        return figures | {"rate": answers / max(figures["seconds"], 1e-6)}


def cells(one: Figures, two: Figures, own: Figures | None = None) -> list[str | float]:
    against = [two["rate"] / own["rate"]] if own else []
    return [f"{one['rate'] / 1e6:,.1f}", f"{two['rate'] / 1e6:,.1f}", two["rate"] / one["rate"], *against]


def sharing(divisor: int, swi: Engine | None) -> Table:
    lines = []
    for work in (work._replace(subgoals=max(work.subgoals // divisor, 1)) for work in WORK):
        label = f"{work.subgoals:,} subgoals of {work.each:,}"
        lines.append(Line(f"C, {label}", [SharingTrial(work, threads, None) for threads in (1, 2)], cells))
        if swi and swi.ours:
            trials = [SharingTrial(work, *how) for how in ((1, swi.ours), (2, swi.ours), (2, swi.own))]
            lines.append(Line(f"SWI-Prolog, {label}", trials, cells))
    heads = ["Reading", "Million answers a second, one thread", "Two threads", "Two against one"]
    return Table("Shared tables", [*heads, "Against two on its own tables"], lines)
