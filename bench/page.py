"""Putting tables into the docs. The summary and the chart come from the page, so parts can be renewed apart."""

import re
from pathlib import Path

import chart
import tables
from engines import MEMORY, SPEED

ROOT = Path(__file__).resolve().parent.parent
ENGINES = "YAP", "SWI-Prolog"
EVERYDAY, OTHERS, PAPER = "Everyday programs", "Other programs", "The paper's rows"
UNSEEN, HARD, MODED, NEGATION = "Unseen programs", "Hard cases", "Argument modes", "Negation"
SLOT = re.compile(r"(<!-- figures: (.*?) -->\n)(.*?)(<!-- end -->)", re.DOTALL)
Rows = list[dict[str, str]]


def fill(page: str, texts: dict[str, str]) -> str:
    """Replaces what stands between `<!-- figures: TITLE -->` and `<!-- end -->`."""
    return SLOT.sub(
        lambda slot: f"{slot[1]}\n{texts[slot[2]]}\n{slot[4]}" if slot[2] in texts else slot[0], page
    )


def measured(rows: Rows) -> chart.Bars:
    return [(row["Row"], float(row[SPEED])) for row in rows[:-1] if row[SPEED]]


def summary(comparisons: dict[str, Rows]) -> str:
    lines = []
    for title, rows in comparisons.items():
        worst, ratio = min(measured(rows), key=lambda bar: bar[1])
        lines.append([title, rows[-1][SPEED], f"`{worst}`: {ratio:.2f}", rows[-1].get(MEMORY, "")])
    return tables.markdown(["Programs", SPEED, "Worst row", MEMORY], lines)


def overview(texts: dict[str, str]) -> str:
    """The mean and the worst row of each table that compares speeds."""
    parsed = {title: tables.parse(text) for title, text in texts.items()}
    return summary({title: rows for title, rows in parsed.items() if SPEED in rows[0] and measured(rows)})


def losses(comparisons: dict[str, Rows]) -> str:
    lines = []
    for title, rows in comparisons.items():
        kinds = {
            "Slower": [f"`{row}` ({ratio:.2f})" for row, ratio in measured(rows) if ratio < 1],
            "Larger": [f"`{row['Row']}` ({row[MEMORY]})" for row in rows[:-1] if float(row[MEMORY] or 0) > 1],
            "Failed": [f"`{row['Row']}`" for row in rows[:-1] if not row[SPEED]],
        }
        if found := [f"{kind}: {', '.join(names)}." for kind, names in kinds.items() if names]:
            lines.append(f"- **{title}.** {' '.join(found)}\n")
    return "".join(lines) or "No row is slower or larger than on the engine's own tables.\n"


def write(texts: dict[str, str], root: Path = ROOT) -> None:
    page, readme = root / "docs/benchmarks.md", root / "README.md"
    text = fill(page.read_text(), texts)
    slots = {slot[2]: slot[3] for slot in SLOT.finditer(text)}
    if missing := texts.keys() - slots.keys():
        raise SystemExit(f"{page} has no place for: {', '.join(missing)}")

    def comparisons(suites: list[str], engines: tuple[str, ...] = ENGINES) -> dict[str, Rows]:
        titles = [f"{suite} in {engine}" for suite in suites for engine in engines]
        found = {title: tables.parse(slots.get(title, "")) for title in titles}
        return {title: rows for title, rows in found.items() if measured(rows)}

    main = [UNSEEN, OTHERS, EVERYDAY, PAPER]
    every = comparisons([*main, HARD, MODED, NEGATION])
    derived = {"Summary": summary(every), "Losses": losses(every)}
    page.write_text(fill(text, derived))
    readme.write_text(fill(readme.read_text(), derived))
    columns = [
        {title: measured(rows) for title, rows in comparisons(main, (engine,)).items()} for engine in ENGINES
    ]
    title = "Speed on stst's tables, against the same engine on its own"
    (root / "docs/benchmarks.svg").write_text(chart.bar_chart(title, columns))
