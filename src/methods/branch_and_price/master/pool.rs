//! The pool: columns leave a crowded LP for it, and come back when they are useful again.

use super::{Active, Column, Duals, Master, fingerprint};
use crate::run::Result;

impl<P: Clone> Master<P> {
    /// Brings back the pool's most useful admitted columns, and returns their number.
    pub fn recall(&mut self, duals: &Duals, admits: impl Fn(&Column<P>) -> bool) -> Result<usize> {
        let useful = self.pool.iter().enumerate().filter(|(_, c)| self.is_improved_by(c, duals) && admits(c));
        let mut useful: Vec<_> = useful.map(|(index, column)| (duals.reduced_cost(column), index)).collect();
        useful.sort_by(|a, b| a.0.total_cmp(&b.0));
        useful.truncate(20 + self.layout.blocks.len());
        useful.sort_by_key(|&(_, index)| std::cmp::Reverse(index));
        let columns = useful.iter().filter_map(|&(_, index)| self.pool.remove(index)).collect();
        self.add(columns)
    }

    /// Once the LP is crowded, moves the columns of highest reduced cost to the pool.
    pub fn retire(&mut self, duals: &Duals) -> Result<()> {
        let kept = 50 + 2 * (duals.rows.len() + duals.blocks.len()).min(2000);
        if self.active.len() < 2 * kept {
            return Ok(());
        }
        let cost = |active: &Active<P>| if active.is_admitted { duals.reduced_cost(&active.column) } else { f64::MAX };
        let costs: Vec<f64> = self.active.iter().map(cost).collect();
        let limit = costs.clone().select_nth_unstable_by(kept, f64::total_cmp).1.max(100.0 * self.tolerance());
        let first = self.first_active();
        self.highs.delete_columns(|index| index >= first && costs[index - first] >= limit)?;
        let mut costs = costs.iter();
        let retired = self.active.extract_if(.., |_| costs.next().is_some_and(|&cost| cost >= limit));
        self.pool.extend(retired.map(|active| active.column));
        self.pool.drain(..self.pool.len().saturating_sub(self.most_pooled));
        self.fingerprints = self.admitted().map(fingerprint).collect();
        Ok(())
    }
}
