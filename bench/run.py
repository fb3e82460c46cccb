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
from rows import Row, ours, theirs

MODES = ("retroactive", "variant", "subsumptive")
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


def fastest(row: Row, field: Field) -> tuple[str, Reading] | None:
    readings = [(peer.name, reading) for peer in field.rivals if (reading := theirs(row, peer))]
    return min(readings, key=lambda named: named[1].seconds, default=None)


def same_engine(own: Peer, on_ours: Peer, selection: list[Row]) -> str:
    lines, speeds, growths = [], [], []
    for row in selection:
        before, after = theirs(row, own), theirs(row, on_ours)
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


def speedups(selection: list[Row], field: Field) -> dict[Row, float]:
    found = {row: fastest(row, field) for row in selection}
    return {row: best[1].seconds / ours(row, MODES[0])["seconds"] for row, best in found.items() if best}


def against_peers(title: str, selection: list[Row], field: Field) -> str:
    lines, gains = [], speedups(selection, field)
    for row in selection:
        own, best = ours(row, MODES[0]), fastest(row, field)
        name = str(row) if row.nodes == "integers" else f"{row}, {row.nodes}"
        growths = [reading.growth for peer in field.rivals if (reading := theirs(row, peer))]
        peer = [best[0], ms(best[1].seconds), f"{gains[row]:.1f}"] if best else ["", "", ""]
        sizes = [f"{own[key] / own['answers']:.1f}" for key in ("table bytes", "process growth")]
        smallest = f"{min(growths) / own['answers']:.0f}" if growths else ""
        lines.append([name, ms(own["seconds"]), *peer, *sizes, smallest])
    lines.append(["Geometric mean", "", "", "", mean(list(gains.values())), "", "", ""])
    heads = ["Row", "Ours, ms", "Fastest peer", "Its ms", "Times faster"]
    return table(title, [*heads, "Table bytes per answer", "Our growth", "Smallest peer's growth"], lines)


def paper_tables(selection: list[Row]) -> str:
    lines, columns = [], list[list[float]]([[], [], [], []])
    for row in selection:
        retroactive, *others = (ours(row, mode) for mode in MODES)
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


def conversions(selection: list[Row]) -> str:
    lines = []
    for row in selection:
        retroactive, subsumptive = ours(row, "retroactive"), ours(row, "subsumptive")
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


def scaling(divisor: int) -> str:
    lines = []
    for shape, full in rows.SCALING.items():
        sizes = [full // divisor // 10, full // divisor]
        runs = [rows.bench(["scaling", shape, str(size)]) for size in sizes]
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


def measure(selection: list[Row], engines: list[Peer], modes: tuple[str, ...]) -> None:
    """Row by row, so that the times in one ratio are taken close together."""
    for row in selection:
        for mode in modes:
            ours(row, mode)
        for peer in engines:
            theirs(row, peer)


def sections(field: Field, full: bool) -> Iterator[str]:
    paper = rows.PAPER if full else [rows.PAPER[nth] for nth in (0, 4, 12, 14, 20, 24)]
    keys = rows.KEYS if full else rows.KEYS[2:6:2]
    measure(paper, [*(peer for pair in field.pairs for peer in pair), *field.rivals], MODES)
    measure(keys, field.rivals, MODES[:1])
    for own, on_ours in field.pairs:
        yield same_engine(own, on_ours, paper)
    yield against_peers("stst-bench, retroactive, against the fastest peer", paper, field)
    yield paper_tables(paper)
    yield against_peers("Other kinds of node, and sparse graphs", keys, field)
    yield conversions(rows.CONVERSIONS if full else rows.CONVERSIONS[::2])
    yield scaling(1 if full else 10)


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


def write_page(text: str, field: Field) -> None:
    page = DOCS / "benchmarks.md"
    start, end = "<!-- figures -->\n", "<!-- end of figures -->"
    page.write_text(
        re.sub(f"{start}.*{end}", lambda _: f"{start}\n{text}\n{end}", page.read_text(), flags=re.DOTALL)
    )
    bars = [(str(row), gain) for row, gain in speedups(rows.PAPER, field).items()]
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
    for text in sections(field, args.full):
        print(text, flush=True)
        texts.append(text)
    if args.write:
        write_page("\n".join(texts), field)


if __name__ == "__main__":
    main()
