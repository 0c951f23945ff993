//! The decomposition into whole sequences. The master mixes them, and holds each order's completion
//! above the mean end of each of its operations; pricing is Smith's rule with the duals as weights.
//! The rows of `last-lot` bound the same completions. Branching fixes the lots from the end, where the orders finish.

mod last_lot_rows;

use itertools::Itertools;

use super::bounds::earliest_completion;
use super::lots::Lots;
use crate::contract::Method;
use crate::methods::branch_and_price::{
    self, Branching, Column, Decomposition, Layout, Mixture, Node, Priced, Pricing,
};
use crate::milp::{Name, Sense};
use crate::problems::order_book::weights::{ends_of, smith_sequence};
use crate::problems::order_book::{OrderBook, PlainBook, Sequence};
use crate::run::{Cost, Result, Run};
use last_lot_rows::LastLotRows;

pub const DECOMPOSITION: Method<OrderBook> =
    Method::new("sequences", "a column is a whole sequence, priced by Smith's rule", |book, run, options| {
        branch_and_price::solve(&Sequences::new(book, run)?, run, options)
    });

/// Smith's rule gets whole weights of this sum, whose rounding lies far within the engine's allowance.
const TOTAL_WEIGHT: f64 = (1_u64 << 61) as f64;

/// The last lot of the orders that no earlier decision has finished.
type Decision = usize;

pub struct Sequences<'a> {
    lots: Lots<'a>,
    /// The master counts time in this unit: a power of two near the horizon.
    unit: f64,
    last_lot: Option<LastLotRows>,
}

/// What a node's decisions leave open, and what they fix.
struct Split {
    /// The lots that unfinished orders want. The others run as late as they can, which delays nobody.
    open: Vec<usize>,
    /// The operations after them, in the best order.
    tail: Sequence,
}

impl<'a> Sequences<'a> {
    pub fn new(book: &'a PlainBook, run: &Run<Sequence>) -> Result<Self> {
        let unit = book.horizon.unsigned_abs().next_power_of_two() as f64;
        Ok(Self { lots: Lots::new(book), unit, last_lot: LastLotRows::new(book, run)? })
    }

    pub fn column(&self, sequence: Sequence) -> Column<Sequence> {
        let ends = ends_of(self.lots.book, &sequence).into_iter();
        let terms = ends.map(|end| -(end as f64) / self.unit).enumerate().collect();
        Column { block: 0, cost: 0.0, terms, part: sequence }
    }

    fn finished_orders(&self, node: &Node<'_, Decision>) -> Vec<bool> {
        let mut is_finished = vec![false; self.lots.book.orders.len()];
        let sublots = node.decisions.iter().flat_map(|&lot| &self.lots.lots[lot].sublots);
        sublots.for_each(|&(order, _)| is_finished[order] = true);
        is_finished
    }

    fn split(&self, node: &Node<'_, Decision>) -> Split {
        let (is_finished, lots) = (self.finished_orders(node), &self.lots.lots);
        let mut open = self.lots.order_finishing_in(node.decisions);
        let mut sequence = self.lots.sequence(&open);
        open.retain(|&lot| lots[lot].sublots.iter().any(|&(order, _)| !is_finished[order]));
        let tail = sequence.split_off(open.iter().map(|&lot| lots[lot].sublots.len()).sum());
        Split { open, tail }
    }
}

impl Decomposition for Sequences<'_> {
    type Schedule = Sequence;
    type Part = Sequence;
    type Decision = Decision;

    fn layout(&self) -> Layout {
        let book = self.lots.book;
        let mut layout = Layout::new(book.horizon * book.orders.len() as Cost);
        layout.add_block(1..=1);
        for order in 0..book.orders.len() {
            let earliest = earliest_completion(&self.lots, order) as f64 * (1.0 - f64::EPSILON);
            layout.add_static(Name::new("C", &[order]), self.unit, (earliest / self.unit, 1.0));
        }
        for operation in &book.operations {
            let name = Name::new("order_end", &[operation.order, operation.product]);
            layout.add_row(name, &[(operation.order, 1.0)], Sense::AtLeast, 0.0);
        }
        self.last_lot.iter().for_each(|rows| rows.add_to(&mut layout, book, self.unit));
        layout
    }

    fn columns_of(&self, sequence: &Sequence) -> Vec<Column<Sequence>> {
        vec![self.column(sequence.clone())]
    }

    fn price(&self, pricing: &Pricing<'_>, node: &Node<'_, Decision>) -> Priced<Sequence> {
        let duals = &pricing.duals[..self.lots.book.operations.len()];
        let total = duals.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        let weights = duals.iter().map(|dual| i128::from((dual / total * TOTAL_WEIGHT) as i64)).collect_vec();
        let Split { mut open, tail } = self.split(node);
        let column = self.column([smith_sequence(self.lots.book, &weights, &mut open), tail].concat());
        Priced { reduced_cost_bound: Some(pricing.value(&column)), columns: vec![column] }
    }

    fn admits(&self, column: &Column<Sequence>, node: &Node<'_, Decision>) -> bool {
        let last_lot = column.part.last().map(|&operation| self.lots.book.operations[operation].product);
        // The first test is the quick one, and most columns fail it.
        node.decisions.first().is_none_or(|&lot| Some(lot) == last_lot && column.part.ends_with(&self.split(node).tail))
    }

    fn narrow(&self, ranges: &mut [(f64, f64)], node: &Node<'_, Decision>) {
        if let Some(rows) = &self.last_lot {
            let sequence = self.lots.order_finishing_in(node.decisions);
            rows.narrow(&mut ranges[self.lots.book.orders.len()..], &sequence, self.split(node).open.len());
        }
    }

    /// The open lots by their mean place in the mixture.
    fn schedule(&self, mixture: &Mixture<Sequence>, node: &Node<'_, Decision>) -> Option<Sequence> {
        let book = self.lots.book;
        let mut places = vec![0.0; book.products.len()];
        for (column, weight) in &mixture.columns {
            for (place, lot) in super::lots::sequence_of_lots(book, &column.part).into_iter().enumerate() {
                places[lot] += weight * place as f64;
            }
        }
        let mut order = self.lots.order_finishing_in(node.decisions);
        order[..self.split(node).open.len()].sort_by(|&a, &b| places[a].total_cmp(&places[b]));
        Some(self.lots.sequence(&order))
    }

    /// Long lots that finish few orders are the likeliest to be last.
    fn branch(&self, _: &Mixture<Sequence>, node: &Node<'_, Decision>) -> Branching<Decision> {
        let (is_finished, mut open) = (self.finished_orders(node), self.split(node).open);
        let orders_a_tick = |lot: usize| {
            let lot = &self.lots.lots[lot];
            lot.finishing(|order| !is_finished[order]).0 as f64 / lot.length as f64
        };
        open.sort_by(|&a, &b| orders_a_tick(a).total_cmp(&orders_a_tick(b)));
        if open.is_empty() { Branching::Exhausted } else { Branching::Children(open) }
    }
}
