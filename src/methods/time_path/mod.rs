//! A Lagrangian path through time, for one machine whose setups depend on the sequence, and any cost that grows with time.
//!
//! A path may repeat jobs and miss others. It earns a prize for each job that it makes, and all prizes are paid once, so
//! the shortest path is a bound. Its network is the same at all times, so a pass runs along time and vectorises. The proof is in
//! `docs/proofs/time-path.md`.

mod cells;
mod charges;
mod guess;
mod handovers;
mod multipliers;
mod network;
mod outlook;
mod pass;
mod round;
mod table;
mod task;
mod tuning;
mod visits;

use std::collections::VecDeque;
use std::ops::Range;

use itertools::Itertools;

use super::slices::Slices;
use crate::run::{Control, Cost, Stopped};
pub use handovers::{Handovers, Job};
use multipliers::{Ascent, Group, Multipliers};
pub use outlook::Outlook;
use pass::Pass;
use round::Round;
pub use task::{Goal, Machine, Task};
pub use tuning::Tuning;
pub use visits::Visits;

/// The relaxation in progress. It can be stopped and taken up again at any time.
pub struct TimePath<'a> {
    machine: Box<dyn Machine + 'a>,
    task: Task,
    tuning: Tuning,
    /// The slices that give the first multipliers, and their rounds so far.
    guess: Option<(Slices, usize)>,
    groups: Vec<Group>,
    pass: Pass,
    ascent: Ascent,
    /// What a prize's step is a part of, and the part of the first steps that is left.
    typical_prize: f64,
    step: f64,
    first_nodes: usize,
    round: Round,
    /// The latest first.
    earlier: VecDeque<Round>,
    best: Cost,
}

impl<'a> TimePath<'a> {
    /// `None` if a table that fits the limits would be too coarse.
    pub fn new(machine: Box<dyn Machine + 'a>, task: Task, tuning: Tuning, control: &Control) -> Option<Self> {
        let (cells, network) = task.fit(machine.as_ref(), &tuning, control)?;
        let (jobs, first_nodes) = (task.groups.len(), network.nodes.len());
        let (groups, pass) = Pass::of(&task, machine.as_ref(), cells, network, &tuning);
        let steps = groups.first().map_or(0, |group| group.passed.len());
        let guess = match &task.goal {
            Goal::Sum(costs) => Some((guess::slices(&task, costs, control)?, 0)),
            Goal::Lateness { .. } => None,
        };
        // Under lateness a job is worth the time that it takes.
        let prizes = task.typical_times.iter().map(|&time| time as f64 + 1.0).collect_vec();
        let typical_prize = prizes.iter().sum::<f64>() / jobs as f64;
        let point = Multipliers { prizes, shares: vec![vec![1.0; steps]; jobs] };
        let (round, ascent, earlier) = (Round::new(&point), Ascent::new(point), VecDeque::new());
        let (step, best) = (if groups.is_empty() { tuning.step_under_lateness } else { 1.0 }, Cost::MIN);
        Some(Self {
            machine,
            task,
            tuning,
            guess,
            groups,
            pass,
            ascent,
            typical_prize,
            step,
            first_nodes,
            round,
            earlier,
            best,
        })
    }

    /// Makes one round, unless it is stopped before its end. Returns a better bound on the whole task, if it found one.
    pub fn advance(&mut self, control: &Control) -> Result<Option<(Cost, Outlook)>, Stopped> {
        self.finish_guess(control)?;
        while self.round.passes < self.tuning.passes_a_round {
            self.pass.solve(&mut self.ascent.point, &self.groups, control)?;
            self.take_step();
            if self.round.passes == self.tuning.passes_a_round {
                self.refine(control);
                self.pass.table.confine(0..0, None);
            }
        }
        self.pass.solve(&mut self.round.mean, &self.groups, control)?;
        let outlook = Outlook::new(&self.pass.table, self.pass.cells, self.pass.reading, &self.pass.charges);
        let bound = outlook.least_cost((0, None), 0..self.task.groups.len(), std::iter::empty());
        self.close_round();
        Ok((bound > self.best).then_some((bound, outlook)).inspect(|_| self.best = bound))
    }

    fn finish_guess(&mut self, control: &Control) -> Result<(), Stopped> {
        let Some((slices, rounds)) = &mut self.guess else { return Ok(()) };
        while *rounds < guess::ROUNDS {
            slices.advance(control)?;
            *rounds += 1;
        }
        guess::adopt(slices, &self.task, self.pass.cells, &self.pass.leads, &mut self.groups, &mut self.ascent.point);
        let mean = self.ascent.point.prizes.iter().sum::<f64>() / self.task.groups.len() as f64;
        (self.typical_prize, self.guess) = (mean.max(self.task.typical_delay()), None);
        Ok(())
    }

    fn take_step(&mut self) {
        let (value, path) = self.observe();
        let Self { round, ascent, groups, tuning, .. } = self;
        round.passes += 1;
        round.mean.approach(&ascent.point, 1.0 / round.passes as f64);
        round.mean_value += (value - round.mean_value) / round.passes as f64;
        ascent.move_prizes(&path, self.step * tuning.prize_step * self.typical_prize, tuning);
        if self.pass.has_shares() {
            for &(job, cell) in &path {
                ascent.note_end(
                    job,
                    &mut groups[self.task.groups[job]],
                    cell as i64 - self.pass.leads[job] as i64,
                    tuning,
                );
            }
            let shared = groups.iter().filter(|group| group.jobs.len() > 1);
            shared.for_each(|group| ascent.move_shares(group, self.step as f32 * tuning.share_step, tuning));
        } else if groups.is_empty() {
            // Under lateness only the ratios of the prizes count.
            let mean = ascent.point.prizes.iter().sum::<f64>() / ascent.point.prizes.len() as f64;
            ascent.point.prizes.iter_mut().for_each(|prize| *prize *= self.typical_prize / mean.max(1e-9));
        }
    }

    /// The outcome of the pass just made.
    fn observe(&mut self) -> (f64, Vec<(usize, usize)>) {
        let (value, path) = self.pass.outcome();
        self.round.note(&path);
        self.machine.observe(&path.iter().map(|step| step.0).collect_vec());
        (value, path)
    }

    fn refine(&mut self, control: &Control) {
        let (cells, growth) = (self.pass.cells, self.tuning.growth[usize::from(self.step < self.tuning.late_step)]);
        // A node takes at most one row of the table.
        let room = (control.memory_left() / 8).min(4 * self.tuning.most_values) / cells.count;
        if let Some(network) = self.machine.refine(cells, (growth * self.first_nodes).min(room)) {
            self.pass.table.replace(network);
        }
    }

    /// Adapts the steps to the round's progress, and the windows to its paths.
    fn close_round(&mut self) {
        let (value, mean) = (self.observe().0, self.round.mean_value);
        let gain = self.earlier.front().map_or(f64::INFINITY, |last| mean - last.mean_value);
        if gain <= self.tuning.least_gain * (value - mean).abs() {
            self.step *= self.tuning.shrinking;
        }
        self.earlier.push_front(std::mem::replace(&mut self.round, Round::new(&self.ascent.point)));
        self.earlier.truncate(self.tuning.rounds_a_window);
        let count = self.pass.cells.count;
        let margin = (self.tuning.margin * count as f64) as usize;
        let window = |job: usize| -> Range<usize> {
            let spans = self.earlier.iter().map(|round| round.spans[job]);
            let (first, last) = spans.fold((usize::MAX, 0), |a, b| (a.0.min(b.0), a.1.max(b.1)));
            // A job that waits for its release is reached in any earlier cell.
            let start =
                Some(first.saturating_sub(margin)).filter(|&it| it > self.pass.charges.releases[job]).unwrap_or(0);
            if first > last { 0..count } else { start..last + margin + 1 }
        };
        let windows = (0..self.task.groups.len()).map(window).collect_vec();
        self.pass.table.confine(0..if self.groups.is_empty() { count } else { 1 }, Some(&windows));
    }

    /// Whether more rounds would gain next to nothing.
    pub fn has_settled(&self) -> bool {
        self.step < self.tuning.last_step
    }

    /// The mean cell in which `job` ended in recent paths; infinite if it was on none.
    pub fn mean_end(&self, job: usize) -> f64 {
        let (count, sum) = self.earlier.iter().fold((0, 0), |sum, it| (sum.0 + it.ends[job].0, sum.1 + it.ends[job].1));
        if count == 0 { f64::INFINITY } else { sum as f64 / count as f64 }
    }
}
