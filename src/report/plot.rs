//! Line, step and scatter plots as SVG, which stand alone or inside a page.

use itertools::Itertools;

use super::axis::{Axis, Ruler};
use super::svg::{FONT, escape, shortened, text_width};
use crate::run::{Number, TracePoint};

pub const WIDTH: f64 = 640.0;
const TOP: f64 = 40.0;
const BOTTOM: f64 = 300.0;
const RIGHT: f64 = WIDTH - 28.0;
const LEGEND_ROW: f64 = 18.0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    /// Each value holds until the next point.
    Steps,
    Dots,
    /// A thin straight line to read the others against, with no entry in the legend.
    Guide,
}

pub struct Series {
    pub name: String,
    /// Picks the colour and the dashes, so that one method looks the same in every plot.
    pub style: usize,
    pub shape: Shape,
    pub points: Vec<(f64, f64)>,
}

pub struct Plot {
    pub title: String,
    pub x: Axis,
    pub y: Axis,
    pub series: Vec<Series>,
}

/// The best value and the bound over a run that took `seconds`.
pub fn trace(points: &[TracePoint], seconds: f64, title: &str, objective: &str) -> String {
    let line = |name: &str, style: usize, pick: fn(&TracePoint) -> Option<Number>| {
        let mut steps: Vec<_> = points.iter().filter_map(|it| Some((it.seconds, pick(it)?.to_f64()))).collect();
        steps.extend(steps.last().map(|&(at, last)| (seconds.max(at), last)));
        Series { name: name.to_owned(), style, shape: Shape::Steps, points: steps }
    };
    let mut series = vec![line("best schedule", 0, |point| point.value), line("bound", 1, |point| point.bound)];
    series.retain(|series| !series.points.is_empty());
    Plot { title: title.to_owned(), x: Axis::linear("seconds").including(0.0), y: Axis::linear(objective), series }
        .draw()
}

/// Colours that readers with any common colour blindness can tell apart (Okabe and Ito 2008).
pub fn colour(style: usize) -> &'static str {
    const COLOURS: [&str; 7] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#222222"];
    COLOURS[style % COLOURS.len()]
}

/// Lines that coincide stay visible through each other's dashes, in black and white too.
fn stroke(style: usize) -> String {
    let dashes = ["none", "8 4", "2 3", "10 3 2 3", "4 4"][style % 5];
    format!(r#"fill="none" stroke="{}" stroke-width="2" stroke-dasharray="{dashes}""#, colour(style))
}

/// A picture of [`WIDTH`] around `body`, under `title`.
pub fn picture(title: &str, height: f64, body: &str) -> String {
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" role=\"img\" width=\"{WIDTH}\" height=\"{height}\" \
         viewBox=\"0 0 {WIDTH} {height}\" font-family=\"{FONT}\" font-size=\"12\">\n<title>{}</title>\n\
         <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n\
         <text x=\"12\" y=\"22\" font-size=\"14\" font-weight=\"bold\">{}</text>\n{body}</svg>\n",
        escape(title),
        escape(&shortened(title, 78)),
    )
}

impl Plot {
    pub fn draw(&self) -> String {
        let points = || self.series.iter().flat_map(|series| &series.points);
        let y = self.y.ruler(points().map(|point| point.1), BOTTOM, TOP);
        let left = 34.0 + y.ticks().iter().map(|(_, label)| text_width(label, 12.0)).fold(16.0, f64::max);
        let x = self.x.ruler(points().map(|point| point.0), left, RIGHT);
        let (legend, height) = self.legend(left);
        let marks: String = self.series.iter().map(|series| series.marks(&x, &y)).collect();
        picture(&self.title, height, &[y.upright(left, RIGHT), x.level(TOP, BOTTOM), marks, legend].concat())
    }

    /// The names in rows under the plot, and the height of the whole picture.
    fn legend(&self, left: f64) -> (String, f64) {
        let (mut legend, mut x, mut y) = (String::new(), left, BOTTOM + 56.0);
        for series in self.series.iter().filter(|series| series.shape != Shape::Guide) {
            let name = shortened(&series.name, 60);
            let width = 44.0 + text_width(&name, 12.0);
            if x > left && x + width > WIDTH {
                (x, y) = (left, y + LEGEND_ROW);
            }
            legend += &match series.shape {
                Shape::Dots => dot(x + 18.0, y - 4.0, series.style),
                _ => format!("<path d=\"M{x:.1} {}h26\" {}/>", y - 4.0, stroke(series.style)),
            };
            legend += &format!("<text x=\"{:.1}\" y=\"{y}\">{}</text>\n", x + 30.0, escape(&name));
            x += width;
        }
        (legend, y + 12.0)
    }
}

fn dot(x: f64, y: f64, style: usize) -> String {
    format!("<circle cx=\"{x}\" cy=\"{y}\" r=\"3\" fill=\"{}\" fill-opacity=\"0.55\"/>", colour(style))
}

impl Series {
    /// Points that fall on one spot are drawn once, which keeps the picture of a large study small.
    fn marks(&self, x: &Ruler, y: &Ruler) -> String {
        let finite = self.points.iter().filter(|point| point.0.is_finite() && point.1.is_finite());
        let placed = finite.map(|&(across, up)| (x.place(across), y.place(up)));
        if self.shape == Shape::Dots {
            let spots = placed.map(|(x, y)| (x.round() as i32, y.round() as i32)).unique();
            return spots.map(|(x, y)| dot(x.into(), y.into(), self.style)).collect();
        }
        let commands = placed.enumerate().map(|(index, (x, y))| match self.shape {
            _ if index == 0 => format!("M{x:.1} {y:.1}"),
            Shape::Steps => format!("H{x:.1}V{y:.1}"),
            _ => format!("L{x:.1} {y:.1}"),
        });
        let look = if self.shape == Shape::Guide { r##"stroke="#888""##.to_owned() } else { stroke(self.style) };
        format!("<path d=\"{}\" {look}><title>{}</title></path>\n", commands.dedup().join(""), escape(&self.name))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_trace_of_any_length_is_well_formed_and_keeps_its_title_as_text() {
        let point = |seconds, value: i64, bound: Option<i64>| TracePoint {
            seconds,
            value: Some(value.into()),
            bound: bound.map(Number::from),
        };
        let points = [point(0.0, 9, None), point(0.5, 7, Some(-3)), point(1.0, 7, Some(7))];
        for (length, lines) in [(0, 0), (1, 1), (3, 2)] {
            let picture = trace(&points[..length], 1.0, "<a> & b", "makespan");
            let document = roxmltree::Document::parse(&picture).unwrap();
            let titles: Vec<_> = document.descendants().filter(|node| node.has_tag_name("title")).collect();
            assert_eq!((titles[0].text(), titles.len()), (Some("<a> & b"), 1 + lines));
            assert!(!picture.contains("NaN") && !picture.contains("inf"), "{picture}");
        }
    }
}
