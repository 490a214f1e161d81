//! Ranges and round ticks.

use crate::format::number;
use crate::shorten::shortened_apart;

/// An axis is cut into about this many steps, or fewer.
const STEPS: f64 = 5.0;

/// A difference below this is only rounding, so a tick that misses an end by less is on the axis.
const ROUNDING: f64 = 1e-9;

/// A logarithmic axis of no more decades than this has ticks at 2 and 5 too.
const FEW_DECADES: f64 = 2.1;

/// So many categories are named at most, and their names share this many columns.
const CATEGORIES_NAMED: usize = 10;
const COLUMNS_ACROSS: usize = 54;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) enum Scale {
    #[default]
    Linear,
    Logarithmic,
}

impl Scale {
    fn position(self, value: f64) -> f64 {
        match self {
            Self::Linear => value,
            Self::Logarithmic => value.log10(),
        }
    }
}

/// Where an axis begins and ends.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ends {
    AtValues,
    AtTicks,
}

pub(super) struct Axis {
    /// The ends, as positions on the scale.
    low: f64,
    high: f64,
    scale: Scale,
    /// Values with their labels.
    pub ticks: Vec<(f64, String)>,
}

impl Axis {
    /// An axis that holds the values.
    pub fn new(values: &[f64], scale: Scale, ends: Ends) -> Self {
        let logarithmic = scale == Scale::Logarithmic;
        let (mut low, mut high) = range(values, scale);
        let step = round_step((high - low) / STEPS);
        let whole = logarithmic || values.iter().all(|value| value.fract() == 0.0);
        let step = if whole { step.max(1.0) } else { step };
        if ends == Ends::AtTicks {
            low = (low / step + ROUNDING).floor() * step;
            high = (high / step - ROUNDING).ceil() * step;
        }
        let ticks = if logarithmic { logarithmic_ticks(low, high, step) } else { linear_ticks(low, high, step) };
        let label = |tick: f64| match tick {
            // As many decimals as the step has.
            _ if !logarithmic && step < 1.0 => format!("{tick:.*}", (-step.log10() - ROUNDING).ceil() as usize),
            _ if tick.abs() >= 1e6 && (logarithmic || step >= 1e4) => format!("{}M", number(tick / 1e6)),
            _ if tick.abs() >= 1e3 && (logarithmic || step >= 1e4) => format!("{}k", number(tick / 1e3)),
            _ => number(tick),
        };
        Self { low, high, scale, ticks: ticks.into_iter().map(|tick| (tick, label(tick))).collect() }
    }

    /// One slot for each category, of which there must be some. Of very many, only some are named.
    pub fn of_categories(categories: &[String]) -> Self {
        let every = categories.len().div_ceil(CATEGORIES_NAMED);
        let room = COLUMNS_ACROSS * every / categories.len();
        let names: Vec<&str> = categories.iter().step_by(every).map(String::as_str).collect();
        let slots = (0..).step_by(every).map(f64::from);
        let ticks = slots.zip(shortened_apart(&names, room)).collect();
        Self { low: -0.5, high: categories.len() as f64 - 0.5, scale: Scale::Linear, ticks }
    }

    /// How far along the axis a value is, from 0 to 1.
    pub fn share(&self, value: f64) -> f64 {
        (self.scale.position(value) - self.low) / (self.high - self.low)
    }
}

/// The lowest and the highest position of the values. If those are the same, some room is made around them.
fn range(values: &[f64], scale: Scale) -> (f64, f64) {
    let positions: Vec<f64> =
        values.iter().map(|&value| scale.position(value)).filter(|position| position.is_finite()).collect();
    let low = positions.iter().copied().reduce(f64::min).unwrap_or(0.0);
    let high = positions.iter().copied().reduce(f64::max).unwrap_or(1.0);
    if high - low > ROUNDING * high.abs() {
        return (low, high);
    }
    let logarithmic = scale == Scale::Logarithmic;
    let margin = if logarithmic { 0.5 } else { (0.05 * high.abs()).max(1.0) };
    (if low == 0.0 && !logarithmic { 0.0 } else { low - margin }, high + margin)
}

/// The least of 1, 2 and 5 times a power of ten that is no smaller than this.
fn round_step(rough: f64) -> f64 {
    let power = 10f64.powf(rough.log10().floor());
    [1.0, 2.0, 5.0, 10.0].into_iter().map(|factor| factor * power).find(|&step| step >= rough).unwrap_or(power)
}

fn linear_ticks(low: f64, high: f64, step: f64) -> Vec<f64> {
    let first = (low / step - ROUNDING).ceil() as i64;
    let last = (high / step + ROUNDING).floor() as i64;
    (first..=last).map(|tick| tick as f64 * step).collect()
}

/// The ends and the step are in decades, and the ticks are values.
fn logarithmic_ticks(low: f64, high: f64, step: f64) -> Vec<f64> {
    let between: &[f64] = if high - low <= FEW_DECADES { &[1.0, 2.0, 5.0] } else { &[1.0] };
    let decades = (low.floor() as i32..=high.ceil() as i32).filter(|&decade| f64::from(decade) % step == 0.0);
    let round = decades.flat_map(|decade| between.iter().map(move |factor| factor * 10f64.powi(decade)));
    round.filter(|tick| (low - ROUNDING..=high + ROUNDING).contains(&tick.log10())).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round_and_distinct() {
        let labels = |values: &[f64], scale: Scale| {
            let ticks = Axis::new(values, scale, Ends::AtTicks).ticks;
            ticks.into_iter().map(|(_, label)| label).collect::<Vec<_>>().join(" ")
        };
        assert_eq!(labels(&[0.0, 2.0], Scale::Linear), "0 1 2");
        assert_eq!(labels(&[100.011, 100.019], Scale::Linear), "100.010 100.012 100.014 100.016 100.018 100.020");
        assert_eq!(labels(&[0.004, 30.0], Scale::Logarithmic), "0.001 0.01 0.1 1 10 100");
        assert_eq!(labels(&[], Scale::Linear), "0 1");
    }
}
