"""What the CP-SAT models of order books share."""

import itertools
from collections.abc import Callable, Iterable
from typing import Any

from ortools.sat.python import cp_model

from cpsat import Values, Writer, solve
from exchange import Document
from order_book import Book, Operation, read_book, schedule_of

Decoder = Callable[[Values], list[Operation]]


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


def set_objective(book: Book, model: cp_model.CpModel, completions: list[cp_model.IntVar]) -> None:
    """The book's objective, on variables that are at least the orders' completions."""
    orders = list(zip(completions, book.dues, book.weights, strict=True))
    latest = book.horizon() - min(0, *book.dues)
    if book.objective in ("total-completion", "weighted-completion"):
        model.minimize(sum(weight * completion for completion, _, weight in orders))
    elif book.objective in ("makespan", "max-lateness"):
        lateness = model.new_int_var(-max(book.dues), latest, "")
        for completion, due, _ in orders:
            model.add(lateness >= completion - due)
        model.minimize(lateness)
    elif book.objective == "weighted-tardiness":
        tardiness = [model.new_int_var(0, latest, "") for _ in orders]
        for (completion, due, _), late_by in zip(orders, tardiness, strict=True):
            model.add(late_by >= completion - due)
        model.minimize(sum(weight * late_by for weight, late_by in zip(book.weights, tardiness, strict=True)))
    else:
        on_time = [model.new_bool_var("") for _ in orders]
        for (completion, due, _), literal in zip(orders, on_time, strict=True):
            model.add(completion <= due).only_enforce_if(literal)
        model.maximize(sum(weight * literal for weight, literal in zip(book.weights, on_time, strict=True)))


def main(
    build: Callable[[Book, cp_model.CpModel], Decoder], linearization: int, takes_a_running_shop: bool = False
) -> None:
    """Solves the model that `build` makes for an order book."""

    def prepare(document: Document, model: cp_model.CpModel) -> tuple[Writer, int]:
        book = read_book(document, takes_a_running_shop)
        decode = build(book, model)
        scale = book.weight_scale * (1 if book.objective == "weighted-throughput" else book.time_scale)
        return lambda value: schedule_of(book, decode(value)), scale

    solve(prepare, linearization, is_large=takes_a_running_shop)
