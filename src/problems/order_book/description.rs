//! A schedule as a short table: one line a lot, or one line an order where orders run whole.

use itertools::Itertools;

use super::{OrderBook, Rule, Timing};
use crate::run::{Cost, columns};

const MOST_LINES: usize = 100;
const MOST_NAMES_IN_A_LINE: usize = 8;

pub(super) fn describe(book: &OrderBook, sequence: &[usize]) -> String {
    let by_order = book.rule == Rule::OrderBased;
    let number = |ticks: Cost| book.units.time.number(ticks).to_string();
    let times = Timing::new(book).stays(sequence);
    let mut last_position = vec![0; book.orders.len()];
    (0..sequence.len()).for_each(|position| last_position[book.operations[sequence[position]].order] = position);

    let positions: Vec<usize> = (0..sequence.len()).collect();
    let group = |position: usize| {
        let operation = book.operations[sequence[position]];
        if by_order { operation.order } else { operation.product }
    };
    let groups: Vec<&[usize]> = positions.chunk_by(|&a, &b| group(a) == group(b)).collect();
    let heading = match by_order {
        true => ["order", "setup from", "start", "end", "products"],
        false => ["lot", "setup from", "start", "end", "orders (completion time)"],
    };
    let mut rows = vec![heading.map(str::to_owned).to_vec()];
    for positions in groups.iter().take(MOST_LINES) {
        let (first, last) = (positions[0], positions[positions.len() - 1]);
        let name = |&position: &usize| {
            let operation = book.operations[sequence[position]];
            let order = &book.orders[operation.order].id;
            match last_position[operation.order] == position {
                _ if by_order => book.products[operation.product].id.clone(),
                true => format!("{order} ({})", number(times[position][1].end)),
                false => order.clone(),
            }
        };
        let mut names = positions.iter().take(MOST_NAMES_IN_A_LINE).map(name).join(", ");
        if positions.len() > MOST_NAMES_IN_A_LINE {
            names += &format!(" and {} more", positions.len() - MOST_NAMES_IN_A_LINE);
        }
        let id = if by_order { &book.orders[group(first)].id } else { &book.products[group(first)].id };
        let [stay, _] = times[first];
        rows.push(vec![id.clone(), number(stay.setup_start), number(stay.start), number(times[last][1].end), names]);
    }
    let mut text = columns(&rows, &[1, 2, 3]);
    if groups.len() > MOST_LINES {
        text += &format!("and {} more; --json or -o gives them all\n", groups.len() - MOST_LINES);
    }
    text + "`start` is when work starts, after the setup.\n"
}
