//! The two ways in which the models describe a sequence: by positions, and by successors.

use good_lp::{Variable, constraint};
use itertools::Itertools;

use super::label;
use crate::milp::{Builder, Size, Values, sum};
use crate::problems::order_book::{PlainBook, Sequence};
use crate::run::{Cost, Stopped};

/// Items assigned to as many positions.
pub struct Positions {
    /// By item and position.
    pub at: Vec<Vec<Variable>>,
}

impl Positions {
    pub fn size(count: f64) -> Size {
        Size { columns: count * count, rows: 2.0 * count, nonzeros: 2.0 * count * count }
    }

    /// Each item, named by its entry of `labels`, takes one position, and each position one item.
    pub fn new(model: &mut Builder<'_>, family: &'static str, labels: &[Vec<usize>]) -> Result<Self, Stopped> {
        let mut at = Vec::new();
        for label in labels {
            let own = (0..labels.len())
                .map(|position| model.binary(family, &[label, &[position][..]].concat()))
                .collect_vec();
            model.row("placed", label, constraint!(sum(&own) == 1))?;
            at.push(own);
        }
        for position in 0..labels.len() {
            model.row("filled", &[position], constraint!(sum(at.iter().map(|own| own[position])) == 1))?;
        }
        Ok(Self { at })
    }

    /// (2), (3), (9): `x[o,k]`.
    pub fn of_operations(book: &PlainBook, model: &mut Builder<'_>) -> Result<Self, Stopped> {
        Self::new(model, "x", &(0..book.operations.len()).map(|operation| label(book, operation, &[])).collect_vec())
    }

    pub fn set(&self, items: &[usize], values: &mut Values<'_>) {
        items.iter().enumerate().for_each(|(position, &item)| values.turn_on(self.at[item][position]));
    }

    /// The items, by their mean positions.
    pub fn items(&self, values: &Values<'_>) -> Vec<usize> {
        let mean =
            |own: &Vec<Variable>| own.iter().enumerate().map(|(at, &it)| at as f64 * values.get(it)).sum::<f64>();
        let means = self.at.iter().map(mean).collect_vec();
        (0..means.len()).sorted_by(|&a, &b| means[a].total_cmp(&means[b])).collect()
    }
}

/// `x[o,l]`: operation `l` runs right after `o`. Arcs of the dummy operations are `first` and `last`.
pub struct Successors {
    pub first: Vec<Variable>,
    pub last: Vec<Variable>,
    next: Vec<Vec<Option<Variable>>>,
}

impl Successors {
    pub fn size(count: f64) -> Size {
        Size { columns: count * (count + 1.0), rows: 2.0 * count + 2.0, nonzeros: 2.0 * count * (count + 1.0) }
    }

    /// (18), (19), (24), (25): every operation has one successor and one predecessor.
    pub fn new(book: &PlainBook, model: &mut Builder<'_>) -> Result<Self, Stopped> {
        let all = 0..book.operations.len();
        let mut by_operation = |name| all.clone().map(|it| model.binary(name, &label(book, it, &[]))).collect_vec();
        let (first, last, mut next) = (by_operation("first"), by_operation("last"), Vec::new());
        model.row("one_first", &[], constraint!(sum(&first) == 1))?;
        model.row("one_last", &[], constraint!(sum(&last) == 1))?;
        for from in all.clone() {
            let arcs =
                all.clone().map(|to| (from != to).then(|| model.binary("x", &pair(book, from, to)))).collect_vec();
            model.row(
                "successor",
                &label(book, from, &[]),
                constraint!(sum(arcs.iter().flatten()) + last[from] == 1),
            )?;
            next.push(arcs);
        }
        for to in all {
            let arcs = sum(next.iter().filter_map(|arcs| arcs[to]));
            model.row("predecessor", &label(book, to, &[]), constraint!(arcs + first[to] == 1))?;
        }
        Ok(Self { first, last, next })
    }

    /// Each pair of operations, with its arc.
    pub fn arcs(&self) -> impl Iterator<Item = (usize, usize, Variable)> {
        let rows = self.next.iter().enumerate();
        rows.flat_map(|(from, arcs)| arcs.iter().enumerate().filter_map(move |(to, arc)| Some((from, to, (*arc)?))))
    }

    pub fn arc(&self, from: usize, to: usize) -> Variable {
        self.next[from][to].expect("an operation does not follow itself")
    }

    pub fn set(&self, sequence: &[usize], values: &mut Values<'_>) {
        values.turn_on(self.first[sequence[0]]);
        values.turn_on(self.last[sequence[sequence.len() - 1]]);
        sequence.array_windows().for_each(|&[from, to]| values.turn_on(self.arc(from, to)));
    }

    /// Follows the strongest arc to an operation that is left.
    pub fn sequence(&self, values: &Values<'_>) -> Sequence {
        let mut sequence = (0..self.first.len()).collect_vec();
        for place in 0..sequence.len() {
            let arc = |to: usize| place.checked_sub(1).map_or(self.first[to], |before| self.arc(sequence[before], to));
            let strongest = sequence[place..].iter().map(|&to| values.get(arc(to))).position_max_by(f64::total_cmp);
            sequence.swap(place, place + strongest.unwrap_or(0));
        }
        sequence
    }
}

/// `u[o]`, for operations that take no time: times alone admit a cycle of those.
pub struct Ranks(Vec<Option<Variable>>);

impl Ranks {
    pub fn size(book: &PlainBook) -> Size {
        let instant = book.operations.iter().filter(|operation| operation.time == 0).count() as f64;
        Size { columns: instant, rows: instant * instant, nonzeros: 3.0 * instant * instant }
    }

    pub fn new(book: &PlainBook, model: &mut Builder<'_>) -> Self {
        let (operations, last) = (book.operations.iter(), (book.operations.len() - 1) as f64);
        Self(
            operations
                .map(|it| (it.time == 0).then(|| model.continuous("u", &[it.order, it.product], 0.0, last)))
                .collect(),
        )
    }

    /// `u[l] ≥ u[o] + 1 − N·(1 − x[o,l])`.
    pub fn forbid_cycles(
        &self,
        book: &PlainBook,
        model: &mut Builder<'_>,
        successors: &Successors,
    ) -> Result<(), Stopped> {
        let count = self.0.len() as f64;
        for (from, to, arc) in successors.arcs() {
            if let (Some(earlier), Some(later)) = (self.0[from], self.0[to]) {
                model.row("rank", &pair(book, from, to), constraint!(earlier - later + count * arc <= count - 1.0))?;
            }
        }
        Ok(())
    }

    pub fn set(&self, sequence: &[usize], values: &mut Values<'_>) {
        for (position, &operation) in sequence.iter().enumerate() {
            self.0[operation].into_iter().for_each(|rank| values.set(rank, position as Cost));
        }
    }
}

/// The index of two operations in names.
pub fn pair(book: &PlainBook, from: usize, to: usize) -> Vec<usize> {
    label(book, from, &label(book, to, &[]))
}
