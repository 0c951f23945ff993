//! Odd-cycle inequalities: in a ring of `2n + 1` lots, at most `n` come after both of their neighbours.
//!
//! If an order `o` wants both neighbours of lot `k`, then `z[o,k]` says that `k` does. Without these rows, the program can
//! let every order finish at half the horizon.

use itertools::Itertools;

use super::Ordering;
use super::graph::{Cycle, Graph, LEAST_VIOLATION};
use super::long_cycles;
use crate::run::{Control, Stopped};

struct Separation {
    /// Each search for rings of five or more ends after so many steps for each link of the program.
    steps_a_link: usize,
    links_a_short_ring: usize,
}

const SEPARATION: Separation = Separation { steps_a_link: 50, links_a_short_ring: 30 };

/// In one round.
const MOST_ROWS_A_COLUMN: u8 = 3;

impl Graph<'_> {
    /// By how much a ring breaks its row, and the row's columns.
    fn violation<const N: usize>(&self, ring: [usize; N]) -> Option<(f32, Cycle)> {
        let terms: [_; N] = std::array::from_fn(|at| self.term([ring[at], ring[(at + 1) % N], ring[(at + 2) % N]]));
        let violation = terms.iter().map(|term| term.0).sum::<f32>() - (N / 2) as f32;
        (violation > LEAST_VIOLATION).then(|| (violation, terms.iter().map(|term| term.1 as usize).collect()))
    }

    fn triangles_from(&self, a: usize, found: &mut Vec<(f32, Cycle)>) {
        let later = self.neighbours[a].iter().copied().filter(|&lot| lot > a);
        found.extend(later.array_combinations().filter_map(|[b, c]| self.violation([a, b, c])));
    }

    /// Neighbours in the graph are two apart in the ring, so the cycle `a b c d e` is the ring `a d b e c`.
    fn pentagons_from(&self, a: usize, mut steps: usize, rng: &mut fastrand::Rng, found: &mut Vec<(f32, Cycle)>) {
        // Two terms next to each other add up to at most 1, so in a violated row none is near 0 or 1.
        let is_fractional = |ring| (LEAST_VIOLATION..1.0 - LEAST_VIOLATION).contains(&self.term(ring).0);
        let mut starts = self.neighbours[a].iter().copied().cartesian_product(0..self.lots).collect_vec();
        rng.shuffle(&mut starts);
        for (b, d) in starts.into_iter().filter(|&(b, d)| is_fractional([a, d, b])) {
            let mut best: Option<(f32, Cycle)> = None;
            for &c in self.neighbours[b].iter().filter(|&&c| is_fractional([c, a, d])) {
                let Some(left) = steps.checked_sub(self.neighbours[a].len()) else { return };
                steps = left;
                for &e in self.neighbours[a].iter().filter(|&&e| is_fractional([d, b, e])) {
                    best = best.into_iter().chain(self.violation([a, d, b, e, c])).max_by(|x, y| x.0.total_cmp(&y.0));
                }
            }
            found.extend(best);
        }
    }
}

/// The rows that the program's solution breaks most, with few for any one column.
pub(super) fn violated(ordering: &Ordering<'_>, control: &Control) -> Result<Vec<Cycle>, Stopped> {
    let graph = Graph::new(ordering, control)?;
    let steps = SEPARATION.steps_a_link * ordering.links();
    let mut rng = control.rng(ordering.bounds.len() as u64);
    let (mut triangles, mut pentagons) = (Vec::new(), Vec::new());
    for lot in 0..graph.lots {
        control.poll()?;
        graph.triangles_from(lot, &mut triangles);
        graph.pentagons_from(lot, steps / graph.lots, &mut rng, &mut pentagons);
    }
    // Long rings are slow to find and to solve with, so they wait until the short ones run out.
    let are_few = (triangles.len() + pentagons.len()) * SEPARATION.links_a_short_ring < ordering.links();
    let longer = if are_few { long_cycles::violated(&graph, steps, &mut rng, control)? } else { Vec::new() };
    let mut uses = vec![0; ordering.savings.len()];
    let ranked = [triangles, pentagons, longer]
        .into_iter()
        .flat_map(|found| found.into_iter().sorted_by(|a, b| b.0.total_cmp(&a.0)));
    let chosen = ranked.map(|(_, cycle)| cycle).filter(|cycle| {
        let has_room = cycle.iter().all(|&column| uses[column] < MOST_ROWS_A_COLUMN);
        cycle.iter().for_each(|&column| uses[column] += u8::from(has_room));
        has_room
    });
    Ok(chosen.collect())
}
