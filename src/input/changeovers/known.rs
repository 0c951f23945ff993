//! What a changeover table can name: a product or job, a family of them, or `*` for any.

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use crate::contract::changeovers::{Item, WILDCARD};

pub struct Known<'a> {
    /// "product" or "job".
    pub what: &'static str,
    pub scheduled: Vec<Item<'a>>,
    /// Names of a family that are also the id of something outside it, or of one member among several.
    pub two_faced: Vec<&'a str>,
    sides: FxHashMap<&'a str, Side>,
}

/// What one name stands for.
pub struct Side {
    pub breadth: Breadth,
    /// Places in [`Known::scheduled`].
    pub members: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Breadth {
    Any,
    Family,
    One,
}

impl<'a> Known<'a> {
    pub fn new(what: &'static str, items: impl Iterator<Item = Item<'a>>) -> Self {
        let (mut scheduled, mut sides) = (Vec::new(), FxHashMap::default());
        let mut families = IndexMap::<&str, Vec<usize>>::new();
        for item in items {
            let place = item.is_scheduled.then_some(scheduled.len());
            scheduled.extend(place.map(|_| item));
            sides.insert(item.id, Side { breadth: Breadth::One, members: place.into_iter().collect() });
            if let Some(family) = item.family {
                families.entry(family).or_default().extend(place);
            }
        }
        let mut two_faced = Vec::new();
        for (family, members) in families {
            match sides.get(family) {
                Some(own) => two_faced.extend((own.members != members).then_some(family)),
                None => drop(sides.insert(family, Side { breadth: Breadth::Family, members })),
            }
        }
        sides.entry(WILDCARD).or_insert(Side { breadth: Breadth::Any, members: (0..scheduled.len()).collect() });
        Self { what, scheduled, two_faced, sides }
    }

    pub fn side(&self, name: &str) -> Option<&Side> {
        self.sides.get(name)
    }

    pub fn has(&self, name: &str) -> bool {
        self.sides.contains_key(name)
    }

    /// Whether `name` stands for several, so that a changeover from it to itself has a meaning.
    pub fn is_group(&self, name: &str) -> bool {
        self.side(name).is_some_and(|side| side.breadth != Breadth::One)
    }
}
