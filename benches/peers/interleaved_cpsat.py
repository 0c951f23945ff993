"""Interleaved orders on CP-SAT: a circuit through the operations, with an interval for each."""

from ortools.sat.python import cp_model

from exchange import Values
from order_book import Book, Decoder, Operation, Ranking, circuit, main, read_path


def changeover(book: Book, mounted: int | None, product: int) -> int:
    if mounted is None:
        return book.setups[product][0]
    return 0 if mounted == product else book.changeovers.get((mounted, product), book.setups[product][0])


def completions(
    book: Book, model: cp_model.CpModel, arcs: dict[tuple[int, int], cp_model.IntVar]
) -> list[cp_model.IntVar]:
    operations, horizon = list(book.times), book.horizon()
    times = [book.times[operation][0] for operation in operations]
    starts = [model.new_int_var(0, horizon, "") for _ in operations]
    model.add_no_overlap(model.new_fixed_size_interval_var(*pair, "") for pair in zip(starts, times, strict=True))
    for (tail, head), literal in arcs.items():
        if head < len(operations):
            is_first = tail == len(operations)
            free = 0 if is_first else starts[tail] + times[tail]
            setup = changeover(book, None if is_first else operations[tail][1], operations[head][1])
            model.add(starts[head] == free + setup).only_enforce_if(literal)
    completion = [model.new_int_var(0, horizon, "") for _ in book.orders]
    for (order, _), start, time in zip(operations, starts, times, strict=True):
        model.add(completion[order] >= start + time)
    rank_orders(book, model, completion)
    return completion


def rank_orders(book: Book, model: cp_model.CpModel, completion: list[cp_model.IntVar]) -> None:
    """Redundant, but it bounds: an order waits for all that end before it, and for a setup of each of its products."""
    ranking, lots = Ranking(model, book.orders), book.lots()
    work = {order: sum(book.times[order, it][0] for it in book.products_of(order)) for order in book.orders}
    cheapest = {lot: min(changeover(book, it, lot) for it in [None, *lots] if it != lot) for lot in lots}
    for (first, second), literal in ranking.before.items():
        model.add(completion[first] <= completion[second]).only_enforce_if(literal)
    for order in book.orders:
        setups = sum(cheapest[product] for product in book.products_of(order))
        model.add(completion[order] >= ranking.work_before(order, work) + work[order] + setups)


def build(book: Book, model: cp_model.CpModel) -> Decoder:
    operations = list(book.times)
    arcs = circuit(model, len(operations))
    if book.objective == "makespan":
        products = [product for _, product in operations]
        mounted = [*products, None]
        setups = (changeover(book, mounted[a], products[b]) * it for (a, b), it in arcs.items() if b < len(products))
        model.minimize(sum(setups) + sum(times[0] for times in book.times.values()))
    elif book.objective == "total-completion":
        model.minimize(sum(completions(book, model, arcs)))
    elif book.objective == "max-lateness":
        lateness = model.new_int_var(-max(book.dues), book.horizon() - min(book.dues), "")
        for completion, due in zip(completions(book, model, arcs), book.dues, strict=True):
            model.add(lateness >= completion - due)
        model.minimize(lateness)
    else:
        on_time = [model.new_bool_var("") for _ in book.orders]
        for completion, due, literal in zip(completions(book, model, arcs), book.dues, on_time, strict=True):
            model.add(completion <= due).only_enforce_if(literal)
        model.maximize(sum(weight * literal for weight, literal in zip(book.weights, on_time, strict=True)))

    def decode(value: Values) -> list[Operation]:
        return [operations[index] for index in read_path(arcs, len(operations), value)]

    return decode


if __name__ == "__main__":
    main(build, linearization=1)
