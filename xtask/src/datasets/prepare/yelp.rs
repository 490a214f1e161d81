//! Yelp: restaurant categories as candidates.

use anyhow::{Result, ensure};
use clap::Args;
use fjvote::{Campaign, Dataset, Election, Users};
use foldhash::HashSet;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use xxhash_rust::xxh3::xxh3_64;

use super::super::synthetic::YELP_CATEGORIES;
use super::{Census, Common, Counts, influence, raw, stance};

/// A visit follows a friend's if it is on the same day or up to this many days later.
const MONTH: i32 = 30;

/// The Yelp Open Dataset, in its older or newer schema
///
/// Users are those who reviewed a restaurant of the ten categories. An opinion is the mean of stars / 5,
/// or 0 without a review. A review that is there twice counts once.
#[derive(Args)]
pub struct Yelp {
    #[command(flatten)]
    pub common: Common,
    /// A user's stubbornness toward a category that they never rated. With 1, opinions settle in a few steps
    #[arg(long, default_value_t = 0.0, value_name = "0..1")]
    unrated_stubbornness: f64,
}

/// An array in older releases, and one string joined by commas in newer ones.
#[derive(Deserialize)]
#[serde(untagged)]
enum List {
    Array(Vec<String>),
    Joined(String),
}

fn items(list: &Option<List>) -> Vec<&str> {
    match list {
        Some(List::Array(items)) => items.iter().map(String::as_str).collect(),
        Some(List::Joined(text)) => text.split(',').map(str::trim).collect(),
        None => Vec::new(),
    }
}

#[derive(Deserialize)]
struct Business {
    business_id: String,
    categories: Option<List>,
}

#[derive(Deserialize)]
struct Review {
    user_id: String,
    business_id: String,
    stars: f64,
    date: String,
}

#[derive(Deserialize)]
struct User {
    user_id: String,
    friends: Option<List>,
}

struct Visit {
    user: u32,
    restaurant: u32,
    day: i32,
    month: i32,
    stars: f32,
}

impl Yelp {
    /// Passes over the files of one kind. `take` tells whether a record made sense.
    fn each<T: DeserializeOwned + Send>(
        &self,
        kind: &str,
        census: &mut Census,
        mut take: impl FnMut(T, &mut Census) -> Result<bool>,
    ) -> Result<()> {
        let mut found = false;
        let is_of_kind = |name: &str, _: &[u8]| name.contains(&format!("{kind}.json"));
        raw::for_each_file(&self.common.raw, &is_of_kind, &mut |name, input| {
            found = true;
            raw::for_each_line(
                input,
                |line| serde_json::from_slice::<T>(line).ok(),
                |record, line| {
                    if !record.map_or(Ok(false), |record| take(record, census))? {
                        census.broken("broken records", || format!("{name}, line {line}"));
                    }
                    Ok(())
                },
            )
        })?;
        ensure!(found, "{} holds no yelp_academic_dataset_{kind}.json", self.common.raw.display());
        Ok(())
    }

    pub(super) fn read(&self, census: &mut Census) -> Result<Dataset> {
        ensure!((0.0..=1.0).contains(&self.unrated_stubbornness), "--unrated-stubbornness must be from 0 to 1");
        let mut restaurants = Users::default();
        // For each restaurant, a bit for each of its categories.
        let mut kinds = Vec::<u16>::new();
        self.each("business", census, |business: Business, census| {
            let categories = items(&business.categories);
            let has = |wanted: &str| categories.iter().any(|category| category.split(" (").next() == Some(wanted));
            let kind: u16 = (0..).zip(YELP_CATEGORIES).map(|(bit, category)| u16::from(has(category)) << bit).sum();
            if kind > 0 && has("Restaurants") && restaurants.intern(&business.business_id)? as usize == kinds.len() {
                kinds.push(kind);
                census.count("restaurants of the ten categories");
            }
            Ok(true)
        })?;
        let mut users = Users::default();
        let mut visits = Vec::<Visit>::new();
        // Hashes of the reviews so far. A copy of a file that was cut or saved anew passes for another file.
        let mut seen = HashSet::<u64>::default();
        self.each("review", census, |review: Review, census| {
            let Some((day, month)) = day_and_month(&review.date).filter(|_| (1.0..=5.0).contains(&review.stars)) else {
                return Ok(false);
            };
            if let Some(restaurant) = restaurants.find(&review.business_id) {
                let Review { user_id, date, stars, .. } = &review;
                if !seen.insert(xxh3_64(format!("{user_id} {restaurant} {date} {stars}").as_bytes())) {
                    census.count("repeats of a review, left out");
                    return Ok(true);
                }
                visits.push(Visit {
                    user: users.intern(&review.user_id)?,
                    restaurant,
                    day,
                    month,
                    stars: review.stars as f32,
                });
                census.count("reviews of them");
            }
            Ok(true)
        })?;
        ensure!(!users.is_empty(), "no review is of a restaurant in the ten categories");
        let mut friends = HashSet::<(u32, u32)>::default();
        self.each("user", census, |record: User, _| {
            let pair = |friend: &&str| {
                Some((users.find(&record.user_id)?, users.find(friend)?)).filter(|pair| pair.0 != pair.1)
            };
            friends.extend(items(&record.friends).iter().filter_map(pair).map(|(a, b)| (a.min(b), a.max(b))));
            Ok(true)
        })?;

        let is_of = |visit: &Visit, category: usize| kinds[visit.restaurant as usize] >> category & 1 == 1;
        visits.sort_by_key(|visit| (visit.restaurant, visit.day));
        let mut counts = vec![Counts::default(); YELP_CATEGORIES.len()];
        for visits in visits.chunk_by(|a, b| a.restaurant == b.restaurant) {
            for visit in visits {
                let window = visits.partition_point(|other| other.day < visit.day - MONTH)
                    ..visits.partition_point(|other| other.day <= visit.day);
                let leaders: HashSet<u32> = visits[window]
                    .iter()
                    .map(|other| other.user)
                    .filter(|&other| friends.contains(&(other.min(visit.user), other.max(visit.user))))
                    .collect();
                for (_, counts) in counts.iter_mut().enumerate().filter(|(bit, _)| is_of(visit, *bit)) {
                    leaders.iter().for_each(|&leader| *counts.entry((leader, visit.user)).or_default() += 1);
                }
            }
        }
        visits.sort_by_key(|visit| (visit.user, visit.month));
        let mut campaigns = Vec::new();
        for (bit, (category, counts)) in YELP_CATEGORIES.into_iter().zip(counts).enumerate() {
            let month = |visits: &[Visit]| {
                let own = visits.iter().filter(|visit| is_of(visit, bit));
                Some(own.fold((0.0f64, 0.0f64), |sum, visit| (sum.0 + f64::from(visit.stars) / 5.0, sum.1 + 1.0)))
                    .filter(|sum| sum.1 > 0.0)
            };
            let user = |visits: &[Visit]| {
                let months: Vec<_> = visits.chunk_by(|a, b| a.month == b.month).filter_map(month).collect();
                stance(&months, self.unrated_stubbornness)
            };
            let (opinions, stubbornness): (Vec<f64>, Vec<f64>) =
                visits.chunk_by(|a, b| a.user == b.user).map(user).unzip();
            campaigns.push(Campaign::new(
                category,
                influence(users.len(), counts, self.common.mu)?,
                opinions,
                stubbornness,
            )?);
        }
        Ok(Dataset::from(Election::new(users, campaigns)?).with_origin("prepared from the Yelp Open Dataset"))
    }
}

/// A count of days and one of months, from `YYYY-MM-DD` with or without a time.
fn day_and_month(date: &str) -> Option<(i32, i32)> {
    let part = |span: std::ops::Range<usize>, most| {
        date.get(span)?.parse::<i32>().ok().filter(|part| (1..=most).contains(part))
    };
    let (year, month, day) = (part(0..4, 9999)?, part(5..7, 12)?, part(8..10, 31)?);
    // Counting from March puts the leap day at the end of the year.
    let (years, months) = (year - i32::from(month < 3), (month + 9) % 12);
    Some((365 * years + years / 4 - years / 100 + years / 400 + (153 * months + 2) / 5 + day, 12 * year + month))
}
