//! The chart as an SVG picture, as wide as a landscape page.

use std::ops::Range;

use itertools::Itertools;

use super::labels::{self, Label};
use super::rows::{Row, Rows, rows};
use super::scene::{ALERT, DateMark, HATCH, HELD, INK, LATE, OPEN, Scene, paint};
use super::time_axis::date_ticks;
use crate::contract::{Bar, BarKind};
use crate::report::svg::{FONT, axis_ticks, escape, shortened, text_width};

const WIDTH: f64 = 1120.0;
const MARGIN: f64 = 24.0;
const ROWS_TOP: f64 = 112.0;
const LONGEST_LABEL: usize = 28;
const TEXT: f64 = 11.0;
/// A thinner bar would not show.
const THINNEST: f64 = 1.5;

pub fn draw(scene: &Scene<'_>) -> String {
    let Rows { rows, headings, caption } = rows(scene);
    let width_of = |text: &str| text_width(&shortened(text, LONGEST_LABEL), TEXT);
    let figures = rows.iter().flat_map(|row| &row.figures).map(String::as_str).chain(headings.iter().copied());
    let column_width = figures.map(width_of).fold(0.0, f64::max) + 4.0;
    let mut drawing = Drawing {
        scene,
        left: MARGIN + rows.iter().map(|row| width_of(&row.label)).fold(0.0, f64::max) + 10.0,
        right: WIDTH - MARGIN - column_width * headings.len() as f64 - 12.0,
        row_height: (640.0 / rows.len() as f64).clamp(15.0, 30.0).floor(),
        column_width,
        end: scene.end(),
        body: String::new(),
    };
    // The rows show which orders are late, so their names are left off here.
    let facts =
        scene.facts.iter().map(|(name, text)| format!("{name} {}", text.split(": ").next().unwrap_or(text))).join("; ");
    drawing.text((MARGIN, 34.0), r#"font-size="18" font-weight="bold""#, &shortened(&scene.title, 100));
    drawing.text((MARGIN, 55.0), r#"font-size="13""#, &scene.status);
    drawing.text((MARGIN, 73.0), "", &shortened(&facts, 190));
    let bottom = ROWS_TOP + drawing.row_height * rows.len() as f64;
    drawing.axis(bottom);
    for (index, row) in rows.iter().enumerate() {
        drawing.row(row, ROWS_TOP + drawing.row_height * index as f64);
    }
    let headings_y = ROWS_TOP + drawing.row_height * scene.chart.lanes.len() as f64 - 4.0;
    drawing.figures(&headings, headings_y, r#"font-weight="bold""#);
    let legend_end = drawing.legend(bottom + 56.0);
    drawing.text((MARGIN, legend_end + 22.0), "", &caption);
    let height = legend_end + MARGIN + if caption.is_empty() { 0.0 } else { 22.0 };
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" font-family="{FONT}" font-size="{TEXT}" fill="{INK}">
<title>{}</title>
<defs>{HATCH}</defs>
<rect width="{WIDTH}" height="{height}" fill="#fff"/>
{}</svg>
"##,
        escape(&scene.title),
        drawing.body
    )
}

struct Drawing<'a> {
    scene: &'a Scene<'a>,
    /// Where time 0 and `end` lie.
    left: f64,
    right: f64,
    row_height: f64,
    /// Of each column of figures.
    column_width: f64,
    end: f64,
    body: String,
}

impl Drawing<'_> {
    fn x(&self, time: f64) -> f64 {
        self.left + (self.right - self.left) * (time / self.end).clamp(0.0, 1.0)
    }

    fn span(&self, bar: &Bar) -> Range<f64> {
        let [start, end] = [bar.start, bar.end].map(|ticks| self.x(self.scene.time(ticks)));
        start..end.max(start + THINNEST)
    }

    fn text(&mut self, (x, y): (f64, f64), style: &str, text: &str) {
        if !text.is_empty() {
            self.body += &format!("<text x=\"{x:.1}\" y=\"{y:.1}\" {style}>{}</text>\n", escape(text));
        }
    }

    fn line(&mut self, (x1, y1): (f64, f64), (x2, y2): (f64, f64), colour: &str) {
        self.body += &format!("<path d=\"M{x1:.1} {y1:.1}L{x2:.1} {y2:.1}\" stroke=\"{colour}\"/>\n");
    }

    /// Across `span`, in the row that starts at `top`.
    fn rectangle(&mut self, span: Range<f64>, top: f64, style: &str, tip: &str) {
        let tip = if tip.is_empty() { String::new() } else { format!("<title>{}</title>", escape(tip)) };
        let inset = (self.row_height * 0.13).round();
        let (x, y, width, height) = (span.start, top + inset, span.end - span.start, self.row_height - 2.0 * inset);
        self.body += &format!(
            "<rect x=\"{x:.2}\" y=\"{y:.1}\" width=\"{width:.2}\" height=\"{height:.1}\" {style}>{tip}</rect>\n"
        );
    }

    /// Numbers below. Above are dates if there is a calendar, and then the grid follows those.
    fn axis(&mut self, bottom: f64) {
        let numbers = axis_ticks(0.0, self.end, if self.end < 1e9 { 12.0 } else { 6.0 });
        let dates = self.scene.timescale.calendar.as_ref().map(|calendar| date_ticks(calendar, self.end, 12));
        let mut free_until = f64::MAX;
        for (time, label) in dates.as_ref().unwrap_or(&numbers).iter().rev() {
            let (x, reach) = (self.x(*time), text_width(label, TEXT) / 2.0);
            self.line((x, ROWS_TOP - 4.0), (x, bottom), "#d5dae0");
            if x + reach <= free_until {
                self.text((x, ROWS_TOP - 8.0), r#"text-anchor="middle""#, label);
                free_until = x - reach;
            }
        }
        for (time, label) in numbers {
            self.line((self.x(time), bottom), (self.x(time), bottom + 4.0), INK);
            self.text((self.x(time), bottom + 17.0), r#"text-anchor="middle""#, &label);
        }
        self.text((self.left.midpoint(self.right), bottom + 33.0), r#"text-anchor="middle""#, &self.scene.axis_name());
        self.line((MARGIN, bottom), (WIDTH - MARGIN, bottom), INK);
    }

    fn row(&mut self, row: &Row<'_>, top: f64) {
        let (middle, is_ruled) = (top + self.row_height / 2.0, row.starts_group || top == ROWS_TOP);
        self.line((MARGIN, top), (WIDTH - MARGIN, top), if is_ruled { INK } else { "#eceff2" });
        self.text((self.left - 8.0, middle + 4.0), r#"text-anchor="end""#, &shortened(&row.label, LONGEST_LABEL));
        let is_late = row.orders.iter().any(|order| order.is_late());
        self.figures(&row.figures, middle + 4.0, &if is_late { format!(r#"fill="{ALERT}""#) } else { String::new() });
        self.background(row, top);
        // Work covers the slivers of setups, and no neighbour covers a critical bar's outline.
        let layer = |bar: &Bar| u8::from(bar.kind != BarKind::Setup) + 2 * u8::from(bar.is_critical || bar.is_frozen);
        for current in 0..4 {
            let mut covered = f64::MIN;
            for &(bar, _) in row.bars.iter().filter(|(bar, _)| layer(bar) == current) {
                let span = self.span(bar);
                // A bar that adds less than half a point to its neighbours would only make the file larger.
                if (span.end - covered).abs() >= 0.5 {
                    covered = span.end;
                    self.bar(bar, span, top, row.orders.len() == 1);
                }
            }
        }
        self.marks(row, top, &[DateMark::Release, DateMark::Deadline]);
        let spans = row.bars.iter().map(|&(bar, label)| (self.span(bar), label));
        let labels = match row.orders.len() {
            1 => labels::inside_or_beside(&spans.collect_vec(), self.left..self.right),
            _ => spans.filter_map(|(span, label)| labels::inside(&span, label)).collect(),
        };
        for Label { text, x, size, is_beside } in labels {
            // It keeps a due date's line from striking the label out.
            let halo = if is_beside { r##"stroke="#fff" stroke-width="2.5" paint-order="stroke""## } else { "" };
            let style = format!(r#"text-anchor="middle" font-size="{size}" pointer-events="none" {halo}"#);
            self.text((x, middle + 0.35 * size), &style, &text);
        }
    }

    /// How long the row's orders are open, and how long any is late.
    fn background(&mut self, row: &Row<'_>, top: f64) {
        let Some(last) = row.orders.last() else { return };
        let released = row.orders.iter().map(|order| order.release.unwrap_or_default()).min().unwrap_or_default();
        self.rectangle(
            self.x(released.to_f64())..self.x(last.completion.to_f64()),
            top,
            &format!(r#"fill="{OPEN}""#),
            "",
        );
        let late = row.orders.iter().filter(|order| order.is_late());
        if let Some((due, end)) = late.clone().filter_map(|it| it.due).min().zip(late.map(|it| it.completion).max()) {
            self.rectangle(self.x(due.to_f64())..self.x(end.to_f64()), top, &format!(r#"fill="{LATE}""#), "");
        }
        self.marks(row, top, &[DateMark::Due]);
    }

    /// Those dates of a row's only order that lie on the axis.
    fn marks(&mut self, row: &Row<'_>, top: f64, marks: &[DateMark]) {
        let [order] = &row.orders[..] else { return };
        for mark in marks {
            if let Some(time) = mark.of(order).map(|time| time.to_f64()).filter(|time| (0.0..=self.end).contains(time))
            {
                self.body += &(mark.draw(self.x(time), top, self.row_height) + "\n");
            }
        }
    }

    fn bar(&mut self, bar: &Bar, span: Range<f64>, top: f64, stands_alone: bool) {
        let outline = match bar.is_critical {
            true => format!(r#"stroke="{ALERT}" stroke-width="2.5""#),
            false if bar.is_frozen => format!(r#"stroke="{HELD}" stroke-width="2.5""#),
            // Outlines would blacken a run of slivers.
            false if span.end - span.start < 3.0 && !stands_alone => String::new(),
            false => format!(r#"stroke="{INK}" stroke-width="0.5""#),
        };
        self.rectangle(span, top, &format!(r#"fill="{}" {outline}"#, paint(bar.kind)), &self.scene.tip(bar));
    }

    fn figures(&mut self, figures: &[impl AsRef<str>], y: f64, style: &str) {
        for (figure, column) in figures.iter().zip(1..) {
            let x = self.right + 12.0 + self.column_width * f64::from(column);
            self.text((x, y), &format!(r#"text-anchor="end" {style}"#), &shortened(figure.as_ref(), LONGEST_LABEL));
        }
    }

    /// Returns where the legend ends.
    fn legend(&mut self, mut y: f64) -> f64 {
        let mut x = MARGIN;
        for (key, meaning) in self.scene.legend() {
            let meaning = shortened(meaning, 3 * LONGEST_LABEL);
            let width = text_width(&meaning, TEXT) + 36.0;
            if x + width > WIDTH - MARGIN {
                (x, y) = (MARGIN, y + 20.0);
            }
            self.body += &key.draw(x, y - 10.0);
            self.text((x + 21.0, y), "", &meaning);
            x += width;
        }
        y
    }
}
