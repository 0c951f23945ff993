//! Minimum cuts in a small network, which find the subtours of a fractional path, and the trail of a whole one.

use std::collections::VecDeque;

const NO_FLOW: f64 = 1e-9;

pub struct Network {
    /// Each node's arcs. Arc `a ^ 1` is the reverse of arc `a`.
    leaving: Vec<Vec<usize>>,
    heads: Vec<usize>,
    capacities: Vec<f64>,
}

impl Network {
    pub fn new(nodes: usize, arcs: impl IntoIterator<Item = (usize, usize, f64)>) -> Self {
        let mut network = Self { leaving: vec![Vec::new(); nodes], heads: Vec::new(), capacities: Vec::new() };
        for (from, to, capacity) in arcs.into_iter().filter(|arc| arc.2 > NO_FLOW) {
            network.leaving[from].push(network.heads.len());
            network.leaving[to].push(network.heads.len() + 1);
            network.heads.extend([to, from]);
            network.capacities.extend([capacity, 0.0]);
        }
        network
    }

    /// If less than `demand` can flow from `source` to `sink`, the smallest set around `sink` that shows it.
    pub fn minimum_cut(&self, source: usize, sink: usize, mut demand: f64) -> Option<Vec<bool>> {
        let mut spare = self.capacities.clone();
        let mut onward = vec![0; self.leaving.len()];
        while demand > 0.0 {
            let mut reaches_sink = vec![false; self.leaving.len()];
            reaches_sink[sink] = true;
            let mut queue = VecDeque::from([sink]);
            while let Some(node) = queue.pop_front().filter(|_| !reaches_sink[source]) {
                for &arc in self.leaving[node].iter().filter(|&&arc| spare[arc ^ 1] > NO_FLOW) {
                    if !std::mem::replace(&mut reaches_sink[self.heads[arc]], true) {
                        onward[self.heads[arc]] = arc ^ 1;
                        queue.push_back(self.heads[arc]);
                    }
                }
            }
            if !reaches_sink[source] {
                return Some(reaches_sink);
            }
            let next = |&arc: &usize| (self.heads[arc] != sink).then(|| onward[self.heads[arc]]);
            let path = std::iter::successors(Some(onward[source]), next);
            let flow = path.clone().map(|arc| spare[arc]).fold(demand, f64::min);
            for arc in path {
                spare[arc] -= flow;
                spare[arc ^ 1] += flow;
            }
            demand -= flow;
        }
        None
    }
}

/// The nodes of a trail from `start` that takes each of the `exits` once, if there is one (Hierholzer's method).
pub fn euler_trail(mut exits: Vec<Vec<usize>>, start: usize) -> Vec<usize> {
    let (mut stack, mut trail) = (vec![start], Vec::new());
    while let Some(&node) = stack.last() {
        match exits[node].pop() {
            Some(next) => stack.push(next),
            None => trail.extend(stack.pop()),
        }
    }
    trail.reverse();
    trail
}
