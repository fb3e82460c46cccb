"""Answers dependency queries over a Cargo.lock or dpkg's status file: specific ones first, general ones later."""

import argparse
import re
import sys
import tomllib
from collections import Counter
from pathlib import Path

from stst import Mode, Results, Row, Space, Term, Var

Graph = dict[str, list[str]]


def read_cargo_lock(text: str) -> Graph:
    """A crate that is locked in several versions is named with its version, as in the file."""
    crates = tomllib.loads(text).get("package", [])
    versions = Counter(crate["name"] for crate in crates)
    graph: Graph = {}
    for crate in crates:
        name = crate["name"] if versions[crate["name"]] == 1 else f"{crate['name']} {crate['version']}"
        graph.setdefault(name, []).extend(entry.split(" (")[0] for entry in crate.get("dependencies", []))
    return graph


def read_dpkg_status(text: str) -> Graph:
    """A package needs every installed alternative or provider of its Depends and Pre-Depends."""

    def names(field: str) -> list[str]:
        return re.findall(r"(?:^|[,|])\s*([^\s,|(:]+)", field)

    unfolded = re.sub(r"\n[ \t]", " ", text)
    stanzas = [dict(re.findall(r"^([\w-]+): *(.*)", part, re.MULTILINE)) for part in unfolded.split("\n\n")]
    installed = [stanza for stanza in stanzas if stanza.get("Status", "").endswith(" installed")]
    providers: Graph = {}
    for stanza in installed:
        for name in [stanza["Package"], *names(stanza.get("Provides", ""))]:
            providers.setdefault(name, []).append(stanza["Package"])
    graph: Graph = {}
    for stanza in installed:
        wanted = names(stanza.get("Depends", "")) + names(stanza.get("Pre-Depends", ""))
        graph.setdefault(stanza["Package"], []).extend(
            each for name in wanted for each in providers.get(name, [])
        )
    return graph


def report(graph: Graph, package: str, mode: Mode) -> None:
    with Space() as space:
        runs = 0

        @space.relation(mode)
        def needs(user: Term, _: Term) -> Results:
            nonlocal runs
            runs += 1
            for name in graph if isinstance(user, Var) else [str(user)]:
                yield from ((name, direct) for direct in graph.get(name, []))
            yield needs(user, ...).then(lambda name, middle: ((name, far) for far in graph.get(middle, [])))

        def ask(question: str, *args: Term) -> list[Row]:
            before = runs
            answers = sorted(needs(*args))
            print(
                f"{question} {len(answers)} (rules run: {runs - before}, stored: {space.statistics().answers})"
            )
            return answers

        def show(names: list[str]) -> None:
            print("   ", ", ".join(names) or "nothing")

        show([needed for _, needed in ask(f"What does {package} need?", package, ...)])
        ask("What needs what?", ..., ...)
        show([user for user, _ in ask(f"What needs {package}?", ..., package)])
        same = Var()
        show([user for user, _ in ask("What needs itself?", same, same)])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("package", nargs="?", help="by default, the one with the most direct dependencies")
    parser.add_argument(
        "--file",
        type=Path,
        default=Path(__file__).resolve().parent / "../../Cargo.lock",
        help="a *.lock file (by default, stst's own), or one like /var/lib/dpkg/status",
    )
    parser.add_argument("--mode", choices=[mode.name.lower() for mode in Mode], default="retroactive")
    options = parser.parse_args()
    read = read_cargo_lock if options.file.suffix == ".lock" else read_dpkg_status
    try:
        graph = read(options.file.read_text(encoding="utf-8-sig", errors="replace"))
    except (OSError, ValueError) as error:
        sys.exit(f"{options.file}: {error}")
    except (KeyError, TypeError):
        sys.exit(f"{options.file}: a package lacks its name or version")
    if not graph:
        sys.exit(f"{options.file}: no packages found")
    package = options.package or max(graph, key=lambda name: len(graph[name]))
    if package not in graph:
        sys.exit(f"{options.file}: no package is named {package}")
    report(graph, package, Mode[options.mode.upper()])


if __name__ == "__main__":
    main()
