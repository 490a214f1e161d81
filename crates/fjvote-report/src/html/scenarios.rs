//! The spread of a result over the scenarios.

use fjvote_analysis::{Answer, Uncertainty};

use super::{paragraph, section};
use crate::Chart;
use crate::format::change;

/// The range of the values is about this many bins wide.
const BINS: f64 = 16.0;

/// A bin has a width even where all values are equal.
const LEAST_WIDTH: f64 = 1e-9;

/// How the gain and the lead vary.
pub(super) fn of_answer(answer: &Answer, uncertainty: &Uncertainty) -> Vec<String> {
    let gain = (!answer.seeds.is_empty()).then(|| {
        let change = change(answer.oppose);
        let chart = histogram(&format!("{change} in the score"), &uncertainty.values.gain);
        let caption =
            format!("The {change} is how much the seeds change the score. A wide shape means an uncertain result.");
        section(&format!("How the {change} varies"), &(chart.to_svg() + &paragraph("small", &caption)))
    });
    let lead = (answer.after.iter().len() > 1).then(|| {
        let mut chart = histogram("lead over the best rival", &uncertainty.values.lead);
        chart.add_mark("a win is right of this", 0.0);
        let caption = paragraph("small", "The lead is the candidate's score less that of its strongest rival.");
        section("How the lead varies", &(chart.to_svg() + &caption))
    });
    gain.into_iter().chain(lead).collect()
}

/// How the lead of the candidate whom an audit's cheapest attack is about varies.
pub(super) fn of_audit(candidate: &str, uncertainty: &Uncertainty) -> String {
    let mut chart = histogram(&format!("lead of {candidate} over the best rival"), &uncertainty.values.lead);
    chart.add_mark("a tie", 0.0);
    section("How the result varies under the cheapest attack", &chart.to_svg())
}

fn histogram(label: &str, values: &[f64]) -> Chart {
    let least = values.iter().copied().fold(f64::INFINITY, f64::min);
    let most = values.iter().copied().fold(least, f64::max);
    let width = ((most - least) / BINS).max(LEAST_WIDTH);
    let width = spacing(values).map_or(width, |spacing| (width / spacing).ceil() * spacing);
    // An empty bin at each end brings the outline down to the axis.
    let bin = |value: f64| ((value - least) / width).round() as usize + 1;
    let mut counts = vec![0.0; bin(most) + 2];
    values.iter().for_each(|&value| counts[bin(value)] += 1.0);
    let middles = (0..counts.len()).map(|position| least + (position as f64 - 1.0) * width);
    let mut chart = Chart::histogram(label, "scenarios");
    chart.add("", middles.zip(counts));
    chart
}

/// The distance between possible values, if they are whole numbers. A bin's width must be a multiple of it, or the bins
/// would span unequal numbers of values. Between two candidates, the lead moves in twos.
fn spacing(values: &[f64]) -> Option<f64> {
    let are_spaced_by = |spacing: f64| values.iter().all(|value| (value - values[0]) % spacing == 0.0);
    [2.0, 1.0].into_iter().find(|&spacing| values[0].fract() == 0.0 && are_spaced_by(spacing))
}

#[cfg(test)]
mod tests {
    use super::spacing;

    #[test]
    fn whole_values_have_a_spacing() {
        assert_eq!(spacing(&[-3.0, 1.0, 7.0]), Some(2.0));
        assert_eq!(spacing(&[-3.0, 2.0, 7.0]), Some(1.0));
        assert_eq!(spacing(&[1.0, 2.5]), None);
    }
}
