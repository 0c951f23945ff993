//! What all instance and schedule documents share: ids, the format number, and errors that name the place.

use std::borrow::Cow;

use rustc_hash::FxHashMap;
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::de::{self, DeserializeOwned};
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::Value;

use super::{Objective, with_ids_as_text};
use crate::run::{Error, Result, printable, unknown_name};

/// The version of instance and result files.
pub const FORMAT: u32 = 1;

/// Choices from the command line that replace an instance file's own.
#[derive(Clone, Debug, Default)]
pub struct Overrides {
    pub problem: Option<String>,
    pub objective: Option<Objective>,
}

/// A user's name for something. A JSON number is taken as its text.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
pub struct Id(pub String);

impl Id {
    const MAX_CHARACTERS: usize = 1000;

    pub fn new(text: String) -> Result<Self> {
        match text.chars().count() {
            0 => Err(Error::input("an id must not be empty")),
            1..=Self::MAX_CHARACTERS => Ok(Self(text)),
            _ => Err(Error::input(format!("an id is beyond the limit of {} characters", Self::MAX_CHARACTERS))),
        }
    }
}

impl<'de> Deserialize<'de> for Id {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        match Value::deserialize(deserializer)? {
            Value::String(text) => Self::new(text).map_err(de::Error::custom),
            Value::Number(number) => Self::new(number.to_string()).map_err(de::Error::custom),
            _ => Err(de::Error::custom("an id must be text")),
        }
    }
}

impl JsonSchema for Id {
    fn inline_schema() -> bool {
        true
    }

    fn schema_name() -> Cow<'static, str> {
        "Id".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({"type": ["string", "number"], "minLength": 1})
    }
}

/// The ids of one list, to find entries by.
pub struct IdIndex<'a> {
    what: &'static str,
    ids: Vec<&'a str>,
    positions: FxHashMap<&'a str, usize>,
}

impl<'a> IdIndex<'a> {
    /// Indexes the ids of a list of `what`s, and refuses one that repeats.
    pub fn new(what: &'static str, ids: impl IntoIterator<Item = &'a str>) -> Result<Self> {
        let ids: Vec<&str> = ids.into_iter().collect();
        let mut positions = FxHashMap::default();
        for (position, &id) in ids.iter().enumerate() {
            if let Some(first) = positions.insert(id, position) {
                let message = format!("the id `{}` is already used by {what}s[{first}]", printable(id));
                return Err(Error::input(message).at(format_args!("{what}s[{position}]")));
            }
        }
        Ok(Self { what, ids, positions })
    }

    pub fn get(&self, id: &str) -> Option<usize> {
        self.positions.get(id).copied()
    }

    /// As [`Self::get`], with a "did you mean" for an unknown id.
    pub fn find(&self, id: &str) -> Result<usize> {
        self.get(id).ok_or_else(|| unknown_name(self.what, id, self.ids.iter().copied()))
    }
}

/// Reads JSON text; an error names the field, the line and the column.
pub fn parse_json<T: DeserializeOwned>(text: &str) -> Result<T> {
    let text = with_ids_as_text(text);
    let mut deserializer = serde_json::Deserializer::from_str(&text);
    let parsed = serde_path_to_error::deserialize(&mut deserializer).map_err(explain)?;
    deserializer.end().map_err(|cause| Error::input(format!("not valid JSON: {cause}")))?;
    Ok(parsed)
}

/// Reads parsed JSON into a type; an error names the field.
pub fn from_value<T: DeserializeOwned>(value: &Value) -> Result<T> {
    serde_path_to_error::deserialize(value).map_err(explain)
}

fn explain(failure: serde_path_to_error::Error<serde_json::Error>) -> Error {
    let (path, cause) = (failure.path().to_string(), failure.into_inner());
    let whole = cause.to_string();
    let message = whole.rsplit_once(" at line ").map_or(whole.as_str(), |(message, _)| message);
    let mut error = match suggestion(message) {
        Some(error) => error,
        None if cause.is_data() => Error::input(printable(&in_plain_words(message))),
        None => Error::input(format!("not valid JSON: {message}")),
    };
    if cause.is_data() && path != "." {
        error = error.at(printable(&path));
    }
    if cause.line() > 0 { error.at(format_args!("line {}, column {}", cause.line(), cause.column())) } else { error }
}

/// Serde names Rust's types, which mean nothing to the author of a file.
fn in_plain_words(message: &str) -> String {
    match message.rsplit_once(", expected ") {
        Some((found, "u32" | "u64" | "usize")) => format!("{found}, expected a whole number such as 1"),
        _ => message.to_owned(),
    }
}

/// Turns serde's "unknown field `x`, expected one of `a`, `b`" into a "did you mean".
fn suggestion(message: &str) -> Option<Error> {
    let (what, rest) = match message.strip_prefix("unknown field `") {
        Some(rest) => ("field", rest),
        None => ("value", message.strip_prefix("unknown variant `")?),
    };
    let (name, expected) = rest.rsplit_once("`, expected ")?;
    Some(unknown_name(what, name, expected.split('`').skip(1).step_by(2)))
}
