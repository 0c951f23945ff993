"""Python's values as JSON and as words of a command, and back, without rounding."""

from __future__ import annotations

import datetime
import json
import math
import numbers
import os
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any, NoReturn, TypeVar

from ._errors import InputError

Number = int | Decimal
Path = str | os.PathLike[str]
_SECONDS: dict[object, int] = {"s": 1, "min": 60, "h": 3600, "d": 86_400}
_Key = TypeVar("_Key")
_Value = TypeVar("_Value")


class FrozenDict(dict[_Key, _Value]):
    """A dict that cannot be changed. Unlike a mapping proxy, it can be pickled."""

    def _refuse(self, *_arguments: object, **_keywords: object) -> NoReturn:
        raise TypeError("an instance never changes; change its `to_dict()`, and `read` that")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[type, tuple[dict[_Key, _Value]]]:
        return dict, (dict(self),)


def number(text: str) -> Number:
    """A whole value as an int, and any other as a Decimal."""
    if "." not in text and "e" not in text.lower():
        return int(text)
    value = Decimal(text)
    return int(value) if value == value.to_integral_value() else value


def loads(text: str | bytes) -> Any:
    """JSON with exact numbers."""
    return json.loads(text, parse_float=number)


def plain(value: object) -> object:
    """NumPy's durations and dates as Python's own. It counts a duration among the integers, in whatever unit."""
    scalar: Any = value
    if type(value).__name__ not in ("timedelta64", "datetime64"):
        return value
    converted = scalar.astype(f"{type(value).__name__}[us]").item()
    if isinstance(converted, int) or str(scalar.dtype) in ("timedelta64", "timedelta64[M]", "timedelta64[Y]"):
        return None if converted is None else str(value)
    return converted


def seconds(duration: datetime.timedelta) -> Decimal:
    """Exact to the microsecond."""
    return Decimal(duration // datetime.timedelta(microseconds=1)) / 10**6


def in_unit(value: Any, unit: object) -> Any:
    """`value` with each duration in it as a number of the instance's `unit`."""
    value = plain(value)
    if isinstance(value, datetime.timedelta):
        if unit not in _SECONDS:
            raise InputError(f"{value} is a duration; name the unit to plan in with time_unit: s, min, h or d")
        return round(seconds(value) / _SECONDS[unit], 12)
    if isinstance(value, Mapping):
        return {key: in_unit(entry, unit) for key, entry in value.items()}
    return [in_unit(entry, unit) for entry in value] if isinstance(value, list | tuple) else value


def dumps(value: object) -> str:
    """JSON of `value`, which may hold Decimals, paths, dates and NumPy's numbers."""
    value = plain(value)
    if value is None or isinstance(value, str | bool):
        return json.dumps(value)
    if isinstance(value, Mapping):
        return "{" + ",".join(f"{json.dumps(str(key))}:{dumps(entry)}" for key, entry in value.items()) + "}"
    if isinstance(value, numbers.Real | Decimal):
        return _digits(value)
    if isinstance(value, os.PathLike):
        return json.dumps(os.fspath(value))
    if isinstance(value, datetime.date):
        return json.dumps(value.isoformat().removesuffix(":00"))
    if hasattr(value, "tolist") and getattr(getattr(value, "dtype", None), "kind", "") not in ("m", "M"):
        return dumps(value.tolist())
    if isinstance(value, Iterable) and not isinstance(value, bytes):
        return "[" + ",".join(map(dumps, value)) + "]"
    raise InputError(f"lotwise cannot read a value of type {type(value).__name__}")


def _digits(value: numbers.Real | Decimal) -> str:
    if isinstance(value, numbers.Integral):
        return str(int(value))
    if not math.isfinite(value):
        raise InputError(f"{value} is not a finite number")
    # A whole float may be an id, of which every digit counts.
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    # A float has 15 sure digits. Those beyond are the noise of sums such as 0.1 + 0.2.
    return format(value if isinstance(value, Decimal) else Decimal(f"{float(value):.15g}"), "f")


def word(value: object) -> str:
    """`value` as it would stand on the command line. A pair is a range with both its ends, as in `10..20`."""
    value = plain(value)
    if isinstance(value, bool):
        return "on" if value else "off"
    if isinstance(value, datetime.timedelta):
        minutes, rest = divmod(abs(seconds(value)), 60)
        sign = "-" if value < datetime.timedelta() else ""
        return f"{sign}{minutes // 60:.0f}:{minutes % 60:02.0f}:{rest:09.6f}".removesuffix(".000000")
    if isinstance(value, range) and value and value.step == 1:
        return f"{value[0]}..{value[-1]}"
    if isinstance(value, tuple | list):
        is_range = len(value) == 2 and all(isinstance(end, numbers.Integral) for end in value)
        return (".." if is_range else ",").join(map(word, value))
    return _digits(value) if isinstance(value, numbers.Real | Decimal) else str(value)


def settings(given: Mapping[str, object] | None) -> dict[str, str]:
    """Named settings of a method or a generator, in the command's spelling."""
    return {name.replace("_", "-"): word(value) for name, value in (given or {}).items() if value is not None}


def absolute(path: Path) -> str:
    """For a helper, whose working folder may be another."""
    return os.path.join(os.getcwd(), os.path.expanduser(path))
