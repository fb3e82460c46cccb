"""The option --built-ins of crosscheck: goals that change no solution, around those of the clauses.

An engine that suspends a call by freezing its stacks must keep every built-in predicate off them. Each
pair here uses the trail, the heap or a choice point before a goal, and relies on the result after it.
"""

import random
import re
from collections.abc import Iterator

from checked_program import Program

HELPERS = [
    ":- dynamic(aside/1).",
    ":- dynamic(scratch/1).",
    "aside(1).",
    "aside(2).",
    "either(1).",
    "either(2).",
    "boxed(box(_)).",
    "differ(A, B) :- A \\= B.",
    "late_cut(1).",
    "late_cut(2) :- !.",
    "late_cut(3).",
    "mutable(T) :- functor(T, cell, 1), arg(1, T, 0).",
]

# V and W are fresh variables, and N is 1 or 2.
PAIRS = [
    ("boxed(V)", "differ(f(a), f(b)), V = box(N)"),
    ("boxed(V)", "garbage_collect, V = box(N)"),
    ("boxed(V)", "f(_, _) =@= f(_, _), V = box(N)"),
    ("boxed(V)", "subsumes_term(f(_), f(a)), V = box(N)"),
    ("boxed(V)", "(either(W) *-> W == N ; fail), V = box(W)"),
    ("boxed(V)", "call((either(W), !)), V = box(W)"),
    ("boxed(V)", "catch(throw(ball), ball, true), V = box(N)"),
    ("boxed(V), copy_term(V, W)", "V = box(1), W = box(2)"),
    ("clause(aside(V), true), V == N", "aside(V)"),
    ("aside(V), V == N", "clause(aside(V), true)"),
    ("assertz(scratch(N)), assertz(scratch(0)), once(retract(scratch(0)))", "retractall(scratch(_))"),
    ("between(1, 2, V), V == N", "V == N"),
    ("atom_concat(V, W, ab), atom_length(V, N)", "atom_concat(V, W, ab)"),
    ("sub_atom(ab, V, 1, _, _), V + 1 =:= N", "V + 1 =:= N"),
    ("findall(W, either(W), V)", "V == [1, 2]"),
    ("mutable(V), setarg(1, V, 3), setarg(1, V, N)", "V == cell(N), setarg(1, V, 4)"),
    ("b_setval(noted, f(N)), b_getval(noted, V)", "V == f(N)"),
    ("freeze(V, W = N)", "V = go, either(W), W == N"),
    ("call_cleanup(either(V), true), V == N", "V == N"),
    ("late_cut(V), V == N", "V == N"),
    ("dif(V, 1)", "either(V), boxed(_), V == 2"),
    ("boxed(V)", "term_to_atom(W, 'f(X, Y)'), V = box(W)"),
    ("boxed(V)", "nb_setval(stored, f(N, _)), nb_getval(stored, W), V = box(W)"),
    ("boxed(V)", "unify_with_occurs_check(V, box(N))"),
    ("bagof(a, either(W), V), W == N", "V == [a]"),
]


def goals_of(body: str) -> Iterator[str]:
    depth = start = 0
    for at, character in enumerate(body):
        depth += (character in "([") - (character in ")]")
        if character == "," and depth == 0:
            yield body[start:at]
            start = at + 1
    yield body[start:]


def surrounded(body: str, rng: random.Random) -> str:
    goals = []
    for place, goal in enumerate(goals_of(body)):
        if rng.random() < 0.5:
            before, after = (
                re.sub(r"\b[VW]\b", rf"\g<0>aside{place}", part.replace("N", number))
                for number in rng.choice("12")
                for part in rng.choice(PAIRS)
            )
            goal = f"{before}, {goal}, {after}"
        goals.append(goal)
    return ",".join(goals)


def add_to(program: Program, rng: random.Random) -> None:
    # A retract names a dynamic rule's body.
    dynamic = {name.partition("/")[0] for name in program.following if name not in program.tables}
    for index, clause in enumerate(program.clauses):
        head, neck, body = clause.partition(" :- ")
        if neck and head.partition("(")[0] not in dynamic:
            program.clauses[index] = f"{head} :- {surrounded(body.removesuffix('.'), rng)}."
    program.clauses += HELPERS
