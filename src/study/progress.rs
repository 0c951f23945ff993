//! How far a study is, and how long it still needs.

use std::collections::HashMap;
use std::time::Instant;

use super::{Design, Run};

/// The runs of one method on one size of one group, which take about equally long.
#[derive(Default)]
struct Cell {
    left: usize,
    done: usize,
    seconds: f64,
}

pub struct Progress<'a> {
    design: &'a Design,
    cells: HashMap<(usize, &'a str, &'a str), Cell>,
    pub total: usize,
    pub done: usize,
    pub failed: usize,
    /// When work began, and the runs and their seconds that were stored by then.
    began: (Instant, usize, f64),
}

impl<'a> Progress<'a> {
    pub fn new(design: &'a Design, runs: &[&Run]) -> Self {
        let began = (Instant::now(), 0, 0.0);
        let mut progress = Self { design, cells: HashMap::new(), total: runs.len(), done: 0, failed: 0, began };
        runs.iter().for_each(|run| progress.cell(run).left += 1);
        progress
    }

    fn cell(&mut self, run: &Run) -> &mut Cell {
        let instance = &self.design.instances[run.instance];
        self.cells.entry((run.method, &instance.group, &instance.size)).or_default()
    }

    pub fn count(&mut self, run: &Run, seconds: f64, has_failed: bool) {
        let cell = self.cell(run);
        *cell = Cell { left: cell.left - 1, done: cell.done + 1, seconds: cell.seconds + seconds };
        self.done += 1;
        self.failed += usize::from(has_failed);
    }

    /// What was counted so far is from earlier.
    pub fn begin(&mut self) {
        self.began = (Instant::now(), self.done, self.seconds_spent());
    }

    fn seconds_spent(&self) -> f64 {
        self.cells.values().map(|cell| cell.seconds).sum()
    }

    /// A run is expected to take its cell's mean so far, or else its method's, or else its limit.
    pub(super) fn seconds_left(&self, jobs: usize) -> f64 {
        let mean = |done: usize, seconds: f64| (done > 0).then(|| seconds / done as f64);
        let mut by_method = vec![(0, 0.0); self.design.methods.len()];
        for (&(method, ..), cell) in &self.cells {
            by_method[method] = (by_method[method].0 + cell.done, by_method[method].1 + cell.seconds);
        }
        let work = self.cells.iter().map(|(&(method, ..), cell)| {
            let known = mean(cell.done, cell.seconds).or(mean(by_method[method].0, by_method[method].1));
            cell.left as f64 * known.unwrap_or(self.design.methods[method].settings.time_limit)
        });
        // Tiny runs spend most of their time outside the method. The cap keeps runs in hand from counting as that.
        let (began, done_before, spent_before) = self.began;
        let unaccounted = began.elapsed().as_secs_f64() * jobs as f64 - (self.seconds_spent() - spent_before);
        let overhead = mean(self.done - done_before, unaccounted).unwrap_or(0.0).clamp(0.0, 0.01);
        let left = self.total - self.done;
        (work.sum::<f64>() + overhead * left as f64) / jobs.clamp(1, left.max(1)) as f64
    }

    pub fn line(&self, jobs: usize) -> String {
        let Self { done, total, .. } = *self;
        let failed = if self.failed > 0 { format!(", {} failed", self.failed) } else { String::new() };
        let percent = 100 * done / total.max(1);
        format!("{done} of {total} runs ({percent}%){failed}, about {} left", duration(self.seconds_left(jobs)))
    }
}

/// As people say it: "45 s", "12 min" or "3 h 20 min".
pub fn duration(seconds: f64) -> String {
    let minutes = (seconds / 60.0).round() as u64;
    match minutes {
        ..2 => format!("{} s", seconds.ceil()),
        2..120 => format!("{minutes} min"),
        _ => format!("{} h {} min", minutes / 60, minutes % 60),
    }
}
