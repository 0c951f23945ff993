"""Job-based processing on CP-SAT: a linear order of the lots, and for each order the lot that it ends in.

In some best schedule, the orders that end in a lot come first in it, shortest first.
"""

from ortools.sat.python import cp_model

from exchange import Values
from order_book import Book, Decoder, Operation, Ranking, main


def build(book: Book, model: cp_model.CpModel) -> Decoder:
    time = {operation: times[0] for operation, times in book.times.items()}
    lots = {lot: sorted(orders, key=lambda order: time[order, lot]) for lot, orders in book.lots().items()}
    length = {lot: book.setups[lot][0] + sum(time[order, lot] for order in orders) for lot, orders in lots.items()}
    horizon = sum(length.values())
    ranking = Ranking(model, lots)
    ends_in = {operation: model.new_bool_var("") for operation in time}
    completion = [model.new_int_var(0, horizon, "") for _ in book.orders]

    for order in book.orders:
        wanted = book.products_of(order)
        model.add_exactly_one(ends_in[order, lot] for lot in wanted)
        for lot in wanted:
            earlier = [ranking.before[other, lot] for other in wanted if other != lot]
            model.add_bool_and(earlier).only_enforce_if(ends_in[order, lot])
    for lot, orders in lots.items():
        start = model.new_int_var(0, horizon, "")
        model.add(start == ranking.work_before(lot, length) + book.setups[lot][0])
        for place, order in enumerate(orders):
            # An order that ends later ends after this whole lot, so the row needs no condition.
            ahead = sum(time[other, lot] * ends_in[other, lot] for other in orders[:place])
            rest = sum(time[other, lot] for other in orders[place + 1 :]) * (1 - ends_in[order, lot])
            model.add(completion[order] >= start + ahead + time[order, lot] + rest)
    model.minimize(sum(completion))

    def decode(value: Values) -> list[Operation]:
        in_order = [[(order, lot) for order in lots[lot]] for lot in ranking.read(value)]
        return [it for lot in in_order for it in sorted(lot, key=lambda operation: -value(ends_in[operation]))]

    return decode


if __name__ == "__main__":
    main(build, linearization=2)
