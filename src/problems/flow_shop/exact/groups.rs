//! The relaxation of the stages, solved for every subset of each of some small groups of orders.
//!
//! The groups are disjoint, so their values add up to a bound for any set of orders. Where orders share
//! most products, even a few of them need nearly all lots, and the sum is close.

use std::collections::BTreeMap;

use fixedbitset::FixedBitSet;
use itertools::Itertools;

use crate::problems::flow_shop::bounds::orders_alone;
use crate::problems::flow_shop::shop::{Lot, Shop};
use crate::problems::flow_shop::span::Row;
use crate::problems::order_book::single_machine::by_ratio;
use crate::run::WorkBudget;
use crate::run::{Cost, Stopped};

struct GroupSizes {
    /// Smaller groups are not worth a fresh start of the stages, and larger ones take minutes.
    smallest: usize,
    largest: usize,
}

const GROUP_SIZES: GroupSizes = GroupSizes { smallest: 6, largest: 24 };

/// Elementary steps for one lot in one subset.
const WORK_A_LOT: usize = 4;

pub struct Groups {
    /// The orders by their soonest completion over their weight. A group is a stretch of these, so that few groups have an
    /// early order to put first.
    orders: Vec<usize>,
    /// By group and subset, a bound on the subset's completions.
    tables: Vec<Vec<Cost>>,
}

/// A way to cut the orders into groups of nearly one size.
#[derive(Clone, Copy)]
pub struct Split {
    count: usize,
    /// The most that its tables take.
    pub work: u64,
}

impl Groups {
    /// Each order as a group of its own.
    pub fn of_single_orders(shop: &Shop<'_>) -> Self {
        let jobs = orders_alone(shop).into_iter().zip(shop.book.orders.iter().map(|order| order.weight));
        let jobs = jobs.enumerate().sorted_by(|a, b| by_ratio(a.1, b.1));
        let (orders, tables) = jobs.map(|(order, (soonest, weight))| (order, vec![0, weight * soonest])).unzip();
        Self { orders, tables }
    }

    pub fn bound(&self, includes: &FixedBitSet) -> Cost {
        let mut orders = self.orders.iter();
        let value = |table: &Vec<Cost>| {
            let members = (0..table.len().ilog2()).zip(orders.by_ref());
            table[members.fold(0, |subset, (bit, &order)| subset | usize::from(includes[order]) << bit)]
        };
        self.tables.iter().map(value).sum()
    }

    /// The next split into fewer groups, if its tables fit in `room` bytes.
    pub fn coarser_split(&self, shop: &Shop<'_>, room: usize) -> Option<Split> {
        let (orders, now) = (self.orders.len(), self.tables.len());
        let count = orders.div_ceil((orders.div_ceil(now) + 2).max(GROUP_SIZES.smallest)).min(now - 1);
        let size = (count > 0).then(|| orders.div_ceil(count)).filter(|&size| size <= GROUP_SIZES.largest)?;
        let entries = count << size;
        let work = (entries * WORK_A_LOT) as u64 * shop.lots.len() as u64;
        (entries * size_of::<Cost>() <= room).then_some(Split { count, work })
    }

    pub fn regroup(&mut self, shop: &Shop<'_>, split: Split, budget: &WorkBudget) -> Result<(), Stopped> {
        let cuts = (0..=split.count).map(|group| group * self.orders.len() / split.count);
        let tables = cuts.tuple_windows().map(|(start, end)| tabulate(shop, &self.orders[start..end], budget));
        self.tables = tables.try_collect()?;
        Ok(())
    }
}

/// A lot as one group sees it.
struct Wanted<'a> {
    lot: &'a Lot,
    /// The subset that wants it.
    by: usize,
    /// Their sublots' places, ascending, each with its order's bit.
    places: Vec<(usize, usize)>,
}

fn wanted_lots<'a>(shop: &'a Shop<'_>, group: &[usize]) -> Vec<Wanted<'a>> {
    let mut places: BTreeMap<usize, Vec<(usize, usize)>> = BTreeMap::new();
    for (member, &order) in group.iter().enumerate() {
        shop.orders[order].iter().for_each(|&(lot, place)| places.entry(lot).or_default().push((place, 1 << member)));
    }
    let wanted = places.into_iter().map(|(lot, mut places)| {
        places.sort_unstable();
        Wanted { lot: &shop.lots[lot], by: places.iter().map(|&(_, bit)| bit).sum(), places }
    });
    wanted.collect()
}

/// For each subset of `group`, the shortest path of steps to it.
fn tabulate(shop: &Shop<'_>, group: &[usize], budget: &WorkBudget) -> Result<Vec<Cost>, Stopped> {
    let lots = wanted_lots(shop, group);
    let (mut table, mut row) = (vec![0; 1 << group.len()], Row::new(lots.len()));
    let weights_by_subset = |orders: &[usize]| {
        let doubled = |sums: Vec<Cost>, &order: &usize| {
            sums.iter().copied().chain(sums.iter().map(|sum| sum + shop.book.orders[order].weight)).collect()
        };
        orders.iter().fold(vec![0], doubled)
    };
    let half = group.len() / 2;
    let (low, high) = (weights_by_subset(&group[..half]), weights_by_subset(&group[half..]));
    let weight_of = |subset: usize| low[subset & (low.len() - 1)] + high[subset >> half];
    for subset in 1..table.len() {
        budget.spend(WORK_A_LOT * lots.len())?;
        row.fill(lots.iter().enumerate().filter(|(_, it)| it.by & subset != 0).map(|(at, it)| (at, it.lot.span)));
        let mut least = Cost::MAX;
        for &last in row.items() {
            let (Wanted { lot, by, places }, earlier) = (&lots[last], row.without(last));
            let before = table[subset & !by];
            if before + weight_of(subset & by) * earlier.through < least {
                let places = places.iter().filter(|&(_, bit)| subset & bit != 0).map(|&(place, _)| place);
                least = least.min(before + lot.least_completions_after(earlier, 0, &lot.finishers(places)));
            }
        }
        table[subset] = least;
    }
    Ok(table)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::driver::Loaded;
    use crate::driver::testing::cases;
    use crate::problems::flow_shop::TOOLBOX;
    use crate::problems::flow_shop::tests::{books, plain_optimum};

    proptest! {
        #![proptest_config(cases(60))]

        #[test]
        fn no_split_passes_the_optimum(document in books(7, 5, 18)) {
            let loaded = Loaded::of(&TOOLBOX, &document);
            let (shop, run, optimum) = (Shop::new(loaded.plain()), loaded.plain_run(), plain_optimum(loaded.plain()));
            let mut groups = Groups::of_single_orders(&shop);
            let all: FixedBitSet = (0..shop.orders.len()).collect();
            let alone = groups.bound(&all);
            for count in 1..=shop.orders.len() {
                groups.regroup(&shop, Split { count, work: 0 }, &WorkBudget::new(&run, u64::MAX)).unwrap();
                prop_assert!((alone..=optimum).contains(&groups.bound(&all)));
            }
            prop_assert_eq!(groups.bound(&all), alone);
        }
    }
}
