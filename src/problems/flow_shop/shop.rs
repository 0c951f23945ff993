//! An order book seen lot by lot. Lots are numbered in Johnson's sequence, and sublots by their *place*
//! in the lot's list, smallest first.

use itertools::{Either, Itertools};
use smallvec::SmallVec;

use super::span::{Row, Span};
use crate::problems::order_book::single_machine::by_ratio;
use crate::problems::order_book::{Operation, PlainBook};
use crate::run::Cost;

pub struct Shop<'a> {
    pub book: &'a PlainBook,
    pub lots: Vec<Lot>,
    /// Each order's `(lot, place)`, in Johnson's sequence.
    pub orders: Vec<Vec<(usize, usize)>>,
}

pub struct Lot {
    pub product: usize,
    pub setups: [Cost; 2],
    pub sublots: Vec<Operation>,
    /// By place, its order's weight.
    pub weights: Vec<Cost>,
    /// By place, its rank by Smith's rule.
    pub ranks: Vec<usize>,
    /// The lot in the sublot sequence that ends soonest, which is the best if no order finishes in it.
    pub span: Span,
    /// The first sublot of that sequence.
    fastest_opener: usize,
}

/// The sublots of a lot with which orders finish.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Finishers {
    /// Ascending.
    pub places: SmallVec<[usize; 2]>,
    /// The smallest other sublot, if it is smaller than all of these. Run first, it lets machine 2's
    /// setup start sooner.
    pub opener: Option<usize>,
    /// Of all of them together.
    pub weight: Cost,
    weights: Weights,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Weights {
    /// Each has this weight.
    Equal(Cost),
    Unequal(SmithSums),
}

/// Of sublots that run by Smith's rule without a pause, on one machine or the other. Both machines' times are in
/// proportion to size, so one sequence gives the least sum on each.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct SmithSums {
    weight: Cost,
    /// The weighted ends on machine 1, each with its own time on machine 2; and the weighted ends on machine 2.
    sums: [Cost; 2],
}

impl SmithSums {
    /// A bound on the weighted completions if the machines can start on the sublots at `starts`.
    pub fn at_least(self, starts: [Cost; 2]) -> Cost {
        (self.weight * starts[0] + self.sums[0]).max(self.weight * starts[1] + self.sums[1])
    }
}

/// The state within a lot, with times counted from its start on machine 1.
#[derive(Clone, Copy)]
pub struct Passage {
    /// When machine 1 is free.
    pub first: Cost,
    /// When machine 2 is free.
    pub end: Cost,
    /// The weighted sum of the completions of the orders that finished.
    pub completions: Cost,
    /// Machine 2's setup, until the first sublot has paid it.
    setup: Cost,
}

impl Passage {
    pub fn after(self, sublot: &Operation, finishes: bool) -> Self {
        self.after_weighing(sublot, finishes.into())
    }

    /// `weight` is that of the order that the sublot finishes, or 0.
    pub fn after_weighing(self, sublot: &Operation, weight: Cost) -> Self {
        let first = self.first + sublot.time;
        let end = self.end.max(first) + self.setup + sublot.second_time;
        Self { first, end, completions: self.completions + weight * end, setup: 0 }
    }
}

impl Finishers {
    /// Each with a weight of 1; [`Lot::finishers`] gives them their orders'.
    pub fn new(places: impl IntoIterator<Item = usize>) -> Self {
        let places: SmallVec<_> = places.into_iter().collect();
        let opener = places.first().is_some_and(|&smallest| smallest > 0).then_some(0);
        Self { opener, weight: places.len() as Cost, weights: Weights::Equal(1), places }
    }

    pub fn count(&self) -> Cost {
        self.places.len() as Cost
    }
}

impl Lot {
    fn new(book: &PlainBook, product: usize) -> Self {
        let setups = [book.products[product].setup, book.products[product].second_setup];
        let sublots = book.sublots(product).copied().collect_vec();
        let weights = sublots.iter().map(|sublot| book.orders[sublot.order].weight).collect_vec();
        let size = |place: usize| (sublots[place].time + sublots[place].second_time, weights[place]);
        let mut ranks = vec![0; sublots.len()];
        (0..sublots.len())
            .sorted_by(|&a, &b| by_ratio(size(a), size(b)))
            .zip(0..)
            .for_each(|(place, rank)| ranks[place] = rank);
        let mut lot = Self { product, setups, sublots, weights, ranks, span: Span::default(), fastest_opener: 0 };
        let job = |place: usize, [first, second]: [Cost; 2]| {
            Span::job(first + lot.sublots[place].time, second + lot.sublots[place].second_time)
        };
        // The first sublot carries the setups; the others follow Johnson's rule.
        let mut row = Row::new(lot.sublots.len());
        row.fill(lot.johnson_sequence().map(|place| (place, job(place, [0, 0]))));
        let spans = (0..lot.sublots.len()).map(|place| (place, job(place, setups).then(row.without(place))));
        (lot.fastest_opener, lot.span) = spans.min_by_key(|(_, span)| span.through).expect("a product is ordered");
        lot
    }

    /// The soonest that machine 2's setup can start.
    pub fn run_in(&self) -> Cost {
        self.setups[0] + self.sublots[0].time
    }

    /// Both times of a sublot are proportional to its size, so Johnson's rule sorts by size.
    pub fn johnson_sequence(&self) -> impl Iterator<Item = usize> + Clone + use<> {
        let (places, sublot) = (0..self.sublots.len(), self.sublots[0]);
        if sublot.time <= sublot.second_time { Either::Left(places) } else { Either::Right(places.rev()) }
    }

    /// The sublot sequence of [`Self::span`].
    pub fn fastest_sequence(&self) -> impl Iterator<Item = usize> + use<> {
        let opener = self.fastest_opener;
        std::iter::once(opener).chain(self.johnson_sequence().filter(move |&place| place != opener))
    }

    pub fn enter(&self, lag: Cost) -> Passage {
        Passage { first: self.setups[0], end: lag, completions: 0, setup: self.setups[1] }
    }

    /// Runs the sublots at `places`, all of which finish an order or none.
    pub fn pass(&self, from: Passage, places: impl IntoIterator<Item = usize>, finish: bool) -> Passage {
        places.into_iter().fold(from, |passage, place| passage.after(&self.sublots[place], finish))
    }

    /// The finishers at `places`, which are ascending, with their orders' weights.
    pub fn finishers(&self, places: impl IntoIterator<Item = usize>) -> Finishers {
        let finishers = Finishers::new(places);
        if let Ok(each) = finishers.places.iter().map(|&place| self.weights[place]).all_equal_value() {
            return Finishers { weight: each * finishers.weight, weights: Weights::Equal(each), ..finishers };
        }
        let mut ranked = SmallVec::<[usize; 16]>::from_slice(&finishers.places);
        ranked.sort_unstable_by_key(|&place| self.ranks[place]);
        let sums = self.smith_sums(ranked);
        Finishers { weight: sums.weight, weights: Weights::Unequal(sums), ..finishers }
    }

    /// `ranked` are places in the sequence of their ranks.
    pub fn smith_sums(&self, ranked: impl IntoIterator<Item = usize>) -> SmithSums {
        let (mut clocks, mut total) = ([0, 0], SmithSums::default());
        for place in ranked {
            let (sublot, weight) = (&self.sublots[place], self.weights[place]);
            clocks = [clocks[0] + sublot.time, clocks[1] + sublot.second_time];
            total.weight += weight;
            total.sums =
                [total.sums[0] + weight * (clocks[0] + sublot.second_time), total.sums[1] + weight * clocks[1]];
        }
        total
    }

    /// The least weighted sum of the finishers' completions over all sublot sequences, or with unequal weights a bound
    /// on it. With equal ones, smallest first is best whenever machine 2 is free. Another sublot helps only as the opener.
    pub fn least_completions(&self, lag: Cost, finishers: &Finishers) -> Cost {
        let first_arrival = || self.setups[0] + self.sublots[finishers.places[0]].time;
        let opened =
            finishers.opener.filter(|_| lag < first_arrival()).map(|it| self.pass(self.enter(lag), [it], false));
        match finishers.weights {
            Weights::Equal(each) => {
                let from = |start: Passage| self.pass(start, finishers.places.iter().copied(), true).completions;
                each * from(self.enter(lag)).min(opened.map_or(Cost::MAX, from))
            }
            Weights::Unequal(sums) => {
                let direct = sums.at_least([self.setups[0], lag.max(first_arrival()) + self.setups[1]]);
                direct.min(opened.map_or(Cost::MAX, |from| sums.at_least([from.first, from.end])))
            }
        }
    }

    /// [`Self::least_completions`] if the lot follows `earlier`, which starts at 0 with `lag`.
    pub fn least_completions_after(&self, earlier: Span, lag: Cost, finishers: &Finishers) -> Cost {
        finishers.weight * earlier.first + self.least_completions(earlier.lag_after(lag), finishers)
    }
}

impl<'a> Shop<'a> {
    pub fn new(book: &'a PlainBook) -> Self {
        let mut lots = (0..book.products.len()).map(|product| Lot::new(book, product)).collect_vec();
        lots.sort_by_key(|lot| lot.span.johnson_key());
        let mut orders = vec![Vec::new(); book.orders.len()];
        for (index, lot) in lots.iter().enumerate() {
            lot.sublots.iter().enumerate().for_each(|(place, sublot)| orders[sublot.order].push((index, place)));
        }
        Self { book, lots, orders }
    }

    /// The book's operations for the sublots at `places` of `lot`.
    pub fn operations(&self, lot: usize, places: impl IntoIterator<Item = usize>) -> impl Iterator<Item = usize> {
        let operations = &self.book.products[self.lots[lot].product].operations;
        places.into_iter().map(move |place| operations[place])
    }

    /// Fills `row` with `lots`, which are ascending.
    pub fn line_up(&self, row: &mut Row, lots: impl Iterator<Item = usize>) {
        row.fill(lots.map(|lot| (lot, self.lots[lot].span)));
    }

    /// No work reaches machine 2 sooner.
    pub fn least_run_in(&self) -> Cost {
        self.lots.iter().map(Lot::run_in).min().unwrap_or(0)
    }
}
