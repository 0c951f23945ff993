//! What an outside program printed, read and checked.

use serde_json::Value;

use super::record::{Claim, Failure, Fault, Record};
use crate::driver::{Instance, Status, StoppedBy};
use crate::input;
use crate::run::{Number, TracePoint};

/// The best of the schedules that a program printed.
#[derive(Debug, Default)]
pub struct Answer {
    pub value: Option<Number>,
    pub schedule: Option<Value>,
    pub claim: Option<Claim>,
    pub trace: Vec<TracePoint>,
}

/// Checks every schedule in `output`; one bad schedule or false value voids them all. `seconds_at` tells when
/// the output reached a length. A result whose `schedule` is null is an honest answer without one,
/// and may claim that there is none.
pub fn read(instance: &Instance, output: &[u8], seconds_at: impl Fn(usize) -> f64) -> Result<Answer, Failure> {
    let maximise = instance.loaded.objective().is_maximised();
    let (mut answer, mut complaint) = (None::<Answer>, None);
    let mut found = documents(output).peekable();
    let table = found.peek().is_none().then(|| as_table(output)).flatten();
    for (mut document, end) in found.chain(table) {
        if document.get("schedule").is_some_and(Value::is_null) {
            let answer = answer.get_or_insert_default();
            if answer.value.is_none() {
                answer.claim = claim(&document).filter(|claim| !claim.optimal);
            }
            continue;
        }
        let verdict = match instance.check(&document) {
            Ok(verdict) => verdict,
            // JSON of another shape may be a line of a log.
            Err(error) => {
                complaint = Some(error.to_string());
                continue;
            }
        };
        let value = match (verdict.value, verdict.violations.first()) {
            (Some(_), Some(lie)) => return Err(Fault::WrongValue.because(lie)),
            (None, Some(violation)) => return Err(Fault::InvalidSchedule.because(violation)),
            (value, None) => value,
        };
        let answer = answer.get_or_insert_default();
        if answer.value.is_none_or(|best| if maximise { value >= Some(best) } else { value <= Some(best) }) {
            if value != answer.value {
                answer.trace.push(TracePoint { seconds: seconds_at(end), value, bound: None });
            }
            answer.claim = claim(&document);
            answer.schedule = Some(document.get_mut("schedule").map(Value::take).unwrap_or(document));
            answer.value = value;
        }
    }
    answer.ok_or_else(|| {
        let start = String::from_utf8_lossy(&output[..output.len().min(80)]);
        Fault::Unreadable.because(match complaint {
            Some(complaint) => format!("its JSON is no schedule: {complaint}"),
            None if output.trim_ascii().is_empty() => "it printed nothing".to_owned(),
            None => format!("it printed no schedule as JSON or CSV; its output starts {start:?}"),
        })
    })
}

/// When an output first had `length` bytes, given its length and the time whenever it had grown; or else its `end`.
pub fn seconds_at(growth: &[(u64, f64)], length: usize, end: f64) -> f64 {
    growth.get(growth.partition_point(|&(grown, _)| grown < length as u64)).map_or(end, |&(_, seconds)| seconds)
}

/// Fills in `blank` for a run that took `seconds`, and perhaps `was_stopped` at its limit.
pub fn record(answer: Result<Answer, Failure>, blank: Record, seconds: f64, was_stopped: bool) -> Record {
    match answer {
        Ok(answer) => Record {
            status: if answer.value.is_some() { Status::Feasible } else { Status::Unknown },
            value: answer.value,
            seconds,
            stopped_by: if was_stopped { StoppedBy::TimeLimit } else { StoppedBy::Finished },
            claim: answer.claim,
            ..blank
        }
        .with_course(answer.schedule.as_ref(), answer.trace),
        Err(failure) if failure.kind == Fault::Unreadable && was_stopped => {
            blank.failed(Fault::Timeout.because(format!("at its limit {}", failure.message)), seconds)
        }
        Err(failure) => blank.failed(failure, seconds),
    }
}

/// The whole output as a CSV schedule. Rubbish of any size is not worth reading as one.
fn as_table(output: &[u8]) -> Option<(Value, usize)> {
    const MOST_BYTES: usize = 16 << 20;
    let document = (output.len() <= MOST_BYTES).then(|| input::parse_schedule(output).ok())??;
    Some((document, output.len()))
}

fn claim(document: &Value) -> Option<Claim> {
    let bound = document.get("bound").and_then(|bound| bound.to_string().parse().ok());
    let [optimal, infeasible] = ["optimal", "infeasible"].map(|name| document["status"] == name);
    (optimal || infeasible || bound.is_some()).then_some(Claim { optimal, infeasible, bound })
}

/// Each JSON object or list that begins a line, with the place where it ends. Other lines are skipped.
fn documents(output: &[u8]) -> impl Iterator<Item = (Value, usize)> {
    let mut rest = output;
    std::iter::from_fn(move || {
        loop {
            rest = rest.trim_ascii_start();
            if matches!(rest.first()?, b'{' | b'[') {
                let mut stream = serde_json::Deserializer::from_slice(rest).into_iter();
                if let Some(Ok(document)) = stream.next() {
                    rest = &rest[stream.byte_offset()..];
                    return Some((document, output.len() - rest.len()));
                }
            }
            rest = &rest[rest.iter().position(|&byte| byte == b'\n')?..];
        }
    })
}
