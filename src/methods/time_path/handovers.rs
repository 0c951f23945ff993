//! The network of jobs that can hand a setup to the next: a job that starts with the tool that the last one ended with saves
//! that tool's time.
//!
//! No job follows itself. Longer cycles are forbidden as they turn up, by the *ng*-paths of Baldacci, Mingozzi and Roberti
//! (2011): a node remembers some of the jobs before it, and does not go back to them.

use std::cmp::Reverse;

use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Machine;
use super::cells::Cells;
use super::network::{Arc, Network};
use crate::run::Cost;

pub struct Job {
    /// With all its setups.
    pub time: Cost,
    /// The tools with which it can start or end, and what it saves by each.
    pub tools: Vec<(usize, Cost)>,
    /// Whether it can end with the tool that it started with.
    pub keeps_its_tool: bool,
}

impl Job {
    pub fn shortest_time(&self) -> Cost {
        self.time - self.tools.iter().map(|tool| tool.1).max().unwrap_or(0)
    }
}

/// A job that has just ended, the tool whose setup it saved, and the jobs that it remembers.
type State = (usize, Option<usize>, SmallVec<[usize; 4]>);

/// Longer cycles are rare, and remembering them takes many nodes.
const LONGEST_CYCLE: usize = 5;
/// A cycle is forbidden once the paths since the last refinement have run through it so often.
const LEAST_SIGHTINGS: usize = 3;

#[derive(Clone)]
struct Memories {
    /// By job: those that it can remember.
    known: Vec<Vec<usize>>,
    /// By job: the next jobs to which it passes its memory. All others start afresh.
    near: Vec<Vec<usize>>,
}

impl Memories {
    /// Forbids a path to run through the jobs of `cycle`, and then through the first again.
    fn forbid(&mut self, cycle: &[usize]) {
        let add = |list: &mut Vec<usize>, job: usize| list.extend((!list.contains(&job)).then_some(job));
        cycle[1..].iter().for_each(|&job| add(&mut self.known[job], cycle[0]));
        cycle.iter().zip(cycle.iter().cycle().skip(1)).for_each(|(&job, &next)| add(&mut self.near[job], next));
    }
}

pub struct Handovers {
    jobs: Vec<Job>,
    tools: usize,
    memories: Memories,
    sightings: FxHashMap<Vec<usize>, usize>,
}

impl Handovers {
    pub fn new(jobs: Vec<Job>, tools: usize) -> Self {
        let memories = Memories { known: vec![Vec::new(); jobs.len()], near: vec![Vec::new(); jobs.len()] };
        Self { jobs, tools, memories, sightings: FxHashMap::default() }
    }
}

impl Machine for Handovers {
    fn shortest_times(&self) -> Vec<Cost> {
        self.jobs.iter().map(Job::shortest_time).collect()
    }

    fn network(&self, cells: Cells) -> Network {
        network(self, &self.memories, cells, usize::MAX).expect("there is no limit")
    }

    fn observe(&mut self, path: &[usize]) {
        for (start, job) in path.iter().enumerate() {
            let Some(length) = path[start + 1..].iter().take(LONGEST_CYCLE).position(|next| next == job) else {
                continue;
            };
            let cycle = &path[start..=start + length];
            if cycle.iter().all_unique() {
                *self.sightings.entry(cycle.to_vec()).or_default() += 1;
            }
        }
    }

    fn refine(&mut self, cells: Cells, most_nodes: usize) -> Option<Network> {
        let worth =
            |(cycle, sightings): &(Vec<usize>, usize)| (Reverse(60 * sightings / (cycle.len() - 1)), cycle.clone());
        let cycles =
            self.sightings.drain().filter(|it| it.1 >= LEAST_SIGHTINGS).sorted_by_cached_key(worth).collect_vec();
        // If all are too many, the worst few may still fit.
        [self.jobs.len(), self.jobs.len().div_ceil(8)].into_iter().filter(|_| !cycles.is_empty()).find_map(|count| {
            let mut memories = self.memories.clone();
            cycles.iter().take(count).for_each(|(cycle, _)| memories.forbid(cycle));
            network(self, &memories, cells, most_nodes).inspect(|_| self.memories = memories)
        })
    }
}

struct Builder<'a> {
    jobs: &'a [Job],
    cells: Cells,
    network: Network,
    nodes: FxHashMap<State, usize>,
    /// The states whose nodes have no arcs yet.
    open: Vec<(State, usize)>,
}

impl Builder<'_> {
    /// The arc on which the job of `state` runs.
    fn arc_to(&mut self, state: State) -> Arc {
        let (index, job) = (state.0, &self.jobs[state.0]);
        let saving = job.tools.iter().find(|tool| Some(tool.0) == state.1).map_or(0, |tool| tool.1);
        let state = (index, state.1.filter(|_| !job.keeps_its_tool), state.2);
        let node = *self.nodes.entry(state.clone()).or_insert_with(|| {
            self.open.push((state, self.network.nodes.len()));
            self.network.add_node(Some(index), Vec::new())
        });
        (node, self.cells.of_job(job.time - saving))
    }
}

/// `None` if it has more than `most_nodes`.
fn network(machine: &Handovers, memories: &Memories, cells: Cells, most_nodes: usize) -> Option<Network> {
    let jobs = &machine.jobs[..];
    let mut builder = Builder { jobs, cells, network: Network::new(), nodes: FxHashMap::default(), open: Vec::new() };
    // By tool, after those for no tool: the jobs that can start with it.
    let mut users = vec![(0..jobs.len()).collect_vec()];
    users.resize(machine.tools + 1, Vec::new());
    for (index, tool) in jobs.iter().enumerate().flat_map(|(index, job)| job.tools.iter().map(move |it| (index, it.0)))
    {
        users[tool + 1].push(index);
    }
    let mut junctions = Vec::new();
    for (hub, users) in users.iter().enumerate() {
        let arcs = users.iter().map(|&job| builder.arc_to((job, hub.checked_sub(1), SmallVec::new()))).collect();
        junctions.push(builder.network.junction(arcs));
    }
    for junction in &junctions[1..] {
        builder.network.add_port([junction.except(&[]), junctions[0].except(&[])].concat());
    }
    builder.network.nodes[Network::START].arcs = junctions[0].except(&[]);

    // By job and the tool that it ends with: the way to all jobs that are not near.
    let mut far = Vec::new();
    for (index, job) in jobs.iter().enumerate() {
        let ends = std::iter::once(None).chain(job.tools.iter().map(|tool| Some(tool.0)));
        let way = |end: Option<usize>| {
            let hub = end.map_or(0, |tool| tool + 1);
            let barred = memories.near[index].iter().chain([&index]).filter_map(|it| users[hub].binary_search(it).ok());
            Some((end, builder.network.bundle(junctions[hub].except(&barred.collect_vec()))?))
        };
        far.push(ends.filter_map(way).collect_vec());
    }
    while let Some(((job, first, memory), node)) = builder.open.pop() {
        let can_end = |end: Option<usize>| end.is_none() || end != first;
        let mut arcs = far[job].iter().filter(|way| can_end(way.0)).map(|way| way.1).collect_vec();
        for &next in memories.near[job].iter().filter(|next| !memory.contains(next)) {
            let kept = memories.known[next].iter().copied().filter(|it| *it == job || memory.contains(it));
            let shared = jobs[job].tools.iter().filter(|tool| jobs[next].tools.iter().any(|it| it.0 == tool.0));
            let ends = shared.map(|tool| Some(tool.0)).chain([None]).filter(|&end| can_end(end));
            arcs.extend(ends.map(|end| builder.arc_to((next, end, kept.clone().collect()))));
        }
        builder.network.nodes[node].arcs = arcs;
        if builder.network.nodes.len() > most_nodes {
            return None;
        }
    }
    Some(builder.network)
}
