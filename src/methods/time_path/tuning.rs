//! The settings of the path through time.

#[derive(Clone, Copy)]
pub struct Tuning {
    /// Rounding loses half a cell a job, so this many cells for each job lose a five-hundredth of the time.
    pub cells_a_job: usize,
    /// With fewer cells for a job, rounding loses more than the path gains over the slices.
    pub fewest_cells_a_job: usize,
    /// Of the first table. Refining it may quadruple them.
    pub most_values: usize,
    /// Of a group's cost, for the shares. Half as many lose about a hundredth of the bound.
    pub slices: usize,
    /// A round is so many passes within windows, and then a whole one at their mean, which gives the bound.
    pub passes_a_round: usize,
    /// A job's window spans its ends in so many rounds, and this part of the horizon on either side.
    pub rounds_a_window: usize,
    pub margin: f64,
    /// The weight of the newest subgradient in the direction.
    pub recency: f64,
    /// The first steps of a prize, as a part of the mean prize, and of a share.
    pub prize_step: f64,
    /// Under lateness the first prizes are closer, and the steps start at this part.
    pub step_under_lateness: f64,
    pub share_step: f32,
    /// The steps shrink by this factor after a round that gains less than `least_gain` of what its mean gains on its passes.
    pub shrinking: f64,
    pub least_gain: f64,
    /// The ascent ends when the steps have shrunk to this part.
    pub last_step: f64,
    /// The nodes may grow by the first factor, and by the second once the steps have shrunk to `late_step`. Most of the gain
    /// comes with the first, while passes are still quick.
    pub growth: [usize; 2],
    pub late_step: f64,
}

impl Tuning {
    pub const DEFAULT: Self = Self {
        cells_a_job: 256,
        fewest_cells_a_job: 16,
        most_values: 32 << 20,
        slices: 64,
        passes_a_round: 24,
        rounds_a_window: 4,
        margin: 0.03,
        recency: 0.1,
        prize_step: 0.03,
        step_under_lateness: 0.4,
        share_step: 0.05,
        shrinking: 0.7,
        least_gain: 0.3,
        last_step: 0.002,
        growth: [2, 4],
        late_step: 0.1,
    };
}
