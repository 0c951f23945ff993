"""An order book in whole numbers, for the peers."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from exchange import Document, scale_of

Operation = tuple[int, int]
"""An order and a product."""


@dataclass
class Book:
    """Times are multiples of `1 / time_scale`, and weights of `1 / weight_scale`. Pairs have an entry a machine.

    Where the objective has no due dates they are 0, and where it has no weights they are 1. An order without a due
    date has one that is too late to count.
    """

    problem: str
    objective: str
    setup_saving: bool
    order_ids: list[str]
    product_ids: list[str]
    setups: list[list[int]]
    times: dict[Operation, list[int]]
    changeovers: dict[tuple[int, int], list[int]]
    dues: list[int]
    weights: list[int]
    time_scale: int
    weight_scale: int
    releases: list[int]
    deadlines: dict[int, int]
    forbidden: set[tuple[int, int]]
    mounted: int | None
    available: list[int]
    frozen: list[Operation]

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

    def setups_after(self, mounted: int | None, product: int) -> list[int]:
        if mounted == product and self.setup_saving:
            return [0] * len(self.available)
        return (
            self.setups[product] if mounted is None else self.changeovers.get((mounted, product), self.setups[product])
        )

    def changeover(self, mounted: int | None, product: int) -> int:
        """On the first machine."""
        return self.setups_after(mounted, product)[0]

    def horizon(self) -> int:
        """No schedule without needless idle time ends later."""
        longest_changeover = max(map(sum, self.changeovers.values()), default=0)
        return max(*self.releases, *self.available) + sum(
            sum(times) + max(sum(self.setups[product]), longest_changeover)
            for (_, product), times in self.times.items()
        )

    def is_plain(self) -> bool:
        """Whether it is a book of the papers, which the specialised models assume."""
        waits = any(self.releases) or any(self.available)
        binds = self.deadlines or self.forbidden or self.frozen or self.mounted is not None
        has_foreign_changeovers = self.changeovers and self.problem != "interleaved"
        return not (waits or binds or has_foreign_changeovers or self.objective == "total-setup")


def read_book(document: Document, takes_a_running_shop: bool = False) -> Book:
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
    pairs = {(index[str(it["from"])], index[str(it["to"])]): it for it in document.get("changeovers", [])}
    changeovers = {pair: by_machine(it, "time", 0) for pair, it in pairs.items() if not it.get("forbidden")}
    releases = [max(Decimal(0), by_machine(order, "release", 0)[0]) for order in orders]
    deadlines = {place: order["deadline"] for place, order in enumerate(orders) if order.get("deadline") is not None}
    available, order_ids = by_machine(document, "available", 0), [str(order["id"]) for order in orders]
    objective = document.get("objective") or "total-completion"
    has_dues = objective in ("weighted-tardiness", "max-lateness", "weighted-throughput")
    dues = [by_machine(order if has_dues else {}, "due", 0)[0] for order in orders]
    weights = [by_machine(order if objective.startswith("weighted") else {}, "weight", 1)[0] for order in orders]
    dates = [*dues, *releases, *deadlines.values(), *available]
    scale = scale_of(itertools.chain(*setups, *times.values(), *changeovers.values(), dates))
    weight_scale = scale_of(weights)
    book = Book(
        problem=document["problem"],
        objective=objective,
        setup_saving=document.get("setup_saving") is not False,
        order_ids=order_ids,
        product_ids=list(index),
        setups=[[int(setup * scale) for setup in pair] for pair in setups],
        times={operation: [int(length * scale) for length in pair] for operation, pair in times.items()},
        changeovers={pair: [int(length * scale) for length in lengths] for pair, lengths in changeovers.items()},
        dues=[int(due * scale) for due in dues],
        weights=[int(weight * weight_scale) for weight in weights],
        time_scale=scale,
        weight_scale=weight_scale,
        releases=[int(release * scale) for release in releases],
        deadlines={order: int(deadline * scale) for order, deadline in deadlines.items()},
        forbidden=pairs.keys() - changeovers.keys(),
        mounted=None if document.get("mounted") is None else index[str(document["mounted"])],
        available=[int(time * scale) for time in available],
        frozen=[(order_ids.index(str(it["order"])), index[str(it["product"])]) for it in document.get("frozen", [])],
    )
    never = book.horizon() + max(0, *book.dues)
    book.dues = [
        never if has_dues and it.get("due") is None else due for it, due in zip(orders, book.dues, strict=True)
    ]
    if not (takes_a_running_shop or book.is_plain()):
        raise SystemExit("this model takes no running shop and no total setup; running_shop_cpsat.py does")
    return book


def schedule_of(book: Book, sequence: Sequence[Operation]) -> dict[str, Any]:
    steps = [{"order": book.order_ids[order], "product": book.product_ids[product]} for order, product in sequence]
    return {"sequence": steps}
