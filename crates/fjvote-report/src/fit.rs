//! The sentences and tables of a fit, which the terminal and the page share.

use fjvote_fit::{CandidateFit, Errors, Fit};

use crate::Table;
use crate::format::{counted, number, printable, shell_word};
use crate::shorten::shortened;

/// Errors of opinions are shown with this many decimals, and with more, up to `MOST_DECIMALS`, to tell two apart.
const DECIMALS: usize = 3;
const MOST_DECIMALS: usize = 9;

/// A list of waves has this many names at most.
const WAVES_SHOWN: usize = 8;
const LONGEST_WAVE: usize = 40;

const LEFT_UNKNOWN: &str =
    "So the fitted stubbornness is not to be planned with, and the table of opinions leaves it unknown.";

/// Whether the model suits the data, as far as that is known.
pub(crate) fn verdict(fit: &Fit) -> String {
    let Some(errors) = fit.error else {
        return if fit.waves == 2 {
            "The model could not be tested, since that takes three waves and there are two.".into()
        } else {
            "The model could not be tested, since too few people answered in consecutive waves.".into()
        };
    };
    let [fitted, no_change, _] = shown(errors);
    let comparison = match fit.beats_no_change {
        Some(true) => "better than",
        _ if fitted == no_change => "no better than",
        _ => "worse than",
    };
    format!(
        "The model predicts the last wave {comparison} \"nothing changes\": it is off by {fitted}, against {no_change}."
    )
}

/// What follows from the verdict, and what it rests on.
pub(crate) fn sentences(fit: &Fit) -> Vec<String> {
    let Some(errors) = fit.error else {
        let doubt = "Nothing here shows whether it describes this group, or how far to trust its answers.";
        return [doubt]
            .into_iter()
            .chain((!fit.supports_stubbornness()).then_some(LEFT_UNKNOWN))
            .map(String::from)
            .collect();
    };
    let mut sentences = Vec::new();
    if fit.beats_no_change == Some(false) {
        sentences.push("Answers on this data deserve little trust.".into());
    }
    if fit.beyond_chance == Some(false) {
        sentences.push("The difference could be chance.".into());
    }
    if fit.beats_static == Some(false) {
        sentences.push(format!(
            "There is no evidence of influence, since a prediction in which friends are alike but do not influence each other is off by only {:.DECIMALS$}.",
            errors.static_views
        ));
        sentences.push(LEFT_UNKNOWN.into());
    } else if fit.beats_no_change == Some(true) && fit.network_helps == Some(false) {
        sentences.push(format!(
            "That is no evidence for this network, since a model in which everybody hears the group's mean is off by {:.DECIMALS$}.",
            errors.without_network
        ));
    }
    let [.., default] = shown(errors);
    sentences.push(format!(
        "The last wave was left out of a trial fit, and its {} predicted from the wave before.",
        counted(fit.predictions, "answer")
    ));
    sentences.push(format!(
        "The errors are root mean squares. With a stubbornness of 0.5 for all, the model is off by {default}."
    ));
    sentences
}

/// The fitted model's, that of no change, and the default's.
fn shown(errors: Errors) -> [String; 3] {
    let with =
        |decimals: usize| [errors.fitted, errors.no_change, errors.default].map(|error| format!("{error:.decimals$}"));
    (DECIMALS..=MOST_DECIMALS)
        .map(with)
        .find(|[fitted, no_change, _]| fitted != no_change)
        .unwrap_or_else(|| with(DECIMALS))
}

/// What was fitted, and how to use it.
pub(crate) fn usage(fit: &Fit) -> Vec<String> {
    let mut names: Vec<String> = fit.wave_names.iter().map(|name| shortened(name, LONGEST_WAVE)).collect();
    if names.len() > WAVES_SHOWN {
        names.splice(WAVES_SHOWN - 2..names.len() - 1, ["…".to_owned()]);
    }
    let mut sentences = vec![
        format!(
            "Stubbornness is fitted for {} of {}, from {}: {}.",
            number(fit.users_fitted as f64),
            counted(fit.users, "user"),
            counted(fit.waves, "wave"),
            names.join(", ")
        ),
        format!("The first wave gives the initial opinions, so the last corresponds to --horizon {}.", fit.horizon),
    ];
    if let [only] = &fit.candidates[..] {
        let target = shell_word(&printable(&only.candidate));
        sentences.push(format!("There is one candidate, so ask with --target {target} --score cumulative."));
    }
    sentences
}

/// The stubbornness of the users who have enough data, from the least.
pub(crate) fn fitted_values(fitted: &CandidateFit) -> Vec<f64> {
    let pairs = fitted.stubbornness.iter().zip(&fitted.is_fitted);
    let mut values: Vec<f64> = pairs.filter(|(_, is_fitted)| **is_fitted).map(|(&value, _)| value).collect();
    values.sort_unstable_by(f64::total_cmp);
    values
}

/// A row for each of the first `most` candidates.
pub(crate) fn candidates(fit: &Fit, most: usize) -> Table {
    let mut table =
        Table::new(["candidate", "users fitted", "common stubbornness", "middle half", "error", "of no change"]);
    for fitted in fit.candidates.iter().take(most) {
        let values = fitted_values(fitted);
        let quartile = |quarters: usize| values.get(quarters * values.len() / 4).map(|value| format!("{value:.2}"));
        let [error, no_change, _] = fitted.error.map(shown).unwrap_or_default();
        table.push([
            fitted.candidate.clone(),
            number(fitted.users_fitted as f64),
            format!("{:.2}", fitted.common),
            quartile(1).zip(quartile(3)).map(|(low, high)| format!("{low}–{high}")).unwrap_or_default(),
            error,
            no_change,
        ]);
    }
    if fit.candidates.len() > most {
        table.push([format!("and {} more", fit.candidates.len() - most)]);
    }
    table.without_empty_columns()
}
