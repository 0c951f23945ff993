//! The open nodes of a best-first branch and bound, and the bound that they prove.

use std::collections::BTreeMap;

use crate::run::Cost;

/// Which of the nodes with the least bound is taken first.
#[derive(Clone, Copy)]
pub enum Ties {
    /// Dives, which finds schedules and suits an LP that restarts from its last basis.
    Newest,
    Oldest,
}

pub struct OpenNodes<N> {
    /// By bound and rank among equals.
    nodes: BTreeMap<(Cost, i64), N>,
    ties: Ties,
    born: i64,
    /// The least bound of the nodes that were neither pruned nor split.
    abandoned: Cost,
}

impl<N> OpenNodes<N> {
    pub fn new(root: N, bound: Cost, ties: Ties) -> Self {
        Self { nodes: BTreeMap::from([((bound, 0), root)]), ties, born: 0, abandoned: Cost::MAX }
    }

    pub fn push(&mut self, node: N, bound: Cost) {
        self.born += 1;
        let rank = match self.ties {
            Ties::Newest => -self.born,
            Ties::Oldest => self.born,
        };
        self.nodes.insert((bound, rank), node);
    }

    /// The node that [`Self::pop`] would take.
    pub fn peek(&self) -> Option<&N> {
        self.nodes.values().next()
    }

    /// Takes a node with the least bound. Until the caller has pruned, split or abandoned it, its bound counts
    /// beside [`Self::bound`].
    pub fn pop(&mut self) -> Option<(N, Cost)> {
        self.nodes.pop_first().map(|((bound, _), node)| (node, bound))
    }

    /// Gives up a node that could not be solved. The tree's bound never passes `bound` again.
    pub fn abandon(&mut self, bound: Cost) {
        self.abandoned = self.abandoned.min(bound);
    }

    /// No solution in an open or abandoned node costs less; `Cost::MAX` if there is no such node.
    pub fn bound(&self) -> Cost {
        self.nodes.keys().next().map_or(Cost::MAX, |&(bound, _)| bound).min(self.abandoned)
    }

    /// Whether no open node is below an abandoned one, so that the bound cannot rise.
    pub fn is_stuck(&self) -> bool {
        self.bound() == self.abandoned
    }

    pub fn count(&self) -> usize {
        self.nodes.len()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nodes_come_by_bound_and_an_abandoned_one_keeps_counting() {
        for (ties, expected) in [(Ties::Newest, "cbad"), (Ties::Oldest, "cabd")] {
            let mut open = OpenNodes::new('a', 5, ties);
            [('b', 5), ('c', 2), ('d', 9)].into_iter().for_each(|(node, bound)| open.push(node, bound));
            open.abandon(7);
            assert_eq!(open.bound(), 2);
            assert_eq!(std::iter::from_fn(|| Some(open.pop()?.0)).collect::<String>(), expected);
            assert_eq!(open.bound(), 7);
        }
    }
}
