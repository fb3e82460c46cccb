"""Run the benchmarks, check every count of answers, and print the figures as Markdown.

SWI-Prolog takes part if it is installed, and the other Prologs if they are named.
"""

import argparse
import math
import sys
from collections.abc import Callable
from pathlib import Path

import changing
import compiled
import engines
import growth
import packages
import page
import peers
import points_to
import rows
import saved
import sharing
import suites
from engines import Engine
from peers import Peer, Posed
from race import Budget, race
from release import AGAINST, Release
from tables import Table

PARTS = (
    "unseen",
    "hard",
    "everyday",
    "others",
    "moded",
    "negation",
    "paper",
    "compiled",
    "modes",
    "keys",
    "growth",
    "changing",
    "budget",
    "saved",
    "shared",
    "python",
    "rust",
)
# What --tiny divides sizes by.
TINY = 500


def choose_tables(args: argparse.Namespace) -> list[Table]:
    swi = engines.swi(args.swipl) if args.only in (None, "swi") else None
    yap = engines.yap(args.yap, args.yap_stst) if args.yap and args.only in (None, "yap") else None
    field = [engine for engine in (yap, swi) if engine]
    rivals = [engine.own for engine in field]
    if args.xsb and args.only in (None, "xsb"):
        rivals.append(Peer("XSB variant", args.xsb, peers.XSB))
        rivals.append(
            Peer("XSB subsumptive", args.xsb, peers.XSB, declaration=r":- table \1 as subsumptive.")
        )
    shrink = TINY if args.tiny else args.shrink
    # A quick run takes smaller shapes of work, and every few rows.
    smaller = shrink if args.full or args.tiny else shrink * 10

    def some(every: list[rows.Row], step: int) -> list[rows.Row]:
        return [row.shrunk(shrink) for row in every[:: 1 if args.full else step]]

    def both_ways(title: str, chosen: list[Posed], among: list[Engine] = field) -> list[Table]:
        retroactive = title == page.EVERYDAY
        return [engines.same_engine(title, engine, chosen, retroactive) for engine in among if engine.ours]

    def programs(suite: suites.Suite) -> list[Posed]:
        return [*suites.programs(suite, args.tiny)]

    def modelled(title: str, suite: dict[str, suites.Modelled], *more: Posed) -> list[Table]:
        return [
            engines.same_engine(title, engine, [*more, *suites.modelled(suite, args.tiny, engine is yap)])
            for engine in field
            if engine.ours
        ]

    paper = some(rows.PAPER, 7)
    parts: dict[str, Callable[[], list[Table]]] = {
        "unseen": lambda: modelled(page.UNSEEN, suites.UNSEEN),
        "hard": lambda: modelled(page.HARD, suites.HARD),
        "everyday": lambda: both_ways(page.EVERYDAY, programs(suites.EVERYDAY)),
        "others": lambda: modelled(page.OTHERS, suites.MODELLED_OTHERS, *programs(suites.OTHERS)),
        "moded": lambda: both_ways(page.MODED, programs(suites.MODED)),
        "negation": lambda: both_ways(page.NEGATION, programs(suites.NEGATION), [swi] if swi else []),
        "paper": lambda: both_ways(page.PAPER, [*paper]),
        "compiled": lambda: [compiled.against_peers("Clauses compiled to C", paper, rivals)],
        "modes": lambda: [compiled.modes(paper), compiled.conversions(some(rows.CONVERSIONS, 2))],
        "keys": lambda: [compiled.against_peers("Other kinds of node", some(rows.KEYS, 5), rivals)],
        "growth": lambda: [growth.growth(smaller), growth.subgoal_bytes(smaller)],
        "python": lambda: [packages.closure(args.tiny)],
        "rust": lambda: [points_to.relations(smaller)],
        "changing": lambda: changing.changing(swi, smaller) if swi and swi.ours else [],
        "shared": lambda: [sharing.sharing(shrink, swi)],
        "budget": lambda: changing.budget(swi, smaller) if swi and swi.ours else [],
        "saved": lambda: [saved.saved(smaller, args.swipl if swi else None)],
    }
    chosen = [table for part in args.parts or PARTS for table in parts[part]()]
    if args.release:
        earlier = Release(args.release.resolve() / "build", args.yap_release)
        compared = [table for table in map(earlier.compare, chosen) if table.lines]
        return chosen + compared if args.write else compared
    return chosen


def positive(text: str) -> int:
    if int(text) < 1:
        raise ValueError(text)
    return int(text)


def parse_arguments(words: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("parts", nargs="*", metavar="PART", help=f"any of: {' '.join(PARTS)}; by default, all")
    add("--full", action="store_true", help="every row and five rounds, not a quick subset and one")
    add("--write", action="store_true", help="with --full: renew those parts of docs/benchmarks.md")
    add("--rounds", type=positive, help="the most rounds of a row")
    add("--seconds", type=positive, default=math.inf, help="start no further round that would end later")
    add("--timeout", type=positive, default=Budget.timeout, help="seconds after which one run has failed")
    add("--shrink", type=positive, default=1, metavar="N", help="N times smaller graphs and shapes of work")
    add("--tiny", action="store_true", help="sizes that only show that everything runs")
    add("--only", choices=["yap", "swi", "xsb"], help="leave out the other Prologs")
    add("--swipl", metavar="COMMAND", default="swipl")
    add("--yap", metavar="COMMAND", help="YAP with tabling")
    add("--yap-stst", metavar="COMMAND", help="the same YAP on our table space")
    add("--xsb", metavar="COMMAND")
    add(
        "--release",
        type=Path,
        metavar="FOLDER",
        help="compare with this built checkout, not with other tables",
    )
    add("--yap-release", metavar="COMMAND", help="the same YAP on that checkout's table space")
    args = parser.parse_args(words)
    if args.release and not (args.release / "build/libstst.so").exists():
        parser.error(f"{args.release} has not been built; run `make bench-programs` there")
    if unknown := set(args.parts) - set(PARTS):
        parser.error(f"no part is named {', '.join(unknown)}; there are: {' '.join(PARTS)}")
    if args.write and (args.tiny or not args.full):
        parser.error("--write needs --full, and no --tiny")
    if args.yap_stst and not args.yap:
        parser.error("--yap-stst needs --yap")
    return args


def main() -> None:
    args = parse_arguments(sys.argv[1:])
    chosen = choose_tables(args)
    if not chosen:
        sys.exit("those parts need a Prolog: `make swi`, or name YAP with --yap and --yap-stst")
    trials = [trial for table in chosen for trial in table.trials()]
    results = race(trials, Budget(args.rounds or (5 if args.full else 1), args.seconds, args.timeout))
    texts = {table.title: table.markdown(results) for table in chosen}
    print("\n".join(f"### {title}\n\n{text}" for title, text in texts.items()))
    print(f"### Summary\n\n{page.overview(texts)}")
    if args.write:
        page.write({title: text for title, text in texts.items() if not title.endswith(AGAINST)})
    if failed := dict.fromkeys(str(trial) for trial in trials if trial not in results):
        sys.exit("\n".join(["These failed:", *failed]))


if __name__ == "__main__":
    main()
