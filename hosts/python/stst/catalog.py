"""A space's tables, and telling the library of them."""

from ctypes import c_uint32, c_uint64

from . import abi
from .abi import lib
from .native import Native
from .tables import Table, mode_numbers, no_rule

# What every table with answers asks of the library.
FLAGS = abi.FRAMELESS_LOADERS | abi.LAZY_STST | abi.CONDITIONAL_MODES


class Catalog:
    def __init__(self, native: Native) -> None:
        self.native = native
        # A table's word is its place here.
        self.tables: list[Table] = []
        # Whether the space has facts that may change.
        self.changing = False

    def declare(self, table: Table) -> Table:
        handle, native = c_uint64(), self.native
        native(lib.stst_new_table_entry, native.terms.key(table.name), table.arity, table.mode, handle)
        table.handle = handle.value
        self.configure(table)
        native(lib.stst_set_word, handle, len(self.tables))
        self.tables.append(table)
        return table

    def configure(self, table: Table) -> None:
        modes = (c_uint32 * table.arity)(*mode_numbers(table.keep, table.arity)) if table.keep else None
        flags = table.flags
        if not table.facts:
            flags |= FLAGS | abi.INCREMENTAL * (self.changing and table.rule is not no_rule)
        self.native(lib.stst_configure_table, table.handle, flags, modes)

    def follow_changes(self) -> None:
        """Empties every table and makes it record what it reads, which a space without facts need not pay for."""
        self.changing = True
        for table in self.tables:
            if table.rule is not no_rule:
                self.native(lib.stst_abolish_subgoals, table.handle, None, 0, 0)
                self.configure(table)
