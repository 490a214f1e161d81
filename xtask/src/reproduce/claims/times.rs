//! What the paper says of time and memory. A verdict needs every repeat on one side. DM here is the paper's own.

use super::of_methods;
use crate::reproduce::repeated::{Repeated, is_above, is_below, with_range};
use crate::reproduce::verdict::{Check, Outcome};

/// Peaks of memory that differ by less than this factor may do so by the allocator's whim.
const MEMORY_NOISE: f64 = 1.05;

type Measured = Option<Repeated>;

fn times(ratio: Measured) -> String {
    format!("{} times", with_range(ratio))
}

pub fn sketches_beat_greedy(greedy: Measured, rs: Measured) -> Check {
    let ratio = Repeated::ratio(greedy, rs);
    of_methods(
        "rs is over 30 times as fast as GED-T, both on one thread",
        "about 100 times",
        times(ratio),
        is_above(ratio, 30.0),
    )
}

pub fn sketches_beat_walks(rw: Measured, rs: Measured) -> Check {
    let ratio = Repeated::ratio(rw, rs);
    of_methods("rs is faster than rw on the cumulative score", "yes", times(ratio), is_above(ratio, 1.0))
}

pub fn walks_ignore_k(fewest: Measured, most: Measured) -> Check {
    let ratio = Repeated::ratio(most, fewest);
    let text = "rw's time on the cumulative score grows under 1.5 times from the least k to the most";
    of_methods(text, "nearly the same", times(ratio), is_below(ratio, 1.5))
}

/// Each is the time at the longest horizon over that at the shortest.
pub fn greedy_feels_the_horizon(greedy: Measured, rs: Measured) -> Check {
    let ours = format!("from t = 5 to 30, DM {} and rs {}", times(greedy), times(rs));
    of_methods("DM's time grows more with t than that of rs", "yes", ours, is_above(Repeated::ratio(greedy, rs), 1.0))
}

/// For a parameter whose stricter value should cost time.
pub fn stricter_is_slower(change: &str, loose: Measured, strict: Measured) -> Check {
    let ratio = Repeated::ratio(strict, loose);
    of_methods(format!("The time grows over 1.2 times from {change}"), "it grows", times(ratio), is_above(ratio, 1.2))
}

/// The power of the users by which a time grows, where they grow this many times.
pub fn power(smallest: Measured, largest: Measured, growth: f64) -> Measured {
    Repeated::ratio(largest, smallest).map(|ratio| ratio.map(|ratio| ratio.ln() / growth.ln()))
}

pub fn greedy_is_cubic(power: Measured) -> Check {
    of_methods("DM's time grows by a power of the users above 2.5", "cubic", with_range(power), is_above(power, 2.5))
}

pub fn is_almost_linear(method: &str, power: Measured) -> Check {
    let text = format!("The time of {method} grows by a power of the users below 1.5");
    of_methods(text, "almost linear", with_range(power), is_below(power, 1.5))
}

/// `peaks` are for DM, rs and rw.
pub fn memory_order(peaks: [Measured; 3]) -> Check {
    let step = |lower: usize| {
        let ratio = Repeated::ratio(peaks[lower + 1], peaks[lower]);
        match (is_above(ratio, MEMORY_NOISE), is_below(ratio, 1.0 / MEMORY_NOISE)) {
            (Outcome::For, _) => Outcome::For,
            (_, Outcome::For) => Outcome::Against,
            (Outcome::Skipped, _) => Outcome::Skipped,
            _ => Outcome::WithinNoise,
        }
    };
    let steps = [step(0), step(1)];
    let decisive =
        [Outcome::Against, Outcome::Skipped, Outcome::WithinNoise].into_iter().find(|outcome| steps.contains(outcome));
    let [greedy, rs, rw] = peaks.map(with_range);
    let ours = format!("in MB: DM {greedy}, rs {rs}, rw {rw}");
    of_methods(
        "DM takes the least memory, then rs, then rw, each by over 5%",
        "yes",
        ours,
        decisive.unwrap_or(Outcome::For),
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::reproduce::claims::assert_both_ways;

    fn about(figure: f64) -> Measured {
        Some(Repeated::of([figure, 0.99 * figure, 1.01 * figure]))
    }

    #[test]
    fn each_comes_out_both_ways() {
        assert_both_ways(sketches_beat_greedy(about(100.0), about(1.0)), sketches_beat_greedy(about(10.0), about(1.0)));
        assert_both_ways(sketches_beat_walks(about(2.0), about(1.0)), sketches_beat_walks(about(1.0), about(2.0)));
        assert_both_ways(walks_ignore_k(about(1.0), about(1.1)), walks_ignore_k(about(1.0), about(3.0)));
        assert_both_ways(
            greedy_feels_the_horizon(about(6.0), about(1.0)),
            greedy_feels_the_horizon(about(2.0), about(3.0)),
        );
        assert_both_ways(
            stricter_is_slower("ε", about(1.0), about(2.0)),
            stricter_is_slower("ε", about(1.0), about(1.0)),
        );
        let (linear, cubic) = (power(about(1.0), about(6.0), 6.0), power(about(1.0), about(216.0), 6.0));
        assert_both_ways(greedy_is_cubic(cubic), greedy_is_cubic(linear));
        assert_both_ways(is_almost_linear("rs", linear), is_almost_linear("rs", cubic));
        assert_both_ways(
            memory_order([100.0, 120.0, 900.0].map(about)),
            memory_order([130.0, 110.0, 900.0].map(about)),
        );
    }

    #[test]
    fn noise_decides_nothing() {
        let noisy = Some(Repeated::of([0.8, 1.3, 1.4]));
        assert_eq!(sketches_beat_walks(noisy, about(1.0)).outcome, Outcome::WithinNoise);
        assert_eq!(memory_order([95.0, 92.0, 107.0].map(about)).outcome, Outcome::WithinNoise);
        assert_eq!(memory_order([about(1.0), about(2.0), None]).outcome, Outcome::Skipped);
    }
}
