//! Hints for the rule `slices`, from the solver's engine on the checker's own events and rows.

use lotwise_verify::book::{Book, Events, Objective, Row};
use lotwise_verify::{Proof, Tariff};

use super::Prover;
use crate::methods::delay_cost::DelayCost;
use crate::methods::slices::{self, Event, Program, Slices, Tuning};
use crate::run::Control;

/// Finer slices would gain under a point, and a certificate has a number for each row and slice.
const TUNING: Tuning = Tuning { most_slices: 300, most_entries: 600_000, ..Tuning::DEFAULT };
const _: () = assert!(slices::SCALE == lotwise_verify::book::PRICE_PARTS);

/// For any objective that adds up.
pub fn raise(prover: &mut Prover<'_>, book: &Book, control: &Control) {
    let Some(mut slices) = Events::new(book).ok().and_then(|it| Slices::new(program(book, it), TUNING, control)) else {
        return;
    };
    for round in 1.. {
        let is_over = prover.is_done() || slices.has_settled() || slices.advance(control).is_err();
        // A trial on the checker takes as long as several rounds, and there may be no time left for the last.
        if let Some(prices) = slices.prices().filter(|_| is_over || round % TUNING.rounds_a_grid == 0) {
            let tariffs = prices.tariffs.iter().map(trimmed).collect();
            prover.offer(Proof::Slices { width: prices.tariffs[0].width.into(), tariffs }, Prover::ALL_STEPS);
        }
        if is_over {
            return;
        }
    }
}

fn program(book: &Book, events: Events) -> Program {
    let is_throughput = book.objective == Objective::WeightedThroughput;
    let mut program = Program::new(0);
    for (event, [earliest, latest]) in events.windows.into_iter().enumerate() {
        let cost = book.orders.get(event).map_or_else(DelayCost::default, |order| {
            let (jump, slope) = if is_throughput { (order.weight, 0) } else { (0, order.weight) };
            DelayCost { due: order.due, jump, slope }
        });
        program.add_event(Event { earliest, latest, cost });
    }
    for row in events.rows {
        match row {
            Row::Wait { before, lag, after } => program.add_precedence((before, lag), after),
            Row::Machine { from, stays } => {
                let lengths = || stays.iter().map(|stay| stay.1);
                program.horizon = program.horizon.max(lengths().sum::<i64>() + lengths().max().unwrap_or(0));
                program.add_machines(1, from, stays.iter().map(|&(event, length)| [(event, 0), (event, length)]))
            }
        };
    }
    if is_throughput {
        program.horizon = book.orders.iter().map(|order| order.due + 1).max().unwrap_or(0).clamp(0, program.horizon);
    }
    program
}

/// Without the slices at either end that cost nothing.
fn trimmed(tariff: &slices::Tariff) -> Tariff {
    let first = tariff.rates.iter().position(|&rate| rate > 0).unwrap_or(0);
    let end = tariff.rates.iter().rposition(|&rate| rate > 0).map_or(0, |last| last + 1);
    Tariff { from: (tariff.origin + first as i64 * tariff.width).into(), rates: tariff.rates[first..end].to_vec() }
}
