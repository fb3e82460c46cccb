"""This checkout against a built checkout of an earlier release, on the rows that both can run."""

import math
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, cast

from engines import LEAST_GROWTH, MEMORY, SPEED
from peers import BUILD, PeerTrial
from race import Figures, Trial
from tables import Line, Table, ms

AGAINST = ", against the release"
# "Own" is the release.
HEADS = ["Row", "Rounds", "Own, ms", "Ours, ms", SPEED, MEMORY]


@dataclass(frozen=True)
class Release:
    build: Path
    # The command of YAP, ported to that release.
    yap: str | None

    def counterpart(self, trial: Trial) -> Trial | None:
        """The same trial on the release. None if it does not run on stst, or only on ours."""
        if not isinstance(trial, PeerTrial):
            return replace(cast(Any, trial), build=self.build) if hasattr(trial, "build") else None
        if trial.peer.name == "YAP on stst" and self.yap:
            command = self.yap
        elif trial.peer.name == "SWI-Prolog on stst":
            command = trial.peer.command.replace(str(BUILD), str(self.build))
        else:
            return None
        return PeerTrial(trial.row, trial.peer._replace(name=f"{trial.peer.name}, released", command=command))

    def compare(self, table: Table) -> Table:
        pairs = {
            ours: self.counterpart(ours) for line in table.lines if line.released for ours in line.trials
        }
        lines = [Line(str(ours), [theirs, ours], cells) for ours, theirs in pairs.items() if theirs]
        return Table(table.title + AGAINST, HEADS, lines, dict.fromkeys(HEADS[-2:], math.inf))


def cells(theirs: Figures, ours: Figures) -> list[str | float]:
    # The engine's clock shows milliseconds.
    before, after = (max(run["seconds"], 0.001) for run in (theirs, ours))
    sizes = [max(run.get("table bytes", run.get("growth", 0)), LEAST_GROWTH) for run in (theirs, ours)]
    return [f"{ours['rounds']:.0f}", ms(before), ms(after), before / after, sizes[1] / sizes[0]]
