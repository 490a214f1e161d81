//! Deezer: mutual friendships, and the genres that each user likes.

use std::collections::BTreeMap;

use anyhow::{Context, Result, ensure};
use clap::Args;
use fjvote::{Campaign, Dataset, Election, Influence, Users};

use super::{Census, Common, raw};
use crate::datasets::catalogue::STUBBORNNESS;

/// The words of the four genres that most users in Hungary like.
const CANDIDATES: [&str; 4] = ["Pop", "Dance", "Rap", "Rock"];

/// One country of the Deezer networks of Rozemberczki, Davies, Sarkar and Sutton
///
/// A user is influenced equally by all its friends. The candidates are Pop, Dance, Rap and Rock, and an opinion is the
/// share of the user's liked genres that have that word in their names. Stubbornness is 0.5.
#[derive(Args)]
pub struct Deezer {
    #[command(flatten)]
    pub common: Common,
}

impl Deezer {
    pub(super) fn read(&self, census: &mut Census) -> Result<Dataset> {
        let mut likes: Vec<BTreeMap<String, Vec<String>>> = Vec::new();
        raw::for_each_file(&self.common.raw, &|name, _| name.ends_with("genres.json"), &mut |_, input| {
            likes.push(serde_json::from_reader(input).context("expected a list of genres for each user")?);
            Ok(())
        })?;
        // Each country numbers its users from 0, so they cannot be read together.
        ensure!(
            likes.len() == 1,
            "{} must hold the genres.json and the edges.csv of one country, and has {} files of genres",
            self.common.raw.display(),
            likes.len()
        );
        let likes = likes.remove(0);
        let users = Users::from_ids(likes.keys().map(String::as_str))?;

        let mut edges = Vec::new();
        raw::for_each_file(&self.common.raw, &|name, _| name.ends_with("edges.csv"), &mut |_, input| {
            for row in csv::Reader::from_reader(input).deserialize() {
                let (one, other): (String, String) = row.context("expected two users in each row")?;
                match users.find(one.trim()).zip(users.find(other.trim())) {
                    Some((one, other)) => edges.extend([(one, other, 1.0), (other, one, 1.0)]),
                    None => census.count("friendships of users whose genres are not listed"),
                }
            }
            Ok(())
        })?;
        ensure!(!edges.is_empty(), "{} has no edges.csv with these users' friendships", self.common.raw.display());
        // To be listed twice is still one friendship.
        let influence = Influence::from_edges(users.len(), edges)?.map_weights(|_| 1.0)?;

        let campaign = |word: &str| {
            let share = |genres: &Vec<String>| {
                genres.iter().filter(|genre| genre.contains(word)).count() as f64 / genres.len().max(1) as f64
            };
            let opinions: Vec<f64> = likes.values().map(share).collect();
            Campaign::new(word, influence.clone(), opinions, vec![STUBBORNNESS; likes.len()])
        };
        let campaigns = CANDIDATES.into_iter().map(campaign).collect::<Result<_, _>>()?;
        let origin = "Rozemberczki, Davies, Sarkar and Sutton, GEMSEC, 2019 (MIT)";
        Ok(Dataset::from(Election::new(users, campaigns)?).with_origin(origin))
    }
}
