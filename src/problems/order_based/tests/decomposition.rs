//! Branch-and-price on layered paths.

use super::*;
use crate::driver::Settings;
use crate::methods::branch_and_price::testing::assert_root_equals_full_master;
use crate::problems::order_based::bounds::{Path, Paths};
use crate::problems::order_based::orders::NO_LINK;
use crate::problems::order_based::pricing::LayeredPaths;
use crate::run::Outcome;

fn all_paths(orders: &Orders<'_>) -> Vec<Path> {
    let mut paths = vec![Path { orders: Vec::new(), links: Vec::new() }];
    for _ in 0..orders.count() {
        let steps = itertools::iproduct!(&paths, 0..orders.count(), 0..orders.savings.len());
        let steps = steps.filter(|&(path, order, link)| match path.orders.last().zip(path.links.last()) {
            None => link == NO_LINK,
            Some((&last, &before)) => {
                let is_shared = link == NO_LINK || orders.common(last, order).contains(&link);
                last != order && is_shared && !orders.clash(last, before, link)
            }
        });
        let longer = |(path, order, link): (&Path, usize, usize)| Path {
            orders: [&path.orders[..], &[order]].concat(),
            links: [&path.links[..], &[link]].concat(),
        };
        paths = steps.map(longer).collect();
    }
    paths
}

#[test]
fn branch_and_price_really_branches() {
    let branched = (0..12).filter(|&seed| {
        let loaded = generated(Objective::TotalCompletion, seed, &[("products", "8"), ("largest-order", "3")]);
        let report = loaded.report(&Settings { warm_start: false, ..settings("branch-and-price", "", &[]) }, None);
        assert!(matches!(report.outcome, Outcome::Optimal(best) if best.cost() == plain_optimum(loaded.plain())));
        assert!(report.trace.is_sorted_by_key(|point| point.bound));
        report.details["nodes"].as_u64() > Some(1)
    });
    assert!(branched.count() >= 2);
}

#[test]
fn cuts_close_the_gap_that_the_network_leaves() {
    let loaded = Loaded::of(&TOOLBOX, &example("order-based/two-pairs"));
    let report = loaded.report(&settings("branch-and-price", "", &[("nodes", "1")]), None);
    assert_eq!(report.bound.map(|(bound, _)| bound), Some(68));
}

proptest! {
    #![proptest_config(cases(150))]

    #[test]
    fn no_schedule_breaks_a_cut(document in books(5, 5, 10)) {
        let loaded = Loaded::of(&TOOLBOX, &document);
        let orders = Orders::new(loaded.plain());
        let relaxed = Paths::new(&orders, &loaded.plain_run()).unwrap();
        for path in all_paths(&orders).iter().filter(|path| path.orders.iter().all_unique()) {
            prop_assert!(relaxed.uses(path).into_iter().skip(orders.count()).zip(relaxed.cut_sides()).all(|(uses, most)| uses <= most));
        }
    }

    #[test]
    fn the_root_equals_the_master_over_all_paths(document in books(4, 3, 8)) {
        let loaded = Loaded::of(&TOOLBOX, &document);
        let orders = Orders::new(loaded.plain());
        let problem = LayeredPaths::new(Paths::new(&orders, &loaded.plain_run()).unwrap());
        let columns = all_paths(&orders).iter().map(|path| problem.column(path)).collect();
        let root = assert_root_equals_full_master(&problem, columns);
        prop_assert!(root.unwrap() <= optimum(&loaded.data) as f64 + 1e-3);
    }
}
