//! The network of jobs in families, with a changeover from each family to each other.
//!
//! A path is a row of *visits*. A visit makes some jobs of one family in the sequence of their numbers, so it makes none twice.

use itertools::Itertools;

use super::Machine;
use super::cells::Cells;
use super::network::Network;
use crate::run::Cost;

/// A changeover is exact into so many families, and bounded into the others. Good paths hardly use longer ones.
const NEAR: usize = 20;

/// `changeover` leads from a family, or from the start, to another.
pub struct Visits<F> {
    /// By family: its jobs' times. Jobs are numbered family by family. Under the largest lateness each family's are sorted by
    /// due date. Under a sum they are sorted by release, and then shortest first loses least.
    pub times: Vec<Vec<Cost>>,
    pub changeover: F,
}

impl<F: Fn(Option<usize>, usize) -> Cost + Send> Machine for Visits<F> {
    fn shortest_times(&self) -> Vec<Cost> {
        self.times.concat()
    }

    fn network(&self, cells: Cells) -> Network {
        let (mut network, families) = (Network::new(), 0..self.times.len());
        // By family: the arc into any of its jobs, and the jobs' nodes.
        let (mut visits, mut ends, mut jobs) = (Vec::new(), Vec::new(), 0);
        for times in &self.times {
            let (mut later, mut own) = (None, Vec::new());
            for (place, &time) in times.iter().enumerate().rev() {
                own.push(network.add_node(Some(jobs + place), later.into_iter().collect()));
                later = network.bundle(later.into_iter().chain([(own[own.len() - 1], cells.of_job(time))]).collect());
            }
            jobs += times.len();
            visits.push(later.expect("a family has a job"));
            ends.push(own);
        }
        let between = |from: Option<usize>, to: usize| cells.within((self.changeover)(from, to));
        let into = |to: usize, cells: usize| (visits[to].0, visits[to].1 + cells);
        let others = |family: usize| families.clone().filter(move |&other| other != family);
        let least_into = |to: usize| others(to).map(|from| between(Some(from), to)).min().unwrap_or(0);
        let least = families.clone().map(least_into).collect_vec();
        let junction = network.junction(families.clone().map(|to| into(to, least[to])).collect());
        for from in families.clone() {
            let detours = others(from).map(|to| (between(Some(from), to) - least[to], to));
            let detours = detours.k_smallest(NEAR + 1).collect_vec();
            let far = detours.get(NEAR).map(|detour| detour.0);
            let exact = detours.iter().filter(|detour| far.is_none_or(|far| detour.0 < far));
            let mut arcs = exact.map(|&(detour, to)| into(to, least[to] + detour)).collect_vec();
            if let Some(far) = far {
                arcs.extend(junction.except(&[from]).into_iter().map(|(to, cells)| (to, cells + far)));
            }
            let leave = network.bundle(arcs);
            ends[from].iter().for_each(|&end| network.nodes[end].arcs.extend(leave));
            network.add_port(leave.into_iter().chain([visits[from]]).collect());
        }
        network.nodes[Network::START].arcs = families.map(|to| into(to, between(None, to))).collect();
        network
    }

    /// In a real visit, a job may run before all that precede it here.
    fn leads(&self, cells: Cells) -> Option<Vec<usize>> {
        let before = |sum: &mut usize, &time: &Cost| Some(std::mem::replace(sum, *sum + cells.of_job(time)));
        Some(self.times.iter().flat_map(|times| times.iter().scan(0, before)).collect())
    }
}
