"""A table of figures: the trials that it needs, and its Markdown."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import compress
from statistics import geometric_mean
from typing import NamedTuple

from race import Results, Trial

MEAN = "Geometric mean"


class Line(NamedTuple):
    label: str
    trials: Sequence[Trial]
    # From the figures of those trials, in their order. A float is a ratio.
    cells: Callable[..., Sequence[str | float]]
    # Trials that may fail. The figures of the others follow, in a dict.
    optional: Sequence[Trial] = ()
    in_means: bool = True
    # Whether to compare it with the last release.
    released: bool = True


@dataclass(frozen=True)
class Table:
    title: str
    heads: list[str]
    lines: list[Line]
    # The columns whose ratios get a mean, each with the most that a row counts as.
    means: dict[str, float] = field(default_factory=dict)

    def trials(self) -> list[Trial]:
        return [trial for line in self.lines for trial in (*line.trials, *line.optional)]

    def markdown(self, results: Results) -> str:
        rows = [self.row(line, results) for line in self.lines]
        if self.means:
            columns = zip(self.heads, *compress(rows, (line.in_means for line in self.lines)), strict=True)
            last = [mean(cells, self.means[head]) if head in self.means else "" for head, *cells in columns]
            rows.append([MEAN, *last[1:]])
        return markdown(self.heads, rows)

    def row(self, line: Line, results: Results) -> list[str | float]:
        cells: Sequence[str | float] = ["failed"]
        if all(trial in results for trial in line.trials):
            ran = [{trial: results[trial] for trial in line.optional if trial in results}]
            cells = line.cells(*(results[trial] for trial in line.trials), *(ran if line.optional else []))
        return [line.label, *cells, *[""] * (len(self.heads) - len(cells) - 1)]


def markdown(heads: list[str], rows: Iterable[Sequence[str | float]]) -> str:
    rule = ["---"] + ["--:"] * (len(heads) - 1)
    texts = [[f"{cell:.2f}" if isinstance(cell, float) else cell for cell in row] for row in rows]
    return "".join(f"| {' | '.join(row)} |\n" for row in [heads, rule, *texts])


def parse(text: str) -> list[dict[str, str]]:
    """Undoes `markdown`: each row's cells by their heads."""
    rows = [[cell.strip(" *") for cell in line.split("|")[1:-1]] for line in text.splitlines() if "|" in line]
    return [dict(zip(rows[0], row, strict=True)) for row in rows[2:]]


def mean(cells: Iterable[str | float], most: float) -> str:
    ratios = [min(cell, most) for cell in cells if isinstance(cell, float)]
    return f"**{geometric_mean(ratios):.2f}**" if ratios else ""


def ms(seconds: float) -> str:
    return f"{seconds * 1000:,.1f}" if seconds < 0.1 else f"{seconds * 1000:,.0f}"


def mib(size: float) -> str:
    return f"{size / 2**20:,.1f}" if size < 10 * 2**20 else f"{size / 2**20:,.0f}"
