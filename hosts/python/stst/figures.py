"""The structs of stst.h in which the library gives figures."""

from ctypes import Structure, c_char
from ctypes import c_uint32 as u32
from ctypes import c_uint64 as u64
from typing import Any


def fields(kind: Any, names: str) -> list[tuple[str, Any]]:
    return [(name, kind) for name in names.split()]


class Statistics(Structure):
    _fields_ = (
        fields(u32, "size tables")
        + fields(u64, "subgoals evaluating answers bytes conversions restarts")
        + [("insertion_cases", u64 * 4)]
        + fields(u64, "peak_pending compiled reevaluations fallbacks evictions recomputations")
    )


class ReportRow(Structure):
    _fields_ = (
        fields(u32, "size arity")
        + fields(u64, "table name word subgoals answers repeated hits bytes reevaluations evictions")
        + [("kind", c_char * 80), ("advice", c_char * 256)]
    )
