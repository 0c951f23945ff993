//! The picture's rows: the equipment, and below it the orders, several to a row where they are many.

use super::scene::Scene;
use crate::contract::{Bar, BarKind, Delivery, Subject};
use crate::run::counted;

/// With more rows than this a chart no longer prints on a page or two.
const MOST_ORDERS_ALONE: usize = 120;
const MOST_SHARED_ROWS: usize = 42;

pub struct Row<'a> {
    pub label: String,
    pub starts_group: bool,
    /// With their labels.
    pub bars: Vec<(&'a Bar, &'a str)>,
    /// Earliest completion first; none for equipment.
    pub orders: Vec<Delivery<'a>>,
    /// What stands at its right end.
    pub figures: Vec<String>,
}

pub struct Rows<'a> {
    pub rows: Vec<Row<'a>>,
    /// What the figures are.
    pub headings: Vec<&'static str>,
    /// What the rows and labels are.
    pub caption: String,
}

pub fn rows<'a>(scene: &'a Scene<'a>) -> Rows<'a> {
    let equipment = scene.chart.lanes.iter().map(|lane| Row {
        label: lane.label.clone(),
        starts_group: lane.starts_group,
        bars: lane.bars.iter().map(|bar| (bar, scene.label(bar))).collect(),
        orders: Vec::new(),
        figures: Vec::new(),
    });
    let mut rows: Vec<Row<'a>> = equipment.collect();
    let Some(last) = scene.chart.lanes.last().filter(|_| scene.has_orders()) else {
        return Rows { rows, headings: Vec::new(), caption: String::new() };
    };
    let (orders, first) = (scene.overview.by_completion(), rows.len());
    let size = if orders.len() <= MOST_ORDERS_ALONE { 1 } else { orders.len().div_ceil(MOST_SHARED_ROWS) };
    let mut row_of = vec![0; orders.len()];
    for group in orders.chunks(size) {
        group.iter().for_each(|&order| row_of[order] = rows.len());
        let deliveries = group.iter().map(|&order| scene.overview.deliveries[order]).collect();
        rows.push(Row {
            starts_group: rows.len() == first,
            ..row_of_orders(scene, deliveries, size, rows.len() - first)
        });
    }
    for bar in last.bars.iter().filter(|bar| bar.kind != BarKind::Setup) {
        if let Subject::Operation { order, product } = bar.subject {
            rows[row_of[order]].bars.push((bar, if size == 1 { scene.chart.products[product] } else { "" }));
        }
    }
    let (headings, caption) = match size {
        1 => (
            ["complete", "due"],
            "A row for each order, earliest completion first, with its bars named by product.".to_owned(),
        ),
        _ => (
            ["all complete", "late"],
            format!(
                "Each row holds {}, earliest completion first. An HTML chart has a row for each.",
                counted(size, "order")
            ),
        ),
    };
    let machine = if first > 1 { format!(" They show the work on {}.", last.label) } else { String::new() };
    let bars = if size == 1 { "A machine's bars are named by order." } else { "Short setups are hidden by the work." };
    let caption = format!("{caption}{machine} {bars}");
    Rows { rows, headings: headings[..1 + usize::from(scene.has_due_dates())].to_vec(), caption }
}

/// The row at `place` among those of `size` orders each.
fn row_of_orders<'a>(scene: &Scene<'_>, orders: Vec<Delivery<'a>>, size: usize, place: usize) -> Row<'a> {
    let last = orders[orders.len() - 1];
    let (label, second) = match size {
        1 => (last.id.to_owned(), scene.due(&last)),
        _ => {
            let late = orders.iter().filter(|order| order.is_late()).count();
            (format!("orders {} to {}", place * size + 1, place * size + orders.len()), Some(late.to_string()))
        }
    };
    let figures = [scene.moment(last.completion)].into_iter().chain(second.filter(|_| scene.has_due_dates())).collect();
    Row { label, starts_group: false, bars: Vec::new(), orders, figures }
}
