//! Gilets jaunes: who follows whom, and one stance for each user.

use anyhow::{Context, Result, ensure};
use clap::Args;
use fjvote::{Campaign, Dataset, Election, Influence, Users};
use serde::Deserialize;

use super::{Census, Common, raw};
use crate::datasets::catalogue::STUBBORNNESS;

/// Zaman's sample of Twitter users and their stances on the gilets jaunes
///
/// A user is influenced equally by all whom it follows and who have a row. The candidate High has the stance as its
/// opinion, and Low has 1 minus that. Stubbornness is 0.5.
#[derive(Args)]
pub struct Gilets {
    #[command(flatten)]
    pub common: Common,
}

#[derive(Deserialize)]
struct Row {
    user_id: String,
    opinion_tweet: f64,
    /// The ids that the user follows, joined by commas.
    friend_names: String,
}

impl Gilets {
    pub(super) fn read(&self, census: &mut Census) -> Result<Dataset> {
        let mut rows: Vec<Row> = Vec::new();
        raw::for_each_file(&self.common.raw, &|_, _| true, &mut |_, input| {
            // The header is row 1.
            for (number, row) in (2u64..).zip(csv::Reader::from_reader(input).deserialize()) {
                let row: Row = row.context("expected the columns user_id, opinion_tweet and friend_names")?;
                let Row { user_id, opinion_tweet, .. } = &row;
                ensure!(!user_id.trim().is_empty(), "row {number} has no user_id; give it one, or remove the row");
                ensure!(
                    (0.0..=1.0).contains(opinion_tweet),
                    "row {number}: the opinion_tweet of {user_id:?} is {opinion_tweet}, and must be from 0 to 1"
                );
                rows.push(row);
            }
            Ok(())
        })?;
        ensure!(!rows.is_empty(), "{} has no users", self.common.raw.display());
        let users = Users::from_ids(rows.iter().map(|row| row.user_id.trim()))?;
        let mut edges = Vec::new();
        for (follower, row) in (0..).zip(&rows) {
            for friend in row.friend_names.split(',').map(str::trim).filter(|friend| !friend.is_empty()) {
                match users.find(friend) {
                    Some(friend) => edges.push((friend, follower, 1.0)),
                    None => census.count("follows of users who have no row"),
                }
            }
        }
        ensure!(
            !edges.is_empty(),
            "in {}, no id under friend_names is a user_id, such as {:?}; write them the same way in both columns",
            self.common.raw.display(),
            rows[0].user_id
        );
        // To be listed twice is still one follow.
        let influence = Influence::from_edges(users.len(), edges)?.map_weights(|_| 1.0)?;
        let campaign = |name: &str, opinion: fn(f64) -> f64| {
            let opinions: Vec<f64> = rows.iter().map(|row| opinion(row.opinion_tweet)).collect();
            Campaign::new(name, influence.clone(), opinions, vec![STUBBORNNESS; rows.len()])
        };
        let campaigns = vec![campaign("Low", |stance| 1.0 - stance)?, campaign("High", |stance| stance)?];
        Ok(Dataset::from(Election::new(users, campaigns)?).with_origin("Tauhid Zaman, zlisto/opinion_dynamics (MIT)"))
    }
}
