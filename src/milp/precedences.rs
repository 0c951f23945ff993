//! Binary variables that put items in a total order.

use good_lp::{Expression, Variable, constraint};
use itertools::Itertools;

use super::{Builder, Size, Values, sum};
use crate::run::Stopped;

/// One binary for each ordered pair of the items `0..n`: the first precedes the second.
pub struct Precedences {
    /// The index that all names start with, and each item's own index in names.
    prefix: Vec<usize>,
    labels: Vec<usize>,
    before: Vec<Vec<Option<Variable>>>,
}

impl Precedences {
    /// Adds the variables `family[prefix…, labels[a], labels[b]]`.
    pub fn new(model: &mut Builder<'_>, family: &'static str, prefix: &[usize], labels: Vec<usize>) -> Self {
        let mut variable = |a: usize, b: usize| (a != b).then(|| model.binary(family, &[prefix, &[a, b]].concat()));
        let before = labels.iter().map(|&a| labels.iter().map(|&b| variable(a, b)).collect()).collect();
        Self { prefix: prefix.to_vec(), labels, before }
    }

    /// The size of the variables and of [`Self::order_totally`], for `count` items.
    pub fn size(count: usize) -> Size {
        let pairs = count as f64 * (count as f64 - 1.0);
        let cycles = pairs * (count as f64 - 2.0) / 3.0;
        Size { columns: pairs, rows: pairs / 2.0 + cycles, nonzeros: pairs + 3.0 * cycles }
    }

    /// Item `a` precedes item `b`, which is another.
    pub fn before(&self, a: usize, b: usize) -> Variable {
        self.before[a][b].expect("an item does not precede itself")
    }

    /// The total weight of the items that precede `item`.
    pub fn weight_before(&self, item: usize, weights: &[f64]) -> Expression {
        sum(self.others(item).map(|other| weights[other] * self.before(other, item)))
    }

    /// Of two items one precedes the other, and no three form a cycle. The rows get the two names.
    pub fn order_totally(&self, model: &mut Builder<'_>, [pair, cycle]: [&'static str; 2]) -> Result<(), Stopped> {
        let index =
            |items: &[usize]| self.prefix.iter().copied().chain(items.iter().map(|&i| self.labels[i])).collect_vec();
        for [a, b] in (0..self.labels.len()).array_combinations() {
            model.row(pair, &index(&[a, b]), constraint!(self.before(a, b) + self.before(b, a) == 1))?;
        }
        for [a, b, c] in (0..self.labels.len()).array_combinations().flat_map(|[a, b, c]| [[a, b, c], [a, c, b]]) {
            let round = self.before(a, b) + self.before(b, c) + self.before(c, a);
            model.row(cycle, &index(&[a, b, c]), constraint!(round <= 2))?;
        }
        Ok(())
    }

    pub fn set(&self, order: &[usize], values: &mut Values<'_>) {
        order.iter().array_combinations().for_each(|[&a, &b]| values.turn_on(self.before(a, b)));
    }

    /// The items, by how many precede each.
    pub fn order(&self, values: &Values<'_>) -> Vec<usize> {
        let rank = |item: usize| self.others(item).map(|other| values.get(self.before(other, item))).sum::<f64>();
        let ranks: Vec<f64> = (0..self.labels.len()).map(rank).collect();
        (0..ranks.len()).sorted_by(|&a, &b| ranks[a].total_cmp(&ranks[b])).collect()
    }

    fn others(&self, item: usize) -> impl Iterator<Item = usize> + use<> {
        (0..self.labels.len()).filter(move |&other| other != item)
    }
}
