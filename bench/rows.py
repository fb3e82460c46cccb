"""The rows of the benchmarks, and running one of them."""

import functools
import subprocess
import sys
from typing import NamedTuple

import peers
import workload

BENCH = str(peers.BUILD / "stst-bench")
Figures = dict[str, float]


class Row(NamedTuple):
    program: str
    graph: str
    size: int
    nodes: str = "integers"
    query: str = "general"

    def __str__(self) -> str:
        return f"{self.program} {self.graph} {self.size}"

    def arguments(self) -> list[str]:
        return [*str(self).split(), "--nodes", self.nodes, "--query", self.query]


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
# Each also runs at a tenth of its size.
SCALING = {
    "generators-first": 10_000,
    "generators-second": 10_000,
    "waiting-consumers": 100_000,
    "general-call": 1_000_000,
    "many-subgoals": 1_000_000,
    "small-tables": 10_000,
    "later-argument": 1_000_000,
}


def progress(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def bench(arguments: list[str]) -> Figures:
    output = subprocess.run([BENCH, *arguments], stdout=subprocess.PIPE, text=True, check=True).stdout
    return {name: float(value) for name, value in (line.split(": ") for line in output.splitlines())}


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


def ours(row: Row, mode: str) -> Figures:
    expected = true_answers(row)
    figures = bench([*row.arguments(), "--mode", mode])
    if figures["answers"] != expected:
        raise SystemExit(f"{row}, {mode}: {figures['answers']:.0f} answers, but there are {expected}")
    progress(f"{row} {row.nodes} {row.query}: stst-bench {mode} {figures['seconds']:.3f} s")
    return figures


def theirs(row: Row, peer: peers.Peer) -> peers.Reading | None:
    """None if the peer fails, or gives the wrong number of answers."""
    clauses, text = workload.program_text(row.program, [], "f({})").split("\n", 1)[1], facts(row)
    try:
        reading = peers.measure(peer, clauses, text)
        if reading.answers != true_answers(row):
            raise RuntimeError(f"{peer.name} gave {reading.answers} answers, not {true_answers(row)}")
    except (RuntimeError, OSError, ValueError, IndexError) as error:
        progress(f"{row} {row.nodes}: {peer.name} failed: {error}")
        return None
    progress(f"{row} {row.nodes}: {peer.name} {reading.seconds:.3f} s")
    return reading
