"""Timing one query in a Prolog system, from outside and without loading."""

import contextlib
import re
import shlex
import subprocess
import tempfile
import threading
import time
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, Protocol

from race import Figures, expect

BUILD = Path(__file__).resolve().parent.parent / "build"


class Dialect(NamedTuple):
    arguments: str
    # Defines add_up(Goal, N, Sum): the sum of N over Goal's solutions, without collecting them.
    adding: str


SWI = Dialect("-g go -t halt {}", "add_up(G, N, Sum) :- aggregate_all(sum(N), G, Sum).")
YAP = Dialect(
    "-q -l {} -g go,halt",
    "add_up(G, N, Sum) :- nb_setval(n, 0), (G, nb_getval(n, A), B is A+N, nb_setval(n, B), fail ; nb_getval(n, Sum)).",
)
XSB = Dialect(
    "--nobanner --quietload --noprompt -e \"['{}'],load_dyn('{}.facts'),go,halt.\"",
    ":- import conset/2, conget/2 from gensym.\n"
    "add_up(G, N, Sum) :- conset(n, 0), (G, conget(n, A), B is A+N, conset(n, B), fail ; conget(n, Sum)).",
)

# The process stops before and after the query, so that its clock and memory can be read.
DRIVER = """
pause(Word) :- write(Word), nl, flush_output, read(_).
go :- ({query.warm_up}, fail ; true), pause(ready), ({query.goal}, fail ; true), pause(done), check.
check :- add_up({query.goal}, 1, Count), add_up(({query.weighed}), Weight, Sum),
         write(Count), write(' '), write(Sum), write(' checked'), nl.
"""


class Query(NamedTuple):
    clauses: str
    goal: str
    answers: int
    # A goal that binds Weight once for each answer, and what those add up to.
    weighed: str = "fail"
    weight: int = 0
    # edge/2, and a goal that finishes loading it in systems that index clauses on demand.
    facts: str = ""
    warm_up: str = "true"
    local_scheduling: bool = False


class Posed(Hashable, Protocol):
    """A row that a Prolog can run."""

    def as_query(self) -> Query: ...


class Peer(NamedTuple):
    name: str
    command: str
    dialect: Dialect
    header: str = ""
    # What `:- table P.` becomes.
    declaration: str = r":- table \1."


@dataclass(frozen=True)
class PeerTrial:
    row: Posed
    peer: Peer

    def __str__(self) -> str:
        return f"{self.row}, {self.peer.name}"

    def run(self, timeout: float) -> Figures:
        return measure(self.peer, self.row.as_query(), timeout)


def memory(process: int, field: str, file: str = "status") -> int:
    found = re.search(rf"^{field}:\s+(\d+) kB", Path(f"/proc/{process}/{file}").read_text(), re.MULTILINE)
    if not found:
        raise RuntimeError("the process has ended")
    return int(found[1]) * 1024


@contextlib.contextmanager
def started(words: list[str], timeout: float) -> Iterator["subprocess.Popen[str]"]:
    """A process that is killed after the block, or when its time is up."""
    pipe = subprocess.PIPE
    with subprocess.Popen(
        words, stdin=pipe, stdout=pipe, stderr=subprocess.STDOUT, text=True, errors="replace", bufsize=1
    ) as process:
        timer = threading.Timer(timeout, process.kill)
        timer.start()
        try:
            yield process
        finally:
            timer.cancel()
            process.kill()


def wait_for(word: str, process: "subprocess.Popen[str]") -> str:
    """Gives the next line that ends in `word`."""
    assert process.stdout
    before = []
    while line := process.stdout.readline():
        if line.strip().endswith(word):
            return line
        before.append(line)
    raise RuntimeError(f"it stopped, or ran out of time, before '{word}': {''.join(before[-5:])}")


def write_program(peer: Peer, query: Query, folder: Path) -> Path:
    path, facts = folder / "program.pl", query.facts
    clauses = re.sub(r"^:- table (.*)\.$", peer.declaration, query.clauses, flags=re.MULTILINE)
    local = ":- yap_flag(tabling_mode, local)." if query.local_scheduling and peer.dialect is YAP else ""
    if peer.dialect is XSB:
        # Its compiler indexes only principal functors, and would scan every fact.
        (folder / "program.pl.facts").write_text(f":- index(edge/2, [*(1)]).\n{facts}")
        facts = ""
    path.write_text(
        "\n".join([peer.header, local, peer.dialect.adding, clauses, DRIVER.format(query=query), facts])
    )
    return path


def measure(peer: Peer, query: Query, timeout: float) -> Figures:
    with tempfile.TemporaryDirectory() as folder:
        path = write_program(peer, query, Path(folder))
        words = shlex.split(f"{peer.command} {peer.dialect.arguments}".replace("{}", str(path)))
        with started(words, timeout) as process:
            assert process.stdin
            wait_for("ready", process)
            # Forgets the peak of loading.
            Path(f"/proc/{process.pid}/clear_refs").write_text("5")
            resident, start = memory(process.pid, "VmRSS"), time.perf_counter()
            process.stdin.write("go.\n")
            wait_for("done", process)
            seconds, growth = time.perf_counter() - start, memory(process.pid, "VmHWM") - resident
            process.stdin.write("go.\n")
            answers, weight = map(int, wait_for("checked", process).split()[-3:-1])
    expect("the number of answers", answers, query.answers)
    expect("the sum of the answers", weight, query.weight)
    return {"seconds": seconds, "growth": growth, "answers": answers}
