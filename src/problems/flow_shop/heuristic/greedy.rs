//! A first order of lots: again and again, serve the order with the least work left.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use itertools::Itertools;

use crate::problems::flow_shop::shop::Shop;

/// Work on the two machines counts with `weights`. Each order's lots run in Johnson's order.
pub fn order_of_lots(shop: &Shop<'_>, weights: [i64; 2]) -> Vec<usize> {
    let length = |lot: usize| weights[0] * shop.lots[lot].span.first + weights[1] * shop.lots[lot].span.second;
    let mut left = shop.orders.iter().map(|lines| lines.iter().map(|&(lot, _)| length(lot)).sum::<i64>()).collect_vec();
    let mut queue: BinaryHeap<_> = left.iter().copied().zip(0_usize..).map(Reverse).collect();
    let (mut is_served, mut is_placed) = (vec![false; shop.orders.len()], vec![false; shop.lots.len()]);
    let mut lots = Vec::with_capacity(shop.lots.len());
    while let Some(Reverse((_, order))) = queue.pop().filter(|_| lots.len() < shop.lots.len()) {
        if std::mem::replace(&mut is_served[order], true) {
            continue;
        }
        for &(lot, _) in &shop.orders[order] {
            if !std::mem::replace(&mut is_placed[lot], true) {
                lots.push(lot);
                for sublot in &shop.lots[lot].sublots {
                    left[sublot.order] -= length(lot);
                    queue.push(Reverse((left[sublot.order], sublot.order)));
                }
            }
        }
    }
    lots
}
