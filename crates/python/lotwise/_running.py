"""A command on an instance: its files, its flags and its answer."""

from __future__ import annotations

import json
import math
import os
from collections.abc import Mapping, Sequence
from typing import Any

from . import _helper
from ._errors import InputError, warn
from ._frames import as_table, is_frame
from ._instance import Instance
from ._values import Path, absolute, dumps, in_unit, settings, word


def schedule_text(schedule: Any, book: Instance) -> str:
    """A schedule in any of its forms as JSON, or as a table if it is a data frame."""
    if is_frame(schedule):
        patterns = (str(it["id"]) for it in book.to_dict().get("patterns", []))
        return as_table(schedule, {*book.orders, *book.products, *book.jobs, *patterns})
    if hasattr(schedule, "to_json"):
        return str(schedule.to_json())
    if isinstance(schedule, Mapping):
        return dumps(schedule)
    if isinstance(schedule, str | bytes) or not hasattr(schedule, "__iter__"):
        kind = type(schedule).__name__
        raise InputError(f"a schedule is a list of (order, product) pairs, a dict or a result, not {kind}")
    return dumps([_step(step, position) for position, step in enumerate(schedule, 1)])


def _step(step: Any, position: int) -> Any:
    if isinstance(step, Mapping):
        return step
    if isinstance(step, str) or not hasattr(step, "__getitem__") or len(step) != 2:
        raise InputError(f"position {position} of the schedule is {step!r}, and no pair of an order and a product")
    return {"order": step[0], "product": step[1]}


def limits(
    time_limit: float | None, memory_limit: float | str | None, threads: int | None, seed: int
) -> dict[str, Any]:
    """The flags that every solving command has."""
    no_limit = 10**9
    limit = in_unit(time_limit, "s")
    return {
        "time_limit": no_limit if limit is None or limit == math.inf else limit,
        "memory_limit": memory_limit,
        "threads": threads,
        "seed": seed,
    }


def path_flags(**paths: Path | None) -> dict[str, str]:
    """Flags that name files."""
    return {name: absolute(path) for name, path in paths.items() if path is not None}


def run(
    command: str,
    instance: Instance,
    flags: Mapping[str, Any],
    *,
    schedule: Any = None,
    start: Any = None,
    watch: _helper.Watch | None = None,
) -> _helper.Reply:
    """Runs `lotwise COMMAND INSTANCE [SCHEDULE] --json`. In `flags`, True is a bare flag, and a dict a list of them."""
    # They go through the helper's pipe, so that a killed process leaves none of them on the disk.
    files = {"instance": instance._native.text}

    def schedule_file(name: str, given: Any) -> str:
        if isinstance(given, str | os.PathLike):
            return absolute(given)
        files[name] = schedule_text(given, instance)
        return name

    arguments = [command, "instance", *([] if schedule is None else [schedule_file("schedule", schedule)]), "--json"]
    arguments += _words({**flags, "start": None if start is None else schedule_file("start", start)})
    reply = _helper.run(arguments, watch, files)
    # Those about the instance were issued when it was read.
    reply.warnings = [it for it in reply.warnings if not it.startswith("instance: ")]
    return reply


def _words(flags: Mapping[str, Any]) -> Sequence[str]:
    words = []
    for name, value in flags.items():
        flag = "--" + name.replace("_", "-")
        if isinstance(value, Mapping):
            words += [f"{flag}={setting}={text}" for setting, text in settings(value).items()]
        elif value is not None and value is not False:
            words.append(flag if value is True else f"{flag}={word(value)}")
    return words


def is_whole(output: bytes) -> bool:
    """Whether a stopped command got as far as its answer."""
    try:
        json.loads(output)
    except ValueError:
        return False
    return True


def output_of(reply: _helper.Reply) -> bytes:
    """The output of a command that has nothing to save from Ctrl-C."""
    if reply.raised is not None:
        raise reply.raised
    warn(reply.warnings)
    return reply.output
