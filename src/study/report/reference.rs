//! What all runs on one instance know together: its best value, and the best bound that one of them proved.

use crate::driver::Status;
use crate::run::{Basis, Number};
use crate::study::Record;

#[derive(Clone, Copy)]
pub struct Reference {
    maximise: bool,
    pub best: Option<Number>,
    pub bound: Option<(Number, Basis)>,
    /// A run proved that there is no schedule, and none found one.
    pub is_infeasible: bool,
}

impl Reference {
    /// A bound that any run's checked schedule passes is wrong, and does not count.
    pub fn new<'a>(records: impl Iterator<Item = &'a Record> + Clone, maximise: bool) -> Self {
        let values = records.clone().filter_map(|record| record.value);
        let best = if maximise { values.max() } else { values.min() };
        let is_infeasible = best.is_none() && records.clone().any(|record| record.status == Status::Infeasible);
        let unbounded = Self { maximise, best, bound: None, is_infeasible };
        let certified =
            records.clone().filter_map(|record| Some((record.certificate.as_ref()?.bound?, Basis::Integer)));
        let bounds = records.filter_map(|record| record.bound.zip(record.bound_basis)).chain(certified);
        let sound = bounds.filter(|&(bound, _)| !is_infeasible && !unbounded.disproves(bound));
        let is_stronger = |a: &(Number, Basis), b: &(Number, Basis)| {
            unbounded.is_better(b.0, a.0) || (a.0 == b.0 && a.1 == Basis::Integer)
        };
        Self { bound: sound.reduce(|a, b| if is_stronger(&a, &b) { a } else { b }), ..unbounded }
    }

    fn is_better(&self, value: Number, than: Number) -> bool {
        if self.maximise { value > than } else { value < than }
    }

    fn disproves(&self, bound: Number) -> bool {
        self.best.is_some_and(|best| self.is_better(best, bound))
    }

    /// Whether a checked schedule contradicts what the run proved or, for an outside program, claimed.
    pub fn refutes(&self, record: &Record) -> bool {
        let claimed = record.claim.iter().flat_map(|claim| [claim.bound, record.value.filter(|_| claim.optimal)]);
        let denies_any = record.status == Status::Infeasible || record.claim.is_some_and(|claim| claim.infeasible);
        (denies_any && self.best.is_some())
            || claimed.chain([record.bound]).flatten().any(|bound| self.disproves(bound))
    }

    pub fn is_optimum(&self) -> bool {
        self.best.is_some() && self.best == self.bound.map(|(bound, _)| bound)
    }

    /// What gaps on this instance are taken against.
    pub fn kind(&self) -> &'static str {
        match self.bound {
            _ if self.is_optimum() => "optimum",
            _ if self.is_infeasible => "infeasible",
            Some(_) => "bound",
            None => "no bound",
        }
    }

    pub fn gap(&self, value: Number) -> Option<f64> {
        self.bound.map(|(bound, _)| value.gap_to(bound))
    }

    /// `|value − best| / |best|`, as papers have it; 1 where only the best is zero.
    pub fn deviation(&self, value: Number) -> Option<f64> {
        let best = self.best?;
        let larger = value.to_f64().abs().max(best.to_f64().abs());
        Some(value.gap_to(best) * if best == Number::ZERO { 1.0 } else { larger / best.to_f64().abs() })
    }
}
