//! JSON for people to read: one line an entry.

use serde::Serialize;
use serde_json::Value;

/// `value` with each field, and each entry of a list of objects, on a line of its own.
pub fn readable(value: &impl Serialize) -> String {
    let mut text = String::new();
    write(&serde_json::to_value(value).expect("results are plain data"), 0, &mut text);
    text + "\n"
}

fn write(value: &Value, depth: usize, text: &mut String) {
    let is_spread = |value: &Value| match value {
        Value::Array(entries) => entries.iter().any(Value::is_object),
        Value::Object(fields) => !fields.is_empty(),
        _ => false,
    };
    if !is_spread(value) {
        return *text += &value.to_string();
    }
    let indent = "  ".repeat(depth);
    let next_line = |index: usize| format!("{}\n{indent}  ", if index == 0 { "" } else { "," });
    match value {
        Value::Object(fields) => {
            text.push('{');
            for (index, (name, field)) in fields.iter().enumerate() {
                *text += &format!("{}{}: ", next_line(index), Value::from(name.as_str()));
                write(field, depth + 1, text);
            }
            *text += &format!("\n{indent}}}");
        }
        _ => {
            text.push('[');
            for (index, entry) in value.as_array().into_iter().flatten().enumerate() {
                *text += &format!("{}{entry}", next_line(index));
            }
            *text += &format!("\n{indent}]");
        }
    }
}
