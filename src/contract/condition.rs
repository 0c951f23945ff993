//! What an instance may have that a method has to know about.

use std::fmt;

use serde::Serialize;

/// Nothing takes a condition unless it says so, and so a new one is refused everywhere at first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Condition {
    Changeovers,
    NoSetupSaving,
    SecondMachine,
}

impl Condition {
    pub const ALL: &[Self] = &[Self::Changeovers, Self::NoSetupSaving, Self::SecondMachine];
}

/// As a refusal names it: by its field in an instance file.
impl fmt::Display for Condition {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Changeovers => "`changeovers`",
            Self::NoSetupSaving => "`setup_saving: false`",
            Self::SecondMachine => "a second machine",
        })
    }
}
