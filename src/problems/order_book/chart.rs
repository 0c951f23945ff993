//! An order book's Gantt chart: the setups and operations of each machine.

use super::{Operation, OrderBook, Rule, Timing};
use crate::contract::{Bar, BarKind, Chart, Lane, Subject};

pub(super) fn chart<'a>(book: &'a OrderBook, sequence: &[usize]) -> Chart<'a> {
    let machines: &[&str] = if book.rule == Rule::FlowShop { &["Machine 1", "Machine 2"] } else { &["Machine"] };
    let mut lanes: Vec<Lane> =
        machines.iter().map(|&label| Lane { label: label.to_owned(), ..Lane::default() }).collect();
    for (&operation, stays) in sequence.iter().zip(Timing::new(book).stays(sequence)) {
        let Operation { order, product, .. } = book.operations[operation];
        let bar = |start, end, kind| Bar {
            start,
            end,
            kind,
            subject: Subject::Operation { order, product },
            is_critical: false,
        };
        for (lane, stay) in lanes.iter_mut().zip(stays) {
            lane.bars
                .extend((stay.setup_start < stay.start).then(|| bar(stay.setup_start, stay.start, BarKind::Setup)));
            lane.bars.push(bar(stay.start, stay.end, BarKind::work(product, book.products.len())));
        }
    }
    let mut legend = vec![(BarKind::Setup, "setup".to_owned())];
    legend.extend(BarKind::legend_of_work(book.products.iter().map(|product| product.id.clone())));
    let products = book.products.iter().map(|product| product.id.as_str()).collect();
    Chart { tick: book.units.time, lanes, products, legend, critical_meaning: String::new() }
}
