"""Saving tables to a file, and answering from one."""

import ctypes
import os
import warnings
from collections.abc import Sequence
from typing import Any, TypeAlias

from . import abi, hooks, spellings
from .abi import lib
from .evaluation import Evaluator
from .native import Native, read_token, token_array
from .tables import Keep, Table, mode_numbers, no_rule

FilePath: TypeAlias = str | os.PathLike[str]


class Files:
    def __init__(self, evaluator: Evaluator) -> None:
        self.evaluator, self.native = evaluator, evaluator.native
        # Attached tables call these for as long as the space is used.
        self.hooks = spelling_hooks(self.native)

    def options(self, fingerprint: str) -> abi.FileOptions:
        size = ctypes.sizeof(abi.FileOptions)
        return abi.FileOptions(size, 0, None, *self.hooks, b"python", c_string(fingerprint.encode()))

    def save(self, path: FilePath, tables: Sequence[Table], fingerprint: str) -> int:
        tables = [table for table in tables if not table.facts]
        names = [indicator(table) for table in tables]
        if twice := {name for name in names if names.count(name) > 1}:
            raise abi.Error(f"a file knows a table by its name, and several are {', '.join(sorted(twice))}")
        named = (abi.NamedTable * len(tables))(
            *(abi.NamedTable(each.handle, None, each.name.encode()) for each in tables)
        )
        left_out, options = ctypes.c_uint64(), self.options(fingerprint)
        self.native(lib.stst_save_tables, c_string(os.fsencode(path)), named, len(named), options, left_out)
        return left_out.value

    def load(self, path: FilePath, fingerprint: str) -> list[Table]:
        if self.evaluator.depth:
            raise abi.Error("a space cannot load tables while it evaluates")
        native, info = self.native, abi.FileInfo(ctypes.sizeof(abi.FileInfo))
        native(lib.stst_open_file, c_string(os.fsencode(path)), self.options(fingerprint), info)
        try:
            if info.other_program:
                warnings.warn(f"{path} was saved with another fingerprint", stacklevel=3)
            # All are checked before any is emptied.
            tables = [self.entry(info.file, index) for index in range(info.tables)]
            for index, table in enumerate(tables):
                native(lib.stst_abolish_table, table.handle)
                table.emptied(loaded=True)
                native(lib.stst_attach_table, table.handle, info.file, index)
            return tables
        finally:
            native(lib.stst_close_file, info.file)

    def entry(self, file: int, index: int) -> Table:
        """The latest table of a saved one's name and arity, or else a new one that has no rule."""
        saved = abi.SavedTable(ctypes.sizeof(abi.SavedTable))
        self.native(lib.stst_get_saved_table, file, index, saved)
        name = b":".join(part for part in (saved.module, saved.name) if part).decode()
        modes = saved.argument_modes[: saved.arity] if saved.argument_modes else mode_numbers({}, saved.arity)
        for table in reversed(self.evaluator.catalog.tables):
            if (table.name, table.arity) == (name, saved.arity) and not table.facts:
                apart = saved.flags & abi.MODES_APART and len(table.keep) > 1
                if modes != mode_numbers(table.keep, table.arity) or (apart and table.rule is not no_rule):
                    raise abi.FileError(f"{indicator(table)} was saved with other argument modes")
                return table
        keep = {
            at: no_rule if mode == abi.MODE_LATTICE else Keep(mode)
            for at, mode in enumerate(modes)
            if mode != abi.MODE_INDEX
        }
        return self.evaluator.catalog.declare(
            Table(self.native.terms, name, saved.arity, abi.Mode(saved.mode), no_rule, keep, saved.flags)
        )


def indicator(table: Table) -> str:
    return f"{table.name}/{table.arity}"


def c_string(text: bytes) -> bytes:
    if b"\0" in text:
        raise ValueError("embedded null byte")
    return text


def spelling_hooks(native: Native) -> tuple[Any, Any]:
    terms = native.terms
    # What each hook gave last, which the library reads after it has returned.
    kept: dict[str, object] = {}

    def spell(token: Any, pointer: Any) -> int:
        spelling = pointer.contents
        kind, text = spellings.spell(terms, read_token(token))
        spelling.text, spelling.length = ctypes.cast(ctypes.c_char_p(text), ctypes.c_void_p), len(text)
        kept["text"] = text
        if kind is None:
            return 1
        spelling.kind = kind
        return 0

    def intern(pointer: Any, result: Any) -> int:
        spelling = pointer.contents
        text = ctypes.string_at(spelling.text, spelling.length)
        token = spellings.intern(terms, spelling.kind, text, spelling.arity if spelling.compound else None)
        if token is None:
            return 1
        kept["token"], result[0] = token, token_array([token])
        return 0

    return hooks.hook(abi.Spell, spell, 1, native.raised), hooks.hook(abi.Intern, intern, 1, native.raised)
