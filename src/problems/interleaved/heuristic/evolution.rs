//! A memetic algorithm on short annealings, for weighted tardiness. Which orders end very late is settled while a
//! schedule is hot, so independent annealings differ by several percent. Crossing them tries each choice with the others.

use fastrand::Rng;

use super::operations::OperationSearch;
use super::{Guidance, served};
use crate::methods::evolution::Breeder;
use crate::methods::population::Member;
use crate::problems::interleaved::shop::Shop;
use crate::problems::order_book::Sequence;
use crate::run::Run;

/// The ruins for each operation, and the heat. Many quick children gain more than few careful ones.
const FOUNDER: (usize, f64) = (15, 1.0);
const CHILD: (usize, f64) = (2, 0.12);
/// Of so many crossovers the cheapest is improved, which takes far longer than they do.
const TRIALS: usize = 10;
/// A round takes about as long as one of annealing.
const MEMBERS_A_ROUND: usize = 200;

/// Breeds for one round, and offers the best members.
pub fn evolve(shop: &Shop<'_>, guidance: &Guidance, rng: &mut Rng, run: &Run<Sequence>) {
    let mut breeder = OperationBreeder { shop, guidance, search: OperationSearch::new(shop), run };
    (0..MEMBERS_A_ROUND).take_while(|_| !run.should_stop()).for_each(|_| guidance.evolution.breed(&mut breeder, rng));
}

struct OperationBreeder<'a> {
    shop: &'a Shop<'a>,
    guidance: &'a Guidance,
    search: OperationSearch<'a>,
    run: &'a Run<Sequence>,
}

impl OperationBreeder<'_> {
    fn annealed(&mut self, start: &[usize], (ruins, heat): (usize, f64), rng: &mut Rng) -> Member {
        let (cost, sequence) = self.search.anneal(start, ruins * start.len(), heat, rng, self.run).clone();
        Member::new(cost, sequence, |operation| self.shop.book.operations[operation].product)
    }
}

impl Breeder for OperationBreeder<'_> {
    fn found(&mut self, rng: &mut Rng) -> Member {
        let ranking = self.guidance.forecast.ranking(rng).unwrap_or_else(|| self.shop.orders_by_due());
        self.annealed(&served(self.shop, ranking), FOUNDER, rng)
    }

    fn improve(&mut self, crossovers: impl Iterator<Item = (bool, Vec<usize>)>, rng: &mut Rng) -> Member {
        let mut completions = vec![0; self.shop.orders()];
        let rank = |(is_novel, child): &(bool, Vec<usize>)| (!is_novel, self.shop.score(child, &mut completions).cost);
        let (_, child) = crossovers.take(TRIALS).min_by_key(rank).expect("they are endless");
        self.annealed(&child, CHILD, rng)
    }
}
