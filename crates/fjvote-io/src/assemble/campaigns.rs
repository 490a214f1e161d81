//! Making a campaign of each stance.

use std::sync::Arc;

use fjvote_graph::{Campaign, Users};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Dxsm;

use crate::cell::names::find_name;
use crate::error::{Error, count, quoted, some_of};
use crate::network::{Graph, Stance};
use crate::options::{ReadOptions, Stubbornness};

/// A note names this many of the users who lack an opinion.
const EXAMPLES: usize = 3;

/// Pairs each stance with its graph and its stubbornness. A value stays unknown unless the options give it.
pub(super) fn campaigns(
    mut stances: Vec<Stance>,
    users: &Users,
    graphs: &[Graph],
    notes: &mut Vec<String>,
    options: &ReadOptions,
) -> Result<Vec<Campaign>, Error> {
    if stances.is_empty() {
        return Ok(Vec::new());
    }
    let names: Vec<String> = stances.iter().map(|stance| stance.name.clone()).collect();
    let mut graph_of = vec![graphs.iter().position(|graph| graph.candidates.is_empty()); names.len()];
    for (graph, Graph { candidates, .. }) in graphs.iter().enumerate() {
        for candidate in candidates {
            match find_name("candidate", candidate, &names) {
                Ok(position) => graph_of[position] = Some(graph),
                Err(error) if options.candidates.is_empty() => {
                    return Err(Error::new("", format!("it has weights for a candidate without opinions: {error}")));
                }
                Err(_) => {}
            }
        }
    }
    notes.extend(missing_opinions(&mut stances, users, options.missing_opinion));
    notes.extend(missing_stubbornness(&stances, users.len()).filter(|_| options.stubbornness.is_none()));
    let is_unstated = stances.iter().any(|stance| stance.stubbornness.is_none());
    let given = Arc::new(match options.stubbornness {
        Some(Stubbornness::Random) => {
            Pcg64Dxsm::seed_from_u64(options.rng_seed).random_iter().take(users.len()).collect()
        }
        Some(Stubbornness::Fixed(value)) => vec![value; users.len()],
        None if !is_unstated => Vec::new(),
        None | Some(Stubbornness::Between(..)) => vec![f64::NAN; users.len()],
    });
    let mut campaigns = Vec::new();
    for (stance, graph) in stances.into_iter().zip(graph_of) {
        let missing = || {
            Error::new(
                "",
                format!(
                    "{} has no weights; add the column \"weight:{}\", or \"weight\" for all",
                    quoted(&stance.name),
                    stance.name
                ),
            )
        };
        let influence = graphs[graph.ok_or_else(missing)?].influence.clone();
        let stubbornness =
            stance.stubbornness.filter(|_| options.stubbornness.is_none()).unwrap_or_else(|| given.clone());
        campaigns.push(
            Campaign::partial(stance.name, influence, stance.opinions, stubbornness)
                .map_err(|error| Error::new("", error))?,
        );
    }
    Ok(campaigns)
}

/// Gives the `default`, if there is one, to those who lack an opinion. The note counts them.
fn missing_opinions(stances: &mut [Stance], users: &Users, default: Option<f64>) -> Option<String> {
    let mut lacks = vec![false; users.len()];
    let mut gaps = 0;
    for stance in stances {
        for (opinion, lacks) in stance.opinions.iter_mut().zip(&mut lacks).filter(|(opinion, _)| opinion.is_nan()) {
            *opinion = default.unwrap_or(f64::NAN);
            *lacks = true;
            gaps += 1;
        }
    }
    if gaps == 0 {
        return None;
    }
    let lacking = || (0..users.len() as u32).filter(|&user| lacks[user as usize]);
    let examples = some_of(lacking().take(EXAMPLES).map(|user| users.id(user)));
    let outcome = match default {
        Some(default) => format!("set to {default} (--missing-opinion)"),
        None => "taken as unknown; if a blank means 0 or another value, say so with --missing-opinion".into(),
    };
    Some(format!(
        "opinions are missing for {} (such as {examples}), and their {} {} {outcome}",
        count(lacking().count(), "user"),
        count(gaps, "blank rating"),
        if gaps == 1 { "is" } else { "are" }
    ))
}

/// A note that counts the users who lack a stubbornness.
fn missing_stubbornness(stances: &[Stance], users: usize) -> Option<String> {
    let gaps = |values: &Arc<Vec<f64>>| values.iter().filter(|value| value.is_nan()).count();
    let most =
        stances.iter().map(|stance| stance.stubbornness.as_ref().map_or(users, gaps)).max().filter(|&most| most > 0)?;
    let whose = if most < users { format!(" for {}", count(most, "user")) } else { String::new() };
    Some(format!("the data gives no stubbornness{whose}, so it is taken as unknown (see --stubbornness)"))
}
