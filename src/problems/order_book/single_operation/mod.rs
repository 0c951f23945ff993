//! Books whose orders have one operation each, under weighted completion or weighted tardiness: the plain
//! single-machine problem, with or without changeovers. The one-machine problems hand such books over.
//!
//! Each method returns whether it has dealt with the book. If not, the problem's own method goes on from
//! the schedule and the bound that the run has by then.

mod exact;
mod jobs;
mod local_search;
mod memetic;
#[cfg(test)]
mod tests;
mod time_indexed;

use std::ops::RangeInclusive;

use itertools::Itertools;

use super::bound::single_machine;
use super::{PlainBook, Sequence};
use crate::run::{Run, Worker};
use jobs::Jobs;
use local_search::Solution;

struct Populations {
    /// Populations double from the first size, up to the second or to so many members for each job.
    populations: RangeInclusive<usize>,
    members_for_each_job: usize,
}

const POPULATIONS: Populations = Populations { populations: 10..=160, members_for_each_job: 3 };

pub fn applies(book: &PlainBook) -> bool {
    Jobs::of(book).is_some()
}

/// The memetic algorithm as a worker of `auto`, if the book is of this kind.
pub fn heuristic_worker(book: &PlainBook) -> Option<Worker<'_, Sequence>> {
    let search = JobSearch::of(book)?;
    Some(Worker::heuristic("memetic", move |run, stream| search.evolve(POPULATIONS.populations, stream, run)))
}

/// The exact search, after one small population has given it a schedule to beat.
pub fn exact(book: &PlainBook, run: &Run<Sequence>) -> bool {
    let Some(search) = JobSearch::start(book, run) else { return false };
    search.evolve(*POPULATIONS.populations.start()..=*POPULATIONS.populations.start(), 0, run);
    search.prove(run);
    run.should_stop()
}

/// The memetic algorithm on every thread.
pub fn heuristic(book: &PlainBook, run: &Run<Sequence>) -> bool {
    let Some(search) = &JobSearch::start(book, run) else { return false };
    rayon::scope(|scope| {
        (0..run.threads() as u64)
            .for_each(|stream| scope.spawn(move |_| search.evolve(POPULATIONS.populations, stream, run)));
    });
    true
}

struct JobSearch<'a> {
    book: &'a PlainBook,
    jobs: Jobs,
}

impl<'a> JobSearch<'a> {
    fn of(book: &'a PlainBook) -> Option<Self> {
        Some(Self { book, jobs: Jobs::of(book)? })
    }

    /// Gives the run a schedule and a bound, if the book is of this kind.
    fn start(book: &'a PlainBook, run: &Run<Sequence>) -> Option<Self> {
        let search = Self::of(book)?;
        search.offer(&search.jobs.by_due_date(), run);
        run.raise_bound(single_machine(book));
        for look_ahead in [2.0, 0.5, 8.0].into_iter().take_while(|_| !run.should_stop()) {
            search.offer(&by_apparent_cost(&search.jobs, look_ahead), run);
        }
        let mut solution = Solution::new(&search.jobs, search.best(run));
        solution.descend(run);
        search.offer(&solution.permutation, run);
        Some(search)
    }

    fn offer(&self, permutation: &[usize], run: &Run<Sequence>) {
        if self.jobs.total_cost(permutation) < run.cutoff() {
            run.offer(permutation.iter().map(|&job| self.book.orders[job].operations[0]).collect());
        }
    }

    fn best(&self, run: &Run<Sequence>) -> Vec<usize> {
        let orders = |sequence: Sequence| sequence.iter().map(|&it| self.book.operations[it].order).collect();
        run.best_schedule().map_or_else(|| self.jobs.by_due_date(), orders)
    }

    fn evolve(&self, sizes: RangeInclusive<usize>, stream: u64, run: &Run<Sequence>) {
        let largest = (POPULATIONS.members_for_each_job * self.jobs.count()).clamp(*sizes.start(), *sizes.end());
        let mut rng = run.rng(stream);
        for size in itertools::iterate(*sizes.start(), |size| 2 * size).take_while(|&size| size <= largest) {
            memetic::evolve(&self.jobs, &self.best(run), size, &mut rng, run, &|found| self.offer(found, run));
        }
    }

    /// Returns early if the times are too large, or memory too small, for a proof.
    fn prove(&self, run: &Run<Sequence>) {
        if !run.should_stop() {
            let periods = exact::most_periods(&self.jobs, run);
            let _ = exact::search(&self.jobs, periods, &self.best(run), run, &|found| self.offer(found, run));
        }
    }
}

/// Apparent tardiness cost (Vepsalainen and Morton 1987): next comes the job with the most weight for its
/// duration, discounted by its slack over `look_ahead` mean durations.
fn by_apparent_cost(jobs: &Jobs, look_ahead: f64) -> Vec<usize> {
    let mean = (0..jobs.count()).map(|job| jobs.shortest(job) as f64).sum::<f64>() / jobs.count() as f64;
    let (mut waiting, mut permutation, mut time) = ((0..jobs.count()).collect_vec(), Vec::new(), 0);
    while !waiting.is_empty() {
        let duration = |job: usize| jobs.duration(permutation.last().copied(), job);
        let log_priority = |job: usize| {
            let (weight, due) = jobs.weight_and_due(job);
            let slack = (due - time - duration(job)).max(0) as f64;
            (weight as f64 / (duration(job) as f64).max(0.5)).ln() - slack / (look_ahead * mean.max(1.0))
        };
        let next = waiting.iter().map(|&job| log_priority(job)).position_max_by(f64::total_cmp).unwrap_or(0);
        time += duration(waiting[next]);
        permutation.push(waiting.swap_remove(next));
    }
    permutation
}
