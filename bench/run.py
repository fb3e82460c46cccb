"""Run the benchmarks, check every answer count, and print the figures as Markdown.

Peers are SWI-Prolog, if it is installed, and whichever of the others are named.
"""

import argparse
import re
import shutil
from collections.abc import Iterator
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

import chart
import peers
import rows
from peers import Peer, Reading
from race import Result, race, race_sizes
from rows import Row

MODES = ("retroactive", "variant", "subsumptive")
# How long a comparison starts new rounds, in a quick run and in a full one.
SECONDS = (1, 30)
Results = dict[Row, Result]
DOCS = Path(__file__).resolve().parent.parent / "docs"


class Field(NamedTuple):
    """The systems that take part."""

    rivals: list[Peer]
    # An engine on its own tables, and on ours.
    pairs: list[tuple[Peer, Peer]]


def table(title: str, heads: list[str], lines: list[list[str]]) -> str:
    rule = ["---"] + ["--:"] * (len(heads) - 1)
    return f"### {title}\n\n" + "".join(f"| {' | '.join(line)} |\n" for line in [heads, rule, *lines])


def ms(seconds: float) -> str:
    return f"{seconds * 1000:,.1f}" if seconds < 0.1 else f"{seconds * 1000:,.0f}"


def mean(values: list[float]) -> str:
    return f"**{geometric_mean(values):.2f}**" if values else ""


def rivals_of(result: Result, field: Field) -> list[tuple[str, Reading]]:
    """Fastest first."""
    readings = [(peer.name, result.theirs[peer]) for peer in field.rivals if peer in result.theirs]
    return sorted(readings, key=lambda named: named[1].seconds)


def same_engine(own: Peer, on_ours: Peer, results: Results) -> str:
    lines, speeds, growths = [], [], []
    for row, result in results.items():
        before, after = result.theirs.get(own), result.theirs.get(on_ours)
        if not before or not after:
            lines.append(
                [str(row), *(ms(r.seconds) if r else "failed" for r in (before, after)), "", "", "", ""]
            )
            continue
        speed, growth = before.seconds / after.seconds, max(after.growth, 1) / max(before.growth, 1)
        speeds.append(speed)
        growths += [growth] if not row.program.startswith("double") else []
        times = [ms(before.seconds), ms(after.seconds), f"{speed:.2f}"]
        lines.append(
            [str(row), *times, *(f"{r.growth / 2**20:,.0f}" for r in (before, after)), f"{growth:.2f}"]
        )
    lines.append(
        ["Geometric mean (memory: left and right rows)", "", "", mean(speeds), "", "", mean(growths)]
    )
    heads = ["Row", "Own, ms", "Ours, ms", "Times faster", "Own, MiB", "Ours, MiB", "Memory, ours/own"]
    return table(f"{own.name} on its own tables and on ours", heads, lines)


def speedups(results: Results, field: Field) -> dict[Row, float]:
    return {
        row: rivals[0][1].seconds / result.ours[MODES[0]]["seconds"]
        for row, result in results.items()
        if (rivals := rivals_of(result, field))
    }


def against_peers(title: str, results: Results, field: Field) -> str:
    lines, gains = [], speedups(results, field)
    for row, result in results.items():
        own, rivals = result.ours[MODES[0]], rivals_of(result, field)
        name = str(row) if row.nodes == "integers" else f"{row}, {row.nodes}"
        growths = [reading.growth for _, reading in rivals]
        peer = [rivals[0][0], ms(rivals[0][1].seconds), f"{gains[row]:.1f}"] if rivals else ["", "", ""]
        sizes = [f"{own[key] / own['answers']:.1f}" for key in ("table bytes", "process growth")]
        smallest = f"{min(growths) / own['answers']:.0f}" if growths else ""
        lines.append([name, ms(own["seconds"]), *peer, *sizes, smallest])
    lines.append(["Geometric mean", "", "", "", mean(list(gains.values())), "", "", ""])
    heads = ["Row", "Ours, ms", "Fastest peer", "Its ms", "Times faster"]
    return table(title, [*heads, "Table bytes per answer", "Our growth", "Smallest peer's growth"], lines)


def paper_tables(selection: list[Row], seconds: float) -> str:
    lines, columns = [], list[list[float]]([[], [], [], []])
    for row in selection:
        retroactive, *others = race(row, MODES, [], seconds).ours.values()
        times = [retroactive["seconds"] / other["seconds"] for other in others]
        nodes = [other["answer trie nodes"] / retroactive["answer trie nodes"] for other in others]
        for column, ratio in zip(columns, times + nodes, strict=True):
            column.append(ratio)
        count = f"{retroactive['answer trie nodes']:,.0f}"
        lines.append([str(row), *(f"{t:.2f}" for t in times), count, *(f"{n:.3f}" for n in nodes)])
    means = list(map(mean, columns))
    lines.append(["Geometric mean", *means[:2], "", *means[2:]])
    heads = ["Row", "Time, RCS/Var", "Time, RCS/Sub", "RCS nodes", "Nodes, Var/RCS", "Nodes, Sub/RCS"]
    return table("The paper's two tables: retroactive (RCS) against variant and subsumptive", heads, lines)


def conversions(selection: list[Row], seconds: float) -> str:
    lines = []
    for row in selection:
        retroactive, subsumptive = race(row, ("retroactive", "subsumptive"), [], seconds).ours.values()
        times = [ms(figures["seconds"]) for figures in (retroactive, subsumptive)]
        gains = [
            f"{subsumptive[key] / retroactive[key]:.2f}" for key in ("seconds", "insertions", "table bytes")
        ]
        lines.append([f"{row}, {row.query}", f"{retroactive['conversions']:,.0f}", *times, *gains])
    heads = [
        "Row",
        "Conversions",
        "RCS, ms",
        "Sub, ms",
        "Time, Sub/RCS",
        "Insertions, Sub/RCS",
        "Bytes, Sub/RCS",
    ]
    return table("Where conversion pays", heads, lines)


def scaling(divisor: int, seconds: float) -> str:
    lines = []
    for shape, full in rows.SCALING.items():
        sizes = [full // divisor // 10, full // divisor]
        runs = race_sizes(shape, sizes, seconds)
        times = [run["seconds"] * 1e9 / run["units"] for run in runs]
        # The general calls add nothing to the table that they search.
        units = sizes if shape == "general-call" else [run["units"] for run in runs]
        bytes_ = [run["table bytes"] / count for run, count in zip(runs, units, strict=True)]
        pairs = [f"{small:,.0f} → {large:,.0f}" for small, large in (sizes, times, bytes_)]
        lines.append(
            [shape, *pairs[:2], f"{times[1] / times[0]:.2f}", pairs[2], f"{bytes_[1] / bytes_[0]:.2f}"]
        )
        rows.progress(f"scaling {shape}: {times[1]:.0f} ns per unit")
    return table("Growth", ["Shape", "Size", "ns per unit", "Ratio", "Bytes per unit", "Ratio"], lines)


def sections(field: Field, paper: Results, full: bool) -> Iterator[str]:
    seconds = SECONDS[full]
    for own, on_ours in field.pairs:
        yield same_engine(own, on_ours, paper)
    yield against_peers("stst-bench, retroactive, against the fastest peer", paper, field)
    yield paper_tables(list(paper), seconds)
    keys = {
        row: race(row, MODES[:1], field.rivals, seconds) for row in (rows.KEYS if full else rows.KEYS[2:6:2])
    }
    yield against_peers("Other kinds of node, and sparse graphs", keys, field)
    yield conversions(rows.CONVERSIONS if full else rows.CONVERSIONS[::2], seconds)
    yield scaling(1 if full else 10, seconds)


def race_paper_rows(field: Field, full: bool) -> Results:
    selection = rows.PAPER if full else [rows.PAPER[nth] for nth in (0, 4, 12, 14, 20, 24)]
    engines = [*(peer for pair in field.pairs for peer in pair), *field.rivals]
    return {row: race(row, MODES[:1], engines, SECONDS[full]) for row in selection}


def find_field(args: argparse.Namespace) -> Field:
    rivals, pairs = [], []
    if args.yap:
        rivals.append(Peer("YAP", args.yap, peers.YAP))
        if args.yap_stst:
            pairs.append((rivals[-1], Peer("YAP on stst", args.yap_stst, peers.YAP)))
    if shutil.which("swipl"):
        rivals.append(Peer("SWI-Prolog", "swipl --table-space=16g", peers.SWI))
        if (peers.BUILD / "swi").is_dir():
            command, declaration = f"swipl -p 'library={peers.BUILD}/swi'", ":- use_module(library(stst)).\n"
            pairs.append(
                (rivals[-1], Peer("SWI-Prolog on stst", command, peers.SWI, declaration + peers.TABLE))
            )
    if args.xsb:
        rivals.append(Peer("XSB variant", args.xsb, peers.XSB))
        rivals.append(Peer("XSB subsumptive", args.xsb, peers.XSB, ":- table path/2 as subsumptive."))
    return Field(rivals, pairs)


def write_page(text: str, gains: dict[Row, float]) -> None:
    page = DOCS / "benchmarks.md"
    start, end = "<!-- figures -->\n", "<!-- end of figures -->"
    page.write_text(
        re.sub(f"{start}.*{end}", lambda _: f"{start}\n{text}\n{end}", page.read_text(), flags=re.DOTALL)
    )
    bars = [(str(row), gain) for row, gain in gains.items()]
    if bars:
        title = (
            "stst-bench, retroactive: times faster than the fastest peer (peers include their interpreter)"
        )
        (DOCS / "benchmarks.svg").write_text(chart.bar_chart(title, bars))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--full", action="store_true", help="every row, not the quick subset")
    parser.add_argument("--write", action="store_true", help="with --full: renew docs/benchmarks.md")
    parser.add_argument("--yap", metavar="COMMAND", help="YAP with tabling")
    parser.add_argument("--yap-stst", metavar="COMMAND", help="the same YAP on our table space")
    parser.add_argument("--xsb", metavar="COMMAND")
    args = parser.parse_args()
    if args.write and not args.full:
        parser.error("--write needs --full")
    field, texts = find_field(args), []
    rows.progress(f"peers: {', '.join(peer.name for peer in field.rivals) or 'none found'}")
    print("The peers' times include their interpreter; stst-bench's clauses are compiled by hand.\n")
    paper = race_paper_rows(field, args.full)
    for text in sections(field, paper, args.full):
        print(text, flush=True)
        texts.append(text)
    if args.write:
        write_page("\n".join(texts), speedups(paper, field))


if __name__ == "__main__":
    main()
