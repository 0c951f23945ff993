//! The multipliers in floating point, and the subgradient steps that move them.
//!
//! Each job has a *prize*, which prices "each job once". Where a group has several jobs, each also has a *share* of what the
//! group's cost grows by in each slice of time, which prices "a group ends with its last job".

use itertools::{Itertools, izip};
use smallvec::SmallVec;

use super::Tuning;
use super::charges::{Staircase, WHOLE_SHARE};

#[derive(Clone)]
pub struct Multipliers {
    /// By job.
    pub prizes: Vec<f64>,
    /// By job: of the jump, and then of each slice.
    pub shares: Vec<Vec<f32>>,
}

impl Multipliers {
    /// Moves the `part` of the way to `other`.
    pub fn approach(&mut self, other: &Self, part: f64) {
        self.prizes.iter_mut().zip(&other.prizes).for_each(|(own, other)| *own += part * (other - *own));
        let shares = self.shares.iter_mut().flatten().zip(other.shares.iter().flatten());
        shares.for_each(|(own, other)| *own += part as f32 * (other - *own));
    }

    /// The shares of the `jobs` of one group in whole numbers, which add up to the whole whatever the floats hold.
    pub fn whole_shares(&self, jobs: &[usize]) -> Vec<Vec<i64>> {
        let mut left = vec![WHOLE_SHARE; self.shares[jobs[0]].len()];
        let take = |(share, left): (&f32, &mut i64)| {
            let taken = ((share * WHOLE_SHARE as f32) as i64).clamp(0, *left);
            *left -= taken;
            taken
        };
        let mut shares =
            jobs[1..].iter().map(|&job| self.shares[job].iter().zip(&mut left).map(take).collect()).collect_vec();
        shares.insert(0, left);
        shares
    }
}

/// The jobs that end together, and their cost.
pub struct Group {
    pub jobs: Vec<usize>,
    pub stairs: Staircase,
    /// For the jump and each slice: how much of it lay before the jobs' ends in recent paths.
    pub passed: Vec<f32>,
}

/// A subgradient method with momentum.
pub struct Ascent {
    pub point: Multipliers,
    /// The mean of the recent subgradients.
    direction: Multipliers,
}

impl Ascent {
    pub fn new(point: Multipliers) -> Self {
        let shares = point.shares.iter().map(|shares| vec![0.0; shares.len()]).collect();
        Self { direction: Multipliers { prizes: vec![0.0; point.prizes.len()], shares }, point }
    }

    /// Raises the prizes of the jobs that `path` misses, and lowers those that it repeats.
    pub fn move_prizes(&mut self, path: &[(usize, usize)], step: f64, tuning: &Tuning) {
        self.direction.prizes.iter_mut().for_each(|it| *it += tuning.recency * (1.0 - *it));
        path.iter().for_each(|&(job, _)| self.direction.prizes[job] -= tuning.recency);
        let prizes = self.point.prizes.iter_mut().zip(&self.direction.prizes);
        prizes.for_each(|(prize, direction)| *prize = (*prize + step * direction).max(0.0));
    }

    /// Notes that `job` of `group` ended in `cell`.
    pub fn note_end(&mut self, job: usize, group: &mut Group, cell: i64, tuning: &Tuning) {
        let weight = tuning.recency as f32 / 5.0 / group.jobs.len() as f32;
        for (direction, mean, passed) in
            izip!(&mut self.direction.shares[job], &mut group.passed, group.stairs.parts_before(cell))
        {
            *direction += tuning.recency as f32 * (passed - *mean);
            *mean += weight * (passed - *mean);
        }
    }

    /// Gives more of each slice to the jobs that end after it. Their prizes rise by what that costs them on average, so that
    /// the two kinds of multipliers do not undo each other.
    pub fn move_shares(&mut self, group: &Group, step: f32, tuning: &Tuning) {
        for (slice, &passed) in group.passed.iter().enumerate() {
            let moved = |&job: &usize| self.point.shares[job][slice] + step * self.direction.shares[job][slice];
            let moved: SmallVec<[f32; 8]> = group.jobs.iter().map(moved).collect();
            let (excess, cost) =
                (simplex_excess(&moved), if slice == 0 { group.stairs.jump } else { group.stairs.rise });
            for (&job, moved) in group.jobs.iter().zip(moved) {
                let (share, direction) = ((moved - excess).max(0.0), &mut self.direction.shares[job][slice]);
                let old = std::mem::replace(&mut self.point.shares[job][slice], share);
                self.point.prizes[job] += f64::from((share - old) * passed) * cost;
                // Subnormal numbers are slow.
                *direction = if direction.abs() < 1e-6 { 0.0 } else { *direction * (1.0 - tuning.recency as f32) };
            }
        }
    }
}

/// What each of the `values` gives up, as far as it can, for them to add up to 1 (Michelot 1986).
fn simplex_excess(values: &[f32]) -> f32 {
    let (mut excess, mut count) = (f32::NEG_INFINITY, usize::MAX);
    loop {
        let (sum, above) =
            values.iter().filter(|&&it| it > excess).fold((0.0, 0), |(sum, count), it| (sum + it, count + 1));
        if above >= count || above == 0 {
            return excess;
        }
        (excess, count) = ((sum - 1.0) / above as f32, above);
    }
}
