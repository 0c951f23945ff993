//! A JSON document, and typed access to it. Every error names its line and column.

mod parser;

use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt::Display;

pub use parser::document;

use crate::error::quoted;
use crate::{Decimal, Error, Result};

const INPUT_PLACES: u32 = 6;
/// `10^15`, in units of the sixth decimal.
const MAX_INPUT: u128 = 10_u128.pow(15 + INPUT_PLACES);
/// Any printed float fits. Longer numbers are refused, since programs differ in how they cut them.
const MAX_INPUT_CHARACTERS: usize = 25;
/// Millions of hints of this size still add up within an `i128`.
const MAX_HINT: u128 = 10_u128.pow(30);

pub struct Json<'a> {
    /// Its line and column.
    place: (usize, usize),
    value: Value<'a>,
}

enum Value<'a> {
    Null,
    Switch(bool),
    Number(&'a str),
    Text(Cow<'a, str>),
    List(Vec<Json<'a>>),
    Object(Vec<(Cow<'a, str>, Json<'a>)>),
}

fn error_at((line, column): (usize, usize), cause: impl Display) -> Error {
    Error::Input(format!("line {line}, column {column}: {cause}"))
}

impl<'a> Json<'a> {
    pub fn error(&self, cause: impl Display) -> Error {
        error_at(self.place, cause)
    }

    pub fn fields(&self) -> Result<&[(Cow<'a, str>, Self)]> {
        if let Value::Object(fields) = &self.value { Ok(fields) } else { Err(self.error("expected an object")) }
    }

    /// Refuses a field that is not among the words of `known`: it could mean something that the checker would miss.
    pub fn only(&self, known: &str) -> Result<&Self> {
        match self.fields()?.iter().find(|(name, _)| known.split(' ').all(|word| word != name)) {
            Some((name, json)) => Err(json.error(format!("unknown field {}", quoted(name)))),
            None => Ok(self),
        }
    }

    /// A field that may be missing or `null`.
    pub fn optional<'s, T>(&'s self, name: &str, read: impl FnOnce(&'s Self) -> Result<T>) -> Result<Option<T>> {
        let field = self.fields()?.iter().find(|(key, json)| key == name && !matches!(json.value, Value::Null));
        field.map(|(_, json)| read(json)).transpose()
    }

    pub fn field(&self, name: &str) -> Result<&Self> {
        self.optional(name, Ok)?.ok_or_else(|| self.error(format!("missing field `{name}`")))
    }

    pub fn list(&self) -> Result<&[Self]> {
        if let Value::List(items) = &self.value { Ok(items) } else { Err(self.error("expected a list")) }
    }

    pub fn list_of<'s, T>(&'s self, read: impl FnMut(&'s Self) -> Result<T>) -> Result<Vec<T>> {
        self.list()?.iter().map(read).collect()
    }

    pub fn switch(&self) -> Result<bool> {
        if let Value::Switch(is_on) = self.value { Ok(is_on) } else { Err(self.error("expected true or false")) }
    }

    /// A name or an id. A number is taken as its text.
    pub fn text(&self) -> Result<&str> {
        match &self.value {
            Value::Text(text) => Ok(text),
            Value::Number(text) => Ok(text),
            _ => Err(self.error("expected text")),
        }
    }

    pub fn decimal(&self) -> Result<Decimal> {
        let Value::Number(text) = self.value else { return Err(self.error("expected a number")) };
        Decimal::parse(text).ok_or_else(|| self.error("the number has too many digits"))
    }

    /// A number of an instance, rounded to six decimals.
    pub fn signed_amount(&self) -> Result<Decimal> {
        let number = self.decimal()?.rounded(INPUT_PLACES);
        let is_within = number.shifted(INPUT_PLACES).is_some_and(|digits| digits.unsigned_abs() <= MAX_INPUT);
        if !is_within || self.text()?.len() > MAX_INPUT_CHARACTERS {
            return Err(self.error(format!("the number is beyond 10^15, or {MAX_INPUT_CHARACTERS} characters")));
        } else if number == Decimal::ZERO && self.decimal()?.rounded(2 * INPUT_PLACES) != Decimal::ZERO {
            return Err(self.error("the number would vanish at six decimals, and is too large to be a float's noise"));
        }
        Ok(number)
    }

    /// A time, quantity or weight of an instance.
    pub fn amount(&self) -> Result<Decimal> {
        let number = self.signed_amount()?;
        if number.is_negative() { Err(self.error(format!("{number} is negative"))) } else { Ok(number) }
    }

    pub fn integer(&self) -> Result<i128> {
        let whole = self.decimal()?.shifted(0).filter(|number| number.unsigned_abs() <= MAX_HINT);
        whole.ok_or_else(|| self.error("expected a whole number within ±10^30"))
    }

    pub fn count(&self) -> Result<usize> {
        usize::try_from(self.integer()?).map_err(|_| self.error("expected a count: 0, 1, 2 and so on"))
    }
}

/// The position of each entry of a list, by its `id`.
pub struct Ids<'a>(HashMap<&'a str, usize>);

impl<'a> Ids<'a> {
    pub fn of(list: &'a Json) -> Result<Self> {
        let mut positions = HashMap::new();
        for (position, entry) in list.list()?.iter().enumerate() {
            let id = entry.field("id")?.text()?;
            if positions.insert(id, position).is_some() {
                return Err(entry.error(format!("the id {} is used twice", quoted(id))));
            }
        }
        Ok(Self(positions))
    }

    /// The position of `id`, which the instance mentions at `json`.
    pub fn find(&self, id: &str, json: &Json) -> Result<usize> {
        self.0.get(id).copied().ok_or_else(|| json.error(format!("the id {} is unknown", quoted(id))))
    }
}
