//! `milp-2`: precedence variables between lots and between the sublots of a lot (Yeloğlu 2020, 4.1.2).

use good_lp::{Variable, constraint};
use itertools::Itertools;

use crate::contract::{Formulator, Model, Objective};
use crate::milp::{Builder, Formulation, Precedences, Size, Values, sum};
use crate::problems::job_based::lots::sequence_of_lots;
use crate::problems::order_book::{OrderBook, PlainBook, Sequence};
use crate::run::Stopped;

pub const MODEL: Model<OrderBook> = Model {
    name: "milp-2",
    about: "precedence variables (Yeloğlu 2020, MILP-2)",
    objectives: &[Objective::TotalCompletion],
    parameters: &[],
    is_relaxation: false,
    formulator: Formulator::Plain {
        size,
        build: |book, model, _| {
            let variables = Variables::new(book, model);
            variables.lots.order_totally(model, ["lot_pair", "lot_cycle"])?;
            for sublots in &variables.sublots {
                sublots.order_totally(model, ["sublot_pair", "sublot_cycle"])?;
            }
            variables.time_each_operation(model)?;
            variables.finish_orders_last(model)?;
            model.minimise(sum(&variables.order_end));
            Ok(Box::new(variables))
        },
    },
};

fn size(book: &PlainBook) -> Size {
    let (products, operations) = (book.products.len() as f64, book.operations.len() as f64);
    let timing = Size { columns: 2.0 * operations, rows: 2.0 * operations, nonzeros: operations * (products + 2.0) };
    let lots = book.products.iter().map(|product| product.operations.len());
    let waiting = Size { columns: 0.0, rows: 0.0, nonzeros: lots.clone().map(|count| (count as f64).powi(2)).sum() };
    timing + waiting + Precedences::size(book.products.len()) + lots.map(Precedences::size).sum()
}

struct Variables<'a> {
    book: &'a PlainBook,
    /// `Y[j,k]`: lot `j` precedes lot `k`.
    lots: Precedences,
    /// `X[j,o,m]`: in lot `j`, order `o` precedes order `m`. Items are places in the lot's list.
    sublots: Vec<Precedences>,
    /// `C[o,j]`, by operation.
    operation_end: Vec<Variable>,
    /// `T[o]`.
    order_end: Vec<Variable>,
}

impl<'a> Variables<'a> {
    fn new(book: &'a PlainBook, model: &mut Builder<'_>) -> Self {
        let products = 0..book.products.len();
        let lots = Precedences::new(model, "Y", &[], products.clone().collect());
        let orders_of = |product: usize| book.sublots(product).map(|operation| operation.order).collect();
        let sublots = products.map(|product| Precedences::new(model, "X", &[product], orders_of(product))).collect();
        let operation_end =
            book.operations.iter().map(|it| model.time("C", &[it.order, it.product], 0, book.horizon)).collect();
        let order_end = (0..book.orders.len()).map(|order| model.time("T", &[order], 0, book.horizon)).collect();
        Self { book, lots, sublots, operation_end, order_end }
    }

    /// (18): `C[o,j]` is the earlier lots, the setup, the earlier sublots and its own time.
    fn time_each_operation(&self, model: &mut Builder<'_>) -> Result<(), Stopped> {
        let lengths: Vec<f64> = (0..self.book.products.len()).map(|lot| self.book.lot_time(lot) as f64).collect();
        for (lot, product) in self.book.products.iter().enumerate() {
            let times: Vec<f64> = self.book.sublots(lot).map(|operation| operation.time as f64).collect();
            for (place, &operation) in product.operations.iter().enumerate() {
                let earlier = self.lots.weight_before(lot, &lengths) + self.sublots[lot].weight_before(place, &times);
                let (end, own) = (self.operation_end[operation], product.setup as f64 + times[place]);
                model.row(
                    "operation_end",
                    &[self.book.operations[operation].order, lot],
                    constraint!(end == earlier + own),
                )?;
            }
        }
        Ok(())
    }

    /// (19): `T[o] ≥ C[o,j]`.
    fn finish_orders_last(&self, model: &mut Builder<'_>) -> Result<(), Stopped> {
        for (operation, &end) in self.book.operations.iter().zip(&self.operation_end) {
            let order_end = self.order_end[operation.order];
            model.row("order_end", &[operation.order, operation.product], constraint!(order_end >= end))?;
        }
        Ok(())
    }
}

impl Formulation<Sequence> for Variables<'_> {
    fn start(&self, sequence: &Sequence, values: &mut Values<'_>) {
        self.lots.set(&sequence_of_lots(self.book, sequence), values);
        let mut clock = 0;
        for run in sequence.chunk_by(|&a, &b| self.book.operations[a].product == self.book.operations[b].product) {
            let lot = self.book.operations[run[0]].product;
            let place =
                |operation: &usize| self.book.products[lot].operations.iter().position(|other| other == operation);
            self.sublots[lot].set(&run.iter().filter_map(place).collect_vec(), values);
            clock += self.book.products[lot].setup;
            for &operation in run {
                clock += self.book.operations[operation].time;
                values.set(self.operation_end[operation], clock);
                values.set(self.order_end[self.book.operations[operation].order], clock);
            }
        }
    }

    fn schedule(&self, values: &Values<'_>) -> Option<Sequence> {
        let operations_of = |lot: usize| {
            self.sublots[lot].order(values).into_iter().map(move |place| self.book.products[lot].operations[place])
        };
        Some(self.lots.order(values).into_iter().flat_map(operations_of).collect())
    }
}
