"""How cost grows: each shape of work at one size and at ten times that, and the bytes of a subgoal."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import rows
from peers import BUILD
from race import Figures, expect
from tables import Line, Table

FOLDER = Path(__file__).resolve().parent / "growth"

# The larger size of each shape of scaling.c.
SHAPES = {
    "generators-first": 10_000,
    "generators-second": 10_000,
    "waiting-consumers": 100_000,
    "general-call": 1_000_000,
    "many-subgoals": 1_000_000,
    "small-tables": 10_000,
    "later-argument": 1_000_000,
}
ANSWERS_PER_SIZE = {
    "generators-first": 100,
    "generators-second": 100,
    "small-tables": 10,
    "later-argument": 10,
}
# The larger size of each program of the folder, and its number of answers at a size.
PROGRAMS: dict[str, tuple[int, Callable[[int], int]]] = {
    "inner_variable": (200_000, lambda size: size),
    "late_key": (200_000, lambda size: size),
    "deep_key": (200_000, lambda size: size),
    "many_shapes": (200_000, lambda size: size),
    "open_answers": (200_000, lambda size: size),
    "interpreter": (200_000, lambda _: 1),
    "list_walk": (1_000_000, lambda _: 1),
    "misses": (1_000_000, lambda size: 100 if size >= 1000 else 0),
    "repeated_cut": (1_000_000, lambda _: 1),
}


@dataclass(frozen=True)
class GrowthTrial:
    row: str
    size: int
    mode: str = "retroactive"
    build: Path = BUILD

    def __str__(self) -> str:
        return f"{self.row} {self.size}, {self.mode}"

    def run(self, timeout: float) -> Figures:
        if self.row in SHAPES:
            figures = rows.bench(
                ["scaling", self.row, str(self.size), "--mode", self.mode], timeout, self.build
            )
            expect("the number of answers", figures["answers"], self.size * ANSWERS_PER_SIZE.get(self.row, 1))
            return figures
        # Only local scheduling makes its calls wait.
        scheduling = "local" if self.row == "open_answers" else "batched"
        options = ["--count", "--stats", "--mode", self.mode, "--scheduling", scheduling]
        program = [str(FOLDER / f"{self.row}.pl"), "-g", f"query({self.size},X)"]
        figures = rows.printed_figures([str(self.build / "stst-engine"), *options, *program], timeout)
        expect("the number of answers", figures["solutions"], PROGRAMS[self.row][1](self.size))
        return figures | {"units": self.size}


def line(name: str, size: int) -> Line:
    sizes = [size // 10, size]

    def cells(*runs: Figures) -> list[str | float]:
        # The engine's clock shows milliseconds.
        times = [max(run["seconds"], 0.001) * 1e9 / run["units"] for run in runs]
        # The general calls add nothing to the table that they search.
        units = sizes if name == "general-call" else [run["units"] for run in runs]
        bytes_ = [max(run["table bytes"], 1) / count for run, count in zip(runs, units, strict=True)]
        pairs = [f"{small:,.0f} → {large:,.0f}" for small, large in (sizes, times, bytes_)]
        return [*pairs[:2], times[1] / times[0], pairs[2], bytes_[1] / bytes_[0]]

    return Line(name, [GrowthTrial(name, each) for each in sizes], cells)


def growth(divisor: int) -> Table:
    sizes = SHAPES | {name: size for name, (size, _) in PROGRAMS.items()}
    heads = ["Shape", "Size", "ns per unit", "Time ratio", "Bytes per unit", "Bytes ratio"]
    return Table("Growth", heads, [line(name, max(size // divisor, 10)) for name, size in sizes.items()])


def subgoal_bytes(divisor: int) -> Table:
    size = max(SHAPES["many-subgoals"] // divisor, 1)

    def cells(run: Figures) -> list[str | float]:
        return [f"{size:,}", *(f"{run[key] / size:.0f}" for key in ("table bytes", "process growth"))]

    lines = [
        Line(mode, [GrowthTrial("many-subgoals", size, mode)], cells) for mode in sorted(rows.MODES)[::-1]
    ]
    return Table("Bytes per subgoal", ["Mode", "Subgoals", "Table bytes each", "Our growth, each"], lines)
