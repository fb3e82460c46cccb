"""Prolog terms for the checkers: a string is an atom, a number or a variable; a tuple is a compound."""

import re
from collections.abc import Iterable, Iterator

Term = str | tuple["Term", ...]
Bindings = dict[str, Term]


def is_variable(term: Term) -> bool:
    return isinstance(term, str) and (term[0].isupper() or term[0] == "_")


def variables_in(term: Term) -> Iterator[str]:
    if isinstance(term, tuple):
        for part in term[1:]:
            yield from variables_in(part)
    elif is_variable(term):
        yield term


def show(term: Term) -> str:
    if isinstance(term, str):
        return term
    name, *arguments = map(show, term)
    return f"[{arguments[0]}|{arguments[1]}]" if name == "." else f"{name}({','.join(arguments)})"


def parse(text: str) -> Term:
    """Reads a term that has no operators and no quotes."""
    tokens = [*re.findall(r"\w+|\[\]|\S", text), "."][::-1]

    def list_rest() -> Term:
        separator = tokens.pop()
        if separator == ",":
            return (".", term(), list_rest())
        if separator == "]":
            return "[]"
        tail = term()
        tokens.pop()
        return tail

    def term() -> Term:
        name = tokens.pop()
        if name == "[":
            return (".", term(), list_rest())
        if tokens[-1] != "(":
            return name
        arguments = []
        while tokens.pop() != ")":
            arguments.append(term())
        return (name, *arguments)

    return term()


def walk(term: Term, bindings: Bindings) -> Term:
    while isinstance(term, str) and term in bindings:
        term = bindings[term]
    return term


def unify(a: Term, b: Term, bindings: Bindings) -> bool:
    """Adds to `bindings`. There is no occurs check."""
    a, b = walk(a, bindings), walk(b, bindings)
    if a == b:
        return True
    if isinstance(a, tuple) and isinstance(b, tuple):
        return len(a) == len(b) and all(unify(x, y, bindings) for x, y in zip(a, b))
    for variable, value in ((a, b), (b, a)):
        if isinstance(variable, str) and is_variable(variable):
            bindings[variable] = value
            return True
    return False


def renamed(term: Term, bindings: Bindings, prefix: str = "_") -> Term:
    """Applies the bindings and numbers the variables that remain, so that variants are equal."""
    names: dict[str, str] = {}

    def copy(part: Term) -> Term:
        part = walk(part, bindings)
        if isinstance(part, tuple):
            return tuple(map(copy, part))
        return names.setdefault(part, f"{prefix}{len(names)}") if is_variable(part) else part

    return copy(term)


def subsumes(general: Term, specific: Term) -> bool:
    bindings: Bindings = {}

    def match(a: Term, b: Term) -> bool:
        if isinstance(a, tuple):
            return isinstance(b, tuple) and len(a) == len(b) and all(map(match, a, b))
        return (bindings.setdefault(a, b) if is_variable(a) else a) == b

    return match(general, specific)


def covers(general: Iterable[Term], specific: Iterable[Term]) -> bool:
    """Whether each of `specific` is an instance of one of `general`."""
    known = set(general)
    return all(term in known or any(subsumes(other, term) for other in known) for term in specific)
