//! Districts from an attribute of the users, and what happens in each.

use std::collections::HashSet;

use fjvote_graph::Election;
use fjvote_select::Scorer;
use fjvote_voting::{Districts, Rounds, winner};
use serde::Serialize;

use crate::{Analysis, Error};

/// What programs write in a cell that has no value.
const NO_DISTRICT: [&str; 7] = ["", "NA", "NaN", "nan", "<NA>", "#N/A", "NULL"];

/// One district, without the target's seeds and with them.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct DistrictResult {
    /// Its name.
    pub district: String,
    /// What its winner takes.
    pub seats: f64,
    /// How many of the seeds vote in it.
    pub seeds: usize,
    /// None for a tie.
    pub winner_before: Option<String>,
    /// The same with the seeds.
    pub winner_after: Option<String>,
    /// The highest score less the next.
    pub margin_before: f64,
    /// The same with the seeds.
    pub margin_after: f64,
    /// The target's score less the best rival's.
    pub lead_before: f64,
    /// The same with the seeds.
    pub lead_after: f64,
}

impl DistrictResult {
    /// Whether the seeds change who takes its seats.
    pub fn changes_hands(&self) -> bool {
        self.winner_before != self.winner_after
    }
}

/// The districts that are the labels of this attribute, with one seat each. Every user must have a label, and
/// a mark such as `NA` is none. Where some have `2` and others `2.0`, that is one district.
///
/// # Errors
/// If there is no such attribute, or a user has no label.
pub fn districts_by<'a>(election: &'a Election, attribute: &str) -> Result<Districts, Error> {
    let found = election.attributes().find(|known| known.name() == attribute);
    let labels = found.ok_or_else(|| Error::UnknownAttribute(attribute.to_owned()))?;
    let users = 0..election.users().len() as u32;
    let mut without = users.clone().filter(|&user| NO_DISTRICT.contains(&labels.label(user)));
    match without.next() {
        Some(user) => {
            let id = election.users().id(user).into();
            Err(Error::NoDistrict { column: attribute.to_owned(), id, others: without.count() })
        }
        None => {
            let all: HashSet<&str> = users.clone().map(|user| labels.label(user)).collect();
            let is_known_number = |whole: &&str| whole.parse::<i64>().is_ok() && all.contains(whole);
            let name = |label: &'a str| label.strip_suffix(".0").filter(is_known_number).unwrap_or(label);
            Ok(Districts::new(users.map(|user| name(labels.label(user)))))
        }
    }
}

/// Every candidate's score or seats, without the target's seeds and with them.
pub(crate) struct Scores {
    pub before: Vec<f64>,
    pub after: Vec<f64>,
    pub districts: Vec<DistrictResult>,
    /// Before and after, if the whole election is counted in rounds.
    pub rounds: Option<[Rounds; 2]>,
}

impl Analysis<'_> {
    pub(crate) fn count(&self, scorer: &Scorer, seeds: &[u32]) -> Result<Scores, Error> {
        let Some(districts) = self.question.districts() else {
            let rounds = scorer.rounds(&[])?.zip(scorer.rounds(seeds)?).map(<[Rounds; 2]>::from);
            let [before, after] = match &rounds {
                Some(rounds) => rounds.each_ref().map(Rounds::scores),
                None => [scorer.scores(&[])?, scorer.scores(seeds)?],
            };
            return Ok(Scores { before, after, districts: Vec::new(), rounds });
        };
        let before = scorer.district_scores(&[])?;
        let after = scorer.district_scores(seeds)?;
        let mut seeds_in = vec![0; districts.len()];
        for &seed in seeds {
            seeds_in[districts.of_users()[seed as usize] as usize] += 1;
        }
        let target = self.question.target();
        let name = |scores: &[f64]| winner(scores).map(|winner| self.election.campaigns()[winner].name().to_owned());
        let margin = |scores: &[f64]| winner(scores).map_or(0.0, |winner| lead(scores, winner));
        let result = |district: usize| DistrictResult {
            district: districts.names()[district].clone(),
            seats: districts.seats()[district],
            seeds: seeds_in[district],
            winner_before: name(&before[district]),
            winner_after: name(&after[district]),
            margin_before: margin(&before[district]),
            margin_after: margin(&after[district]),
            lead_before: lead(&before[district], target),
            lead_after: lead(&after[district], target),
        };
        let candidates = self.election.campaigns().len();
        Ok(Scores {
            districts: (0..districts.len()).map(result).collect(),
            before: districts.seats_won(&before, candidates),
            after: districts.seats_won(&after, candidates),
            rounds: None,
        })
    }
}

/// A candidate's score less the best of the others'.
pub(crate) fn lead(scores: &[f64], candidate: usize) -> f64 {
    let others = scores.iter().enumerate().filter(|&(other, _)| other != candidate);
    scores[candidate] - others.map(|(_, &score)| score).fold(0.0, f64::max)
}
