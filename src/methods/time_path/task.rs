//! What a path through time is asked to bound.

use super::Tuning;
use super::cells::Cells;
use super::network::Network;
use super::table::Table;
use crate::methods::delay_cost::DelayCost;
use crate::run::{Control, Cost};

/// The rules of a machine, as a network in which each of its schedules is a path that is nowhere later.
pub trait Machine: Send {
    /// By job: the least time from the end of the job before it to its own.
    fn shortest_times(&self) -> Vec<Cost>;

    fn network(&self, cells: Cells) -> Network;

    /// By job: the cells by which it may be later on the path after all, if the goal is a sum.
    fn leads(&self, _: Cells) -> Option<Vec<usize>> {
        None
    }

    /// Takes note of the jobs on a shortest path.
    fn observe(&mut self, _path: &[usize]) {}

    /// A network of at most `most_nodes` that lacks some of the paths observed.
    fn refine(&mut self, _: Cells, _most_nodes: usize) -> Option<Network> {
        None
    }
}

/// Jobs form groups, and a group ends with its last job. Both lists are by group.
pub enum Goal {
    Sum(Vec<DelayCost>),
    /// The largest lateness. No bound passes `most` by more than 1.
    Lateness {
        dues: Vec<Cost>,
        most: Cost,
    },
}

pub struct Task {
    /// By job. Every group has one.
    pub groups: Vec<usize>,
    /// By job, under a sum: it ends no sooner than the first time, for which the machine may wait, and no later than the second.
    pub ends: Vec<(Cost, Option<Cost>)>,
    /// By job: about how long it takes in a good schedule. Only the first multipliers depend on it.
    pub typical_times: Vec<Cost>,
    /// Paths end here. Any time is valid, but delays beyond it go uncharged.
    pub horizon: Cost,
    pub goal: Goal,
}

impl Task {
    /// The finest cells whose table fits, with their network. `None` if they are too coarse.
    pub(super) fn fit(&self, machine: &dyn Machine, tuning: &Tuning, control: &Control) -> Option<(Cells, Network)> {
        let (times, most_values) = (machine.shortest_times(), tuning.most_values.min(control.memory_left() / 32));
        let mut most = (tuning.cells_a_job * times.len()).min(most_values / times.len());
        loop {
            // Times that are short already are not rounded, unless that saves more than half of the cells.
            let is_exact = self.horizon < 2 * most as Cost && (self.horizon as usize) < most_values / times.len();
            let cells = Cells::new(self.horizon, if is_exact { 2 * most } else { most.max(1) }, times.iter().copied());
            if cells.width > 1 && most < tuning.fewest_cells_a_job * times.len() {
                return None;
            }
            let network = machine.network(cells);
            let size = Table::size(&network, cells.count);
            if size <= most_values {
                return Some((cells, network));
            }
            most = (most.min(cells.count) as u128 * most_values as u128 / size as u128) as usize * 9 / 10;
            if most == 0 {
                return None;
            }
        }
    }

    /// What it typically costs to put one job before a late group.
    pub(super) fn typical_delay(&self) -> f64 {
        let Goal::Sum(costs) = &self.goal else { return 0.0 };
        let time = self.typical_times.iter().sum::<Cost>() as f64 / self.groups.len() as f64;
        let delays = costs
            .iter()
            .map(|cost| cost.slope as f64 * time / costs.len() as f64 + cost.jump as f64 / self.groups.len() as f64);
        delays.sum()
    }
}
