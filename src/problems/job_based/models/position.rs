//! `milp-1`: positions for lots, and for the sublots of each lot (Yeloğlu 2020, 4.1.1).

use good_lp::{Variable, constraint};
use itertools::{Itertools, iproduct};

use crate::contract::{Formulator, Model, Objective};
use crate::milp::{Builder, Formulation, Size, Values, sum};
use crate::problems::order_book::{OrderBook, PlainBook, Sequence};
use crate::run::Stopped;

pub const MODEL: Model<OrderBook> = Model {
    name: "milp-1",
    about: "position variables with big-M timing (Yeloğlu 2020, MILP-1)",
    objectives: &[Objective::TotalCompletion],
    parameters: &[],
    is_relaxation: false,
    formulator: Formulator::Plain {
        size,
        build: |book, model, _| {
            let variables = Variables::new(book, model);
            variables.place_each_lot_once(model)?;
            for (lot, position) in iproduct!(0..book.products.len(), 0..book.products.len()) {
                variables.place_each_sublot_once(model, lot, position)?;
                variables.time_first_sublot(model, lot, position)?;
                variables.time_later_sublots(model, lot, position)?;
                variables.end_lot_and_orders(model, lot, position)?;
            }
            model.minimise(sum(&variables.order_end));
            Ok(Box::new(variables))
        },
    },
};

fn size(book: &PlainBook) -> Size {
    let lots = book.products.len() as f64;
    let of_lot = |sublots: f64| {
        let cells = lots * sublots * sublots;
        let rows = cells * (sublots + 2.0) + lots * sublots * (lots + 2.0) + 2.0;
        Size { columns: 2.0 * (cells + lots) + sublots, rows, nonzeros: 3.0 * rows + 2.0 * (cells + lots) }
    };
    book.products.iter().map(|product| of_lot(product.operations.len() as f64)).sum()
}

/// The variables of one operation at one position of its lot and one rank in it.
#[derive(Clone, Copy)]
struct Cell {
    /// `X[o,j,p,r]`.
    is_taken: Variable,
    /// `C[o,j,p,r]`.
    end: Variable,
}

struct Variables<'a> {
    book: &'a PlainBook,
    /// `Y[j,p]`.
    lot_at: Vec<Vec<Variable>>,
    /// `CT[j,p]`.
    lot_end: Vec<Vec<Variable>>,
    /// By operation, position and rank.
    cells: Vec<Vec<Vec<Cell>>>,
    /// `T[o]`.
    order_end: Vec<Variable>,
    /// `Q`. With a row's binary off, its right side is at most a real end plus a setup.
    big_m: f64,
}

impl<'a> Variables<'a> {
    fn new(book: &'a PlainBook, model: &mut Builder<'_>) -> Self {
        let lots = || 0..book.products.len();
        let lot_at = lots().map(|j| lots().map(|p| model.binary("Y", &[j, p])).collect()).collect();
        let lot_end = lots().map(|j| lots().map(|p| model.time("CT", &[j, p], 0, book.horizon)).collect()).collect();
        let cells = book.operations.iter().map(|operation| {
            let ranks = 0..book.products[operation.product].operations.len();
            let mut cell = |position: usize, rank: usize| {
                let index = [operation.order, operation.product, position, rank];
                Cell { is_taken: model.binary("X", &index), end: model.time("C", &index, 0, book.horizon) }
            };
            lots().map(|position| ranks.clone().map(|rank| cell(position, rank)).collect()).collect()
        });
        let cells = cells.collect();
        let order_end = (0..book.orders.len()).map(|order| model.time("T", &[order], 0, book.horizon)).collect();
        let longest_setup = book.products.iter().map(|product| product.setup).max().unwrap_or(0);
        Self { book, lot_at, lot_end, cells, order_end, big_m: (book.horizon + longest_setup) as f64 }
    }

    fn operations(&self, lot: usize) -> &'a [usize] {
        &self.book.products[lot].operations
    }

    fn order(&self, operation: usize) -> usize {
        self.book.operations[operation].order
    }

    /// (2), (3): one lot a position, and one position a lot.
    fn place_each_lot_once(&self, model: &mut Builder<'_>) -> Result<(), Stopped> {
        for index in 0..self.lot_at.len() {
            model.row("position_filled", &[index], constraint!(sum(self.lot_at.iter().map(|lot| lot[index])) == 1))?;
            model.row("lot_placed", &[index], constraint!(sum(&self.lot_at[index]) == 1))?;
        }
        Ok(())
    }

    /// (4), (5): where the lot is, one order a rank, and one rank for each order that wants it.
    fn place_each_sublot_once(&self, model: &mut Builder<'_>, lot: usize, position: usize) -> Result<(), Stopped> {
        let is_here = self.lot_at[lot][position];
        for (rank, &operation) in self.operations(lot).iter().enumerate() {
            let takers = sum(self.operations(lot).iter().map(|&other| self.cells[other][position][rank].is_taken));
            model.row("rank_filled", &[lot, position, rank], constraint!(takers == is_here))?;
            let ranks = sum(self.cells[operation][position].iter().map(|cell| cell.is_taken));
            model.row("sublot_placed", &[self.order(operation), lot, position], constraint!(ranks == is_here))?;
        }
        Ok(())
    }

    /// (6), (7): `C[o,j,p,1] ≥ CT[k,p−1] + s[j] + p[o,j]·X − Q(1 − X)`.
    fn time_first_sublot(&self, model: &mut Builder<'_>, lot: usize, position: usize) -> Result<(), Stopped> {
        for &operation in self.operations(lot) {
            let (Cell { is_taken, end }, order) = (self.cells[operation][position][0], self.order(operation));
            let time = self.book.operations[operation].time as f64;
            let own = self.book.products[lot].setup as f64 + time * is_taken - self.big_m * (1 - is_taken);
            let Some(previous) = position.checked_sub(1) else {
                model.row("first_lot", &[order, lot], constraint!(end >= own))?;
                continue;
            };
            for other in (0..self.lot_end.len()).filter(|&other| other != lot) {
                let after = constraint!(end >= self.lot_end[other][previous] + own.clone());
                model.row("after_lot", &[order, lot, position, other], after)?;
            }
        }
        Ok(())
    }

    /// (8): `C[o,j,p,r] ≥ C[m,j,p,r−1] + p[o,j]·X − Q(1 − X)`.
    fn time_later_sublots(&self, model: &mut Builder<'_>, lot: usize, position: usize) -> Result<(), Stopped> {
        let operations = self.operations(lot);
        for (&operation, &other, rank) in iproduct!(operations, operations, 1..operations.len()) {
            if other != operation {
                let Cell { is_taken, end } = self.cells[operation][position][rank];
                let own = self.book.operations[operation].time as f64 * is_taken - self.big_m * (1 - is_taken);
                let index = [self.order(operation), lot, position, rank, self.order(other)];
                model.row(
                    "after_sublot",
                    &index,
                    constraint!(end >= self.cells[other][position][rank - 1].end + own),
                )?;
            }
        }
        Ok(())
    }

    /// (9): `CT[j,p] ≥ C[o,j,p,r] − Q(1 − Y[j,p])`. (10): `T[o] ≥ C[o,j,p,r]`.
    fn end_lot_and_orders(&self, model: &mut Builder<'_>, lot: usize, position: usize) -> Result<(), Stopped> {
        let (is_here, lot_end) = (self.lot_at[lot][position], self.lot_end[lot][position]);
        for &operation in self.operations(lot) {
            for (rank, &Cell { end, .. }) in self.cells[operation][position].iter().enumerate() {
                let index = [self.order(operation), lot, position, rank];
                model.row("lot_end", &index, constraint!(lot_end >= end - self.big_m * (1 - is_here)))?;
                model.row("order_end", &index, constraint!(self.order_end[self.order(operation)] >= end))?;
            }
        }
        Ok(())
    }
}

impl Formulation<Sequence> for Variables<'_> {
    fn start(&self, sequence: &Sequence, values: &mut Values<'_>) {
        let product = |operation: usize| self.book.operations[operation].product;
        let mut clock = 0;
        for (position, operations) in sequence.chunk_by(|&a, &b| product(a) == product(b)).enumerate() {
            let lot = product(operations[0]);
            clock += self.book.products[lot].setup;
            for (rank, &operation) in operations.iter().enumerate() {
                clock += self.book.operations[operation].time;
                values.turn_on(self.cells[operation][position][rank].is_taken);
                values.set(self.cells[operation][position][rank].end, clock);
                values.set(self.order_end[self.order(operation)], clock);
            }
            values.turn_on(self.lot_at[lot][position]);
            values.set(self.lot_end[lot][position], clock);
        }
    }

    fn schedule(&self, values: &Values<'_>) -> Option<Sequence> {
        let place = |operation: usize| {
            let cells = self.cells[operation].iter().enumerate();
            let mut cells = cells
                .flat_map(|(position, ranks)| ranks.iter().enumerate().map(move |(rank, cell)| (position, rank, cell)));
            cells
                .find(|(_, _, cell)| values.is_on(cell.is_taken))
                .map(|(position, rank, _)| (position, rank, operation))
        };
        let places: Vec<_> = (0..self.cells.len()).map(place).collect::<Option<_>>()?;
        Some(places.into_iter().sorted().map(|(_, _, operation)| operation).collect())
    }
}
