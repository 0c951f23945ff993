//! Orders of one line that can trade places, as when a book has many alike.

use itertools::iproduct;

use crate::problems::order_book::Timing;
use crate::run::Cost;

/// Finding twins takes a look at each triple of operations.
const MOST_OPERATIONS: usize = 400;

/// By operation, its *twins* that may be assumed to run before it. Twins are whole orders with the same times, changeovers
/// and cost. The one that is released no later and has no later deadline goes first: an exchange delays nothing.
pub fn twin_predecessors(timing: &Timing<'_>) -> Vec<Vec<usize>> {
    let (book, count) = (timing.book, timing.book.operations.len());
    let mut predecessors = vec![Vec::new(); count];
    let is_whole = |&it: &usize| book.orders[book.operations[it].order].operations.len() == 1;
    let wholes = (0..count).filter(is_whole).filter(|_| count <= MOST_OPERATIONS && book.running.caps.is_empty());
    for (first, second) in iproduct!(wholes.clone(), wholes).filter(|(first, second)| first != second) {
        let [one, other] = [first, second].map(|it| book.operations[it]);
        let window = |order: usize| (book.running.release(order), book.running.deadline(order).unwrap_or(Cost::MAX));
        let [ours, theirs] = [one.order, other.order].map(window);
        let is_sooner = ours.0 <= theirs.0 && ours.1 <= theirs.1 && (ours != theirs || first < second);
        let is_alike = (one.time, one.second_time) == (other.time, other.second_time)
            && book.order_cost(one.order) == book.order_cost(other.order);
        if is_sooner && is_alike && are_interchangeable(timing, one.product, other.product) {
            predecessors[second].push(first);
        }
    }
    predecessors
}

fn are_interchangeable(timing: &Timing<'_>, one: usize, other: usize) -> bool {
    let book = timing.book;
    if one == other {
        // Within a lot, other rules decide.
        return !book.rule.has_lots();
    }
    let is_alone = |product: usize| book.products[product].operations.len() == 1;
    let is_alike_from = |mounted: Option<usize>| timing.changeover(mounted, one) == timing.changeover(mounted, other);
    let is_alike_to = |next: usize| timing.changeover(Some(one), next) == timing.changeover(Some(other), next);
    is_alone(one)
        && is_alone(other)
        && is_alike_from(book.running.mounted)
        && timing.changeover(Some(one), other) == timing.changeover(Some(other), one)
        && (0..book.products.len())
            .filter(|&it| it != one && it != other)
            .all(|it| is_alike_from(Some(it)) && is_alike_to(it))
}
