"""Does what the scheduler says. Pieces of work nest on a list, so Python's stack does not limit recursion."""

import itertools
from collections.abc import Callable, Generator, Iterable
from ctypes import c_uint32, c_uint64, sizeof
from dataclasses import dataclass
from types import GeneratorType
from typing import NamedTuple, TypeAlias

from . import abi
from .abi import CONDITIONAL, OK, lib
from .native import Native, token_array
from .tables import ArgumentModes, Table, mode_numbers
from .terms import Row, Term, Token

# What a rule or a continuation gives: facts, and steps that lead to more.
Results: TypeAlias = "Iterable[Row | Step | Detour | Returned]"
# It yields the work that must be done before it goes on.
Work: TypeAlias = "Generator[Work, None, None]"

# Terms of these types hold no variable.
PLAIN = frozenset([int, str, float, bool, bytes])
# What an evaluation needs of Python's stack, beside its rules.
SPARE_FRAMES = 16


@dataclass(frozen=True)
class Step:
    """A tabled call, and the continuation that takes each of its answers. Goal.then makes one."""

    table: int
    goal: list[Token]
    continuation: Callable[..., Results]
    negated: bool = False


@dataclass
class Detour(BaseException):
    """Takes a tabled function off Python's stack while the loop of a generator that it started runs."""

    generator: int
    subgoal: object
    error: Exception | None = None


class Pruned(BaseException):
    """Ends a rule that waits for all the answers of a goal, once another generator does its work."""


@dataclass(slots=True)
class Returned:
    """What a tabled function gave: the term for its subgoal's last variable, which needs no matching."""

    value: Term


class Owner(NamedTuple):
    """The generator whose rule is running."""

    generator: int
    frame: int
    table: Table
    subgoal: Row
    variables: list[Term]
    # The conditions of the answers that led here, and so of those that follow.
    delays: tuple[Token, ...] = ()


class Evaluator:
    def __init__(self, native: Native) -> None:
        self.native, self.atoms = native, native.atoms
        self.tables: list[Table] = []
        self.suspended: dict[int, tuple[Owner, Step]] = {}
        self.words = itertools.count()
        self.depth = 0  # how many evaluations are open on Python's stack
        self.caller = abi.QUERY  # the generator whose rule or continuation has control
        # For the innermost tabled function: that depth, and what its detours raised.
        self.function: tuple[int, dict[object, Exception]] = -1, {}

    def new_table(
        self,
        name: str,
        arity: int,
        mode: abi.Mode,
        rule: Callable[..., Results],
        keep: ArgumentModes | None = None,
        flags: int = 0,
    ) -> Table:
        handle = c_uint64()
        modes = (c_uint32 * arity)(*mode_numbers(keep, arity)) if keep else None
        self.native.sheltered(lib.stst_new_table_entry, self.atoms.key(name), arity, mode, handle)
        flags |= abi.FRAMELESS_LOADERS | abi.LAZY_STST
        self.native.sheltered(lib.stst_configure_table, handle, flags, modes)
        self.native(lib.stst_set_word, handle, len(self.tables))
        self.native.hooked |= bool(keep)
        self.tables.append(Table(handle.value, name, arity, keep or {}, rule))
        return self.tables[-1]

    def call(self, table: int, goal: list[Token], negated: bool = False) -> abi.CallInfo:
        call = abi.CallInfo()
        self.native.send(lib.stst_call_negated if negated else lib.stst_call, table, goal, call)
        return call

    def demand_complete(self, frame: int) -> abi.CallInfo:
        call = abi.CallInfo()
        if self.native.sheltered(lib.stst_demand_complete, self.caller, frame, call) == abi.PRUNED:
            raise Pruned
        return call

    def is_complete(self, frame: int) -> bool:
        info = abi.FrameInfo(sizeof(abi.FrameInfo), abi.COMPLETE)
        if frame:
            self.native(lib.stst_get_frame_info, frame, info)
        return info.state in (abi.COMPLETE, abi.COMPILED)

    def evaluate(self, start: Callable[..., abi.CallInfo], *args: object) -> abi.CallInfo:
        """Makes a call with `start`, and runs its generator's loop if it has one."""
        self.native.require_usable()
        require_stack(SPARE_FRAMES)
        outermost, caller, call = not self.depth, self.caller, None
        self.depth += 1
        try:
            call = start(*args)
            if call.role == abi.GENERATOR:
                run(self.loop(call.generator))
            return call
        except BaseException:
            if outermost:
                self.native(lib.stst_cut, abi.QUERY)
                run(self.loop(abi.QUERY))
            elif call and call.generator:
                self.native(lib.stst_cut, call.generator)
            raise
        finally:
            self.depth -= 1
            self.caller = caller

    def next_answer(self, goal: list[Token], cursor: c_uint64) -> tuple[int, Row, Token | None]:
        """Reads an answer. Gives it as an instance of the goal, with its delay if it is conditional."""
        status, answer = self.native.receive(lib.stst_next_answer, cursor)
        if status not in (OK, CONDITIONAL):
            return status, (), None
        delay = answer.pop() if status == CONDITIONAL else None
        return OK, self.atoms.build(goal, dict(enumerate(self.atoms.build(answer)))), delay

    def loop(self, generator: int) -> Work:
        task = abi.Task()
        while True:
            self.native(lib.stst_next_task, generator, task)
            if task.kind == abi.RUN_CLAUSES:
                numbered: dict[int, Term] = {}
                subgoal = self.atoms.build(self.native.receive(lib.stst_get_subgoal, task.frame)[1], numbered)
                table, variables = self.tables[task.word], [numbered[n] for n in sorted(numbered)]
                yield self.follow(
                    Owner(task.generator, task.frame, table, subgoal, variables), table.rule, subgoal
                )
            elif task.kind == abi.RESUME:
                yield from self.feed(*self.suspended[task.word], c_uint64(task.consumer))
            elif task.kind == abi.DROP:
                self.suspended.pop(task.word, None)  # an interrupt may have come before it was stored
            else:
                return

    def running(self, owner: Owner) -> bool:
        return self.native(lib.stst_running, owner.generator) == OK

    def follow(self, owner: Owner, code: Callable[..., Results], args: Row) -> Work:
        """Runs a rule or a continuation, and acts on each of its results."""
        self.caller, results = owner.generator, None
        try:
            if (results := code(*args)) is None:
                raise TypeError("a rule or a continuation must yield, or return an iterable")
            for result in results:
                if isinstance(result, Step):
                    yield self.solve(owner, result)
                elif isinstance(result, Detour):
                    yield self.take(result)
                elif isinstance(result, Returned):
                    self.insert(owner, self.atoms.flatten([*owner.variables[:-1], result.value]))
                elif (answer := self.match(owner, result)) is not None:
                    self.insert(owner, answer)
                if not self.running(owner):
                    return
                self.caller = owner.generator
        except Pruned:
            pass
        finally:
            if isinstance(results, GeneratorType):
                results.close()  # now, though a traceback may keep it

    def take(self, detour: Detour) -> Work:
        try:
            yield self.loop(detour.generator)
        except Exception as error:  # noqa: BLE001 - the function that made the call gets it
            self.native(lib.stst_cut, detour.generator)
            detour.error = error

    def match(self, owner: Owner, fact: Row) -> list[Token] | None:
        """The answer that a fact gives to the subgoal, if it matches."""
        if not isinstance(fact, tuple) or len(fact) != len(owner.subgoal):
            raise TypeError(f"expected a tuple of {len(owner.subgoal)} terms or goal.then(...), not {fact!r}")
        plain = PLAIN.issuperset(map(type, fact))
        renamed = fact if plain else self.atoms.build(self.atoms.flatten(fact))
        bindings = self.atoms.unify(zip(owner.subgoal, renamed, strict=True))
        return None if bindings is None else self.atoms.flatten(owner.variables, bindings)

    def insert(self, owner: Owner, answer: list[Token]) -> None:
        if self.native.send(lib.stst_insert_answer, owner.frame, [*answer, *owner.delays]) == abi.JOIN:
            self.join(owner, answer)

    def join(self, owner: Owner, answer: list[Token]) -> None:
        status, stored = self.native.receive(
            lib.stst_present_answer, owner.frame, token_array(answer), len(answer)
        )
        if status != OK:
            return
        present, joined = self.atoms.build(stored), list(self.atoms.build(answer))
        for position, mode in owner.table.keep.items():
            if callable(mode):
                at = owner.variables.index(owner.subgoal[position])
                joined[at] = mode(present[at], joined[at])
        self.native.send(lib.stst_insert_joined, owner.frame, self.atoms.flatten(joined))

    def solve(self, owner: Owner, step: Step) -> Work:
        call = self.call(step.table, step.goal, step.negated)
        if call.role == abi.GENERATOR:
            yield self.loop(call.generator)
        cursor = c_uint64(call.cursor)
        if (yield from self.feed(owner, step, cursor)) == abi.WAIT:
            word = next(self.words)
            if self.native(lib.stst_suspend, owner.generator, cursor, word, None) == OK:
                self.suspended[word] = owner, step

    def feed(self, owner: Owner, step: Step, cursor: c_uint64) -> Generator[Work, None, int]:
        """Runs a continuation with each unread answer, and returns the status that ended that."""
        while self.running(owner):
            status, answer, delay = self.next_answer([] if step.negated else step.goal, cursor)
            if status != OK:
                return status
            delayed = owner._replace(delays=(*owner.delays, delay)) if delay else owner
            yield self.follow(delayed, step.continuation, answer)
        return abi.PRUNED


def require_stack(frames: int) -> None:
    """Raises RecursionError now, since ctypes would disguise it, or drop it in a hook."""
    if frames:
        require_stack(frames - 1)


def run(work: Work) -> None:
    """Runs nested work as nested calls would run: an exception goes to the work that waits."""
    stack = [work]
    error: BaseException | None = None
    while stack:
        try:
            stack.append(next(stack[-1]) if error is None else stack[-1].throw(error))
            error = None
        except BaseException as ending:  # noqa: BLE001 - it is passed on
            stack.pop()
            error = None if isinstance(ending, StopIteration) else ending
    if error is not None:
        raise error
