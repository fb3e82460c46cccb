"""Python's symbols as a file of tables spells them, which is the same for every host."""

import contextlib
from typing import Any

from . import abi, values
from .subclasses import Subclass
from .terms import Struct, Terms, Token

# A spelling's kind and text. Without a kind it is refused, and the text names it.
Spelling = tuple[int | None, bytes]

EMPTY_LIST, LIST_CELL = "[]", "[|]"
TUPLE, STR, BYTES = b"python:tuple", b"python:str:", b"python:bytes:"
CLASS, VALUE = b"python:class:", b"python:value:"
CONSTANTS = {b"python:%r" % value: value for value in (None, False, True)}


def spell(terms: Terms, token: Token) -> Spelling:
    if token[0] == abi.FUNCTOR and isinstance(subclass := terms.atoms.names[token[2]], Subclass):
        return abi.SPELL_OTHER, CLASS + subclass.name.encode()
    symbol, arity = terms.join(token, ()), token[1]
    match symbol:
        case tuple():
            return abi.SPELL_OTHER, TUPLE
        case Struct(name):
            return (abi.SPELL_LIST, b"") if (name, arity) == (LIST_CELL, 2) else spell_name(name)
        case str():
            return (abi.SPELL_LIST, b"") if symbol == EMPTY_LIST else spell_name(symbol)
        case bytes():
            with contextlib.suppress(UnicodeError):
                symbol.decode()
                return abi.SPELL_STRING, symbol
            return abi.SPELL_OTHER, BYTES + symbol
        case int() if not isinstance(symbol, bool):
            return abi.SPELL_BIG_INTEGER, b"%x" % symbol
        case None | bool():
            return abi.SPELL_OTHER, b"python:%r" % symbol
    try:
        return abi.SPELL_OTHER, VALUE + values.to_text(symbol).encode()
    except TypeError as error:
        return None, str(error).encode(errors="replace")


def spell_name(name: str) -> Spelling:
    try:
        return abi.SPELL_NAME, name.encode()
    except UnicodeError:
        return abi.SPELL_OTHER, STR + name.encode(errors="surrogatepass")


def intern(terms: Terms, kind: int, text: bytes, arity: int | None) -> Token | None:
    """Undoes spell. `arity` is None for a constant. Gives None for what Python has no term for."""
    symbol: Any
    if kind == abi.SPELL_LIST:
        symbol = EMPTY_LIST if arity is None else LIST_CELL
    elif kind == abi.SPELL_NAME:
        symbol = text.decode()
    elif kind == abi.SPELL_STRING:
        symbol = text
    elif kind == abi.SPELL_BIG_INTEGER:
        symbol = int(text, 16)
    elif kind != abi.SPELL_OTHER:
        return None
    elif text.startswith(STR):
        symbol = text.removeprefix(STR).decode(errors="surrogatepass")
    elif text.startswith(BYTES):
        symbol = text.removeprefix(BYTES)
    elif text in CONSTANTS:
        symbol = CONSTANTS[text]
    elif text == TUPLE:
        symbol = ()
    elif text.startswith(CLASS) and arity == 1:
        return abi.FUNCTOR, 1, terms.key(subclass_named(terms, text.removeprefix(CLASS).decode()))
    elif text.startswith(VALUE) and arity is None:
        symbol = values.from_text(text.removeprefix(VALUE), terms.atoms.by_type)
    else:
        return None
    token, _ = terms.split(Struct(symbol, ()) if arity is not None and isinstance(symbol, str) else symbol)
    return token if arity is None else (token[0], arity, token[2])


def subclass_named(terms: Terms, name: str) -> Subclass:
    kind = values.find_class(name, terms.subclasses)
    return terms.subclass(kind) if kind else Subclass(name, None)
