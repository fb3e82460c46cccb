"""Like with like: one engine, on its own tables and on ours."""

import math
import shutil
from collections.abc import Iterable
from typing import NamedTuple

import peers
import suites
from peers import Peer, PeerTrial, Posed
from race import Figures, Trial
from tables import Line, Table, mib, ms

# So that no single row carries a mean.
MOST_GAIN = 4
SPEED, MEMORY, RETROACTIVE = "Times as fast", "Memory, ours/own", "Time, retroactive/variant"
# Less growth than this is the system's noise.
LEAST_GROWTH = 2**20


class Engine(NamedTuple):
    own: Peer
    ours: Peer | None


def yap(own: str, ours: str | None) -> Engine:
    return Engine(Peer("YAP", own, peers.YAP), Peer("YAP on stst", ours, peers.YAP) if ours else None)


def swi(command: str = "swipl") -> Engine | None:
    if not shutil.which(command):
        return None
    command += " -f none --no-packs --table-space=16g --stack-limit=8g"
    library = peers.BUILD / "swi"
    ours = Peer(
        "SWI-Prolog on stst", f"{command} -p 'library={library}'", peers.SWI, ":- use_module(library(stst))."
    )
    return Engine(Peer("SWI-Prolog", command, peers.SWI), ours if library.is_dir() else None)


def compare(
    own: Figures, ours: Figures, retroactive: dict[Trial, Figures] | None = None
) -> list[str | float]:
    times = [ms(own["seconds"]), ms(ours["seconds"])]
    memory = max(ours["growth"], LEAST_GROWTH) / max(own["growth"], LEAST_GROWTH)
    cells: list[str | float] = [f"{own['rounds']:.0f}", *times, own["seconds"] / ours["seconds"]]
    cells += [mib(own["growth"]), mib(ours["growth"]), memory]
    if retroactive is not None:
        cells.append(next((run["seconds"] / ours["seconds"] for run in retroactive.values()), "failed"))
    return cells


def same_engine(suite: str, engine: Engine, rows: Iterable[Posed], retroactive: bool = False) -> Table:
    assert engine.ours
    subsuming = engine.ours._replace(
        name=f"{engine.ours.name}, retroactive", declaration=r":- use_retroactive_tabling \1."
    )
    lines = []
    for row in rows:
        sound = isinstance(row, suites.Program) and row.file not in suites.VARIANT_ONLY
        third = [PeerTrial(row, subsuming)] if retroactive and sound else []
        counts = (
            engine.own.dialect is not peers.YAP or getattr(row, "file", "") not in suites.NOT_IN_YAPS_MEAN
        )
        label = str(row) if counts else f"{row} (not in the mean)"
        lines.append(
            Line(label, [PeerTrial(row, engine.own), PeerTrial(row, engine.ours)], compare, third, counts)
        )
    heads = ["Row", "Rounds", "Own, ms", "Ours, ms", SPEED, "Own, MiB", "Ours, MiB", MEMORY]
    means = {SPEED: MOST_GAIN, MEMORY: math.inf, RETROACTIVE: math.inf}
    return Table(f"{suite} in {engine.own.name}", heads + [RETROACTIVE] * retroactive, lines, means)
