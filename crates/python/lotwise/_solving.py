"""`solve`, and what Ctrl-C leaves of it."""

from __future__ import annotations

import json
import threading
from collections.abc import Callable, Mapping
from typing import Any, NoReturn

from ._errors import Interrupted, in_keywords, warn
from ._helper import Watch
from ._instance import Instance, Source, read
from ._result import Progress, Result
from ._running import is_whole, limits, path_flags, run
from ._values import Path, dumps, loads

# Writing a schedule of millions of operations takes this long at most. A second Ctrl-C ends the wait.
GRACE = 30.0

_last: Result | None = None


def solve(
    instance: Source,
    /,
    method: str = "auto",
    *,
    then: str | None = None,
    model: str | None = None,
    solver: str | None = None,
    set: Mapping[str, Any] | None = None,
    start: Any = None,
    warm_start: bool = True,
    time_limit: float | None = 60,
    memory_limit: float | str | None = None,
    threads: int | None = None,
    seed: int = 0,
    certificate: Path | None = None,
    trace: Path | None = None,
    on_progress: Callable[[Progress], object] | None = None,
    stop: threading.Event | None = None,
    verbose: bool = False,
    **flags: Any,
) -> Result:
    """Finds the best schedule that `method` reaches within the limits, with a bound and the gap.

    Args:
        instance: An instance, or whatever `read` takes; further keywords go to `read`.
        method: A method that `methods` lists.
        then: A second objective, optimised among the schedules that are best under the first.
        model: A formulation or decomposition. Alone, it is solved whole.
        solver: "highs", or "cbc" in a build that has it.
        set: Settings of the method or model, such as `{"tenure": 3}`.
        start: A schedule in any form that `check` takes. The result is never worse.
        warm_start: Whether tabu search gives an exact method its first schedule.
        time_limit: Seconds of wall time, or None for no limit.
        memory_limit: Megabytes, or text such as "2GB". What the interpreter holds does not count.
        threads: By default, all cores.
        seed: The seed of every random choice.
        certificate: A file for a proof of the bound, which `verify` checks.
        trace: A .csv or .svg file for the value and the bound over time.
        on_progress: Called in this thread with a Progress, ten times a second and at the end.
        stop: Once this event is set, the best result so far is returned.
        verbose: Whether to print the method's log to standard error.

    Other threads run meanwhile, and may solve too. Ctrl-C raises Interrupted, a KeyboardInterrupt whose `result` is
    the best result so far. An exception in `on_progress` stops the solve too, and is raised with the same attribute.
    """
    global _last
    _last = None
    book = read(instance, **flags)
    options = {"method": method, "model": model, "solver": solver, "set": set, "no_warm_start": not warm_start}
    options |= limits(time_limit, memory_limit, threads, seed) | {"then": then, "verbose": verbose}
    options |= path_flags(certificate=certificate, trace=trace)
    watch = Watch(should_stop=stop.is_set if stop else None, verbose=verbose, grace=GRACE)
    if on_progress is not None:
        watch.on_progress = lambda it: on_progress(Progress(float(it["seconds"]), it["value"], it["bound"]))
    reply = run("solve", book, options, start=start, watch=watch)
    if reply.raised is not None and not is_whole(reply.output):
        raise_with(reply.raised, None)
    result = _last = Result(book, _with_reading(reply.output.decode(), book))
    if reply.raised is not None:
        raise_with(reply.raised, result)
    try:
        if on_progress is not None:
            on_progress(Progress(result.seconds, result.value, result.bound))
        warn(reply.warnings)
    except BaseException as raised:
        raise_with(raised, result)
    return result


def _with_reading(text: str, book: Instance) -> str:
    """The helper got an instance file, and so knows nothing of what was assumed or left out in reading a table."""
    if not book.warnings and not book._unused:
        return text
    warnings = list(dict.fromkeys([*book.warnings, *map(in_keywords, json.loads(text).get("warnings", []))]))
    return dumps({**loads(text), **({"warnings": warnings} if warnings else {}), **book._unused})


def raise_with(raised: BaseException, result: object) -> NoReturn:
    """Raises what stopped a command, with the `result` that it had reached."""
    if type(raised) is KeyboardInterrupt:
        raised = Interrupted(f"stopped with {result!r}; the exception's `result` has it")
    # An exception with slots takes no attribute, and must reach the caller all the same.
    getattr(raised, "__dict__", {})["result"] = result
    raise raised


def last_result() -> Result | None:
    """The result of the latest `solve`, also if Ctrl-C or a callback's exception kept that from returning it."""
    return _last
