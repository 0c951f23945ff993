//! One of several equal parts of a study.

use std::str::FromStr;

use itertools::Itertools;

use super::{Design, Run};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    /// From 1.
    number: usize,
    count: usize,
}

impl Shard {
    pub const WHOLE: Self = Self { number: 1, count: 1 };

    /// This shard's runs, in the design's order.
    pub fn runs(self, design: &Design) -> Vec<&Run> {
        let mine = Self::deal(design, self.count).filter(|&(number, _)| number == self.number);
        mine.map(|(_, position)| position).sorted().map(|position| &design.runs[position]).collect()
    }

    /// The number of a shard and the position of a run, for each different key. Each method's runs of one size
    /// are dealt out like cards, so the slow ones spread evenly. Which are done already plays no part.
    pub(super) fn deal(design: &Design, count: usize) -> impl Iterator<Item = (usize, usize)> {
        let different = design.runs.iter().enumerate().unique_by(|(_, run)| &run.key);
        let sorted = different.sorted_by_key(|(_, run)| (run.method, &design.instances[run.instance].size));
        sorted.enumerate().map(move |(turn, (position, _))| (turn % count + 1, position))
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.split_once('/').map(|(number, count)| (number.parse(), count.parse())) {
            Some((Ok(number), Ok(count))) if (1..=count).contains(&number) => Ok(Self { number, count }),
            _ => Err("expected I/N with I from 1 to N, such as 2/4"),
        }
    }
}
