//! Ids that a JSON file writes as numbers.
//!
//! serde_json respells numbers, so the id `12E3` would become `12e+3`, and no longer be the one that the checker of
//! certificates reads. Such ids are therefore put in quotation marks before anything parses them.

use std::borrow::Cow;

/// The fields of a list's entries that hold an id.
const ID_FIELDS: [&str; 9] = ["id", "from", "to", "family", "grate", "order", "product", "job", "pattern"];
/// The fields that hold lists of lists of ids.
const ID_LISTS: [&str; 2] = ["rows", "furnaces"];

/// A list or object that is open.
enum Open {
    List { holds_ids: bool },
    Object { is_entry: bool },
}

/// `json` with quotation marks around each bare id that is more than digits. It need not be valid.
pub fn with_ids_as_text(json: &str) -> Cow<'_, str> {
    let (bytes, mut quoted, mut copied) = (json.as_bytes(), String::new(), 0);
    // The last string is a value's key wherever that value is in an object.
    let (mut open, mut last_string, mut at) = (Vec::new(), "", 0);
    while let Some(&byte) = bytes.get(at) {
        let start = at;
        at += 1;
        match byte {
            b'"' => {
                while bytes.get(at).is_some_and(|&byte| byte != b'"') {
                    at += 1 + usize::from(bytes[at] == b'\\');
                }
                at += 1;
                last_string = json.get(start..at).unwrap_or_default();
            }
            b'{' => open.push(Open::Object { is_entry: matches!(open.last(), Some(Open::List { .. })) }),
            b'[' => open.push(Open::List {
                holds_ids: match open.last() {
                    Some(&Open::List { holds_ids }) => holds_ids,
                    _ => is_among(last_string, &ID_LISTS),
                },
            }),
            b'}' | b']' => drop(open.pop()),
            b'-' | b'0'..=b'9' => {
                at += bytes[at..].iter().take_while(|byte| b"0123456789+-.eE".contains(byte)).count();
                let number = &json[start..at];
                let is_id = || match open.last() {
                    Some(&Open::List { holds_ids }) => holds_ids,
                    Some(&Open::Object { is_entry }) => is_entry && is_among(last_string, &ID_FIELDS),
                    None => false,
                };
                let is_digits = number.bytes().all(|byte| byte.is_ascii_digit());
                if !is_digits && is_id() && number.parse::<serde_json::Number>().is_ok() {
                    quoted.extend([&json[copied..start], "\"", number, "\""]);
                    copied = at;
                }
            }
            _ => {}
        }
    }
    if copied == 0 { json.into() } else { (quoted + &json[copied..]).into() }
}

/// `key` is as the file has it, perhaps with escapes.
fn is_among(key: &str, names: &[&str]) -> bool {
    match key.contains('\\') {
        true => serde_json::from_str::<String>(key).is_ok_and(|key| names.contains(&key.as_str())),
        false => names.contains(&key.trim_matches('"')),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_ids_are_quoted() {
        let json = r#"{"a\"": [{"\u0069d": 12E3, "due": 1E3, "to": -0, "job": 7, "quantities": {"id": 1.5}, "rows": [[1e2]]}]}"#;
        let quoted = json.replace("12E3", r#""12E3""#).replace("-0", r#""-0""#).replace("1e2", r#""1e2""#);
        assert_eq!(super::with_ids_as_text(json), quoted);
    }
}
