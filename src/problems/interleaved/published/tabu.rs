//! Tabu search on sequences, with a sampled neighbourhood. An operation that has moved stays put for a while.

use crate::problems::interleaved::heuristic::construct;
use crate::problems::interleaved::moves::perturb;
use crate::problems::interleaved::shop::{Score, Shop};
use crate::problems::order_book::Sequence;
use crate::run::{Parameter, Parameters, Run};

const TENURE: Parameter =
    Parameter::count("tenure", "7", [0, 1_000_000], "iterations for which a moved operation is tabu");
const CANDIDATES: Parameter = Parameter::count("candidates", "100", [1, 1_000_000], "moves drawn in each iteration");
const ITERATIONS: Parameter = Parameter::count(
    "iterations",
    "auto",
    [1, 1_000_000_000],
    "how many moves to make; auto is 20 an operation, and fewer beyond 400 operations",
);
pub const PARAMETERS: &[Parameter] = &[TENURE, CANDIDATES, ITERATIONS];

pub fn search(shop: &Shop<'_>, run: &Run<Sequence>, parameters: &Parameters) {
    let (count, mut rng) = (shop.operations(), run.rng(0));
    let (tenure, candidates) = (parameters.count(&TENURE).min(count / 2), parameters.count(&CANDIDATES));
    let (mut current, mut completions, mut free_from) = (construct(shop, run), vec![0; shop.orders()], vec![0; count]);
    let mut score = shop.score(&current, &mut completions);
    let (mut record, mut neighbour) = (score.cost, current.clone());
    for iteration in 0..parameters.optional_count(&ITERATIONS).unwrap_or((20 * count).min(3_200_000 / count)) {
        let mut best: Option<(Score, usize, Sequence)> = None;
        for candidate in 0..candidates {
            if (candidate * count) % 16_384 < count && run.should_stop() {
                return;
            }
            neighbour.copy_from_slice(&current);
            let moved = perturb(shop, &mut neighbour, &mut rng);
            let new = shop.score(&neighbour, &mut completions);
            // Many moves only shuffle a run, and taking them would keep the search on one plateau.
            let is_allowed = new.cost < record || (free_from[moved] <= iteration && new.energy != score.energy);
            if is_allowed && best.as_ref().is_none_or(|best| new.energy < best.0.energy) {
                best = Some((new, moved, neighbour.clone()));
            }
        }
        let Some((new, moved, sequence)) = best else { continue };
        (score, current, free_from[moved]) = (new, sequence, iteration + 1 + tenure);
        if score.cost < record {
            record = run.offer(current.clone());
        }
    }
}
