//! The page of a fit.

use fjvote_fit::{Fit, Prediction};

use super::terms::term;
use super::{Provenance, foot, grid, page, paragraph, section, verdict};
use crate::format::counted;
use crate::{Chart, fit, palette};

const CANDIDATES_SHOWN: usize = 40;
const CANDIDATES_DRAWN: usize = 4;
const BINS: usize = 10;

/// The page for `fit`.
pub fn fit(result: &Fit, provenance: &Provenance) -> String {
    let heading = fit::verdict(result);
    let is_borne_out = [result.beats_no_change, result.beyond_chance, result.network_helps] == [Some(true); 3];
    let terms = vec![
        term("Wave", "One round of the survey."),
        term("Stubbornness", "How much of their first opinion a person keeps at each step, from 0 to 1."),
    ];
    let mut body = verdict(&heading, fit::sentences(result), terms, is_borne_out);
    if !result.sample.is_empty() {
        body += &grid([
            section("Predicted against observed", &opinions(result)),
            section("The same for changes", &changes(result)),
        ]);
    }
    let usage: String = fit::usage(result).iter().map(|sentence| paragraph("", sentence)).collect();
    body += &section("What was fitted", &(fit::candidates(result, CANDIDATES_SHOWN).to_html() + &usage));
    body += &grid([section("The spread of stubbornness", &spread(result))]);
    let assumptions = [
        "One step of the model leads from each wave to the next. A person hears the weighted mean of those influencers who \
         answered in the wave before.",
        "Each person's stubbornness is shrunk toward the common value, by as much as the noise calls for.",
    ];
    let assumptions = assumptions.into_iter().map(String::from).chain(result.notes.iter().cloned());
    page(&heading, &(body + &foot(assumptions.collect(), provenance)))
}

fn opinions(result: &Fit) -> String {
    let chart = Chart::dots("", "observed opinion", "predicted opinion");
    let caption = if result.sample.len() < result.predictions {
        format!("The dots are a sample of {} from the last wave.", counted(result.sample.len(), "answer"))
    } else {
        "Each dot is an answer in the last wave.".to_owned()
    };
    with_dots(chart, result, |prediction| (prediction.observed, prediction.fitted)) + &paragraph("small", &caption)
}

/// Opinions that hardly move lie on the diagonal under any model, so this is the harder test.
fn changes(result: &Fit) -> String {
    let chart = Chart::dots("", "observed change", "predicted change");
    with_dots(chart, result, |Prediction { observed, before, fitted, .. }| (observed - before, fitted - before))
        + &paragraph("small", "\"Nothing changes\" would put every dot at the height 0.")
}

fn with_dots(mut chart: Chart, result: &Fit, place: impl Fn(Prediction) -> (f64, f64)) -> String {
    chart.add_in(palette::INK, "the fitted model", result.sample.iter().copied().map(place));
    chart.add_diagonal("a perfect prediction");
    chart.to_svg()
}

fn spread(result: &Fit) -> String {
    let middles = (0..BINS).map(|bin| format!("{:.2}", (bin as f64 + 0.5) / BINS as f64));
    let mut chart = Chart::bars("", "stubbornness", "users", middles);
    for fitted in result.candidates.iter().take(CANDIDATES_DRAWN) {
        let mut counts = [0.0; BINS];
        for value in fit::fitted_values(fitted) {
            counts[((value * BINS as f64) as usize).min(BINS - 1)] += 1.0;
        }
        let name = if result.candidates.len() > 1 { &fitted.candidate[..] } else { "" };
        chart.add(name, (0..).map(f64::from).zip(counts));
    }
    chart.to_svg()
        + &paragraph("small", "Of the users who have enough data. At 1 a person never moves, and at 0 only follows.")
}
