//! The one table of the headings that people and programs give to columns. Each is written as its
//! [`key`](super::columns::key), so without case, spaces or punctuation.

pub(crate) type Headings = &'static [&'static str];

/// Headings for the two ends of an edge.
pub(crate) struct Ends {
    pub sources: Headings,
    pub targets: Headings,
    pub relation: Relation,
}

/// What a pair of headings says of an edge.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Relation {
    /// It runs from the source to the target.
    Points,
    /// The source answered a survey and named the target, or perhaps nobody.
    Names,
    /// The source follows the target, so influence runs the other way.
    Follows,
}

const fn ends(sources: Headings, relation: Relation, targets: Headings) -> Ends {
    Ends { sources, targets, relation }
}

/// The first pair that a table has counts.
#[rustfmt::skip]
pub(crate) const ENDS: [Ends; 17] = [
    ends(&["source", "from", "src"], Relation::Points, &["target", "to", "dst", "dest", "destination", "tgt", "trg"]),
    ends(&["sender"], Relation::Points, &["receiver", "recipient"]),
    ends(&["influencer"], Relation::Points, &["influenced", "influencee"]),
    ends(&["origin"], Relation::Points, &["destination"]),
    ends(&["startnode", "startid"], Relation::Points, &["endnode", "endid"]),
    ends(&["tail"], Relation::Points, &["head"]),
    ends(&["caller"], Relation::Points, &["callee"]),
    ends(&["vertex1", "node1", "user1", "person1", "actor1", "id1"], Relation::Points, &["vertex2", "node2", "user2", "person2", "actor2", "id2"]),
    ends(&["nodea", "usera", "persona"], Relation::Points, &["nodeb", "userb", "personb"]),
    ends(&["u"], Relation::Points, &["v"]),
    ends(&["i"], Relation::Points, &["j"]),
    ends(&["ego"], Relation::Names, &["alter"]),
    ends(&["respondent", "nominator"], Relation::Names, &["nominee", "alter", "friend"]),
    ends(&["follower", "followers", "followedby", "subscriber"], Relation::Follows,
         &["followee", "followed", "following", "follows", "leader", "influencer"]),
    ends(&["retweeter", "retweetedby"], Relation::Follows, &["retweeted", "retweetee", "author", "originalauthor"]),
    ends(&["mentioner"], Relation::Follows, &["mentioned"]),
    ends(&["citing"], Relation::Follows, &["cited"]),
];

/// What may stand before or after those, as in `FromNodeId` and `user_to`.
pub(crate) const END_AFFIXES: Headings =
    &["", "id", "node", "nodeid", "user", "userid", "name", "screenname", "vertex"];

/// A column of the users whom the rows are about. Beside one of these, no other column of numbers is taken for them.
pub(crate) const IDS: Headings = &["id", "user", "userid", "node", "nodeid", "voter", "voterid", "vertex"];

/// The same, but these can also head a column beside the ids.
#[rustfmt::skip]
pub(crate) const PERSONS: Headings = &[
    "username", "screenname", "name", "yourname", "person", "personid", "respondent", "respondentid", "participant",
    "participantid", "recordid", "studyid", "subjectid", "ego", "egoid",
];

/// The users of a list. R calls a saved vector x.
pub(crate) const LISTED: Headings = &["seed", "seeds", "users", "ids", "x"];

/// The last word of a heading whose column says of each user whether it is chosen.
pub(crate) const CHOICES: Headings =
    &["seed", "seeds", "keep", "kept", "only", "eligible", "exclude", "excluded", "selected", "chosen"];

/// How a word begins in the heading of a slot for somebody whom a respondent names.
#[rustfmt::skip]
pub(crate) const SLOTS: Headings = &[
    "friend", "alter", "nom", "contact", "peer", "choice", "pick", "advis", "advice", "neighbo", "follow", "colleague",
    "partner", "buddy", "confidant", "target", "tie",
];

/// The row numbers of pandas and R, even after being read and saved again.
#[rustfmt::skip]
pub(crate) const ROW_NUMBERS: Headings = &[
    "", "index", "indexlevel0", "level0", "nulldaskindex", "row", "rowid", "rownames", "rowname", "unnamed0",
    "unnamed01", "unnamed02",
];

/// These mean row numbers only where the values count up. R calls an unnamed first column X.
pub(crate) const COUNTERS: Headings = &["x", "x1", "rank", "no", "nr", "n", "edge", "edgeid"];

/// What stands before the number in the headings that R, pandas, polars, Spark, Arrow and Excel make up.
pub(crate) const MADE_UP_STEMS: Headings = &["", "v", "x", "var", "c", "f", "col", "column", "level"];

/// An edge's weight. The first group that a table has counts.
pub(crate) const WEIGHTS: [Headings; 2] =
    [&["weight", "weights", "edgeweight"], &["count", "value", "strength", "freq", "frequency", "w", "n"]];

/// The last word of a heading whose numbers are labels, and so no weights.
#[rustfmt::skip]
pub(crate) const LABELS: Headings = &[
    "id", "key", "type", "kind", "label", "layer", "code", "category", "relation", "slot", "order", "index", "number",
];

/// A column that may say "undirected" or "mutual", as in Gephi and Kumu.
pub(crate) const DIRECTIONS: Headings = &["type", "direction"];

/// The last word of a heading that says when.
#[rustfmt::skip]
pub(crate) const TIMES: Headings = &[
    "time", "timestamp", "ts", "date", "datetime", "year", "month", "day", "wave", "round", "period", "t", "start", "end",
    "today",
];

/// A column within which ids may begin again. It may end in `id`.
#[rustfmt::skip]
pub(crate) const SETTINGS: Headings = &[
    "village", "school", "class", "classroom", "community", "site", "team", "network", "interview", "session",
    "networkcanvasegouuid",
];

/// What survey tools and network programs add to their exports: whole headings, beginnings, and last words.
#[rustfmt::skip]
pub(crate) const BOOKKEEPING: Headings = &[
    "deviceid", "collectorid", "responseid", "ipaddress", "durationinseconds", "locationlatitude", "locationlongitude",
    "lastpage", "startlanguage", "submitdate", "instanceid", "onset", "terminus", "duration", "timeset",
];
pub(crate) const BOOKKEEPING_STARTS: Headings = &["redcap", "networkcanvas"];
pub(crate) const BOOKKEEPING_ENDS: Headings = &["complete", "censored", "timestamp"];

/// These are bookkeeping only in an export from Qualtrics.
#[rustfmt::skip]
pub(crate) const QUALTRICS: Headings = &[
    "startdate", "enddate", "status", "progress", "finished", "recordeddate", "responseid", "distributionchannel",
    "userlanguage",
];

/// Node attributes that drawing programs add.
pub(crate) const DRAWING: Headings =
    &["id", "label", "name", "x", "y", "z", "r", "g", "b", "size", "width", "height", "shape"];

/// With the usual slip.
pub(crate) const STUBBORNNESS: Headings = &["stubbornness", "stubborness"];
pub(crate) const COSTS: Headings = &["cost", "costs", "price"];
pub(crate) const VOTER_WEIGHTS: Headings = &["weight", "weights", "voterweight", "turnout", "share", "shares"];
pub(crate) const PERSUASION: Headings = &["persuasion"];
pub(crate) const TRAITS: Headings = &["age", "gender", "sex"];
pub(crate) const SEATS: Headings = &["seats", "seat", "electors", "electoralvotes", "delegates", "mandates"];
pub(crate) const DISTRICTS: Headings = &["district", "state", "constituency", "ward", "region", "county"];

/// Facts about a user, which are never taken for candidates.
pub(crate) const NO_CANDIDATES: [Headings; 5] = [STUBBORNNESS, COSTS, VOTER_WEIGHTS, PERSUASION, TRAITS];

/// The columns of a long table.
pub(crate) const CANDIDATE: Headings = &["candidate", "candidatename"];
pub(crate) const OPINION: Headings = &["opinion", "value", "rating", "score", "support"];

/// What pandas and R call the column that was the header of a wide table.
pub(crate) const MELTED: Headings = &["variable", "name", "key", "level1", "var2", "ind", "variablename"];

/// What stands in place of an id in a row that sums up the others.
#[rustfmt::skip]
pub(crate) const SUMMARIES: Headings = &[
    "total", "totals", "grandtotal", "sum", "all", "overall", "average", "avg", "mean", "median", "std", "count",
];

/// Before a colon, these tie a column to a candidate or a grouping, as in `weight:Yes`.
pub(crate) const MARKERS: Headings = &["weight", "opinion", "stubbornness", "group"];
