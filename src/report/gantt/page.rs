//! The chart as one HTML file that needs no network. Its script draws what is in view, from the data in the file.

use indexmap::IndexSet;
use serde::Serialize;

use super::scene::{ALERT, HATCH, HELD, INK, LATE, OPEN, Scene, paint};
use crate::contract::{Bar, BarKind, Calendar, Moment, Subject};
use crate::report::svg::escape;

/// A plan with more days or shifts than this has numbers on its axis, and no dates.
const MOST_STRETCHES: usize = 50_000;

/// As `Data` in `rows.js`. Times are in the instance's unit.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Data<'a> {
    end: f64,
    axis_name: String,
    paints: IndexSet<String>,
    lanes: Vec<Lane<'a>>,
    orders: Vec<Order<'a>>,
    products: &'a [&'a str],
    calendar: Option<Stretches>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Lane<'a> {
    label: &'a str,
    starts_group: bool,
    bars: Vec<PackedBar<'a>>,
}

/// Start, end and paint, then what the bar is. Lists keep the file of a large schedule small.
#[derive(Serialize)]
#[serde(untagged)]
enum PackedBar<'a> {
    /// The order, the product, and 1 for a setup or 2 for frozen work.
    Operation(f64, f64, usize, usize, usize, u8),
    /// The label, the description, and whether it is critical.
    Other(f64, f64, usize, &'a str, &'a str, u8),
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Order<'a> {
    id: &'a str,
    completion: f64,
    due: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    release: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    deadline: Option<f64>,
    is_late: bool,
    /// The completion and the due date as they are shown.
    figures: Vec<String>,
}

#[derive(Serialize)]
struct Stretches {
    /// Seconds in the instance's unit.
    unit: i64,
    /// Where each stretch of work starts: in working seconds, and in seconds from 1970 as if local time were UTC.
    starts: Vec<[i64; 2]>,
}

pub fn draw(scene: &Scene<'_>) -> String {
    // Inside a script, only `<` can end the element or open a comment.
    let data = serde_json::to_string(&data(scene)).expect("a chart is plain data").replace('<', "\\u003c");
    let facts = scene.facts.iter().map(|(name, text)| format!("<span><b>{name}</b> {}</span>", escape(text)));
    let legend = scene.legend().into_iter().map(|(key, meaning)| {
        format!(r#"<span><svg width="20" height="16">{}</svg>{}</span>"#, key.draw(2.0, 2.0), escape(meaning))
    });
    format!(
        include_str!("page.html"),
        title = escape(&scene.title),
        status = escape(&scene.status),
        facts = facts.collect::<String>(),
        legend = legend.collect::<String>(),
        hatch = HATCH,
        colours = format_args!("--ink: {INK}; --alert: {ALERT}; --held: {HELD}; --open: {OPEN}; --late: {LATE};"),
        style = include_str!("page.css"),
        data = data,
        script = concat!(
            include_str!("rows.js"),
            include_str!("dates.js"),
            include_str!("draw.js"),
            include_str!("page.js")
        ),
    )
}

fn data<'a>(scene: &'a Scene<'_>) -> Data<'a> {
    let mut paints = IndexSet::new();
    let mut pack = |bar: &'a Bar| {
        let [start, end] = [bar.start, bar.end].map(|ticks| scene.chart.tick.number(ticks).to_f64());
        let paint = paints.insert_full(paint(bar.kind)).0;
        match &bar.subject {
            &Subject::Operation { order, product } => {
                let flag = if bar.is_frozen { 2 } else { (bar.kind == BarKind::Setup).into() };
                PackedBar::Operation(start, end, paint, order, product, flag)
            }
            Subject::Other { label, description } => {
                PackedBar::Other(start, end, paint, label, description, bar.is_critical.into())
            }
        }
    };
    let lanes = scene.chart.lanes.iter().map(|lane| Lane {
        label: &lane.label,
        starts_group: lane.starts_group,
        bars: lane.bars.iter().map(&mut pack).collect(),
    });
    let lanes = lanes.collect();
    let orders = scene.overview.deliveries.iter().filter(|_| scene.has_orders()).map(|order| Order {
        id: order.id,
        completion: order.completion.to_f64(),
        due: order.due.map(|due| due.to_f64()),
        release: order.release.map(|time| time.to_f64()),
        deadline: order.deadline.map(|time| time.to_f64()),
        is_late: order.is_late(),
        figures: [scene.moment(order.completion)].into_iter().chain(scene.due(order)).collect(),
    });
    let (end, axis_name, products) = (scene.end(), scene.axis_name(), &scene.chart.products);
    let calendar = scene.timescale.calendar.as_ref().and_then(|calendar| stretches(calendar, end));
    Data { end, axis_name, paints, lanes, orders: orders.collect(), products, calendar }
}

fn stretches(calendar: &Calendar, end: f64) -> Option<Stretches> {
    let (unit, epoch) = (calendar.unit.seconds(), Moment::of(jiff::civil::date(1970, 1, 1).into()));
    let starts = calendar.resumptions().map(|moment| [calendar.working_seconds(moment), moment.0 - epoch.0]);
    let starts: Vec<_> =
        starts.take_while(|&[worked, _]| worked as f64 <= end * unit as f64).take(MOST_STRETCHES).collect();
    (1..MOST_STRETCHES).contains(&starts.len()).then_some(Stretches { unit, starts })
}
