//! The layered paths as an explicit network, in which short cycles of linked orders can be forbidden.
//! Where orders share few products, such cycles make most of the plain paths' gap.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::subsets::{self, Pass};
use crate::methods::sublimation::{Cut, Network, Node, Sequencing, Sublimation};
use crate::problems::order_based::bounds::Paths;
use crate::problems::order_based::heuristic::tabu;
use crate::problems::order_based::orders::{NO_LINK, Orders};
use crate::problems::order_book::Sequence;
use crate::run::{Control, Cost, Run, Stopped};

/// Where schedules and bounds go.
pub struct Target<'a> {
    pub orders: &'a Orders<'a>,
    pub run: &'a Run<Sequence>,
    pub found: &'a dyn Fn(Cost),
}

struct Refinement {
    /// Refinement starts with the passes of this width; most small books are proven before.
    least_width: usize,
    /// A network may have this many arcs for each label that the next pass may have, so that the two take about as long.
    arcs_for_each_label: usize,
    /// Beyond this, wider passes gain more than refinement.
    most_arcs: usize,
    /// Before each pass, so many rounds forbid so many cycles each.
    rounds: usize,
    cycles: usize,
}

const REFINEMENT: Refinement =
    Refinement { least_width: 1024, arcs_for_each_label: 4, most_arcs: 8_000_000, rounds: 2, cycles: 50 };

fn is_affordable(arcs: usize, width: usize, orders: &Orders<'_>, control: &Control) -> bool {
    arcs <= REFINEMENT
        .most_arcs
        .min(REFINEMENT.arcs_for_each_label.saturating_mul(width).saturating_mul(orders.count()))
        && Network::bytes_for(arcs / 3, arcs) <= control.memory_left() / 8
}

/// The network of `paths`, once it is worth its time before a pass of this `width`.
pub fn start<'a>(
    paths: &Paths<'_>,
    multipliers: &[f64],
    width: usize,
    target: &'a Target<'a>,
) -> Result<Option<Sublimation<'a>>, Stopped> {
    let Target { orders, run, .. } = *target;
    if orders.slope == 0 || width < REFINEMENT.least_width || !is_affordable(estimated_arcs(paths), width, orders, run)
    {
        return Ok(None);
    }
    Sublimation::new(build(paths, run)?, multipliers.to_vec(), target, run).map(Some)
}

/// About the arcs of the network of `paths`, if each level is like its neighbours.
fn estimated_arcs(paths: &Paths<'_>) -> usize {
    let of_level = |allowed: &Vec<u32>| {
        let (mut degrees, mut arcs) = (vec![0_usize; paths.orders.savings.len()], 0);
        for links in allowed.iter().map(|&order| &paths.orders.links[order as usize]) {
            links.iter().for_each(|&link| degrees[link] += 1);
            arcs += (links.len() + 2).pow(2);
        }
        arcs + degrees.iter().map(|degree| degree * degree).sum::<usize>()
    };
    paths.allowed.iter().map(of_level).sum()
}

/// Forbids more cycles before a pass of this `width`, and tells whether that has proven the optimum.
pub fn refine(
    orders: &Orders<'_>,
    refined: &mut Sublimation<'_>,
    width: usize,
    control: &Control,
) -> Result<bool, Stopped> {
    for _ in 0..REFINEMENT.rounds {
        if !is_affordable(refined.network.arcs(), width, orders, control)
            || !refined.forbid_cycles(REFINEMENT.cycles)?
        {
            break;
        }
    }
    Ok(refined.is_proven)
}

/// Makes a pass over subsets with the network's multipliers, levels and costs to go.
pub fn search(
    paths: &mut Paths<'_>,
    refined: &Sublimation<'_>,
    width: usize,
    control: &Control,
) -> Result<Pass, Stopped> {
    let (orders, links) = (paths.orders, paths.orders.savings.len());
    let network = &refined.network;
    paths.set_multipliers(network.multipliers.clone());
    paths.allowed.iter_mut().for_each(Vec::clear);
    let mut exit_values = FxHashMap::default();
    for (node, after) in network.costs_to_go(control)? {
        let (end, order, link) = (node.layer as usize / links, node.label as usize, node.layer as usize % links);
        // The node's cost holds the saving; the junction after it holds the multipliers of the link's cuts.
        let value = after + network.multipliers.scaled(-orders.weight(end) * orders.savings[link]);
        exit_values.entry((end, order, link)).and_modify(|least| *least = value.min(*least)).or_insert(value);
        let allowed = &mut paths.allowed[end - orders.steps[order]];
        if allowed.last() != Some(&node.label) {
            allowed.push(node.label);
        }
    }
    subsets::search(paths, &|end, order, link| exit_values.get(&(end, order, link)).copied(), width, control)
}

/// A node for each level, order and link that it hands on, whose layer holds its end and that link. A
/// junction gathers the other orders that can hand it a link, and one for each level those that hand on none.
pub fn build(paths: &Paths<'_>, control: &Control) -> Result<Network, Stopped> {
    let (orders, width) = (paths.orders, paths.orders.savings.len());
    let label = |link: usize| (orders.count() + link) as u32;
    let cuts =
        paths.cuts.iter().map(|cut| Cut { labels: cut.links.iter().copied().map(label).collect(), most: cut.most });
    let mut network = Network::new(orders.count(), width, cuts.collect(), 2 * orders.top + 2);
    // By level and link: the orders that end there, with their nodes.
    let mut arriving = vec![Vec::new(); (orders.top + 1) * width];
    for level in 0..orders.top {
        control.poll()?;
        let before = arriving[level * width..][..width].iter_mut().map(std::mem::take).collect_vec();
        let junction = |network: &mut Network, link: usize, next: Option<usize>| {
            let tails = before[link].iter().filter(|&&(last, _)| Some(last) != next).map(|&(_, node)| node);
            network.push(Node { label: label(link), layer: level as u32, cost: 0 }, tails)
        };
        let unlinked = if level == 0 { Some(0) } else { junction(&mut network, NO_LINK, None) };
        for order in paths.allowed[level].iter().map(|&order| order as usize) {
            let linked = orders.links[order].iter().map(|&link| (link, junction(&mut network, link, Some(order))));
            let entries = linked.chain([(NO_LINK, unlinked)]).collect_vec();
            let end = level + orders.steps[order];
            for &(exit, _) in &entries {
                let cost = orders.weight(level) * orders.totals[order] - orders.weight(end) * orders.savings[exit];
                let tails =
                    entries.iter().filter(|entry| !orders.clash(order, entry.0, exit)).filter_map(|entry| entry.1);
                let node = network.push(Node { label: order as u32, layer: (end * width + exit) as u32, cost }, tails);
                arriving[end * width + exit].extend(node.map(|node| (order, node)));
            }
        }
    }
    network.push_sink(arriving[orders.top * width + NO_LINK].iter().map(|&(_, node)| node));
    Ok(network)
}

impl Sequencing for Target<'_> {
    fn cutoff(&self) -> Cost {
        self.run.cutoff()
    }

    fn offer(&self, mut permutation: Vec<usize>) {
        tabu::descend(self.orders, &mut permutation, self.run);
        self.orders.offer(&permutation, self.run);
    }

    fn raise_bound(&self, bound: Cost) {
        (self.found)(bound);
    }
}
