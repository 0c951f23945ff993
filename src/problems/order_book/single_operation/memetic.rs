//! A memetic algorithm, in which each child of an order crossover descends to a local optimum.

use fastrand::Rng;
use itertools::Itertools;

use super::jobs::Jobs;
use super::local_search::Solution;
use crate::methods::population::{Member, Population, predecessors};
use crate::run::{Control, Cost};

struct Evolution {
    /// A founder is the start with at most so many neighbouring jobs shuffled.
    most_shuffled: usize,
    /// The search ends after this many children for each member without a new best.
    patience: usize,
    /// Two permutations resemble each other unless this many jobs, or a fifth of all, follow another job.
    least_distance: usize,
    /// One descent in so many also tries the moves that add long changeovers.
    thorough_interval: u32,
}

const EVOLUTION: Evolution = Evolution { most_shuffled: 100, patience: 25, least_distance: 12, thorough_interval: 8 };

/// Evolves `size` members, founded on `start`, and tells `found` of each best one.
pub fn evolve(jobs: &Jobs, start: &[usize], size: usize, rng: &mut Rng, control: &Control, found: &dyn Fn(&[usize])) {
    let (count, usual_rise) = (jobs.count(), jobs.mean_avoidable_changeover() / 3 * 2);
    let mut population = Population::new(size, EVOLUTION.least_distance.min(count / 5));
    let (mut least, mut idle) = (Cost::MAX, 0);
    while idle < EVOLUTION.patience * size && !control.should_stop() {
        let mut child = match population.parents(rng) {
            Some([one, other]) => crossover(jobs, one, other, rng),
            None => founder(jobs, start, rng),
        };
        if rng.u32(..EVOLUTION.thorough_interval) > 0 {
            child.most_added = usual_rise;
        }
        child.descend(control);
        idle += 1;
        if population.rejects(child.cost()) {
            continue;
        } else if !population.has_cost(child.cost()) {
            child.is_active.fill(true);
            child.descend(control);
        }
        if child.cost() < least {
            (least, idle) = (child.cost(), 0);
            found(&child.permutation);
        }
        population.admit(Member::new(child.cost(), child.permutation, |job| job));
    }
}

fn founder<'a>(jobs: &'a Jobs, start: &[usize], rng: &mut Rng) -> Solution<'a> {
    let (mut permutation, length) = (start.to_vec(), start.len().min(EVOLUTION.most_shuffled));
    let first = rng.usize(..=start.len() - length);
    rng.shuffle(&mut permutation[first..first + length]);
    let mut founder = Solution::new(jobs, permutation);
    start.iter().enumerate().for_each(|(at, &job)| founder.is_active[job] = (first..first + length).contains(&at));
    founder
}

/// A range of positions from `one`, and the other jobs in the sequence of `other`. Only jobs at
/// joins that neither parent has are active.
fn crossover<'a>(jobs: &'a Jobs, one: &Member, other: &Member, rng: &mut Rng) -> Solution<'a> {
    let cuts = [rng.usize(..=jobs.count()), rng.usize(..=jobs.count())];
    let (start, end) = (cuts[0].min(cuts[1]), cuts[0].max(cuts[1]));
    let mut is_taken = vec![false; jobs.count()];
    one.permutation[start..end].iter().for_each(|&job| is_taken[job] = true);
    let mut permutation = other.permutation.iter().copied().filter(|&job| !is_taken[job]).collect_vec();
    permutation.splice(start..start, one.permutation[start..end].iter().copied());
    let mut child = Solution::new(jobs, permutation);
    child.is_active.fill(false);
    for (job, before) in predecessors(&child.permutation, |job| job).into_iter().enumerate() {
        if before != one.predecessors[job] && before != other.predecessors[job] {
            (child.is_active[job], child.is_active[before]) = (true, true);
        }
    }
    child
}
