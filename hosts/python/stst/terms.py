"""Python values as terms: to tokens and back, and unification. Nothing here recurses."""

import struct
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, fields, is_dataclass
from typing import Any, TypeAlias, cast

from . import abi
from .abi import ATOM, FUNCTOR, INTEGER, VARIABLE
from .atoms import TUPLE, Atoms
from .subclasses import BASES, Subclass, class_name


class Var:
    """A variable. Use one twice to ask for equal arguments; `...` is a new variable each time."""

    def __repr__(self) -> str:
        return f"_{id(self):x}"


@dataclass(frozen=True)
class Struct:
    """A compound term with a name, such as Struct("f", (1, 2)). A tuple is one without."""

    name: str
    args: tuple["Term", ...]


Term: TypeAlias = Hashable
# A call's or an answer's arguments. Only their user knows which terms they are.
Row: TypeAlias = tuple[Any, ...]
# As stst_token, but a blob's value is its bytes.
Token: TypeAlias = tuple[int, int, Any]
# Which of some tokens begin instances of subclasses.
Marks: TypeAlias = list[tuple[int, Subclass]]

COMPOUND = tuple, Struct
# A value of any other type, that derives from none of these, is an atom.
OPENED = (*BASES, Struct, Var, type(...))


class Terms:
    def __init__(self) -> None:
        self.atoms = Atoms()
        self.subclasses: dict[type, Subclass] = {}

    def subclass(self, kind: type) -> Subclass:
        if kind not in self.subclasses:
            self.subclasses[kind] = Subclass(class_name(kind), kind)
        return self.subclasses[kind]

    def forget(self) -> None:
        """Lets go of the values that no table needs, once all are empty."""
        self.atoms.sweep()
        for subclass in self.subclasses.values():
            subclass.forget()

    def key(self, value: object) -> int:
        keys = self.atoms.keys(type(value))
        try:
            key = keys.get(value)
        except TypeError as error:
            raise TypeError(f"a {type(value).__name__} is not a term: {error}") from None
        if key is None and hides_variable(value):
            raise TypeError(f"{value!r} is a term only as a whole, so it cannot hold an unknown")
        return key or keys[value]

    def split(self, term: Any, marks: Marks | None = None, at: int = 0) -> tuple[Token, Row]:
        """The first token of a term that is no variable, and its arguments."""
        kind = type(term)
        if kind is str:
            return (ATOM, 0, self.atoms.strings[term]), ()
        if kind is tuple:
            return (FUNCTOR, len(term), TUPLE), term
        if kind is int and -(2**63) <= term < 2**63:
            return (INTEGER, 0, term % 2**64), ()
        if kind is int:
            return blob(b"i" + term.to_bytes(term.bit_length() // 8 + 1, signed=True)), ()
        if kind is float:
            return (abi.FLOAT, 0, int.from_bytes(struct.pack(">d", term))), ()
        if kind is bytes:
            return blob(b"b" + term), ()
        if is_atom(kind):
            return (ATOM, 0, self.key(term)), ()
        if isinstance(term, Struct):
            if not isinstance(term.name, str) or not isinstance(term.args, tuple):
                raise TypeError("a Struct is not a term unless it has a str and a tuple")
            return (FUNCTOR, len(term.args), self.key(str.__str__(term.name))), term.args
        subclass = self.subclass(kind)
        if marks is not None:
            marks.append((at, subclass))
        return self.split(subclass.strip(term))

    def join(self, token: Token, args: Row) -> Any:
        """Undoes split."""
        kind, _, value = token
        if kind == VARIABLE:
            return Var()
        if kind == ATOM:
            return self.atoms.names[value]
        if kind == INTEGER:
            return value if value < 2**63 else value - 2**64
        if kind == abi.FLOAT:
            return struct.unpack(">d", value.to_bytes(8))[0]
        if kind == abi.BLOB:
            return int.from_bytes(value[1:], signed=True) if value[:1] == b"i" else value[1:]
        if value == TUPLE:
            return args
        name = self.atoms.names[value]
        return name.dress(args[0]) if isinstance(name, Subclass) else Struct(name, args)

    def name(self, key: int) -> str:
        """What messages and pictures call an atom or a functor."""
        value = self.atoms.names[key]
        if not isinstance(value, str):
            return repr(value)
        originals = (each.originals[value] for each in self.subclasses.values() if value in each.originals)
        return cast(str, next(originals, value))

    def compare(self, left: Token, right: Token) -> int:
        """Python's order of two symbols, or its TypeError. Compound terms go by length, then by name."""
        a, b = (
            (token[1], self.atoms.names[token[2]]) if token[0] == FUNCTOR else self.join(token, ())
            for token in (left, right)
        )
        return int(a > b) - int(a < b)

    def flatten(
        self, terms: Sequence[Any], bindings: dict[Var, Term] | None = None, marks: Marks | None = None
    ) -> list[Token]:
        tokens: list[Token] = []
        numbers: dict[object, int] = {}
        todo = list(terms[::-1])
        while todo:
            term = todo.pop()
            if type(term) is int and 0 <= term < 2**63:  # the commonest terms, without a call
                tokens.append((INTEGER, 0, term))
            elif type(term) is str:
                tokens.append((ATOM, 0, self.atoms.strings[term]))
            elif term is ...:
                tokens.append((VARIABLE, 0, numbers.setdefault(object(), len(numbers))))
            elif not isinstance(term, Var):
                token, args = self.split(term, marks, len(tokens))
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

    def flatten_exactly(self, terms: Sequence[Term]) -> list[Token]:
        """As flatten, but an instance of a subclass differs from its plain value, and is built again."""
        marks: Marks = []
        tokens = self.flatten(terms, None, marks)
        return self.with_types(tokens, marks) if marks else tokens

    def with_types(self, tokens: list[Token], marks: Iterable[tuple[int, Subclass]]) -> list[Token]:
        """Wraps each marked term in a functor that stands for its class."""
        wrapped, classes = [], dict(marks)
        for at, token in enumerate(tokens):
            if at in classes:
                wrapped.append((FUNCTOR, 1, self.atoms.keys(Subclass)[classes[at]]))
            wrapped.append(token)
        return wrapped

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
                if isinstance(right, COMPOUND) and left in self.variables([right], bindings):
                    return None
                bindings[left] = right
                continue
            (left_token, left_args), (right_token, right_args) = self.split(left), self.split(right)
            if left_token != right_token:
                return None
            todo += zip(left_args, right_args, strict=True)
        return bindings

    def variables(self, terms: Sequence[Term], bindings: dict[Var, Term] | None = None) -> list[Term]:
        """The free variables, in the order of their numbers."""
        found: dict[Term, None] = {}
        todo = list(terms[::-1])
        while todo:
            term = resolve(todo.pop(), bindings or {})
            if isinstance(term, Var):
                found[term] = None
            elif isinstance(term, COMPOUND):
                todo += self.split(term)[1][::-1]
        return list(found)


def is_atom(kind: type) -> bool:
    return kind is str or kind is bool or not issubclass(kind, OPENED)


def hides_variable(atom: Any) -> bool:
    """Whether a dataclass or a frozenset holds an unknown, directly or in its tuples."""
    if isinstance(atom, frozenset):
        todo = list(atom)
    elif is_dataclass(type(atom)):
        todo = [getattr(atom, field.name, None) for field in fields(atom)]
    else:
        return False
    while todo:
        part = todo.pop()
        if part is ... or isinstance(part, Var):
            return True
        if isinstance(part, tuple):
            todo += part
    return False


def blob(data: bytes) -> Token:
    if len(data) > abi.MAX_BLOB:
        raise abi.Error(f"a constant has more than {abi.MAX_BLOB} bytes")
    return abi.BLOB, len(data), data


def resolve(term: Term, bindings: dict[Var, Term]) -> Term:
    while isinstance(term, Var) and term in bindings:
        term = bindings[term]
    return term
