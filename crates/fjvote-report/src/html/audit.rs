//! The page of an audit.

use fjvote_analysis::{Audit, Exposure};

use super::scenarios::of_audit;
use super::terms::{self, Term, term};
use super::{Provenance, foot, grid, listing, page, paragraph, section, verdict};
use crate::format::{counted, ids, named, telling};
use crate::shorten::shortened;
use crate::{Chart, audit, palette, rounds, scenarios, summary};

const CANDIDATES_SHOWN: usize = 20;
const ATTACKS_SHOWN: usize = 40;
const ATTACKS_DRAWN: usize = 4;
const SEEDS_OF_AN_ATTACK: usize = 12;
const PROTECTED_SHOWN: usize = 200;

/// The page for `audit`.
pub fn audit(result: &Audit, provenance: &Provenance) -> String {
    let heading = audit::verdict(result);
    let mut body = verdict(&heading, audit::sentences(result), head_terms(result), result.winner.is_some());
    let unprotected = result.unprotected.as_ref().unwrap_or(&result.exposure);
    let standings = section("The result as it stands", &audit::standings(result, CANDIDATES_SHOWN).to_html());
    let costs = unprotected.cost.map(|_| section("What each attack takes", &chart(result, unprotected)));
    let cheapest = result.exposure.attacks.first().and_then(|attack| Some((attack, attack.scenarios.as_ref()?)));
    let spread = cheapest.map(|(attack, uncertainty)| of_audit(&named(&shortened(&attack.candidate, 20)), uncertainty));
    body += &grid([standings].into_iter().chain(rounds::of_audit(result).map(listing)).chain(costs).chain(spread));
    for (heading, exposure) in audit::exposures(result) {
        body += &section(heading, &audit::attacks(result, exposure, ATTACKS_SHOWN, SEEDS_OF_AN_ATTACK).to_html());
    }
    if result.winner.is_some() {
        body += &terms::list(table_terms(result));
    }
    if !result.protected.is_empty() {
        body += &section("Whom to protect", &paragraph("", &ids(&result.protected, PROTECTED_SHOWN)));
    }
    let moment = summary::moment_of(result.horizon, result.equilibrium_error);
    let assumptions = [format!("The vote is held {moment}, among {}.", counted(result.users, "user"))];
    let drawn = result.scenarios.iter().flat_map(|uncertainty| scenarios::assumptions(uncertainty, result.users));
    let assumptions = assumptions.into_iter().chain(drawn).chain(result.notes.iter().cloned());
    page(&heading, &(body + &foot(assumptions.collect(), provenance)))
}

fn head_terms(result: &Audit) -> Vec<Term> {
    let score = (&result.score[..], result.score_meaning);
    let mut terms = terms::of_a_vote(audit::seed_meaning(result), score, result.scenarios.is_some());
    terms.extend(result.scenarios.is_none().then(terms::proof));
    terms.push(term(
        "Overturn",
        "The result is overturned once the winner no longer wins, whoever gains. A tie is enough.",
    ));
    terms.extend(result.unprotected.as_ref().map(|_| term("Protected", "A protected person cannot be persuaded.")));
    terms
}

fn table_terms(result: &Audit) -> Vec<Term> {
    let size = if result.has_costs {
        term("Cost", "What the cheapest such attack that was found spends on its seeds.")
    } else {
        term("People", "The size of the smallest such attack that was found.")
    };
    let floor = "No smaller attack of that kind can succeed. This does not cover several campaigns at once.";
    let mut terms = vec![
        term("Attack", "One campaign, for a rival or against the winner. The people whom it persuades are its seeds."),
        size,
    ];
    terms.extend(result.scenarios.is_none().then(|| term("At least", floor)));
    terms
}

fn chart(result: &Audit, unprotected: &Exposure) -> String {
    let found: Vec<_> = unprotected.attacks.iter().filter(|attack| attack.cost.is_some()).take(ATTACKS_DRAWN).collect();
    let names = found.iter().map(|attack| audit::name(attack));
    let mut chart = Chart::bars("", "attack", if result.has_costs { "cost" } else { "people" }, names);
    let positions = || (0..).map(f64::from).zip(&found);
    if result.scenarios.is_none() {
        let floors = positions().filter_map(|(x, attack)| Some((x, telling(attack.floor, result.has_costs)?)));
        chart.add_in(palette::INK, "needed at least", floors);
    }
    chart.add_in(palette::ATTACK, "cheapest found", positions().filter_map(|(x, attack)| Some((x, attack.cost?))));
    if result.unprotected.is_some() {
        let left = |candidate: &str| result.exposure.attacks.iter().find(|left| left.candidate == candidate)?.cost;
        let costs = positions().filter_map(|(x, attack)| Some((x, left(&attack.candidate)?)));
        chart.add_in(palette::HINDERED_ATTACK, "with protection", costs);
    }
    let caption = if unprotected.attacks.len() > found.len() {
        format!("The first {} of the attacks in the table below, in its order.", found.len())
    } else {
        "The attacks are in the order of the table below.".to_owned()
    };
    chart.to_svg() + &paragraph("small", &caption)
}
