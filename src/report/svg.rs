//! What all pictures share: escaping, colours, text widths and axis ticks.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::run::printable;

pub const FONT: &str = "Helvetica, Arial, sans-serif";

/// `text` as XML or HTML character data or an attribute's value.
pub fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in printable(text).chars() {
        match character {
            '&' => escaped += "&amp;",
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '"' => escaped += "&quot;",
            '\'' => escaped += "&#39;",
            // XML has no way to write these two.
            '\u{fffe}' | '\u{ffff}' => escaped.push(char::REPLACEMENT_CHARACTER),
            _ => escaped.push(character),
        }
    }
    escaped
}

/// A fill that black text stays readable on, in print too. Neighbours differ by the golden angle.
pub fn pale_colour(index: usize) -> String {
    let hue = (205.0 + 137.508 * index as f64) % 360.0;
    let lightness: f64 = [0.72, 0.82, 0.64][index / 5 % 3];
    let channel = |offset: f64| {
        let sector = (offset + hue / 30.0) % 12.0;
        let level = lightness - 0.62 * (1.0 - lightness) * (sector - 3.0).min(9.0 - sector).clamp(-1.0, 1.0);
        (level * 255.0).round() as u8
    };
    format!("#{:02x}{:02x}{:02x}", channel(0.0), channel(8.0), channel(4.0))
}

/// About how wide `text` is set at `size`.
pub fn text_width(text: &str, size: f64) -> f64 {
    text.width() as f64 * size * 0.62
}

/// `text`, cut with an ellipsis to at most `most` letters.
pub fn shortened(text: &str, most: usize) -> String {
    if text.width() <= most {
        return text.to_owned();
    }
    let mut width = 0;
    let fits = |character: &char| {
        width += character.width().unwrap_or(1);
        width < most
    };
    text.chars().take_while(fits).chain(['…']).collect()
}

/// At most about `most` round values from `low` to `high`, with their labels.
pub fn axis_ticks(low: f64, high: f64, most: f64) -> Vec<(f64, String)> {
    let rough = (high - low) / most;
    if !(rough > 0.0 && rough.is_finite()) {
        return vec![(low, low.to_string())];
    }
    let power = 10_f64.powf(rough.log10().floor());
    let step =
        [1.0, 2.0, 5.0].into_iter().map(|factor| factor * power).find(|&step| step >= rough).unwrap_or(10.0 * power);
    let decimals = (-step.log10().floor()).max(0.0) as usize;
    let steps = (low / step).ceil() as i64..=(high / step + 1e-9).floor() as i64;
    steps.map(|count| count as f64 * step).map(|value| (value, format!("{value:.decimals$}"))).collect()
}
