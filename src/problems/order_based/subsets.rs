//! Dynamic programming on (orders done, link to the next), one position at a time. The path bound
//! prunes labels and ranks them; a pass that never had to drop one for lack of width is a proof.

use hashbrown::HashTable;

use super::orders::{Link, NO_LINK, Orders};
use super::paths::Paths;
use crate::run::{Control, Cost, Stopped};

#[derive(Clone, Copy)]
struct Label {
    /// Of its set of orders.
    hash: u64,
    /// Of the positions so far, with the saving on `link`.
    cost: Cost,
    /// The same as a path's value.
    value: i64,
    /// `value`, and the least that the other positions add.
    estimate: i64,
    step: Step,
    link: u32,
}

/// A label's last order, and its parent in the layer before.
#[derive(Clone, Copy)]
struct Step {
    parent: u32,
    order: u32,
}

/// The labels after some positions, with their sets of orders as bits.
struct Layer {
    labels: Vec<Label>,
    sets: Vec<u64>,
    words: usize,
}

impl Layer {
    fn set(&self, label: usize) -> &[u64] {
        &self.sets[label * self.words..][..self.words]
    }

    fn has(&self, label: usize, order: usize) -> bool {
        self.set(label)[order / 64] >> (order % 64) & 1 == 1
    }

    fn set_after(&self, step: Step) -> impl Iterator<Item = u64> {
        let (word, bit) = (step.order as usize / 64, 1 << (step.order % 64));
        self.set(step.parent as usize)
            .iter()
            .enumerate()
            .map(move |(at, &bits)| if at == word { bits | bit } else { bits })
    }
}

pub struct Pass {
    /// The best sequence of orders found below the cutoff.
    pub ranking: Option<Vec<usize>>,
    /// No other schedule costs less.
    pub bound: Cost,
    pub labels: usize,
}

/// The bytes that a pass may need for each unit of its width.
pub fn bytes_per_label(orders: &Orders<'_>) -> usize {
    8 * size_of::<Label>() + 16 * orders.count().div_ceil(64) + 64 * size_of::<Step>()
}

/// Searches below the cutoff with at most `width` labels a layer. `paths` must be priced.
pub fn search(paths: &Paths<'_>, width: usize, control: &Control) -> Result<Pass, Stopped> {
    let (orders, cutoff) = (paths.orders, control.cutoff());
    let count = orders.count();
    let mut rng = fastrand::Rng::with_seed(0);
    let keys: Vec<u64> = (0..count).map(|_| rng.u64(..)).collect();
    let leaders = leaders(orders);
    let mut due = vec![Vec::new(); count];
    let mut last_positions = vec![0; count];
    for (position, allowed) in paths.allowed.iter().enumerate() {
        allowed.iter().for_each(|&order| last_positions[order as usize] = position);
    }
    last_positions.iter().enumerate().for_each(|(order, &position)| due[position].push(order));

    let root = Label { hash: 0, cost: 0, value: 0, estimate: 0, step: Step { parent: 0, order: 0 }, link: 0 };
    let mut layer = Layer { labels: vec![root], sets: vec![0; count.div_ceil(64)], words: count.div_ceil(64) };
    let (mut history, mut least_dropped, mut labels) = (History::default(), None, 0);
    for (position, due) in due.iter().enumerate() {
        let arcs = Arcs::new(paths, position);
        let mut next = Candidates::new(&layer, width, paths.value_below(cutoff));
        for (parent, label) in layer.labels.iter().enumerate() {
            if parent % 64 == 0 {
                control.poll()?;
            }
            let mut overdue = due.iter().filter(|&&order| !layer.has(parent, order));
            let (forced, None) = (overdue.next(), overdue.next()) else { continue };
            for &(least, order) in &arcs.entries[label.link as usize] {
                if !next.is_within(label.value + least) {
                    break;
                }
                let is_early = leaders[order].is_some_and(|leader| !layer.has(parent, leader));
                if layer.has(parent, order) || is_early || forced.is_some_and(|&forced| forced != order) {
                    continue;
                }
                let value = label.value + paths.own_value(position, order);
                let cost = label.cost + orders.weight(position) * orders.totals[order];
                for &(rest, link) in &arcs.exits[order] {
                    if orders.clash(order, label.link as usize, link) {
                        continue;
                    } else if !next.is_within(value + rest) {
                        break;
                    }
                    next.insert(Label {
                        hash: label.hash ^ keys[order],
                        cost: cost - orders.weight(position + 1) * orders.savings[link],
                        value: value - paths.saved_value(position + 1, link),
                        estimate: value + rest,
                        step: Step { parent: parent as u32, order: order as u32 },
                        link: link as u32,
                    });
                }
            }
        }
        let dropped;
        (layer, dropped) = next.finish();
        least_dropped = least_dropped.into_iter().chain(dropped).min();
        labels += layer.labels.len();
        history.push(layer.labels.iter().map(|label| label.step).collect(), width);
    }
    let bound = least_dropped.map_or(cutoff, |estimate| paths.cost_at(estimate).min(cutoff));
    Ok(Pass { ranking: (!layer.labels.is_empty()).then(|| history.ranking()), bound, labels })
}

/// For each order, one that may be assumed to precede it. Orders with the same links can trade places
/// without a change to any saving, so the shorter comes first.
fn leaders(orders: &Orders<'_>) -> Vec<Option<usize>> {
    let kind = |order: usize| (&orders.links[order], orders.is_single[order]);
    let mut leaders = vec![None; orders.count()];
    for pair in orders.ranked_by(|order| (kind(order), orders.totals[order])).windows(2) {
        leaders[pair[1]] = Some(pair[0]).filter(|&leader| kind(leader) == kind(pair[1]));
    }
    leaders
}

/// The ways through one position, each with the least value from there to the end, least first.
struct Arcs {
    /// By link: the orders that can take it.
    entries: Vec<Vec<(i64, usize)>>,
    /// By order: the links that it can end with.
    exits: Vec<Vec<(i64, Link)>>,
}

impl Arcs {
    fn new(paths: &Paths<'_>, position: usize) -> Self {
        let orders = paths.orders;
        let mut arcs =
            Self { entries: vec![Vec::new(); orders.savings.len()], exits: vec![Vec::new(); orders.count()] };
        for order in paths.allowed[position].iter().map(|&order| order as usize) {
            let links = || orders.links[order].iter().copied().chain([NO_LINK]);
            let rest = |link| {
                Some((paths.value_ahead(position + 1, order, link)? - paths.saved_value(position + 1, link), link))
            };
            let exits = &mut arcs.exits[order];
            exits.extend(links().filter_map(rest));
            exits.sort_unstable();
            for link in links() {
                let exit = exits.iter().find(|&&(_, exit)| !orders.clash(order, link, exit));
                arcs.entries[link].extend(exit.map(|(rest, _)| (paths.own_value(position, order) + rest, order)));
            }
        }
        arcs.entries.iter_mut().for_each(|entries| entries.sort_unstable());
        arcs
    }
}

/// The next layer while it grows: the cheapest label of each state.
struct Candidates<'a> {
    parents: &'a Layer,
    labels: Vec<Label>,
    index: HashTable<u32>,
    width: usize,
    /// The greatest estimate that is still taken.
    limit: i64,
    is_narrowed: bool,
}

impl<'a> Candidates<'a> {
    fn new(parents: &'a Layer, width: usize, limit: i64) -> Self {
        let index = HashTable::with_capacity(parents.labels.len());
        Self { parents, labels: Vec::new(), index, width, limit, is_narrowed: false }
    }

    fn is_within(&self, estimate: i64) -> bool {
        estimate <= self.limit
    }

    fn find(&self, label: &Label) -> Option<usize> {
        let is_same = |&index: &u32| {
            let other = &self.labels[index as usize];
            (other.hash, other.link) == (label.hash, label.link)
                && self.parents.set_after(other.step).eq(self.parents.set_after(label.step))
        };
        self.index.find(key(label), is_same).map(|&index| index as usize)
    }

    fn insert(&mut self, label: Label) {
        match self.find(&label) {
            Some(index) if label.cost < self.labels[index].cost => self.labels[index] = label,
            Some(_) => {}
            None => {
                self.labels.push(label);
                self.register(self.labels.len() - 1);
                if self.labels.len() > 2 * self.width {
                    self.narrow();
                    self.index.clear();
                    (0..self.labels.len()).for_each(|index| self.register(index));
                }
            }
        }
    }

    fn register(&mut self, index: usize) {
        self.index.insert_unique(key(&self.labels[index]), index as u32, |&other| key(&self.labels[other as usize]));
    }

    /// Keeps the `width` labels of least estimate, and takes only better ones from now on.
    fn narrow(&mut self) {
        if self.labels.len() > self.width {
            let (_, first_dropped, _) = self.labels.select_nth_unstable_by_key(self.width, |label| label.estimate);
            (self.limit, self.is_narrowed) = (self.limit.min(first_dropped.estimate - 1), true);
            self.labels.truncate(self.width);
        }
    }

    /// The layer, and the least estimate that was dropped for lack of width.
    fn finish(mut self) -> (Layer, Option<i64>) {
        // A link only restricts the next order, so it must pay for itself.
        let is_dominated = |label: &Label| {
            let unlinked =
                (label.link as usize != NO_LINK).then(|| self.find(&Label { link: NO_LINK as u32, ..*label }));
            unlinked.flatten().is_some_and(|index| self.labels[index].cost <= label.cost)
        };
        self.labels = self.labels.iter().filter(|label| !is_dominated(label)).copied().collect();
        self.narrow();
        let sets = self.labels.iter().flat_map(|label| self.parents.set_after(label.step)).collect();
        (Layer { labels: self.labels, sets, words: self.parents.words }, self.is_narrowed.then_some(self.limit + 1))
    }
}

fn key(label: &Label) -> u64 {
    label.hash ^ u64::from(label.link).wrapping_mul(0x9E37_79B9_7F4A_7C15)
}

/// The steps of all layers so far, from which the best sequence is read back.
#[derive(Default)]
struct History {
    layers: Vec<Vec<Step>>,
    /// Steps added since the last clearing.
    recent: usize,
}

impl History {
    fn push(&mut self, steps: Vec<Step>, width: usize) {
        self.recent += steps.len();
        self.layers.push(steps);
        if self.recent > 16 * width.max(10_000) {
            self.recent = 0;
            self.clear_dead_ends();
        }
    }

    fn clear_dead_ends(&mut self) {
        for depth in (1..self.layers.len()).rev() {
            let (earlier, later) = self.layers.split_at_mut(depth);
            let (parents, mut kept) = (&mut earlier[depth - 1], Vec::new());
            let mut places = vec![u32::MAX; parents.len()];
            for step in &mut later[0] {
                let place = &mut places[step.parent as usize];
                if *place == u32::MAX {
                    *place = kept.len() as u32;
                    kept.push(parents[step.parent as usize]);
                }
                step.parent = *place;
            }
            *parents = kept;
        }
    }

    /// The orders that lead to the last layer's only label.
    fn ranking(&self) -> Vec<usize> {
        let steps = self.layers.iter().rev().scan(0, |index, layer| {
            let step = layer[*index];
            *index = step.parent as usize;
            Some(step.order as usize)
        });
        steps.collect::<Vec<_>>().into_iter().rev().collect()
    }
}
