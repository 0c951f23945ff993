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
    /// Some orders have no due date, under an objective that uses them.
    UndatedOrders,
    Release,
    Deadline,
    Forbidden,
    Mounted,
    Available,
    Frozen,
    /// Only schedules that keep the value of an earlier objective count.
    SecondObjective,
}

impl Condition {
    pub const ALL: &[Self] = &[
        Self::Changeovers,
        Self::NoSetupSaving,
        Self::SecondMachine,
        Self::UndatedOrders,
        Self::Release,
        Self::Deadline,
        Self::Forbidden,
        Self::Mounted,
        Self::Available,
        Self::Frozen,
        Self::SecondObjective,
    ];
}

/// As a refusal names it: by its field in an instance file.
impl fmt::Display for Condition {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Changeovers => "`changeovers`",
            Self::NoSetupSaving => "`setup_saving: false`",
            Self::SecondMachine => "a second machine",
            Self::UndatedOrders => "orders without `due`",
            Self::Release => "`release`",
            Self::Deadline => "`deadline`",
            Self::Forbidden => "`forbidden` changeovers",
            Self::Mounted => "`mounted`",
            Self::Available => "`available`",
            Self::Frozen => "`frozen`",
            Self::SecondObjective => "a second objective (`--then`)",
        })
    }
}
