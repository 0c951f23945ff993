//! `position`: orders at positions, with each saving handed from one position to the next.

use good_lp::{Variable, constraint};
use itertools::{Itertools, iproduct};

use super::assignment::Assignment;
use super::order_ends::OrderEnds;
use crate::contract::{Formulator, Model};
use crate::milp::{Builder, Formulation, Size, Values, sum};
use crate::problems::order_based::blocks::between;
use crate::problems::order_based::orders::{Link, NO_LINK, Orders, POSITIONAL};
use crate::problems::order_book::{OrderBook, PlainBook, Sequence};
use crate::run::Stopped;

pub const MODEL: Model<OrderBook> = Model {
    name: "position",
    about: "orders at positions, with a variable for each saved setup (ours)",
    objectives: &[],
    parameters: &[],
    is_relaxation: false,
    formulator: Formulator::Plain {
        size,
        build: |book, model, _| {
            let orders = Orders::new(book);
            let mut variables = Variables {
                places: Assignment::new(model, "x", orders.count())?,
                orders,
                boundaries: vec![],
                ends: None,
            };
            for position in 1..variables.orders.count() {
                let boundary = variables.add_boundary(model, position);
                variables.balance_links(model, &boundary, position)?;
                variables.link_placed_orders(model, &boundary, position)?;
                variables.boundaries.push(boundary);
            }
            variables.separate_first_from_last(model)?;
            if POSITIONAL.contains(&book.objective) {
                variables.minimise(model);
            } else {
                let Variables { orders, places, boundaries, .. } = &variables;
                let saved =
                    |it: &Boundary| sum(orders.savings[1..].iter().zip(&it.saved).map(|(&time, &z)| time as f64 * z));
                let saved = [0.into()].into_iter().chain(boundaries.iter().map(saved));
                variables.ends = Some(OrderEnds::new(orders, model, places, saved)?);
            }
            Ok(Box::new(variables))
        },
    },
};

fn size(book: &PlainBook) -> Size {
    let (orders, products, lines) =
        (book.orders.len() as f64, book.products.len() as f64, book.operations.len() as f64);
    let size = Size {
        columns: orders * (orders + 2.0 * lines + products),
        rows: orders * 2.0 * (1.0 + orders + lines + products),
        nonzeros: orders * (4.0 * orders + 10.0 * lines + 2.0 * products),
    };
    if POSITIONAL.contains(&book.objective) { size } else { size + OrderEnds::size(book) }
}

/// The variables between a position and the one before it.
struct Boundary {
    /// `z[k,p]`, by link from 1.
    saved: Vec<Variable>,
    /// `give[o,k−1,p]` and `take[o,k,p]`, by order and its links.
    hands: Vec<Vec<(Variable, Variable)>>,
}

struct Variables<'a> {
    orders: Orders<'a>,
    places: Assignment,
    /// From the second position on.
    boundaries: Vec<Boundary>,
    /// Only with weights or due dates.
    ends: Option<OrderEnds>,
}

impl Variables<'_> {
    fn product(&self, link: Link) -> usize {
        self.orders.products[link].expect("only real links have variables")
    }

    fn hand(&self, boundary: &Boundary, order: usize, link: Link) -> (Variable, Variable) {
        boundary.hands[order][self.orders.links[order].partition_point(|&other| other < link)]
    }

    fn add_boundary(&self, model: &mut Builder<'_>, position: usize) -> Boundary {
        let saved =
            (1..self.orders.savings.len()).map(|link| model.binary("z", &[position, self.product(link)])).collect();
        let mut hand = |order: usize, link: Link| {
            let give = model.continuous("give", &[order, position - 1, self.product(link)], 0.0, 1.0);
            (give, model.continuous("take", &[order, position, self.product(link)], 0.0, 1.0))
        };
        let links = self.orders.links.iter().enumerate();
        Boundary {
            saved,
            hands: links.map(|(order, links)| links.iter().map(|&it| hand(order, it)).collect()).collect(),
        }
    }

    /// `Σ give = z = Σ take`, and no order feeds itself: `give[o,k−1,p] + take[o,k,p] ≤ z[k,p]`.
    fn balance_links(&self, model: &mut Builder<'_>, boundary: &Boundary, position: usize) -> Result<(), Stopped> {
        for (link, &saved) in (1..).zip(&boundary.saved) {
            let (wanting, product) = (&self.orders.wanting[link], self.product(link));
            let hands = wanting.iter().map(|&order| self.hand(boundary, order, link));
            model.row("given", &[position, product], constraint!(sum(hands.clone().map(|hand| hand.0)) == saved))?;
            model.row("taken", &[position, product], constraint!(sum(hands.clone().map(|hand| hand.1)) == saved))?;
            for (&order, (give, take)) in wanting.iter().zip(hands) {
                model.row("not_itself", &[order, position, product], constraint!(give + take <= saved))?;
            }
        }
        Ok(())
    }

    /// `Σ_p give[o,k,p] ≤ x[o,k]`, and the same for `take`.
    fn link_placed_orders(&self, model: &mut Builder<'_>, boundary: &Boundary, position: usize) -> Result<(), Stopped> {
        for (order, hands) in boundary.hands.iter().enumerate().filter(|(_, hands)| !hands.is_empty()) {
            let (given, taken) = (sum(hands.iter().map(|hand| hand.0)), sum(hands.iter().map(|hand| hand.1)));
            model.row("give_one", &[order, position - 1], constraint!(given <= self.places.0[order][position - 1]))?;
            model.row("take_one", &[order, position], constraint!(taken <= self.places.0[order][position]))?;
        }
        Ok(())
    }

    /// `take[o,k,p] + give[o,k,p] ≤ x[o,k]` for an order of several products.
    fn separate_first_from_last(&self, model: &mut Builder<'_>) -> Result<(), Stopped> {
        for (position, pair) in (1..).zip(self.boundaries.windows(2)) {
            for order in (0..self.orders.count()).filter(|&order| !self.orders.is_single[order]) {
                for (index, &link) in self.orders.links[order].iter().enumerate() {
                    let both = pair[0].hands[order][index].1 + pair[1].hands[order][index].0;
                    let row = constraint!(both <= self.places.0[order][position]);
                    model.row("first_or_last", &[order, position, self.product(link)], row)?;
                }
            }
        }
        Ok(())
    }

    /// The link that `sequence` has before each of its orders.
    fn links_of(&self, sequence: &[usize]) -> Vec<Link> {
        let operations = sequence.iter().map(|&operation| self.orders.book.operations[operation]);
        let later = operations.tuple_windows().filter(|(a, b)| a.order != b.order).map(|(last, first)| {
            let is_kept = |&&link: &&Link| last.product == first.product && self.product(link) == first.product;
            self.orders.links[first.order].iter().find(is_kept).copied().unwrap_or(NO_LINK)
        });
        [NO_LINK].into_iter().chain(later).collect()
    }

    fn minimise(&self, model: &mut Builder<'_>) {
        let orders = &self.orders;
        for (order, position) in iproduct!(0..orders.count(), 0..orders.count()) {
            model.minimise((orders.weight(position) * orders.totals[order]) as f64 * self.places.0[order][position]);
        }
        for (position, boundary) in (1..).zip(&self.boundaries) {
            for (&saving, &saved) in orders.savings[1..].iter().zip(&boundary.saved) {
                model.minimise(-(orders.weight(position) * saving) as f64 * saved);
            }
        }
    }
}

impl Formulation<Sequence> for Variables<'_> {
    fn start(&self, sequence: &Sequence, values: &mut Values<'_>) {
        let permutation = self.orders.permutation(sequence);
        let links = if self.ends.is_some() { self.links_of(sequence) } else { self.orders.best_links(&permutation) };
        if let Some(ends) = &self.ends {
            let time =
                |(&order, &link): (&usize, &Link)| (order, self.orders.totals[order] - self.orders.savings[link]);
            ends.set(self.orders.book, permutation.iter().zip(&links).map(time), values);
        }
        for (position, (&order, link)) in permutation.iter().zip(links).enumerate() {
            values.turn_on(self.places.0[order][position]);
            if link != NO_LINK {
                let boundary = &self.boundaries[position - 1];
                values.turn_on(boundary.saved[link - 1]);
                values.turn_on(self.hand(boundary, permutation[position - 1], link).0);
                values.turn_on(self.hand(boundary, order, link).1);
            }
        }
    }

    fn schedule(&self, values: &Values<'_>) -> Option<Sequence> {
        if self.ends.is_none() {
            return Some(self.places.schedule(&self.orders, values));
        }
        let kept =
            |boundary: &Boundary| Some(self.product(1 + boundary.saved.iter().position(|&it| values.is_on(it))?));
        let ends = [None].into_iter().chain(self.boundaries.iter().map(kept)).chain([None]).tuple_windows();
        let book = self.orders.book;
        let operations_of = |(order, (first, last)): (usize, _)| {
            between(&book.orders[order].operations, |operation| book.operations[operation].product, [first, last])
        };
        Some(self.places.permutation(&self.orders, values).into_iter().zip(ends).flat_map(operations_of).collect())
    }
}
