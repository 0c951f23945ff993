//! The change between users' decimals and the whole ticks that the methods work in.

use super::{Cost, Error, Number, Result};

/// No schedule of an accepted instance costs more, so a sum of nine costs still fits a [`Cost`].
pub const MAX_COST: Cost = 1_000_000_000_000_000_000;

/// `cost` as a real number that is not above it; beyond 2^53 the plain conversion may round up.
pub fn real_at_most(cost: Cost) -> f64 {
    let rounded = cost as f64;
    if rounded as Cost > cost { rounded.next_down() } else { rounded }
}

/// The largest number that divides every time (or every weight) of an instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tick(Number);

impl Tick {
    pub const ONE: Self = Self(Number::ONE);

    /// The greatest common divisor of `numbers`; 1 if all are zero.
    pub fn dividing(numbers: impl Iterator<Item = Number> + Clone) -> Result<Self> {
        let decimals = numbers.clone().map(Number::decimals).max().unwrap_or(0);
        let mut divisor = 0;
        for number in numbers {
            let mut rest = number.shifted(decimals).ok_or_else(too_large)?.abs();
            while rest != 0 {
                (divisor, rest) = (rest, divisor % rest);
            }
        }
        match divisor {
            0 => Ok(Self::ONE),
            _ => Number::from_parts(divisor, decimals).map(Self).ok_or_else(too_large),
        }
    }

    /// How many ticks make `number`, which this tick must divide.
    pub fn count(self, number: Number) -> Result<Cost> {
        let decimals = self.0.decimals();
        let ticks = number.shifted(decimals).ok_or_else(too_large)? / self.0.mantissa();
        self.admit(ticks)
    }

    /// The most ticks that are no more than `number`; the nearest end of the range if there are too many.
    pub fn count_down(self, number: Number) -> Cost {
        let decimals = self.0.decimals().max(number.decimals());
        let ticks =
            number.shifted(decimals).zip(self.0.shifted(decimals)).map(|(number, tick)| number.div_euclid(tick));
        let far = if number < Number::ZERO { -MAX_COST } else { MAX_COST };
        ticks.map_or(far, |ticks| ticks.clamp((-MAX_COST).into(), MAX_COST.into()) as Cost)
    }

    /// Refuses an instance whose times or values could reach `ticks`, if that cannot be held exactly.
    pub fn admit(self, ticks: i128) -> Result<Cost> {
        let printable = ticks.checked_mul(self.0.mantissa()).and_then(|digits| Number::from_parts(digits, 0));
        match Cost::try_from(ticks) {
            Ok(ticks) if printable.is_some() && (-MAX_COST..=MAX_COST).contains(&ticks) => Ok(ticks),
            _ => Err(too_large()),
        }
    }

    /// `ticks` in the user's units. The instance must have been [admitted](Self::admit) up to that size.
    pub fn number(self, ticks: Cost) -> Number {
        self.0.checked_mul(ticks.into()).expect("admitted instances have printable values")
    }

    /// The tick of a product, such as weight × time.
    pub fn times(self, other: Self) -> Result<Self> {
        self.0.checked_mul(other.0).map(Self).ok_or_else(too_large)
    }

    pub fn size(self) -> Number {
        self.0
    }
}

fn too_large() -> Error {
    Error::input(
        "the numbers are too large to add exactly: a schedule's value could pass 10^18 steps of the \
         finest time in the instance; use a coarser time unit or fewer decimals",
    )
}

/// How an instance's times and costs map to the user's numbers.
#[derive(Clone, Copy, Debug)]
pub struct Units {
    pub time: Tick,
    pub value: Tick,
    /// A maximised objective is minimised as its negative.
    pub maximise: bool,
}

impl Units {
    /// The objective value that `cost` stands for.
    pub fn value(&self, cost: Cost) -> Number {
        self.value.number(if self.maximise { -cost } else { cost })
    }

    /// As [`Self::value`], for a relaxation's fractional cost.
    pub fn fractional_value(&self, cost: f64) -> f64 {
        self.value.size().to_f64() * if self.maximise { -cost } else { cost }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tick_is_the_greatest_common_divisor() {
        let numbers = ["2.5", "0", "0.75", "10"].map(|text| text.parse::<Number>().unwrap());
        let tick = Tick::dividing(numbers.into_iter()).unwrap();
        assert_eq!(tick.size().to_string(), "0.25");
        assert_eq!(numbers.map(|number| tick.count(number).unwrap()), [10, 0, 3, 40]);
        assert_eq!(tick.number(43).to_string(), "10.75");
        assert!(tick.admit(i128::from(MAX_COST) + 1).is_err());
    }
}
