"""Facts that change, and the memory budget, in SWI-Prolog."""

import itertools
import math
import re
import shlex
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import peers
import suites
from engines import MEMORY, MOST_GAIN, SPEED, Engine
from peers import Peer, PeerTrial, Query
from race import Figures, expect
from tables import Line, Table, mib, ms

# The process stops between the phases, so that its clock and memory can be read.
DRIVER = """
pause(Word) :- write(Word), nl, flush_output, read(_).
step(I, R) :- change({size}, I), {after_change}, ask({size}, I, R), !.
go :- setup({size}), garbage_collect, pause(ready), ask({size}, 0, _), pause(filled),
      forall(between(2, {changes}, J), (I is J-1, step(I, _))), step({changes}, R), pause(done),
      statistics(table_space_used, Bytes), abolish_all_tables, ask({size}, {changes}, Afresh),
      format("~w ~w ~w checked~n", [Bytes, R, Afresh]).
"""
PHASES = "ready", "filled", "done"
FIRST = "First evaluation, times as fast"


class Changes(NamedTuple):
    file: str
    size: int
    changes: int

    def __str__(self) -> str:
        return f"{self.file} {self.size}, {self.changes} changes"

    def shrunk(self, divisor: int) -> "Changes":
        return Changes(self.file, max(self.size // divisor, 64), max(self.changes // divisor, 4))


INCREMENTAL = [
    Changes("sheet", 65536, 5000),
    Changes("access", 20000, 20000),
    Changes("pointers", 1500, 20),
    Changes("traffic", 10000, 20),
]
MONOTONIC = [Changes("watch", 50000, 50000), Changes("outage", 50000, 20)]
# Each runs on ten times the data too.
SCALED = [Changes("watch", 20000, 50000), Changes("outage", 5000, 20000)]
# SWI-Prolog's own incremental tables get these wrong, so its plain ones start again at each change.
ABOLISHED = {"traffic"}
QUESTIONS, BUDGET = 1_000_000, 16_000_000
FILES = {"server", *(f"changing/{row.file}" for row in INCREMENTAL + MONOTONIC)}


@dataclass(frozen=True)
class ChangeTrial:
    row: Changes
    peer: Peer

    def __str__(self) -> str:
        return f"{self.row}, {self.peer.name}"

    def program(self) -> str:
        clauses = (suites.FOLDER / "changing" / f"{self.row.file}.pl").read_text()
        afresh = self.row.file in ABOLISHED and not self.peer.header
        if afresh:
            clauses = re.sub(r" as incremental\.", ".", clauses)
        driver = DRIVER.format(**self.row._asdict(), after_change="abolish_all_tables" if afresh else "true")
        return f"{self.peer.header}\n{clauses}\n{driver}"

    def run(self, timeout: float) -> Figures:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "program.pl"
            path.write_text(self.program())
            words = [*shlex.split(self.peer.command), "-g", "go", "-t", "halt", str(path)]
            with peers.started(words, timeout) as process:
                assert process.stdin
                moments, resident = [], []
                for phase in PHASES:
                    peers.wait_for(phase, process)
                    moments.append(time.perf_counter())
                    resident.append(peers.memory(process.pid, "VmRSS"))
                    process.stdin.write("go.\n")
                used, last, afresh = map(int, peers.wait_for("checked", process).split()[-4:-1])
        expect("the last result", last, afresh)
        first, seconds = (end - start for start, end in itertools.pairwise(moments))
        return {"seconds": seconds, "first": first, "bytes": used, "growth": max(resident) - resident[0]}


def compare(own: Figures, ours: Figures) -> list[str | float]:
    speed = [ms(own["seconds"]), ms(ours["seconds"])], own["seconds"] / ours["seconds"]
    memory = [mib(own["growth"]), mib(ours["growth"])], max(ours["growth"], 1) / max(own["growth"], 1)
    return [*speed[0], speed[1], own["first"] / ours["first"], *memory[0], memory[1]]


def against_own(title: str, rows: list[Changes], engine: Engine, divisor: int) -> Table:
    assert engine.ours
    lines = [
        Line(str(row), [ChangeTrial(row, engine.own), ChangeTrial(row, engine.ours)], compare)
        for row in (full.shrunk(divisor) for full in rows)
    ]
    heads = ["Row", "Own, ms", "Ours, ms", SPEED, FIRST, "Own, MiB", "Ours, MiB", MEMORY]
    return Table(title, heads, lines, {SPEED: MOST_GAIN, FIRST: MOST_GAIN, MEMORY: math.inf})


def scaling(ours: Peer, divisor: int) -> Table:
    def cells(small: Figures, large: Figures) -> list[str | float]:
        return [ms(small["seconds"]), ms(large["seconds"]), large["seconds"] / small["seconds"]]

    lines = [
        Line(str(row), [ChangeTrial(row._replace(size=row.size * n), ours) for n in (1, 10)], cells)
        for row in (full.shrunk(divisor) for full in SCALED)
    ]
    heads = ["Row", "Time, ms", "On ten times the data, ms", "Ratio"]
    return Table("Monotonic tables on more data", heads, lines)


def changing(engine: Engine, divisor: int) -> list[Table]:
    assert engine.ours
    return [
        against_own("Incremental tables", INCREMENTAL, engine, divisor),
        against_own("Monotonic tables", MONOTONIC, engine, divisor),
        scaling(engine.ours, divisor),
    ]


class Server(NamedTuple):
    questions: int

    def __str__(self) -> str:
        return f"server {self.questions}"

    def as_query(self) -> Query:
        keys = (i * 7919 % 2000 if i % 2 == 0 else i for i in range(1, self.questions + 1))
        total = sum((key * 7 + item) ** 2 % 997 for key in keys for item in range(1, 7))
        goal = f"query({self.questions}, Weight)"
        return Query((suites.FOLDER / "server.pl").read_text(), f"query({self.questions}, _)", 1, goal, total)


def budget(engine: Engine, divisor: int) -> list[Table]:
    assert engine.ours
    row, bound = Server(QUESTIONS // divisor), BUDGET // divisor
    header = f"{engine.ours.header}\n:- stst_set_memory_budget({bound})."
    free = PeerTrial(row, engine.ours)
    bounded = PeerTrial(row, engine.ours._replace(name=f"{engine.ours.name}, with a budget", header=header))

    def cells(run: Figures, unbounded: Figures) -> list[str | float]:
        return [ms(run["seconds"]), run["seconds"] / unbounded["seconds"], mib(run["growth"])]

    lines = [Line("No budget", [free, free], cells), Line(f"{bound:,} bytes", [bounded, free], cells)]
    heads = [str(row), "Time, ms", "Against no budget", "Memory, MiB"]
    return [Table("A memory budget", heads, lines)]
