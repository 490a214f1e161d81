//! The page of a comparison.

use fjvote_analysis::{Comparison, Method, Trial};

use super::terms::{self, Term, term};
use super::{Provenance, foot, grid, page, section, verdict};
use crate::format::{capitalized, change, number};
use crate::{Chart, comparison, scenarios, summary};

/// The page for `compare`.
pub fn comparison(result: &Comparison, provenance: &Provenance) -> String {
    let heading = comparison::verdict(result);
    let (gains, times) = charts(result);
    let seed = summary::seed_meaning(result.persuasion, result.lever, "the campaign's side");
    let mut terms = terms::of_a_vote(seed, (&result.score, result.score_meaning), result.scenarios.is_some());
    let meaning = "How much a method's seeds change the score. Each method gets k seeds, or a budget of k.";
    terms.push(term(&capitalized(change(result.oppose)), meaning));
    let body = verdict(&heading, comparison::sentences(result), terms, true)
        + &grid([
            section(&format!("The {} from each method's seeds", change(result.oppose)), &gains.to_svg()),
            section("How long each method takes", &times.to_svg()),
        ])
        + &section("Every trial", &comparison::trials(result).to_html())
        + &terms::list(table_terms(result));
    let vote = format!(
        "The vote is held after {} steps, and every method's seeds are scored exactly{}.",
        number(result.horizon as f64),
        if result.scenarios.is_some() { " in the same scenarios" } else { "" }
    );
    let drawn = result.scenarios.iter().flat_map(|uncertainty| scenarios::assumptions(uncertainty, result.users));
    let assumptions = [vote].into_iter().chain(drawn).chain(result.notes.iter().cloned());
    page(&heading, &(body + &foot(assumptions.collect(), provenance)))
}

/// The table's last columns, and the methods that were compared.
fn table_terms(result: &Comparison) -> Vec<Term> {
    let wins = if result.scenarios.is_some() { "The share of scenarios in which" } else { "Whether" };
    let columns = [
        term(
            "Of best",
            format!("The method's {} as a share of the largest one with the same k.", change(result.oppose)),
        ),
        term(
            &capitalized(comparison::wins_heading(result)),
            format!("{wins} the candidate wins, with the method's seeds in place."),
        ),
    ];
    let compared = Method::ALL.iter().filter(|method| result.rows.iter().any(|trial| trial.method == method.name()));
    columns.into_iter().chain(compared.map(|&method| term(method.name(), method.meaning()))).collect()
}

/// Each method's gains, and its times: as bars if there is one budget, and otherwise as lines over the budgets.
fn charts(result: &Comparison) -> (Chart, Chart) {
    let mut methods: Vec<&str> = Vec::new();
    for trial in &result.rows {
        if !methods.contains(&trial.method.as_str()) {
            methods.push(&trial.method);
        }
    }
    let one_budget = result.rows.windows(2).all(|pair| pair[0].k == pair[1].k);
    let new =
        |y: &str| if one_budget { Chart::bars("", "methods", y, [""]) } else { Chart::lines("", "seeds or budget", y) };
    let x = |k: f64| if one_budget { 0.0 } else { k };
    let mut gains = new(change(result.oppose)).with_zero();
    let mut times = new("seconds (log scale)").with_log_y();
    for method in methods {
        let trials: Vec<&Trial> = result.rows.iter().filter(|trial| trial.method == method).collect();
        gains.add(method, trials.iter().filter_map(|trial| Some((x(trial.k), trial.gain?))));
        times.add(method, trials.iter().filter_map(|trial| Some((x(trial.k), trial.seconds?))));
    }
    (gains, times)
}
