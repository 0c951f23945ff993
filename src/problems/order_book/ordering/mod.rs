//! The linear ordering relaxation of a book whose products run as lots. It is closest where orders want few lots each.
//!
//! Column `z[o,k]` says that no lot of order `o` comes after lot `k`: the order then does not wait for a foreign `k`, or
//! finishes in its own `k`. Column `y[a,k]` says that lot `a` precedes lot `k`. The rows are `z[o,k] ≤ y[a,k]` for each lot
//! `a` of the order, one last lot an order, and odd cycles as they are violated. `docs/proofs/linear-ordering.md` has
//! the proofs.

mod graph;
mod long_cycles;
mod odd_cycles;

use itertools::Itertools;

use super::PlainBook;
use crate::methods::pdhg::{Pdhg, Penalty, Row};
use crate::run::{Control, Cost, Stopped};

struct Rounds {
    /// Beyond this an iteration takes so long that simpler bounds do better.
    most_links: usize,
    /// Cuts are separated from this round on, when the solution has taken shape.
    first_round_of_cuts: usize,
    /// The iterations of the first round, and how many more each further one has.
    iterations: (usize, usize),
    /// The typical duals of a link and of a packing row, as parts of the savings that they limit.
    typical_duals: (f64, f64),
}

const ROUNDS: Rounds =
    Rounds { most_links: 2_500_000, first_round_of_cuts: 2, iterations: (100, 10), typical_duals: (0.6, 0.2) };

pub struct Ordering<'a> {
    pub book: &'a PlainBook,
    pub program: Pdhg,
    /// A schedule costs at least this, less its value in the program.
    constant: i128,
    /// The profits of `z`.
    savings: Vec<Cost>,
    /// Cuts follow so many rows.
    fixed_rows: Option<usize>,
    /// The best bound after each whole round.
    bounds: Vec<Cost>,
}

impl<'a> Ordering<'a> {
    /// Whether the program fits the memory, with `extra_rows` more of two terms each.
    pub fn fits(book: &PlainBook, extra_rows: usize, control: &Control) -> bool {
        let links = book.operations.len().saturating_mul(book.products.len()).saturating_add(extra_rows);
        // The search for cuts has an entry for each lot and each two lots that an order wants.
        let pairs: usize = book.orders.iter().map(|order| order.operations.len().pow(2) / 2).sum();
        let entries = pairs.min(book.products.len().pow(2) / 2).saturating_mul(book.products.len());
        // Cuts, columns and growing vectors take up to three times as much again.
        links.max(entries / 4) <= ROUNDS.most_links
            && 4 * links * (Pdhg::BYTES_A_ROW + 2 * Pdhg::BYTES_A_NONZERO)
                + 16 * entries
                + 64 * book.products.len().pow(2)
                <= control.memory_left()
    }

    /// For a cost of at least `constant − Σ savings[o·lots + k]·z[o,k]`, plus the penalties of rows that the caller adds.
    pub fn new(book: &'a PlainBook, constant: i128, savings: Vec<Cost>, control: &Control) -> Result<Self, Stopped> {
        let lots = book.products.len();
        let program = Pdhg::new([&savings[..], &vec![0; lots * (lots - 1) / 2]].concat());
        let mut ordering = Self { book, program, constant, savings, fixed_rows: None, bounds: Vec::new() };
        for operation in 0..book.operations.len() {
            control.poll()?;
            ordering.link_to_pairs(operation);
        }
        (0..book.orders.len()).for_each(|order| ordering.choose_one_last_lot(order));
        Ok(ordering)
    }

    pub fn z(&self, order: usize, lot: usize) -> usize {
        order * self.book.products.len() + lot
    }

    /// The column of two lots, which is `y` for the lower number first and `1 − y` for the higher.
    fn pair(&self, a: usize, b: usize) -> usize {
        self.savings.len() + a.max(b) * (a.max(b) - 1) / 2 + a.min(b)
    }

    /// The number of the rows `z[o,k] ≤ y[a,k]`, which come first.
    pub fn links(&self) -> usize {
        self.book.operations.len() * (self.book.products.len() - 1)
    }

    /// The row `z[o,k] ≤ y[a,k]` for the `operation` of `o` and `a`, and another `lot` `k`.
    pub fn link(&self, operation: usize, lot: usize) -> usize {
        operation * (self.book.products.len() - 1) + lot - usize::from(lot > self.book.operations[operation].product)
    }

    fn link_to_pairs(&mut self, operation: usize) {
        let (order, own) = (self.book.operations[operation].order, self.book.operations[operation].product);
        for lot in (0..self.book.products.len()).filter(|&lot| lot != own) {
            let share = self.savings[self.z(order, lot)] as f64 / self.book.orders[order].operations.len() as f64;
            let terms = [(self.z(order, lot), 1), (self.pair(own, lot), if own < lot { -1 } else { 1 })];
            let typical_dual = ROUNDS.typical_duals.0 * share.max(1.0);
            self.program
                .add_row(Row { terms, right: i64::from(own > lot), penalty: Penalty::Infinite, typical_dual }, share);
        }
    }

    /// `Σ z[o,j] ≤ 1` over the order's own lots.
    fn choose_one_last_lot(&mut self, order: usize) {
        let own = self.book.lines(order).map(|line| self.z(order, line.product)).collect_vec();
        if own.len() > 2 {
            self.add_packing_row(&own, 1, Penalty::Infinite);
        }
    }

    /// At most `most` of the `columns` of `z` are 1, or the `penalty` is due.
    pub fn add_packing_row(&mut self, columns: &[usize], most: i64, penalty: Penalty) {
        let dual = match penalty {
            Penalty::Infinite => columns.iter().map(|&column| self.savings[column]).min().unwrap_or(0),
            Penalty::Linear(cost) | Penalty::Triangular(cost) => cost.saturating_mul(columns.len() as Cost),
        };
        let terms = columns.iter().map(|&column| (column, 1));
        let typical_dual = ROUNDS.typical_duals.1 * dual.max(1) as f64;
        self.program.add_row(Row { terms, right: most, penalty, typical_dual }, 0.0);
    }

    /// Raises the run's bound until that no longer pays.
    pub fn raise(&mut self, control: &Control) {
        while !self.has_stalled(control) && self.improve(control).is_ok() && !control.should_stop() {}
    }

    /// One round of cuts and iterations. It raises the run's bound even if it is stopped.
    pub fn improve(&mut self, control: &Control) -> Result<(), Stopped> {
        let (fixed_rows, round) = (*self.fixed_rows.get_or_insert(self.program.rows()), self.bounds.len());
        if round >= ROUNDS.first_round_of_cuts {
            self.program.drop_idle_rows(fixed_rows);
            for cycle in odd_cycles::violated(self, control)? {
                self.add_packing_row(&cycle, cycle.len() as i64 / 2, Penalty::Infinite);
            }
        }
        let outcome = self.program.iterate(ROUNDS.iterations.0 + ROUNDS.iterations.1 * round, control);
        let bound = (self.constant - self.program.bound()).max(0) as Cost;
        control.raise_bound(bound);
        outcome.map(|()| self.bounds.push(bound.max(self.bounds.last().copied().unwrap_or(0))))
    }

    /// Whether the last rounds gained little against the gap that is left, or against the lead of another bound.
    pub fn has_stalled(&self, control: &Control) -> bool {
        let [.., earlier, _, _, latest] = self.bounds[..] else { return false };
        let gap = control.best_cost().map_or(latest / 10, |cost| cost - latest);
        let deficit = control.bound().unwrap_or(latest) - latest;
        latest - earlier <= (gap / 100).max(deficit / 3)
    }

    /// The lots by the work that precedes their middles in the program's solution.
    pub fn rounded_sequence(&self) -> Vec<usize> {
        let lengths = (0..self.book.products.len()).map(|lot| self.book.lot_time(lot) as f64).collect_vec();
        let mut middles = lengths.iter().map(|length| length / 2.0).collect_vec();
        for [a, b] in (0..lengths.len()).array_combinations() {
            let is_a_first = f64::from(self.program.values()[self.pair(a, b)]);
            middles[b] += is_a_first * lengths[a];
            middles[a] += (1.0 - is_a_first) * lengths[b];
        }
        (0..lengths.len()).sorted_by(|&a, &b| middles[a].total_cmp(&middles[b])).collect()
    }
}
