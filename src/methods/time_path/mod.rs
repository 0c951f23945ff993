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
mod table;
mod task;
mod tuning;
mod visits;

use std::collections::VecDeque;
use std::ops::Range;

use itertools::Itertools;

use super::slices::Slices;
use crate::run::{Control, Cost, Stopped};
use charges::Staircase;
pub use handovers::{Handovers, Job};
use multipliers::{Ascent, Group, Multipliers};
pub use outlook::Outlook;
use outlook::Reading;
use pass::Pass;
use table::Table;
pub use task::{Goal, Machine, Task};
pub use tuning::Tuning;
pub use visits::Visits;

/// What the passes of a round have seen.
struct Round {
    passes: usize,
    mean: Multipliers,
    mean_value: f64,
    /// By job: the first and last cell in which it ended, how often it did, and the sum of those cells.
    spans: Vec<(usize, usize)>,
    ends: Vec<(usize, usize)>,
}

impl Round {
    fn new(point: &Multipliers) -> Self {
        let jobs = point.prizes.len();
        Self {
            passes: 0,
            mean: point.clone(),
            mean_value: 0.0,
            spans: vec![(usize::MAX, 0); jobs],
            ends: vec![(0, 0); jobs],
        }
    }

    fn note(&mut self, path: &[(usize, usize)]) {
        for &(job, cell) in path {
            self.spans[job] = (self.spans[job].0.min(cell), self.spans[job].1.max(cell));
            self.ends[job] = (self.ends[job].0 + 1, self.ends[job].1 + cell);
        }
    }
}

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
        let (jobs, shift) = (task.groups.len(), (cells.count / tuning.slices).max(1).ilog2());
        let (costs, reading, leads) = match &task.goal {
            Goal::Sum(costs) => (&costs[..], Reading::Sum { scale: 1.0 }, machine.leads(cells)),
            &Goal::Lateness { most, .. } => (&[][..], Reading::Lateness { most }, None),
        };
        let steps = if costs.is_empty() { 0 } else { (cells.count >> shift) + 2 };
        let group =
            |&cost| Group { jobs: Vec::new(), stairs: Staircase::new(cost, cells, shift), passed: vec![0.0; steps] };
        let mut groups = costs.iter().map(group).collect_vec();
        for (job, &group) in task.groups.iter().enumerate().filter(|_| !costs.is_empty()) {
            groups[group].jobs.push(job);
        }
        let (first_nodes, has_shares) = (network.nodes.len(), groups.iter().any(|group| group.jobs.len() > 1));
        // A lead rounds a job's time down by itself, so its release must not gain a cell from that time's remainder.
        let carry = usize::from(leads.is_some() && cells.width > 1);
        let mut pass = Pass::new(network, cells, reading, leads, jobs, has_shares);
        if let Goal::Lateness { dues, most } = &task.goal {
            let deadline = |&group: &usize| cells.first_after(dues[group] + most).max(0) as usize;
            pass.charges.deadlines = task.groups.iter().map(deadline).collect();
        } else {
            for (job, &(release, deadline)) in task.ends.iter().enumerate() {
                let late = deadline.map(|deadline| cells.first_after(deadline).max(0) as usize + pass.leads[job]);
                (pass.charges.releases[job], pass.charges.deadlines[job]) =
                    (cells.within(release).saturating_sub(carry), late.unwrap_or(usize::MAX));
            }
        }
        let guess = if costs.is_empty() { None } else { Some((guess::slices(&task, costs, control)?, 0)) };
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
        if let Some(network) = self.machine.refine(cells, growth * self.first_nodes)
            && Table::size(&network, cells.count) < (control.memory_left() / 8).min(4 * self.tuning.most_values)
        {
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
