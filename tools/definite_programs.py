"""The ground, open and cut kinds of crosscheck: up to three tables over constants, and one query."""

import random
from collections import defaultdict
from collections.abc import Sequence

from checked_program import MODES, GroundedQuery, Program
from datalog import CONSTANTS, Call, Rule, saturate, solutions, variables
from prolog_terms import Term

KINDS = ("ground", "open", "cut")


def generate(seed: int, kind: str) -> Program:
    rng = random.Random(f"{kind}:{seed}")
    arity = {name: rng.choice((1, 2, 2, 2, 3)) for name in "pqr"[: rng.randint(1, 3)]}
    tables = {f"{name}/{n}": rng.choice(MODES) if name != "p" else "retroactive" for name, n in arity.items()}

    def call(name: str, names: Sequence[str], bound: float) -> Call:
        def pick() -> str:
            return rng.choice(CONSTANTS) if not names or rng.random() < bound else rng.choice(names)

        return Call(name, tuple(pick() for _ in range(arity.get(name, 2))))

    rules: list[Rule] = []
    for name in arity:
        own = [Rule(call(name, "XY" if kind == "open" else "", 0.6)) for _ in range(rng.randint(1, 4))]
        for _ in range(rng.randint(1, 3)):
            body = [call(rng.choice([*arity, "e"]), "XYZW", 0.25) for _ in range(rng.randint(1, 3))]
            own.append(Rule(call(name, variables(body), 0.25), body))
        rng.shuffle(own)
        rules += own
    rules += [Rule(call("e", "", 1)) for _ in range(rng.randint(2, 6))]
    goals = [call(rng.choice(["p", *arity]), "ABCDEF", 0.5 - 0.2 * i) for i in range(rng.randint(1, 3))]
    shown, texts = variables(goals), [goal.text() for goal in goals]
    clauses = [rule.text() for rule in rules]
    if kind == "cut":
        place, name = rng.randint(0, len(goals)), rng.choice(["p", *arity])
        goals.append(Call(name, tuple(f"K{i}" for i in range(arity[name]))))
        clauses.append(f"first :- {goals[-1].text()}, !.")
        texts.insert(place, "first")
    model = saturate(rules, defaultdict(set))
    expected: set[Term] = {("s", *(found[v] for v in shown)) for found in solutions(goals, model, {})}
    # Several goals can reach one solution through different open answers; one goal cannot.
    distinct = kind != "open" or len(goals) == 1
    return Program(tables, clauses, [GroundedQuery(", ".join(texts), shown, expected, distinct=distinct)])
