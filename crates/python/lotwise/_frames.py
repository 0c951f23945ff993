"""Data frames on their way in and out. pandas is imported only when a frame is asked for."""

from __future__ import annotations

import csv
import datetime
import io
import math
import numbers
import re
from collections.abc import Container, Mapping, Sequence
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from ._values import plain, word

if TYPE_CHECKING:
    import pandas

_MARK = "\x1elotwise-frame\n"
_MIDNIGHT = " 00:00:00"


def is_frame(value: object) -> bool:
    """Whether `value` is a data frame of pandas or Polars."""
    return _is_of_polars(value) or (hasattr(value, "columns") and hasattr(value, "itertuples"))


def _is_of_polars(value: object) -> bool:
    return type(value).__module__.startswith("polars.") and hasattr(value, "collect_schema")


def as_table(table: Any, ids: Container[str] = ()) -> str:
    """A data frame, or a list of rows as dicts, in the form that `src/input/table/frame.rs` describes.

    In a schedule, the instance's `ids` are taken as they are, and not as what a spreadsheet would have made of them.
    """
    names, columns = _columns(table)
    text = io.StringIO()
    rows = zip(*(_cells(column, ids) for column in columns), strict=True)
    csv.writer(text).writerows([[_cell(_name(name)) for name in names], *rows])
    # Half a surrogate pair is no text.
    return _MARK + text.getvalue().encode(errors="backslashreplace").decode()


def _columns(table: Any) -> tuple[list[Any], list[Sequence[object]]]:
    if _is_of_polars(table):
        series = table.lazy().collect().get_columns()
        return [it.name for it in series], [_narrowed(it.to_list(), it.dtype) for it in series]
    if not is_frame(table):
        names = list(dict.fromkeys(name for row in table for name in row))
        return names, [[row.get(name) for row in table] for name in names]
    if _has_labels(table) and not set(table.index.names) <= set(table.columns):
        table = table.rename_axis(index=[name or "" for name in table.index.names]).reset_index(allow_duplicates=True)
    series = [column for _, column in table.items()]
    return list(table.columns), [_narrowed(it.tolist(), it.dtype) for it in series]


def _narrowed(values: list[Any], dtype: object) -> list[Any]:
    """A float of 32 bits has 7 sure digits, and whole ones are exact only up to 2**24."""
    if not str(dtype).lower().startswith("float32"):
        return values

    def narrow(value: float) -> object:
        if not value.is_integer():
            return float(f"{value:.7g}")
        # The reader takes this spelling as a number, but not as an id.
        return value if abs(value) < 2**24 else f"{Decimal(value).scaleb(-11):f}E+11"

    return [narrow(value) if isinstance(value, float) else value for value in values]


def _name(name: object) -> object:
    """A pivot table of a list of values has names of several levels."""
    return next((level for level in reversed(name) if level != ""), "") if isinstance(name, tuple) else name


def _has_labels(table: Any) -> bool:
    """Whether the index is data, as in a pivot table or a square matrix, and not just row numbers."""
    return any(table.index.names) or table.index.dtype.kind not in "iu" or list(table.index) == list(table.columns)


def doubts_about_grid(table: Any) -> list[str]:
    """A grid's rows are named by its first column, so an index of numbers that is left out may cost it a column."""
    if _is_of_polars(table) or _has_labels(table) or table.empty or table.dtypes.iloc[0].kind not in "iuf":
        return []
    if re.search(r"order|product|unnamed|\bid\b", str(table.columns[0]), re.IGNORECASE):
        return []
    return [
        f"data frame: the column `{table.columns[0]}` names the rows of the grid. If the index does, "
        "give it a name with `rename_axis`"
    ]


def _cells(column: Sequence[object], ids: Container[str]) -> list[str]:
    values = list(map(plain, column))
    cells = [f"i{value}" if isinstance(value, str) and value in ids else _cell(value) for value in values]
    moments = [cell for value, cell in zip(values, cells, strict=True) if cell and isinstance(value, datetime.datetime)]
    # pandas holds a day as its midnight, but a due day lasts to its end. Among other times, midnight is a time.
    if moments and all(cell.endswith(_MIDNIGHT) for cell in moments):
        return [cell.removesuffix(_MIDNIGHT) for cell in cells]
    return cells


def _cell(value: Any) -> str:
    """Any value at all becomes a cell. Only if its column is used does it have to make sense."""
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        return ""
    if isinstance(value, datetime.datetime):
        return "t" + value.isoformat(" ", "seconds")
    if isinstance(value, bool) or not isinstance(value, numbers.Real | Decimal | datetime.timedelta):
        return f"t{value!s}"
    if isinstance(value, numbers.Integral | datetime.timedelta):
        return "t" + word(value)
    if value.is_nan() if isinstance(value, Decimal) else value != value:
        return ""
    return ("t" if isinstance(value, Decimal) else "f") + (str(value) if abs(value) == math.inf else word(value))


def frame(rows: Sequence[Mapping[str, object]]) -> pandas.DataFrame:
    """A frame of `rows`. Decimals become floats, which pandas can compute with, and dates become its own."""
    try:
        import numpy
        import pandas
    except ImportError as cause:
        raise ImportError("to_pandas() needs pandas: pip install pandas") from cause
    records = [{name: float(it) if isinstance(it, Decimal) else it for name, it in row.items()} for row in rows]
    table = pandas.DataFrame(records)
    # In nanoseconds, which pandas may choose, time ends in 2262.
    dates = {name: [row[name] for row in records] for name in table.columns if name.endswith("_date")}
    return table.assign(**{name: numpy.array(cells, dtype="datetime64[s]") for name, cells in dates.items()})
