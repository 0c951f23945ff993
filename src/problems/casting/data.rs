//! A validated foundry in whole ticks, and its schedules.

use itertools::Itertools;

use crate::contract::changeovers::ChangeoverRules;
use crate::run::{Cost, Units, counted, printable};

pub struct Foundry {
    pub units: Units,
    /// As in the file. Methods use [`Self::ovens`] and [`Self::furnaces`].
    pub installed_ovens: usize,
    pub installed_furnaces: usize,
    pub oven_time: Cost,
    /// At most the number of jobs.
    pub pot_life: usize,
    pub pot_change_time: Cost,
    /// `None` where no limit can bind.
    pub pots_per_furnace: Option<usize>,
    pub single_job_batches: bool,
    /// Names by number. Those that some job needs come first.
    pub grates: Vec<String>,
    pub patterns: Vec<Pattern>,
    pub jobs: Vec<Job>,
    pub changeovers: Changeovers,
    /// No job of any schedule ends later. Its products with a weight and with the number of jobs fit a cost.
    pub horizon: Cost,
}

pub struct Pattern {
    pub id: String,
    /// The grate of each cell.
    pub rows: Vec<Vec<usize>>,
}

pub struct Job {
    pub id: String,
    pub time: Cost,
    pub grate: usize,
    pub weight: Cost,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Changeover {
    pub time: Cost,
    pub new_pot: bool,
}

/// The changeovers between jobs. A pair that no rule covers takes no time and no pot.
pub struct Changeovers {
    rules: ChangeoverRules<Changeover>,
    /// A full table for quick look-ups, unless there are too many jobs.
    table: Vec<Changeover>,
    jobs: usize,
    is_empty: bool,
}

impl Changeovers {
    pub fn new(jobs: usize, rules: ChangeoverRules<Changeover>) -> Self {
        const MOST_JOBS_IN_TABLE: usize = 1200;
        let mut table = Vec::new();
        if jobs <= MOST_JOBS_IN_TABLE {
            table.resize(jobs * jobs, Changeover::default());
            rules.pairs().for_each(|(from, to, changeover)| table[from * jobs + to] = changeover);
        }
        let is_empty = rules.entries().all(|(_, changeover)| changeover == Changeover::default());
        Self { rules, table, jobs, is_empty }
    }

    #[inline]
    pub fn between(&self, from: usize, to: usize) -> Changeover {
        match self.table.get(from * self.jobs + to) {
            Some(&changeover) => changeover,
            None => self.rules.get(from, to).unwrap_or_default(),
        }
    }

    /// Whether none takes time or a pot.
    pub fn is_empty(&self) -> bool {
        self.is_empty
    }

    /// Each that takes time or a pot, as `(from, to, changeover)`, in no particular order.
    pub fn iter(&self) -> impl Iterator<Item = (usize, usize, Changeover)> {
        self.rules.pairs().filter(|&(.., changeover)| changeover != Changeover::default())
    }

    /// Each job with the changeovers into it, where those of a family or a wildcard need not come for every pair.
    pub fn entries(&self) -> impl Iterator<Item = (usize, Changeover)> {
        self.rules.entries()
    }
}

/// Everything starts as early as these sequences allow.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Schedule {
    /// Those of one oven are in running order.
    pub batches: Vec<Batch>,
    /// Each furnace's pots, and each pot's jobs.
    pub furnaces: Vec<Vec<Vec<usize>>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Batch {
    pub oven: usize,
    pub pattern: usize,
    pub rows: Vec<Vec<usize>>,
}

impl Batch {
    /// Front row first.
    pub fn jobs(&self) -> impl Iterator<Item = usize> + Clone {
        self.rows.iter().flatten().copied()
    }
}

impl Pattern {
    /// The number of cells with `grate` in `row`, which need not exist.
    pub fn cells(&self, row: usize, grate: usize) -> usize {
        self.rows.get(row).map_or(0, |cells| cells.iter().filter(|&&cell| cell == grate).count())
    }
}

impl Foundry {
    /// The ovens that a schedule can use: at most one a job.
    pub fn ovens(&self) -> usize {
        self.installed_ovens.min(self.jobs.len())
    }

    /// The furnaces that a schedule can use: at most one a job.
    pub fn furnaces(&self) -> usize {
        self.installed_furnaces.min(self.jobs.len())
    }

    /// The grates that jobs need are those numbered below this.
    pub fn needed_grates(&self) -> usize {
        self.jobs.iter().map(|job| job.grate + 1).max().unwrap_or(0)
    }

    /// The jobs in the order of their deadlines, whatever the target.
    pub fn heaviest_first(&self) -> Vec<usize> {
        (0..self.jobs.len()).sorted_by_key(|&job| (-self.jobs[job].weight, self.jobs[job].time)).collect()
    }

    /// The latest end of `job` in a schedule that costs at most `target`.
    pub fn deadline(&self, job: usize, target: Cost) -> Cost {
        target.checked_div_euclid(self.jobs[job].weight).map_or(self.horizon, |end| end.min(self.horizon))
    }

    /// No schedule costs more.
    pub fn highest_cost(&self) -> Cost {
        self.horizon * self.jobs.iter().map(|job| job.weight).max().unwrap_or(0)
    }

    /// The least cost above `cost` that a schedule can have: a multiple of some weight.
    pub fn next_cost_above(&self, cost: Cost) -> Cost {
        let weights = self.jobs.iter().map(|job| job.weight).filter(|&weight| weight > 0);
        weights.map(|weight| (cost.div_euclid(weight) + 1) * weight).min().unwrap_or(cost + 1)
    }

    /// Why no schedule exists, where counting shows it.
    pub fn plain_infeasibility(&self) -> Option<String> {
        let needed = self.needed_grates();
        let mut wanted = vec![0; needed];
        self.jobs.iter().for_each(|job| wanted[job.grate] += 1);
        let (mut has_cell, mut has_mate) = (vec![false; needed], vec![false; needed]);
        for pattern in &self.patterns {
            let cells = pattern.rows.iter().flatten().filter(|&&grate| grate < needed).counts();
            let most_jobs: usize = cells.iter().map(|(&&grate, &count)| count.min(wanted[grate])).sum();
            for &&grate in cells.keys() {
                has_cell[grate] = true;
                has_mate[grate] |= most_jobs > 1;
            }
        }
        let names = |job: &Job| (printable(&job.id), printable(&self.grates[job.grate]));
        if let Some((job, grate)) = self.jobs.iter().find(|job| !has_cell[job.grate]).map(names) {
            return Some(format!("job `{job}` fits no pattern: none has a cell with grate `{grate}`"));
        }
        if let Some((job, _)) = self.jobs.iter().find(|job| !self.single_job_batches && !has_mate[job.grate]).map(names)
        {
            return Some(format!("job `{job}` shares no pattern with another job, and `single_job_batches` is false"));
        }
        let pots = self.pots_per_furnace?;
        let most_pours = pots.saturating_mul(self.pot_life).saturating_mul(self.furnaces());
        (most_pours < self.jobs.len()).then(|| {
            format!(
                "too few pots: {} with {} each can pour {}, and there are {}",
                counted(self.furnaces(), "furnace"),
                counted(pots, "pot"),
                counted(most_pours, "job"),
                self.jobs.len()
            )
        })
    }
}
