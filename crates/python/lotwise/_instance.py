"""Instances: from files, tables, dicts and data frames, or from a generator."""

from __future__ import annotations

import datetime
import numbers
import os
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, Union

from . import _native
from ._errors import InputError, in_keywords, warn
from ._frames import as_table, doubts_about_grid, is_frame
from ._values import FrozenDict, Number, Path, absolute, dumps, in_unit, loads, plain, settings, word

if TYPE_CHECKING:
    import pandas
    import polars

Source = Union["Instance", Path, Mapping[str, Any], Sequence[Mapping[str, Any]], "pandas.DataFrame", "polars.DataFrame"]
Time = Number | tuple[Number, Number]


class Product(NamedTuple):
    """A product's times. In a flow shop each is a pair, with an entry for each machine."""

    setup: Time
    unit_time: Time


class Order(NamedTuple):
    """A customer's order, with the quantity of each product that it wants."""

    quantities: Mapping[str, Number]
    due: Number | None
    weight: Number


class Job(NamedTuple):
    """A job of a foundry."""

    time: Number
    grate: str
    weight: Number


class Instance:
    """A validated order book or foundry, which never changes. `read` and `generate` make one."""

    def __init__(self, native: _native.Instance, warnings: Sequence[str] = (), origin: str | None = None) -> None:
        self._native = native
        # What a study calls it: its file, or the arguments that generate it.
        self._origin = origin
        self.problem: str = native.problem
        self.objective: str = native.objective
        self.name: str | None = native.name
        self.warnings: tuple[str, ...] = tuple(dict.fromkeys(map(in_keywords, warnings)))

    @cached_property
    def products(self) -> Mapping[str, Product]:
        """An order book's products, by their ids."""
        time = self._time
        return self._by_id("products", lambda it: Product(time(it.get("setup", 0)), time(it.get("unit_time", 1))))

    @cached_property
    def orders(self) -> Mapping[str, Order]:
        """An order book's orders, by their ids. Those that want nothing are left out."""

        def order(entry: Mapping[str, Any]) -> Order:
            wanted = {product: quantity for product, quantity in entry.get("quantities", {}).items() if quantity}
            return Order(FrozenDict(wanted), entry.get("due"), entry.get("weight", 1))

        return FrozenDict({name: it for name, it in self._by_id("orders", order).items() if it.quantities})

    @cached_property
    def operations(self) -> Mapping[tuple[str, str], Time]:
        """The processing time of each pair of an order and a product. A schedule is a sequence of these pairs."""
        times: dict[tuple[str, str], Time] = {}
        for name, order in self.orders.items():
            for product, quantity in order.quantities.items():
                unit = self.products[product].unit_time
                times[name, product] = (
                    (quantity * unit[0], quantity * unit[1]) if isinstance(unit, tuple) else quantity * unit
                )
        return FrozenDict(times)

    @cached_property
    def releases(self) -> Mapping[str, Number]:
        """The release date of each order that has one."""
        return self._dates("release")

    @cached_property
    def deadlines(self) -> Mapping[str, Number]:
        """The deadline of each order that has one."""
        return self._dates("deadline")

    @cached_property
    def mounted(self) -> str | None:
        """The product that counts as made just before time 0."""
        product = self.to_dict().get("mounted")
        return None if product is None else str(product)

    @cached_property
    def available(self) -> Time:
        """When the machine is free. In a flow shop it is a pair."""
        return self._time(self.to_dict().get("available") or 0)

    @cached_property
    def frozen(self) -> tuple[tuple[str, str], ...]:
        """The pairs of order and product with which every schedule starts."""
        return tuple((str(step["order"]), str(step["product"])) for step in self.to_dict().get("frozen", []))

    @cached_property
    def jobs(self) -> Mapping[str, Job]:
        """A foundry's jobs, by their ids."""
        return self._by_id("jobs", lambda it: Job(it["time"], str(it["grate"]), it.get("weight", 1)))

    @cached_property
    def _unused(self) -> dict[str, list[str]]:
        """The fields of a result that name what its tables hold beside the instance."""
        said = loads(self._native.inspect(True))
        sheets = [it["sheet"] for it in said["sheets"] if it["role"] is None]
        unused = {"unused_columns": said["unused_columns"], "unused_sheets": list(dict.fromkeys(sheets))}
        return {field: names for field, names in unused.items() if names}

    def _time(self, value: Any) -> Time:
        time: Time = (value, value) if self.problem == "flow-shop" else value
        return (value[0], value[1]) if isinstance(value, list) else time

    def _dates(self, field: str) -> Mapping[str, Number]:
        dates = self._by_id("orders", lambda it: it.get(field))
        return FrozenDict({name: date for name, date in dates.items() if date is not None and name in self.orders})

    def _by_id(self, field: str, make: Any) -> Mapping[str, Any]:
        return FrozenDict({str(entry["id"]): make(entry) for entry in self.to_dict().get(field, [])})

    def to_dict(self) -> dict[str, Any]:
        """The instance file's content, as a new dict. Change it, and `read` it for another instance."""
        document: dict[str, Any] = loads(self._native.text)
        return document

    def save(self, path: Path) -> None:
        """Writes the instance file, which the `lotwise` command reads."""
        self._native.save(absolute(path))

    def __repr__(self) -> str:
        name = f" {self.name!r}" if self.name else ""
        return f"<lotwise.Instance{name}: {self.problem}, {self.objective}; {self._native.summary}>"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Instance) and self.to_dict() == other.to_dict()

    def __hash__(self) -> int:
        return hash((self.problem, self.objective, self._native.summary))

    def __getstate__(self) -> tuple[Any, ...]:
        return self._native.text, self.warnings, self._origin, self._native.inspect(True)

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        # Older pickles have no account of their tables.
        text, warnings, origin, *account = state
        native = _native.Instance(text)
        Instance.__init__(self, native.with_account(account[0]) if account else native, warnings, origin)


def read(source: Source, /, **flags: Any) -> Instance:
    """Reads and validates an instance.

    `source` is the path of an instance file or a table, a dict with the fields of an instance file, a data frame of
    pandas or Polars, or a list of rows as dicts. The keywords are the flags of `lotwise solve` for tables, with
    underscores: `read("orders.xlsx", setup=30, unit_time=1, objective="makespan")`. Where a flag takes a table, as
    `products` does, it takes a data frame too. `columns` and `where` also take a dict, and a time takes a timedelta.
    `mounted` and `available` serve any source, and replace its own.

    Raises InputError for bad input. What was assumed or left out is issued as a LotwiseWarning.
    """
    flags = {name: value for name, value in flags.items() if value is not None}
    if isinstance(source, Instance) and not flags:
        return source
    files: dict[str, str] = {}
    if isinstance(source, Mapping):
        source = in_unit(source, source.get("time_unit") or flags.get("time_unit"))
    path = _as_file(source, "data frame" if is_frame(source) else "instance", files)
    if path is None:
        raise InputError(f"expected a path, a dict or a data frame, not {type(source).__name__}")
    options = {name: _as_file(value, f"`{name}`", files) or value for name, value in table_flags(flags).items()}
    native = _native.read(path, dumps(options), list(files.items()))
    if isinstance(source, Instance):
        native = native.with_account(source._native.inspect(True))
    earlier = source.warnings if isinstance(source, Instance) else ()
    origin = source._origin if isinstance(source, Instance) else None if path in files else path
    is_grid = is_frame(source) and str(flags.get("layout", "")).startswith("order-")
    instance = Instance(native, [*earlier, *(doubts_about_grid(source) if is_grid else []), *native.warnings], origin)
    warn(warning for warning in instance.warnings if warning not in earlier)
    return instance


def table_flags(flags: Mapping[str, Any]) -> dict[str, Any]:
    """The flags as a plan's `table` has them."""
    tables = {name: flags[name] for name in ("products", "changeovers", "where") if name in flags}
    others = {name: it for name, it in flags.items() if name not in tables}
    flags = dict(in_unit(others, flags.get("time_unit")), **tables)
    if "closed" in flags:
        flags["closed"] = list(map(_day, _listed(flags["closed"])))
    if isinstance(flags.get("columns"), Mapping):
        flags["columns"] = ",".join(f"{role}={name or ''}" for role, name in flags["columns"].items())
    if isinstance(flags.get("where"), Mapping):
        flags["where"] = [f"{column}={','.join(map(_kept, _listed(kept)))}" for column, kept in flags["where"].items()]
    if "pattern" in flags or "patterns" in flags:
        flags["patterns"] = [*_listed(flags.pop("pattern", [])), *_listed(flags.get("patterns", []))]
    return flags


def _day(value: object) -> object:
    """pandas and NumPy hold a day as its midnight."""
    value = plain(value)
    return value.date() if isinstance(value, datetime.datetime) and value.time() == datetime.time() else value


def _kept(value: object) -> str:
    text = str(value) if isinstance(value, bool) else word(value)
    if "," in text:
        raise InputError(f"`where` cannot look for {text!r}, which has a comma; choose the rows beforehand")
    return text


def _listed(value: Any) -> list[Any]:
    return list(value) if isinstance(value, list | tuple | set) or getattr(value, "ndim", 0) == 1 else [value]


def _as_file(value: Any, name: str, files: dict[str, str]) -> str | None:
    """The path that `value` is; or `name`, under which it is put into `files`. None if it is no table or instance."""
    if isinstance(value, str | os.PathLike):
        return os.path.expanduser(value)
    if isinstance(value, Instance):
        text = value._native.text
    elif isinstance(value, Mapping):
        text = dumps({"format": 1, **value})
    elif is_frame(value) or (isinstance(value, list) and value and all(isinstance(row, Mapping) for row in value)):
        text = as_table(value)
    else:
        return None
    files[name] = text
    return name


def generate(problem: str, /, *, seed: int = 0, **flags: Any) -> Instance:
    """A random instance by a paper's recipe. The same seed and flags always give the same instance.

    The keywords are the flags of `lotwise generate PROBLEM`, with underscores: `generate("job-based", orders=20,
    products=20, seed=1)`. A range such as `10..20` may be given as `(10, 20)`.
    """
    if not isinstance(seed, numbers.Integral) or not 0 <= seed < 2**64:
        raise InputError(f"the seed must be from 0 to 2**64 - 1, not {seed}")
    words = sorted(settings(flags).items())
    origin = " ".join([problem, *(f"--{name} {value}" for name, value in words), f"--seed {seed}"])
    return Instance(_native.generate(problem, words, seed), origin=origin)
