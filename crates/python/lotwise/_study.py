"""`study`: methods on many instances, with Python functions among them."""

from __future__ import annotations

import json
import logging
import os
import sys
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from . import _native
from ._errors import InputError, in_keywords, warn
from ._frames import is_frame
from ._function import Function
from ._helper import LAUNCH_WORDS
from ._instance import Instance, Source, read, table_flags
from ._report import Report
from ._values import Path, absolute, dumps, in_unit, settings

Method = str | Callable[..., object] | Mapping[str, Any]

# Warnings beyond these would bury the rest.
_MOST_WARNINGS = 10


def study(
    instances: Source | Iterable[Source] | Mapping[str, Source],
    methods: Method | Sequence[Method] | Mapping[str, Method] | None = None,
    *,
    folder: Path,
    time_limit: float | None = None,
    memory_limit: float | str | None = None,
    threads: int | None = None,
    seeds: int | Iterable[int] | None = None,
    certificates: bool | None = None,
    name: str | None = None,
    jobs: int | None = None,
    baseline: str | None = None,
    retry_failed: bool = False,
    rerun: str | Iterable[str] = (),
    on_progress: Callable[[int, int], object] | None = None,
    **flags: Any,
) -> Report:
    """Runs each method on each instance, stores every result in `folder`, and reports how far each is from the best.

    Args:
        instances: A list of whatever `read` takes, or a dict of those by name; further keywords go to `read`. A path
            may be a folder or a glob pattern. Without `methods`, this is the path of a plan file.
        methods: A dict by name, or a list. Each is the name of one of our methods, a function, or a dict with the
            fields of a plan's `[[methods]]`, among which `function` may stand. Add "auto" to get gaps to the optimum.
        folder: The same folder as `lotwise study` makes. Runs that it holds already are not made again.
        time_limit, memory_limit, threads, seeds: As in a plan: 60 s, 2 GB, one thread and the seed 0 by default.
        certificates: Whether our own methods store certificates, so that the report says which optima are verified.
        jobs: How many runs of our own methods are made at a time. Functions run afterwards, one at a time.
        baseline: The method that the report compares the others with.
        retry_failed, rerun: Make the failed runs again, or all runs of these methods.
        on_progress: Called with the number of runs that are done, and the number of all.

    A function gets an Instance, and also `seed`, `time_limit` and `threads` if it has parameters of those names. It
    returns a schedule in any form that `check` takes but a path, or yields ever better ones. An exception fails
    only its own run, and is reported. After Ctrl-C, the same call resumes the study.
    """
    if jobs is not None and not 1 <= jobs <= 1024:
        raise InputError("`jobs` must be from 1 to 1024")
    limit = in_unit(time_limit, "s")
    plan = {"name": name, "time_limit": limit, "memory_limit": memory_limit, "threads": threads, "seeds": seeds}
    plan = {field: value for field, value in (plan | {"certificates": certificates}).items() if value is not None}
    request: dict[str, Any] = {"folder": absolute(folder), "retry_failed": retry_failed, "given": [], "functions": []}
    request["rerun"] = [rerun] if isinstance(rerun, str) else rerun
    functions: list[Function | None] = []
    if methods is not None:
        entries = [_method(label, method) for label, _, method in _named(methods, _is_method(methods))]
        sources = [_instance(*named, flags) for named in _named(instances, _is_instance(instances))]
        _number_namesakes([given for _, given in sources if given is not None])
        functions = [function for _, function in entries]
        plan = {"name": os.path.basename(os.path.abspath(folder)), **plan}
        request |= {"path": absolute("plan"), "functions": [it and it.entry for it in functions]}
        request["plan"] = plan | {"methods": [it for it, _ in entries], "instances": [it for it, _ in sources]}
        request["given"] = [given for _, given in sources]
    elif isinstance(instances, str | os.PathLike) and not plan and not flags:
        request["path"] = instances
    else:
        raise InputError("give `methods`, or else only the path of a plan file, which holds the limits")
    _carry_out(_native.Study(dumps(request)), functions, jobs, on_progress)
    report = Report(folder, baseline)
    warn(_with_first_error(caution, report) for caution in report.cautions)
    return report


def _carry_out(
    session: _native.Study,
    functions: Sequence[Function | None],
    jobs: int | None,
    on_progress: Callable[[int, int], object] | None,
) -> None:
    warn(session.warnings[:_MOST_WARNINGS])
    for reuse in session.reuses:
        # Logging prints this by default, and no filter of warnings turns a resumed study into an error.
        logging.getLogger("lotwise").warning(in_keywords(reuse))
    (for_workers, for_functions), told = session.left, -1
    before = session.total - for_workers - for_functions

    def tell(done: int) -> None:
        nonlocal told
        if on_progress is not None and done != told:
            told = done
            on_progress(before + done, session.total)

    tell(0)
    session.work(sys.executable, LAUNCH_WORDS, jobs, tell)
    for index in range(for_functions):
        run = json.loads(session.call(index))
        function, instance = functions[run["method"]], Instance(_native.Instance(run["instance"]))
        assert function is not None
        session.finish(index, instance._native, json.dumps(function.call(instance, run)))
        tell(for_workers + index + 1)


def _with_first_error(caution: str, report: Report) -> str:
    failed = (run for run in report.runs if run["failure"] and f"`{run['method']}`" in caution)
    first = next(failed, None) if caution.startswith("FAILED") else None
    return caution if first is None else f"{caution}\nOn {first['instance']}, {first['failure']}: {first['message']}"


def _named(given: Any, is_single: bool) -> list[tuple[str | None, int, Any]]:
    """Each entry with its name, if it has one, and its number."""
    if is_single or not isinstance(given, Iterable):
        return [(None, 1, given)]
    if isinstance(given, Mapping):
        return [(str(name), number, entry) for number, (name, entry) in enumerate(given.items(), 1)]
    return [(None, number, entry) for number, entry in enumerate(given, 1)]


def _number_namesakes(instances: Sequence[dict[str, str]]) -> None:
    """One table read in two ways gives two instances, which a report must keep apart."""
    counts = Counter(instance["name"] for instance in instances)
    for number, instance in enumerate(instances, 1):
        if counts[instance["name"]] > 1:
            instance["name"] += f" {number}"


def _is_method(given: object) -> bool:
    return isinstance(given, str) or callable(given)


def _is_instance(given: object) -> bool:
    is_document = isinstance(given, Mapping) and "problem" in given
    is_rows = isinstance(given, list) and all(isinstance(row, Mapping) and "problem" not in row for row in given)
    return is_document or is_rows or isinstance(given, str | os.PathLike | Instance) or is_frame(given)


def _method(name: str | None, method: Any) -> tuple[dict[str, Any], Function | None]:
    """Its entry in the plan, and its function."""
    entry = dict(method) if isinstance(method, Mapping) else {"function" if callable(method) else "method": method}
    if name is not None:
        entry["name"] = name
    if "set" in entry:
        entry["set"] = settings(entry["set"])
    function = entry.pop("function", None)
    if function is None:
        return entry, None
    if not callable(function):
        raise InputError(f"`function` must be callable, not {type(function).__name__}")
    own_name = getattr(getattr(function, "func", function), "__name__", type(function).__name__)
    return entry, Function(function, entry.setdefault("name", own_name))


def _instance(
    name: str | None, number: int, source: Any, flags: Mapping[str, Any]
) -> tuple[dict[str, Any], dict[str, str] | None]:
    """Its entry in the plan, and what the entry cannot hold. A path is left to the plan, as the command has it."""
    if name is None and isinstance(source, str | os.PathLike) and not any(map(is_frame, flags.values())):
        return {"files": source, "table": table_flags(flags)}, None
    instance = read(source, **flags)
    name = name or instance._origin or f"{instance.name or 'instance'} {number}"
    return {}, {"name": name, "text": instance._native.text}
