//! The time-indexed bounds and their model against enumeration.

use itertools::Itertools;
use proptest::prelude::*;
use serde_json::Value;

use super::*;
use crate::contract::Rules;
use crate::driver::Loaded;
use crate::driver::testing::cases;
use crate::problems::order_book::Rule;
use crate::problems::order_book::testing::{Shape, any_documents, plain_optimum};
use crate::problems::{flow_shop, interleaved, job_based, order_based};

const RULES: [Rule; 4] = [Rule::JobBased, Rule::OrderBased, Rule::FlowShop, Rule::Interleaved];
const SHAPE: Shape = Shape { orders: 5, products: 4, operations: 7 };

fn loaded(document: &Value) -> Loaded<OrderBook> {
    let toolboxes = [&job_based::TOOLBOX, &order_based::TOOLBOX, &flow_shop::TOOLBOX, &interleaved::TOOLBOX];
    Loaded::of(toolboxes.into_iter().find(|toolbox| document["problem"] == toolbox.name).unwrap(), document)
}

impl Forecast {
    /// After a few rounds of each relaxation that serves `book`.
    pub fn solved(book: &PlainBook, run: &Run<Sequence>) -> Self {
        let (forecast, tuning) = (Self::new(), time_path::Tuning { passes_a_round: 8, ..time_path::Tuning::DEFAULT });
        Relaxation { book, windows: Windows::NONE, forecast: &forecast }.by_slices(4, run).unwrap();
        if let Some((mut path, jobs)) = paths::path(book, Windows::NONE, book.horizon, tuning, run)
            .filter(|_| book.objective != Objective::Makespan)
        {
            let (_, outlook) = (0..8).filter_map(|_| path.advance(run).unwrap()).last().unwrap();
            forecast.set_estimator(Estimator::Path(Arc::new(outlook), jobs.into()));
        }
        forecast
    }
}

/// Releases and deadlines, which half of the books lack.
#[derive(Default)]
struct Limits {
    releases: Vec<Cost>,
    deadlines: Vec<Cost>,
}

impl Limits {
    /// The first schedule meets the deadlines.
    fn drawn(book: &OrderBook, seed: u64) -> Self {
        let (mut rng, mut limits) = (fastrand::Rng::with_seed(seed), Self::default());
        if rng.bool() {
            limits.releases = book.orders.iter().map(|_| rng.i64(-book.horizon..=book.horizon).max(0) / 2).collect();
            let completions = limits.completions(book, &book.first_answer().unwrap().0).into_iter();
            limits.deadlines = completions.map(|it| if rng.u8(..3) == 0 { it } else { Cost::MAX }).collect();
        }
        limits
    }

    fn windows(&self) -> Windows<'_> {
        Windows { releases: &self.releases, deadlines: &self.deadlines }
    }

    fn completions(&self, book: &OrderBook, sequence: &[usize]) -> Vec<Cost> {
        let (mut first, mut second, mut mounted, mut completions) = (0, 0, None, vec![0; book.orders.len()]);
        for line in sequence.iter().map(|&operation| book.operations[operation]) {
            let setup = book.changeover(mounted.filter(|_| book.setup_saving), line.product);
            first = (first + setup).max(self.releases.get(line.order).copied().unwrap_or(0)) + line.time;
            let second_setup = if mounted == Some(line.product) { 0 } else { book.products[line.product].second_setup };
            second = second.max(first) + second_setup + line.second_time;
            (completions[line.order], mounted) = (second, Some(line.product));
        }
        completions
    }

    fn optimum(&self, book: &OrderBook) -> Cost {
        if self.releases.is_empty() {
            return plain_optimum(book);
        }
        let sequences = (0..book.operations.len()).permutations(book.operations.len());
        let completions = sequences.filter(|it| book.check(it).is_ok()).map(|it| self.completions(book, &it));
        let in_time =
            completions.filter(|ends| ends.iter().zip(&self.deadlines).all(|(end, deadline)| end <= deadline));
        in_time.map(|ends| book.cost_of(ends)).min().unwrap()
    }
}

proptest! {
    #![proptest_config(cases(150))]

    #[test]
    fn the_slices_and_their_tree_never_pass_the_optimum(document in any_documents(&RULES, SUMS, SHAPE), first_slices in 6..40_usize, seed: u64) {
        let loaded = loaded(&document);
        let (book, run) = (loaded.plain(), loaded.plain_run());
        let limits = Limits::drawn(&loaded.data, seed);
        let optimum = limits.optimum(&loaded.data);
        let least = optimum - on_time_cost(book, 0..book.orders.len());
        let tuning = slices::Tuning { first_slices, rounds_a_grid: 2, slices_in_a_tree: 24, ..slices::Tuning::DEFAULT };
        let mut slices = Slices::new(events::program(book, limits.windows()).0, tuning, &run).unwrap();
        for _ in 0..5 {
            slices.advance(&run).unwrap();
            prop_assert!(slices.bound() <= least);
        }
        let mut tree = slices.tree(&run);
        for _ in 0..12 {
            tree.advance(Cost::MAX, &run).unwrap();
            prop_assert!(tree.bound() <= least);
        }
    }

    #[test]
    fn the_path_never_passes_the_optimum(
        document in any_documents(&[Rule::OrderBased, Rule::Interleaved], TIME_PATH.objectives, SHAPE),
        cells_a_job in 16..64_usize,
        above in 0..50_i64,
        seed: u64,
    ) {
        let loaded = loaded(&document);
        let (book, run) = (loaded.plain(), loaded.plain_run());
        let limits = Limits::drawn(&loaded.data, seed);
        let optimum = limits.optimum(&loaded.data);
        let tuning = time_path::Tuning { cells_a_job, passes_a_round: 12, ..time_path::Tuning::DEFAULT };
        let (mut path, _) = paths::path(book, limits.windows(), optimum + 1 + above * (book.horizon / 100 + 1), tuning, &run).unwrap();
        for _ in 0..15 {
            if let Some((bound, _)) = path.advance(&run).unwrap() {
                prop_assert!(on_time_cost(book, 0..book.orders.len()) + bound <= optimum);
            }
        }
    }
}

proptest! {
    #![proptest_config(cases(200))]

    /// Two orders of one product are on time only if the longer runs first, right at their release.
    #[test]
    fn a_lead_makes_up_for_the_rounding_of_a_release(release in 1..9000_i64, short in 1..900_i64, more in 1..900_i64) {
        let long = short + more;
        let loaded = loaded(&serde_json::json!({"format": 1, "problem": "interleaved", "objective": "weighted-tardiness",
            "products": [{"id": "P"}, {"id": "Q", "setup": 10_000}],
            "orders": [{"id": "A", "quantities": {"P": long}, "due": release + long},
                {"id": "B", "quantities": {"P": short}, "due": release + long + short},
                {"id": "C", "quantities": {"Q": 1}, "due": 30_001}]}));
        let (run, limits) = (loaded.plain_run(), Limits { releases: vec![release, release, 0], deadlines: Vec::new() });
        let tuning = time_path::Tuning { cells_a_job: 50, passes_a_round: 12, ..time_path::Tuning::DEFAULT };
        let (mut path, _) = paths::path(loaded.plain(), limits.windows(), 10_000, tuning, &run).unwrap();
        for _ in 0..10 {
            prop_assert!(path.advance(&run).unwrap().is_none_or(|(bound, _)| bound <= 0));
        }
    }
}

proptest! {
    #![proptest_config(cases(20))]

    #[test]
    fn the_model_is_a_relaxation(document in any_documents(&RULES, SUMS, Shape { orders: 3, products: 3, operations: 5 })) {
        let loaded = loaded(&document);
        loaded.assert_model_agrees(MODEL.name, &[("slices", "6")], Some(plain_optimum(&loaded.data)));
    }
}
