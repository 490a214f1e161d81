//! Ranges and round ticks.

use crate::format::{number, shortened};

pub(super) struct Axis {
    low: f64,
    high: f64,
    logarithmic: bool,
    pub ticks: Vec<(f64, String)>,
}

impl Axis {
    /// An axis that holds the values. When `rounded`, it runs from tick to tick.
    pub fn new(values: &[f64], logarithmic: bool, rounded: bool) -> Self {
        let scaled = values
            .iter()
            .map(|&value| if logarithmic { value.log10() } else { value })
            .filter(|value| value.is_finite());
        let (mut low, mut high) = scaled
            .fold(None, |range: Option<(f64, f64)>, value| {
                Some(range.map_or((value, value), |(least, most)| (least.min(value), most.max(value))))
            })
            .unwrap_or((0.0, 1.0));
        if high - low <= 1e-9 * high.abs() {
            let margin = if logarithmic { 0.5 } else { (0.05 * high.abs()).max(1.0) };
            (low, high) = (if low == 0.0 && !logarithmic { 0.0 } else { low - margin }, high + margin);
        }
        let rough = (high - low) / 5.0;
        let power = 10f64.powf(rough.log10().floor());
        let step =
            [1.0, 2.0, 5.0, 10.0].into_iter().map(|factor| factor * power).find(|&step| step >= rough).unwrap_or(power);
        let whole = logarithmic || values.iter().all(|value| value.fract() == 0.0);
        let step = if whole { step.max(1.0) } else { step };
        if rounded {
            (low, high) = ((low / step + 1e-9).floor() * step, (high / step - 1e-9).ceil() * step);
        }
        let mut ticks: Vec<f64> = ((low / step - 1e-9).ceil() as i64..=(high / step + 1e-9).floor() as i64)
            .map(|tick| tick as f64 * step)
            .collect();
        if logarithmic {
            let between: &[f64] = if high - low <= 2.1 { &[1.0, 2.0, 5.0] } else { &[1.0] };
            let decades = (low.floor() as i32..=high.ceil() as i32).filter(|&decade| f64::from(decade) % step == 0.0);
            let round = decades.flat_map(|decade| between.iter().map(move |factor| factor * 10f64.powi(decade)));
            ticks = round.filter(|tick| (low - 1e-9..=high + 1e-9).contains(&tick.log10())).collect();
        }
        let label = |tick: f64| match tick {
            _ if !logarithmic && step < 1.0 => format!("{tick:.*}", (-step.log10() - 1e-9).ceil() as usize),
            _ if tick.abs() >= 1e6 && (logarithmic || step >= 1e4) => format!("{}M", number(tick / 1e6)),
            _ if tick.abs() >= 1e3 && (logarithmic || step >= 1e4) => format!("{}k", number(tick / 1e3)),
            _ => number(tick),
        };
        Self { low, high, logarithmic, ticks: ticks.into_iter().map(|tick| (tick, label(tick))).collect() }
    }

    /// One slot for each category. Of very many, only some are named.
    pub fn of_categories(categories: &[String]) -> Self {
        let every = categories.len().div_ceil(10);
        let room = 54 * every / categories.len();
        let ticks = categories
            .iter()
            .enumerate()
            .step_by(every)
            .map(|(slot, name)| (slot as f64, shortened(name, room)))
            .collect();
        Self { low: -0.5, high: categories.len() as f64 - 0.5, logarithmic: false, ticks }
    }

    /// How far along the axis a value is, from 0 to 1.
    pub fn share(&self, value: f64) -> f64 {
        (if self.logarithmic { value.log10() } else { value } - self.low) / (self.high - self.low)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round_and_distinct() {
        let labels = |values: &[f64], log| {
            Axis::new(values, log, true).ticks.into_iter().map(|tick| tick.1).collect::<Vec<_>>().join(" ")
        };
        assert_eq!(labels(&[0.0, 2.0], false), "0 1 2");
        assert_eq!(labels(&[100.011, 100.019], false), "100.010 100.012 100.014 100.016 100.018 100.020");
        assert_eq!(labels(&[0.004, 30.0], true), "0.001 0.01 0.1 1 10 100");
        assert_eq!(labels(&[], false), "0 1");
    }
}
