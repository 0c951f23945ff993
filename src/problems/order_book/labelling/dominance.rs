//! The rules by which the labelling leaves out partial schedules of a plain book. `docs/proofs/` proves each.

use crate::contract::Objective::{self, WeightedCompletion, WeightedTardiness, WeightedThroughput};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dominance {
    /// Job-based: a lot or sublot that costs nothing more in last place goes there (Elmaghraby 1968).
    FreeLast,
    /// Job-based: in a lot, an order that is shorter, heavier and due sooner goes first (Rinnooy Kan and others 1975).
    ShorterHeavierFirst,
    /// Job-based: in a lot, an order that is longer, lighter and due sooner is given up first.
    LongerLighterLate,
    /// Order-based: an order whose cost can no longer rise runs after all others.
    SettledOrdersLast,
    /// Flow shop: sublots on which no order of their lot waits run by Johnson's rule.
    Johnson,
    /// Interleaved: an operation waits for the last visit to its product before its order completes.
    LastVisit,
}

impl Dominance {
    pub const ALL: [Self; 6] = [
        Self::FreeLast,
        Self::ShorterHeavierFirst,
        Self::LongerLighterLate,
        Self::SettledOrdersLast,
        Self::Johnson,
        Self::LastVisit,
    ];

    /// The objectives that the rule holds for.
    fn objectives(self) -> &'static [Objective] {
        match self {
            Self::Johnson | Self::LastVisit => Objective::OF_ORDER_BOOKS,
            Self::FreeLast | Self::SettledOrdersLast => &[WeightedCompletion, WeightedTardiness, WeightedThroughput],
            Self::ShorterHeavierFirst => &[Objective::TotalCompletion, WeightedCompletion, WeightedTardiness],
            Self::LongerLighterLate => &[WeightedThroughput],
        }
    }
}

/// The rules that a search uses.
#[derive(Clone, Copy, Debug)]
pub struct Dominances(u16);

impl Dominances {
    /// All that hold for `objective`.
    pub fn of(objective: Objective) -> Self {
        Self::among(&Dominance::ALL, objective)
    }

    /// Those of `rules` that hold for `objective`.
    pub fn among(rules: &[Dominance], objective: Objective) -> Self {
        let valid = rules.iter().filter(|rule| rule.objectives().contains(&objective));
        Self(valid.fold(0, |bits, &rule| bits | 1 << rule as u8))
    }

    pub fn has(self, rule: Dominance) -> bool {
        self.0 >> rule as u8 & 1 == 1
    }
}
