//! The independent checker: the rules of the four problems, written out plainly. No search uses this
//! logic, and this uses none of theirs.

use super::{OrderBook, Rule};
use crate::contract::{Objective, Reading};
use crate::run::{Cost, Violation};

pub(super) fn check(book: &OrderBook, sequence: &[usize]) -> Reading<Cost> {
    let mut violations = coverage_violations(book, sequence);
    if violations.is_empty() {
        violations = frozen_violations(book, sequence);
    }
    if violations.is_empty() {
        violations = grouping_violations(book, sequence);
    }
    if !violations.is_empty() {
        return Err(violations);
    }
    let (completions, setups) = simulate(book, sequence, &mut violations);
    let number = |ticks: Cost| book.units.time.number(ticks);
    for ((order, deadline), &completion) in book.orders.iter().zip(&book.running.deadlines).zip(&completions) {
        if let Some(deadline) = deadline.filter(|&deadline| completion > deadline) {
            let (id, completion, deadline) = (&order.id, number(completion), number(deadline));
            let message = format!("order `{id}` completes at {completion}, after its deadline {deadline}");
            violations.push(Violation::new("missed-deadline", message));
        }
    }
    for cap in &book.running.caps {
        if cost(cap.objective, cap.terms.iter().copied(), &completions, setups) > cap.most {
            violations.push(Violation::new("first-objective", format!("it is worse under `{}`", cap.objective)));
        }
    }
    let terms = book.orders.iter().map(|order| (order.due, order.weight));
    if violations.is_empty() { Ok(cost(book.objective, terms, &completions, setups)) } else { Err(violations) }
}

/// `terms` are each order's due date and weight.
fn cost(objective: Objective, terms: impl Iterator<Item = (Cost, Cost)>, completions: &[Cost], setups: Cost) -> Cost {
    let orders = terms.zip(completions.iter().copied());
    match objective {
        Objective::TotalCompletion => completions.iter().sum(),
        Objective::WeightedCompletion => orders.map(|((_, weight), completion)| weight * completion).sum(),
        Objective::WeightedTardiness => orders.map(|((due, weight), end)| weight * (end - due).max(0)).sum(),
        Objective::Makespan => completions.iter().copied().max().unwrap_or(0),
        Objective::MaxLateness => orders.map(|((due, _), completion)| completion - due).max().unwrap_or(0),
        Objective::WeightedThroughput => {
            -orders.map(|((due, weight), end)| if end <= due { weight } else { 0 }).sum::<Cost>()
        }
        Objective::TotalSetup => setups,
        Objective::MaxWeightedCompletion => unreachable!("no order book has this objective"),
    }
}

/// Each order's completion and the time of all setups, if everything starts as early as it can.
fn simulate(book: &OrderBook, sequence: &[usize], violations: &mut Vec<Violation>) -> (Vec<Cost>, Cost) {
    let ([mut first_free, mut second_free], mut mounted) = (book.running.available, book.running.mounted);
    let (mut completions, mut all_setups) = (vec![0; book.orders.len()], 0);
    for (&index, position) in sequence.iter().zip(1..) {
        let operation = book.operations[index];
        let product = &book.products[operation.product];
        let listed = mounted.and_then(|mounted| book.changeovers.listed(mounted, operation.product));
        let setups = match listed {
            _ if mounted == Some(operation.product) && book.setup_saving => [0, 0],
            Some(changeover) => changeover.times,
            None => [product.setup, product.second_setup],
        };
        if listed.is_some_and(|changeover| changeover.is_forbidden) {
            let before = mounted.and_then(|it| book.products.get(it)).map(|it| format!("product `{}`", it.id));
            let (name, before) = (operation_name(book, index), before.unwrap_or("the mounted product".to_owned()));
            violations.push(Violation::new(
                "forbidden-changeover",
                format!("{name}, at position {position}, follows {before}"),
            ));
        }
        let release = book.running.releases.get(operation.order).copied().unwrap_or(0);
        first_free = release.max(first_free + setups[0]) + operation.time;
        completions[operation.order] = first_free;
        if book.rule == Rule::FlowShop {
            // The second machine's setup is attached: it waits for the lot's first sublot.
            second_free = first_free.max(second_free) + setups[1] + operation.second_time;
            completions[operation.order] = second_free;
        }
        (mounted, all_setups) = (Some(operation.product), all_setups + setups[0] + setups[1]);
    }
    (completions, all_setups)
}

/// The frozen operations run first, in their sequence.
fn frozen_violations(book: &OrderBook, sequence: &[usize]) -> Vec<Violation> {
    let moved = book.running.frozen.iter().zip(sequence).zip(1..).find(|((frozen, found), _)| frozen != found);
    Vec::from_iter(moved.map(|((&frozen, &found), position)| {
        let (frozen, found) = (operation_name(book, frozen), operation_name(book, found));
        Violation::new("frozen-operation", format!("{frozen} is frozen at position {position}, but {found} runs there"))
    }))
}

pub(super) fn operation_name(book: &OrderBook, operation: usize) -> String {
    let operation = book.operations[operation];
    format!("product `{}` of order `{}`", book.products[operation.product].id, book.orders[operation.order].id)
}

/// Every operation runs exactly once.
fn coverage_violations(book: &OrderBook, sequence: &[usize]) -> Vec<Violation> {
    let mut violations = Vec::new();
    let mut seen_at = vec![None; book.operations.len()];
    for (&operation, position) in sequence.iter().zip(1..) {
        match seen_at.get_mut(operation) {
            None => {
                violations.push(Violation::new("unknown-operation", format!("position {position} holds no operation")))
            }
            Some(Some(first)) => {
                let message =
                    format!("{} runs at position {first} and again at {position}", operation_name(book, operation));
                violations.push(Violation::new("repeated-operation", message));
            }
            Some(unseen) => *unseen = Some(position),
        }
    }
    let missing = (0..seen_at.len()).filter(|&operation| seen_at[operation].is_none());
    violations.extend(missing.map(|operation| {
        Violation::new("missing-operation", format!("{} is not in the sequence", operation_name(book, operation)))
    }));
    violations
}

/// The operations of one lot, or of one order, run together, but for those that are frozen.
fn grouping_violations(book: &OrderBook, sequence: &[usize]) -> Vec<Violation> {
    let (rule, group_name, groups) = match book.rule {
        Rule::JobBased | Rule::FlowShop => ("split-lot", "lot", book.products.len()),
        Rule::OrderBased => ("split-order", "order", book.orders.len()),
        Rule::Interleaved => return Vec::new(),
    };
    let mut violations = Vec::new();
    let mut last_at = vec![None; groups];
    for (&index, position) in sequence.iter().zip(1_usize..).skip(book.running.frozen.len()) {
        let operation = book.operations[index];
        let group = if book.rule == Rule::OrderBased { operation.order } else { operation.product };
        if let Some(last) = last_at[group].replace(position).filter(|&last| last + 1 != position) {
            let name = operation_name(book, index);
            let message =
                format!("{name} runs at position {position}, but its {group_name} was left after position {last}");
            violations.push(Violation::new(rule, message));
        }
    }
    violations
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;
    use crate::contract::Rules;

    fn book(rule: Rule, objective: Objective, extra: Value) -> OrderBook {
        let mut document = json!({"format": 1,
            "products": [{"id": "a", "setup": 10}, {"id": "b", "setup": 20, "unit_time": 2}],
            "orders": [{"id": "X", "quantities": {"a": 1, "b": 2}, "due": 35, "weight": 3},
                       {"id": "Y", "quantities": {"b": 3}, "due": 40, "weight": 5}]});
        document.as_object_mut().unwrap().extend(extra.as_object().unwrap().clone());
        OrderBook::load(&document.to_string(), rule, objective, &mut Vec::new()).unwrap()
    }

    #[test]
    fn each_rule_and_objective_has_its_hand_computed_value() {
        use {Objective::*, Rule::*};
        let changeover = json!({"changeovers": [{"from": "a", "to": "b", "time": 2}]});
        let pairs =
            json!({"products": [{"id": "a", "setup": [10, 3], "unit_time": [1, 40]}, {"id": "b", "setup": [20, 1]}]});
        for (rule, objective, extra, cost) in [
            (JobBased, TotalCompletion, json!({}), 35 + 41),
            (OrderBased, Makespan, json!({"setup_saving": false}), 61),
            (Interleaved, TotalCompletion, changeover, 17 + 23),
            (JobBased, WeightedCompletion, json!({}), 3 * 35 + 5 * 41),
            (OrderBased, WeightedTardiness, json!({}), 5),
            (Interleaved, MaxLateness, json!({}), 1),
            (Interleaved, WeightedThroughput, json!({}), -3),
            (FlowShop, TotalCompletion, pairs, 57 + 60),
        ] {
            assert_eq!(check(&book(rule, objective, extra), &[0, 1, 2]), Ok(cost), "{rule:?} {objective}");
        }
    }

    #[test]
    fn each_corruption_gets_its_own_violation() {
        for (rule, sequence, broken) in [
            (Rule::JobBased, vec![0, 1], "missing-operation"),
            (Rule::JobBased, vec![0, 1, 2, 2], "repeated-operation"),
            (Rule::JobBased, vec![0, 1, 2, 9], "unknown-operation"),
            (Rule::JobBased, vec![1, 0, 2], "split-lot"),
            (Rule::OrderBased, vec![0, 2, 1], "split-order"),
        ] {
            let violations = check(&book(rule, Objective::TotalCompletion, json!({})), &sequence).unwrap_err();
            assert_eq!(violations.iter().map(|violation| violation.rule.as_str()).collect::<Vec<_>>(), [broken]);
        }
    }

    #[test]
    fn given_times_must_be_the_earliest() {
        let book = book(Rule::JobBased, Objective::TotalCompletion, json!({}));
        for (field, time, broken) in
            [("start", 30, "early-start"), ("start", 32, "idle-time"), ("end", 34, "wrong-end")]
        {
            let mut document = book.schedule_tree(&vec![0, 1, 2]);
            document["sequence"][1][field] = json!(time);
            assert_eq!(book.read_schedule(&document).unwrap().unwrap_err()[0].rule, broken);
        }
    }
}
