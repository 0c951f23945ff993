//! Sets of orders as bits: one or two words for speed, or any number.

use std::hash::Hash;

pub trait Words: AsRef<[u64]> + AsMut<[u64]> + Clone + Eq + Hash {
    fn zeroed(bits: usize) -> Self;
}

impl<const COUNT: usize> Words for [u64; COUNT] {
    fn zeroed(_: usize) -> Self {
        [0; COUNT]
    }
}

impl Words for Box<[u64]> {
    fn zeroed(bits: usize) -> Self {
        vec![0; bits.div_ceil(64)].into()
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Set<W>(W);

impl<W: Words> Set<W> {
    /// The set of `members`, out of `0..bits`.
    pub fn of(bits: usize, members: impl IntoIterator<Item = usize>) -> Self {
        let mut words = W::zeroed(bits);
        members.into_iter().for_each(|member| words.as_mut()[member / 64] |= 1 << (member % 64));
        Self(words)
    }

    pub fn contains(&self, member: usize) -> bool {
        self.0.as_ref()[member / 64] >> (member % 64) & 1 == 1
    }

    pub fn is_empty(&self) -> bool {
        self.0.as_ref().iter().all(|&word| word == 0)
    }

    pub fn meets(&self, other: &Self) -> bool {
        self.pairs(other).fold(0, |common, (ours, theirs)| common | ours & theirs) != 0
    }

    /// How many members are also in `other`.
    pub fn count_within(&self, other: &Self) -> usize {
        self.pairs(other).map(|(ours, theirs)| (ours & theirs).count_ones() as usize).sum()
    }

    /// Removes the members of `other` if `condition` holds, without a branch.
    pub fn remove_if(&mut self, condition: bool, other: &Self) {
        let mask = u64::from(condition).wrapping_neg();
        self.0.as_mut().iter_mut().zip(other.0.as_ref()).for_each(|(ours, theirs)| *ours &= !(theirs & mask));
    }

    pub fn without(&self, other: &Self) -> Self {
        let mut rest = self.clone();
        rest.remove_if(true, other);
        rest
    }

    fn pairs<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = (&'a u64, &'a u64)> {
        self.0.as_ref().iter().zip(other.0.as_ref())
    }
}
