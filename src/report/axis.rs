//! The axes of plots: from values to places, with ticks and a grid.

use super::svg::{axis_ticks, escape, shortened, text_width};

#[derive(Clone)]
pub struct Axis {
    label: String,
    is_logarithmic: bool,
    /// Values that the axis spans, whatever the data.
    included: Vec<f64>,
}

impl Axis {
    pub fn linear(label: &str) -> Self {
        Self { label: label.to_owned(), is_logarithmic: false, included: Vec::new() }
    }

    /// Values of zero or less are drawn at its low end.
    pub fn logarithmic(label: &str) -> Self {
        Self { is_logarithmic: true, ..Self::linear(label) }
    }

    pub fn including(mut self, value: f64) -> Self {
        self.included.push(value);
        self
    }

    /// Lays the axis over `values`, from the place `start` to the place `end`.
    pub fn ruler(&self, values: impl Iterator<Item = f64>, start: f64, end: f64) -> Ruler<'_> {
        let scaled = values.chain(self.included.iter().copied()).map(|value| self.scaled(value));
        let span = scaled.filter(|value| value.is_finite()).map(|value| (value, value));
        let (low, high) = span.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or((0.0, 1.0));
        let high = if high > low { high } else { low + (low.abs() * 1e-3).max(1.0) };
        // A margin keeps lines off the frame.
        let margin = 0.02 * (high - low);
        Ruler { axis: self, low: low - margin, high: high + margin, start, end }
    }

    fn scaled(&self, value: f64) -> f64 {
        if self.is_logarithmic { value.log10() } else { value }
    }
}

/// An [`Axis`] fitted to its data and its room.
pub struct Ruler<'a> {
    axis: &'a Axis,
    low: f64,
    high: f64,
    start: f64,
    end: f64,
}

impl Ruler<'_> {
    pub fn place(&self, value: f64) -> f64 {
        let scaled = self.axis.scaled(value).max(self.low);
        self.start + (scaled - self.low) / (self.high - self.low) * (self.end - self.start)
    }

    /// Round values as places and labels.
    pub fn ticks(&self) -> Vec<(f64, String)> {
        let widest = text_width(&format!("{:.0}", self.high.abs().max(self.low.abs())), 12.0);
        let most = ((self.end - self.start).abs() / (widest + 30.0)).clamp(3.0, 7.0);
        let ticks = match self.axis.is_logarithmic {
            true if self.high - self.low > 1.0 => self.powers_of_ten(),
            true => axis_ticks(10_f64.powf(self.low), 10_f64.powf(self.high), 5.0),
            false => axis_ticks(self.low, self.high, most),
        };
        ticks.into_iter().map(|(value, label)| (self.place(value), label)).collect()
    }

    /// With 2 and 5 between them, where there are few.
    fn powers_of_ten(&self) -> Vec<(f64, String)> {
        let decades = self.high - self.low;
        let factors: &[f64] = if decades < 2.5 { &[1.0, 2.0, 5.0] } else { &[1.0] };
        let powers = (self.low.floor() as i32..=self.high as i32).step_by((decades / 7.0).ceil() as usize);
        let values = powers.flat_map(|power| factors.iter().map(move |factor| (factor * 10_f64.powi(power), power)));
        let shown = values.filter(|(value, _)| (self.low..=self.high).contains(&value.log10()));
        shown.map(|(value, power)| (value, format!("{value:.*}", (-power).max(0) as usize))).collect()
    }

    /// Drawn from left to right at `bottom`, with a grid up to `top`.
    pub fn level(&self, top: f64, bottom: f64) -> String {
        let ticks = self.ticks().into_iter().map(|(x, label)| {
            format!(
                "<path d=\"M{x:.1} {top}V{bottom}\" stroke=\"#e4e4e4\"/>\
                 <text x=\"{x:.1}\" y=\"{}\" text-anchor=\"middle\">{label}</text>\n",
                bottom + 16.0
            )
        });
        let Self { start, end, .. } = self;
        ticks.collect::<String>()
            + &format!(
                "<path d=\"M{start:.1} {bottom}H{end:.1}\" stroke=\"#555\"/>\
                 <text x=\"{:.1}\" y=\"{}\" text-anchor=\"middle\">{}</text>\n",
                (start + end) / 2.0,
                bottom + 34.0,
                escape(&shortened(&self.axis.label, 76))
            )
    }

    /// Drawn upwards at `left`, with a grid across to `right`.
    pub fn upright(&self, left: f64, right: f64) -> String {
        let ticks = self.ticks().into_iter().map(|(y, label)| {
            format!(
                "<path d=\"M{left:.1} {y:.1}H{right}\" stroke=\"#e4e4e4\"/>\
                 <text x=\"{:.1}\" y=\"{:.1}\" text-anchor=\"end\">{label}</text>\n",
                left - 6.0,
                y + 4.0
            )
        });
        let Self { start, end, .. } = self;
        ticks.collect::<String>()
            + &format!(
                "<path d=\"M{left:.1} {start}V{end}\" stroke=\"#555\"/>\
                 <text transform=\"translate(16 {:.1}) rotate(-90)\" text-anchor=\"middle\">{}</text>\n",
                (start + end) / 2.0,
                escape(&shortened(&self.axis.label, 42))
            )
    }
}
