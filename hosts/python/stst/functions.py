"""A tabled function: a variant table of its arguments and its result."""

import functools
import inspect
from collections.abc import Callable, Generator
from ctypes import c_uint64
from typing import Any, ParamSpec, TypeVar, cast

from . import abi
from .abi import lib
from .answers import Position, Returned
from .evaluation import Detour, Evaluator, Results, Work
from .native import unpack
from .patterns import Arguments
from .tables import Table
from .terms import Row

P = ParamSpec("P")
R = TypeVar("R")
# What came of the calls that a function was stopped at. A position keeps its answer from being dropped.
Detours = dict[object, Position | Exception]

# Tabled functions nest this deep on Python's stack.
NESTING = 32


def tabled_function(evaluator: Evaluator, body: Callable[P, R]) -> tuple[Callable[P, R], Table]:
    native, terms, signature = evaluator.native, evaluator.terms, inspect.signature(body)
    # With only positional parameters, each is an argument of the table. Otherwise it has two tuples.
    positional = all(each.kind <= each.POSITIONAL_OR_KEYWORD for each in signature.parameters.values())
    arity = len(signature.parameters) if positional else 2

    def arguments(args: Row, keywords: dict[str, Any]) -> Row:
        bound = signature.bind(*args, **keywords)
        bound.apply_defaults()
        return bound.args if positional else (bound.args, tuple(bound.kwargs.items()))

    def rule(*subgoal: Any) -> Results:
        args, keywords = (subgoal[:-1], {}) if positional else (subgoal[0], dict(subgoal[1]))
        detours: Detours = {}
        while True:
            outer, evaluator.function = evaluator.function, (evaluator.depth, detours)
            try:
                outcome: Returned | Detour = Returned(cast(Any, body)(*args, **keywords))
            except Detour as detour:
                outcome = detour.with_traceback(None)
            finally:
                evaluator.function = outer
            yield outcome
            if not isinstance(outcome, Detour):
                return

    table = evaluator.catalog.declare(Table(terms, body.__name__, arity + 1, abi.Mode.VARIANT, rule))

    @functools.wraps(body)
    def tabled(*args: P.args, **keywords: P.kwargs) -> R:
        as_given = positional and len(args) == arity and not keywords
        goal = Arguments(terms, (*(args if as_given else arguments(args, keywords)), ...), exact=True)
        depth, detours = evaluator.function
        if evaluator.depth == depth >= NESTING:
            position = call_or_detour(
                evaluator.call(evaluator.caller, table, goal), (table, *goal.tokens), detours
            )
        else:
            position = evaluator.evaluate(evaluator.call(evaluator.caller, table, goal))
        status, answer = native.receive(lib.stst_next_answer, c_uint64(position.cursor.value))
        if status != abi.OK:
            raise abi.IncompleteError(f"this call of {body.__name__} needs its own result")
        return cast(R, terms.build(unpack(answer))[-1])

    return tabled, table


def call_or_detour(call: Generator[Work, None, Position], subgoal: object, detours: Detours) -> Position:
    if isinstance(known := detours.get(subgoal), Exception):
        raise known
    if known:
        return known
    try:
        first = next(call)
    except StopIteration as done:
        return cast(Position, done.value)

    def finish() -> Work:
        try:
            yield first
            detours[subgoal] = yield from call
        except Exception as error:  # noqa: BLE001 - the function that made the call gets it
            detours[subgoal] = error

    raise Detour(finish())
