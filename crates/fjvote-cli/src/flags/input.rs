use std::path::PathBuf;

use clap::Args;
use fjvote::ReadOptions;
use fjvote::io::{Decimal, Format, Stubbornness};
use fjvote::request::{Input, Request, parse_delimiter};

use crate::command_line::command_line;

#[derive(Args)]
pub struct InputFlags {
    #[command(flatten)]
    network: NetworkFlags,
    #[command(flatten)]
    opinions: OpinionFlags,
    /// The seed of everything random
    #[arg(long, default_value_t = 0, value_name = "N", help_heading = "Running")]
    pub rng_seed: u64,
}

// A network, and how to read the opinions that come apart from it.
#[derive(Args)]
pub struct SurveyFlags {
    #[command(flatten)]
    network: NetworkFlags,
    #[command(flatten)]
    table: TableFlags,
}

#[derive(Args)]
#[command(next_help_heading = "Network")]
struct NetworkFlags {
    /// A network file, a .fjv snapshot, a folder in the authors' layout, example:karate, example:paper, or - for stdin
    #[arg(help_heading = "Arguments")]
    input: PathBuf,
    /// Turn each edge round: for files where u follows or mentions v, so that v influences u
    #[arg(long)]
    reverse: bool,
    /// Let each edge influence both ways
    #[arg(long)]
    undirected: bool,
    /// Take weights as counts a of interactions, and use 1 − exp(−a/MU) [default MU: 10]
    #[arg(long, value_name = "MU", num_args = 0..=1, require_equals = true, default_missing_value = "10")]
    counts: Option<f64>,
    /// Give every edge weight 1
    #[arg(long)]
    unweighted: bool,
    /// The column of those who influence, by name or number
    #[arg(long, value_name = "COLUMN", hide_short_help = true)]
    source_column: Option<String>,
    /// The column of those who are influenced; a * picks several, as in 'friend*'
    #[arg(long, value_name = "COLUMN", hide_short_help = true)]
    target_column: Option<String>,
    /// What separates the users in a cell that lists several: a character, space or newline
    #[arg(long, value_name = "CHAR", value_parser = parse_delimiter, hide_short_help = true)]
    split: Option<char>,
    /// The column within which ids are unique, such as a village or an interview, in every table
    #[arg(long, value_name = "COLUMN", hide_short_help = true)]
    within: Option<String>,
    /// The column or edge attribute of weights, or the relation to read from a Pajek file
    #[arg(long, value_name = "COLUMN", hide_short_help = true)]
    weight_column: Option<String>,
    /// The weight of an edge whose cell is empty or NA
    #[arg(long, value_name = "W", hide_short_help = true)]
    missing_weight: Option<f64>,
    /// edgelist, adjlist, matrix, mtx, graphml, gml, gexf, pajek, json, parquet, xlsx, xls, ods or fjv [default: by content]
    #[arg(long, hide_short_help = true)]
    format: Option<Format>,
    /// What separates the edge list's fields: a character, tab or space
    #[arg(long, value_name = "CHAR", value_parser = parse_delimiter, hide_short_help = true)]
    delimiter: Option<char>,
    /// The edge list's first row is a header
    #[arg(long, hide_short_help = true)]
    header: bool,
    /// The edge list's first row is an edge
    #[arg(long, conflicts_with = "header", hide_short_help = true)]
    no_header: bool,
    /// The decimal mark in tables: point or comma
    #[arg(long, value_name = "MARK", hide_short_help = true)]
    decimal: Option<Decimal>,
    /// The encoding of text files that have no byte-order mark, such as windows-1252 [default: utf-8]
    #[arg(long, value_name = "NAME", hide_short_help = true)]
    encoding: Option<String>,
    /// The worksheet that holds the edges
    #[arg(long, value_name = "NAME", hide_short_help = true)]
    sheet: Option<String>,
}

#[derive(Args)]
#[command(next_help_heading = "Opinions")]
struct OpinionFlags {
    /// A table of users' opinions (a column a candidate, or user,candidate,opinion) or labels
    #[arg(long, value_name = "TABLE")]
    opinions: Option<PathBuf>,
    /// The column or node attribute that names each user's side, such as a party
    #[arg(long, value_name = "COLUMN")]
    label: Option<String>,
    /// A labelled user's opinion of the own side and of the others [default: 0.7,0.3]
    #[arg(long, value_name = "OWN,OTHER", value_parser = pair)]
    label_opinions: Option<(f64, f64)>,
    #[command(flatten)]
    table: TableFlags,
    /// From 0 (DeGroot) to 1, random, or LOW..HIGH if only its level is roughly known; replaces the data's [default: the
    /// data's, else unknown]
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    stubbornness: Option<Stubbornness>,
    /// A column or node attribute to group users by, such as a region; answers then give standings by group
    #[arg(long, value_name = "COLUMN")]
    group_by: Option<String>,
    /// A column or node attribute that says where each user votes; the score is then seats won
    #[arg(long, value_name = "COLUMN")]
    districts: Option<String>,
}

// How any table of opinions is read.
#[derive(Args)]
#[command(next_help_heading = "Opinions")]
struct TableFlags {
    /// The ratings that mean 0 and 1, such as 1,5
    #[arg(long, value_name = "LOW,HIGH", value_parser = pair, allow_hyphen_values = true)]
    opinion_range: Option<(f64, f64)>,
    /// Answers in words, from lowest to highest, such as Disagree,Neutral,Agree; write \, for a comma in one
    #[arg(long, value_name = "W1,W2,...", allow_hyphen_values = true)]
    opinion_scale: Vec<String>,
    /// Cell values that mean no answer or nobody, in any table, such as 99,-99
    #[arg(long, value_name = "A,B", allow_hyphen_values = true)]
    missing_codes: Vec<String>,
    /// Keep only these candidates; write \, for a comma in a name
    #[arg(long, value_name = "A,B")]
    candidates: Vec<String>,
    /// The opinion of a user who has none in the data [default: unknown]
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    missing_opinion: Option<f64>,
    /// The table's column of user ids, or the node attribute that names the users
    #[arg(long, value_name = "COLUMN", hide_short_help = true)]
    id_column: Option<String>,
    /// The worksheet that holds the opinions
    #[arg(long, value_name = "NAME", hide_short_help = true)]
    opinions_sheet: Option<String>,
}

fn pair(text: &str) -> Result<(f64, f64), &'static str> {
    let parse = || text.split_once(',').and_then(|(a, b)| Some((a.trim().parse().ok()?, b.trim().parse().ok()?)));
    parse().ok_or("expected two numbers with a comma between them")
}

/// The items of a flag that may be given several times. A comma after a backslash is part of an item.
fn split_at_commas(lists: &[String]) -> Vec<String> {
    let mut items = Vec::new();
    for list in lists {
        // No argument can hold a zero byte, so one stands in for such a comma while the list is split.
        items.extend(list.replace("\\,", "\0").split(',').map(|item| item.replace('\0', ",")));
    }
    items
}

impl InputFlags {
    pub fn input(&self) -> Input {
        Input::Unread { path: self.network.input.clone(), options: self.options() }
    }

    /// The column that `--districts` names. The reader has to know of it, so its flag is among these.
    pub fn districts(&self) -> Option<&str> {
        self.opinions.districts.as_deref()
    }

    /// The request to do a task with this input.
    pub fn request<T>(&self, task: T) -> Request<T> {
        Request { input: self.input(), task, call: command_line() }
    }

    fn options(&self) -> ReadOptions {
        let Self { network, opinions, .. } = self;
        let mut options = network.options();
        opinions.table.apply(&mut options);
        options.opinions.clone_from(&opinions.opinions);
        options.label.clone_from(&opinions.label);
        options.group_by.clone_from(&opinions.group_by);
        options.districts.clone_from(&opinions.districts);
        options.label_opinions = opinions.label_opinions;
        options.stubbornness = opinions.stubbornness;
        options.rng_seed = self.rng_seed;
        options
    }
}

impl SurveyFlags {
    /// The request to do a task with the network.
    pub fn request<T>(&self, task: T) -> Request<T> {
        let mut options = self.network.options();
        options.missing_codes = split_at_commas(&self.table.missing_codes);
        let input = Input::Unread { path: self.network.input.clone(), options };
        Request { input, task, call: command_line() }
    }

    /// How to read the table.
    pub fn table_options(&self) -> ReadOptions {
        let mut options = self.network.options();
        self.table.apply(&mut options);
        options
    }
}

impl NetworkFlags {
    fn options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.format = self.format;
        options.encoding.clone_from(&self.encoding);
        options.delimiter = self.delimiter;
        options.decimal = self.decimal;
        options.header = (self.header || self.no_header).then_some(self.header);
        options.sheet.clone_from(&self.sheet);
        options.source_column.clone_from(&self.source_column);
        options.target_column.clone_from(&self.target_column);
        options.weight_column.clone_from(&self.weight_column);
        options.split = self.split;
        options.within.clone_from(&self.within);
        options.unweighted = self.unweighted;
        options.missing_weight = self.missing_weight;
        options.reverse = self.reverse;
        options.undirected = self.undirected;
        options.counts = self.counts;
        options
    }
}

impl TableFlags {
    fn apply(&self, options: &mut ReadOptions) {
        options.opinions_sheet.clone_from(&self.opinions_sheet);
        options.id_column.clone_from(&self.id_column);
        options.candidates = split_at_commas(&self.candidates);
        options.opinion_scale = split_at_commas(&self.opinion_scale);
        options.missing_codes = split_at_commas(&self.missing_codes);
        options.opinion_range = self.opinion_range;
        options.missing_opinion = self.missing_opinion;
    }
}
