//! A bound for large books whose orders want many lots, from a relaxation of the minimum k-union problem.
//!
//! The lots that run after the `(u + 1)`-th latest order are wanted by at most `u` orders. So they are no longer than the
//! longest set of lots that so few orders want. A set's *leaders* are its most wanted lots. Trying all choices of a few
//! leaders, and adding each other lot that would fit beside them alone, overestimates that length.

use itertools::Itertools;

use crate::methods::bit_set::BitSet;
use crate::problems::job_based::lots::Lots;
use crate::run::{Control, Cost, Stopped};

struct Leaders {
    /// No depth with more choices of lots than this is started.
    most_choices: f64,
    /// The choices grow with this power of the lots.
    most_leaders: usize,
}

const LEADERS: Leaders = Leaders { most_choices: 3e8, most_leaders: 4 };

struct Enumeration<'a> {
    /// Each lot's orders and length, the most wanted first.
    lots: Vec<(BitSet, Cost)>,
    /// By number of orders: the longest set of lots found for so many.
    longest: Vec<Cost>,
    /// By number of orders that it adds to the leaders': the length of the other lots.
    added: Vec<Cost>,
    control: &'a Control,
}

/// Raises the bound with ever more leaders, until the run stops or the choices are too many.
pub fn raise(lots: &Lots<'_>, control: &Control) -> Result<(), Stopped> {
    let (count, orders) = (lots.lots.len(), lots.book.orders.len());
    if count.saturating_mul(orders / 8 + size_of::<BitSet>()) > control.memory_left() / 2 {
        return Err(Stopped);
    }
    let ranked = (0..count).sorted_by_key(|&lot| std::cmp::Reverse(lots.lots[lot].sublots.len()));
    let entry = |lot: usize| (BitSet::of(orders, lots.book.sublots(lot).map(|it| it.order)), lots.lots[lot].length);
    let (longest, added) = (vec![0; orders + 1], vec![0; orders + 1]);
    let mut enumeration = Enumeration { lots: ranked.map(entry).collect(), longest, added, control };

    let total: Cost = lots.lots.iter().map(|lot| lot.length).sum();
    // No order completes longer than this before its last lot ends.
    let rest_of_lot = |lot: usize| lots.book.sublots(lot).skip(1).map(|sublot| sublot.time).sum::<Cost>();
    let latest = total - (0..count).map(rest_of_lot).max().unwrap_or(0);
    let mut choices = count as f64;
    for leaders in 1..=count.min(LEADERS.most_leaders) {
        choices *= (count - leaders) as f64 / (leaders + 1) as f64;
        if leaders > 1 && choices > LEADERS.most_choices {
            break;
        }
        enumeration.longest.fill(0);
        enumeration.choose(leaders, 0, &BitSet::full(orders), 0)?;
        let longest = enumeration.longest[..orders].iter().scan(0, |most, &length| {
            *most = length.max(*most);
            Some(*most)
        });
        control.raise_bound(longest.map(|length| (latest - length).max(0)).sum());
    }
    Ok(())
}

impl Enumeration<'_> {
    /// Chooses up to `leaders` more from the lots `first..`, beside those of this `length` that the `others` do not want.
    fn choose(&mut self, leaders: usize, first: usize, others: &BitSet, length: Cost) -> Result<(), Stopped> {
        let wanting = self.longest.len() - 1 - others.count() as usize;
        self.longest[wanting] = self.longest[wanting].max(length);
        if leaders == 0 {
            self.lots[first..].iter().for_each(|(orders, length)| self.added[others.count_within(orders)] += length);
            let mut length = length;
            for (longest, added) in self.longest[wanting..].iter_mut().zip(&mut self.added) {
                length += std::mem::take(added);
                *longest = length.max(*longest);
            }
            return Ok(());
        }
        for lot in first..self.lots.len() {
            self.control.poll()?;
            let (others, length) = (others.without(&self.lots[lot].0), length + self.lots[lot].1);
            // A set that every order wants bounds nothing.
            if !others.is_empty() {
                self.choose(leaders - 1, lot + 1, &others, length)?;
            }
        }
        Ok(())
    }
}
