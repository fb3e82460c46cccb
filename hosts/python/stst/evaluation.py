"""Does what the scheduler says. Pieces of work nest on a list, so Python's stack does not limit recursion."""

import itertools
from collections.abc import Callable, Generator, Iterable
from ctypes import c_uint32, c_uint64, sizeof
from dataclasses import dataclass, replace
from types import GeneratorType
from typing import TypeAlias, TypeVar

from . import abi, answers
from .abi import OK, lib
from .answers import Owner, Position, Positions, Returned
from .hooks import require_stack
from .native import Native, unpack
from .patterns import Pattern
from .tables import Table, mode_numbers
from .terms import Row, Token

T = TypeVar("T")
# What a rule or a continuation gives: facts, and steps that lead to more.
Results: TypeAlias = "Iterable[Row | Step | Detour | Returned]"
# It yields the work that must be done before it goes on.
Work: TypeAlias = "Generator[Work, None, None]"

# What an evaluation needs of Python's stack, beside its rules.
SPARE_FRAMES = 24


@dataclass(slots=True)
class Step:
    """A tabled call, and the continuation that takes each of its answers. Goal.then makes one."""

    table: Table
    goal: Pattern
    continuation: Callable[..., Results]
    negated: bool = False


@dataclass
class Detour(BaseException):
    """Takes a tabled function off Python's stack while the work of a call that it made is done."""

    work: Work


class Pruned(BaseException):
    """Ends a rule that waits for all the answers of a goal, once another generator does its work."""


class Evaluator:
    def __init__(self, native: Native) -> None:
        self.native, self.terms = native, native.terms
        self.tables: list[Table] = []
        self.suspended: dict[int, tuple[Owner, Step]] = {}
        self.words = itertools.count()
        self.positions = Positions()
        self.nothing = Pattern(self.terms, ())
        self.depth = 0  # how many evaluations are open on Python's stack
        self.caller: Owner | None = None  # whose rule or continuation has control
        # For the innermost tabled function: that depth, and what came of its detours.
        self.function: tuple[int, dict[object, Position | Exception]] = -1, {}

    def declare(self, table: Table) -> Table:
        handle, native = c_uint64(), self.native
        native(lib.stst_new_table_entry, self.terms.key(table.name), table.arity, table.mode, handle)
        table.handle = handle.value
        modes = (c_uint32 * table.arity)(*mode_numbers(table.keep, table.arity)) if table.keep else None
        native(lib.stst_configure_table, handle, table.flags | abi.FRAMELESS_LOADERS | abi.LAZY_STST, modes)
        native(lib.stst_set_word, handle, len(self.tables))
        self.tables.append(table)
        return table

    def evaluate(self, work: Generator[Work, None, T]) -> T:
        """Does work for code that waits on Python's stack."""
        self.native.require_usable()
        require_stack(SPARE_FRAMES)
        outermost, caller = not self.depth, self.caller
        if caller and caller.found:
            answers.store(self.native, caller)
        try:
            self.depth += 1
            return run(work)
        except BaseException:
            if outermost:
                self.native(lib.stst_cut, abi.QUERY)
                run(self.loop(abi.QUERY))
            raise
        finally:
            self.depth -= 1
            self.caller = caller

    def call(self, table: Table, goal: Pattern, negated: bool = False) -> Generator[Work, None, Position]:
        """Makes a call, and runs its generator's loop if it has one."""
        self.terms.atoms.sweep_if_due()
        call = abi.CallInfo()
        self.native.send(lib.stst_call_negated if negated else lib.stst_call, table.handle, goal.tokens, call)
        position = self.positions.new(table, call.frame, call.cursor)
        if call.role != abi.LOADER:
            table.call_types.note(goal.args, goal.typed)
        if call.role == abi.GENERATOR:
            yield self.loop(call.generator)
        return position

    def demand_complete(self, frame: int) -> Work:
        call, caller = abi.CallInfo(), self.caller.generator if self.caller else abi.QUERY
        if self.native(lib.stst_demand_complete, caller, frame, call) == abi.PRUNED:
            raise Pruned
        if call.role == abi.GENERATOR:
            yield self.loop(call.generator)

    def is_complete(self, frame: int) -> bool:
        info = abi.FrameInfo(sizeof(abi.FrameInfo), abi.COMPLETE)
        if frame:
            self.native(lib.stst_get_frame_info, frame, info)
        return info.state in (abi.COMPLETE, abi.COMPILED)

    def loop(self, generator: int) -> Work:
        task = abi.Task()
        try:
            while True:
                self.native(lib.stst_next_task, generator, task)
                if task.kind == abi.RUN_CLAUSES:
                    yield from self.run_rule(task, self.native.receive(lib.stst_get_subgoal, task.frame)[1])
                elif task.kind == abi.RESUME:
                    owner, step = self.suspended[task.word]
                    yield from self.feed(owner, step, self.positions.new(step.table, 0, task.consumer))
                elif task.kind == abi.DROP:
                    self.suspended.pop(task.word, None)
                else:
                    return
        except GeneratorExit:
            raise
        except BaseException:
            self.native(lib.stst_cut, generator)
            raise

    def run_rule(self, task: abi.Task, subgoal: bytes) -> Work:
        table = self.tables[task.word]
        args = table.call_types.restore(self.terms.build(unpack(subgoal)))
        return self.follow(
            Owner(task.generator, task.frame, table, Pattern(self.terms, args)), table.rule, [args]
        )

    def running(self, owner: Owner) -> bool:
        return self.native(lib.stst_running, owner.generator) == OK

    def follow(self, owner: Owner, code: Callable[..., Results], rows: list[Row]) -> Work:
        """Runs a rule or a continuation with each row of arguments, and acts on its results."""
        self.caller, results, found, batch = owner, None, owner.found, owner.batch()
        try:
            for args in rows:
                if (results := code(*args)) is None:
                    raise TypeError("a rule or a continuation must yield, or return an iterable")
                for result in results:
                    if isinstance(result, tuple):
                        found.append(result)
                        if len(found) < batch:
                            continue
                    if found:
                        answers.store(self.native, owner)
                    if isinstance(result, Step):
                        yield self.solve(owner, result)
                    elif isinstance(result, Detour):
                        yield result.work
                    elif isinstance(result, Returned):
                        answers.store_result(self.native, owner, result)
                    elif not isinstance(result, tuple):
                        raise answers.not_a_fact(owner.table, result)
                    if not self.running(owner):
                        return
                    self.caller = owner
            if found:
                answers.store(self.native, owner)
        except Pruned:
            pass
        finally:
            found.clear()
            if isinstance(results, GeneratorType):
                results.close()  # now, though a traceback may keep it

    def solve(self, owner: Owner, step: Step) -> Work:
        position = yield from self.call(step.table, step.goal, step.negated)
        if (yield from self.feed(owner, step, position)) == abi.WAIT:
            word = next(self.words)
            self.suspended[word] = owner, step
            if self.native(lib.stst_suspend, owner.generator, position.cursor, word, None) != OK:
                del self.suspended[word]

    def feed(self, owner: Owner, step: Step, position: Position) -> Generator[Work, None, int]:
        """Runs a continuation with each unread answer, and returns the status that ended that."""
        # Under argument modes, an answer that was read ahead might be superseded before its turn.
        goal, many = self.nothing if step.negated else step.goal, not step.table.keep
        while position.cursor.value != abi.END and self.running(owner):
            status, rows, delay = answers.read(self.native, goal, position, many)
            if status != OK:
                return status
            yield from self.follow(delayed(owner, delay, position), step.continuation, rows)
        return abi.DONE


def delayed(owner: Owner, delay: Token | None, position: Position) -> Owner:
    if not delay:
        return owner
    position.delays = (*owner.delays, delay)
    return replace(owner, delays=position.delays)


def run(work: Generator[Work, None, T]) -> T:
    """Runs nested work as nested calls would run: an exception goes to the work that waits."""
    stack: list[Generator[Work, None, object]] = [work]
    error: BaseException | None = None
    while stack:
        try:
            stack.append(next(stack[-1]) if error is None else stack[-1].throw(error))
            error = None
        except StopIteration as done:
            stack.pop()
            error, value = None, done.value
        except BaseException as ending:  # noqa: BLE001 - it is passed on
            stack.pop()
            error = ending
    if error is not None:
        raise error
    result: T = value
    return result
