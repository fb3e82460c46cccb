"""Python values as terms: to tokens and back, and unification. Nothing here recurses."""

import struct
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from types import EllipsisType
from typing import Any, TypeAlias, cast

from . import abi
from .abi import ATOM, FUNCTOR, INTEGER, VARIABLE


class Var:
    """A variable. Use one twice to ask for equal arguments; `...` is a new variable each time."""

    def __repr__(self) -> str:
        return f"_{id(self):x}"


@dataclass(frozen=True)
class Struct:
    """A compound term with a name, such as Struct("f", (1, 2)). A tuple is one without."""

    name: str
    args: tuple["Term", ...]


Term: TypeAlias = "str | int | float | bytes | Struct | Var | EllipsisType | tuple[Term, ...] | None"
# A call's or an answer's arguments. Only their user knows which terms they are.
Row: TypeAlias = tuple[Any, ...]
# As stst_token, but a blob's value is its bytes.
Token: TypeAlias = tuple[int, int, Any]

COMPOUND = tuple, Struct
TUPLE, NONE, FALSE, TRUE = range(4)
SINGLETONS = {NONE: None, FALSE: False, TRUE: True}


class Atoms:
    """Gives each string a key, for as long as the space lasts."""

    def __init__(self) -> None:
        self.names = ["", "None", "False", "True"]
        self.keys: dict[str, int] = {}

    def key(self, name: str) -> int:
        if name not in self.keys:
            self.names.append(name)
            self.keys[name] = len(self.names) - 1
        return self.keys[name]

    def split(self, term: Any) -> tuple[Token, Row]:
        """The first token of a term that is no variable, and its arguments."""
        match term:
            case str():
                return (ATOM, 0, self.key(term)), ()
            case tuple():
                return (FUNCTOR, len(term), TUPLE), term
            case None | False | True:
                return (ATOM, 0, NONE if term is None else FALSE + term), ()
            case int() if -(2**63) <= term < 2**63:
                return (INTEGER, 0, term % 2**64), ()
            case int():
                return blob(b"i" + term.to_bytes(term.bit_length() // 8 + 1, signed=True)), ()
            case float():
                return (abi.FLOAT, 0, int.from_bytes(struct.pack(">d", term))), ()
            case bytes():
                return blob(b"b" + term), ()
            case Struct(str(name), tuple(args)):
                return (FUNCTOR, len(args), self.key(name)), args
        raise TypeError(f"a {type(term).__name__} is not a term")

    def join(self, token: Token, args: Row) -> Term:
        """Undoes split."""
        kind, _, value = token
        if kind == VARIABLE:
            return Var()
        if kind == ATOM:
            return SINGLETONS.get(value, self.names[value])
        if kind == INTEGER:
            return int(value if value < 2**63 else value - 2**64)
        if kind == abi.FLOAT:
            return float(struct.unpack(">d", value.to_bytes(8))[0])
        if kind == abi.BLOB:
            return int.from_bytes(value[1:], signed=True) if value[:1] == b"i" else bytes(value[1:])
        return args if value == TUPLE else Struct(self.names[value], args)

    def compare(self, left: Token, right: Token) -> int:
        """Python's order of two symbols, or its TypeError. Compound terms go by length, then by name."""
        a, b = (
            cast(Any, (token[1], self.names[token[2]]) if token[0] == FUNCTOR else self.join(token, ()))
            for token in (left, right)
        )
        return int(a > b) - int(a < b)

    def flatten(self, terms: Sequence[Term], bindings: dict[Var, Term] | None = None) -> list[Token]:
        tokens: list[Token] = []
        numbers: dict[object, int] = {}
        todo = list(terms[::-1])
        while todo:
            term = todo.pop()
            if type(term) is int and 0 <= term < 2**63:  # the commonest term, without a call
                tokens.append((INTEGER, 0, term))
            elif term is ...:
                tokens.append((VARIABLE, 0, numbers.setdefault(object(), len(numbers))))
            elif not isinstance(term, Var):
                token, args = self.split(term)
                tokens.append(token)
                if args:
                    todo += args[::-1]
                    if len(tokens) + len(todo) > abi.MAX_TOKENS:
                        raise abi.Error(f"a term has more than {abi.MAX_TOKENS} symbols")
            elif bindings and term in bindings:
                todo.append(bindings[term])
            else:
                tokens.append((VARIABLE, 0, numbers.setdefault(term, len(numbers))))
        return tokens

    def build(self, tokens: Sequence[Token], variables: dict[int, Term] | None = None) -> Row:
        """Builds terms, with `variables` in place of the numbered ones. Missing ones are added to it."""
        variables = {} if variables is None else variables
        built: list[Term] = []
        for token in reversed(tokens):
            kind, size, value = token
            if kind == INTEGER and value < 2**63:
                built.append(value)
            elif kind == VARIABLE:
                built.append(variables[value] if value in variables else variables.setdefault(value, Var()))
            elif kind == FUNCTOR and size:
                built[-size:] = [self.join(token, tuple(built[: -size - 1 : -1]))]
            else:
                built.append(self.join(token, ()))
        return tuple(built[::-1])

    def unify(self, pairs: Iterable[tuple[Term, Term]]) -> dict[Var, Term] | None:
        """The bindings that make each pair equal, with the occurs check. The terms have no `...`."""
        bindings: dict[Var, Term] = {}
        todo = list(pairs)
        while todo:
            left, right = todo.pop()
            left, right = resolve(left, bindings), resolve(right, bindings)
            if left is right:
                continue
            if isinstance(right, Var):
                left, right = right, left
            if isinstance(left, Var):
                if isinstance(right, COMPOUND) and self.occurs(left, right, bindings):
                    return None
                bindings[left] = right
                continue
            (left_token, left_args), (right_token, right_args) = self.split(left), self.split(right)
            if left_token != right_token:
                return None
            todo += zip(left_args, right_args, strict=True)
        return bindings

    def occurs(self, variable: Var, term: Term, bindings: dict[Var, Term]) -> bool:
        todo = [term]
        while todo:
            term = resolve(todo.pop(), bindings)
            if term is variable:
                return True
            if isinstance(term, COMPOUND):
                todo += self.split(term)[1]
        return False


def blob(data: bytes) -> Token:
    if len(data) > abi.MAX_BLOB:
        raise abi.Error(f"a constant has more than {abi.MAX_BLOB} bytes")
    return abi.BLOB, len(data), data


def resolve(term: Term, bindings: dict[Var, Term]) -> Term:
    while isinstance(term, Var) and term in bindings:
        term = bindings[term]
    return term
