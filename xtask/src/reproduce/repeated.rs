//! A time or a peak of memory, measured several times.

use serde::{Deserialize, Serialize};

use super::findings::said;
use super::verdict::Outcome;

pub const REPEATS: usize = 3;

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Repeated {
    pub least: f64,
    pub median: f64,
    pub most: f64,
}

impl Repeated {
    pub fn of(mut figures: [f64; REPEATS]) -> Self {
        figures.sort_by(f64::total_cmp);
        Self { least: figures[0], median: figures[REPEATS / 2], most: figures[REPEATS - 1] }
    }

    /// None once one of the measurements gives none.
    pub fn measure<E>(mut once: impl FnMut() -> Result<Option<f64>, E>) -> Result<Option<Self>, E> {
        let [only] = Self::measure_by_turns(|_| once())?;
        Ok(only)
    }

    /// Several figures, measured by turns, so that a machine that slows or speeds up does so for all.
    pub fn measure_by_turns<E, const SIDES: usize>(
        mut once: impl FnMut(usize) -> Result<Option<f64>, E>,
    ) -> Result<[Option<Self>; SIDES], E> {
        let mut figures = [[0.0; REPEATS]; SIDES];
        for repeat in 0..REPEATS {
            for (side, figures) in figures.iter_mut().enumerate() {
                let Some(measured) = once(side)? else { return Ok([None; SIDES]) };
                figures[repeat] = measured;
            }
        }
        Ok(figures.map(|figures| Some(Self::of(figures))))
    }

    /// The ratio of two, from the least that their repeats allow to the most.
    pub fn ratio(part: Option<Self>, whole: Option<Self>) -> Option<Self> {
        let (part, whole) = part.zip(whole)?;
        Some(Self { least: part.least / whole.most, median: part.median / whole.median, most: part.most / whole.least })
    }

    /// `change` must rise.
    pub fn map(self, change: impl Fn(f64) -> f64) -> Self {
        Self { least: change(self.least), median: change(self.median), most: change(self.most) }
    }
}

/// Whether every repeat is above the bar, or none is.
pub fn is_above(figure: Option<Repeated>, bar: f64) -> Outcome {
    match figure {
        None => Outcome::Skipped,
        Some(figure) if figure.least > bar => Outcome::For,
        Some(figure) if figure.most <= bar => Outcome::Against,
        Some(_) => Outcome::WithinNoise,
    }
}

pub fn is_below(figure: Option<Repeated>, bar: f64) -> Outcome {
    match is_above(figure, bar) {
        Outcome::For => Outcome::Against,
        Outcome::Against => Outcome::For,
        open => open,
    }
}

/// The median and the range, within a sentence.
pub fn with_range(figure: Option<Repeated>) -> String {
    figure.map_or(said(None), |figure| {
        format!("{} ({} to {})", said(figure.median), said(figure.least), said(figure.most))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_machine_that_slows_down_makes_no_difference_between_a_pair() {
        let mut seconds = 1.0;
        let slower = |_| {
            seconds += 0.1;
            Ok::<_, ()>(Some(seconds))
        };
        let [first, second] = Repeated::measure_by_turns(slower).unwrap();
        assert_eq!(is_above(Repeated::ratio(second, first), 1.0), Outcome::WithinNoise);
    }
}
