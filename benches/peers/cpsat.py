"""How every CP-SAT peer is run."""

from collections.abc import Callable
from decimal import Decimal
from typing import Any

from ortools.sat.python import cp_model

from exchange import Document, read_task

Values = Callable[[Any], int]
"""The value of a variable or an expression in one solution."""

Writer = Callable[[Values], Document]
"""The schedule of one solution."""


def solve(
    prepare: Callable[[Document, cp_model.CpModel], tuple[Writer, int]], linearization: int, is_large: bool = False
) -> None:
    """Solves the model that `prepare` makes, whose objective is the instance's times the scale that it returns.

    `linearization` is CP-SAT's level of LP relaxation. A large model gets no probing and no search for symmetries,
    which would take most of its time.
    """
    task, model = read_task(), cp_model.CpModel()
    write, scale = prepare(task.document, model)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = task.time_left()
    solver.parameters.num_workers = task.threads
    solver.parameters.random_seed = task.seed
    solver.parameters.linearization_level = linearization
    if is_large:
        solver.parameters.cp_model_probing_level = solver.parameters.symmetry_level = 0
    status = solver.solve(model)
    bound = Decimal(round(solver.best_objective_bound)) / scale
    name = solver.status_name(status).lower()
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        task.answer(name, write(solver.value), bound)
    elif status in (cp_model.UNKNOWN, cp_model.INFEASIBLE):
        # A search that was stopped before it began leaves a bound of 0, which is none.
        task.answer(name, None, bound if status == cp_model.UNKNOWN and bound else None)
    else:
        raise SystemExit(f"CP-SAT says {name}: {model.validate()}")
