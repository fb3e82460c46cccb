"""Tabling for Python functions and generators, on libstst. README.md is the manual."""

from .abi import Error, IncompleteError, MemoryLimitError, Mode
from .evaluation import Results, Step
from .native import Event
from .space import Goal, Relation, Space, Statistics
from .terms import Row, Struct, Term, Var

__all__ = [
    "Error",
    "Event",
    "Goal",
    "IncompleteError",
    "MemoryLimitError",
    "Mode",
    "Relation",
    "Results",
    "Row",
    "Space",
    "Statistics",
    "Step",
    "Struct",
    "Term",
    "Var",
]
