//! Named settings of methods, models and generators: declared once, listed in help, checked on entry.

use std::collections::BTreeMap;

use super::{Error, Result, unknown_name};

/// The default of a number that the method works out from the instance.
const AUTOMATIC: &str = "auto";

#[derive(Clone, Copy, Debug)]
enum Kind {
    Count(usize, usize),
    Real(f64, f64),
    Switch,
    Choice(&'static [&'static str]),
    Text,
}

/// One setting. Declare it as a `const`, list it with its owner, and read it through [`Parameters`].
#[derive(Clone, Copy, Debug, serde::Serialize)]
pub struct Parameter {
    pub name: &'static str,
    pub default: &'static str,
    pub about: &'static str,
    #[serde(skip)]
    kind: Kind,
}

impl Parameter {
    /// A whole number from `least` to `most`. The default may be `"auto"`.
    pub const fn count(
        name: &'static str,
        default: &'static str,
        [least, most]: [usize; 2],
        about: &'static str,
    ) -> Self {
        Self { name, default, about, kind: Kind::Count(least, most) }
    }

    pub const fn real(name: &'static str, default: &'static str, [least, most]: [f64; 2], about: &'static str) -> Self {
        Self { name, default, about, kind: Kind::Real(least, most) }
    }

    pub const fn switch(name: &'static str, default: bool, about: &'static str) -> Self {
        Self { name, default: if default { "on" } else { "off" }, about, kind: Kind::Switch }
    }

    /// One of `choices`; the first is the default.
    pub const fn choice(name: &'static str, choices: &'static [&'static str], about: &'static str) -> Self {
        Self { name, default: choices[0], about, kind: Kind::Choice(choices) }
    }

    /// Free text, which its reader checks.
    pub const fn text(name: &'static str, default: &'static str, about: &'static str) -> Self {
        Self { name, default, about, kind: Kind::Text }
    }

    /// The values that it takes, in words.
    pub fn values(&self) -> String {
        match self.kind {
            Kind::Count(least, most) => format!("a whole number from {least} to {most}"),
            Kind::Real(least, most) => format!("a number from {least} to {most}"),
            Kind::Switch => "on or off".to_owned(),
            Kind::Choice(choices) => format!("one of {}", choices.join(", ")),
            Kind::Text => "text".to_owned(),
        }
    }

    fn accepts(&self, value: &str) -> bool {
        value == self.default
            || match self.kind {
                Kind::Count(least, most) => value.parse().is_ok_and(|count| (least..=most).contains(&count)),
                Kind::Real(least, most) => value.parse().is_ok_and(|real| (least..=most).contains(&real)),
                Kind::Switch => ["on", "off", "true", "false"].contains(&value),
                Kind::Choice(choices) => choices.contains(&value),
                Kind::Text => true,
            }
    }
}

/// The values that the user gave; every other setting has its default.
#[derive(Clone, Debug, Default)]
pub struct Parameters(BTreeMap<String, String>);

impl Parameters {
    /// Checks the `given` names and values against the `declared` settings.
    pub fn resolve(declared: &[&[Parameter]], given: &[(String, String)]) -> Result<Self> {
        let declared = declared.concat();
        for (name, value) in given {
            let Some(parameter) = declared.iter().find(|parameter| parameter.name == name) else {
                return Err(unknown_name("setting", name, declared.iter().map(|parameter| parameter.name)));
            };
            if !parameter.accepts(value) {
                return Err(Error::input(format!("`{name}` must be {}, not {value:?}", parameter.values())));
            }
        }
        Ok(Self(given.iter().cloned().collect()))
    }

    /// The names of those that the user has set.
    pub fn given(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }

    pub fn text(&self, parameter: &Parameter) -> &str {
        self.0.get(parameter.name).map_or(parameter.default, String::as_str)
    }

    pub fn count(&self, parameter: &Parameter) -> usize {
        self.text(parameter).parse().expect("a count was checked on entry")
    }

    /// `None` for `"auto"`.
    pub fn optional_count(&self, parameter: &Parameter) -> Option<usize> {
        (self.text(parameter) != AUTOMATIC).then(|| self.count(parameter))
    }

    pub fn real(&self, parameter: &Parameter) -> f64 {
        self.text(parameter).parse().expect("a number was checked on entry")
    }

    pub fn switch(&self, parameter: &Parameter) -> bool {
        matches!(self.text(parameter), "on" | "true")
    }

    /// Reads a text setting such as `10..20`, or a single number, as whole numbers up to 10^9.
    pub fn range(&self, parameter: &Parameter) -> Result<std::ops::RangeInclusive<i64>> {
        let text = self.text(parameter);
        let (least, most) = text.split_once("..").unwrap_or((text, text));
        match (least.parse(), most.parse()) {
            (Ok(least @ 0..), Ok(most @ ..=1_000_000_000)) if least <= most => Ok(least..=most),
            _ => Err(Error::input(format!("`{}` must be a range such as 10..20, not {text:?}", parameter.name))),
        }
    }
}
