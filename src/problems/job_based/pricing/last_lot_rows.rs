//! The LP of `last-lot` as a part of the master, which is then at least as strong.
//!
//! Its objective becomes a row for each order, which holds the order's completion above its part of that objective.

use crate::methods::branch_and_price::Layout;
use crate::milp::{Builder, Matrix, Name, Sense, solve_relaxation};
use crate::problems::job_based::models::last_lot;
use crate::problems::order_book::{PlainBook, Sequence};
use crate::run::{Cost, Result, Run};

/// Beyond this, HiGHS does not solve the LP once in a minute.
const MOST_ROWS: f64 = 300_000.0;
/// Up to this, every coefficient is exact as a float.
const LONGEST_HORIZON: Cost = 1 << 52;

pub struct LastLotRows {
    matrix: Matrix,
    /// The LP's own. Column generation starts from them, so its first bound is the LP's.
    duals: Vec<f64>,
}

impl LastLotRows {
    /// `None`, with a warning, if the LP is too large. The run gets the LP's bound, and its solution rounded to a schedule.
    pub fn new(book: &PlainBook, run: &Run<Sequence>) -> Result<Option<Self>> {
        let size = last_lot::size(book);
        if size.rows > MOST_ROWS
            || 3.0 * size.bytes_to_solve() > run.memory_left() as f64
            || book.horizon > LONGEST_HORIZON
        {
            run.warn("the book is too large for the rows of `last-lot`, so the master is much weaker");
            return Ok(None);
        }
        let mut builder = Builder::new(run);
        let Ok(formulation) = last_lot::build(book, &mut builder) else { return Ok(None) };
        let built = builder.finish(formulation);
        let (solved, duals) = solve_relaxation(&built.matrix, run)?;
        solved.values.and_then(|values| built.schedule(&values)).map(|sequence| run.offer(sequence));
        solved.bound.inspect(|&bound| run.raise_solver_bound(bound));
        Ok(Some(Self { matrix: built.matrix, duals }))
    }

    /// The first static columns of `layout` are the orders' completions, counted in `unit`.
    pub fn add_to(&self, layout: &mut Layout, book: &PlainBook, unit: f64) {
        let first = book.orders.len();
        let mut completions: Vec<_> = (0..first).map(|order| vec![(order, 1.0)]).collect();
        for column in &self.matrix.columns {
            let index = layout.add_static(column.name.clone(), 0.0, (column.lower, column.upper));
            if let Some(order) = last_lot::payer(&column.name) {
                completions[order].push((index, -column.cost / unit));
            }
        }
        for (row, terms) in self.matrix.rows() {
            let terms: Vec<_> = terms.iter().map(|&(column, coefficient)| (first + column, coefficient)).collect();
            layout.add_row(row.name.clone(), &terms, row.sense, row.right);
        }
        for (order, terms) in completions.iter().enumerate() {
            let own_lots: Cost = book.lines(order).map(|line| book.lot_time(line.product)).sum();
            layout.add_row(Name::new("completion", &[order]), terms, Sense::AtLeast, own_lots as f64 / unit);
        }
        layout.guess_duals([&vec![0.0; book.operations.len()][..], &self.duals, &vec![unit; first]].concat(), unit);
    }

    /// Fixes the precedences of all but the first `open` lots of `sequence`. `ranges` are those of the LP's columns.
    pub fn narrow(&self, ranges: &mut [(f64, f64)], sequence: &[usize], open: usize) {
        let mut places = vec![0; sequence.len()];
        sequence.iter().enumerate().skip(open).for_each(|(place, &lot)| places[lot] = 1 + place);
        for (column, range) in self.matrix.columns.iter().zip(ranges) {
            if let Some([first, second]) = last_lot::precedence(&column.name)
                && places[first] < places[second]
            {
                range.0 = 1.0;
            }
        }
    }
}
