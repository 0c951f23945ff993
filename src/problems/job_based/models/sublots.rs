//! The sequence within each lot, which `last-lot` needs where no rule fixes it.

use good_lp::{Expression, Variable, constraint};
use itertools::Itertools;

use crate::milp::{Builder, Precedences, Size, Values, sum};
use crate::problems::order_book::goal::Goal;
use crate::problems::order_book::{PlainBook, Sequence};
use crate::run::{Cost, Stopped};

pub struct Sublots {
    /// `X[j,o,m]`: in lot `j`, order `o` precedes order `m`. Items are places in the lot's list.
    precedences: Vec<Precedences>,
    /// `S[o,j]`, by operation: how much of lot `j` is left when the order completes.
    spared: Vec<Variable>,
    goal: Goal,
}

impl Sublots {
    pub fn size(book: &PlainBook) -> Size {
        let (operations, counts) = (book.operations.len() as f64, book.products.iter().map(|it| it.operations.len()));
        let squares: f64 = counts.clone().map(|count| (count as f64).powi(2)).sum();
        let own = Size { columns: operations, rows: 2.0 * operations, nonzeros: 2.0 * operations + squares };
        own + counts.map(Precedences::size).sum() + Goal::size(book, book.products.len() as f64)
    }

    /// `finishes` is `F` by operation, and `whole_lots` is when each order's last lot ends.
    pub fn new(
        book: &PlainBook,
        model: &mut Builder<'_>,
        finishes: &[Variable],
        whole_lots: impl Iterator<Item = Expression>,
    ) -> Result<Self, Stopped> {
        let orders_of = |lot: usize| book.sublots(lot).map(|sublot| sublot.order).collect();
        let precedences =
            (0..book.products.len()).map(|lot| Precedences::new(model, "X", &[lot], orders_of(lot))).collect();
        let spared = book.operations.iter().map(|it| model.time("S", &[it.order, it.product], 0, book.horizon));
        let mut sublots = Self { precedences, spared: spared.collect(), goal: Goal::Sum };
        for lot in 0..book.products.len() {
            sublots.precedences[lot].order_totally(model, ["sublot_pair", "sublot_cycle"])?;
            sublots.spare_later_sublots(book, model, finishes, lot)?;
        }
        let spared = book.orders.iter().map(|order| sum(order.operations.iter().map(|&it| sublots.spared[it])));
        let completions = whole_lots.zip(spared).map(|(end, spared)| end - spared).collect();
        sublots.goal = Goal::new(book, model, completions)?;
        Ok(sublots)
    }

    /// `S[o,j] ≤ Σ p[m,j]·X[j,o,m]`, and `S[o,j] ≤ (Σ p[m,j])·F[o,j]`, over the lot's other orders `m`.
    fn spare_later_sublots(
        &self,
        book: &PlainBook,
        model: &mut Builder<'_>,
        finishes: &[Variable],
        lot: usize,
    ) -> Result<(), Stopped> {
        let times = book.sublots(lot).map(|sublot| sublot.time).collect_vec();
        for (place, &operation) in book.products[lot].operations.iter().enumerate() {
            let (spared, index) = (self.spared[operation], [book.operations[operation].order, lot]);
            let others = (0..times.len()).filter(|&other| other != place);
            let later = sum(others.map(|other| times[other] as f64 * self.precedences[lot].before(place, other)));
            let most = (times.iter().sum::<Cost>() - times[place]) as f64;
            model.row("spares_later", &index, constraint!(spared <= later))?;
            model.row("spares_in_last", &index, constraint!(spared <= most * finishes[operation]))?;
        }
        Ok(())
    }

    /// `last` is each order's last lot.
    pub fn set(&self, book: &PlainBook, sequence: &[usize], last: &[usize], values: &mut Values<'_>) {
        let (mut lot_end, mut completions) = (0, vec![0; book.orders.len()]);
        for run in sequence.chunk_by(|&a, &b| book.operations[a].product == book.operations[b].product) {
            let lot = book.operations[run[0]].product;
            let place = |operation: &usize| book.products[lot].operations.iter().position(|other| other == operation);
            self.precedences[lot].set(&run.iter().filter_map(place).collect_vec(), values);
            lot_end += book.lot_time(lot);
            let mut later = 0;
            for &operation in run.iter().rev() {
                let sublot = book.operations[operation];
                if last[sublot.order] == lot {
                    values.set(self.spared[operation], later);
                    completions[sublot.order] = lot_end - later;
                }
                later += sublot.time;
            }
        }
        self.goal.set(book, &completions, values);
    }

    pub fn sequence(&self, book: &PlainBook, lots: &[usize], values: &Values<'_>) -> Sequence {
        let operations_of = |&lot: &usize| {
            self.precedences[lot].order(values).into_iter().map(move |place| book.products[lot].operations[place])
        };
        lots.iter().flat_map(operations_of).collect()
    }
}
