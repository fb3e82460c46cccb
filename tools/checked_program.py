"""What every kind of crosscheck makes: a program's text, with the solutions that it must print."""

import random
import re
from dataclasses import dataclass, field

from datalog import Call, instances
from prolog_terms import Term, covers, parse, renamed, show

MODES = ("variant", "subsumptive", "retroactive")
VERDICTS = ("wrong answer", "wrong truth value", "repeated answer", "lost answer", "ok")


@dataclass
class Query:
    """Goals, and the values of `shown` in each solution, as s(Value...)."""

    goals: str
    shown: list[str]
    expected: set[Term]
    first_only: bool = False
    abolish_first: bool = False
    distinct: bool = True
    changes: list[str] = field(default_factory=list)  # the asserts and retracts that come before it

    def vary(self, rng: random.Random) -> "Query":
        """Sometimes cuts the query, which leaves tables incomplete, or abolishes the tables before it."""
        self.first_only, self.abolish_first = rng.random() < 0.25, rng.random() < 0.3
        return self

    def verdict(self, got: list[Term]) -> str:
        if not self.allows(got):
            return "wrong answer"
        if self.first_only:
            return "repeated answer" if got[1:] else "lost answer" if self.expected and not got else "ok"
        if self.distinct and len(set(got)) < len(got):
            return "repeated answer"
        return "ok" if self.is_covered_by(got) else "lost answer"

    def allows(self, got: list[Term]) -> bool:
        return covers(self.expected, got)

    def is_covered_by(self, got: list[Term]) -> bool:
        return covers(got, self.expected)


class GroundedQuery(Query):
    """Its expected solutions are ground, so one with variables stands for its instances."""

    def allows(self, got: list[Term]) -> bool:
        return instances_of(got) <= self.expected

    def is_covered_by(self, got: list[Term]) -> bool:
        return instances_of(got) >= self.expected


def instances_of(got: list[Term]) -> set[Term]:
    return {row for solution in got for row in instances(tuple(map(show, solution)))}


@dataclass
class Program:
    tables: dict[str, str] = field(default_factory=dict)  # what to declare, and its mode in a mix
    clauses: list[str] = field(default_factory=list)
    queries: list[Query] = field(default_factory=list)
    cuts_recursion: bool = False
    following: dict[str, str] = field(
        default_factory=dict
    )  # how each dynamic predicate and table follows changes

    def abolish_while_reading(self, rng: random.Random) -> None:
        """Ends each query by abolishing all tables or some subgoals, which must change no solution."""
        for query in self.queries:
            name, _, rest = re.split(r"([/(])", rng.choice(list(self.tables)), maxsplit=1)
            arity = int(rest) if rest.isdigit() else rest.count(",") + 1
            pattern = Call(name, tuple(rng.choice("__12") if i == 0 else "_" for i in range(arity)))
            some = f"abolish_table_subgoals({pattern.text()})"
            query.goals += f", {rng.choice(('abolish_all_tables', some, some))}"

    def render(self, mode: str, declare: str, header: str = "") -> str:
        lines = [header] if header else []
        for pred, way in self.following.items():
            if pred not in self.tables:
                lines.append(f":- dynamic({pred}{'' if way == 'abolish' else f' as {way}'}).")
        for pred, drawn in self.tables.items():
            chosen = drawn if mode == "mixed" else mode
            lines.append(declare.format(pred=pred, mode=chosen, changes=self.following.get(pred)))
        lines += self.clauses
        steps = []
        for i, query in enumerate(self.queries):
            goals = query.goals + (", !" if query.first_only else "")
            lines.append(f"query{i} :- {goals}, write({show(('s', str(i), *query.shown))}), nl.")
            for j, change in enumerate(query.changes):
                lines.append(f"change{i}_{j} :- {change}.")
                steps.append(f"change{i}_{j}")
            steps += ["abolish_all_tables"] * query.abolish_first + [f"(query{i}, fail ; true)"]
        return "\n".join([*lines, f"go :- {', '.join(steps)}.", ""])

    def listing(self) -> list[str]:
        numbered = (("s", str(i), *row[1:]) for i, query in enumerate(self.queries) for row in query.expected)
        return sorted(map(show, numbered))

    def verdict(self, output: str) -> str:
        got: dict[Term, list[Term]] = {str(i): [] for i in range(len(self.queries))}
        for line in re.findall(r"^s\(.*\)$", output, re.MULTILINE):
            solution = renamed(parse(line), {})
            if solution[1] not in got:
                return "wrong answer"
            got[solution[1]].append(("s", *solution[2:]))
        return min((query.verdict(got[str(i)]) for i, query in enumerate(self.queries)), key=VERDICTS.index)
