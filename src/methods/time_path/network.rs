//! A network that is the same at all times. An arc takes a whole number of cells, and a node may stand for a job's end.

use itertools::Itertools;
use petgraph::algo::{kosaraju_scc, toposort};
use petgraph::graph::{DiGraph, NodeIndex};

/// `(node, cells)`.
pub type Arc = (usize, usize);

pub struct Node {
    /// The job that ends here. A path pays its charge, and may stop.
    pub job: Option<usize>,
    pub arcs: Vec<Arc>,
}

/// No cycle takes no time. Apart from the start, a node without a job only leads to jobs' nodes and to earlier nodes.
pub struct Network {
    pub nodes: Vec<Node>,
    /// By tool or family: the node from which a machine goes on if that is mounted.
    pub ports: Vec<usize>,
}

/// Some arcs, under a tree of nodes through which all of them but a few can be reached by a few arcs.
pub struct Junction {
    /// From the arcs themselves up to the root.
    levels: Vec<Vec<Arc>>,
}

/// Of a junction's nodes. Fewer would add more nodes than they save arcs.
const FAN_OUT: usize = 4;

impl Network {
    /// Where paths begin.
    pub const START: usize = 0;

    pub fn new() -> Self {
        Self { nodes: vec![Node { job: None, arcs: Vec::new() }], ports: Vec::new() }
    }

    /// Returns the node's number.
    pub fn add_node(&mut self, job: Option<usize>, arcs: Vec<Arc>) -> usize {
        self.nodes.push(Node { job, arcs });
        self.nodes.len() - 1
    }

    pub fn add_port(&mut self, arcs: Vec<Arc>) {
        let node = self.add_node(None, arcs);
        self.ports.push(node);
    }

    /// At most one arc that leads to the best of `arcs`.
    pub fn bundle(&mut self, arcs: Vec<Arc>) -> Option<Arc> {
        if arcs.len() > 1 { Some((self.add_node(None, arcs), 0)) } else { arcs.first().copied() }
    }

    pub fn junction(&mut self, arcs: Vec<Arc>) -> Junction {
        let mut levels = vec![arcs];
        while let Some(level) = levels.last().filter(|level| level.len() > FAN_OUT) {
            levels.push(level.chunks(FAN_OUT).filter_map(|arcs| self.bundle(arcs.to_vec())).collect());
        }
        Junction { levels }
    }

    /// By node: whether a table needs its values in all cells, and not just in the block at hand.
    pub fn kept(&self) -> Vec<bool> {
        let mut is_kept: Vec<bool> = self.nodes.iter().map(|node| node.job.is_some()).collect();
        self.nodes.iter().flat_map(|node| &node.arcs).for_each(|&(to, cells)| is_kept[to] |= cells > 0);
        self.ports.iter().chain([&Self::START]).for_each(|&node| is_kept[node] = true);
        is_kept
    }

    /// The nodes in groups that depend on each other within `block` cells, each group after those that it reads. With each
    /// group comes whether it holds a cycle.
    pub fn groups(&self, block: usize) -> Vec<(Vec<usize>, bool)> {
        let graph = |below: usize| {
            let mut graph = DiGraph::<(), (), usize>::default();
            self.nodes.iter().for_each(|_| _ = graph.add_node(()));
            for (from, node) in self.nodes.iter().enumerate() {
                graph.extend_with_edges(node.arcs.iter().filter(|arc| arc.1 < below).map(|arc| (from, arc.0)));
            }
            graph
        };
        let mut ranks = vec![0; self.nodes.len()];
        let within_a_cell = toposort(&graph(1), None).expect("no cycle takes no time");
        within_a_cell.iter().rev().enumerate().for_each(|(rank, node)| ranks[node.index()] = rank);
        let within_a_block = graph(block);
        let arranged = |group: Vec<NodeIndex<usize>>| {
            let is_cyclic = group.len() > 1 || within_a_block.contains_edge(group[0], group[0]);
            (group.into_iter().map(NodeIndex::index).sorted_by_key(|&node| ranks[node]).collect(), is_cyclic)
        };
        kosaraju_scc(&within_a_block).into_iter().map(arranged).collect()
    }

    pub fn arcs(&self) -> usize {
        self.nodes.iter().map(|node| node.arcs.len()).sum()
    }
}

impl Junction {
    /// Arcs that lead to all of the junction's, except those at the `barred` places.
    pub fn except(&self, barred: &[usize]) -> Vec<Arc> {
        let mut arcs = Vec::new();
        for (height, level) in self.levels.iter().enumerate() {
            let is_tainted = |at: usize| barred.iter().any(|it| it / FAN_OUT.pow(height as u32) == at);
            let parents = barred.iter().map(|it| it / FAN_OUT.pow(height as u32 + 1));
            let parents = parents.chain((height + 1 == self.levels.len()).then_some(0)).sorted().dedup();
            let children = parents.flat_map(|parent| parent * FAN_OUT..level.len().min((parent + 1) * FAN_OUT));
            arcs.extend(children.filter(|&at| !is_tainted(at)).map(|at| level[at]));
        }
        arcs
    }
}
