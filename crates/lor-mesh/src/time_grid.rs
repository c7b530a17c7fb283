//! Grids of time levels.

use crate::GridError;
use crate::grid::{check_count, check_grading, check_increasing, graded_point};

/// Time levels 0 = t₀ < t₁ < … < t_M = T. Uniform and graded grids take no memory per level.
#[derive(Clone, Debug, PartialEq)]
pub struct TimeGrid {
    steps: usize,
    end: f64,
    spacing: Spacing,
}

#[derive(Clone, Debug, PartialEq)]
enum Spacing {
    Graded(f64),
    Listed(Vec<f64>),
}

impl TimeGrid {
    /// The most steps that a grid may have.
    pub const MAX_STEPS: usize = 100_000_000;

    /// Steps of equal length.
    pub fn uniform(end: f64, steps: usize) -> Result<Self, GridError> {
        Self::graded(end, steps, 1.0)
    }

    /// Levels at `end·(j/steps)^grading`; a grading above 1 crowds them at the start.
    pub fn graded(end: f64, steps: usize, grading: f64) -> Result<Self, GridError> {
        check_grading(grading)?;
        Self { steps, end, spacing: Spacing::Graded(grading) }.checked()
    }

    /// The grid with these levels, which must start at 0 and increase strictly.
    pub fn from_times(times: Vec<f64>) -> Result<Self, GridError> {
        match times.first() {
            Some(&first) if first != 0.0 => Err(GridError::Start(first)),
            _ => {
                let end = times.last().copied().unwrap_or(0.0);
                Self { steps: times.len().saturating_sub(1), end, spacing: Spacing::Listed(times) }.checked()
            }
        }
    }

    fn checked(self) -> Result<Self, GridError> {
        check_count("steps", self.steps, Self::MAX_STEPS)?;
        check_increasing("time level", self.times())?;
        Ok(self)
    }

    /// The number of steps, M.
    pub fn steps(&self) -> usize {
        self.steps
    }

    /// The last level, T.
    pub fn end(&self) -> f64 {
        self.end
    }

    /// All M + 1 levels, in order.
    pub fn times(&self) -> impl Iterator<Item = f64> + '_ {
        (0..=self.steps).map(|level| match &self.spacing {
            Spacing::Graded(grading) => graded_point(self.end, level, self.steps, *grading),
            Spacing::Listed(times) => times[level],
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn graded_levels_follow_the_power_law() {
        let times: Vec<f64> = TimeGrid::graded(32.0, 4, 2.0).unwrap().times().collect();
        assert_eq!(times, [0.0, 2.0, 8.0, 18.0, 32.0]);
    }

    #[test]
    fn bad_grids_are_refused() {
        assert!(matches!(TimeGrid::from_times(vec![]), Err(GridError::Count { .. })));
        assert!(matches!(TimeGrid::from_times(vec![1.0, 2.0]), Err(GridError::Start(_))));
        assert!(matches!(TimeGrid::uniform(-1.0, 4), Err(GridError::Order { .. })));
        assert!(matches!(TimeGrid::graded(1.0, 64, 1000.0), Err(GridError::Order { index: 1, .. })));
        assert!(matches!(TimeGrid::graded(1.0, 64, 0.0), Err(GridError::Grading(_))));
    }
}
