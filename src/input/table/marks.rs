//! Text in a cell that stands for something else: a failed formula, a rounded id, or the cell above.

use unicode_normalization::UnicodeNormalization;

/// The text of a workbook's formula whose saved result is missing or a placeholder.
pub const UNCALCULATED: &str = "#UNCALCULATED!";
pub const UNCALCULATED_ADVICE: &str =
    "is a formula that was never calculated; recalculate the workbook in a spreadsheet program and save it";
pub const DITTO: &str = "〃";

pub fn is_ditto(text: &str) -> bool {
    matches!(text, DITTO | "\"" | "”" | "“" | "„" | "''" | "-\"-")
}

/// `#SPILL!`, `#NAME?`, `#N/A` and their relatives in other languages, but not an order number such as `#1001`.
pub fn is_spreadsheet_error(text: &str) -> bool {
    let Some(name) = text.strip_prefix('#') else {
        return text.strip_prefix("Err:").is_some_and(|code| code.len() == 3 && code.parse::<u16>().is_ok());
    };
    (name.ends_with(['!', '?']) && name.contains(char::is_uppercase) && !name.contains(char::is_lowercase))
        || matches!(name, "N/A" | "NV" | "N/D" | "N/B" | "YOK" | "GETTING_DATA")
        // A column that was too narrow for its number.
        || (name.len() >= 3 && name.bytes().all(|byte| byte == b'#'))
}

/// Spreadsheets save long numbers as `4.00638E+12`, which makes one id of many.
pub fn has_lost_digits(text: &str) -> bool {
    text.split_once('+').is_some_and(|(digits, power)| {
        digits.strip_suffix(['E', 'e']).is_some_and(|digits| digits.replace(',', ".").parse::<f64>().is_ok())
            && power.parse::<u8>().is_ok_and(|power| power >= 11)
    })
}

/// From 2^53 on, a workbook's numbers no longer tell neighbours apart.
pub fn is_beyond_whole_floats(text: &str) -> bool {
    text.len() >= 16 && text.parse::<f64>().is_ok_and(|number| number.abs() >= 9_007_199_254_740_992.0)
}

/// What is taken off both ends of a cell.
pub fn is_padding(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{feff}' | '\u{200b}')
}

/// What is left of an id or a status without its case, its spacing and punctuation, the width of its letters, and the
/// zeros before its numbers. Numbers stay apart, since `1-11` is not `11-1`.
pub fn likeness(id: &str) -> String {
    let plain = if id.is_ascii() { id.to_ascii_lowercase() } else { id.nfkc().flat_map(char::to_lowercase).collect() };
    let is_filler = |c: char| is_padding(c) || "-_.,:;/'’\"#*!?()[]‐–—".contains(c);
    // A number that went through a column of floats ends in `.0`.
    let plain = plain.strip_suffix(".0").filter(|whole| whole.bytes().all(|it| it.is_ascii_digit())).unwrap_or(&plain);
    let (mut like, mut before) = (String::with_capacity(plain.len()), ' ');
    for character in plain.chars() {
        let starts_a_number = character.is_ascii_digit() && !before.is_ascii_digit();
        if starts_a_number && like.ends_with(|last: char| last.is_ascii_digit()) {
            like.push('-');
        }
        if character.is_ascii_digit()
            && like.strip_suffix('0').is_some_and(|it| !it.ends_with(|c: char| c.is_ascii_digit()))
        {
            like.pop();
        }
        like.extend((!is_filler(character)).then_some(character));
        before = character;
    }
    if like.is_empty() { plain.to_owned() } else { like }
}
