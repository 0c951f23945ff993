//! Ruin and recreate (Schrimpf et al. 2000): a few related operations leave the sequence, and come back order by order.

use fastrand::Rng;

use super::penalty::Penalty;
use super::timeline::{Slot, Timeline};
use crate::problems::interleaved::moves::distance;
use crate::problems::interleaved::shop::Shop;

struct RuinSizes {
    /// A ruin ends with the order that takes it to a random number of operations up to this.
    most_removed: usize,
    /// Of a larger order only a part is removed.
    most_lines: usize,
}

const RUIN_SIZES: RuinSizes = RuinSizes { most_removed: 10, most_lines: 32 };

pub struct Ruin<'a> {
    shop: &'a Shop<'a>,
    removed: Vec<usize>,
    is_removed: Vec<bool>,
}

impl<'a> Ruin<'a> {
    pub fn new(shop: &'a Shop<'a>) -> Self {
        Self { shop, removed: Vec::new(), is_removed: vec![false; shop.operations()] }
    }

    /// Makes `trial` a neighbour of `current`, and returns how many operations were inserted anew.
    pub fn rebuild(
        &mut self,
        current: &[Slot],
        trial: &mut Timeline<'_>,
        penalties: &[Penalty],
        rng: &mut Rng,
    ) -> usize {
        let (shop, operations) = (self.shop, &self.shop.book.operations);
        self.removed.clear();
        self.choose(current, rng);
        trial.slots.clear();
        trial.slots.extend(current.iter().filter(|slot| !self.is_removed[slot.operation as usize]));
        trial.retime();
        // Both the orders and each one's operations come back in a random sequence.
        let scramble = rng.u64(..) | 1;
        rng.shuffle(&mut self.removed);
        self.removed.sort_by_key(|&it| (operations[it].order as u64 + 1).wrapping_mul(scramble));
        let length = |&it: &usize| (operations[it].time + shop.cheapest_entry[operations[it].product]) as f64;
        for lines in self.removed.chunk_by(|&a, &b| operations[a].order == operations[b].order) {
            let noise = 0.7 + 0.6 * rng.f64();
            for (line, &operation) in lines.iter().enumerate() {
                let missing: f64 = lines[line + 1..].iter().map(length).sum();
                trial.insert(Slot::new(shop, operation), noise * missing, penalties, rng);
                self.is_removed[operation] = false;
            }
        }
        self.removed.len()
    }

    fn choose(&mut self, current: &[Slot], rng: &mut Rng) {
        let (book, count) = (self.shop.book, current.len());
        let (wanted, kind, mut at) =
            (rng.usize(1..=RUIN_SIZES.most_removed.min(count)), rng.u8(..10), rng.usize(..count));
        if kind < 2 {
            // Two strings of operations, without the rest of their orders.
            for first in [at, rng.usize(..count)] {
                current[first..].iter().take(wanted.div_ceil(2)).for_each(|slot| self.remove(slot.operation as usize));
            }
            return;
        }
        let mut operation = current[at].operation as usize;
        for _ in 0..wanted {
            self.remove_order(book.operations[operation].order, rng);
            if self.removed.len() >= wanted {
                return;
            }
            operation = if kind < 5 {
                // An order that shares a product with those removed.
                let product = book.operations[self.removed[rng.usize(..self.removed.len())]].product;
                let lot = &book.products[product].operations;
                lot[rng.usize(..lot.len())]
            } else {
                at = (at + if kind < 8 { 1 } else { distance(20, rng) }) % count;
                current[at].operation as usize
            };
        }
    }

    fn remove_order(&mut self, order: usize, rng: &mut Rng) {
        let lines = &self.shop.book.orders[order].operations;
        let first = rng.usize(..=lines.len().saturating_sub(RUIN_SIZES.most_lines));
        lines[first..].iter().take(RUIN_SIZES.most_lines).for_each(|&operation| self.remove(operation));
    }

    fn remove(&mut self, operation: usize) {
        if !std::mem::replace(&mut self.is_removed[operation], true) {
            self.removed.push(operation);
        }
    }
}
