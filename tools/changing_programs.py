"""Programs whose facts change between queries. After each change the model starts from nothing.

A family builds the same rules and queries from the same seed, whatever facts it is given. So the
solutions after a change are those of the program that it builds from the facts of that moment.
"""

import dataclasses
import itertools
import random
from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

import moded_programs
import negation_programs
import nested_programs
from checked_program import MODES, GroundedQuery, Program, Query
from datalog import CONSTANTS, Call, Rule, conjunction, saturate, solutions, variables
from prolog_terms import Term, is_variable, renamed, unify

KINDS = ("recursive", "nested", "acyclic", "moded", "negation")
# How tables follow the changes. With `abolish` they are plain, and are abolished after each.
WAYS = ("incremental", "monotonic", "mixed", "abolish")


class Family(NamedTuple):
    build: Callable[[random.Random, list[Rule]], Program]
    clauses: list[Rule]  # that may come and go
    repeats: bool = False  # whether one may be there twice


def facts(name: str, *columns: tuple[str, ...]) -> list[Rule]:
    return [Rule(Call(name, row)) for row in itertools.product(*columns)]


def recursive_program(rng: random.Random, clauses: list[Rule]) -> Program:
    """Up to four tables that call each other and the dynamic e/2 and d/1, with no negation."""
    tabled = {"p": 2} | {name: rng.choice((1, 2, 2)) for name in "qrt"[: rng.randint(0, 3)]}
    arity = tabled | {"e": 2, "d": 1}

    def call(name: str, names: list[str], bound: float) -> Call:
        free = rng.sample(names, len(names)) + rng.choices(names or CONSTANTS, k=2)
        return Call(
            name, tuple(rng.choice(CONSTANTS) if rng.random() < bound else v for v in free[: arity[name]])
        )

    rules = []
    for name in tabled:
        bodies = [[rng.choice("eed")]]
        bodies += [[rng.choice(list(tabled)), *rng.choices(list(arity), k=rng.randint(0, 1))] for _ in "12"]
        for names in rng.sample(bodies, len(bodies)):
            body = [call(callee, ["X", "Y", "Z"], 0.08) for callee in rng.sample(names, len(names))]
            rules.append(Rule(call(name, variables(body), 0.05), body))
    program = Program({f"{name}/{n}": rng.choice(MODES) for name, n in tabled.items()})
    program.clauses = [rule.text() for rule in rules + sorted(clauses, key=lambda rule: rule.head.name)]
    model = saturate(rules + clauses, defaultdict(set))
    is_ground = not variables(head for head, body in clauses if not body)
    for _ in range(rng.randint(3, 6)):
        goals = [call(name, ["A", "B"], 0.35) for name in rng.choices(list(tabled), k=rng.choice((1, 1, 2)))]
        shown = variables(goals)
        expected: set[Term] = {("s", *(found[v] for v in shown)) for found in solutions(goals, model, {})}
        program.queries.append(GroundedQuery(conjunction(goals), shown, expected, distinct=is_ground))
    return program


def recursive_family(rng: random.Random, without: list[str]) -> Family:
    clauses = facts("e", CONSTANTS, CONSTANTS) + facts("d", CONSTANTS)
    if rng.random() < 0.15 and "open" not in without:
        clauses += [Rule(Call("e", row)) for row in (("X", "X"), ("1", "X"), ("X", "2"))]
    if rng.random() < 0.3 and "rules" not in without:
        clauses += [
            Rule(Call("e", ("X", "X")), [Call("d", ("X",))]),
            Rule(Call("e", ("X", "Y")), [Call("p", ("Y", "X"))]),
            Rule(Call("d", ("X",)), [Call("p", ("X", "1"))]),
        ]
    return Family(recursive_program, clauses, repeats=True)


def family_of(kind: str, seed: int, dialect: moded_programs.Dialect, without: list[str]) -> Family:
    edges = facts("e", CONSTANTS, CONSTANTS)
    moves = [Rule(Call("move", (a, b))) for b, a in itertools.combinations(nested_programs.NODES, 2)]
    weights = facts("w", CONSTANTS, CONSTANTS, tuple("01234567"))
    return {
        "recursive": recursive_family(random.Random(seed), without),
        "nested": Family(lambda rng, given: nested_programs.build(rng, kind, given), edges),
        "acyclic": Family(lambda rng, given: nested_programs.build(rng, kind, given), moves),
        "moded": Family(lambda rng, given: moded_programs.build(rng, dialect, given), weights),
        "negation": Family(negation_programs.build, facts("e", CONSTANTS[:3], CONSTANTS[:3])),
    }[kind]


def unifies(a: list[Call], b: list[Call]) -> bool:
    def term(calls: list[Call], prefix: str) -> Term:
        return renamed((",", *((call.name, *call.arguments) for call in calls)), {}, prefix)

    return unify(term(a, "A"), term(b, "B"), {})


def calls_of(rule: Rule) -> list[Call]:
    return [rule.head, *(goal for goal in rule.body if isinstance(goal, Call))]


class History:
    """The dynamic clauses, in their order. Each method changes them, and gives the goal that does so."""

    def __init__(self, rng: random.Random, family: Family) -> None:
        self.rng, self.family = rng, family
        self.clauses = rng.sample(family.clauses, rng.randint(2, 7))
        self.removed: list[Rule] = []

    def add(self) -> str:
        clause = self.rng.choice(self.removed * (self.rng.random() < 0.3) or self.family.clauses)
        if clause in self.clauses and not self.family.repeats:
            return self.retract(clause)
        self.clauses.append(clause)
        return f"assertz(({clause.text()[:-1]}))"

    def retract(self, clause: Rule) -> str:
        first = next(each for each in self.clauses if unifies(calls_of(each), calls_of(clause)))
        self.clauses.remove(first)
        self.removed.append(first)
        return f"once(retract(({clause.text()[:-1]})))"

    def retract_all(self) -> str:
        head = self.rng.choice(self.clauses or self.family.clauses).head
        row = [v if self.rng.random() < 0.6 and not is_variable(v) else "_" for v in head.arguments]
        pattern = Call(head.name, tuple(f"V{i}" if v == "_" else v for i, v in enumerate(row)))
        self.clauses = [each for each in self.clauses if not unifies([each.head], [pattern])]
        return f"retractall({Call(head.name, tuple(row)).text()})"

    def change(self) -> str:
        draw = self.rng.random()
        if draw < 0.55 or not self.clauses:
            return self.add()
        return self.retract(self.rng.choice(self.clauses)) if draw < 0.9 else self.retract_all()


def change_while_reading(query: Query, history: History) -> None:
    """Has a query of one call complete its table, and then retract at each answer that it reads."""
    if query.expected and query.goals.count("(") == 1:
        query.goals = f"\\+ ({query.goals}, fail), {query.goals}, {history.retract_all()}"


def generate(seed: int, family: Family, way: str, while_reading: bool = False) -> Program:
    rng = random.Random(f"changes:{seed}")
    while True:
        history, shape = History(rng, family), rng.random()
        program = family.build(random.Random(shape), history.clauses)
        queries, program.queries = program.queries, []
        changes: list[str] = []
        outcomes = {frozenset((query.goals, row) for query in queries for row in query.expected)}
        for _ in range(rng.randint(4, 10)):
            # A table that is not asked has several changes to catch up with when it next is.
            for query in rng.sample(queries, rng.randint(min(1, len(queries)), len(queries))):
                asked = dataclasses.replace(query, first_only=rng.random() < 0.1, changes=changes)
                asked.abolish_first = rng.random() < 0.02 or way == "abolish"
                program.queries.append(asked)
                changes = []
            if while_reading and queries:
                change_while_reading(program.queries[-1], history)
            changes += [history.change() for _ in range(rng.choice((1, 1, 1, 2, 3)))]
            queries = family.build(random.Random(shape), history.clauses).queries
            outcomes.add(frozenset((query.goals, row) for query in queries for row in query.expected))
        if len(outcomes) > 2:
            break
    dynamic = sorted({f"{head.name}/{len(head.arguments)}" for head, _ in family.clauses})
    ways = WAYS[:2] if way == "mixed" else (way,)
    program.following = {name: rng.choice(ways) for name in [*dynamic, *program.tables]}
    return program
