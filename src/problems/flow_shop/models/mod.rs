//! The flow-shop formulations; each has a page under `models/`.

pub mod idle_time;
pub mod lot_streaming;

use super::span::Span;
use crate::problems::order_book::PlainBook;
use crate::run::Cost;

/// One lot of a schedule, as the models' starts need it.
struct TimedLot {
    product: usize,
    /// In running order: the place in the product's list, and the end on each machine.
    sublots: Vec<(usize, [Cost; 2])>,
}

fn timed_lots(book: &PlainBook, sequence: &[usize]) -> Vec<TimedLot> {
    let mut span = Span::default();
    let lots = sequence.chunk_by(|&a, &b| book.operations[a].product == book.operations[b].product);
    let timed = lots.map(|lot| {
        let product = book.operations[lot[0]].product;
        let mut setups = setups(book, product);
        let sublots = lot.iter().map(|&index| {
            let ([first, second], operation) = (std::mem::take(&mut setups), book.operations[index]);
            span = span.then(Span::job(first + operation.time, second + operation.second_time));
            let place = book.products[product].operations.iter().position(|&other| other == index);
            (place.expect("an operation is listed with its product"), [span.first, span.through])
        });
        TimedLot { product, sublots: sublots.collect() }
    });
    timed.collect()
}

fn setups(book: &PlainBook, product: usize) -> [Cost; 2] {
    [book.products[product].setup, book.products[product].second_setup]
}

/// The times of the sublots of `product` on `machine`, smallest first.
fn sublot_times(book: &PlainBook, product: usize, machine: usize) -> Vec<Cost> {
    book.sublots(product).map(|operation| [operation.time, operation.second_time][machine]).collect()
}
