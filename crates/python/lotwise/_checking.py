"""`check`: the value of a schedule, or the rules that it breaks."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ._errors import InputError
from ._frames import is_frame
from ._instance import Instance, Source, read
from ._running import limits, output_of, run, schedule_text
from ._values import Number, loads, number


class Violation(NamedTuple):
    """A broken rule, such as "split-lot", and where it is broken."""

    rule: str
    message: str


@dataclass(slots=True)
class Verdict:
    """What the checker says of a schedule. It is true if the schedule is valid.

    Attributes:
        value: The schedule's true value, if its sequence obeys the rules.
        bound, gap: With `gap=True`, the bound that was found and the schedule's gap to it.
        schedule: With `model`, the schedule that the solver's solution describes.
    """

    valid: bool
    value: Number | None
    violations: list[Violation]
    bound: Number | None = None
    gap: float | None = None
    schedule: dict[str, Any] | None = field(default=None, repr=False)

    def __bool__(self) -> bool:
        return self.valid


def check(
    instance: Source,
    schedule: Any,
    /,
    *,
    model: str | None = None,
    set: Mapping[str, Any] | None = None,
    start: Any = None,
    gap: bool = False,
    time_limit: float | None = 60,
    threads: int | None = None,
    **flags: Any,
) -> Verdict:
    """Checks a schedule against the rules, and gives its exact value.

    Args:
        instance: An instance, or whatever `read` takes; further keywords go to `read`.
        schedule: A list of (order, product) pairs, a Result, a dict as in a result file, a data frame, or the path
            of a result or a table. With an Instance and a list of tuples of strings, this is quick enough for a
            heuristic's inner loop.
        model, set, start: As given to `export`. `schedule` is then the path of a solver's solution file.
        gap: Whether to search for a bound too, within `time_limit` and on so many `threads`.

    A schedule that breaks a rule gets a verdict. One that cannot be read raises InputError.
    """
    book = instance if type(instance) is Instance and not flags else read(instance, **flags)
    is_plain = model is None and set is None and start is None and not gap
    if is_plain and isinstance(schedule, list | tuple):
        value = book._native.value_of(schedule if isinstance(schedule, list) else list(schedule))
        if value is not None:
            return Verdict(True, number(value), [])
    if schedule is None:
        raise InputError("the schedule is None")
    if is_plain and not isinstance(schedule, str | os.PathLike) and not is_frame(schedule):
        fields = loads(book._native.check(schedule_text(schedule, book)))
    else:
        options = {"model": model, "set": set, "gap": gap} | limits(time_limit, None, threads, 0)
        fields = loads(output_of(run("check", book, options, schedule=schedule, start=start)))
    violations = [Violation(it["rule"], it["message"]) for it in fields["violations"]]
    found_gap = None if fields.get("gap") is None else float(fields["gap"])
    return Verdict(fields["valid"], fields["value"], violations, fields.get("bound"), found_gap, fields.get("schedule"))
