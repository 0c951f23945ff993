//! Random rules against their meaning, worked out pair by pair.

use std::collections::BTreeSet;

use itertools::{Itertools, iproduct};

use super::*;

const IDS: [&str; 5] = ["a", "b", "c", "d", "e"];
const FAMILIES: [Option<&str>; 3] = [Some("F"), Some("G"), None];

/// The times of the most specific rules that cover a pair.
fn times_of(rules: &[([&str; 2], u8)], pair: [Item<'_>; 2]) -> BTreeSet<u8> {
    let fit = |name: &str, item: Item<'_>| {
        [Some(WILDCARD), item.family, Some(item.id)].iter().position(|&it| it == Some(name))
    };
    let covering = rules.iter().filter_map(|&([from, to], time)| Some((fit(from, pair[0])? + fit(to, pair[1])?, time)));
    covering.max_set_by_key(|&(specificity, _)| specificity).into_iter().map(|(_, time)| time).collect()
}

#[test]
fn rules_mean_what_their_pairs_do() {
    let (mut rng, mut ties) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..2000 {
        let items = IDS.map(|id| Item { id, family: FAMILIES[rng.usize(..3)], is_scheduled: rng.u8(..5) > 0 });
        let names = items.iter().filter_map(|item| item.family).unique().chain(IDS).chain([WILDCARD]).collect_vec();
        let pairs = iproduct!(names.clone(), names).filter(|(from, to)| from != to || !IDS.contains(from));
        let rules = pairs.map(|(from, to)| ([from, to], rng.u8(..32))).filter(|&(_, time)| time < 4).collect_vec();
        let scheduled = items.into_iter().filter(|item| item.is_scheduled).collect_vec();
        let pairs = (0..scheduled.len()).permutations(2).map(|pair| (pair[0], pair[1]));
        let meant =
            pairs.map(|(from, to)| (from, to, times_of(&rules, [scheduled[from], scheduled[to]]))).collect_vec();

        let read = ChangeoverRules::new("product", &items, rules.iter().copied());
        assert_eq!(read.is_err(), meant.iter().any(|(.., times)| times.len() > 1), "{rules:?}");
        let Ok(read) = read else {
            ties += 1;
            continue;
        };
        let meant: BTreeSet<_> =
            meant.iter().filter_map(|(from, to, times)| Some((*from, *to, *times.first()?))).collect();
        assert_eq!(read.pairs().sorted().collect_vec(), meant.iter().copied().collect_vec());
        assert_eq!(read.entries().collect::<BTreeSet<_>>(), meant.iter().map(|&(_, to, time)| (to, time)).collect());
    }
    assert!((100..1900).contains(&ties), "{ties}");
}
