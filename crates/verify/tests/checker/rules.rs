//! Each rule against enumeration: a search must give the optimum, and no hints may lift a bound above it.

use fastrand::Rng;
use lotwise_verify::{Budget, Error, Group, Instance, Problem, Proof, Tariff, WHOLE, book};
use proptest::prelude::*;
use serde_json::json;

use crate::books::{Book, OBJECTIVES, PROBLEMS};
use crate::foundries::Foundry;
use crate::support::{bound, cases, read, verdict};

fn book_of(instance: &Instance) -> &book::Book {
    let Problem::Book(book) = instance.problem() else { panic!("it is a book") };
    book
}

fn pick(rng: &mut Rng, names: &[&'static str]) -> &'static str {
    names[rng.usize(..names.len())]
}

/// A small book of one of these problems and objectives, with its optimum.
fn small(rng: &mut Rng, problems: &[&'static str], objectives: &[&'static str]) -> (Instance, i64) {
    let (problem, objective) = (pick(rng, problems), pick(rng, objectives));
    let solved = Book::small(rng, problem, objective).solved();
    (solved.instance(), solved.optimum())
}

fn mix(rng: &mut Rng, book: &book::Book) -> i128 {
    if book.processing == book::Processing::FlowShop { [0, WHOLE, rng.i128(0..=WHOLE)][rng.usize(..3)] } else { 0 }
}

/// Shares that use up the whole of each block, often on one operation.
fn shares(rng: &mut Rng, count: usize, blocks: impl Iterator<Item = Vec<usize>>) -> Vec<i128> {
    let mut shares = vec![0; count];
    for block in blocks {
        let part = rng.i128(0..=WHOLE) * i128::from(rng.bool());
        shares[block[rng.usize(..block.len())]] += part;
        shares[block[rng.usize(..block.len())]] += WHOLE - part;
    }
    shares
}

/// A search gives the optimum or its target, whichever is less.
fn assert_exact(instance: &Instance, proof: &Proof, optimum: i64) {
    for target in [optimum - 1, optimum, optimum + 1, i64::MAX] {
        assert_eq!(bound(instance, proof, target), optimum.min(target), "{instance:?}");
    }
}

proptest! {
    #![proptest_config(cases(400))]

    #[test]
    fn operations_gives_the_optimum(seed: u64) {
        let mut rng = Rng::with_seed(seed);
        let (problem, objective) = (pick(&mut rng, &PROBLEMS), pick(&mut rng, &OBJECTIVES));
        let solved = Book::small(&mut rng, problem, objective).solved();
        assert_exact(&solved.instance(), &Proof::Operations, solved.optimum());
        for schedule in [&solved.best, &solved.other] {
            let verdict = verdict(&solved.file, &solved.certificate(schedule, &json!({"rule": "operations"})));
            prop_assert_eq!(verdict.is_optimal(), schedule.0 == solved.best.0);
        }
    }

    #[test]
    fn lot_sets_gives_the_optimum(seed: u64) {
        let (instance, optimum) = small(&mut Rng::with_seed(seed), &["flow-shop"], &["total-completion"]);
        assert_exact(&instance, &Proof::LotSets, optimum);
    }

    #[test]
    fn paths_stay_below_the_optimum_and_their_search_gives_it(seed: u64) {
        let mut rng = Rng::with_seed(seed);
        let (instance, optimum) = small(&mut rng, &["order-based"], &["total-completion", "makespan"]);
        let most = WHOLE * i128::from(optimum) * [0, 1, 1, 1_000_000][rng.usize(..4)];
        let multipliers: Vec<i128> = book_of(&instance).orders.iter().map(|_| rng.i128(-most / 9..=most)).collect();
        let proof = |search| Proof::Paths { multipliers: multipliers.clone(), search };
        prop_assert!(bound(&instance, &proof(false), i64::MAX) <= optimum);
        assert_exact(&instance, &proof(true), optimum);
    }

    #[test]
    fn last_lot_stays_below_the_optimum_and_one_group_gives_it(seed: u64) {
        let mut rng = Rng::with_seed(seed);
        let (instance, optimum) = small(&mut rng, &["job-based", "flow-shop"], &["total-completion"]);
        let book = book_of(&instance);
        let mut products: Vec<usize> = (0..book.products.len()).collect();
        rng.shuffle(&mut products);
        let size = rng.usize(1..=products.len());
        let groups = products.chunks(size).map(|products| Group { products: products.to_vec(), target: 1 << 99 });
        let found = bound(&instance, &Proof::LastLot { mix: mix(&mut rng, book), groups: groups.collect() }, i64::MAX);
        let is_exact = size == products.len() && book.processing == book::Processing::JobBased;
        prop_assert!(found == optimum || (found < optimum && !is_exact));
    }

    #[test]
    fn smith_stays_below_the_optimum(seed: u64) {
        let mut rng = Rng::with_seed(seed);
        let (instance, optimum) = small(&mut rng, &["job-based", "flow-shop"], &OBJECTIVES[..2]);
        let book = book_of(&instance);
        for _ in 0..20 {
            let shares = shares(&mut rng, book.operations.len(), book.orders.iter().map(|it| it.operations.clone().collect()));
            let proof = Proof::Smith { mix: mix(&mut rng, book), shares };
            prop_assert!(bound(&instance, &proof, i64::MAX) <= optimum);
        }
    }

    #[test]
    fn shared_setups_stays_below_the_optimum(seed: u64) {
        let mut rng = Rng::with_seed(seed);
        let (instance, optimum) = small(&mut rng, &PROBLEMS, &OBJECTIVES);
        let book = book_of(&instance);
        for _ in 0..20 {
            let shares = shares(&mut rng, book.operations.len(), book.products.iter().map(|it| it.operations.clone()));
            let proof = Proof::SharedSetups { mix: mix(&mut rng, book), shares };
            prop_assert!(bound(&instance, &proof, i64::MAX) <= optimum);
        }
    }

    /// Random prices prove little, so each change that does not lower the bound is kept.
    #[test]
    fn slices_stay_below_the_optimum(seed: u64) {
        let mut rng = Rng::with_seed(seed);
        let sums = ["total-completion", "weighted-completion", "weighted-tardiness", "weighted-throughput"];
        let (instance, optimum) = small(&mut rng, &["job-based", "flow-shop"], &sums);
        let events = book::Events::new(book_of(&instance)).unwrap();
        let (horizon, slices) = (i128::from(events.windows[0][1]) + 1, rng.usize(1..=4));
        let width = horizon / slices as i128 + 1;
        let free = |_| Tariff { from: rng.i128(-width..=width), rates: vec![0; slices] };
        let (mut tariffs, mut best): (Vec<Tariff>, _) = (events.rows.iter().map(free).collect(), i64::MIN);
        let typical = book::PRICE_PARTS * (i128::from(optimum).abs() + 1) / horizon + 1;
        for _ in 0..150 {
            let (mut changed, step) = (tariffs.clone(), rng.i128(-typical..=typical) >> rng.u8(..4));
            for _ in 0..rng.u8(1..=4) {
                let rate = &mut changed[rng.usize(..tariffs.len())].rates[rng.usize(..slices)];
                *rate = (*rate + step).max(0);
            }
            let found = bound(&instance, &Proof::Slices { width, tariffs: changed.clone() }, i64::MAX);
            prop_assert!(found <= optimum);
            if found >= best {
                (tariffs, best) = (changed, found);
            }
        }
    }

    #[test]
    fn casting_rules_stay_below_the_optimum_and_all_unloadings_give_it(seed: u64) {
        let mut rng = Rng::with_seed(seed);
        let count = rng.usize(1..=7).min(4);
        let Some(solved) = Foundry::random(&mut rng, count).solved() else { return Ok(()) };
        let (instance, optimum) = (solved.instance(), solved.optimum());
        let relaxations = (1..=count).flat_map(|jobs| [0, 1, 2, 3].map(|kind| Proof::Unloadings { jobs, ovens: kind < 2, changeovers: kind % 2 == 0 }));
        for proof in relaxations.chain([Proof::Capacity]) {
            prop_assert_eq!(bound(&instance, &proof, optimum + 1), 0, "{:?} on {}", proof, solved.file);
        }
        for schedule in [&solved.best, &solved.other] {
            let proof = json!({"rule": "unloadings", "jobs": count, "ovens": true, "changeovers": true});
            let verdict = verdict(&solved.file, &solved.certificate(schedule, &proof));
            prop_assert_eq!(verdict.is_optimal(), schedule.0 == solved.best.0, "{} on {}", verdict, solved.file);
        }
    }
}

/// Each rule but `operations`, with random hints that are allowed.
fn relaxations(rng: &mut Rng, book: &book::Book) -> Vec<(book::Rule, Proof)> {
    let by_order = shares(rng, book.operations.len(), book.orders.iter().map(|it| it.operations.clone().collect()));
    let by_product = shares(rng, book.operations.len(), book.products.iter().map(|it| it.operations.clone()));
    let groups = vec![Group { products: (0..book.products.len()).collect(), target: 1 << 99 }];
    let mut tariff = || lotwise_verify::Tariff { from: 0, rates: vec![rng.i128(0..=WHOLE * WHOLE); 4] };
    let tariffs = book::Events::new(book).map_or(vec![], |events| events.rows.iter().map(|_| tariff()).collect());
    vec![
        (book::Rule::Slices, Proof::Slices { width: rng.i128(1..=30), tariffs }),
        (book::Rule::LotSets, Proof::LotSets),
        (book::Rule::LastLot, Proof::LastLot { mix: mix(rng, book), groups }),
        (book::Rule::Smith, Proof::Smith { mix: mix(rng, book), shares: by_order }),
        (book::Rule::SharedSetups, Proof::SharedSetups { mix: mix(rng, book), shares: by_product }),
        (book::Rule::Paths, Proof::Paths { multipliers: vec![0; book.orders.len()], search: true }),
    ]
}

proptest! {
    #![proptest_config(cases(3000))]

    #[test]
    fn in_a_running_shop_operations_gives_the_optimum(seed: u64) {
        let mut rng = Rng::with_seed(seed);
        let (problem, objective) = (pick(&mut rng, &PROBLEMS), pick(&mut rng, &OBJECTIVES));
        let solved = Book::small(&mut rng, problem, objective).running(&mut rng).solved();
        assert_exact(&solved.instance(), &Proof::Operations, solved.optimum());
        for schedule in [&solved.best, &solved.other] {
            let verdict = verdict(&solved.file, &solved.certificate(schedule, &json!({"rule": "operations"})));
            prop_assert_eq!(verdict.is_optimal(), schedule.0 == solved.best.0);
        }
    }

    #[test]
    fn in_a_running_shop_each_rule_refuses_or_stays_below_the_optimum(seed: u64) {
        let mut rng = Rng::with_seed(seed);
        let (problem, objective) = (pick(&mut rng, &PROBLEMS), OBJECTIVES[rng.usize(..12).saturating_sub(5)]);
        let solved = Book::small(&mut rng, problem, objective).running(&mut rng).solved();
        let (instance, optimum) = (solved.instance(), solved.optimum());
        let book = book_of(&instance);
        for (rule, proof) in (0..5).flat_map(|_| relaxations(&mut rng, book)) {
            match instance.lower_bound(&proof, i64::MAX, &mut Budget::full()) {
                Ok(bound) => prop_assert!(bound <= optimum && rule.takes(book), "{:?} on {}", proof, solved.file),
                Err(error) => {
                    prop_assert_ne!(rule, book::Rule::SharedSetups);
                    prop_assert_eq!(error.to_string().contains("does not take"), !rule.takes(book));
                }
            }
        }
    }
}

#[test]
fn sixteen_operations_of_a_running_shop_are_within_the_budget() {
    let mut rng = Rng::with_seed(1);
    for (problem, objective) in
        PROBLEMS.into_iter().zip(["makespan", "total-setup", "total-completion", "max-lateness"])
    {
        let instance = read(&Book::random(&mut rng, problem, objective, [6, 5, 16]).running(&mut rng).file());
        let optimum = bound(&instance, &Proof::Operations, i64::MAX);
        assert!(optimum < i64::MAX && bound(&instance, &Proof::Operations, optimum + 1) == optimum);
    }
}

proptest! {
    #![proptest_config(cases(10))]

    /// Levels start above ten lots, where sequences are too many to list. `operations` stands in for enumeration.
    #[test]
    fn last_lot_gives_the_optimum_through_its_levels(seed: u64) {
        let mut rng = Rng::with_seed(seed);
        let size = [rng.usize(3..=9), rng.usize(12..=13), 30];
        let instance = read(&Book::random(&mut rng, "job-based", "total-completion", size).file());
        let optimum = bound(&instance, &Proof::Operations, i64::MAX);
        for target in [optimum / 2, optimum, optimum + 1, 2 * optimum] {
            let group = Group { products: (0..book_of(&instance).products.len()).collect(), target: WHOLE * i128::from(target) };
            let found = bound(&instance, &Proof::LastLot { mix: 0, groups: vec![group] }, i64::MAX);
            prop_assert!((target.min(optimum)..=optimum).contains(&found));
        }
    }

    #[test]
    fn the_searches_agree_on_larger_books(seed: u64) {
        let mut rng = Rng::with_seed(seed);
        let instance = read(&Book::random(&mut rng, "flow-shop", "total-completion", [5, 6, 20]).file());
        assert_exact(&instance, &Proof::LotSets, bound(&instance, &Proof::Operations, i64::MAX));
        let instance = read(&Book::random(&mut rng, "order-based", "total-completion", [8, 3, 14]).file());
        let proof = Proof::Paths { multipliers: vec![0; book_of(&instance).orders.len()], search: true };
        assert_exact(&instance, &proof, bound(&instance, &Proof::Operations, i64::MAX));
    }
}

#[test]
fn a_search_that_is_cut_short_proves_nothing() {
    let instance = read(&Book::random(&mut Rng::with_seed(1), "interleaved", "total-completion", [4, 4, 16]).file());
    let (no, yes) = (|| false, || true);
    for mut budget in
        [Budget::new(1000, usize::MAX, &no), Budget::new(u64::MAX, 1000, &no), Budget::new(u64::MAX, usize::MAX, &yes)]
    {
        assert_eq!(instance.lower_bound(&Proof::Operations, i64::MAX, &mut budget), Err(Error::OverBudget));
    }
}
