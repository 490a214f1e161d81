//! The rounds of a runoff, which the terminal and the page share.

use fjvote_analysis::{Answer, Audit, Standings};

use crate::Table;
use crate::districts::Listing;
use crate::format::{named, number};

/// Of more rounds than this, the first and the last few are shown.
const ROUNDS_SHOWN: usize = 7;
const CANDIDATES_SHOWN: usize = 15;

/// The rounds without the seeds, with them, and after a reply, as far as the answer has those.
pub(crate) fn of_answer(answer: &Answer) -> Vec<Listing> {
    let is_seeded = !answer.seeds.is_empty();
    let counts = [
        (if is_seeded { " without the seeds" } else { "" }, answer.rounds_before.as_ref()),
        (" with the seeds", answer.rounds.as_ref().filter(|_| is_seeded)),
        (" after the reply", answer.reply.as_ref().and_then(|reply| reply.rounds.as_ref())),
    ];
    counts
        .into_iter()
        .filter_map(|(moment, rounds)| Some(listing(rounds?, moment, answer.scenarios.is_some())))
        .collect()
}

pub(crate) fn of_audit(audit: &Audit) -> Option<Listing> {
    Some(listing(audit.rounds.as_ref()?, "", audit.scenarios.is_some()))
}

/// Says so if the candidate with the most first choices does not win. Of several scenarios, one alone has these rounds.
pub(crate) fn reversal(rounds: Option<&[Standings]>, has_scenarios: bool) -> Option<String> {
    let rounds = rounds?;
    let leader = rounds.first()?.winner()?;
    let end = match rounds.last()?.winner() {
        Some(winner) if winner == leader => return None,
        Some(winner) => format!("{} wins the final", named(winner)),
        None => "the final is tied".into(),
    };
    let start = if has_scenarios { "In a typical scenario, " } else { "" };
    Some(format!("{start}{} has the most first choices, but {end}.", named(leader)))
}

/// A row for each candidate, those who last longest first.
fn listing(rounds: &[Standings], moment: &str, has_scenarios: bool) -> Listing {
    let shown: Vec<usize> =
        (0..rounds.len()).filter(|&round| round == 0 || round + ROUNDS_SHOWN > rounds.len()).collect();
    let title =
        |&round: &usize| if round + 1 == rounds.len() { "final".into() } else { format!("round {}", round + 1) };
    let mut table = Table::new(["candidate".to_owned()].into_iter().chain(shown.iter().map(title)));
    let course = |name: &str| rounds.iter().map_while(|round| round.get(name)).collect::<Vec<f64>>();
    let mut rows: Vec<(&str, Vec<f64>)> = rounds[0].iter().map(|(name, _)| (name, course(name))).collect();
    rows.sort_by(|(_, a), (_, b)| b.len().cmp(&a.len()).then(b[b.len() - 1].total_cmp(&a[a.len() - 1])));
    for (name, votes) in rows.iter().take(CANDIDATES_SHOWN) {
        let cells = shown.iter().map(|&round| votes.get(round).map(|&votes| number(votes)).unwrap_or_default());
        table.push([(*name).to_owned()].into_iter().chain(cells));
    }
    if rows.len() > CANDIDATES_SHOWN {
        table.push([format!("and {} more", rows.len() - CANDIDATES_SHOWN)]);
    }
    let of_one = if has_scenarios { ", in a typical scenario" } else { "" };
    Listing { heading: format!("Votes in each round{moment}{of_one}"), table }
}
