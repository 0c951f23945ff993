//! The columns and first rows of the due-date segment program, and the schedule of a whole solution.

use itertools::{Itertools, iproduct};

use crate::methods::flows::euler_trail;
use crate::milp::IntegerRow;
use crate::milp::Sense;
use crate::problems::interleaved::shop::Shop;
use crate::problems::order_book::Sequence;
use crate::run::Cost;

/// The columns are the lateness, the segments' ends, and then those of `visits`, `last`, `arc` and `made`.
pub struct Model<'a> {
    pub shop: &'a Shop<'a>,
    /// By segment, rising: the orders that are due by then are complete at its end.
    pub dues: Vec<Cost>,
    /// By operation, and one more: its first column, which is that of segment 0.
    made_from: Vec<usize>,
}

impl<'a> Model<'a> {
    /// The last of the `dues` must be the latest of all.
    pub fn new(shop: &'a Shop<'a>, dues: Vec<Cost>) -> Self {
        let mut model = Self { shop, dues, made_from: Vec::new() };
        let mut next = model.arc(0, 0, model.segments());
        model.made_from.push(next);
        for operation in &shop.book.operations {
            next += 1 + model.dues.partition_point(|&due| due < shop.book.orders[operation.order].due);
            model.made_from.push(next);
        }
        model
    }

    pub fn segments(&self) -> usize {
        self.dues.len()
    }

    pub fn columns(&self) -> usize {
        self.made_from[self.shop.operations()]
    }

    fn end(&self, segment: usize) -> usize {
        1 + segment
    }

    /// How often the segment changes over to the product.
    pub fn visits(&self, product: usize, segment: usize) -> usize {
        self.end(self.segments()) + segment * self.shop.products() + product
    }

    /// Whether the product is mounted at the segment's end.
    pub fn last(&self, product: usize, segment: usize) -> usize {
        self.visits(product, self.segments() + segment)
    }

    /// How often the segment changes from one product, or from the start, to another.
    pub fn arc(&self, from: usize, to: usize, segment: usize) -> usize {
        self.last(0, self.segments()) + (segment * (self.shop.start + 1) + from) * self.shop.products() + to
    }

    /// By segment, up to its order's: whether the operation is made there.
    pub fn made(&self, operation: usize) -> std::ops::Range<usize> {
        self.made_from[operation]..self.made_from[operation + 1]
    }

    /// The segment of any column after the ends.
    pub fn segment_of(&self, column: usize) -> usize {
        let products = self.shop.products();
        match self.made_from.partition_point(|&first| first <= column).checked_sub(1) {
            Some(operation) => column - self.made_from[operation],
            None if column >= self.arc(0, 0, 0) => (column - self.arc(0, 0, 0)) / ((products + 1) * products),
            None => (column - self.visits(0, 0)) / products % self.segments(),
        }
    }

    /// Where the segment can come to `to` from.
    pub fn sources(&self, to: usize, segment: usize) -> impl Iterator<Item = usize> + use<> {
        (0..self.shop.products() + usize::from(segment == 0)).filter(move |&from| from != to)
    }

    /// The columns that make operations of `product` in `segment`, each with its operation.
    fn lot(&self, product: usize, segment: usize) -> impl Iterator<Item = (usize, usize)> {
        let operations = self.shop.book.products[product].operations.iter();
        operations.filter_map(move |&operation| Some((self.made(operation).nth(segment)?, operation)))
    }

    pub fn ranges(&self) -> Vec<(Cost, Cost)> {
        let (book, mut ranges) = (self.shop.book, vec![(0, 0); self.columns()]);
        let earliest_due = book.orders.iter().map(|order| order.due).min().unwrap_or(0);
        ranges[0] = (-earliest_due, book.horizon - earliest_due);
        ranges[self.made_from[0]..].fill((0, 1));
        for (segment, product) in iproduct!(0..self.segments(), 0..self.shop.products()) {
            let most = self.lot(product, segment).count() as Cost;
            (ranges[self.end(segment)].1, ranges[self.last(product, segment)].1) = (book.horizon, 1);
            ranges[self.visits(product, segment)].1 = most;
            self.sources(product, segment).for_each(|from| ranges[self.arc(from, product, segment)].1 = most);
        }
        ranges
    }

    /// IntegerRow `t` is the due date of segment `t`.
    pub fn rows(&self) -> Vec<IntegerRow> {
        let (products, segments) = (0..self.shop.products(), 0..self.segments());
        let mut rows = segments.clone().map(|segment| self.ends_in_time(segment)).collect_vec();
        rows.extend(segments.clone().map(|segment| self.takes_its_time(segment)));
        rows.push(once(products.clone().map(|to| self.arc(self.shop.start, to, 0))));
        rows.extend((0..self.shop.operations()).map(|operation| once(self.made(operation))));
        for (segment, product) in iproduct!(segments, products) {
            rows.extend([Self::is_entered, Self::is_left, Self::is_worked_on].map(|row| row(self, product, segment)));
        }
        rows
    }

    /// `L − end[t] ≥ −due[t]`.
    fn ends_in_time(&self, segment: usize) -> IntegerRow {
        IntegerRow { terms: vec![(0, 1), (self.end(segment), -1)], sense: Sense::AtLeast, right: -self.dues[segment] }
    }

    /// `end[t] ≥ end[t−1] + Σ changeover·arc + Σ time·made`.
    fn takes_its_time(&self, segment: usize) -> IntegerRow {
        let (shop, mut terms) = (self.shop, vec![(self.end(segment), 1)]);
        terms.extend(segment.checked_sub(1).map(|before| (self.end(before), -1)));
        for to in 0..shop.products() {
            terms.extend(
                self.sources(to, segment).map(|from| (self.arc(from, to, segment), -shop.changeover(from, to))),
            );
            terms.extend(self.lot(to, segment).map(|(made, operation)| (made, -shop.book.operations[operation].time)));
        }
        terms.retain(|term| term.1 != 0);
        IntegerRow { terms, sense: Sense::AtLeast, right: 0 }
    }

    /// `Σ arc[·,p,t] = visits[p,t]`.
    fn is_entered(&self, product: usize, segment: usize) -> IntegerRow {
        let entries = self.sources(product, segment).map(|from| (self.arc(from, product, segment), 1));
        IntegerRow {
            terms: entries.chain([(self.visits(product, segment), -1)]).collect(),
            sense: Sense::Equal,
            right: 0,
        }
    }

    /// `Σ arc[p,·,t] + last[p,t] = visits[p,t] + last[p,t−1]`.
    fn is_left(&self, product: usize, segment: usize) -> IntegerRow {
        let others = (0..self.shop.products()).filter(|&to| to != product);
        let mut terms = others.map(|to| (self.arc(product, to, segment), 1)).collect_vec();
        terms.extend([(self.last(product, segment), 1), (self.visits(product, segment), -1)]);
        terms.extend(segment.checked_sub(1).map(|before| (self.last(product, before), -1)));
        IntegerRow { terms, sense: Sense::Equal, right: 0 }
    }

    /// `Σ made[·,t] ≥ visits[p,t]`: each visit makes an operation, so no bridge is free.
    fn is_worked_on(&self, product: usize, segment: usize) -> IntegerRow {
        let made = self.lot(product, segment).map(|(made, _)| (made, 1));
        IntegerRow {
            terms: made.chain([(self.visits(product, segment), -1)]).collect(),
            sense: Sense::AtLeast,
            right: 0,
        }
    }

    /// The schedule of whole `values`. It lacks operations if a segment's changeovers are not connected.
    pub fn sequence(&self, values: &[usize]) -> Sequence {
        let (products, mut mounted, mut sequence) = (self.shop.products(), self.shop.start, Vec::new());
        for segment in 0..self.segments() {
            let mut exits = vec![Vec::new(); products + 1];
            for (from, to) in iproduct!(0..=products, 0..products) {
                exits[from].extend(std::iter::repeat_n(to, values[self.arc(from, to, segment)]));
            }
            let made = |product| self.lot(product, segment).filter(|it| values[it.0] > 0).map(|it| it.1).collect_vec();
            let mut lots = (0..products).map(made).chain([Vec::new()]).collect_vec();
            let trail = euler_trail(exits, mounted);
            let mut visits_left = trail.iter().counts();
            for product in &trail {
                // One operation stays for each later visit.
                let left = visits_left.entry(product).and_modify(|left| *left -= 1).or_default();
                let kept = lots[*product].len().min(*left);
                sequence.extend(lots[*product].drain(kept..));
                mounted = *product;
            }
        }
        sequence
    }
}

fn once(columns: impl Iterator<Item = usize>) -> IntegerRow {
    IntegerRow { terms: columns.map(|column| (column, 1)).collect(), sense: Sense::Equal, right: 1 }
}
