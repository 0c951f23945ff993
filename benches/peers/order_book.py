"""What the CP-SAT peers for order books share: the instance in whole numbers, and the exchange with `lotwise study`.

Each peer prints every better schedule as a line of JSON, and at the end a result with its status and bound.
"""

import argparse
import itertools
import json
import signal
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal, getcontext
from pathlib import Path
from typing import Any

from ortools.sat.python import cp_model

Operation = tuple[int, int]
"""An order and a product."""

Values = Callable[[Any], int]
"""The value of a variable or an expression in one solution."""

Decoder = Callable[[Values], list[Operation]]


@dataclass
class Book:
    """Times are multiples of `1 / time_scale`, and weights of `1 / weight_scale`. Pairs have an entry a machine."""

    objective: str
    setup_saving: bool
    order_ids: list[str]
    product_ids: list[str]
    setups: list[list[int]]
    times: dict[Operation, list[int]]
    changeovers: dict[tuple[int, int], int]
    dues: list[int]
    weights: list[int]
    time_scale: int
    weight_scale: int

    @property
    def orders(self) -> range:
        return range(len(self.order_ids))

    def lots(self) -> dict[int, list[int]]:
        """The orders of each product that is ordered."""
        lots: dict[int, list[int]] = {}
        for order, product in self.times:
            lots.setdefault(product, []).append(order)
        return lots

    def products_of(self, order: int) -> list[int]:
        return [product for product in range(len(self.product_ids)) if (order, product) in self.times]

    def horizon(self) -> int:
        """No schedule without needless idle time ends later."""
        longest_changeover = max(self.changeovers.values(), default=0)
        return sum(
            sum(times) + max(sum(self.setups[product]), longest_changeover)
            for (_, product), times in self.times.items()
        )


def scale_of(numbers: Iterable[Decimal]) -> int:
    """The least power of ten that makes all `numbers` whole."""
    return int(10 ** max((-min(int(number.normalize().as_tuple().exponent), 0) for number in numbers), default=0))


def read_book(path: Path) -> Book:
    getcontext().prec = 60
    document = json.loads(path.read_text(encoding="utf-8"), parse_float=Decimal, parse_int=Decimal)
    machines = 2 if document["problem"] == "flow-shop" else 1

    def by_machine(entry: dict[str, Any], field: str, default: int) -> list[Decimal]:
        value = default if entry.get(field) is None else entry[field]
        return value if isinstance(value, list) else [Decimal(value)] * machines

    products = document["products"]
    index = {str(product["id"]): position for position, product in enumerate(products)}
    orders = [order for order in document["orders"] if any(order["quantities"].values())]
    setups = [by_machine(product, "setup", 0) for product in products]
    times = {
        (position, index[name]): [quantity * unit for unit in by_machine(products[index[name]], "unit_time", 1)]
        for position, order in enumerate(orders)
        for name, quantity in order["quantities"].items()
        if quantity
    }
    changeovers = {(index[str(it["from"])], index[str(it["to"])]): it["time"] for it in document.get("changeovers", [])}
    dues = [by_machine(order, "due", 0)[0] for order in orders]
    weights = [by_machine(order, "weight", 1)[0] for order in orders]
    scale = scale_of(itertools.chain(*setups, *times.values(), changeovers.values(), dues))
    weight_scale = scale_of(weights)
    return Book(
        objective=document.get("objective") or "total-completion",
        setup_saving=document.get("setup_saving") is not False,
        order_ids=[str(order["id"]) for order in orders],
        product_ids=list(index),
        setups=[[int(setup * scale) for setup in pair] for pair in setups],
        times={operation: [int(length * scale) for length in pair] for operation, pair in times.items()},
        changeovers={pair: int(length * scale) for pair, length in changeovers.items()},
        dues=[int(due * scale) for due in dues],
        weights=[int(weight * weight_scale) for weight in weights],
        time_scale=scale,
        weight_scale=weight_scale,
    )


class Ranking:
    """A linear order of `items`: one literal a pair, and no cycle of three."""

    def __init__(self, model: cp_model.CpModel, items: Iterable[int]) -> None:
        self.items = list(items)
        self.before: dict[tuple[int, int], Any] = {}
        for a, b in itertools.combinations(self.items, 2):
            self.before[a, b] = model.new_bool_var("")
            self.before[b, a] = ~self.before[a, b]
        for a, b, c in itertools.combinations(self.items, 3):
            model.add_bool_or(self.before[a, b], self.before[b, c], self.before[c, a])
            model.add_bool_or(self.before[b, a], self.before[c, b], self.before[a, c])

    def work_before(self, item: int, lengths: dict[int, int]) -> Any:
        return sum(lengths[other] * self.before[other, item] for other in self.items if other != item)

    def read(self, value: Values) -> list[int]:
        ones = dict.fromkeys(self.items, 1)
        return sorted(self.items, key=lambda item: value(self.work_before(item, ones)))


def circuit(model: cp_model.CpModel, count: int) -> dict[tuple[int, int], cp_model.IntVar]:
    """The arcs of a path through the nodes below `count`, which starts and ends at node `count`."""
    arcs = {pair: model.new_bool_var("") for pair in itertools.permutations(range(count + 1), 2)}
    model.add_circuit([(tail, head, literal) for (tail, head), literal in arcs.items()])
    return arcs


def read_path(arcs: dict[tuple[int, int], cp_model.IntVar], count: int, value: Values) -> list[int]:
    successor = dict(pair for pair, literal in arcs.items() if value(literal))
    path = [successor[count]]
    while len(path) < count:
        path.append(successor[path[-1]])
    return path


def schedule_of(book: Book, sequence: Sequence[Operation]) -> dict[str, Any]:
    steps = [{"order": book.order_ids[order], "product": book.product_ids[product]} for order, product in sequence]
    return {"sequence": steps}


class Printer(cp_model.CpSolverSolutionCallback):
    def __init__(self, book: Book, decode: Decoder) -> None:
        super().__init__()
        self.book, self.decode = book, decode

    def on_solution_callback(self) -> None:
        print(json.dumps(schedule_of(self.book, self.decode(self.value))), flush=True)


def main(build: Callable[[Book, cp_model.CpModel], Decoder], linearization: int) -> None:
    """Solves the model that `build` makes. `linearization` is CP-SAT's level of LP relaxation."""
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

    book, model = read_book(arguments.instance), cp_model.CpModel()
    decode = build(book, model)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = max(0.0, arguments.time_limit - (time.monotonic() - started))
    solver.parameters.num_workers = arguments.threads
    solver.parameters.random_seed = arguments.seed % 2**31
    solver.parameters.linearization_level = linearization
    status = solver.solve(model, Printer(book, decode))
    if status == cp_model.UNKNOWN:
        print('{"status": "unknown", "schedule": null}')
        return
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        raise SystemExit(f"CP-SAT says {solver.status_name(status)}: {model.validate()}")
    scale = book.weight_scale if book.objective == "weighted-throughput" else book.time_scale
    # Written by hand, since `json` would round the bound through a float.
    bound = Decimal(round(solver.best_objective_bound)) / scale
    schedule = json.dumps(schedule_of(book, decode(solver.value)))
    print(f'{{"status": "{solver.status_name(status).lower()}", "bound": {bound:f}, "schedule": {schedule}}}')
