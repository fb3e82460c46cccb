"""Does what the scheduler says. Pieces of work nest on a list, so Python's stack does not limit recursion."""

import itertools
from collections.abc import Callable, Generator, Iterable
from ctypes import c_uint64
from dataclasses import dataclass
from types import GeneratorType
from typing import NamedTuple, TypeAlias

from . import abi
from .abi import lib
from .native import Native
from .terms import Row, Term, Token

# What a rule or a continuation gives: facts, and steps that lead to more.
Results: TypeAlias = "Iterable[Row | Step | Detour | Returned]"
# It yields the work that must be done before it goes on.
Work: TypeAlias = "Generator[Work, None, None]"


# Terms of these types hold no variable.
PLAIN = frozenset([int, str, float, bool, bytes])


@dataclass(frozen=True)
class Step:
    """A tabled call, and the continuation that takes each of its answers. Goal.then makes one."""

    table: int
    goal: list[Token]
    continuation: Callable[..., Results]


@dataclass
class Detour(BaseException):
    """Takes a tabled function off Python's stack while the loop of a generator that it started runs."""

    generator: int
    subgoal: object
    error: Exception | None = None


@dataclass(slots=True)
class Returned:
    """What a tabled function gave: the term for its subgoal's last variable, which needs no matching."""

    value: Term


class Owner(NamedTuple):
    """The generator whose rule is running."""

    generator: int
    frame: int
    subgoal: Row
    variables: list[Term]


class Evaluator:
    def __init__(self, native: Native) -> None:
        self.native, self.atoms = native, native.atoms
        self.rules: list[Callable[..., Results]] = []
        self.suspended: dict[int, tuple[Owner, Step]] = {}
        self.words = itertools.count()
        self.depth = 0  # how many evaluations are open on Python's stack
        # For the innermost tabled function: that depth, and what its detours raised.
        self.function: tuple[int, dict[object, Exception]] = -1, {}

    def new_table(self, name: str, arity: int, mode: abi.Mode, rule: Callable[..., Results]) -> int:
        table = c_uint64()
        self.native(lib.stst_new_table_entry, self.atoms.key(name), arity, mode, table)
        self.native(lib.stst_set_word, table, len(self.rules))
        self.rules.append(rule)
        return table.value

    def call(self, table: int, goal: list[Token]) -> abi.CallInfo:
        call = abi.CallInfo()
        self.native.send(lib.stst_call, table, goal, call)
        return call

    def evaluate(self, table: int, goal: list[Token]) -> int:
        """Makes a call, runs its generator's loop if it has one, and gives its cursor."""
        self.native.require_usable()
        outermost, call = not self.depth, None
        self.depth += 1
        try:
            call = self.call(table, goal)
            if call.role == abi.GENERATOR:
                run(self.loop(call.generator))
            return int(call.cursor)
        except BaseException:
            if outermost:
                self.native(lib.stst_cut, abi.QUERY)
                run(self.loop(abi.QUERY))
            elif call and call.generator:
                self.native(lib.stst_cut, call.generator)
            raise
        finally:
            self.depth -= 1

    def next_answer(self, goal: list[Token], cursor: c_uint64) -> tuple[int, Row]:
        """Reads an answer, and gives it as an instance of the goal."""
        status, answer = self.native.receive(lib.stst_next_answer, cursor)
        if status != abi.OK:
            return status, ()
        return status, self.atoms.build(goal, dict(enumerate(self.atoms.build(answer))))

    def loop(self, generator: int) -> Work:
        task = abi.Task()
        while True:
            self.native(lib.stst_next_task, generator, task)
            if task.kind == abi.RUN_CLAUSES:
                variables: dict[int, Term] = {}
                subgoal = self.atoms.build(
                    self.native.receive(lib.stst_get_subgoal, task.frame)[1], variables
                )
                owner = Owner(task.generator, task.frame, subgoal, [variables[n] for n in sorted(variables)])
                yield self.follow(owner, self.rules[task.word](*subgoal))
            elif task.kind == abi.RESUME:
                yield from self.feed(*self.suspended[task.word], c_uint64(task.consumer))
            elif task.kind == abi.DROP:
                self.suspended.pop(task.word, None)  # an interrupt may have come before it was stored
            else:
                return

    def running(self, owner: Owner) -> bool:
        return self.native(lib.stst_running, owner.generator) == abi.OK

    def follow(self, owner: Owner, results: Results) -> Work:
        if results is None:
            raise TypeError("a rule or a continuation must yield, or return an iterable")
        try:
            for result in results:
                if isinstance(result, Step):
                    yield self.solve(owner, result)
                elif isinstance(result, Detour):
                    yield self.take(result)
                elif isinstance(result, Returned):
                    answer = self.atoms.flatten([*owner.variables[:-1], result.value])
                    self.native.send(lib.stst_insert_answer, owner.frame, answer)
                else:
                    self.insert(owner, result)
                if not self.running(owner):
                    return
        finally:
            if isinstance(results, GeneratorType):
                results.close()  # now, though a traceback may keep it

    def take(self, detour: Detour) -> Work:
        try:
            yield self.loop(detour.generator)
        except Exception as error:  # noqa: BLE001 - the function that made the call gets it
            self.native(lib.stst_cut, detour.generator)
            detour.error = error

    def insert(self, owner: Owner, fact: Row) -> None:
        if not isinstance(fact, tuple) or len(fact) != len(owner.subgoal):
            raise TypeError(f"expected a tuple of {len(owner.subgoal)} terms or goal.then(...), not {fact!r}")
        plain = PLAIN.issuperset(map(type, fact))
        renamed = fact if plain else self.atoms.build(self.atoms.flatten(fact))
        bindings = self.atoms.unify(zip(owner.subgoal, renamed, strict=True))
        if bindings is not None:
            self.native.send(
                lib.stst_insert_answer, owner.frame, self.atoms.flatten(owner.variables, bindings)
            )

    def solve(self, owner: Owner, step: Step) -> Work:
        call = self.call(step.table, step.goal)
        if call.role == abi.GENERATOR:
            yield self.loop(call.generator)
        cursor = c_uint64(call.cursor)
        if (yield from self.feed(owner, step, cursor)) == abi.WAIT:
            word = next(self.words)
            if self.native(lib.stst_suspend, owner.generator, cursor, word, None) == abi.OK:
                self.suspended[word] = owner, step

    def feed(self, owner: Owner, step: Step, cursor: c_uint64) -> Generator[Work, None, int]:
        """Runs a continuation with each unread answer, and returns the status that ended that."""
        while self.running(owner):
            status, answer = self.next_answer(step.goal, cursor)
            if status != abi.OK:
                return status
            yield self.follow(owner, step.continuation(*answer))
        return abi.PRUNED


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
