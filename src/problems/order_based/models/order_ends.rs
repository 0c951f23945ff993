//! The times that `position` needs where the cost depends on which order ends when.

use good_lp::{Expression, Variable, constraint};
use itertools::Itertools;

use super::assignment::Assignment;
use crate::milp::{Builder, Size, Values, sum};
use crate::problems::order_based::orders::Orders;
use crate::problems::order_book::PlainBook;
use crate::problems::order_book::goal::Completions;
use crate::run::{Cost, Stopped};

pub struct OrderEnds {
    /// `F[k]`.
    position_end: Vec<Variable>,
    completions: Completions,
}

impl OrderEnds {
    pub fn size(book: &PlainBook) -> Size {
        let (orders, products) = (book.orders.len() as f64, book.products.len() as f64);
        let nonzeros = orders * (5.0 * orders + products + 5.0);
        Size { columns: orders, rows: orders * (orders + 2.0) + 1.0, nonzeros } + Completions::size(book)
    }

    /// `saved` is the time saved at each position.
    pub fn new(
        orders: &Orders<'_>,
        model: &mut Builder<'_>,
        places: &Assignment,
        saved: impl Iterator<Item = Expression>,
    ) -> Result<Self, Stopped> {
        let position_end = (0..orders.count()).map(|k| model.time("F", &[k], 0, orders.book.horizon)).collect();
        let ends = Self { position_end, completions: Completions::new(orders.book, model)? };
        ends.time_each_position(orders, model, places, saved)?;
        ends.end_orders_with_their_positions(orders, model, places)?;
        Ok(ends)
    }

    /// `F[k] = F[k−1] + Σ total[o]·x[o,k] − saved[k]`.
    fn time_each_position(
        &self,
        orders: &Orders<'_>,
        model: &mut Builder<'_>,
        places: &Assignment,
        saved: impl Iterator<Item = Expression>,
    ) -> Result<(), Stopped> {
        for (k, saved) in saved.enumerate() {
            let total = sum(places.0.iter().zip(&orders.totals).map(|(at, &total)| total as f64 * at[k]));
            let before = sum(self.position_end[..k].last());
            model.row("position_end", &[k], constraint!(self.position_end[k] == before + total - saved))?;
        }
        Ok(())
    }

    /// `T[o] ≥ F[k] − M·(1 − x[o,k])`, where `M` is the most that `k` orders take. Two more rows only strengthen the
    /// relaxation: an order waits at least for the shortest others, and the completions are the positions' ends.
    fn end_orders_with_their_positions(
        &self,
        orders: &Orders<'_>,
        model: &mut Builder<'_>,
        places: &Assignment,
    ) -> Result<(), Stopped> {
        let sums = |times: Vec<Cost>| times.into_iter().scan(0, |sum, time| Some(std::mem::replace(sum, *sum + time)));
        let shortest = sums((0..orders.count()).map(|order| orders.shortest_time(order)).sorted().collect());
        let longest =
            orders.totals.iter().sorted().rev().scan(0, |sum, time| Some(*sum + time).inspect(|&it| *sum = it));
        let (shortest, longest) = (shortest.collect_vec(), longest.collect_vec());
        for (order, (at, &end)) in places.0.iter().zip(&self.completions.order_end).enumerate() {
            for (k, (&there, &big)) in at.iter().zip(&longest).enumerate() {
                model.row(
                    "order_end",
                    &[order, k],
                    constraint!(end >= self.position_end[k] - big as f64 * (1 - there)),
                )?;
            }
            let own = orders.shortest_time(order);
            let soonest = sum(at.iter().zip(&shortest).map(|(&there, before)| (before + own) as f64 * there));
            model.row("soonest_end", &[order], constraint!(end >= soonest))?;
        }
        model.row("all_ends", &[], constraint!(sum(&self.completions.order_end) >= sum(&self.position_end)))
    }

    /// `times` has each order in turn, with the time that it takes.
    pub fn set(&self, book: &PlainBook, times: impl Iterator<Item = (usize, Cost)>, values: &mut Values<'_>) {
        let (mut clock, mut completions) = (0, vec![0; book.orders.len()]);
        for ((order, time), &end) in times.zip(&self.position_end) {
            clock += time;
            completions[order] = clock;
            values.set(end, clock);
        }
        self.completions.set(book, &completions, values);
    }
}
