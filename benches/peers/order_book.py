"""What the CP-SAT peers for order books share: the instance in whole numbers, and parts of their models."""

import itertools
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from ortools.sat.python import cp_model

from exchange import Document, Values, Writer, scale_of, solve

Operation = tuple[int, int]
"""An order and a product."""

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


def read_book(document: Document) -> Book:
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


def main(build: Callable[[Book, cp_model.CpModel], Decoder], linearization: int) -> None:
    """Solves the model that `build` makes for an order book."""

    def prepare(document: Document, model: cp_model.CpModel) -> tuple[Writer, int]:
        book = read_book(document)
        decode = build(book, model)
        scale = book.weight_scale if book.objective == "weighted-throughput" else book.time_scale
        return lambda value: schedule_of(book, decode(value)), scale

    solve(prepare, linearization)
