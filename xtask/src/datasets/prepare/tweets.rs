//! Tweets in each of their shapes.

use serde_json::Value;
use xxhash_rust::xxh3::xxh3_64;

pub struct Tweet {
    /// What tells it from every other tweet, where the source has that.
    pub id: Option<u64>,
    pub author: String,
    /// The author of what it retweets or, in the election table, replies to.
    pub influencer: Option<String>,
    /// A retweet whose original's author is not in the file.
    pub orphan: bool,
    pub text: String,
    /// The sentiment, where the source gives one in place of the text.
    pub score: Option<f64>,
}

fn id(value: &Value) -> Option<String> {
    value.as_str().map(String::from).or_else(|| value.as_u64().map(|id| id.to_string())).filter(|id| !id.is_empty())
}

fn author(tweet: &Value) -> Option<String> {
    ["/user/id_str", "/user/id", "/author_id", "/author/id"].into_iter().find_map(|pointer| id(tweet.pointer(pointer)?))
}

fn text(tweet: &Value) -> Option<&str> {
    ["/extended_tweet/full_text", "/full_text", "/note_tweet/text", "/text"]
        .into_iter()
        .find_map(|pointer| tweet.pointer(pointer)?.as_str())
}

/// The tweets on a line of JSON: API v1.1, or a v2 page, stream item or flattened tweet. `None` stands for a broken one.
pub fn from_json(line: &[u8]) -> Vec<Option<Tweet>> {
    let Ok(record) = serde_json::from_slice::<Value>(line) else { return vec![None] };
    let included = record["includes"]["tweets"].as_array().map_or(&[][..], Vec::as_slice);
    let tweets = match &record["data"] {
        Value::Array(page) => page.iter().collect(),
        item @ Value::Object(_) => vec![item],
        // A page without results, or a notice in a stream.
        _ if ["meta", "delete", "limit"].iter().any(|key| record.get(key).is_some()) && text(&record).is_none() => {
            Vec::new()
        }
        _ => vec![&record],
    };
    let read = |tweet: &Value| {
        let reference = tweet["referenced_tweets"]
            .as_array()
            .and_then(|references| references.iter().find(|reference| reference["type"] == "retweeted"));
        let referenced = reference
            .map(|reference| included.iter().find(|other| other["id"] == reference["id"]).unwrap_or(reference));
        let original = tweet.get("retweeted_status").filter(|original| original.is_object()).or(referenced);
        let influencer = original.and_then(author);
        // A retweet's own text is cut short, so the original's is read where there is one.
        let text =
            original.and_then(text).or(text(tweet))?.replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&");
        Some(Tweet {
            id: id(&tweet["id_str"]).or_else(|| id(&tweet["id"])).and_then(|id| id.parse().ok()),
            author: author(tweet)?,
            orphan: original.is_some() && influencer.is_none(),
            influencer,
            text,
            score: None,
        })
    };
    tweets.into_iter().map(read).collect()
}

/// A spreadsheet keeps 15 of an id's 19 digits at most, and writes 1.27837E+18 or 1278370000000000000. Such an id is
/// none, and then only the whole row tells a repeat.
fn exact_id(cell: Option<&str>) -> Option<u64> {
    cell.filter(|id| !id.ends_with("0000"))?.parse().ok()
}

/// The columns of the US election table.
pub struct ElectionTable {
    needed: [usize; 4],
    id: Option<usize>,
}

impl ElectionTable {
    pub fn from_header(header: &str) -> Option<Self> {
        let find =
            |name: &str| header.split(';').position(|cell| cell.trim().trim_matches('"').eq_ignore_ascii_case(name));
        Some(Self {
            needed: [find("From-User-Id")?, find("To-User-Id")?, find("PartyName")?, find("Score")?],
            id: find("Id"),
        })
    }

    /// The party's name stands for the text.
    pub fn tweet(&self, line: &[u8]) -> Option<Tweet> {
        let line = String::from_utf8_lossy(line);
        let cells: Vec<&str> = line.split(';').map(|cell| cell.trim().trim_matches('"')).collect();
        let [from, to, party, score] = self.needed.map(|column| cells.get(column).copied());
        let is_id = |id: &&str| !id.is_empty() && id.bytes().all(|byte| byte.is_ascii_digit());
        let score = score?.replace(',', ".").parse::<f64>().ok().filter(|score| score.is_finite())?;
        Some(Tweet {
            id: self.id.map(|column| exact_id(cells.get(column).copied()).unwrap_or(xxh3_64(line.as_bytes()))),
            author: from.filter(is_id)?.into(),
            influencer: to.filter(is_id).map(String::from),
            orphan: false,
            text: party?.into(),
            score: Some(score),
        })
    }
}
