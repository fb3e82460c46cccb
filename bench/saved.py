"""Saved tables: computing path/2 in the example engine, against opening a file of its answers."""

import contextlib
import subprocess
import time
from dataclasses import dataclass, replace
from pathlib import Path

import peers
import workload
from race import Figures
from tables import Line, Table, mib, ms

NODES, READERS = 2048, 8
GENERAL, BOUND = "path(f(X),f(Y))", "path(f(2),f(Y))"
ENDLESS = "again(again).\nagain(X) :- again(X).\n"
WRITE_FACTS = "forall((between(1, {0}, X), between(1, {0}, Y)), format(Out, '~q.~n', [path(f(X), f(Y))]))"


@dataclass(frozen=True)
class Cycle:
    """The row, and its files. On a cycle every node reaches every node."""

    nodes: int
    build: Path = peers.BUILD

    def file(self, suffix: str) -> Path:
        return self.build / "bench" / f"cycle_{self.nodes}.{suffix}"

    def engine(self, *arguments: str) -> list[str]:
        self.file("pl").parent.mkdir(exist_ok=True)
        text = workload.program_text("left_first", workload.edges("cycle", self.nodes), "f({})")
        if not self.file("pl").exists():
            self.file("pl").write_text(f"{text}\n{ENDLESS}")
        return [str(self.build / "stst-engine"), "--mode", "retroactive", str(self.file("pl")), *arguments]

    def opening(self, *arguments: str) -> list[str]:
        return self.engine("--load-tables", str(self.file("stst")), *arguments)

    def quick_load_file(self, swipl: str) -> Path:
        """The same facts for SWI-Prolog. Compiling them is slow, so the file is kept."""
        facts, compiled = self.file("facts.pl"), self.file("facts.qlf")
        if not compiled.exists():
            write = f"open('{facts}', write, Out), {WRITE_FACTS.format(self.nodes)}, close(Out)"
            subprocess.run([swipl, "-g", f"{write}, qcompile('{facts}')", "-t", "halt"], check=True)
            facts.unlink()
        return compiled


def whole_process(words: list[str], answers: int, timeout: float) -> Figures:
    start = time.perf_counter()
    done = subprocess.run(words, capture_output=True, text=True, timeout=timeout, check=False)
    seconds = time.perf_counter() - start
    if done.returncode or done.stdout.strip() != str(answers):
        raise RuntimeError(f"expected {answers} answers: {done.stdout[-200:]}{done.stderr[-500:]}")
    return {"seconds": seconds}


def shared_memory(words: list[str], timeout: float) -> int:
    """The proportional resident memory of several processes, once each is printing endless answers."""
    with contextlib.ExitStack() as stack:
        readers = [stack.enter_context(peers.started(words, timeout)) for _ in range(READERS)]
        for reader in readers:
            peers.wait_for("again(again)", reader)
        return sum(peers.memory(reader.pid, "Pss", "smaps_rollup") for reader in readers)


@dataclass(frozen=True)
class SavedTrial:
    row: Cycle
    step: str
    swipl: str = ""
    build: Path = peers.BUILD

    def __str__(self) -> str:
        return f"saved cycle {self.row.nodes}, {self.step}"

    def run(self, timeout: float) -> Figures:
        cycle, nodes = replace(self.row, build=self.build), self.row.nodes
        if self.step == "compute":
            return whole_process(cycle.engine("--count", "-g", GENERAL), nodes**2, timeout)
        if self.step == "save":
            words = cycle.engine("--count", "--save-tables", str(cycle.file("stst")), "-g", GENERAL)
            return whole_process(words, nodes**2, timeout) | {"bytes": cycle.file("stst").stat().st_size}
        if self.step == "open":
            return whole_process(cycle.opening("--count", "-g", BOUND), nodes, timeout)
        if self.step == "qlf":
            compiled = cycle.quick_load_file(self.swipl)
            goal = f"load_files('{compiled}', []), aggregate_all(count, {BOUND}, N), write(N)"
            return whole_process([self.swipl, "-g", goal, "-t", "halt"], nodes, timeout)
        start, stop = time.perf_counter(), ["-g", "again(X)"]
        busy = shared_memory(cycle.opening("-g", f"{GENERAL}, fail", *stop), timeout)
        growth = busy - shared_memory(cycle.engine(*stop), timeout)
        return {"seconds": time.perf_counter() - start, "growth": growth}


def saved(divisor: int, swipl: str | None) -> Table:
    cycle = Cycle(max(NODES // divisor, 3))
    compute, save, opened, read = (SavedTrial(cycle, step) for step in ("compute", "save", "open", "read"))
    answers = cycle.nodes**2

    def against_opening(run: Figures, opening: Figures) -> list[str | float]:
        return [
            f"{ms(run['seconds'])} ms",
            f"{run['seconds'] / opening['seconds']:,.0f} times as long as opening",
        ]

    def size(run: Figures) -> list[str | float]:
        return [f"{mib(run['bytes'])} MiB", f"{run['bytes'] / answers:.1f} bytes an answer"]

    def sharing(run: Figures, saving: Figures) -> list[str | float]:
        return [f"{mib(run['growth'])} MiB", f"{run['growth'] / saving['bytes']:.2f} times the file"]

    # The first line makes the file that the others read.
    lines = [
        Line(f"The file of {answers:,} answers, with its index", [save], size),
        Line(f"Open it and answer `{BOUND}`", [opened], lambda run: [f"{ms(run['seconds'])} ms"]),
        Line("Compute the table", [compute, opened], against_opening),
        Line("Compute it and save it", [save, opened], against_opening),
        Line(f"Memory of {READERS} processes that read it all", [read, save], sharing),
    ]
    if swipl:
        label = "SWI-Prolog: load the same facts from a `.qlf` file, and answer"
        lines.insert(
            4, Line(label, [SavedTrial(cycle, "qlf", swipl), opened], against_opening, released=False)
        )
    return Table("Saved tables", ["", "Measured", "That is"], lines)
