//! A cost that grows with time, in the one form that the time-indexed engines take.

use crate::run::Cost;

/// Nothing up to `due`, and then `jump + slope·(t − due)`. Neither `jump` nor `slope` is negative.
#[derive(Clone, Copy, Debug, Default)]
pub struct DelayCost {
    pub due: Cost,
    pub jump: Cost,
    pub slope: Cost,
}

impl DelayCost {
    #[inline]
    pub fn at(self, time: Cost) -> i128 {
        if time <= self.due {
            return 0;
        }
        i128::from(self.jump) + i128::from(self.slope) * i128::from(time - self.due)
    }

    pub fn is_free(self) -> bool {
        self.jump == 0 && self.slope == 0
    }
}
