"""`inspect`: how each sheet and column of a table was read."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from ._frames import frame
from ._instance import Source, read
from ._values import Number, loads

if TYPE_CHECKING:
    import pandas

_SAMPLES = ("first", "least", "greatest")


class Cell(NamedTuple):
    """A cell as it is written, as it was understood, and as the number that it became, if any."""

    written: str
    understood: str | None
    value: Number | None


class Column(NamedTuple):
    """A column of a table. Its `role` is None if it is not used, and `filled` counts its cells."""

    file: str
    sheet: str | None
    column: int
    header: str
    role: str | None
    unit: str | None
    filled: int
    first: Cell | None
    least: Cell | None
    greatest: Cell | None


class Sheet(NamedTuple):
    """A filled sheet of a workbook. Its `role` is None if it is not used."""

    file: str
    sheet: str
    role: str | None


@dataclass(frozen=True)
class Inspection:
    """How the tables of an instance were read. It prints as `lotwise inspect` does.

    `lines`, `pieces` and `work` are the totals of the instance.
    """

    columns: list[Column]
    sheets: list[Sheet]
    unused_columns: list[str]
    warnings: list[str]
    lines: int
    pieces: Number | None
    work: Number
    _text: str = field(repr=False)

    def to_pandas(self) -> pandas.DataFrame:
        """A row for each column, with each of its three cells as written and as understood."""
        rows = []
        for column in self.columns:
            row = column._asdict()
            for name in _SAMPLES:
                row[name], row[f"{name}_understood"], _ = row.pop(name) or (None, None, None)
            rows.append(row)
        return frame(rows)

    def __str__(self) -> str:
        return self._text


def inspect(source: Source, /, **flags: Any) -> Inspection:
    """Shows each sheet and column: its role, its unit, and its first, least and greatest cell. It solves nothing.

    The arguments are those of `read`.
    """
    instance = read(source, **flags)
    said = loads(instance._native.inspect(True))
    columns = [Column(**it | {name: it[name] and Cell(**it[name]) for name in _SAMPLES}) for it in said["columns"]]
    sheets, text = [Sheet(**it) for it in said["sheets"]], instance._native.inspect(False).rstrip()
    totals = said["lines"], said["pieces"], said["work"]
    return Inspection(columns, sheets, said["unused_columns"], list(instance.warnings), *totals, text)
