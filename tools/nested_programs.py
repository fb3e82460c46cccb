"""The nested and acyclic kinds of crosscheck: tests that need complete answers of a running table.

A test is a negation, a condition with an else branch, or findall/3. Its goal mostly echoes a call
that came before it: identical to it, an instance of it, or more general.

In `nested` a clause tests only predicates of lower layers. In `acyclic` the first argument of each
predicate is a node of a graph without cycles, and a clause tests any predicate, but at a lower node.
"""

import itertools
import random
from collections import defaultdict

from checked_program import MODES, Program, Query
from datalog import CONSTANTS, Bindings, Call, Computed, Goal, Model, Rule, conjunction, saturate, solutions
from datalog import variables as variables_of
from prolog_terms import Term, is_variable, parse

KINDS = ("nested", "acyclic")
NODES = ("1", "2", "3", "4", "5")
MAX_SOLUTIONS = 300


class Generator:
    def __init__(self, rng: random.Random, facts: list[Rule] | None) -> None:
        self.rng, self.facts = rng, facts
        self.program = Program()
        self.model: Model = defaultdict(set)
        self.arity = {"e": 2}
        self.helpers: list[str] = []
        self.serial = itertools.count()
        self.add_rules(
            [Rule(self.call("e", [], 1)) for _ in range(rng.randint(3, 8))] if facts is None else facts
        )

    def add_rules(self, rules: list[Rule], strata: list[Bindings] | None = None) -> None:
        self.program.clauses += [rule.text() for rule in sorted(rules, key=lambda rule: rule.head.name)]
        for given in strata or [{}]:
            saturate(rules, self.model, given)

    def declare(self, names: list[str], arities: tuple[int, ...]) -> None:
        for name in names:
            self.arity[name] = self.rng.choice(arities)
            self.program.tables[f"{name}/{self.arity[name]}"] = self.rng.choice(MODES)

    def term(self, names: list[str], bound: float) -> str:
        return self.rng.choice(CONSTANTS if not names or self.rng.random() < bound else names)

    def call(self, name: str, names: list[str], bound: float, node: str | None = None) -> Call:
        arguments = [self.term(names, bound) for _ in range(self.arity[name])]
        return Call(name, (node, *arguments[1:]) if node else tuple(arguments))

    def echo(self, call: Call, bound: list[str], own: list[str]) -> Call:
        """A call like one that came before. `own` are variables that stay inside the test."""
        style = self.rng.choice(("identical", "instance", "instance", "general"))
        if style == "general":
            return Call(call.name, tuple(own[: len(call.arguments)]))
        fresh = dict(zip(variables_of([call]), own))
        if style == "instance":
            fresh |= {name: self.term(bound, 0.2) for name in fresh if self.rng.random() < 0.7}
        return Call(call.name, call.row(fresh))

    def test(self, earlier: list[Call], names: list[str], bound: list[str], node: str | None) -> list[Goal]:
        """Gives a test of some of `names`, and adds the variable that it binds, if any, to `bound`."""
        rng, number = self.rng, next(self.serial)
        own = [f"{letter}{number}" for letter in "KLM"]
        echoed = [call for call in earlier if call.name in names]
        calls = []
        for _ in range(rng.choice((1, 1, 2))):
            if echoed and rng.random() < 0.75:
                call = self.echo(rng.choice(echoed), bound, own)
            else:
                call = self.call(rng.choice(names), bound + own, 0.2)
            calls.append(Call(call.name, (node, *call.arguments[1:])) if node else call)
        condition: list[Goal] = [*calls]
        if rng.random() < 0.2:
            condition += self.test(earlier + calls, names, bound + variables_of(calls), node)
        form = rng.choice(("not", "not", "if", "cut else", "count", "count", "once"))
        goal = self.enclose(form, condition, bound, number)
        if form not in ("not", "once"):
            bound.append(f"R{number}")
        return [goal]

    def enclose(self, form: str, condition: list[Goal], bound: list[str], number: int) -> Goal:
        text, result = conjunction(condition), f"R{number}"
        head = f"test{number}({','.join([result, *dict.fromkeys(bound)])})"
        if form == "cut else":
            self.helpers += [f"{head} :- {text}, !, {result} = 1.", f"{head} :- {result} = 2."]

        def meaning(model: Model, bindings: Bindings) -> Bindings | None:
            found = solutions(condition, model, bindings)
            if form == "count":
                return {result: str(sum(1 for _ in found))}
            holds = next(found, None) is not None
            if form in ("if", "cut else"):
                return {result: "1" if holds else "2"}
            return {} if holds == (form == "once") else None

        source = {
            "not": f"\\+ ({text})",
            "once": f"once(({text}))",
            "if": f"({text} -> {result} = 1 ; {result} = 2)",
            "cut else": head,
            "count": f"findall(x, ({text}), All{number}), length(All{number}, {result})",
        }[form]
        return Computed(source, meaning)

    def body(self, callees: list[str], tested: list[str], often: float) -> tuple[list[Goal], list[str]]:
        """Gives the goals, and the variables that they bind."""
        goals: list[Goal] = []
        calls: list[Call] = []
        bound: list[str] = []
        for name in callees:
            calls.append(self.call(name, ["X", "Y", "Z", "W"], 0.15))
            goals.append(calls[-1])
            bound += [variable for variable in variables_of(calls) if variable not in bound]
            if tested and self.rng.random() < often:
                goals += self.test(calls, tested, bound, None)
        return goals, bound

    def add_layer(self, layer: int) -> None:
        rng, lower = self.rng, [name for name in self.arity if name != "e" or self.facts is not None]
        names = [f"p{layer}{letter}" for letter in "abc"[: rng.randint(1, 3)]]
        self.declare(names, (1, 2, 2, 2, 3))
        rules = [Rule(self.call(name, [], 1)) for name in names for _ in range(rng.randint(1, 3))]
        for name in names:
            for _ in range(rng.randint(1, 3)):
                goals, bound = self.body(rng.choices(list(self.arity), k=rng.randint(1, 2)), lower, 0.5)
                rules.append(Rule(self.call(name, bound, 0.1), goals))
        rng.shuffle(rules)
        self.add_rules(rules)

    def add_graph(self) -> None:
        rng = self.rng
        moves = [(a, b) for a in NODES for b in NODES if b < a and rng.random() < 0.5] or [("2", "1")]
        rng.shuffle(moves)
        if self.facts is None:
            self.add_rules([Rule(Call("move", move)) for move in moves])
        names = ["pa", "pb", "pc"][: rng.randint(1, 3)]
        self.declare(names, (1, 1, 2, 2))
        facts = [Rule(self.call(name, [], 1)) for name in names for _ in range(rng.randint(0, 2))]
        saturate(facts, self.model)
        rules = facts + [self.graph_rule(name, names) for name in names for _ in range(rng.randint(1, 2))]
        rng.shuffle(rules)
        self.add_rules(rules, [{"Here": node} for node in NODES])

    def graph_rule(self, name: str, names: list[str]) -> Rule:
        rng = self.rng
        calls = [Call("move", ("Here", "Next"))]
        if rng.random() < 0.4:
            calls.append(self.call(rng.choice(names), ["X", "Y"], 0.1, "Next"))
        if rng.random() < 0.4:
            calls.insert(rng.randint(0, 1), self.call(rng.choice(names), ["X", "Y"], 0.1, "Here"))
        bound = variables_of(calls)
        goals = [*calls, *self.test(calls, names, bound, "Next")]
        return Rule(self.call(name, bound, 0.1, "Here"), goals)

    def add_query(self) -> None:
        rng, tabled = self.rng, [name for name in self.arity if name != "e"]
        goals, bound = self.body(rng.choices(tabled, k=rng.randint(1, 2)), tabled, 0.7)
        if rng.random() < 0.3 and isinstance(goals[0], Call):
            goals.append(collected(self.echo(goals[0], bound, ["K", "L", "M"]), bound))
            bound.append("Sorted")
        found = list(itertools.islice(solutions(goals, self.model, {}), MAX_SOLUTIONS))
        expected: set[Term] = {("s", *(parse(each[v]) for v in bound)) for each in found}
        query = Query(conjunction(goals), bound, expected).vary(rng)
        if len(found) < MAX_SOLUTIONS:
            self.program.queries.append(query)


def collected(call: Call, bound: list[str]) -> Goal:
    """Binds Sorted to all the answers of a call."""
    template = Call("t", ("0", *(t for t in call.arguments if is_variable(t) and t not in bound)))

    def meaning(model: Model, bindings: Bindings) -> Bindings:
        rows = sorted(
            (template.row(found) for found in call.solve(model, bindings)), key=lambda r: [*map(int, r)]
        )
        return {"Sorted": f"[{','.join(Call('t', row).text() for row in rows)}]"}

    return Computed(f"findall({template.text()}, {call.text()}, All), msort(All, Sorted)", meaning)


def build(rng: random.Random, kind: str, facts: list[Rule] | None = None) -> Program:
    generator = Generator(rng, facts)
    if kind == "acyclic":
        generator.add_graph()
    else:
        for layer in range(rng.randint(1, 3)):
            generator.add_layer(layer)
    for _ in range(rng.randint(1, 3)):
        generator.add_query()
    generator.program.clauses += generator.helpers
    return generator.program


def generate(seed: int, kind: str) -> Program:
    rng = random.Random(f"{kind}:{seed}")
    while True:
        program = build(rng, kind)
        if any(query.expected for query in program.queries):
            return program
