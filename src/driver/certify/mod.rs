//! Certificates: writing one for a result, and checking one with the independent checker.
//!
//! The pass that writes one runs after the method, and takes nothing from it but the schedule.

mod document;
mod hints;

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

use lotwise_verify::{Budget, Decimal, Overrides, Problem, Verdict};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::run::{Error, Limits, Number, Result, Run, Tick, Units, resident_memory};
use document::Document;
use hints::Prover;

/// A schedule with the proof of a bound, which `lotwise-verify` can check.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(transparent)]
#[non_exhaustive]
pub struct Certificate {
    /// No schedule is better than this. It is `None` if the certificate vouches only for its schedule.
    pub bound: Option<Number>,
    /// The certificate file. A result file does not hold it.
    #[serde(skip)]
    pub text: String,
}

/// What the independent checker says of a certificate.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Verification {
    /// Whether everything that the certificate says is true.
    pub valid: bool,
    /// The value of a valid certificate's schedule.
    pub value: Option<Number>,
    /// The bound that a valid certificate proves.
    pub bound: Option<Number>,
    /// Whether the bound meets the value.
    pub optimal: bool,
    /// Why the certificate is not valid.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
}

/// An instance as the checker has read it for itself.
pub struct Checker<'a> {
    instance: lotwise_verify::Instance,
    problem: &'a str,
    objective: &'a str,
}

impl<'a> Checker<'a> {
    pub fn read(text: &str, problem: &'a str, objective: &'a str) -> Result<Self> {
        let instance =
            lotwise_verify::Instance::read(text, Overrides { problem: Some(problem), objective: Some(objective) });
        let instance = instance.map_err(|cause| Error::input(cause).at("the checker cannot read the instance"))?;
        Ok(Self { instance, problem, objective })
    }

    pub fn verdict(&self, certificate: &str) -> Result<Verdict> {
        lotwise_verify::verify(&self.instance, certificate, &mut Budget::full()).map_err(Error::input)
    }

    pub fn verify(&self, certificate: &str) -> Result<Verification> {
        let verdict = self.verdict(certificate)?;
        let (valid, optimal) = (verdict.is_valid(), verdict.is_optimal());
        let (value, bound, reason) = match verdict {
            Verdict::Valid { value, bound } => (Some(number(value)?), bound.map(number).transpose()?, None),
            Verdict::Invalid { reason } => (None, None, Some(reason)),
        };
        Ok(Verification { valid, value, bound, optimal, reason })
    }

    /// The best certificate that the limits allow for a checked schedule; `None` if its file would be too large.
    pub fn certify(&self, schedule: &impl Serialize, value: Number, limits: &Limits) -> Result<Option<Certificate>> {
        let mut document = Document::new(self.problem, self.objective, schedule, value)?;
        let Some(text) = document.text() else { return Ok(None) };
        let cost = match self.verdict(&text)? {
            Verdict::Valid { value, .. } => self.instance.cost_of(value),
            Verdict::Invalid { reason } => return Err(Error::internal(reason).at("the checker rejects the schedule")),
        };
        let cost = cost.ok_or_else(|| Error::internal("the schedule's value is no cost"))?;

        let should_stop = || limits.interrupt.load(Relaxed) || Instant::now() >= limits.deadline();
        let bytes = (limits.memory / 10 * 8).saturating_sub(resident_memory());
        let mut prover = Prover::new(&self.instance, cost, usize::try_from(bytes).unwrap_or(usize::MAX), &should_stop);
        let sequence = match self.instance.problem() {
            Problem::Book(book) => document.products_in_sequence(book),
            Problem::Foundry(_) => Vec::new(),
        };
        // The engines take their limits from a run, though this one never gets a schedule or a bound.
        let units = Units { time: Tick::ONE, value: Tick::ONE, maximise: false };
        hints::search(&mut prover, &sequence, &Run::new(limits.clone(), units, None, Arc::new(|(): &()| Ok(0))));

        let Some((bound, proof)) = prover.best else { return Ok(Some(Certificate { bound: None, text })) };
        let bound = number(self.instance.value_of(bound).map_err(Error::internal)?)?;
        document.claim(bound, proof);
        Ok(document.text().map(|text| Certificate { bound: Some(bound), text }))
    }
}

fn number(decimal: Decimal) -> Result<Number> {
    decimal.to_string().parse()
}
