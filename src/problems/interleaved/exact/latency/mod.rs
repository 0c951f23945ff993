//! Total completion with one operation an order: the minimum-latency problem.
//!
//! After Roberti and Mingozzi 2014. Multipliers for the stops turn cheapest ng-paths into a bound. Each round
//! improves the multipliers, removes the arcs that no better schedule can use, runs a beam search on the true
//! paths with the bound as a guide, and lets the paths remember the stops that they came back to.

mod paths;

use itertools::{Itertools, iproduct};

use self::paths::{Arcs, Label, Paths, Stops};
use crate::methods::beam_search::{DynamicProgram, Step, Visitor, beam_search};
use crate::problems::interleaved::shop::Shop;
use crate::problems::order_book::Sequence;
use crate::run::{Control, Cost, Run, Stopped};

/// Costs and multipliers count ticks times this.
const SCALE: Cost = 256;
/// There is an arc for each position and pair of stops.
const MOST_STOPS: usize = 256;

struct Rounds {
    /// Labels double with each neighbour, so paths start with few and gain those that they cycle through.
    first_neighbours: usize,
    /// Of the ascent in each round, whose multipliers the next refinement outdates anyway.
    iterations: usize,
}

const ROUNDS: Rounds = Rounds { first_neighbours: 4, iterations: 150 };

/// Whether the search serves this instance, with the run's schedule to beat.
pub fn applies(shop: &Shop<'_>, control: &Control) -> bool {
    let stops = shop.operations();
    shop.is_total_completion()
        && shop.has_single_lines()
        && stops <= MOST_STOPS
        && 64 * stops.pow(3) < control.memory_left()
        && control.cutoff() < Cost::MAX / (8 * SCALE * stops as Cost)
}

/// Runs at most `rounds` rounds, with beam searches if the run is there to `search`.
pub fn solve(shop: &Shop<'_>, rounds: usize, search: bool, run: &Run<Sequence>) -> Result<(), Stopped> {
    match shop.operations() {
        ..=64 => Latency::<1>::new(shop, run)?.solve(rounds, search),
        65..=128 => Latency::<2>::new(shop, run)?.solve(rounds, search),
        _ => Latency::<{ MOST_STOPS / 64 }>::new(shop, run)?.solve(rounds, search),
    }
}

struct Latency<'a, const WORDS: usize> {
    run: &'a Run<Sequence>,
    stops: usize,
    forward: Arcs,
    /// The same arcs from the last position to the first, but for those from the start.
    backward: Arcs,
    neighbours: Vec<Stops<WORDS>>,
    multipliers: Vec<Cost>,
    heads: Paths<WORDS>,
    tails: Paths<WORDS>,
    most_labels: usize,
}

impl<'a, const WORDS: usize> Latency<'a, WORDS> {
    fn new(shop: &Shop<'_>, run: &'a Run<Sequence>) -> Result<Self, Stopped> {
        let (stops, operations) = (shop.operations(), &shop.book.operations);
        let leg = |product: usize, to: usize| shop.changeover(product, operations[to].product) + operations[to].time;
        let between = |from: usize, to: usize| leg(operations[from].product, to);
        let nearest_first =
            |to: usize| (0..stops).filter(|&from| from != to).sorted_by_key(|&from| between(from, to)).collect_vec();
        let sources = (0..stops).map(nearest_first).collect_vec();
        let mut forward = Vec::new();
        for (position, to) in iproduct!(0..stops, 0..stops) {
            run.poll()?;
            let legs = match position {
                0 => vec![(0, leg(shop.start, to))],
                _ => sources[to].iter().map(|&from| (from as u32, between(from, to))).collect(),
            };
            let delays = legs.into_iter().map(|(from, leg)| (from, leg * (stops - position) as Cost));
            forward
                .push(delays.filter(|arc| arc.1 < run.cutoff()).map(|(from, delay)| (from, delay * SCALE)).collect());
        }
        let near = |sources: &Vec<usize>| {
            sources.iter().take(ROUNDS.first_neighbours).fold(Stops::NONE, |set, &it| set.with(it))
        };
        Ok(Self {
            run,
            stops,
            forward,
            backward: Vec::new(),
            neighbours: sources.iter().map(near).collect(),
            multipliers: vec![0; stops],
            heads: Paths::default(),
            tails: Paths::default(),
            most_labels: (run.memory_left() / 8 / size_of::<Label<WORDS>>()).min(u32::MAX as usize / 2),
        })
    }

    fn solve(mut self, rounds: usize, search: bool) -> Result<(), Stopped> {
        for round in 0..rounds {
            let Some(paths) = self.ascend(if round == 0 { 1.0 } else { 0.3 })? else { break };
            self.remove_arcs()?;
            let arcs: usize = self.forward.iter().map(Vec::len).sum();
            let run = self.run;
            run.log(format!("latency: round {round}, {arcs} arcs, {} labels", self.tails.len()));
            if search {
                // As wide as makes the beam search cost about as much as the round.
                let width = (10 * self.tails.len() / self.stops).max(16 << round.min(30));
                let beam = beam_search(&mut self, ((Stops::NONE, 0), 0), width, || run.cutoff(), run)?;
                if let Some(path) = beam.path {
                    run.offer(path[1..].iter().map(|state| state.1).collect());
                }
                run.raise_bound(beam.bound);
            }
            self.remember_cycles(&paths, 8 + 2 * round as u32);
        }
        Ok(())
    }

    /// The volume algorithm of Barahona and Anbil 2000. Returns the paths met, latest first, or `None` if no
    /// path is left, which proves the run's schedule.
    fn ascend(&mut self, mut step_factor: f64) -> Result<Option<Vec<Vec<usize>>>, Stopped> {
        let (mut best, mut direction, mut paths) =
            ((Cost::MIN, self.multipliers.clone()), vec![0.0; self.stops], Vec::new());
        let mut failures = 0;
        for iteration in 0..ROUNDS.iterations {
            self.heads.extend(&self.forward, &self.neighbours, &self.multipliers, self.most_labels, self.run)?;
            let Some((cost, path)) = self.heads.cheapest() else {
                self.run.raise_bound(self.run.cutoff());
                return Ok(None);
            };
            if path.iter().all_unique() {
                self.run.offer(path.clone());
            }
            let (value, target) = (cost + self.multipliers.iter().sum::<Cost>(), self.run.cutoff() * SCALE);
            let weight = (1.0 / (iteration + 1) as f64).max(0.1);
            direction.iter_mut().for_each(|slope| *slope += weight * (1.0 - *slope));
            path.iter().for_each(|&stop| direction[stop] -= weight);
            paths.push(path);
            if value > best.0 {
                best = (value, self.multipliers.clone());
                self.run.raise_bound(ticks(value).min(self.run.cutoff()));
                (step_factor, failures) = ((1.2 * step_factor).min(2.0), 0);
            } else {
                failures += 1;
                step_factor *= if failures % 4 == 0 { 0.66 } else { 1.0 };
            }
            let norm = direction.iter().map(|slope| slope * slope).sum::<f64>().max(0.1);
            let length = step_factor * (target - best.0) as f64 / norm;
            for ((multiplier, &centre), slope) in self.multipliers.iter_mut().zip(&best.1).zip(&direction) {
                *multiplier = centre.saturating_add((length * slope) as Cost).clamp(-target, target);
            }
        }
        self.multipliers = best.1;
        paths.reverse();
        Ok(Some(paths))
    }

    /// Keeps the arcs that join a head and a tail to less than the best schedule.
    fn remove_arcs(&mut self) -> Result<(), Stopped> {
        let stops = self.stops;
        self.backward = vec![Vec::new(); stops * stops];
        self.backward[..stops].fill(vec![(0, 0)]);
        for (cell, arcs) in self.forward.iter().enumerate().skip(stops) {
            for &(from, length) in arcs {
                self.backward[(stops - cell / stops) * stops + from as usize].push(((cell % stops) as u32, length));
            }
        }
        self.heads.extend(&self.forward, &self.neighbours, &self.multipliers, self.most_labels, self.run)?;
        self.tails.extend(&self.backward, &self.neighbours, &self.multipliers, self.most_labels, self.run)?;
        let most = (self.run.cutoff() - 1) * SCALE - self.multipliers.iter().sum::<Cost>();
        for (cell, arcs) in self.forward.iter_mut().enumerate().skip(stops) {
            self.run.poll()?;
            let (position, to) = (cell / stops, cell % stops);
            let tail = |avoided| self.tails.cheapest_avoiding(stops - 1 - position, to, avoided);
            let Some(least) = tail(Stops::NONE) else {
                arcs.clear();
                continue;
            };
            arcs.retain(|&(from, length)| {
                let heads = self.heads.at(position - 1, from as usize).iter();
                let mut heads = heads.take_while(|head| head.cost + length + least <= most);
                heads.any(|head| tail(head.memory).is_some_and(|tail| head.cost + length + tail <= most))
            });
        }
        Ok(())
    }

    /// Rules out the cycles of recent paths, as far as no stop gets more than `most` neighbours.
    fn remember_cycles(&mut self, paths: &[Vec<usize>], most: u32) {
        let cycles = paths.iter().take(ROUNDS.iterations / 5).flat_map(|path| {
            (0..path.len()).filter_map(|end| Some(&path[path[..end].iter().rposition(|&stop| stop == path[end])?..end]))
        });
        for cycle in cycles.sorted_by_key(|cycle| cycle.len()) {
            if cycle[1..].iter().all(|&stop| self.neighbours[stop].with(cycle[0]).count() <= most) {
                cycle[1..].iter().for_each(|&stop| self.neighbours[stop] = self.neighbours[stop].with(cycle[0]));
            }
        }
    }
}

fn ticks(scaled: Cost) -> Cost {
    (scaled + SCALE - 1).div_euclid(SCALE).max(0)
}

/// A state is the stops visited and the last; its value includes the multipliers of the others.
impl<const WORDS: usize> DynamicProgram for Latency<'_, WORDS> {
    type State = (Stops<WORDS>, usize);
    type Label = Cost;
    type Record = Self::State;

    fn depth(&self) -> usize {
        self.stops
    }

    fn record(state: Self::State, _: Cost) -> Self::Record {
        state
    }

    fn expand(
        &mut self,
        &(visited, last): &Self::State,
        layer: usize,
        value: Cost,
        visit: &mut Visitor<'_, Self::State>,
    ) -> Result<(), Stopped> {
        let first_arcs;
        let (arcs, value) = if layer == 0 {
            first_arcs = (0..self.stops).filter_map(|to| Some((to as u32, self.forward[to].first()?.1))).collect_vec();
            (&first_arcs, self.multipliers.iter().sum())
        } else {
            (&self.backward[(self.stops - layer) * self.stops + last], value)
        };
        for (to, length) in arcs.iter().map(|&(to, length)| (to as usize, length)).filter(|arc| !visited.has(arc.0)) {
            let Some(tail) = self.tails.cheapest_avoiding(self.stops - 1 - layer, to, visited) else { continue };
            let (estimate, value) = (ticks(value + length + tail), value + length - self.multipliers[to]);
            visit(Step {
                state: (visited.with(to), to),
                layer: layer + 1,
                label: value,
                estimate,
                is_last: layer + 1 == self.stops,
            })?;
        }
        Ok(())
    }
}
