"""Solvers run in helper processes, which stay alive between calls.

A solver can abort its process, and one that overruns its limit cannot be stopped short of that. In a helper neither
touches the interpreter, and the memory limit counts the solve alone. A helper is `lotwise serve`, whose source
describes the messages.
"""

from __future__ import annotations

import atexit
import contextlib
import json
import os
import select
import signal
import subprocess
import sys
import tempfile
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ._errors import InternalError, error
from ._values import loads

LAUNCH_WORDS = ["-S", os.path.join(os.path.dirname(os.path.abspath(__file__)), "_launch.py")]
_MARK = b"lotwise-event "
_WATCH_EVERY = 0.05


@dataclass
class Reply:
    """What a command did."""

    output: bytes = b""
    warnings: list[str] = field(default_factory=list)
    # Ctrl-C, or what a callback raised. The command was then stopped, and `output` may be empty.
    raised: BaseException | None = None


@dataclass
class Watch:
    """What the caller wants while a command runs."""

    on_progress: Callable[[Any], object] | None = None
    should_stop: Callable[[], bool] | None = None
    verbose: bool = False
    # The seconds that a stopped command gets for handing in what it has.
    grace: float = 0.8


class _Helper:
    def __init__(self) -> None:
        if not sys.executable:
            raise InternalError("lotwise starts its solvers with sys.executable, which is not set")
        # A file, so that no result is too long for a pipe, and none is lost to an interrupted read.
        self.output = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
        # In its own session, it hears of Ctrl-C only from us.
        self.process = subprocess.Popen(
            [sys.executable, *LAUNCH_WORDS, "serve"],
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=self.output,
            stderr=subprocess.PIPE,
            start_new_session=True,
        )
        assert self.process.stdin is not None and self.process.stderr is not None
        self.requests, self.events = self.process.stdin, self.process.stderr
        self.ending: dict[str, Any] | None = None
        self.log: list[str] = []
        _living.add(self)

    def run(self, request: bytes, watch: Watch) -> Reply:
        reply, self.ending, self.log = Reply(), None, []
        # The helper writes at the same position as this side reads.
        self.output.seek(0)
        self.output.truncate()
        try:
            # If the helper is gone, the end of its events says why.
            with contextlib.suppress(BrokenPipeError):
                unsent = memoryview(request)
                while unsent:
                    unsent = unsent[self.requests.write(unsent) :]
            self.listen(reply, watch)
        except BaseException as raised:
            reply.raised = raised
            # An event may have been lost halfway. The helper's own end shows that its output is whole.
            self.requests.close()
            self.events.close()
            try:
                self.process.wait(watch.grace)
            except subprocess.TimeoutExpired:
                return reply
        else:
            if self.ending is None:
                raise self.death()
            if self.ending["error"] is not None:
                raise error(self.ending["error"], self.ending["code"] == 2)
        self.output.seek(0)
        reply.output = self.output.read()
        return reply

    def listen(self, reply: Reply, watch: Watch) -> None:
        """Until the command or the helper ends."""
        poll, unread = select.poll(), b""
        poll.register(self.events, select.POLLIN)
        while self.ending is None:
            if watch.should_stop is not None and watch.should_stop():
                self.requests.close()
            if not poll.poll(1000 * _WATCH_EVERY):
                continue
            chunk = self.events.read(1 << 16)
            if not chunk:
                return
            *lines, unread = (unread + chunk).split(b"\n")
            progress = self.take(lines, reply, watch.verbose)
            if progress is not None and watch.on_progress is not None:
                watch.on_progress(progress)

    def take(self, lines: list[bytes], reply: Reply, verbose: bool) -> Any:
        """Sorts the lines, and gives the latest progress: a slow callback skips the rest."""
        progress = None
        for line in lines:
            if line.startswith(_MARK):
                event = loads(line[len(_MARK) :])
                self.ending, progress = event.get("end", self.ending), event.get("progress", progress)
                reply.warnings += [event["warning"]] if "warning" in event else []
            elif line:
                self.log = [*self.log[-9:], line.decode(errors="replace")]
                if verbose:
                    print(self.log[-1], file=sys.stderr)
        return progress

    def death(self) -> InternalError:
        code = self.process.wait()
        how = f"by signal {-code} ({signal.strsignal(-code)})" if code < 0 else f"with code {code}"
        return InternalError("\n".join([f"the solver's process ended {how}", *self.log]))

    def is_fit(self) -> bool:
        is_spent = self.ending is None or self.ending["is_spent"] or self.requests.closed
        return not is_spent and self.process.poll() is None

    def let_go(self) -> None:
        _living.discard(self)
        for file in (self.requests, self.events, self.output):
            file.close()

    def dismiss(self) -> None:
        self.process.kill()
        self.let_go()
        self.process.wait()


# Each operation on these is atomic, so threads need no lock.
_living: set[_Helper] = set()
_idle: list[_Helper] = []


def run(arguments: Sequence[str], watch: Watch | None = None, files: Mapping[str, str] | None = None) -> Reply:
    """Runs `lotwise ARGUMENTS`, among which may be names of `files`.

    Its errors are raised, but what the caller's side raised is in the reply.
    """
    request = json.dumps({"arguments": arguments, "files": list((files or {}).items())}).encode() + b"\n"
    helper = _hire()
    try:
        return helper.run(request, watch or Watch())
    finally:
        if helper.is_fit() and len(_idle) < (os.cpu_count() or 1):
            _idle.append(helper)
        else:
            helper.dismiss()


def _hire() -> _Helper:
    while True:
        try:
            helper = _idle.pop()
        except IndexError:
            return _Helper()
        if helper.is_fit():
            return helper
        helper.dismiss()


@atexit.register
def _dismiss_idle() -> None:
    """A busy one, of a daemon thread, stops when its input ends with the interpreter."""
    while _idle:
        _idle.pop().dismiss()


def _leave_to_parent() -> None:
    """After a fork, the helpers are the parent's. An open pipe here would keep them from stopping."""
    _idle.clear()
    for helper in list(_living):
        helper.let_go()
        # It is no child of this process, so there is nothing to wait for.
        helper.process.returncode = 0


os.register_at_fork(after_in_child=_leave_to_parent)
