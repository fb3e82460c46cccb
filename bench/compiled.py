"""The tables of stst-bench, whose path/2 clauses are compiled to C."""

import math
from collections.abc import Iterable

from peers import Peer, PeerTrial
from race import Figures
from rows import MODES, CompiledTrial, Row
from tables import Line, Table, ms


def against_peers(title: str, rows: Iterable[Row], rivals: list[Peer]) -> Table:
    def cells(ours: Figures, theirs: dict[PeerTrial, Figures] | None = None) -> list[str | float]:
        sizes = [f"{ours[key] / ours['answers']:.1f}" for key in ("table bytes", "process growth")]
        if not theirs:
            return [ms(ours["seconds"]), "", "", "", *sizes]
        fastest, seconds = min(((t.peer.name, f["seconds"]) for t, f in theirs.items()), key=lambda p: p[1])
        smallest = min(figures["growth"] for figures in theirs.values()) / ours["answers"]
        return [
            ms(ours["seconds"]),
            fastest,
            ms(seconds),
            seconds / ours["seconds"],
            *sizes,
            f"{smallest:.0f}",
        ]

    lines = [
        Line(str(row), [CompiledTrial(row)], cells, [PeerTrial(row, peer) for peer in rivals]) for row in rows
    ]
    heads = ["Row", "Ours, ms", "Fastest peer", "Its ms", "Times as fast"]
    heads += ["Table bytes per answer", "Our growth", "Smallest peer's growth"]
    return Table(title, heads, lines, {"Times as fast": math.inf})


def modes(rows: Iterable[Row]) -> Table:
    def cells(retroactive: Figures, *others: Figures) -> list[str | float]:
        nodes = retroactive["answer trie nodes"]
        times = [retroactive["seconds"] / other["seconds"] for other in others]
        return [*times, f"{nodes:,.0f}", *(other["answer trie nodes"] / nodes for other in others)]

    lines = [Line(str(row), [CompiledTrial(row, mode) for mode in MODES], cells) for row in rows]
    ratios = ["Time, RCS/Var", "Time, RCS/Sub", "Nodes, Var/RCS", "Nodes, Sub/RCS"]
    heads = ["Row", *ratios[:2], "RCS nodes", *ratios[2:]]
    return Table("The three modes", heads, lines, dict.fromkeys(ratios, math.inf))


def conversions(rows: Iterable[Row]) -> Table:
    def cells(retroactive: Figures, subsumptive: Figures) -> list[str | float]:
        times = [ms(figures["seconds"]) for figures in (retroactive, subsumptive)]
        gains = [subsumptive[key] / retroactive[key] for key in ("seconds", "insertions", "table bytes")]
        return [f"{retroactive['conversions']:,.0f}", *times, *gains]

    lines = [Line(str(row), [CompiledTrial(row), CompiledTrial(row, "subsumptive")], cells) for row in rows]
    heads = [
        "Row",
        "Conversions",
        "RCS, ms",
        "Sub, ms",
        "Time, Sub/RCS",
        "Insertions, Sub/RCS",
        "Bytes, Sub/RCS",
    ]
    return Table("Where conversion pays", heads, lines)
