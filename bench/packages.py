"""The closure of a graph of packages in Python: on stst, and by a plain search.

Run alone, it prints the figures of one way: packages.py WAY SIZE
"""

import random
import sys
import time
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from pathlib import Path

import rows
from peers import BUILD
from race import Figures, expect
from tables import Line, Table, ms

PACKAGES = 736
Graph = dict[Hashable, list[Hashable]]


@dataclass(frozen=True)
class Package:
    name: str


def graph_of(size: int, package: Callable[[str], Hashable] = str) -> Graph:
    """Like a Debian system's: most packages need a few early ones, and the first two need each other."""
    rng, names = random.Random(size), [package(f"package-{nth}") for nth in range(size)]
    needs = [{int(nth * rng.random() ** 3) for _ in range(rng.randrange(1, 8))} for nth in range(size)]
    needs[0] = {1}
    return {name: [names[nth] for nth in sorted(each)] for name, each in zip(names, needs, strict=True)}


def search(graph: Graph) -> int:
    count = 0
    for direct in graph.values():
        seen, todo = set(), list(direct)
        while todo:
            if (name := todo.pop()) not in seen:
                seen.add(name)
                todo += graph[name]
        count += len(seen)
    return count


def tabled(graph: Graph, way: str) -> int:
    import stst

    @stst.Space().relation()
    def needs(user: Hashable, _: Hashable) -> stst.Results:
        for name in graph if isinstance(user, stst.Var) else [user]:
            yield from ((name, direct) for direct in graph[name])
            for direct in graph[name] if way == "right" else ():
                yield needs(direct, ...).then(lambda _, far, name=name: [(name, far)])
        if way != "right":
            yield needs(user, ...).then(lambda name, middle: ((name, far) for far in graph[middle]))

    return sum(len(list(needs(user, ...))) for user in (graph if way in ("each", "right") else [...]))


WAYS = {
    "all": "One call for all packages",
    "each": "One call for each",
    "right": "One call for each, right-recursive",
    "dataclasses": "One call for all, as dataclasses",
}


@dataclass(frozen=True)
class PythonTrial:
    row: int
    way: str
    build: Path = BUILD

    def __str__(self) -> str:
        return f"{self.row} packages in Python, {self.way}"

    def run(self, timeout: float) -> Figures:
        words = [
            sys.executable,
            __file__,
            self.way,
            str(self.row),
            str(self.build.parent / "ffi_examples/python"),
        ]
        figures = rows.printed_figures(words, timeout)
        expect("the number of answers", figures["answers"], search(graph_of(self.row)))
        return figures


def closure(tiny: bool) -> Table:
    size = 20 if tiny else PACKAGES

    def cells(ours: Figures, plain: Figures) -> list[str | float]:
        each = f"{ours['seconds'] * 1e6 / ours['answers']:.1f}"
        return [f"{ours['answers']:,.0f}", ms(ours["seconds"]), each, ours["seconds"] / plain["seconds"]]

    lines = [
        Line(
            label, [PythonTrial(size, way), PythonTrial(size, "search")], cells, released=way != "dataclasses"
        )
        for way, label in WAYS.items()
    ]
    return Table(
        "Packages in Python", ["Row", "Answers", "ms", "µs per answer", "Time, ours/plain search"], lines
    )


def main(way: str, size: str, package_folder: str) -> None:
    sys.path.insert(0, package_folder)
    __import__("stst")
    graph = graph_of(int(size), Package if way == "dataclasses" else str)
    start = time.process_time()
    answers = search(graph) if way == "search" else tabled(graph, way)
    print(f"seconds: {time.process_time() - start + 1e-6:.6f}\nanswers: {answers}")


if __name__ == "__main__":
    main(*sys.argv[1:])
