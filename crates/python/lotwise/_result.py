"""The result of a solve."""

from __future__ import annotations

import html
import json
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from ._errors import InputError
from ._frames import frame
from ._instance import Instance
from ._values import Number, Path, absolute, loads

if TYPE_CHECKING:
    import pandas


class Progress(NamedTuple):
    """The best value and bound after so many seconds."""

    seconds: float
    value: Number | None
    bound: Number | None

    @property
    def gap(self) -> float | None:
        """As in a result."""
        if self.value is None or self.bound is None:
            return None
        value, bound = float(self.value), float(self.bound)
        return abs(value - bound) / (max(abs(value), abs(bound)) or 1)


class SecondObjective(NamedTuple):
    """What was reached under `then`. Its `status` is "optimal" only if the first objective is proven too."""

    objective: str
    status: str
    value: Number | None
    bound: Number | None


class Result:
    """What `solve` found. Its attributes are the fields of a result file.

    Attributes:
        status: "optimal", "feasible", "infeasible" or "unknown".
        value: The checked value of the schedule, or None.
        bound: No schedule is better than this.
        gap: |value - bound| / max(|value|, |bound|).
        certified_bound: The bound that the certificate proves, if one was asked for.
        bound_basis: What the bound rests on: "integer" arithmetic, or a "solver-tolerance".
        stopped_by: "finished", "time-limit", "memory-limit" or "interrupt".
        reason: Why no schedule exists.
        conflict: Orders whose deadlines cannot all be met, even without all other deadlines.
        missed_deadlines: If no schedule was found, the orders whose deadlines the best attempt missed.
        then: The figures of a second objective, or None. `status`, `value` and `bound` speak of the first alone.
        unused_columns, unused_sheets: What the instance's tables hold that was not used.
        schedule: The schedule with its times, in the form of a result file, or None.
        details: The method's own figures, which may change between versions.
    """

    def __init__(self, instance: Instance, text: str) -> None:
        self.instance = instance
        self._text = text
        fields = loads(text)
        self.status: Literal["optimal", "feasible", "infeasible", "unknown"] = fields["status"]
        self.value: Number | None = fields["value"]
        self.bound: Number | None = fields["bound"]
        self.gap: float | None = None if fields["gap"] is None else float(fields["gap"])
        self.certified_bound: Number | None = fields.get("certified_bound")
        self.bound_basis: str | None = fields["bound_basis"]
        self.seconds: float = float(fields["seconds"])
        self.stopped_by: str = fields["stopped_by"]
        self.problem: str = fields["problem"]
        self.objective: str = fields["objective"]
        self.method: str = fields["method"]
        self.model: str | None = fields.get("model")
        self.solver: str | None = fields.get("solver")
        self.reason: str | None = fields.get("reason")
        self.conflict: list[str] = fields.get("conflict", [])
        self.missed_deadlines: list[str] = fields.get("missed_deadlines", [])
        then = fields.get("then")
        self.then: SecondObjective | None = SecondObjective(*map(then.get, SecondObjective._fields)) if then else None
        self.warnings: Sequence[str] = tuple(fields.get("warnings", []))
        self.unused_columns: list[str] = fields.get("unused_columns", [])
        self.unused_sheets: list[str] = fields.get("unused_sheets", [])
        self.schedule: dict[str, Any] | None = fields["schedule"]

    @cached_property
    def details(self) -> dict[str, Any]:
        """The method's own figures, such as nodes. They may change between versions."""
        details: dict[str, Any] = json.loads(self._text).get("details", {})
        return details

    @property
    def sequence(self) -> list[tuple[str, str]]:
        """An order book's pairs of order and product, in running order. It is empty for a foundry."""
        return [(step["order"], step["product"]) for step in (self.schedule or {}).get("sequence", [])]

    def to_dict(self) -> dict[str, Any]:
        """The result file's content, as a new dict."""
        return {**loads(self._text), "gap": self.gap, "seconds": self.seconds}

    def to_json(self) -> str:
        """The text of the result file."""
        return self._text

    def to_pandas(self, table: Literal["schedule", "orders"] = "schedule") -> pandas.DataFrame:
        """The schedule with a row for each operation or job, or the orders with their completions and lateness."""
        if table not in ("schedule", "orders"):
            raise InputError(f"the table is 'schedule' or 'orders', not {table!r}")
        rows = [] if self.schedule is None else loads(self.instance._native.tabulate(self._text, table == "orders"))
        return frame(rows)

    def gantt(self) -> str:
        """The Gantt chart, as SVG."""
        return self.instance._native.draw(self._text)

    def save(self, path: Path) -> None:
        """Writes what the name's ending asks for: the result (.json), the schedule (.csv, .tsv, .xlsx), or its chart
        (.svg, .html)."""
        self.instance._native.save_result(self._text, absolute(path))

    def __repr__(self) -> str:
        gap = "" if self.gap is None else f", gap {self.gap:.2%}"
        stop = "" if self.stopped_by == "finished" else f", stopped by {self.stopped_by}"
        figures = f"value {self.value}, bound {self.bound}{gap}"
        return f"<lotwise.Result: {self.status}, {figures}, {self.seconds:.3f} s{stop}>"

    def __str__(self) -> str:
        return self.instance._native.describe(self._text).rstrip()

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(str(self))}</pre>" if self.schedule is None else f"<div>{self.gantt()}</div>"

    def _repr_svg_(self) -> str | None:
        return None if self.schedule is None else self.gantt()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Result) and (self._text, self.instance) == (other._text, other.instance)

    def __hash__(self) -> int:
        return hash(self._text)

    def __reduce__(self) -> tuple[type[Result], tuple[Instance, str]]:
        return Result, (self.instance, self._text)
