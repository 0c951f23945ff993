//! `segment`: a relaxation of total completion that cuts the schedule at each completion.

use good_lp::{Expression, Variable, constraint};
use itertools::{Itertools, iproduct};
use rustc_hash::FxHashMap;

use super::structure::Positions;
use super::{dimensions, label};
use crate::contract::{Formulator, Model, Objective};
use crate::milp::{Builder, Formulation, Size, Values, sum};
use crate::problems::interleaved::segments::{RelaxedSchedule, sequence_by_segments};
use crate::problems::interleaved::shop::Shop;
use crate::problems::order_book::{OrderBook, PlainBook, Sequence};
use crate::run::Stopped;

pub const MODEL: Model<OrderBook> = Model {
    name: "segment",
    about: "segments between completions, each a path through products; far stronger bounds than m1 to m4",
    objectives: &[Objective::TotalCompletion],
    parameters: &[],
    is_relaxation: true,
    formulator: Formulator::Plain {
        size,
        build: |book, model, _| {
            let orders = Positions::new(model, "y", &(0..book.orders.len()).map(|order| vec![order]).collect_vec())?;
            let mut variables =
                Variables { shop: Shop::new(book), orders, made: vec![], arcs: FxHashMap::default(), last: vec![] };
            variables.make_operations_in_time(model)?;
            variables.route_each_segment(model)?;
            variables.forbid_two_cycles(model)?;
            variables.make_only_in_visits(model)?;
            variables.end_with_the_completing_order(model)?;
            Ok(Box::new(variables))
        },
    },
};

fn size(book: &PlainBook) -> Size {
    let [orders, products, count] = dimensions(book);
    let (made, arcs) = (count * orders * (orders + 1.0) / 2.0, orders * products * (products + 1.0));
    let visits = orders * (count + products * (orders + 1.0) / 2.0);
    let own = Size {
        columns: made + arcs + 2.0 * orders * products,
        rows: orders * (count + 3.0 * products) + visits + arcs + 1.0,
        nonzeros: 3.0 * made + 2.0 * visits + 8.0 * arcs + 2.0 * orders * (count + 2.0 * products),
    };
    own + Positions::size(orders)
}

struct Variables<'a> {
    shop: Shop<'a>,
    /// `y[o,k]`.
    orders: Positions,
    /// `w[o,j,k,t]`, by operation, position and segment up to that position.
    made: Vec<Vec<Vec<Variable>>>,
    /// `x[i,j,t]`, with the start as the last `i`.
    arcs: FxHashMap<[usize; 3], Variable>,
    /// By segment and product: `v[j,t]`, it is entered, and `last[j,t]`, it ends the segment.
    last: Vec<Vec<[Variable; 2]>>,
}

impl Variables<'_> {
    fn weight(&self, segment: usize) -> f64 {
        (self.shop.orders() - segment) as f64
    }

    fn mounted(&self, product: usize, segment: usize) -> Expression {
        sum(segment.checked_sub(1).map(|before| self.last[before][product][1]))
    }

    fn available(&self, product: usize, segment: usize) -> Expression {
        self.mounted(product, segment) + self.last[segment][product][0]
    }

    /// `Σ w[o,j,k,t] = y[o,k]` over `t ≤ k`.
    fn make_operations_in_time(&mut self, model: &mut Builder<'_>) -> Result<(), Stopped> {
        let book = self.shop.book;
        for (index, operation) in book.operations.iter().enumerate() {
            let mut by_position = Vec::new();
            for (position, &there) in self.orders.at[operation.order].iter().enumerate() {
                let own = (0..=position)
                    .map(|segment| model.binary("w", &label(book, index, &[position, segment])))
                    .collect_vec();
                model.row("made", &label(book, index, &[position]), constraint!(sum(&own) == there))?;
                model.minimise(sum(own
                    .iter()
                    .enumerate()
                    .map(|(at, &it)| self.weight(at) * operation.time as f64 * it)));
                by_position.push(own);
            }
            self.made.push(by_position);
        }
        Ok(())
    }

    /// One path a segment, from where the last one ended. Changeovers take their quickest way.
    fn route_each_segment(&mut self, model: &mut Builder<'_>) -> Result<(), Stopped> {
        let (shop, products) = (&self.shop, self.shop.products());
        let closed =
            shop.is_tabulated().then(|| shop.closure(|it| shop.can_revisit(it), model.control())).transpose()?;
        let distance = |from, to| closed.as_ref().map_or(shop.cheapest_entry[to], |closed| closed.changeover(from, to));
        for segment in 0..shop.orders() {
            let (sources, mut visits) = (products + usize::from(segment == 0), Vec::new());
            for to in 0..products {
                let mut entries = Expression::default();
                for from in (0..sources).filter(|&from| from != to) {
                    let arc = if from == shop.start {
                        model.binary("first", &[to])
                    } else {
                        model.binary("x", &[from, to, segment])
                    };
                    model.minimise(self.weight(segment) * distance(from, to) as f64 * arc);
                    self.arcs.insert([from, to, segment], arc);
                    entries += arc;
                }
                visits.push(["v", "last"].map(|name| model.binary(name, &[to, segment])));
                model.row("visited", &[to, segment], constraint!(entries == visits[to][0]))?;
            }
            self.last.push(visits);
            for from in 0..sources {
                let exits = sum((0..products).filter_map(|to| self.arcs.get(&[from, to, segment])));
                match self.last[segment].get(from) {
                    Some(&[_, last]) => model.row(
                        "left",
                        &[from, segment],
                        constraint!(exits + last == self.available(from, segment)),
                    )?,
                    None => model.row("one_first", &[], constraint!(exits == 1))?,
                }
            }
        }
        Ok(())
    }

    /// `x[i,j,t] + x[j,i,t] ≤ v[i,t] + last[i,t−1] + last[j,t−1]`: only the mounted product is returned to.
    fn forbid_two_cycles(&self, model: &mut Builder<'_>) -> Result<(), Stopped> {
        let products = 0..self.shop.products();
        for (segment, a, b) in iproduct!(0..self.shop.orders(), products.clone(), products).filter(|it| it.1 != it.2) {
            let both = self.arcs[&[a, b, segment]] + self.arcs[&[b, a, segment]];
            model.row(
                "two_cycle",
                &[a, b, segment],
                constraint!(both <= self.available(a, segment) + self.mounted(b, segment)),
            )?;
        }
        Ok(())
    }

    /// Making `j` in `t` needs it there: summed over positions for each order, and over orders for each position.
    fn make_only_in_visits(&self, model: &mut Builder<'_>) -> Result<(), Stopped> {
        let (book, count) = (self.shop.book, self.shop.orders());
        for ((index, product), segment) in iproduct!(book.products.iter().enumerate(), 0..count) {
            for &operation in &product.operations {
                let made = sum(self.made[operation][segment..].iter().map(|own| own[segment]));
                model.row(
                    "order_visit",
                    &label(book, operation, &[segment]),
                    constraint!(made <= self.available(index, segment)),
                )?;
            }
            for position in segment..count {
                let made = sum(product.operations.iter().map(|&operation| self.made[operation][position][segment]));
                model.row(
                    "position_visit",
                    &[index, position, segment],
                    constraint!(made <= self.available(index, segment)),
                )?;
            }
        }
        Ok(())
    }

    /// `last[j,t] ≤ Σ w[o,j,t,t]`.
    fn end_with_the_completing_order(&self, model: &mut Builder<'_>) -> Result<(), Stopped> {
        for ((index, product), segment) in iproduct!(self.shop.book.products.iter().enumerate(), 0..self.shop.orders())
        {
            let made = sum(product.operations.iter().map(|&operation| self.made[operation][segment][segment]));
            model.row("completes", &[index, segment], constraint!(self.last[segment][index][1] <= made))?;
        }
        Ok(())
    }
}

impl Formulation<Sequence> for Variables<'_> {
    fn start(&self, sequence: &Sequence, values: &mut Values<'_>) {
        let relaxed = RelaxedSchedule::of(self.shop.book, sequence);
        self.orders.set(&relaxed.orders, values);
        for product in 0..self.shop.products() {
            for (segment, stage) in relaxed.stages(self.shop.book, product).into_iter().enumerate() {
                let [entered, last] = self.last[segment][product];
                values.set(last, stage.ends.into());
                if stage.enters() {
                    values.turn_on(entered);
                    values.turn_on(self.arcs[&[stage.source, product, segment]]);
                }
                stage
                    .pick
                    .into_iter()
                    .for_each(|(operation, made)| values.turn_on(self.made[operation][segment][made]));
            }
        }
    }

    fn schedule(&self, values: &Values<'_>) -> Option<Sequence> {
        let made = |operation: usize| {
            let choices = self.made[operation].iter().flat_map(|own| own.iter().enumerate());
            choices.max_by(|a, b| values.get(*a.1).total_cmp(&values.get(*b.1))).map_or(0, |(segment, _)| segment)
        };
        let last =
            self.last.iter().map(|visits| visits.iter().map(|it| values.get(it[1])).position_max_by(f64::total_cmp));
        Some(sequence_by_segments(&self.shop, &self.orders.items(values), made, &last.collect::<Option<Vec<_>>>()?))
    }
}
