//! The value of the best path from each node and cell, worked out backwards in time.
//!
//! A node's values for a block of neighbouring cells are worked out side by side, which vectorises. Only nodes on a cycle
//! that is shorter than a block go cell by cell. Values are whole numbers in `f32`, since every processor has its minimum.

use std::ops::Range;

use itertools::Itertools;

use super::cells::BLOCKS;
use super::charges::{Charges, NO_PATH};
use super::network::Network;

const NO_JOB: u32 = u32::MAX;

/// A node's values lie at `first + (cell & mask)`. If only arcs without time lead to it, it keeps just one block.
#[derive(Clone, Copy)]
struct Place {
    first: u32,
    mask: u32,
}

struct Step {
    place: Place,
    job: u32,
    arcs: Range<u32>,
    /// The cells that are worked out, which are whole blocks.
    window: Range<u32>,
}

pub struct Table {
    pub network: Network,
    cells: usize,
    block: usize,
    /// The nodes in the sequence in which they are worked out, and its stretches, with whether they go cell by cell.
    steps: Vec<Step>,
    stretches: Vec<(Range<usize>, bool)>,
    arcs: Vec<Place>,
    /// By step.
    nodes: Vec<usize>,
    /// By node.
    places: Vec<Place>,
    values: Vec<f32>,
}

impl Table {
    /// A row has room for the longest arc. An odd number of cache lines keeps the rows from evicting each other.
    fn stride(network: &Network, cells: usize) -> usize {
        let longest = network.nodes.iter().flat_map(|node| &node.arcs).map(|arc| arc.1).max().unwrap_or(0);
        (cells + longest).next_multiple_of(32) + 16
    }

    /// The number of values in a table.
    pub fn size(network: &Network, cells: usize) -> usize {
        network.kept().iter().filter(|&&it| it).count() * Self::stride(network, cells)
    }

    /// Its size must fit 32 bits.
    pub fn new(network: Network, cells: usize) -> Self {
        Self::within(network, cells, Vec::new())
    }

    fn within(network: Network, cells: usize, mut values: Vec<f32>) -> Self {
        // Reading an arc takes about as long as eight cells of it side by side, or one cell alone.
        let work = |(block, groups): &(usize, Vec<(Vec<usize>, bool)>)| {
            let arcs = |group: &[usize]| group.iter().map(|&it| 2 + network.nodes[it].arcs.len()).sum::<usize>();
            let cells = |is_cyclic: bool| if is_cyclic { 8 * block } else { 8 + block };
            groups.iter().map(|(group, is_cyclic)| arcs(group) * cells(*is_cyclic)).sum::<usize>() / block
        };
        let choices = BLOCKS.map(|block| (block, network.groups(block)));
        let (block, groups) = choices.into_iter().min_by_key(work).expect("there are blocks");
        let (stride, is_kept, mut size) = (Self::stride(&network, cells), network.kept(), 0);
        let mut places = vec![Place { first: 0, mask: 0 }; is_kept.len()];
        for node in (0..is_kept.len()).sorted_by_key(|&node| is_kept[node]) {
            let (length, mask) = if is_kept[node] { (stride, u32::MAX) } else { (block, block as u32 - 1) };
            (places[node], size) = (Place { first: size as u32, mask }, size + length);
        }
        let (mut steps, mut stretches, mut arcs) = (Vec::new(), Vec::<(Range<usize>, bool)>::new(), Vec::new());
        for &(ref group, is_cyclic) in &groups {
            let first_step = steps.len();
            for &index in group {
                let (node, first) = (&network.nodes[index], arcs.len() as u32);
                let read =
                    |&(to, cells): &(usize, usize)| Place { first: places[to].first + cells as u32, ..places[to] };
                arcs.extend(node.arcs.iter().map(read));
                let job = node.job.map_or(NO_JOB, |job| job as u32);
                steps.push(Step { place: places[index], job, arcs: first..arcs.len() as u32, window: 0..cells as u32 });
            }
            match (stretches.last_mut(), is_cyclic) {
                (Some((stretch, false)), false) => stretch.end = steps.len(),
                _ => stretches.push((first_step..steps.len(), is_cyclic)),
            }
        }
        let nodes = groups.into_iter().flat_map(|group| group.0).collect();
        values.clear();
        values.reserve_exact(size);
        values.resize(size, NO_PATH);
        Self { network, cells, block, steps, stretches, arcs, nodes, places, values }
    }

    /// Goes over to another network, in the memory of this one.
    pub fn replace(&mut self, network: Network) {
        *self = Self::within(network, self.cells, std::mem::take(&mut self.values));
    }

    /// From now on paths start only in `starts`, and each job ends only within its window. Without `windows`, all cells of
    /// all nodes are worked out.
    pub fn confine(&mut self, starts: Range<usize>, windows: Option<&[Range<usize>]>) {
        let needed = windows.map_or_else(|| vec![0..self.cells; self.nodes.len()], |it| self.needed(starts, it));
        for (step, &node) in self.steps.iter_mut().zip(&self.nodes) {
            let new = needed[node].start as u32..needed[node].end as u32;
            let old = std::mem::replace(&mut step.window, new.clone());
            for left in [old.start..new.start.min(old.end), new.end.max(old.start)..old.end] {
                if step.job != NO_JOB && !left.is_empty() {
                    self.values[step.place.first as usize..][left.start as usize..left.end as usize].fill(NO_PATH);
                }
            }
        }
    }

    /// By node: the blocks that the start and the jobs read, directly or through other nodes.
    fn needed(&self, starts: Range<usize>, windows: &[Range<usize>]) -> Vec<Range<usize>> {
        let (nodes, block) = (&self.network.nodes, self.block);
        let whole =
            |cells: Range<usize>| cells.start / block * block..cells.end.next_multiple_of(block).min(self.cells);
        let own =
            |job: Option<usize>| job.map_or(Range { start: self.cells, end: 0 }, |job| whole(windows[job].clone()));
        let mut needed = nodes.iter().map(|node| own(node.job)).collect_vec();
        needed[Network::START] = whole(starts);
        // A node without a job only leads to jobs and to earlier nodes.
        let of_jobs = (0..nodes.len()).filter(|&node| nodes[node].job.is_some() || node == Network::START);
        for from in of_jobs.chain((1..nodes.len()).rev().filter(|&node| nodes[node].job.is_none())) {
            for &(to, cells) in nodes[from].arcs.iter().filter(|arc| nodes[arc.0].job.is_none()) {
                let read = whole(needed[from].start + cells..needed[from].end + cells);
                if !needed[from].is_empty() && !read.is_empty() {
                    needed[to] = needed[to].start.min(read.start)..needed[to].end.max(read.end);
                }
            }
        }
        needed
    }

    /// The values of the start or of a port in all cells.
    pub fn row(&self, node: usize) -> &[f32] {
        &self.values[self.places[node].first as usize..][..self.cells]
    }

    /// Works out the `cells`, which are whole blocks, after all later ones.
    pub fn solve(&mut self, cells: Range<usize>, charges: &Charges) {
        for first in cells.step_by(self.block).rev() {
            for stretch in 0..self.stretches.len() {
                match (self.stretches[stretch].clone(), self.block) {
                    ((steps, true), block) => {
                        (first..first + block).rev().for_each(|cell| self.take::<1>(steps.clone(), cell, charges));
                    }
                    ((steps, false), 8) => self.take::<8>(steps, first, charges),
                    ((steps, false), _) => self.take::<32>(steps, first, charges),
                }
            }
        }
    }

    fn take<const N: usize>(&mut self, steps: Range<usize>, cell: usize, charges: &Charges) {
        let (values, at) = (&mut self.values[..], |place: Place| (place.first + (cell as u32 & place.mask)) as usize);
        for step in self.steps[steps].iter().filter(|step| step.window.contains(&(cell as u32))) {
            let mut best = [if step.job == NO_JOB { NO_PATH } else { 0.0 }; N];
            for &arc in &self.arcs[step.arcs.start as usize..step.arcs.end as usize] {
                for (best, &value) in best.iter_mut().zip(&values[at(arc)..at(arc) + N]) {
                    *best = if *best < value { *best } else { value };
                }
            }
            if step.job == NO_JOB {
                values[at(step.place)..at(step.place) + N].copy_from_slice(&best);
            } else {
                charges.store(step.job as usize, cell, best, &mut values[at(step.place)..]);
            }
        }
    }

    /// The value of the best path from `node` in `cell`, which may lie beyond the last by an arc's length.
    fn value(&self, node: usize, cell: usize) -> f32 {
        match self.places[node] {
            Place { first, mask: u32::MAX } => self.values[first as usize + cell],
            _ => self.best_arc(node, cell).0,
        }
    }

    fn best_arc(&self, node: usize, cell: usize) -> (f32, (usize, usize)) {
        let arcs = self.network.nodes[node].arcs.iter().map(|&(to, cells)| (self.value(to, cell + cells), (to, cells)));
        arcs.fold((NO_PATH, (node, 0)), |best, next| if next.0 < best.0 { next } else { best })
    }

    /// The jobs of the best path that starts in `cell`, with the cells in which they end.
    pub fn path_from(&self, mut cell: usize, charges: &Charges) -> Vec<(usize, usize)> {
        let (mut path, mut node) = (Vec::new(), Network::START);
        while let (..0.0, (next, cells)) = self.best_arc(node, cell) {
            (node, cell) = (next, cell + cells);
            if let Some(job) = self.network.nodes[node].job {
                cell = cell.max(charges.releases[job]);
                path.push((job, cell));
            }
        }
        path
    }
}
