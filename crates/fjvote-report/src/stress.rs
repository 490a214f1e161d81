//! The sentences and the table of a stress test, which the terminal and the page share.

use fjvote_analysis::Stress;

use crate::format::{counted, named, number, percent};
use crate::{Table, summary};

/// How many of the noisy elections the target wins.
pub(crate) fn verdict(stress: &Stress) -> String {
    let answer = &stress.answer;
    format!(
        "With {}{}, {} wins {} of {} ({}).",
        counted(answer.seeds.len(), "seed"),
        if answer.oppose { " against it" } else { "" },
        named(&answer.target),
        draws(stress, stress.win_share),
        counted(stress.draws, "noisy election"),
        percent(stress.win_share)
    )
}

/// The range of its score, and how it fares without the seeds.
pub(crate) fn sentences(stress: &Stress) -> [String; 2] {
    let answer = &stress.answer;
    let range = format!(
        "In 9 of 10 its {} is between {} and {}; without noise it is {}.",
        summary::measure(&answer.score, !answer.districts.is_empty()),
        number(stress.score.p5),
        number(stress.score.p95),
        number(answer.after.get(&answer.target).unwrap_or(0.0))
    );
    [range, format!("Without the seeds it wins {} of them.", draws(stress, stress.win_share_before))]
}

/// How many draws this share of them is.
fn draws(stress: &Stress, share: f64) -> String {
    number((share * stress.draws as f64).round())
}

/// The score, the gain and the lead over all draws.
pub(crate) fn distributions(stress: &Stress) -> Table {
    let mut table = Table::new(["", "mean", "deviation", "least", "5%", "median", "95%", "most"]);
    for (name, of) in [("score", &stress.score), ("gain", &stress.gain), ("lead", &stress.lead)] {
        table.push(
            [name.to_owned()]
                .into_iter()
                .chain([of.mean, of.standard_deviation, of.min, of.p5, of.median, of.p95, of.max].map(number)),
        );
    }
    table
}

/// How the elections were disturbed.
pub(crate) fn noise(stress: &Stress) -> String {
    let noise = stress.noise;
    let refusal = if noise.refusal > 0.0 {
        format!(" Each seed drops out with chance {}.", noise.refusal)
    } else {
        String::new()
    };
    format!(
        "Noise: opinions ± {}, stubbornness ± {}, weights × exp(± {}), and {} of edges from a random user.{refusal}",
        noise.opinions,
        noise.stubbornness,
        noise.weights,
        percent(noise.edges)
    )
}
