"""Tabling for Python functions and generators, on libstst. README.md is the manual."""

from .abi import Error, FileError, IncompleteError, MemoryLimitError, Mode, UndefinedError
from .evaluation import Results, Step
from .facts import Facts
from .goals import Goal, Relation, Truth
from .native import Event
from .report import ReportRow
from .space import Space, Statistics
from .tables import Keep
from .terms import Row, Struct, Term, Var

__all__ = [
    "Error",
    "Event",
    "Facts",
    "FileError",
    "Goal",
    "IncompleteError",
    "Keep",
    "MemoryLimitError",
    "Mode",
    "Relation",
    "ReportRow",
    "Results",
    "Row",
    "Space",
    "Statistics",
    "Step",
    "Struct",
    "Term",
    "Truth",
    "UndefinedError",
    "Var",
]
