"""Exact methods, bounds and model export for customer order scheduling and foundry scheduling.

>>> import lotwise
>>> book = lotwise.generate("job-based", orders=5, products=5, seed=1)
>>> result = lotwise.solve(book, time_limit=10)
>>> result.status
'optimal'
>>> lotwise.check(book, result.sequence).value == result.value
True
"""

from ._checking import Verdict, Violation, check
from ._commands import Bound, Bounds, Export, Verification, bound, export, methods, verify
from ._errors import InputError, InternalError, Interrupted, LotwiseWarning
from ._inspection import Cell, Column, Inspection, Sheet, inspect
from ._instance import Instance, Job, Order, Product, generate, read
from ._native import VERSION as _VERSION
from ._report import Report, report
from ._result import Progress, Result, SecondObjective
from ._solving import last_result, solve
from ._study import study

__version__: str = _VERSION

__all__ = [
    "Bound",
    "Bounds",
    "Cell",
    "Column",
    "Export",
    "InputError",
    "Inspection",
    "Instance",
    "InternalError",
    "Interrupted",
    "Job",
    "LotwiseWarning",
    "Order",
    "Product",
    "Progress",
    "Report",
    "Result",
    "SecondObjective",
    "Sheet",
    "Verdict",
    "Verification",
    "Violation",
    "bound",
    "check",
    "export",
    "generate",
    "inspect",
    "last_result",
    "methods",
    "read",
    "report",
    "solve",
    "study",
    "verify",
]

# Pickles and tracebacks then use the public names, which stay when a private module is renamed.
for _name in __all__:
    globals()[_name].__module__ = __name__
