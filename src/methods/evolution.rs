//! A memetic algorithm on permutations, whose population any number of threads share.

use std::sync::{Mutex, MutexGuard, PoisonError};

use fastrand::Rng;

use super::population::{Member, Population};
use crate::run::Cost;

struct Breeding {
    /// A small population gives good children soon. Each one that has stopped improving is followed by a larger one.
    first_size: usize,
    growth: f64,
    /// It has stopped after so many children for each member without a new best.
    patience: usize,
    /// Members resemble each other if at most this part of their items have another predecessor.
    resemblance: f64,
    /// A crossover with less than this part of its places unlike either parent's would only lead back to that parent.
    least_novelty: f64,
}

const BREEDING: Breeding = Breeding { first_size: 12, growth: 1.5, patience: 8, resemblance: 0.3, least_novelty: 0.2 };

/// The problem's side.
pub trait Breeder {
    /// A new member, which owes nothing to the others.
    fn found(&mut self, rng: &mut Rng) -> Member;

    /// Improves one of the endless `crossovers`. Each comes with whether it is unlike both parents.
    fn improve(&mut self, crossovers: impl Iterator<Item = (bool, Vec<usize>)>, rng: &mut Rng) -> Member;
}

struct Generation {
    population: Population,
    size: usize,
    least: Cost,
    idle: usize,
}

pub struct Evolution {
    items: usize,
    generation: Mutex<Generation>,
}

impl Evolution {
    /// For members with the predecessors of so many `items`.
    pub fn new(items: usize) -> Self {
        Self { items, generation: Mutex::new(Generation::new(items, BREEDING.first_size)) }
    }

    fn generation(&self) -> MutexGuard<'_, Generation> {
        self.generation.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Makes one founder or child. No lock is held while the `breeder` works.
    pub fn breed(&self, breeder: &mut impl Breeder, rng: &mut Rng) {
        let (size, parents) = {
            let generation = self.generation();
            (generation.size, generation.population.parents(rng).map(|it| it.map(|parent| parent.permutation.clone())))
        };
        let member = match parents {
            None => breeder.found(rng),
            Some(parents) => {
                let mut cuts = rng.fork();
                let crossovers = std::iter::repeat_with(|| crossover(&parents, &mut cuts));
                breeder.improve(crossovers.map(|child| (is_novel(&child, &parents), child)), rng)
            }
        };
        // A child of an earlier population would soon take the new one over.
        let mut generation = self.generation();
        if generation.size == size {
            generation.idle = if member.cost < generation.least { 0 } else { generation.idle + 1 };
            generation.least = generation.least.min(member.cost);
            generation.population.admit(member);
            if generation.idle >= BREEDING.patience * size {
                *generation = Generation::new(self.items, (size as f64 * BREEDING.growth) as usize);
            }
        }
    }
}

impl Generation {
    fn new(items: usize, size: usize) -> Self {
        let population = Population::new(size, (items as f64 * BREEDING.resemblance) as usize);
        Self { population, size, least: Cost::MAX, idle: 0 }
    }
}

/// Follows `one` up to a first cut, `other` up to a second cut or its end, and then `one` again.
fn crossover([one, other]: &[Vec<usize>; 2], rng: &mut Rng) -> Vec<usize> {
    let (cuts, mut is_taken) = ([(); 2].map(|()| rng.usize(..=one.len())), vec![false; one.len()]);
    let (first, second) = (cuts[0].min(cuts[1]), if rng.bool() { one.len() } else { cuts[0].max(cuts[1]) });
    let items = one[..first].iter().chain(&other[..second]).chain(one).copied();
    items.filter(|&item| !std::mem::replace(&mut is_taken[item], true)).collect()
}

fn is_novel(child: &[usize], parents: &[Vec<usize>; 2]) -> bool {
    let differences = |parent: &Vec<usize>| parent.iter().zip(child).filter(|(a, b)| a != b).count();
    parents.iter().all(|parent| differences(parent) as f64 >= BREEDING.least_novelty * child.len() as f64)
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;

    /// Founders are random and nothing is improved, so only crossing can sort the items.
    struct Sorting(Cost);

    impl Breeder for Sorting {
        fn found(&mut self, rng: &mut Rng) -> Member {
            let mut permutation = (0..6).collect_vec();
            rng.shuffle(&mut permutation);
            self.improve([(true, permutation)].into_iter(), rng)
        }

        fn improve(&mut self, mut crossovers: impl Iterator<Item = (bool, Vec<usize>)>, _: &mut Rng) -> Member {
            let (_, child) = crossovers.next().unwrap();
            assert!(child.iter().copied().sorted().eq(0..6));
            let inversions = child.iter().array_combinations().filter(|[a, b]| a > b).count() as Cost;
            self.0 = self.0.min(inversions);
            Member::new(inversions, child, |item| item)
        }
    }

    #[test]
    fn crossing_finds_the_optimum_and_a_stalled_population_gives_way_to_a_larger_one() {
        let (evolution, mut sorting, mut rng) = (Evolution::new(6), Sorting(Cost::MAX), Rng::with_seed(1));
        (0..5000).for_each(|_| evolution.breed(&mut sorting, &mut rng));
        assert_eq!(sorting.0, 0);
        assert!(evolution.generation().size > BREEDING.first_size);
    }
}
