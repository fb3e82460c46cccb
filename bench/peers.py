"""Timing one query in a Prolog system, from outside and without loading."""

import shlex
import subprocess
import tempfile
import threading
import time
from pathlib import Path
from typing import IO, NamedTuple

BUILD = Path(__file__).resolve().parent.parent / "build"
TIMEOUT_SECONDS = 300
TABLE = ":- table path/2."


class Reading(NamedTuple):
    seconds: float
    growth: int
    answers: int


class Dialect(NamedTuple):
    arguments: str
    counting: str


# `counting` binds N to the number of Goal's solutions without collecting them.
SWI = Dialect("-g go -t halt {}", "aggregate_all(count, Goal, N)")
YAP = Dialect(
    "-q -l {} -g go,halt",
    "nb_setval(n, 0), (Goal, nb_getval(n, A), B is A + 1, nb_setval(n, B), fail ; nb_getval(n, N))",
)
XSB = Dialect(
    "--nobanner --quietload --noprompt -e \"['{}'],load_dyn('{}.facts'),go,halt.\"",
    "conset(n, 0), (Goal, conget(n, A), B is A + 1, conset(n, B), fail ; conget(n, N))",
)

# The process stops before and after the query, so that its clock and memory can be read. The
# calls of edge/2 finish the loading, in systems that index clauses on demand.
DRIVER = """
pause(Word) :- write(Word), nl, flush_output, read(_).
count(Goal, N) :- {counting}.
go :- (edge(f(_), f(Y)), edge(f(Y), f(_)), fail ; true), pause(ready),
      (path(f(_), f(_)), fail ; true), pause(done),
      count(path(f(_), f(_)), N), write(N), nl.
"""


class Peer(NamedTuple):
    name: str
    command: str
    dialect: Dialect
    declaration: str = TABLE


def memory(process: int, field: str) -> int:
    lines = Path(f"/proc/{process}/status").read_text().splitlines()
    return next(int(line.split()[1]) * 1024 for line in lines if line.startswith(field))


def wait_for(word: str, output: IO[str], peer: Peer) -> None:
    before = []
    while line := output.readline():
        if line.strip().endswith(word):
            return
        before.append(line)
    raise RuntimeError(f"{peer.name} stopped before '{word}': {''.join(before[-5:])}")


def write_program(peer: Peer, clauses: str, facts: str, folder: Path) -> Path:
    path = folder / "program.pl"
    text = f"{peer.declaration}\n{clauses}\n{DRIVER.format(counting=peer.dialect.counting)}"
    if peer.dialect is XSB:
        # Its compiler indexes only principal functors, and would scan every fact.
        text = f":- import conset/2, conget/2 from gensym.\n{text}"
        (folder / "program.pl.facts").write_text(f":- index(edge/2, [*(1)]).\n{facts}")
        facts = ""
    path.write_text(text + facts)
    return path


def measure(peer: Peer, clauses: str, facts: str) -> Reading:
    with tempfile.TemporaryDirectory() as folder:
        path = write_program(peer, clauses, facts, Path(folder))
        words = shlex.split(f"{peer.command} {peer.dialect.arguments}".replace("{}", str(path)))
        pipe = subprocess.PIPE
        with subprocess.Popen(
            words, stdin=pipe, stdout=pipe, stderr=subprocess.STDOUT, text=True, bufsize=1
        ) as process:
            timer = threading.Timer(TIMEOUT_SECONDS, process.kill)
            timer.start()
            try:
                return converse(peer, process)
            finally:
                timer.cancel()
                process.kill()


def converse(peer: Peer, process: "subprocess.Popen[str]") -> Reading:
    assert process.stdin and process.stdout
    wait_for("ready", process.stdout, peer)
    # Forgets the peak of loading.
    Path(f"/proc/{process.pid}/clear_refs").write_text("5")
    resident, start = memory(process.pid, "VmRSS"), time.perf_counter()
    process.stdin.write("go.\n")
    wait_for("done", process.stdout, peer)
    seconds, growth = time.perf_counter() - start, memory(process.pid, "VmHWM") - resident
    process.stdin.write("go.\n")
    return Reading(seconds, growth, int(process.stdout.readline().split()[-1]))
