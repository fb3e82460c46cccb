"""The part of stst.h that this package uses. test_python_abi.py compares it with the header."""

import os
from ctypes import CDLL, CFUNCTYPE, POINTER, Structure, c_char_p, c_size_t, c_void_p
from ctypes import c_int32 as i32
from ctypes import c_uint32 as u32
from ctypes import c_uint64 as u64
from enum import IntEnum
from pathlib import Path
from typing import Any

from . import figures
from .figures import fields

OK, PRUNED, WAIT, DONE, JOIN, CONDITIONAL = 0, 2, 3, 4, 5, 6
REFRESH, UPDATE, DUE = 7, 8, 9
ERROR_BUFFER, ERROR_STATE, ERROR_MEMORY, ERROR_INCOMPLETE, ERROR_FILE, ERROR_FORMAT = (
    -5,
    -6,
    -8,
    -10,
    -13,
    -14,
)
FRAMELESS_LOADERS, MODES_APART, LAZY_STST = 2, 4, 16
INCREMENTAL, MONOTONIC, DYNAMIC = 32, 64, 128
CONDITIONAL_MODES = 512
NEGATED = 1
ADDED, REMOVED, CHANGED = 1, 2, 3
MODE_INDEX, MODE_MIN, MODE_MAX, MODE_ALL, MODE_SUM, MODE_LAST, MODE_FIRST, MODE_LATTICE = range(1, 9)
SPELL_NAME, SPELL_LIST, SPELL_STRING, SPELL_BIG_INTEGER, SPELL_OTHER = 1, 2, 3, 4, 6
GENERATOR, LOADER = 1, 3
COMPLETE, COMPILED = 4, 5
RUN_CLAUSES, RESUME, DROP = 1, 2, 3
TEXT, DOT = 1, 2
QUERY, ALL_TABLES, END, UPDATE_RUN = 1, 2, 3, 4
VARIABLE, ATOM, INTEGER, FLOAT, FUNCTOR, BLOB = range(1, 7)
DELAY = 8
EVENT_GENERATOR, EVENT_CONSUMER, EVENT_LOADER, EVENT_CONVERT = range(1, 5)
EVENT_RESTART, EVENT_COMPLETE, EVENT_ABANDON = range(5, 8)
MESSAGE_SIZE, MAX_TOKENS, MAX_BLOB = 512, 1 << 24, 1 << 30


class Mode(IntEnum):
    """Which calls share answers: identical ones, or also a more general one, earlier or at any time."""

    VARIANT = 1
    SUBSUMPTIVE = 2
    RETROACTIVE = 3


class Error(Exception):
    """A call that the library refused. The space stays usable."""


class IncompleteError(Error):
    """All the answers of a goal were wanted while they depend on the code that wants them."""


class MemoryLimitError(Error, MemoryError):
    """The space's memory limit was reached."""


class UndefinedError(Error):
    """An answer was taken for true or false, and a loop through negation leaves it neither."""


class StateError(Error):
    """A table is in the wrong state for what was asked."""


class FileError(Error):
    """A file of tables cannot be written or read, or is damaged."""


class Token(Structure):
    _fields_ = fields(u32, "kind size") + fields(u64, "value")


class CallInfo(Structure):
    _fields_ = fields(u32, "role variables") + fields(u64, "frame producer cursor generator subsumed")


class Task(Structure):
    _fields_ = fields(u32, "kind variables") + fields(u64, "frame generator consumer word")


class Update(Structure):
    _fields_ = fields(u32, "kind first") + fields(u64, "table word")


class Event(Structure):
    _fields_ = (
        fields(u32, "size kind")
        + fields(u64, "frame producer")
        + fields(c_char_p, "subgoal_text producer_text")
    )


class FrameInfo(Structure):
    _fields_ = (
        fields(u32, "size state")
        + fields(u64, "table producer cursor")
        + fields(u32, "variables reserved")
        + fields(u64, "timestamp answers pending")
    )


class Spelling(Structure):
    _fields_ = fields(u32, "kind compound") + [("arity", u64), ("text", c_void_p), ("length", c_size_t)]


Compare = CFUNCTYPE(i32, c_void_p, POINTER(Token), POINTER(Token))
Spell = CFUNCTYPE(i32, c_void_p, POINTER(Token), POINTER(Spelling))
Intern = CFUNCTYPE(i32, c_void_p, POINTER(Spelling), POINTER(Token))
NameKey = CFUNCTYPE(c_size_t, c_void_p, u64, c_void_p, c_size_t)
NameTable = CFUNCTYPE(c_size_t, c_void_p, u64, u64, c_void_p, c_size_t)
Trace = CFUNCTYPE(None, c_void_p, POINTER(Event))
Write = CFUNCTYPE(i32, c_void_p, c_void_p, c_size_t)


class Options(Structure):
    _fields_ = (
        fields(u32, "size flags")
        + fields(c_void_p, "context hold_key release_key release_frame")
        + [("name_key", NameKey), ("trace", Trace), ("release_reference", c_void_p), ("compare", Compare)]
    )


class FileOptions(Structure):
    _fields_ = (
        fields(u32, "size flags")
        + [("context", c_void_p), ("spell", Spell), ("intern", Intern)]
        + fields(c_char_p, "host fingerprint")
    )


class NamedTable(Structure):
    _fields_ = fields(u64, "table") + fields(c_char_p, "module name")


class FileInfo(Structure):
    _fields_ = (
        fields(u32, "size tables")
        + fields(u64, "file")
        + fields(c_char_p, "host fingerprint")
        + fields(u32, "other_program version")
    )


class SavedTable(Structure):
    _fields_ = (
        fields(u32, "size arity")
        + fields(c_char_p, "module name")
        + fields(u32, "mode flags")
        + [("argument_modes", POINTER(u32))]
        + fields(u64, "subgoals answers undefined")
    )


SPACE, TOKENS = c_void_p, POINTER(Token)
# The result, then the parameters.
SIGNATURES: dict[str, list[Any]] = {
    "stst_open": [i32, POINTER(Options), POINTER(SPACE)],
    "stst_close": [i32, SPACE],
    "stst_status_text": [c_char_p, i32],
    "stst_message": [c_char_p, SPACE, c_char_p, c_size_t],
    "stst_set_memory_limit": [i32, SPACE, u64],
    "stst_get_statistics": [i32, SPACE, u64, POINTER(figures.Statistics)],
    "stst_new_table_entry": [i32, SPACE, u64, u32, u32, POINTER(u64)],
    "stst_set_word": [i32, SPACE, u64, u64],
    "stst_abolish_table": [i32, SPACE, u64],
    "stst_show_table": [i32, SPACE, u64, u32, Write, c_void_p],
    "stst_report": [i32, SPACE, u32, NameTable, Write, c_void_p],
    "stst_get_report": [i32, SPACE, u64, POINTER(figures.ReportRow), c_size_t, POINTER(c_size_t)],
    "stst_call_from": [i32, SPACE, u64, u64, TOKENS, c_size_t, u32, POINTER(CallInfo)],
    "stst_read_facts": [i32, SPACE, u64, u64, TOKENS, c_size_t],
    "stst_change": [i32, SPACE, u64, TOKENS, c_size_t, u32],
    "stst_next_update": [i32, SPACE, POINTER(Update), TOKENS, c_size_t, POINTER(c_size_t)],
    "stst_derive": [i32, SPACE, TOKENS, c_size_t],
    "stst_await": [i32, SPACE, u64, TOKENS, c_size_t, u64],
    "stst_set_memory_budget": [i32, SPACE, u64],
    "stst_collection_due": [i32, SPACE],
    "stst_next_task": [i32, SPACE, u64, POINTER(Task)],
    "stst_running": [i32, SPACE, u64],
    "stst_suspend": [i32, SPACE, u64, u64, u64, POINTER(u64)],
    "stst_cut": [i32, SPACE, u64],
    "stst_get_subgoal": [i32, SPACE, u64, TOKENS, c_size_t, POINTER(c_size_t)],
    "stst_insert_answer": [i32, SPACE, u64, TOKENS, c_size_t],
    "stst_next_answer": [i32, SPACE, POINTER(u64), TOKENS, c_size_t, POINTER(c_size_t)],
    "stst_insert_answers": [i32, SPACE, u64, TOKENS, c_size_t, c_size_t],
    "stst_next_answers": [i32, SPACE, POINTER(u64), TOKENS, c_size_t, POINTER(c_size_t), POINTER(c_size_t)],
    "stst_get_frame_info": [i32, SPACE, u64, POINTER(FrameInfo)],
    "stst_configure_table": [i32, SPACE, u64, u32, POINTER(u32)],
    "stst_abolish_subgoals": [i32, SPACE, u64, TOKENS, c_size_t, u32],
    "stst_collect": [i32, SPACE, POINTER(u64), c_size_t],
    "stst_demand_complete": [i32, SPACE, u64, u64, POINTER(CallInfo)],
    "stst_present_answer": [i32, SPACE, u64, TOKENS, c_size_t, TOKENS, c_size_t, POINTER(c_size_t)],
    "stst_insert_joined": [i32, SPACE, u64, TOKENS, c_size_t],
    "stst_save_tables": [
        i32,
        SPACE,
        c_char_p,
        POINTER(NamedTable),
        c_size_t,
        POINTER(FileOptions),
        POINTER(u64),
    ],
    "stst_open_file": [i32, SPACE, c_char_p, POINTER(FileOptions), POINTER(FileInfo)],
    "stst_get_saved_table": [i32, SPACE, u64, u32, POINTER(SavedTable)],
    "stst_attach_table": [i32, SPACE, u64, u64, u32],
    "stst_close_file": [i32, SPACE, u64],
}


def load() -> CDLL:
    """Loads $STST_LIBRARY, or else the package's own library, the source tree's, or the installed one."""
    here = Path(__file__).resolve().parent
    nearby = [path for path in (here / "libstst.so", here / "../../../build/libstst.so") if path.exists()]
    path = os.environ.get("STST_LIBRARY") or str(nearby[0] if nearby else "libstst.so.0")
    try:
        library = CDLL(path)
        for name, (result, *parameters) in SIGNATURES.items():
            function = getattr(library, name)
            function.restype, function.argtypes = result, parameters
    except (OSError, AttributeError) as error:
        raise ImportError(f"stst's library is missing or too old: {error}") from error
    return library


lib = load()
