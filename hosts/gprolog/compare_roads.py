"""Times both benchmark suites in GNU Prolog, interpreted with suspension and compiled with running again.

It prints a Markdown table of processor time, loading left out. Both must give the same number of answers.
"""

import argparse
import math
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import workload

ROOT = Path(__file__).resolve().parents[2]
EVERYDAY = {
    "ackermann": 10,
    "chart": 150,
    "collatz": 20000,
    "expression": 500,
    "fibonacci": 50000,
    "lookups": 100000,
    "pointers": 1000,
    "relay": 3000,
    "routes": 22,
    "states": 8,
    "subsequence": 200,
    "types": 7,
    "moded/distances": 150,
    "moded/knapsack": 100,
    "negation/game": 30000,
    "negation/ring": 30000,
}
# The paper's graphs are cut to this part of their size.
PAPER_DIVISORS = {"left": 4, "right": 6, "double": 3}
GRID_DIVISORS = {"left": 4, "right": 2, "double": 2}
TIMED = (
    "statistics(cpu_time, _), findall(x, {}, Xs), statistics(cpu_time, [_, Time]), "
    "length(Xs, Count), write(Count), nl, write(Time), nl"
)


class Row(NamedTuple):
    suite: str
    name: str
    source: str
    goal: str


class Run(NamedTuple):
    answers: int
    milliseconds: int


def rows() -> Iterator[Row]:
    for name, size in EVERYDAY.items():
        source = (ROOT / f"bench/programs/{name}.pl").read_text()
        yield Row("everyday", f"{name} {size}", source, f"query({size}, _)")
    for program in workload.PROGRAMS:
        shape = program.split("_")[0]
        for graph, full in workload.SIZES[shape].items():
            size = full // (GRID_DIVISORS if graph == "grid" else PAPER_DIVISORS)[shape]
            # GNU Prolog does not index inside f(1).
            source = workload.program_text(program, workload.edges(graph, size), "{}")
            yield Row("paper", f"{program} {graph} {size}", source, "path(_, _)")


def run(command: list[str], limit: float) -> Run | None:
    try:
        done = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True, timeout=limit)
    except subprocess.TimeoutExpired:
        return None
    answers, milliseconds = map(int, done.stdout.split())
    return Run(answers, max(milliseconds, 1))


def both_roads(row: Row, folder: Path, limit: float) -> tuple[Run | None, Run | None]:
    source, program, goal = folder / "program.pl", str(folder / "program"), TIMED.format(row.goal)
    source.write_text(row.source)
    subprocess.run([ROOT / "build/stst-gplc", source, "-g", goal, "-o", program], check=True)
    return run([str(ROOT / "build/stst-gprolog"), str(source), "-g", goal], limit), run([program], limit)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--limit", type=float, default=5, help="seconds for one run")
    parser.add_argument("--only", default="", metavar="TEXT", help="the rows whose name has this")
    args = parser.parse_args()
    gains: dict[str, list[float]] = {}
    print("| Program, size | Answers | Interpreted, ms | Compiled, ms | Interpreted over compiled |")
    print("|---|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        for row in (row for row in rows() if args.only in row.name):
            interpreted, compiled = runs = both_roads(row, Path(folder), args.limit)
            counts = {run.answers for run in runs if run}
            if len(counts) > 1:
                sys.exit(f"{row.name}: the two give {interpreted} and {compiled}")
            times = " | ".join(str(run.milliseconds) if run else "over the limit" for run in runs)
            gain = ""
            if interpreted and compiled:
                gains.setdefault(row.suite, []).append(interpreted.milliseconds / compiled.milliseconds)
                gain = f"{gains[row.suite][-1]:.2f}"
            print(f"| {row.name} | {max(counts, default='')} | {times} | {gain} |", flush=True)
    for suite, ratios in gains.items():
        mean = math.exp(sum(map(math.log, ratios)) / len(ratios))
        print(f"| {suite}: geometric mean of {len(ratios)} rows | | | | {mean:.2f} |")
    return 0


if __name__ == "__main__":
    sys.exit(main())
