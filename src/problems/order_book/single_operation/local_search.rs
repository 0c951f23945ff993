//! Descent by block insertions and swaps. A job's cost is convex in its completion, so tangents bound in
//! constant time what a move can gain, and few moves are valued in full.

use std::ops::Range;

use super::jobs::Jobs;
use crate::run::{Control, Cost};

struct Neighbourhood {
    /// The most positions that a block moves.
    reach: usize,
    /// The most jobs that move together. Without changeovers they move alone.
    longest_block: usize,
    /// Blocks up to this length are valued in full at once.
    short_block: usize,
}

const NEIGHBOURHOOD: Neighbourhood = Neighbourhood { reach: 100, longest_block: 20, short_block: 2 };

/// Blocks of positions in their new sequence, which together fill a range. Some may be empty.
type Move = [Range<usize>; 3];

/// The state after some positions.
#[derive(Clone, Copy, Default)]
struct Prefix {
    time: Cost,
    cost: Cost,
    /// What the cost rises by if all these jobs end a tick later.
    slope: Cost,
}

pub struct Solution<'a> {
    jobs: &'a Jobs,
    pub permutation: Vec<usize>,
    prefixes: Vec<Prefix>,
    /// By job: whether its moves are still to be tried (the opposite of a don't-look bit).
    pub is_active: Vec<bool>,
    /// Moves that add more changeover time than this are not tried.
    pub most_added: Cost,
}

impl<'a> Solution<'a> {
    /// With every move to be tried.
    pub fn new(jobs: &'a Jobs, permutation: Vec<usize>) -> Self {
        let (prefixes, is_active) = (vec![Prefix::default(); jobs.count() + 1], vec![true; jobs.count()]);
        let mut solution = Self { jobs, permutation, prefixes, is_active, most_added: Cost::MAX };
        solution.index(0);
        solution
    }

    pub fn cost(&self) -> Cost {
        self.prefixes[self.permutation.len()].cost
    }

    fn job_before(&self, position: usize) -> Option<usize> {
        position.checked_sub(1).map(|before| self.permutation[before])
    }

    fn index(&mut self, start: usize) {
        for (position, &job) in self.permutation.iter().enumerate().skip(start) {
            let before = self.prefixes[position];
            let time = before.time + self.jobs.duration(self.job_before(position), job);
            let cost = self.jobs.cost(job, time);
            let slope = before.slope + self.jobs.cost(job, time + 1) - cost;
            self.prefixes[position + 1] = Prefix { time, cost: before.cost + cost, slope };
        }
    }

    /// What the jobs of `block` cost more when they end `delay` later.
    #[inline]
    fn rise_of(&self, block: Range<usize>, delay: Cost) -> Cost {
        let (before, after) = (self.prefixes[block.start].cost, self.prefixes[block.end].cost);
        let jobs = self.permutation[block.clone()].iter().zip(&self.prefixes[block.start + 1..]);
        jobs.map(|(&job, prefix)| self.jobs.cost(job, prefix.time + delay)).sum::<Cost>() - (after - before)
    }

    /// What the move that fills `start..end` adds to the cost, if that is below `limit`.
    #[inline(always)]
    fn rise(&self, start: usize, end: usize, blocks: &Move, limit: Cost) -> Option<Cost> {
        let [first, second, third] = blocks.clone();
        let blocks = [first, second, third, end..self.permutation.len()];
        let (mut last, mut time) = (self.job_before(start), self.prefixes[start].time);
        let (mut rise, mut estimates) = (0, [(0, 0); 4]);
        for (block, estimate) in blocks.iter().zip(&mut estimates).filter(|(block, _)| block.start < block.end) {
            let (before, after) = (self.prefixes[block.start], self.prefixes[block.end]);
            let delay =
                time + self.jobs.duration(last, self.permutation[block.start]) - self.prefixes[block.start + 1].time;
            if block.len() <= NEIGHBOURHOOD.short_block {
                rise += self.rise_of(block.clone(), delay);
            } else {
                *estimate = (delay, (delay * (after.slope - before.slope)).max(before.cost - after.cost));
                rise += estimate.1;
            }
            (last, time) = (Some(self.permutation[block.end - 1]), after.time + delay);
        }
        for (block, (delay, estimate)) in blocks.into_iter().zip(estimates) {
            if rise >= limit {
                return None;
            } else if delay != 0 {
                rise += self.rise_of(block, delay) - estimate;
            }
        }
        (rise < limit).then_some(rise)
    }

    /// How much longer the job at `position`, if any, takes after the job `before`.
    fn added_before(&self, position: usize, before: Option<usize>) -> Cost {
        let Some(&job) = self.permutation.get(position) else { return 0 };
        self.jobs.duration(before, job) - (self.prefixes[position + 1].time - self.prefixes[position].time)
    }

    fn apply(&mut self, blocks: &Move) {
        let start = blocks[2].start;
        let moved: Vec<usize> = blocks.iter().flat_map(|block| &self.permutation[block.clone()]).copied().collect();
        for cut in blocks.iter().flat_map(|block| [block.start, block.end]) {
            let beside = &self.permutation[cut.saturating_sub(1)..self.permutation.len().min(cut + 1)];
            beside.iter().for_each(|&job| self.is_active[job] = true);
        }
        self.permutation[start..start + moved.len()].copy_from_slice(&moved);
        self.index(start);
    }

    /// The best improving swap of the job at `position`, or insertion of a block that starts with it.
    fn best_move(&self, position: usize) -> Option<(Move, Cost)> {
        let count = self.permutation.len();
        let (near, far) = (position.saturating_sub(NEIGHBOURHOOD.reach), count.min(position + NEIGHBOURHOOD.reach));
        let longest_block = if self.jobs.has_changeovers { NEIGHBOURHOOD.longest_block } else { 1 };
        let (mut best, mut least) = (None, 0);
        let mut consider = |blocks: Move| {
            if let Some(rise) = self.rise(blocks[2].start, blocks[0].end, &blocks, least) {
                (best, least) = (Some((blocks, rise)), rise);
            }
        };
        for to in (near..position).chain(position + 2..=far) {
            let entering = self.added_before(position, self.job_before(to));
            if entering > self.most_added {
                continue;
            }
            let last_end = (if to < position { far } else { to - 1 }).min(position + longest_block);
            for end in position + 1..=last_end {
                let leaving = self.added_before(to, self.job_before(end));
                if entering + leaving + self.added_before(end, self.job_before(position)) <= self.most_added {
                    consider(if to < position {
                        [position..end, to..to, to..position]
                    } else {
                        [end..to, end..end, position..end]
                    });
                }
            }
        }
        for other in (near..far).filter(|other| other.abs_diff(position) > 1) {
            let (low, high) = (other.min(position), other.max(position));
            let exchanged = |one: usize, other: usize| {
                self.added_before(one, self.job_before(other))
                    + self.added_before(other + 1, Some(self.permutation[one]))
            };
            if exchanged(low, high) + exchanged(high, low) <= self.most_added {
                consider([high..high + 1, low + 1..high, low..low + 1]);
            }
        }
        best
    }

    /// Makes improving moves until no active job has one.
    pub fn descend(&mut self, control: &Control) {
        while self.is_active.contains(&true) && !control.should_stop() {
            for position in
                (0..self.permutation.len()).take_while(|position| position % 64 < 63 || !control.should_stop())
            {
                if std::mem::take(&mut self.is_active[self.permutation[position]])
                    && let Some((blocks, rise)) = self.best_move(position)
                {
                    let expected = self.cost() + rise;
                    self.apply(&blocks);
                    debug_assert_eq!(expected, self.jobs.total_cost(&self.permutation));
                }
            }
        }
    }
}
