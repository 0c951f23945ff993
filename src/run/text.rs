//! Small helpers for messages and terminal output.

use itertools::Itertools;
use unicode_width::UnicodeWidthStr;

use super::Error;

/// `text` with control characters spelled out, so that an id cannot break a line or drive a terminal.
pub fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        if character.is_control() {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown
}

/// "1 order" or "2 orders".
pub fn counted(count: usize, noun: &str) -> String {
    let ending = match count {
        1 => "",
        _ if noun.ends_with("ch") => "es",
        _ => "s",
    };
    format!("{count} {noun}{ending}")
}

/// The error for a `what` called `name` that is not among `known`, with the nearest as a suggestion.
pub fn unknown_name<'a>(what: &str, name: &str, known: impl IntoIterator<Item = &'a str>) -> Error {
    const MOST_LISTED: usize = 20;
    let known: Vec<&str> = known.into_iter().collect();
    let lowercase: String = name.to_lowercase().chars().take(100).collect();
    let nearest = known
        .iter()
        .rev()
        .map(|candidate| (strsim::jaro_winkler(&lowercase, &candidate.to_lowercase()), candidate))
        .filter(|(likeness, _)| *likeness > 0.8)
        .max_by(|a, b| a.0.total_cmp(&b.0));
    let mut message = format!("unknown {what} `{}`", printable(name));
    if let Some((_, nearest)) = nearest {
        message += &format!("; did you mean `{}`?", printable(nearest));
    }
    match known.len() {
        0 => message += " (there are none here)",
        1..=MOST_LISTED => message += &format!(" (known: {})", printable(&known.iter().join(", "))),
        _ => {}
    }
    Error::input(message)
}

/// Lays `rows` out in aligned columns; those in `right_aligned` are set flush right.
pub fn columns(rows: &[Vec<String>], right_aligned: &[usize]) -> String {
    let rows: Vec<Vec<String>> = rows.iter().map(|row| row.iter().map(|cell| printable(cell)).collect()).collect();
    let count = rows.iter().map(Vec::len).max().unwrap_or(0);
    let widths: Vec<usize> = (0..count)
        .map(|column| rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.width()).max().unwrap_or(0))
        .collect();
    let mut text = String::new();
    for row in &rows {
        let mut line = String::new();
        for (column, cell) in row.iter().enumerate() {
            let padding = " ".repeat(widths[column] - cell.width());
            line += &match right_aligned.contains(&column) {
                true => format!("{padding}{cell}  "),
                false => format!("{cell}{padding}  "),
            };
        }
        text += line.trim_end();
        text.push('\n');
    }
    text
}
