//! Sets of small numbers as the states of dynamic programs.
//!
//! `fixedbitset` always allocates, and these sets are copied and hashed for every label.

use std::hash::Hash;

use smallvec::SmallVec;

const WORD: usize = u64::BITS as usize;

/// The storage of a [`BitSet`]: an array where the size is known and speed counts, or any number of words.
pub trait Words: AsRef<[u64]> + AsMut<[u64]> + Clone + Eq + Hash {
    fn zeroed(capacity: usize) -> Self;
}

impl<const COUNT: usize> Words for [u64; COUNT] {
    fn zeroed(_: usize) -> Self {
        [0; COUNT]
    }
}

/// Any number of words, of which two need no allocation.
pub type AnyWords = SmallVec<[u64; 2]>;

impl Words for AnyWords {
    fn zeroed(capacity: usize) -> Self {
        SmallVec::from_elem(0, capacity.div_ceil(WORD))
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct BitSet<W = AnyWords>(W);

impl<W: Words> BitSet<W> {
    /// With room for the numbers below `capacity`.
    pub fn empty(capacity: usize) -> Self {
        Self(W::zeroed(capacity))
    }

    pub fn full(capacity: usize) -> Self {
        Self::of(capacity, 0..capacity)
    }

    pub fn of(capacity: usize, members: impl IntoIterator<Item = usize>) -> Self {
        let mut set = Self::empty(capacity);
        members.into_iter().for_each(|member| set.insert(member));
        set
    }

    pub fn insert(&mut self, member: usize) {
        self.0.as_mut()[member / WORD] |= 1 << (member % WORD);
    }

    pub fn remove(&mut self, member: usize) {
        self.0.as_mut()[member / WORD] &= !(1 << (member % WORD));
    }

    pub fn toggle(&mut self, member: usize) {
        self.0.as_mut()[member / WORD] ^= 1 << (member % WORD);
    }

    pub fn contains(&self, member: usize) -> bool {
        self.0.as_ref()[member / WORD] >> (member % WORD) & 1 == 1
    }

    pub fn is_empty(&self) -> bool {
        self.0.as_ref().iter().all(|&word| word == 0)
    }

    pub fn count(&self) -> u32 {
        self.0.as_ref().iter().map(|word| word.count_ones()).sum()
    }

    /// In rising order.
    pub fn iter(&self) -> impl Iterator<Item = usize> + Clone {
        self.0.as_ref().iter().enumerate().flat_map(|(index, &word)| {
            let rests = std::iter::successors(Some(word), |&rest| Some(rest & rest.wrapping_sub(1)));
            rests.take_while(|&rest| rest != 0).map(move |rest| index * WORD + rest.trailing_zeros() as usize)
        })
    }

    /// Whether the sets have a member in common.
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

    /// The members that pass `test`.
    pub fn filtered(&self, test: impl Fn(usize) -> bool) -> Self {
        let mut kept = self.clone();
        self.iter().filter(|&member| !test(member)).for_each(|member| kept.remove(member));
        kept
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.0.as_ref())
    }

    fn pairs<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = (&'a u64, &'a u64)> {
        self.0.as_ref().iter().zip(other.0.as_ref())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sets_work_across_words() {
        let (ours, theirs) = (<BitSet>::of(200, [0, 63, 64, 199]), <BitSet>::of(200, [5, 64, 199]));
        assert_eq!(ours.without(&theirs).iter().collect::<Vec<_>>(), [0, 63]);
        assert_eq!((ours.count(), ours.count_within(&theirs)), (4, 2));
        assert!(ours.meets(&theirs) && !ours.filtered(|member| member < 64).meets(&theirs));
    }
}
