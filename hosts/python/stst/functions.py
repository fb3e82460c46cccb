"""A tabled function: a variant table of its arguments and its result."""

import functools
import inspect
from collections.abc import Callable
from ctypes import c_uint64
from typing import Any, ParamSpec, TypeVar, cast

from . import abi
from .abi import lib
from .evaluation import Detour, Evaluator, Results, Returned
from .tables import Table
from .terms import Row

P = ParamSpec("P")
R = TypeVar("R")

# Tabled functions nest this deep on Python's stack.
NESTING = 32


def tabled_function(evaluator: Evaluator, body: Callable[P, R]) -> tuple[Callable[P, R], Table]:
    native, atoms, signature = evaluator.native, evaluator.atoms, inspect.signature(body)
    # With only positional parameters, each is an argument of the table. Otherwise it has two tuples.
    positional = all(each.kind <= each.POSITIONAL_OR_KEYWORD for each in signature.parameters.values())
    arity = len(signature.parameters) if positional else 2

    def arguments(args: Row, keywords: dict[str, Any]) -> Row:
        bound = signature.bind(*args, **keywords)
        bound.apply_defaults()
        return bound.args if positional else (bound.args, tuple(bound.kwargs.items()))

    def rule(*subgoal: Any) -> Results:
        args, keywords = (subgoal[:-1], {}) if positional else (subgoal[0], dict(subgoal[1]))
        errors: dict[object, Exception] = {}
        while True:
            outer, evaluator.function = evaluator.function, (evaluator.depth, errors)
            try:
                outcome: Returned | Detour = Returned(cast(Any, body)(*args, **keywords))
            except Detour as detour:
                outcome = detour.with_traceback(None)
            finally:
                evaluator.function = outer
            yield outcome
            if not isinstance(outcome, Detour):
                return
            if outcome.error is not None:
                errors[outcome.subgoal] = outcome.error

    table = evaluator.new_table(body.__name__, arity + 1, abi.Mode.VARIANT, rule)

    @functools.wraps(body)
    def tabled(*args: P.args, **keywords: P.kwargs) -> R:
        as_given = positional and len(args) == arity and not keywords
        goal = atoms.flatten((*(args if as_given else arguments(args, keywords)), ...))
        depth, errors = evaluator.function
        if evaluator.depth == depth >= NESTING:
            subgoal = table.handle, *goal
            if subgoal in errors:
                raise errors[subgoal]
            call = evaluator.call(table.handle, goal)
            if call.role == abi.GENERATOR:
                raise Detour(call.generator, subgoal)
        else:
            call = evaluator.evaluate(evaluator.call, table.handle, goal)
        status, answer = native.receive(lib.stst_next_answer, c_uint64(call.cursor))
        if status != abi.OK:
            raise abi.IncompleteError(f"this call of {body.__name__} needs its own result")
        return cast(R, atoms.build(answer)[-1])

    return tabled, table
