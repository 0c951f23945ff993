//! One shortest path under given multipliers, which can be stopped and taken up again.

use super::cells::{BLOCKS, Cells};
use super::charges::{COARSE, Charges, EXACT, Staircase};
use super::multipliers::{Group, Multipliers};
use super::network::Network;
use super::outlook::{Reading, first_refuted};
use super::table::Table;
use super::{Goal, Machine, Task, Tuning};
use crate::run::{Control, Stopped};

/// The limits are polled once in so many arcs times cells.
const WORK_A_POLL: usize = 4_000_000;
/// Prizes that are next to nothing need no finer unit.
const FINEST_SCALE: f64 = (1 << 20) as f64;

pub struct Pass {
    pub cells: Cells,
    pub table: Table,
    pub charges: Charges,
    pub reading: Reading,
    /// By job: it may really end so many cells sooner than on its path.
    pub leads: Vec<usize>,
    /// What the charges are multiplied by; 0 before the first are set.
    scale: f64,
    has_shares: bool,
    /// The cells before this one are still to be worked out; `None` between passes.
    cells_left: Option<usize>,
}

impl Pass {
    /// With the groups' costs on these `cells`; there are none under lateness.
    pub fn of(
        task: &Task,
        machine: &dyn Machine,
        cells: Cells,
        network: Network,
        tuning: &Tuning,
    ) -> (Vec<Group>, Self) {
        let (jobs, shift) = (task.groups.len(), (cells.count / tuning.slices).max(1).ilog2());
        let (costs, reading, leads) = match &task.goal {
            Goal::Sum(costs) => (&costs[..], Reading::Sum { scale: 1.0 }, machine.leads(cells)),
            &Goal::Lateness { most, .. } => (&[][..], Reading::Lateness { most }, None),
        };
        let passed = vec![0.0; (cells.count >> shift) + 2];
        let group =
            |&cost| Group { jobs: Vec::new(), stairs: Staircase::new(cost, cells, shift), passed: passed.clone() };
        let mut groups: Vec<Group> = costs.iter().map(group).collect();
        // A lead rounds a job's time down by itself, so its release must not gain a cell from that time's remainder.
        let carry = usize::from(leads.is_some() && cells.width > 1);
        let (has_shares, leads) = (!costs.is_empty() && costs.len() < jobs, leads.unwrap_or_else(|| vec![0; jobs]));
        let mut charges = Charges::new(jobs, cells, if has_shares { COARSE } else { 1 });
        for (job, &group) in task.groups.iter().enumerate() {
            let (release, deadline) = match &task.goal {
                Goal::Sum(_) => task.ends[job],
                Goal::Lateness { dues, most } => (0, Some(dues[group] + most)),
            };
            charges.releases[job] = cells.within(release).saturating_sub(carry);
            charges.deadlines[job] =
                deadline.map_or(usize::MAX, |it| cells.first_after(it).max(0) as usize + leads[job]);
            groups.get_mut(group).into_iter().for_each(|group| group.jobs.push(job));
        }
        let table = Table::new(network, cells.count);
        (groups, Self { cells, table, charges, reading, leads, scale: 0.0, has_shares, cells_left: None })
    }

    /// Works out the table. After a stop it goes on where it was, with the multipliers that it began with.
    pub fn solve(&mut self, point: &mut Multipliers, groups: &[Group], control: &Control) -> Result<(), Stopped> {
        let chunk = (WORK_A_POLL / (self.table.network.arcs() + 1) + 1).next_multiple_of(BLOCKS[1]);
        if self.cells_left.is_none() {
            self.charge(point, groups);
        }
        let mut left = self.cells_left.unwrap_or(self.cells.count);
        while left > 0 {
            self.table.solve(left.saturating_sub(chunk)..left, &self.charges);
            left = left.saturating_sub(chunk);
            self.cells_left = Some(left);
            control.poll()?;
        }
        self.cells_left = None;
        Ok(())
    }

    /// Rounds the multipliers, on a scale at which the prizes add up to less than [`EXACT`].
    fn charge(&mut self, point: &mut Multipliers, groups: &[Group]) {
        let total =
            point.prizes.iter().map(|prize| prize.max(0.0)).sum::<f64>().max(f64::from(EXACT) / 4.0 / FINEST_SCALE);
        let is_rescaled = !(0.1..0.9).contains(&(total * self.scale / f64::from(EXACT)));
        if is_rescaled {
            self.scale = 2_f64.powi((f64::from(EXACT) / 2.0 / total).log2().floor() as i32);
        }
        if let Reading::Sum { scale } = &mut self.reading {
            *scale = self.scale;
            for group in groups.iter().filter(|group| is_rescaled || group.jobs.len() > 1) {
                for (&job, shares) in group.jobs.iter().zip(point.whole_shares(&group.jobs)) {
                    self.charges.set_costs(job, group.stairs, &shares, self.leads[job], self.scale);
                }
            }
        }
        // A job that ends beyond the cells is on no path, so its cost there has to cover its prize.
        for (job, prize) in point.prizes.iter_mut().enumerate() {
            *prize = prize.max(0.0).min(f64::from(self.charges.beyond(job)) / self.scale);
            self.charges.prizes[job] = (*prize * self.scale).floor() as f32;
        }
    }

    pub fn has_shares(&self) -> bool {
        self.has_shares
    }

    /// The bound in floating point as if there were no windows, and the path whose subgradient may raise it.
    pub fn outcome(&self) -> (f64, Vec<(usize, usize)>) {
        let (row, prizes) = (self.table.row(Network::START), self.charges.prizes.iter().sum::<f32>());
        match self.reading {
            Reading::Sum { scale } => {
                (f64::from(row[0].min(0.0) + prizes) / scale, self.table.path_from(0, &self.charges))
            }
            Reading::Lateness { most } => {
                let start = first_refuted(row, prizes).unwrap_or(row.len());
                (
                    most as f64 - start as f64 * self.cells.width as f64,
                    self.table.path_from(start.saturating_sub(1), &self.charges),
                )
            }
        }
    }
}
