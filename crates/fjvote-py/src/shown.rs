//! Outcomes in the forms that a Python result holds.

use fjvote::analysis::{Comparison, to_json};
use fjvote::report::{escape, html, text};
use fjvote::request::Fitted;
use fjvote::{Answer, Audit};
use pyo3::prelude::*;

/// An outcome, ready to be shown.
#[pyclass(frozen, get_all, module = "fjvote._core")]
pub struct Shown {
    /// What the command prints with `--json`.
    json: String,
    /// What it prints without.
    text: String,
    /// For a notebook.
    html: String,
    /// The seeds as positions, for Python to name: an answer's and its reply's, or those of each row of a
    /// comparison. An audit has its protected users, its attacks, and then those without protection.
    seed_sets: Vec<Vec<u32>>,
}

impl From<Answer> for Shown {
    fn from(answer: Answer) -> Self {
        Self {
            json: to_json(&answer).to_string(),
            text: text::answer(&answer),
            html: html::brief(&answer),
            seed_sets: [answer.seed_users].into_iter().chain(answer.reply.map(|reply| reply.seed_users)).collect(),
        }
    }
}

impl From<Comparison> for Shown {
    fn from(comparison: Comparison) -> Self {
        let text = text::comparison(&comparison);
        Self {
            json: to_json(&comparison).to_string(),
            html: preformatted(&text),
            text,
            seed_sets: comparison.rows.into_iter().map(|trial| trial.seed_users).collect(),
        }
    }
}

impl From<Audit> for Shown {
    fn from(audit: Audit) -> Self {
        let text = text::audit(&audit);
        let json = to_json(&audit).to_string();
        let attacks = [audit.exposure].into_iter().chain(audit.unprotected).flat_map(|exposure| exposure.attacks);
        let seed_sets = [audit.protected_users].into_iter().chain(attacks.map(|attack| attack.seed_users)).collect();
        Self { json, html: preformatted(&text), text, seed_sets }
    }
}

impl From<&Fitted> for Shown {
    fn from(fitted: &Fitted) -> Self {
        let text = text::fit(&fitted.fit);
        Self { json: to_json(fitted).to_string(), html: preformatted(&text), text, seed_sets: Vec::new() }
    }
}

fn preformatted(text: &str) -> String {
    format!("<pre>{}</pre>", text.lines().map(escape).collect::<Vec<_>>().join("\n"))
}
