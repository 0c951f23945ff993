//! An order book's Gantt chart: the setups and operations of each machine.

use super::{Operation, OrderBook, Rule, Timing};
use crate::contract::{Bar, BarKind, Chart, Lane, Subject};

const NOT_AVAILABLE: &str = "not available";

pub(super) fn chart<'a>(book: &'a OrderBook, sequence: &[usize]) -> Chart<'a> {
    let machines: &[&str] = if book.rule == Rule::FlowShop { &["Machine 1", "Machine 2"] } else { &["Machine"] };
    let mut lanes: Vec<Lane> =
        machines.iter().map(|&label| Lane { label: label.to_owned(), ..Lane::default() }).collect();
    for (lane, until) in lanes.iter_mut().zip(book.running.available).filter(|&(_, until)| until > 0) {
        lane.bars.push(Bar::new(0, until, BarKind::Change, "", NOT_AVAILABLE.to_owned()));
    }
    for (position, (&operation, stays)) in sequence.iter().zip(Timing::new(book).stays(sequence)).enumerate() {
        let Operation { order, product, .. } = book.operations[operation];
        let bar = |start, end, kind| Bar {
            start,
            end,
            kind,
            subject: Subject::Operation { order, product },
            is_critical: false,
            is_frozen: position < book.running.frozen.len() && kind != BarKind::Setup,
        };
        for (lane, stay) in lanes.iter_mut().zip(stays) {
            lane.bars
                .extend((stay.setup_start < stay.start).then(|| bar(stay.setup_start, stay.start, BarKind::Setup)));
            lane.bars.push(bar(stay.start, stay.end, BarKind::work(product, book.products.len())));
        }
    }
    let mut legend = vec![(BarKind::Setup, "setup".to_owned())];
    legend.extend((book.running.available != [0, 0]).then(|| (BarKind::Change, NOT_AVAILABLE.to_owned())));
    legend.extend(BarKind::legend_of_work(book.products.iter().map(|product| product.id.clone())));
    let products = book.products.iter().map(|product| product.id.as_str()).collect();
    Chart { tick: book.units.time, lanes, products, legend, critical_meaning: String::new() }
}
