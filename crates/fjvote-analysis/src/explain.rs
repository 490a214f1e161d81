//! Why the result moved: whose votes changed, and in which groups.

use fjvote_graph::Attribute;
use fjvote_select::Side;
use serde::Serialize;

use crate::{Analysis, Error, Standings};

/// Users for whom the target became the first choice, or under seeds against it, ceased to be.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Move {
    /// Their first choice when it is not the target; none for a tie.
    pub from: Option<String>,
    /// How many they are, by voter weight.
    pub votes: f64,
}

/// The result among the users who share one label.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct GroupStandings {
    /// The label; empty for users who have none.
    pub group: String,
    /// How many users have it.
    pub users: usize,
    /// How many of them are seeds.
    pub seeds: usize,
    /// The scores among them without seeds.
    pub before: Standings,
    /// The scores among them with the seeds.
    pub after: Standings,
}

/// Every opinion at the horizon, without the target's seeds and with them.
pub(crate) struct Shift {
    after: Vec<Vec<f64>>,
    own_before: Vec<f64>,
    target: usize,
}

impl Shift {
    /// One row a candidate: before, and after.
    pub fn rows(&self) -> [Vec<&[f64]>; 2] {
        let after: Vec<&[f64]> = self.after.iter().map(Vec::as_slice).collect();
        // The target's seeds move no opinion of a rival.
        let mut before = after.clone();
        before[self.target] = &self.own_before;
        [before, after]
    }
}

impl Analysis<'_> {
    pub(crate) fn shift(&self, seeds: &[u32]) -> Result<Shift, Error> {
        let target = self.question.target();
        let own_before =
            fjvote_dynamics::opinions(&self.election.campaigns()[target], &[], self.question.horizon(), self.monitor)?;
        Ok(Shift { after: self.opinions(seeds)?, own_before, target })
    }

    pub(crate) fn voter_weight(&self, user: usize) -> f64 {
        self.question.voter_weights().map_or(1.0, |weights| weights[user])
    }

    /// Largest first.
    pub(crate) fn moves(&self, shift: &Shift) -> Vec<Move> {
        let rule = self.question.rule();
        let mut rows = shift.rows();
        // Votes lost are votes won, with time turned round.
        if self.question.side() == Side::Against {
            rows.reverse();
        }
        let [before, after] = rows;
        // Those who now put the target first, by whom they put first before. The last entry is for a tie.
        let mut votes = vec![0.0; before.len() + 1];
        for user in (0..shift.own_before.len()).filter(|&user| rule.rank(&after, shift.target, user) == 1) {
            votes[rule.first_choice(&before, user).unwrap_or(before.len())] += self.voter_weight(user);
        }
        votes[shift.target] = 0.0;
        let names = self.election.candidates().map(|name| Some(name.to_owned())).chain([None]);
        let mut moves: Vec<Move> =
            names.zip(votes).filter(|&(_, votes)| votes > 0.0).map(|(from, votes)| Move { from, votes }).collect();
        moves.sort_by(|a, b| b.votes.total_cmp(&a.votes));
        moves
    }

    /// Whom each of these users puts first by its initial opinions, if that is one candidate and is known.
    pub(crate) fn first_choices(&self, users: &[u32]) -> Vec<Option<String>> {
        let campaigns = self.election.campaigns();
        let rows: Vec<&[f64]> = campaigns.iter().map(|campaign| campaign.opinions()).collect();
        let name = |user: usize| {
            let is_known = rows.len() > 1 && rows.iter().all(|row| !row[user].is_nan());
            let first = self.question.rule().first_choice(&rows, user).filter(|_| is_known)?;
            Some(campaigns[first].name().to_owned())
        };
        users.iter().map(|&user| name(user as usize)).collect()
    }

    /// How many of these seeds start out on the other side.
    pub(crate) fn converts(&self, seeds: &[u32]) -> usize {
        let rule = self.question.rule();
        let target = self.question.target();
        let rows: Vec<&[f64]> = self.election.campaigns().iter().map(|campaign| campaign.opinions()).collect();
        let is_convert = |user: usize| match self.question.side() {
            Side::For => rows.iter().any(|rival| rule.beats(rival[user], rows[target][user])),
            Side::Against => rows.len() > 1 && rule.rank(&rows, target, user) == 1,
        };
        seeds.iter().filter(|&&seed| is_convert(seed as usize)).count()
    }

    pub(crate) fn grouping(&self) -> Result<Option<&Attribute>, Error> {
        let find = |name: &String| {
            self.election
                .attributes()
                .find(|attribute| attribute.name() == name)
                .ok_or_else(|| Error::UnknownAttribute(name.clone()))
        };
        self.group_by.as_ref().map(find).transpose()
    }

    /// Largest first.
    pub(crate) fn groups(
        &self,
        attribute: &Attribute,
        shift: &Shift,
        seeds: &[u32],
    ) -> Result<Vec<GroupStandings>, Error> {
        let mut members = vec![Vec::new(); attribute.labels().len()];
        attribute.codes().iter().enumerate().for_each(|(user, &code)| members[code as usize].push(user));
        let mut seeded = vec![0; attribute.labels().len()];
        seeds.iter().for_each(|&seed| seeded[attribute.codes()[seed as usize] as usize] += 1);
        let mut groups = Vec::new();
        for ((label, members), seeds) in attribute.labels().iter().zip(members).zip(seeded) {
            if members.is_empty() {
                continue;
            }
            let among = |values: &[f64]| members.iter().map(|&user| values[user]).collect::<Vec<f64>>();
            let weights = self.question.voter_weights().map(among);
            let [before, after] = shift.rows().map(|rows| {
                let scores =
                    self.question.rule().tally(&rows.into_iter().map(among).collect::<Vec<_>>(), weights.as_deref());
                scores.map(|scores| Standings::new(self.election, &scores))
            });
            groups.push(GroupStandings {
                group: label.clone(),
                users: members.len(),
                seeds,
                before: before?,
                after: after?,
            });
        }
        groups.sort_by_key(|group| std::cmp::Reverse(group.users));
        Ok(groups)
    }
}
