"""The paper's path/2 rows, and running stst-bench."""

import functools
import re
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import peers
import workload
from race import Figures, expect

BENCH = str(peers.BUILD / "stst-bench")
MODES = ("retroactive", "variant", "subsumptive")


class Row(NamedTuple):
    program: str
    graph: str
    size: int
    nodes: str = "integers"
    query: str = "general"

    def __str__(self) -> str:
        unusual = [word for word in (self.nodes, self.query) if word not in ("integers", "general")]
        return ", ".join([f"{self.program} {self.graph} {self.size}", *unusual])

    def arguments(self) -> list[str]:
        return [self.program, self.graph, str(self.size), "--nodes", self.nodes, "--query", self.query]

    def shrunk(self, divisor: int) -> "Row":
        """The same row with so many times fewer nodes."""
        size = self.size / (divisor**0.5 if self.graph == "grid" else divisor)
        return self._replace(size=max(round(size), 3))

    def as_query(self) -> peers.Query:
        return peers.Query(
            workload.program_text(self.program, [], "f({})"),
            "path(f(_), f(_))",
            true_answers(self),
            facts=facts(self),
            warm_up="edge(f(_), f(Y)), edge(f(Y), f(_))",
        )


PAPER = [
    Row(program, graph, size)
    for program in workload.PROGRAMS
    for graph, size in workload.SIZES[program.split("_")[0]].items()
]
KEYS = [
    Row(program, graph, size, nodes)
    for nodes in ("shuffled", "atoms", "random64", "nested")
    for program, graph, size in (("left_first", "cycle", 1024), ("right_first", "grid", 24))
] + [
    Row(program, graph, size)
    for graph, size in (("random", 16384), ("random2", 1024))
    for program in ("left_first", "right_first")
]
CONVERSIONS = [
    Row("left_first", "cycle", 2048, query="to-first"),
    Row("left_last", "grid", 32, query="to-first"),
    Row("double_first", "cycle", 256, query="to-first"),
    Row("double_last", "grid", 16, query="to-first"),
    Row("left_last", "cycle", 2048, query="specifics"),
    Row("right_last", "grid", 32, query="specifics"),
]


def printed_figures(words: list[str], timeout: float | None = None) -> Figures:
    """Runs a command, and gives its lines of the form `name: number`."""
    done = subprocess.run(words, capture_output=True, text=True, timeout=timeout, check=False)
    if done.returncode:
        raise RuntimeError(f"exit status {done.returncode}: {done.stderr[-500:]}")
    lines = re.findall(r"^([\w ]+): ([\d.-]+)$", done.stdout + done.stderr, re.MULTILINE)
    return {name: float(value) for name, value in lines}


def bench(arguments: list[str], timeout: float | None = None, build: Path = peers.BUILD) -> Figures:
    return printed_figures([str(build / "stst-bench"), *arguments], timeout)


@functools.cache
def facts(row: Row) -> str:
    return subprocess.check_output([BENCH, *row.arguments(), "--facts"], text=True)


@functools.cache
def edges(graph: str, size: int) -> list[tuple[int, int]]:
    if not graph.startswith("random"):
        return workload.edges(graph, size)
    numbers = facts(Row("left_first", graph, size)).translate(str.maketrans("", "", "edgf(). ")).split()
    return [(int(a), int(b)) for a, b in (pair.split(",") for pair in numbers)]


@functools.cache
def closure_size(graph: str, size: int) -> int:
    return workload.count_answers(edges(graph, size))


def true_answers(row: Row) -> int:
    """By graph search, which shares nothing with any tabling engine."""
    if row.query != "to-first":
        return closure_size(row.graph, row.size) * (2 if row.query == "specifics" else 1)
    arcs = edges(row.graph, row.size)
    reaching, fresh = set[int](), {1}
    while fresh:
        fresh = {a for a, b in arcs if b in fresh} - reaching
        reaching |= fresh
    return len(reaching)


@dataclass(frozen=True)
class CompiledTrial:
    """A row in stst-bench."""

    row: Row
    mode: str = MODES[0]
    build: Path = peers.BUILD

    def __str__(self) -> str:
        return f"{self.row}, stst-bench {self.mode}"

    def run(self, timeout: float) -> Figures:
        figures = bench([*self.row.arguments(), "--mode", self.mode], timeout, self.build)
        expect("the number of answers", figures["answers"], true_answers(self.row))
        return figures
