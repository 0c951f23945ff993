//! The independent checker: the rules of the four problems, written out plainly. No search uses this
//! logic, and this uses none of theirs.

use super::{OrderBook, Rule};
use crate::contract::{Objective, Reading};
use crate::run::{Cost, Violation};

/// When one operation holds one machine.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Stay {
    pub setup_start: Cost,
    pub start: Cost,
    pub end: Cost,
}

/// An operation's stays. With one machine, both are the same.
pub(super) type Stays = [Stay; 2];

pub(super) fn check(book: &OrderBook, sequence: &[usize]) -> Reading<Cost> {
    let mut violations = coverage_violations(book, sequence);
    if violations.is_empty() {
        violations = grouping_violations(book, sequence);
    }
    if !violations.is_empty() {
        return Err(violations);
    }
    let completions = completions(book, sequence, &times(book, sequence));
    let orders = book.orders.iter().zip(completions.iter().copied());
    Ok(match book.objective {
        Objective::TotalCompletion => completions.iter().sum(),
        Objective::WeightedCompletion => orders.map(|(order, completion)| order.weight * completion).sum(),
        Objective::WeightedTardiness => {
            orders.map(|(order, completion)| order.weight * (completion - order.due).max(0)).sum()
        }
        Objective::Makespan => completions.iter().copied().max().unwrap_or(0),
        Objective::MaxLateness => orders.map(|(order, completion)| completion - order.due).max().unwrap_or(0),
        Objective::WeightedThroughput => {
            -orders.filter(|(order, completion)| *completion <= order.due).map(|(order, _)| order.weight).sum::<Cost>()
        }
        Objective::MaxWeightedCompletion => unreachable!("no order book has this objective"),
    })
}

/// The earliest times of each entry of a valid sequence.
pub(super) fn times(book: &OrderBook, sequence: &[usize]) -> Vec<Stays> {
    let (mut first_free, mut second_free, mut mounted) = (0, 0, None);
    let timed = sequence.iter().map(|&index| {
        let operation = book.operations[index];
        let product = &book.products[operation.product];
        let pays = mounted != Some(operation.product) || !book.setup_saving;
        let listed = mounted.and_then(|mounted| book.changeovers.get(mounted, operation.product));
        let start = first_free + if pays { listed.unwrap_or(product.setup) } else { 0 };
        let first = Stay { setup_start: first_free, start, end: start + operation.time };
        (first_free, mounted) = (first.end, Some(operation.product));
        if book.rule != Rule::FlowShop {
            return [first, first];
        }
        // The second machine's setup is attached: it waits for the lot's first sublot.
        let setup_start = first.end.max(second_free);
        let start = setup_start + if pays { product.second_setup } else { 0 };
        second_free = start + operation.second_time;
        [first, Stay { setup_start, start, end: second_free }]
    });
    timed.collect()
}

/// When each order's last operation ends.
pub(super) fn completions(book: &OrderBook, sequence: &[usize], times: &[Stays]) -> Vec<Cost> {
    let mut completions = vec![0; book.orders.len()];
    for (&operation, [_, last]) in sequence.iter().zip(times) {
        completions[book.operations[operation].order] = last.end;
    }
    completions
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

/// The operations of one lot, or of one order, run together.
fn grouping_violations(book: &OrderBook, sequence: &[usize]) -> Vec<Violation> {
    let (rule, group_name, groups) = match book.rule {
        Rule::JobBased | Rule::FlowShop => ("split-lot", "lot", book.products.len()),
        Rule::OrderBased => ("split-order", "order", book.orders.len()),
        Rule::Interleaved => return Vec::new(),
    };
    let mut violations = Vec::new();
    let mut last_at = vec![None; groups];
    for (&index, position) in sequence.iter().zip(1_usize..) {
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
