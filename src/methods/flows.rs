//! Minimum cuts in a small network, which find the subtours of a fractional path, and the trail of a whole one.

use petgraph::algo::ford_fulkerson;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{Bfs, EdgeRef};

/// Capacities are rounded to whole numbers of so many parts, so that a full arc has no spare at all.
const PARTS: f64 = 1e9;

pub struct Network(DiGraph<(), u64>);

impl Network {
    pub fn new(nodes: usize, arcs: impl IntoIterator<Item = (usize, usize, f64)>) -> Self {
        let arcs = arcs.into_iter().map(|(from, to, capacity)| (from, to, (capacity * PARTS).round() as u64));
        Self(graph(nodes, arcs.filter(|arc| arc.2 > 1)))
    }

    /// If less than `demand` can flow from `source` to `sink`, the smallest set around `sink` that shows it.
    pub fn minimum_cut(&self, source: usize, sink: usize, demand: f64) -> Option<Vec<bool>> {
        let (nodes, [source, sink]) = (self.0.node_count(), [source, sink].map(NodeIndex::new));
        let (flow, flows) = (demand > 0.0).then(|| ford_fulkerson(&self.0, source, sink))?;
        if flow as f64 >= demand * PARTS {
            return None;
        }
        // The residual network, backwards. Rounding leaves a few parts spare on arcs that are meant to be full.
        let arcs = self.0.edge_references().zip(flows).flat_map(|(arc, flow)| {
            let (from, to) = (arc.source().index(), arc.target().index());
            [(to, from, arc.weight() - flow), (from, to, flow)]
        });
        let backwards = graph(nodes, arcs.filter(|arc| arc.2 > 1));
        let (mut search, mut reaches_sink) = (Bfs::new(&backwards, sink), vec![false; nodes]);
        while let Some(node) = search.next(&backwards) {
            reaches_sink[node.index()] = true;
        }
        Some(reaches_sink)
    }
}

fn graph(nodes: usize, arcs: impl Iterator<Item = (usize, usize, u64)>) -> DiGraph<(), u64> {
    let mut graph = DiGraph::with_capacity(nodes, 3 * nodes);
    while graph.node_count() < nodes {
        graph.add_node(());
    }
    graph.extend_with_edges(arcs.map(|(from, to, capacity)| (from as u32, to as u32, capacity)));
    graph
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
