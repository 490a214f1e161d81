//! The sentences and tables of an audit, which the terminal and the page share.

use fjvote_analysis::{Attack, Audit, Exposure, Lever};

use crate::format::{at_most, capitalized, counted, ids, named, needed, number, percent, telling};
use crate::{Table, rounds, scenarios, standing, summary};

/// Who wins, and how safely.
pub(crate) fn verdict(audit: &Audit) -> String {
    match &audit.winner {
        Some(winner) => {
            let how_often = audit.scenarios.as_ref().map_or(String::new(), |uncertainty| {
                format!(" in {} of {}", percent(uncertainty.win_chance_before), counted(uncertainty.tested, "scenario"))
            });
            let safety = safety(audit, audit.unprotected.as_ref().unwrap_or(&audit.exposure));
            format!("The winner is {}{how_often}. {}", named(winner), capitalized(&safety))
        }
        None => "Nobody wins, since the leading candidates are tied. There is no result to overturn.".into(),
    }
}

fn people(count: f64) -> String {
    format!("{} {}", number(count), if count == 1.0 { "person" } else { "people" })
}

/// What it takes to overturn the result. The sentence has no capital, so that a clause can come before it.
fn safety(audit: &Audit, exposure: &Exposure) -> String {
    let found = match exposure.cost {
        Some(cost) if audit.has_costs => format!("spending {} on persuasion would overturn the result", number(cost)),
        Some(cost) => format!("persuading {} would overturn the result", people(cost)),
        None if exposure.can_overturn == Some(false) => {
            return "no campaign could overturn the result, even with every eligible user.".into();
        }
        None => "no campaign was found that overturns the result".into(),
    };
    if let Some(chance) = audit.scenarios.as_ref().and_then(|uncertainty| uncertainty.chance) {
        return match exposure.attacks.first() {
            Some(cheapest) if cheapest.cost.is_some() && cheapest.seeds.is_empty() => {
                format!(
                    "the result is open, since it fails in at least {} of the scenarios without any campaign.",
                    percent(chance)
                )
            }
            _ => format!("{found} in at least {} of the scenarios.", percent(chance)),
        };
    }
    match (telling(exposure.floor, audit.has_costs), exposure.cost) {
        (Some(floor), Some(_)) => format!("{found}, and {}.", needed(floor, audit.has_costs)),
        (Some(floor), None) if audit.has_costs => format!("{found}. If one exists, {}.", needed(floor, true)),
        (Some(floor), None) => format!("{found}. If one exists, it needs at least {}.", people(floor)),
        (None, Some(_)) if exposure.optimal => format!("{found}."),
        (None, Some(_)) => format!("{found}, and a smaller campaign might do so too."),
        (None, None) => format!("{found}, but it is not proven that none exists."),
    }
}

/// The result, and what protection does.
pub(crate) fn sentences(audit: &Audit) -> Vec<String> {
    let mut sentences = Vec::new();
    if let Some(winner) = &audit.winner
        && let Some(score) = audit.standings.get(winner)
    {
        sentences.push(format!(
            "Without an attack, the winner's {} {} is {}{}.",
            summary::measure(&audit.score, audit.in_seats, audit.scenarios.is_some()),
            summary::moment_of(audit.horizon, audit.equilibrium_error),
            number(score),
            standing::place(&audit.standings, winner, None)
        ));
    }
    sentences.extend(audit.scenarios.as_ref().map(|uncertainty| scenarios::unknowns(uncertainty, audit.users)));
    sentences.extend(rounds::reversal(audit.rounds.as_deref(), audit.scenarios.is_some()));
    if let Some(unprotected) = &audit.unprotected {
        sentences.push(format!(
            "With {} protected, {}",
            people(audit.protected.len() as f64),
            safety(audit, &audit.exposure)
        ));
        let is_in_vain = unprotected.cost.is_some() && unprotected.cost == audit.exposure.cost;
        sentences.extend(is_in_vain.then(|| "This protection does not make the cheapest attack any harder.".into()));
    }
    let start = if audit.unprotected.is_some() { "with the same protection, " } else { "" };
    let amount = |need: f64| if audit.has_costs { format!("a budget of {}", number(need)) } else { people(need) };
    let cost = |uncertainty| scenarios::cost(uncertainty, start, "overturn the result", amount);
    sentences.extend(audit.scenarios.as_ref().and_then(cost));
    sentences
}

/// What a seed is, unless it is the paper's.
pub(crate) fn unusual_seeds(audit: &Audit) -> Option<String> {
    (audit.persuasion != Some(1.0) || audit.lever != Lever::Pin.name()).then(|| seed_meaning(audit))
}

pub(crate) fn seed_meaning(audit: &Audit) -> String {
    summary::seed_meaning(audit.persuasion, audit.lever, "the attacker's side")
}

/// The best first.
pub(crate) fn standings(audit: &Audit, most: usize) -> Table {
    let mut rows: Vec<(&str, f64)> = audit.standings.iter().collect();
    rows.sort_by(|(_, a), (_, b)| b.total_cmp(a));
    let mut table = Table::new(["candidate", if audit.in_seats { "seats" } else { "score" }, "in 9 of 10"]);
    for (name, score) in rows.iter().take(most) {
        let range = audit.scenarios.as_ref().and_then(|uncertainty| uncertainty.before.get(name)).map(scenarios::range);
        table.push([(*name).to_owned(), number(*score), range.unwrap_or_default()]);
    }
    if rows.len() > most {
        table.push([format!("and {} more", rows.len() - most)]);
    }
    table.without_empty_columns()
}

/// For a cell or a label, where a name needs no quotes.
pub(crate) fn name(attack: &Attack) -> String {
    format!("{} {}", if attack.oppose { "against" } else { "for" }, attack.candidate)
}

/// The cheapest `most` attacks, each with the first so many `seeds`.
pub(crate) fn attacks(audit: &Audit, exposure: &Exposure, most: usize, seeds: usize) -> Table {
    let mut table =
        Table::new(["attack", if audit.has_costs { "cost" } else { "people" }, "at least", "outcome", "seeds found"]);
    for attack in exposure.attacks.iter().take(most) {
        let outcome = match (&attack.after, attack.can_overturn) {
            _ if let Some(uncertainty) = &attack.scenarios => {
                format!("succeeds in {}", percent(1.0 - uncertainty.win_chance))
            }
            (Some(after), _) => after.winner().map_or("a tie".into(), |winner| format!("{} wins", named(winner))),
            (None, Some(false)) => "cannot succeed".into(),
            (None, _) => "none found".into(),
        };
        let cost = attack.cost.map(number).unwrap_or_default();
        table.push([
            name(attack),
            cost,
            telling(attack.floor, audit.has_costs).map(at_most).unwrap_or_default(),
            outcome,
            ids(&attack.seeds, seeds),
        ]);
    }
    if exposure.attacks.len() > most {
        table.push([format!("and {} more", exposure.attacks.len() - most)]);
    }
    table.without_empty_columns()
}

/// The attacks before and after protection, each with its heading.
pub(crate) fn exposures(audit: &Audit) -> Vec<(&'static str, &Exposure)> {
    match &audit.unprotected {
        _ if audit.winner.is_none() => Vec::new(),
        Some(before) => {
            vec![("Attacks when nobody is protected", before), ("Attacks despite the protection", &audit.exposure)]
        }
        None => vec![("Attacks", &audit.exposure)],
    }
}
