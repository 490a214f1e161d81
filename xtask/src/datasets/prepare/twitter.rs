//! Twitter: sentiment as opinion, and retweets as influence.

use anyhow::{Result, ensure};
use clap::Args;
use fjvote::{Campaign, Dataset, Election, Users};
use foldhash::HashSet;
use rand::{RngExt, SeedableRng};
use vader_parity::SentimentIntensityAnalyzer;

use super::tweets::{ElectionTable, Tweet, from_json};
use super::{Census, Common, Counts, influence, raw};

const FROM_THE_TABLE: &str = "prepared from the election table, which has replies and two parties where the paper has \
                              retweets and four, with random stubbornness";

/// Tweets as JSON lines (API v1.1, or v2 pages, streams or flattened), or the US election 2020 table
///
/// An opinion is the user's mean VADER sentiment about the candidate, moved from [-1, 1] to [0, 1], and 0.5
/// without a tweet about it. The table's scores are first divided by the largest. Stubbornness is random.
/// A tweet that is there twice counts once. The table has replies in place of retweets, and only two parties.
#[derive(Args)]
pub struct Twitter {
    #[command(flatten)]
    pub common: Common,
    /// A candidate, and the words or phrases that make a tweet about it. In the table they match PartyName
    #[arg(long, required = true, value_name = "NAME=word,word", value_parser = candidate)]
    pub candidate: Vec<Candidate>,
    /// Its name among the prepared datasets
    #[arg(long, default_value = "twitter-election")]
    pub name: String,
    /// The seed of the stubbornness
    #[arg(long, default_value_t = 1)]
    rng_seed: u64,
}

#[derive(Clone)]
pub struct Candidate {
    pub name: String,
    /// As [`spaced_words`] gives them.
    phrases: Vec<String>,
}

fn candidate(text: &str) -> Result<Candidate, &'static str> {
    let (name, list) = text.split_once('=').ok_or("expected NAME=word,word")?;
    let phrases: Vec<String> = list.split(',').map(spaced_words).filter(|phrase| !phrase.trim().is_empty()).collect();
    if name.is_empty() || phrases.is_empty() {
        Err("expected a name and at least one word")
    } else {
        Ok(Candidate { name: name.into(), phrases })
    }
}

/// The words in lower case with a space on each side, so that a phrase matches only whole words, also in a hashtag.
fn spaced_words(text: &str) -> String {
    text.to_lowercase()
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .fold(" ".into(), |all, word| all + word + " ")
}

/// The sums over one user's tweets about one candidate.
#[derive(Clone, Default)]
struct Sentiments {
    by_vader: f64,
    /// The table's scores, which are not bounded by 1.
    by_table: f64,
    tweets: f64,
}

impl Sentiments {
    fn opinion(&self, largest_score: f64) -> f64 {
        let mean = (self.by_vader + self.by_table / largest_score.max(1.0)) / self.tweets.max(1.0);
        (0.5 + mean / 2.0).clamp(0.0, 1.0)
    }
}

#[derive(Default)]
struct Totals {
    users: Users,
    /// The ids of the tweets so far.
    seen: HashSet<u64>,
    counts: Counts,
    /// For each user, one for each candidate.
    sentiments: Vec<Sentiments>,
    largest_score: f64,
}

impl Twitter {
    pub(super) fn read(&self, census: &mut Census) -> Result<Dataset> {
        let analyzer = SentimentIntensityAnalyzer::new();
        let width = self.candidate.len();
        let mut totals = Totals::default();
        let judge = |tweet: Tweet| {
            let words = spaced_words(&tweet.text);
            let about: Vec<usize> = (0..width)
                .filter(|&candidate| self.candidate[candidate].phrases.iter().any(|phrase| words.contains(phrase)))
                .collect();
            let sentiment = tweet
                .score
                .unwrap_or_else(|| if about.is_empty() { 0.0 } else { analyzer.polarity_scores(&tweet.text).compound });
            (tweet, about, sentiment)
        };
        let mut has_table = false;
        raw::for_each_file(&self.common.raw, &|_, _| true, &mut |name, input| {
            let table = ElectionTable::from_header(
                String::from_utf8_lossy(input.fill_buf()?).lines().next().unwrap_or_default(),
            );
            has_table |= table.is_some();
            let parse = |line: &[u8]| {
                let tweets = table.as_ref().map_or_else(|| from_json(line), |table| vec![table.tweet(line)]);
                tweets.into_iter().map(|tweet| tweet.map(judge)).collect::<Vec<_>>()
            };
            raw::for_each_line(input, parse, |tweets, line| {
                for tweet in tweets.into_iter().filter(|_| table.is_none() || line > 1) {
                    match tweet {
                        Some((tweet, about, sentiment)) => totals.add(&tweet, &about, sentiment, width, census)?,
                        None => census.broken("broken records", || format!("{name}, line {line}")),
                    }
                }
                Ok(())
            })
        })?;

        let users = totals.users.len();
        totals.sentiments.resize(users * width, Sentiments::default());
        let influence = influence(users, totals.counts, self.common.mu)?;
        let mut rng = rand_pcg::Pcg64Dxsm::seed_from_u64(self.rng_seed);
        let mut campaigns = Vec::new();
        for (candidate, Candidate { name, .. }) in self.candidate.iter().enumerate() {
            let sentiments = || totals.sentiments.iter().skip(candidate).step_by(width);
            ensure!(sentiments().any(|sums| sums.tweets > 0.0), "no tweet is about {name:?}; check its words");
            let opinions: Vec<f64> = sentiments().map(|sums| sums.opinion(totals.largest_score)).collect();
            let stubbornness: Vec<f64> = (0..users).map(|_| rng.random()).collect();
            campaigns.push(Campaign::new(name, influence.clone(), opinions, stubbornness)?);
        }
        let origin = if has_table { FROM_THE_TABLE } else { "prepared from tweets, with random stubbornness" };
        Ok(Dataset::from(Election::new(totals.users, campaigns)?).with_origin(origin))
    }
}

impl Totals {
    fn add(&mut self, tweet: &Tweet, about: &[usize], sentiment: f64, width: usize, census: &mut Census) -> Result<()> {
        if tweet.id.is_some_and(|id| !self.seen.insert(id)) {
            census.count("repeats of a tweet, left out");
            return Ok(());
        }
        census.count(if about.is_empty() { "tweets about no candidate" } else { "tweets about a candidate" });
        if tweet.orphan {
            census.count("retweets whose original author is not in the file");
        }
        let author = self.users.intern(&tweet.author)?;
        if let Some(influencer) = tweet.influencer.as_ref().filter(|&influencer| *influencer != tweet.author) {
            *self.counts.entry((self.users.intern(influencer)?, author)).or_default() += 1;
        }
        self.sentiments.resize(self.users.len() * width, Sentiments::default());
        for candidate in about {
            let sums = &mut self.sentiments[author as usize * width + candidate];
            if tweet.score.is_some() {
                sums.by_table += sentiment;
            } else {
                sums.by_vader += sentiment;
            }
            sums.tweets += 1.0;
            self.largest_score = self.largest_score.max(sentiment.abs());
        }
        Ok(())
    }
}
