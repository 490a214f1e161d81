//! The page of a stress test.

use fjvote_analysis::{Distribution, Portrait, Stress};

use super::{Provenance, answer, foot, grid, page, paragraph, section, verdict};
use crate::{Chart, stress, summary};

/// The range of the leads is about this many bins wide.
const BINS: f64 = 16.0;

/// A bin has a width even where all leads are equal.
const LEAST_WIDTH: f64 = 1e-9;

/// The page for `stress`.
pub fn stress(result: &Stress, portrait: &Portrait, provenance: &Provenance) -> String {
    let heading = stress::verdict(result);
    let mostly_succeeds = (result.win_share > 0.5) != result.answer.oppose;
    let figures = stress::distributions(result).to_html() + &paragraph("small", &stress::noise(result));
    let body = verdict(&heading, stress::sentences(result), mostly_succeeds)
        + &grid([section("How the lead varies", &leads(&result.lead)), section("Over all noisy elections", &figures)])
        + "<h2>Without noise</h2>"
        + &paragraph("", &format!("{} {}", summary::verdict(&result.answer), summary::outcome(&result.answer)))
        + &answer::sections(&result.answer, portrait);
    page(&heading, &(body + &foot(answer::assumptions(&result.answer), provenance)))
}

/// A histogram of the leads.
fn leads(lead: &Distribution) -> String {
    let width = ((lead.max - lead.min) / BINS).max(LEAST_WIDTH);
    // Whole votes get bins of a whole width, so that each bin spans as many possible leads.
    let width = if lead.values.iter().all(|value| value.fract() == 0.0) { width.ceil() } else { width };
    // An empty bin at each end brings the outline down to the axis.
    let bin = |value: f64| ((value - lead.min) / width).round() as usize + 1;
    let mut counts = vec![0.0; bin(lead.max) + 2];
    for &value in &lead.values {
        counts[bin(value)] += 1.0;
    }
    let middles = (0..counts.len()).map(|position| lead.min + (position as f64 - 1.0) * width);
    let mut chart = Chart::histogram("lead over the best rival", "noisy elections");
    chart.add("with the seeds", middles.zip(counts));
    chart.add_mark("a win is right of this", 0.0);
    chart.to_svg()
}
