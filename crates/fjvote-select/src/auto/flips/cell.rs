//! One user and one threshold in the local model.

#[derive(Clone, Copy, Default)]
pub(super) struct Cell {
    /// Negative once passed.
    pub gap: f64,
    pub reward: f32,
    /// What a small lift is expected to earn here, for each unit. Held by a user's first threshold.
    pub density: f32,
}

/// The rewards of the thresholds that a lift passes, and for the others the square of the share of the gap that it closes.
#[inline]
pub(super) fn worth_of_lift(cells: &[Cell], lift: f32) -> (f32, f32) {
    cells.iter().fold((0.0, 0.0), |(passed, progress), cell| {
        let (reward, passes) = (f32::from(cell.gap >= 0.0) * cell.reward, f32::from(f64::from(lift) > cell.gap));
        let share = (lift / (cell.gap as f32).abs().max(1e-30)).min(1.0);
        (passed + passes * reward, progress + (1.0 - passes) * reward * share * share)
    })
}
