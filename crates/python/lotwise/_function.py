"""A Python function as a method of a study: called, timed and stopped at its limit."""

from __future__ import annotations

import contextlib
import inspect
import signal
import threading
import time
import traceback
from collections.abc import Callable, Iterator, Mapping
from types import FrameType
from typing import Any

from ._fingerprint import fingerprint
from ._instance import Instance
from ._running import schedule_text

_KEYWORDS = ("seed", "time_limit", "threads")


class _TimeIsUp(BaseException):
    """No Exception, so that the function's own handlers let it pass."""


class Function:
    """A heuristic, under the `name` that it has in the study."""

    def __init__(self, function: Callable[..., object], name: str) -> None:
        self.function = function
        self.keywords = _keywords_of(function)
        label = getattr(function, "__qualname__", name)
        # The name is in the key, so two functions that differ where no hash looks never share their results.
        self.entry = {
            "name": name if "<" in label else label,
            "keywords": self.keywords,
            "fingerprint": fingerprint((function, name)),
        }

    def call(self, instance: Instance, run: Mapping[str, Any]) -> dict[str, Any]:
        """Makes one run, and gives its outcome. Only Ctrl-C is raised."""
        schedules: list[tuple[str, float]] = []
        outcome: dict[str, Any] = {"schedules": schedules, "was_stopped": False, "error": None}
        started = time.perf_counter()
        try:
            with _stopped_after(run["stop_after"]):
                returned = self.function(instance, **{name: run[name] for name in self.keywords})
                for schedule in _schedules(returned):
                    found_at = time.perf_counter() - started
                    schedules.append((schedule_text(schedule, instance), found_at))
        except _TimeIsUp:
            outcome["was_stopped"] = True
        except (Exception, SystemExit):
            outcome["error"] = traceback.format_exc().rstrip()
        return outcome | {"seconds": round(time.perf_counter() - started, 6)}


def _keywords_of(function: Callable[..., object]) -> list[str]:
    try:
        declared = inspect.signature(function).parameters
    except ValueError:
        return []
    # One that `functools.partial` has fixed is the user's choice.
    fixed = getattr(function, "keywords", {})
    return [name for name in _KEYWORDS if name in declared and name not in fixed]


def _schedules(returned: object) -> Iterator[object]:
    """A generator yields whole schedules, unless what it yields are the pairs of a single one."""
    if not inspect.isgenerator(returned):
        yield returned
        return
    for first in returned:
        if isinstance(first, tuple) and len(first) == 2 and isinstance(first[0], str | int):
            yield [first, *returned]
        else:
            yield first


@contextlib.contextmanager
def _stopped_after(seconds: float) -> Iterator[None]:
    """Python runs a signal's handler only in the main thread. In any other, a late run just reports its overrun."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return

    def stop(_signal: int, frame: FrameType | None) -> None:
        # The code that turns the timer off must not be broken into.
        if frame is not None and frame.f_globals.get("__name__") not in (__name__, "contextlib"):
            raise _TimeIsUp

    started, handler = time.monotonic(), signal.signal(signal.SIGALRM, stop)
    # It rings again each second, in case a bare `except` has swallowed it.
    delay, interval = signal.setitimer(signal.ITIMER_REAL, max(seconds, 1e-3), 1)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, signal.SIG_DFL if handler is None else handler)
        if delay:
            signal.setitimer(signal.ITIMER_REAL, max(delay - (time.monotonic() - started), 1e-3), interval)
