"""A running shop on CP-SAT, for all four order problems and with every condition.

What must run in one piece is a *block*: a lot, an order or a single operation. A circuit goes through the blocks, and
another through the operations of each. Intervals that do not overlap say the same again, for CP-SAT's own propagators.
A simple sequence is its hint, without which it finds no schedule for a month in seconds.
"""

import itertools
from dataclasses import dataclass
from typing import Any

from ortools.sat.python import cp_model

from cpsat import Values
from order_book import Book, Operation
from order_book_cpsat import Decoder, circuit, main, read_path, set_objective


@dataclass
class Block:
    """`previous` is the product before it and `last` its own last one. `enters` and `leaves` have a time a machine."""

    operations: list[Operation]
    arcs: dict[tuple[int, int], cp_model.IntVar]
    previous: cp_model.IntVar
    last: cp_model.IntVar
    enters: list[cp_model.IntVar]
    leaves: list[cp_model.IntVar]


class Shop:
    """The variables of all operations: on each machine the setup, and the end of the work."""

    def __init__(self, book: Book, model: cp_model.CpModel) -> None:
        self.book, self.model, self.horizon = book, model, book.horizon()
        self.machines = range(len(book.available))
        # The number after the last product stands for an empty machine.
        self.sources = [*range(len(book.product_ids)), None]
        self.setups = {it: [self.setup_variable(it[1], machine) for machine in self.machines] for it in book.times}
        self.ends = {operation: self.times() for operation in book.times}
        for operation, times in book.times.items():
            ends = self.ends[operation]
            model.add(ends[0] >= book.releases[operation[0]] + times[0])
            for machine in self.machines[1:]:
                model.add(ends[machine] >= ends[0] + self.setups[operation][machine] + times[machine])
        for machine in self.machines:
            model.add_no_overlap(self.stay(operation, machine) for operation in book.times)

    def times(self) -> list[cp_model.IntVar]:
        return [self.model.new_int_var(available, self.horizon, "") for available in self.book.available]

    def setup_variable(self, product: int, machine: int) -> cp_model.IntVar:
        values = {self.book.setups_after(source, product)[machine] for source in self.sources}
        return self.model.new_int_var_from_domain(cp_model.Domain.from_values(sorted(values)), "")

    def stay(self, operation: Operation, machine: int) -> cp_model.IntervalVar:
        """A setup may as well come just before its work."""
        length = self.setups[operation][machine] + self.book.times[operation][machine]
        start = self.model.new_int_var(self.book.available[machine], self.horizon, "")
        return self.model.new_interval_var(start, length, self.ends[operation][machine], "")

    def follow(self, operation: Operation, free: list[Any], setups: list[Any], literal: Any) -> None:
        """If `literal` holds, the operation takes these setups after the machines are `free`."""
        for machine in self.machines:
            end = free[machine] + setups[machine] + self.book.times[operation][machine]
            self.model.add(self.setups[operation][machine] == setups[machine]).only_enforce_if(literal)
            self.model.add(self.ends[operation][machine] >= end).only_enforce_if(literal)

    def run_frozen(self) -> tuple[list[Any], int | None]:
        """When the machines are free after the frozen operations, and with which product."""
        free: list[Any] = list(self.book.available)
        mounted = self.book.mounted
        for operation in self.book.frozen:
            self.model.add((mounted, operation[1]) not in self.book.forbidden)
            self.follow(operation, free, self.book.setups_after(mounted, operation[1]), True)
            free, mounted = list(self.ends[operation]), operation[1]
        return free, mounted

    def block(self, operations: list[Operation]) -> Block:
        book, model, outside = self.book, self.model, len(operations)
        previous, last = (model.new_int_var(0, len(book.product_ids), "") for _ in range(2))
        block = Block(operations, circuit(model, outside), previous, last, self.times(), self.times())
        entries = {product: self.entry(previous, product) for product in {product for _, product in operations}}
        for (tail, head), literal in block.arcs.items():
            if head == outside:
                model.add(last == operations[tail][1]).only_enforce_if(literal)
                continue
            product = operations[head][1]
            if tail == outside:
                self.follow(operations[head], list(block.enters), entries[product], literal)
                for source in (source for source, target in book.forbidden if target == product):
                    model.add(previous != source).only_enforce_if(literal)
            elif (operations[tail][1], product) in book.forbidden:
                model.add(literal == 0)
            else:
                setups = book.setups_after(operations[tail][1], product)
                self.follow(operations[head], list(self.ends[operations[tail]]), setups, literal)
        for operation, machine in itertools.product(operations, self.machines):
            length = self.setups[operation][machine] + book.times[operation][machine]
            model.add(self.ends[operation][machine] >= block.enters[machine] + length)
            model.add(block.leaves[machine] >= self.ends[operation][machine])
        return block

    def entry(self, previous: cp_model.IntVar, product: int) -> list[Any]:
        """The setups of `product` after the `previous` one."""
        setups = [self.setup_variable(product, machine) for machine in self.machines]
        for machine, setup in enumerate(setups):
            self.model.add_element(
                previous, [self.book.setups_after(it, product)[machine] for it in self.sources], setup
            )
        return list(setups)

    def span(self, block: Block, machine: int) -> cp_model.IntervalVar:
        length = self.model.new_int_var(0, self.horizon, "")
        self.model.add(
            length >= sum(self.setups[it][machine] + self.book.times[it][machine] for it in block.operations)
        )
        return self.model.new_interval_var(block.enters[machine], length, block.leaves[machine], "")


def pieces(book: Book) -> list[list[Operation]]:
    """The operations of each block, in a simple sequence: by release date, and then the smallest order first."""
    work = [sum(book.times[order, product][0] for product in book.products_of(order)) for order in book.orders]
    blocks: dict[object, list[Operation]] = {}
    for operation in sorted(book.times, key=lambda it: (book.releases[it[0]], work[it[0]])):
        if operation not in book.frozen:
            key = {"order-based": operation[0], "interleaved": operation}.get(book.problem, operation[1])
            blocks.setdefault(key, []).append(operation)
    return sorted(blocks.values(), key=lambda block: book.releases[block[-1][0]])


def hint_in_turn(model: cp_model.CpModel, arcs: dict[tuple[int, int], cp_model.IntVar], count: int) -> None:
    for (tail, head), literal in arcs.items():
        model.add_hint(literal, head == (tail + 1) % (count + 1))


def build(book: Book, model: cp_model.CpModel) -> Decoder:
    shop = Shop(book, model)
    free, mounted = shop.run_frozen()
    blocks = [shop.block(operations) for operations in pieces(book)]
    arcs = circuit(model, len(blocks)) if blocks else {}
    hint_in_turn(model, arcs, len(blocks))
    for block in blocks:
        hint_in_turn(model, block.arcs, len(block.operations))
    for (tail, head), literal in arcs.items():
        if head < len(blocks):
            before = blocks[tail] if tail < len(blocks) else None
            product = before.last if before else shop.sources.index(mounted)
            model.add(blocks[head].previous == product).only_enforce_if(literal)
            for enters, leaves in zip(blocks[head].enters, before.leaves if before else free, strict=True):
                model.add(enters >= leaves).only_enforce_if(literal)
    for machine in shop.machines if book.problem != "interleaved" else []:
        model.add_no_overlap(shop.span(block, machine) for block in blocks)

    completions = [model.new_int_var(0, shop.horizon, "") for _ in book.orders]
    for (order, _), ends in shop.ends.items():
        model.add(completions[order] >= ends[-1])
    for order, deadline in book.deadlines.items():
        model.add(completions[order] <= deadline)
    if book.objective == "total-setup":
        model.minimize(sum(itertools.chain(*shop.setups.values())))
    else:
        set_objective(book, model, completions)

    def decode(value: Values) -> list[Operation]:
        path = [blocks[index] for index in (read_path(arcs, len(blocks), value) if blocks else [])]
        rest = [it.operations[index] for it in path for index in read_path(it.arcs, len(it.operations), value)]
        return book.frozen + rest

    return decode


if __name__ == "__main__":
    main(build, linearization=1, takes_a_running_shop=True)
