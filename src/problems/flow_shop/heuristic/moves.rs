//! The moves of the annealing. Most are short, since those are cheap to value and often kept.

use std::ops::Range;

use fastrand::Rng;

use super::line::Line;
use crate::run::Cost;

/// Tries one move, and tells whether it was kept.
pub fn try_random(line: &mut Line<'_>, allowance: Cost, rng: &mut Rng) -> bool {
    let count = line.lots().len();
    if count < 2 {
        return false;
    }
    let (left, right) = positions(count, count / line.shop.orders.len(), rng);
    match rng.u32(..10) {
        0 | 1 => line.try_change(left..right + 1, allowance, |lots| lots.rotate_left(1)),
        2 | 3 => line.try_change(left..right + 1, allowance, |lots| lots.rotate_right(1)),
        4 => line.try_change(left..right + 1, allowance, |lots| lots.swap(0, right - left)),
        5 => pull_order(line, left, right, allowance, rng),
        _ => move_blocks(line, [line.block(left), line.block(right)], allowance, rng),
    }
}

/// Two positions, the left one first. Their distance is up to a random power of two times `unit`.
fn positions(count: usize, unit: usize, rng: &mut Rng) -> (usize, usize) {
    let unit = unit.max(1);
    let doublings = (count / unit).ilog2() + 1;
    let reach = (unit << rng.u32(..=doublings).min(rng.u32(1..=doublings))).min(count - 1);
    let distance = rng.u32(1..=reach as u32) as usize;
    let left = rng.u32(..(count - distance) as u32) as usize;
    (left, left + distance)
}

/// Moves one of two blocks past the other, or swaps them.
fn move_blocks(line: &mut Line<'_>, [left, right]: [Range<usize>; 2], allowance: Cost, rng: &mut Rng) -> bool {
    left != right
        && line.try_change(left.start..right.end, allowance, |lots| match rng.u32(..4) {
            0 => lots.rotate_left(left.len()),
            1 => lots.rotate_right(right.len()),
            _ => {
                lots.rotate_right(right.len());
                lots[right.len()..].rotate_left(left.len());
            }
        })
}

/// Brings all later lots of an order that wants the lot at `right` forward to `left`.
fn pull_order(line: &mut Line<'_>, left: usize, right: usize, allowance: Cost, rng: &mut Rng) -> bool {
    let shop = line.shop;
    let sublots = &shop.lots[line.lots()[right]].sublots;
    let order = sublots[rng.u32(..sublots.len() as u32) as usize].order;
    let is_foreign = |lot: &usize| shop.orders[order].binary_search_by_key(lot, |&(lot, _)| lot).is_err();
    line.try_change(left..line.end_of(order) + 1, allowance, |lots| lots.sort_by_cached_key(is_foreign))
}
