use std::fmt;

use fjvote_graph::Election;
use fjvote_io::Dataset;
use fjvote_report::{Table, number, printable};
use serde::Serialize;

/// So many of the largest audiences are listed.
const AUDIENCES_SHOWN: usize = 3;

/// What was read, and how. The fields are the keys of `fjvote inspect --json`; it prints as that command's text.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Inspection {
    /// The input, as it was named.
    pub input: String,
    /// What it was found to be.
    pub format: String,
    /// Where the data comes from, if it says.
    pub origin: String,
    /// How many users there are.
    pub users: usize,
    /// Distinct directed edges of positive weight, self-loops included.
    pub edges: usize,
    /// Users who influence themselves.
    pub self_loops: usize,
    /// Users whom nobody else influences, and who so keep their opinions.
    pub uninfluenced: usize,
    /// Distinct sets of weights: 1, unless candidates have their own.
    pub graphs: usize,
    /// The users who influence the most others, with how many. A wrong edge direction shows here.
    pub largest_audiences: Vec<(String, usize)>,
    /// The candidates' names.
    pub candidates: Vec<String>,
    /// A summary of each.
    pub campaigns: Vec<CandidateSummary>,
    /// The users who lack an opinion.
    pub unknown_opinions: usize,
    /// The users who lack a stubbornness.
    pub unknown_stubbornness: usize,
    /// The columns by which users can be grouped or labelled.
    pub attributes: Vec<String>,
    /// Every assumption made and every row dropped.
    pub notes: Vec<String>,
}

/// One candidate's data in brief.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct CandidateSummary {
    /// The candidate.
    pub name: String,
    /// The edges that have a weight for it.
    pub edges: usize,
    /// The mean of the initial opinions that are known. It is NaN if none is, and then null in JSON.
    pub mean_opinion: f64,
    /// The same for stubbornness.
    pub mean_stubbornness: f64,
}

impl Inspection {
    /// Takes O(users + edges) time.
    pub fn new(dataset: &Dataset) -> Self {
        let users = dataset.users();
        let count = |test: &dyn Fn(u32) -> bool| (0..users.len() as u32).filter(|&user| test(user)).count();
        let mean = |values: &[f64]| {
            let known = || values.iter().filter(|value| !value.is_nan());
            known().sum::<f64>() / known().count() as f64
        };
        let election = dataset.election().ok();
        let summary = |campaign: &fjvote_graph::Campaign| CandidateSummary {
            name: campaign.name().to_owned(),
            edges: campaign.influence().edge_count(),
            mean_opinion: mean(campaign.opinions()),
            mean_stubbornness: mean(campaign.stubbornness()),
        };
        Self {
            input: dataset.name().to_owned(),
            format: dataset.format().to_owned(),
            origin: dataset.origin().to_owned(),
            users: users.len(),
            edges: dataset.edge_count(),
            self_loops: count(&|user| {
                dataset.graphs().any(|graph| graph.influencers(user).0.binary_search(&user).is_ok())
            }),
            uninfluenced: count(&|user| !dataset.graphs().any(|graph| graph.listens(user))),
            graphs: dataset.graphs().len(),
            largest_audiences: largest_audiences(dataset),
            candidates: dataset.campaigns().iter().map(|campaign| campaign.name().to_owned()).collect(),
            campaigns: dataset.campaigns().iter().map(summary).collect(),
            unknown_opinions: election.map_or(0, Election::unknown_opinions),
            unknown_stubbornness: election.map_or(0, Election::unknown_stubbornness),
            attributes: dataset.attributes().iter().map(|attribute| attribute.name().to_owned()).collect(),
            notes: dataset.notes().to_vec(),
        }
    }
}

/// A user, and how many others it influences.
struct Audience {
    user: u32,
    size: usize,
}

/// Those in the graph that has the most edges, each with its user's id.
fn largest_audiences(dataset: &Dataset) -> Vec<(String, usize)> {
    let users = dataset.users();
    let mut audiences: Vec<Audience> = (0..users.len() as u32).map(|user| Audience { user, size: 0 }).collect();
    if let Some(graph) = dataset.graphs().max_by_key(|graph| graph.edge_count()) {
        for (from, to, _) in graph.edges() {
            audiences[from as usize].size += usize::from(from != to);
        }
    }
    audiences.retain(|audience| audience.size > 0);
    audiences.sort_by_key(|audience| std::cmp::Reverse(audience.size));
    audiences.iter().take(AUDIENCES_SHOWN).map(|audience| (users.id(audience.user).into(), audience.size)).collect()
}

impl fmt::Display for Inspection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let whole = |count: usize| number(count as f64);
        let audiences: Vec<String> =
            self.largest_audiences.iter().map(|(id, size)| format!("{id} ({})", whole(*size))).collect();
        let candidates = if self.candidates.is_empty() {
            "none yet; add --opinions or --label".into()
        } else {
            whole(self.candidates.len())
        };
        let facts = [
            ("input", format!("{} ({})", self.input, self.format)),
            ("origin", self.origin.clone()),
            (
                "users",
                format!(
                    "{}, of whom {} can be influenced by somebody else",
                    whole(self.users),
                    whole(self.users - self.uninfluenced)
                ),
            ),
            ("edges", format!("{}, of which {} are self-loops", whole(self.edges), whole(self.self_loops))),
            ("most heard", audiences.join(", ")),
            ("attributes", self.attributes.join(", ")),
            ("candidates", candidates),
        ];
        for (name, value) in facts.iter().filter(|(_, value)| !value.is_empty()) {
            writeln!(f, "{name:<12}{}", printable(value))?;
        }
        let mut table = Table::new(["candidate", "mean opinion", "mean stubbornness", "edges"]);
        let mean = |mean: f64| if mean.is_nan() { "not known".to_owned() } else { number(mean) };
        for campaign in &self.campaigns {
            let edges = if self.graphs > 1 { whole(campaign.edges) } else { String::new() };
            table.push([campaign.name.clone(), mean(campaign.mean_opinion), mean(campaign.mean_stubbornness), edges]);
        }
        if !self.campaigns.is_empty() {
            write!(f, "\n{}", table.without_empty_columns().to_text())?;
        }
        f.write_str(if self.notes.is_empty() { "" } else { "\n" })?;
        self.notes.iter().try_for_each(|note| writeln!(f, "note: {}", printable(note)))
    }
}
