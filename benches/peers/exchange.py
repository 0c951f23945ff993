"""The exchange between a CP-SAT peer and `lotwise study`.

A peer prints every better schedule as a line of JSON, and at the end a result with its status and bound.
"""

import argparse
import json
import signal
import time
from collections.abc import Callable, Iterable
from decimal import Decimal, getcontext
from pathlib import Path
from typing import Any

from ortools.sat.python import cp_model

Document = dict[str, Any]
"""An instance, whose numbers are all `Decimal`, or a schedule."""

Values = Callable[[Any], int]
"""The value of a variable or an expression in one solution."""

Writer = Callable[[Values], Document]
"""The schedule of one solution."""


def scale_of(numbers: Iterable[Decimal]) -> int:
    """The least power of ten that makes all `numbers` whole."""
    return int(10 ** max((-min(int(number.normalize().as_tuple().exponent), 0) for number in numbers), default=0))


class Printer(cp_model.CpSolverSolutionCallback):
    def __init__(self, write: Writer) -> None:
        super().__init__()
        self.write = write

    def on_solution_callback(self) -> None:
        print(json.dumps(self.write(self.value)), flush=True)


def solve(prepare: Callable[[Document, cp_model.CpModel], tuple[Writer, int]], linearization: int) -> None:
    """Solves the model that `prepare` makes, whose objective is the instance's times the scale that it returns.

    `linearization` is CP-SAT's level of LP relaxation.
    """
    # The CPU time so far stands for the start of Python and the imports, which count against the limit.
    started = time.monotonic() - time.process_time()
    parser = argparse.ArgumentParser()
    parser.add_argument("instance", type=Path)
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    # The study's SIGTERM comes just as the solver stops by itself, and must not cost the last line.
    signal.signal(signal.SIGTERM, signal.SIG_IGN)

    getcontext().prec = 60
    document = json.loads(arguments.instance.read_text(encoding="utf-8"), parse_float=Decimal, parse_int=Decimal)
    model = cp_model.CpModel()
    write, scale = prepare(document, model)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = max(0.0, arguments.time_limit - (time.monotonic() - started))
    solver.parameters.num_workers = arguments.threads
    solver.parameters.random_seed = arguments.seed % 2**31
    solver.parameters.linearization_level = linearization
    status = solver.solve(model, Printer(write))
    if status in (cp_model.UNKNOWN, cp_model.INFEASIBLE):
        print(json.dumps({"status": solver.status_name(status).lower(), "schedule": None}))
        return
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        raise SystemExit(f"CP-SAT says {solver.status_name(status)}: {model.validate()}")
    # Written by hand, since `json` would round the bound through a float.
    bound = Decimal(round(solver.best_objective_bound)) / scale
    schedule = json.dumps(write(solver.value))
    print(f'{{"status": "{solver.status_name(status).lower()}", "bound": {bound:f}, "schedule": {schedule}}}')
