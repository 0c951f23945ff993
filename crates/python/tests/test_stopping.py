"""Ctrl-C, callbacks, threads, forks and solvers that die."""

import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import lotwise
from lotwise import _helper

# On a slow machine the stop comes before the model is built.
pytestmark = pytest.mark.filterwarnings("ignore:the run stopped before")


def assert_is_the_best_so_far(result):
    assert (result.status, result.stopped_by) == ("feasible", "interrupt")
    assert lotwise.check(result.instance, result).value == result.value


def test_ctrl_c_raises_with_the_best_result(endless):
    large, arguments = endless
    under_way = threading.Event()
    pressing = threading.Thread(target=lambda: under_way.wait() and os.kill(os.getpid(), signal.SIGINT))
    pressing.start()
    with pytest.raises(KeyboardInterrupt) as caught:
        lotwise.solve(large, on_progress=lambda _: under_way.set(), **arguments)
    pressing.join()
    assert_is_the_best_so_far(caught.value.result)
    assert lotwise.last_result() is caught.value.result


def test_a_callbacks_exception_reaches_the_caller_however_short_the_solve(endless, book):
    large, arguments = endless
    with pytest.raises(ZeroDivisionError) as caught:
        lotwise.solve(large, on_progress=lambda _: 1 / 0, **arguments)
    assert_is_the_best_so_far(caught.value.result)
    with pytest.raises(ZeroDivisionError):
        lotwise.solve(book, on_progress=lambda _: 1 / 0)


def test_two_threads_solve_at_once(endless):
    large, arguments = endless
    stop, both = threading.Event(), threading.Barrier(2, timeout=120)

    def solve(_):
        def meet(_):
            if not stop.is_set() and not seen:
                seen.append(both.wait())
                stop.set()

        seen = []
        return lotwise.solve(large, on_progress=meet, stop=stop, **arguments)

    with ThreadPoolExecutor(2) as pool:
        for result in pool.map(solve, range(2)):
            assert_is_the_best_so_far(result)


def test_a_solver_that_dies_costs_one_call(endless, book):
    large, arguments = endless

    def kill_the_solver(_):
        for helper in _helper._living.difference(_helper._idle):
            helper.process.kill()

    with pytest.raises(lotwise.InternalError, match="ended by signal 9"):
        lotwise.solve(large, on_progress=kill_the_solver, **arguments)
    assert lotwise.solve(book).value == 1434


def test_the_memory_limit_does_not_count_the_interpreter(book):
    ballast = b"x" * 400_000_000
    result = lotwise.solve(book, model="milp-2", memory_limit="200MB", threads=1)
    assert (result.status, result.stopped_by, len(ballast)) == ("optimal", "finished", 400_000_000)
    with pytest.raises(lotwise.InputError, match="too large for memory"):
        lotwise.solve(lotwise.generate("job-based", orders=60, products=60), model="milp-1", memory_limit=200)


def test_forked_processes_solve_on_their_own():
    script = (
        "import lotwise, multiprocessing\n"
        "books = [lotwise.generate('job-based', orders=5, products=5, seed=seed) for seed in range(6)]\n"
        "values = [lotwise.solve(book).value for book in books]\n"
        "with multiprocessing.get_context('fork').Pool(2) as pool:\n"
        "    assert [result.value for result in pool.map(lotwise.solve, books)] == values\n"
        "assert lotwise.solve(books[0]).value == values[0]"
    )
    done = subprocess.run([sys.executable, "-W", "error", "-c", script], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.parametrize("ending", ["pass", "os._exit(0)"])
def test_the_interpreter_ends_cleanly_in_the_middle_of_a_solve_and_takes_the_solver_with_it(ending):
    script = (
        "import lotwise, os, threading\n"
        "book, begun = lotwise.generate('job-based', orders=25, products=25), threading.Event()\n"
        "arguments = dict(model='milp-2', threads=1, time_limit=None, on_progress=lambda _: begun.set())\n"
        "threading.Thread(target=lotwise.solve, args=[book], kwargs=arguments, daemon=True).start()\n"
        f"begun.wait(); print(*(it.process.pid for it in lotwise._helper._living), flush=True); {ending}"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    for _ in range(6000):
        try:
            with open(f"/proc/{int(done.stdout)}/stat") as state:
                if ") Z " in state.read():
                    return
        except (FileNotFoundError, ProcessLookupError):
            return
        threading.Event().wait(0.01)
    pytest.fail("the solver lives on")
