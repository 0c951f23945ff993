//! Sets of jobs. Unlike a general bit set, a small one is copied without an allocation.

use smallvec::{SmallVec, smallvec};

const BITS: usize = u64::BITS as usize;

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Jobs(SmallVec<[u64; 2]>);

impl Jobs {
    /// With room for the jobs below `count`.
    pub fn none(count: usize) -> Self {
        Self(smallvec![0; count.div_ceil(BITS)])
    }

    pub fn all(count: usize) -> Self {
        let mut jobs = Self::none(count);
        (0..count).for_each(|job| jobs.insert(job));
        jobs
    }

    pub fn insert(&mut self, job: usize) {
        self.0[job / BITS] |= 1 << (job % BITS);
    }

    pub fn remove(&mut self, job: usize) {
        self.0[job / BITS] &= !(1 << (job % BITS));
    }

    pub fn contains(&self, job: usize) -> bool {
        self.0[job / BITS] >> (job % BITS) & 1 == 1
    }

    pub fn count(&self) -> u32 {
        self.0.iter().map(|bits| bits.count_ones()).sum()
    }

    pub fn meets(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).any(|(ours, theirs)| ours & theirs != 0)
    }

    /// In rising order.
    pub fn iter(&self) -> impl Iterator<Item = usize> {
        self.0.iter().enumerate().flat_map(|(block, &bits)| {
            let rests = std::iter::successors(Some(bits), |&rest| Some(rest & rest.wrapping_sub(1)));
            rests.take_while(|&rest| rest != 0).map(move |rest| block * BITS + rest.trailing_zeros() as usize)
        })
    }

    /// Those that pass `test`.
    pub fn filtered(&self, test: impl Fn(usize) -> bool) -> Self {
        let mut kept = self.clone();
        self.iter().filter(|&job| !test(job)).for_each(|job| kept.remove(job));
        kept
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.0[..])
    }
}
