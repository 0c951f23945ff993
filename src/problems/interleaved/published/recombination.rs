//! Optimal recombination: the best child that has one parent's operation at every position.

use fastrand::Rng;

use super::crossover::cycles;
use crate::problems::interleaved::shop::Shop;
use crate::problems::order_book::Sequence;
use crate::run::Control;

/// Such a child takes each cycle of positions whole from one parent, so all choices are tried, in
/// Gray-code order. The problem is NP-hard: beyond `most_blocks` cycles, some are tied together at random.
pub fn recombine(
    shop: &Shop<'_>,
    [first, second]: [&[usize]; 2],
    most_blocks: usize,
    rng: &mut Rng,
    control: &Control,
) -> Sequence {
    let mut blocks = cycles(first, second);
    rng.shuffle(&mut blocks);
    for spare in blocks.split_off(most_blocks.min(blocks.len())) {
        blocks[rng.usize(..most_blocks)].extend(spare);
    }
    let (mut child, mut completions) = (first.to_vec(), vec![0; shop.orders()]);
    let mut best = (shop.score(first, &mut completions), child.clone());
    for choice in 1..1_u64 << blocks.len() {
        if (choice - 1).is_multiple_of(16) && control.should_stop() {
            break;
        }
        for &place in &blocks[choice.trailing_zeros() as usize] {
            child[place] = first[place] + second[place] - child[place];
        }
        let score = shop.score(&child, &mut completions);
        if score < best.0 {
            best = (score, child.clone());
        }
    }
    best.1
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;
    use proptest::prelude::*;

    use super::{Shop, recombine};
    use crate::contract::Rules;
    use crate::driver::testing::cases;
    use crate::problems::interleaved::tests::{books, load};

    proptest! {
        #![proptest_config(cases(60))]

        #[test]
        fn no_child_of_two_parents_is_better(document in books(3, 3, 8), seed: u64) {
            let (loaded, mut rng) = (load(&document), fastrand::Rng::with_seed(seed));
            let shop = Shop::new(loaded.plain());
            let mut parents = [(); 2].map(|()| (0..shop.operations()).collect_vec());
            rng.shuffle(&mut parents[1]);
            let children = parents[0].iter().zip(&parents[1]).map(|(&a, &b)| [a, b]).multi_cartesian_product();
            let least = children.filter_map(|child| loaded.data.check(&child).ok()).min();
            let child = recombine(&shop, [&parents[0], &parents[1]], 8, &mut rng, &loaded.plain_run());
            prop_assert_eq!(loaded.data.check(&child).ok(), least);
        }
    }
}
