"""Relations in Rust: two points-to analyses, beside the ascent crate. bench/rust has the programs."""

import functools
import os
import subprocess
from dataclasses import dataclass
from pathlib import Path

import peers
from race import Figures
from tables import Line, Table, ms

MANIFEST = Path(__file__).resolve().parent / "rust/Cargo.toml"
TARGET = peers.BUILD / "bench-rust"
# Each analysis, with its number of variables.
ANALYSES = {"pointers": 2500, "fields": 100_000}
TASKS = {
    "all": "everything",
    "one": "one variable",
    "kept": "everything, ready for changes",
    "change": "one changed fact",
}


@functools.cache
def program() -> Path:
    build = [os.environ.get("CARGO", "cargo"), "build", "--quiet", "--release", "--manifest-path"]
    subprocess.run([*build, MANIFEST, "--target-dir", TARGET], check=True)
    return TARGET / "release/stst-bench-rust"


@dataclass(frozen=True)
class Work:
    analysis: str
    task: str
    size: int

    def run(self, system: str, timeout: float) -> tuple[float, list[str]]:
        """The seconds, and the count and sum of the answers."""
        words = [str(program()), system, self.analysis, self.task, str(self.size)]
        done = subprocess.run(words, capture_output=True, text=True, timeout=timeout, check=True)
        seconds, *answers = done.stdout.split()
        return float(seconds), answers


# What the first system to run each row found.
FOUND: dict[Work, list[str]] = {}


@dataclass(frozen=True)
class RustTrial:
    row: Work
    system: str

    def __str__(self) -> str:
        return f"{self.system} {self.row.analysis} {self.row.size}, {self.row.task}"

    def run(self, timeout: float) -> Figures:
        seconds, answers = self.row.run(self.system, timeout)
        if FOUND.setdefault(self.row, answers) != answers:
            raise RuntimeError(f"the answers' count and sum are {answers}, and were {FOUND[self.row]}")
        return {"seconds": seconds}


def relations(divisor: int) -> Table:
    def cells(theirs: Figures, ours: Figures) -> list[str | float]:
        return [ms(theirs["seconds"]), ms(ours["seconds"]), theirs["seconds"] / ours["seconds"]]

    def line(work: Work) -> Line:
        label = f"`{work.analysis}`, {work.size:,} variables: {TASKS[work.task]}"
        return Line(label, [RustTrial(work, system) for system in ("ascent", "stst")], cells)

    rows = [Work(name, task, max(size // divisor, 200)) for name, size in ANALYSES.items() for task in TASKS]
    return Table(
        "Relations in Rust", ["Row", "ascent, ms", "stst, ms", "Time, ascent/stst"], [*map(line, rows)]
    )
