"""Does what the scheduler says. Pieces of work nest on a list, so Python's stack does not limit recursion."""

import itertools
from collections.abc import Callable, Generator, Iterable
from contextlib import suppress
from ctypes import c_uint64, sizeof
from dataclasses import dataclass, replace
from types import GeneratorType
from typing import TypeAlias, TypeVar

from . import abi, answers
from .abi import OK, lib
from .answers import Owner, Position, Positions, Returned
from .catalog import Catalog
from .hooks import require_stack
from .native import Native, unpack
from .patterns import Arguments, Pattern
from .tables import Table
from .terms import Row

T = TypeVar("T")
# What a rule or a continuation gives: facts, and steps that lead to more.
Results: TypeAlias = "Iterable[Row | Step | Detour | Returned]"
# It yields the work that must be done before it goes on.
Work: TypeAlias = "Generator[Work, None, None]"

# What an evaluation needs of Python's stack, beside its rules.
SPARE_FRAMES = 16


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
        self.catalog = Catalog(native)
        self.suspended: dict[int, tuple[Owner, Step]] = {}
        # The continuations of monotonic tables, which outlast an evaluation.
        self.awaiting: dict[int, tuple[Owner, Step]] = {}
        self.words = itertools.count()
        self.positions = Positions()
        self.nothing = Pattern(self.terms, ())
        self.tasks = 0  # how many the library has been asked for
        self.collected = 0  # how many that was when it last asked whether to collect
        self.depth = 0  # how many evaluations are open on Python's stack
        self.caller: Owner | None = None  # whose rule or continuation has control
        # For the innermost tabled function: that depth, and what came of its detours.
        self.function: tuple[int, dict[object, Position | Exception]] = -1, {}

    def collect_if_due(self) -> None:
        self.collected = self.tasks
        if self.native(lib.stst_collection_due) == abi.DUE:
            waiting = [owner.delays or [(0, 0, 0)] for owner, _ in self.suspended.values()]
            held = [delay for delays in waiting for _, _, delay in delays]
            for each in self.positions:
                held += each.frame, each.cursor.value, *(delay for _, _, delay in each.delays)
            self.native(lib.stst_collect, (c_uint64 * len(held))(*held), len(held))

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
                self.native(lib.stst_cut, abi.UPDATE_RUN)
                self.native(lib.stst_cut, abi.QUERY)
                run(self.loop(abi.QUERY))
            raise
        finally:
            self.depth -= 1
            self.caller = caller

    def call(
        self, caller: Owner | None, table: Table, goal: Arguments, flags: int = 0
    ) -> Generator[Work, None, Position]:
        """Makes a call, after whatever must be brought up to date, and runs its generator's loop if it has one."""
        call, reader = abi.CallInfo(), caller.generator if caller else abi.QUERY
        # Not as a generator ends: its caller holds it then, and so a table that can only go whole.
        if self.collected != self.tasks:
            self.collect_if_due()
        while True:
            self.terms.atoms.sweep_if_due()
            status = self.native.send(lib.stst_call_from, (reader, table.handle), goal.tokens, flags, call)
            if status == OK:
                break
            if status == abi.UPDATE:
                table.call_types.note(goal.args, goal.typed)
            yield self.update() if status == abi.UPDATE else self.refresh(call.generator)
        position = self.positions.new(table, call.frame, call.cursor)
        if call.role != abi.LOADER:
            table.call_types.note(goal.args, goal.typed)
        if call.role == abi.GENERATOR:
            yield self.loop(call.generator)
        return position

    def read_facts(self, caller: Owner | None, table: Table, goal: Pattern) -> None:
        if caller:
            self.native.send(lib.stst_read_facts, (caller.generator, table.handle), goal.tokens)
        else:
            self.native.require_usable()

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
                self.tasks += 1
                self.native(lib.stst_next_task, generator, task)
                if task.kind == abi.RUN_CLAUSES:
                    subgoal = self.native.receive(lib.stst_get_subgoal, task.frame)[1]
                    yield from self.run_rule(task.generator, task.frame, task.word, subgoal)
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

    def refresh(self, generator: int) -> Work:
        """Runs a stale subgoal that a call rests on. The call meets its exception again, if it still needs it."""
        try:
            yield self.loop(generator)
        except (MemoryError, RecursionError):
            raise
        except Exception:  # noqa: BLE001, S110
            pass

    def update(self) -> Work:
        """Passes changes on through the monotonic tables."""
        task = abi.Update()
        try:
            while True:
                self.tasks += 1
                _, tokens = self.native.receive(lib.stst_next_update, task)
                if task.kind == abi.RUN_CLAUSES:
                    yield from self.run_rule(abi.UPDATE_RUN, abi.UPDATE_RUN, task.word, tokens)
                elif task.kind == abi.RESUME:
                    owner, step = self.awaiting[task.word]
                    rows = answers.instances(step.table, step.goal, tokens, 1)
                    if facts := step.table.facts:
                        rows = list(map(facts.as_added, rows))
                    yield from self.follow(owner, step.continuation, rows)
                elif task.kind == abi.DROP:
                    self.awaiting.pop(task.word, None)
                else:
                    return
        except GeneratorExit:
            raise
        except BaseException:
            self.native(lib.stst_cut, abi.UPDATE_RUN)
            raise

    def awaits(self, owner: Owner, step: Step) -> bool:
        """Hands a continuation to the library, for each answer that a monotonic call has or will have."""
        if step.negated or owner.delays or not step.table.flags & abi.MONOTONIC:
            return False
        word, status = next(self.words), None
        step.table.call_types.note(step.goal.args, step.goal.typed)
        self.awaiting[word] = owner, step
        with suppress(abi.StateError):
            status = self.native.send(lib.stst_await, (step.table.handle,), step.goal.tokens, word)
        if status != OK:
            del self.awaiting[word]
        return status is not None

    def run_rule(self, generator: int, frame: int, word: int, subgoal: bytes) -> Work:
        table = self.catalog.tables[word]
        args = table.call_types.restore(self.terms.build(unpack(subgoal)))
        owner = Owner(generator, frame, table, Pattern(self.terms, args), seen=self.tasks)
        return self.follow(owner, table.rule, [args])

    def running(self, owner: Owner) -> bool:
        # Under the scheduler only another generator's task prunes it, or the answer of a ground call.
        if owner.seen != self.tasks or not owner.subgoal.width or owner.generator == abi.UPDATE_RUN:
            if self.native(lib.stst_running, owner.generator) != OK:
                return False
            owner.seen = self.tasks
        return True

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
        if owner.generator == abi.UPDATE_RUN and self.awaits(owner, step):
            return
        if step.table.facts:
            self.read_facts(owner, step.table, step.goal)
            rows = step.table.facts.matching(step.goal)
            yield from self.follow(owner, step.continuation, [()] * (not rows) if step.negated else rows)
            return
        position = yield from self.call(owner, step.table, step.goal, abi.NEGATED * step.negated)
        if not self.running(owner):
            return
        if (yield from self.feed(owner, step, position)) == abi.WAIT:
            word = next(self.words)
            self.suspended[word] = owner, step
            if self.native(lib.stst_suspend, owner.generator, position.cursor, word, None) != OK:
                del self.suspended[word]

    def feed(self, owner: Owner, step: Step, position: Position) -> Generator[Work, None, int]:
        """Runs a continuation with each unread answer, and returns the status that ended that."""
        # Under argument modes, an answer that was read ahead might be superseded before its turn.
        goal, many = self.nothing if step.negated else step.goal, not step.table.keep
        while True:
            status, rows, delay = answers.read(self.native, goal, position, many)
            if status != OK:
                return status
            if delay:
                position.delays = (*owner.delays, delay)
            follower = replace(owner, delays=position.delays) if delay else owner
            yield from self.follow(follower, step.continuation, rows)
            if position.cursor.value == abi.END or not self.running(owner):
                return abi.DONE


def run(work: Generator[Work, None, T]) -> T:
    """Runs nested work as nested calls would run: an exception goes to the work that waits."""
    stack: list[Generator[Work, None, object]] = [work]
    error: BaseException | None = None
    try:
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
    finally:
        # An interrupt between two pieces of work must not leave them to a later garbage collection.
        while stack:
            stack.pop().close()
    if error is not None:
        raise error
    result: T = value
    return result
