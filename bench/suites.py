"""The programs of bench/programs. Each defines query(Size, Answer)."""

from pathlib import Path
from typing import NamedTuple

import models
import unseen
from peers import Query

FOLDER = Path(__file__).resolve().parent / "programs"
WEIGHT = """
weight(T, W) :- ( integer(T) -> W = T ; nonvar(T), T = A-B -> weight(A, X), weight(B, Y), W is X+Y ; W = 0 ).
"""


class Program(NamedTuple):
    """A program at one size, with what a model, or else SWI-Prolog's own tables, give for it."""

    file: str
    size: int
    answers: int
    # The sum of the integers in the true answers, where those are integers or pairs of them.
    weight: int

    def __str__(self) -> str:
        return f"{Path(self.file).name} {self.size}"

    def as_query(self) -> Query:
        goal = f"query({self.size}, Answer)"
        true = f"call_delays({goal}, Delays), Delays == true" if self.file in NEGATION else goal
        return Query(
            (FOLDER / f"{self.file}.pl").read_text() + WEIGHT,
            f"query({self.size}, _)",
            self.answers,
            f"{true}, weight(Answer, Weight)",
            self.weight,
            local_scheduling=self.file in MODED or self.file in KEEP_BEST,
        )


# For each file: the size, the answers and the weight of a tiny run, then of the benchmark.
Suite = dict[str, tuple[tuple[int, int, int], tuple[int, int, int]]]

EVERYDAY: Suite = {
    "fibonacci": ((50, 1, 231267), (20000, 1, 174568)),
    "ackermann": ((3, 1, 61), (12, 1, 32765)),
    "subsequence": ((20, 1, 11), (600, 1, 377)),
    "collatz": ((100, 1, 3142), (100000, 1, 10753840)),
    "lookups": ((500, 103, 25903), (1000000, 204400, 102199306600)),
    "relay": ((100, 51, 2550), (500000, 250001, 62500250000)),
    "chart": ((10, 10, 120), (250, 250, 63000)),
    "pointers": ((100, 1046, 100316), (3000, 526360, 1579400649)),
    "expression": ((20, 1, 847), (600, 1, 225)),
    "states": ((3, 27, 0), (9, 19683, 0)),
    "routes": ((8, 34, 0), (24, 75025, 0)),
    "types": ((4, 82, 0), (8, 454283, 0)),
}
OTHERS: Suite = {
    "others/cousins": ((40, 820, 39240), (1000, 470926, 580996764)),
    "others/liveness": ((30, 597, 6615), (1500, 325316, 242777750)),
    "others/ontology": ((20, 356, 15620), (4000, 191620, 1597257068)),
    "others/derivatives": ((4, 2, 6574), (100, 98, 322126)),
    "others/jugs": ((4, 256, 2560), (100, 102208, 20646016)),
    "others/nim": ((10, 73, 664), (250, 46849, 11667136)),
    "others/weather": ((10, 10, 1179896), (8000, 8000, 999929896)),
    "others/subsets": ((4, 16, 0), (14, 16384, 0)),
}
MODED: Suite = {
    "moded/knapsack": ((10, 1, 68), (250, 1, 2546)),
    "moded/distances": ((12, 144, 3446), (400, 160000, 69889419)),
}
NEGATION: Suite = {
    "negation/ring": ((20, 1, 0), (50000, 1, 0)),
    "negation/game": ((200, 115, 11611), (100000, 51047, 2575018672)),
}


class Modelled(NamedTuple):
    """A program's model, and sizes at which each engine's own tables take about half a second."""

    model: models.Model
    tiny: int
    # 0 if it needs SWI-Prolog.
    yap: int
    swi: int


# Written after the library was tuned, and measured only for a release. One that is profiled moves below.
UNSEEN = {
    "unseen/components": Modelled(unseen.components, 5, 200, 120),
    "unseen/ctl": Modelled(unseen.ctl, 18, 220, 80),
    "unseen/lookahead": Modelled(unseen.lookahead, 12, 750, 380),
    "unseen/materials": Modelled(unseen.materials, 10, 6500, 1500),
    "unseen/merges": Modelled(unseen.merges, 30, 540, 230),
    "unseen/partitions": Modelled(unseen.partitions, 12, 850, 300),
    "unseen/prover": Modelled(unseen.prover, 30, 1500, 340),
    "unseen/rewriting": Modelled(unseen.rewriting, 1, 90, 24),
    "unseen/salesman": Modelled(unseen.salesman, 1, 32, 7),
    "unseen/schedule": Modelled(unseen.schedule, 60, 85000, 10000),
    "unseen/sentences": Modelled(unseen.sentences, 6, 2000, 480),
    "unseen/tilings": Modelled(unseen.tilings, 4, 2200, 320),
}
MODELLED_OTHERS = {
    "others/access": Modelled(models.access, 5, 20000, 4000),
    "others/automata": Modelled(models.automata, 11, 701, 451),
    "others/chomp": Modelled(models.chomp, 5, 32, 24),
    "others/countdown": Modelled(models.countdown, 1, 600, 150),
    "others/flights": Modelled(models.flights, 20, 25000, 9000),
    "others/knights": Modelled(models.knights, 6, 80, 56),
    "others/ladders": Modelled(models.ladders, 1, 60, 16),
    "others/matrices": Modelled(models.matrices, 8, 160, 100),
    "others/primes": Modelled(models.primes, 100, 100000, 20000),
    "others/regex": Modelled(models.regex, 50, 80000, 12000),
    "others/rules": Modelled(models.rules, 50, 70000, 16000),
    "others/spelling": Modelled(models.spelling, 10, 6000, 1500),
}
# Shapes of work that cost stst the most, beside what they cost an engine's own tables.
HARD = {
    "hard/lamps": Modelled(models.lamps, 3, 11, 10),
    "hard/stairs": Modelled(models.stairs, 30, 200000, 40000),
    "hard/grid": Modelled(models.grid, 5, 130, 200),
    "hard/boards": Modelled(models.boards, 3, 0, 30),
    "hard/requests": Modelled(models.requests, 10, 0, 50000),
    "relay": Modelled(models.relay, 100, 5000000, 500000),
}
KEEP_BEST = {"others/flights", "others/matrices", "hard/grid", "unseen/salesman", "unseen/schedule"}
# YAP's gain on it comes from the port's search for a leader, not from the tables.
NOT_IN_YAPS_MEAN = {"fibonacci"}
# Some of its answers are instances of others, which a subsuming table leaves out.
VARIANT_ONLY = {"types"}


def programs(suite: Suite, tiny: bool) -> list[Program]:
    return [Program(file, *(small if tiny else large)) for file, (small, large) in suite.items()]


def modelled(suite: dict[str, Modelled], tiny: bool, in_yap: bool) -> list[Program]:
    found = []
    for file, each in suite.items():
        if size := each.yap if in_yap else each.swi:
            weights = list(each.model(each.tiny if tiny else size))
            found.append(Program(file, each.tiny if tiny else size, len(weights), sum(weights)))
    return found
