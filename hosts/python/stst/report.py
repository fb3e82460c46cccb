"""What each table holds and has done, as data and as text."""

import re
from ctypes import sizeof
from dataclasses import dataclass

from . import abi, figures
from .abi import lib
from .catalog import Catalog


@dataclass(frozen=True)
class ReportRow:
    """One table. `repeated` answers were found again, and `hits` are calls that ran no rule."""

    name: str
    arity: int
    kind: str
    subgoals: int
    answers: int
    repeated: int
    hits: int
    bytes: int
    reevaluations: int
    evictions: int
    advice: str


def report_rows(catalog: Catalog) -> list[ReportRow]:
    native, rows = catalog.native, (figures.ReportRow * (len(catalog.tables) + 1))()
    rows[0].size = sizeof(figures.ReportRow)
    native(lib.stst_get_report, abi.ALL_TABLES, rows, len(rows), native.count)
    return [
        ReportRow(
            catalog.tables[row.word].name,
            row.arity,
            row.kind.decode(),
            row.subgoals,
            row.answers,
            row.repeated,
            row.hits,
            row.bytes,
            row.reevaluations,
            row.evictions,
            in_python(row.advice.decode(errors="replace")),
        )
        for row in rows[: native.count.value]
    ]


def report_text(catalog: Catalog, dot: bool) -> str:
    return in_python(catalog.native.text(lib.stst_report, abi.DOT if dot else abi.TEXT, abi.NameTable()))


def in_python(advice: str) -> str:
    """The library's advice names a declaration as Prolog writes it."""
    return re.sub("`as (variant|subsumptive|retroactive)`", lambda mode: f"`Mode.{mode[1].upper()}`", advice)
