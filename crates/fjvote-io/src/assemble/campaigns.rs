//! Making a campaign of each stance.

use std::sync::Arc;

use fjvote_graph::Campaign;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Dxsm;

use crate::cell::names::find_name;
use crate::error::{Error, count, quoted};
use crate::network::{Graph, Stance};
use crate::opinions::DEFAULT_STUBBORNNESS;
use crate::options::{ReadOptions, Stubbornness};

/// Pairs each stance with its graph and its stubbornness.
pub(super) fn campaigns(
    stances: Vec<Stance>,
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
    let users = graphs[0].influence.users();
    let unstated = stances.iter().filter(|stance| stance.stubbornness.is_none()).count();
    if options.stubbornness.is_none() && unstated > 0 {
        let toward =
            if unstated < stances.len() { format!(" toward {}", count(unstated, "candidate")) } else { String::new() };
        notes.push(format!(
            "the data gives no stubbornness{toward}, so it is {DEFAULT_STUBBORNNESS} for everybody (--stubbornness)"
        ));
    }
    let given = Arc::new(match options.stubbornness {
        Some(Stubbornness::Random) => Pcg64Dxsm::seed_from_u64(options.rng_seed).random_iter().take(users).collect(),
        Some(Stubbornness::Fixed(value)) => vec![value; users],
        None => vec![DEFAULT_STUBBORNNESS; if unstated > 0 { users } else { 0 }],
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
            Campaign::new(stance.name, influence, stance.opinions, stubbornness)
                .map_err(|error| Error::new("", error))?,
        );
    }
    Ok(campaigns)
}
