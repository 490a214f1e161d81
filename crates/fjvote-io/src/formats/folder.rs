//! The folder layout of the paper's authors: one subfolder a candidate, named 0, 1, ...

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use fjvote_graph::{Edges, Influence, MAX_CANDIDATES, Monitor, Users, pages};

use crate::cell::id::canonical_integer;
use crate::cell::names::choose_candidates;
use crate::cell::number::Style;
use crate::error::{Error, count, quoted};
use crate::network::{Graph, Network, Stance, check_declared, check_user_limit, weight};
use crate::options::ReadOptions;
use crate::source::{Source, Watch};
use crate::table::{Batch, Delimited, Dialect, Row, Table};
use crate::text::Text;

/// A line of opinions or stubbornness is `user value`, and a line of a graph is `from to weight`.
const VALUE_FIELDS: usize = 2;
const EDGE_FIELDS: usize = 3;

/// Two files are compared in blocks of this many bytes.
const COMPARED_BYTES: u64 = 1 << 18;

/// A file of edges that has been read. Several candidates may share it.
struct GraphFile {
    path: PathBuf,
    users: u64,
    lines: u64,
}

pub(crate) fn read(folder: &Path, options: &ReadOptions, monitor: &dyn Monitor) -> Result<Network, Error> {
    let mut network = Network::default();
    // One for each of the network's graphs.
    let mut graph_files: Vec<GraphFile> = Vec::new();
    let names: Vec<String> = (0..candidate_count(folder)?).map(|candidate| candidate.to_string()).collect();
    // A table brings candidates of its own, which --candidates is then about.
    let wanted = if options.opinions.is_some() {
        (0..names.len()).collect()
    } else {
        choose_candidates(&names, &options.candidates)?
    };
    for candidate in wanted {
        let home = folder.join(candidate.to_string());
        let attribute = home.join("attribute.txt");
        let (users, edges) = read_counts(&attribute)?;
        if let Some(first) = graph_files.first().filter(|first| first.users != users) {
            return Err(Error::new(
                attribute.display(),
                format!(
                    "n={users} here, but n={} for an earlier candidate; all candidates have the same users",
                    first.users
                ),
            ));
        }
        let values = |stem, what, missing| read_values(&find(&home, stem)?, what, users, missing);
        let opinions = values("opinion", "opinion", options.missing_opinion)?;
        let stubbornness = values("stubbornness", "stubbornness", None)?;
        network.stances.push(Stance {
            name: candidate.to_string(),
            opinions,
            stubbornness: Some(Arc::new(stubbornness)),
        });

        let file = find(&home, "graph_vote")?;
        let same = graph_files.iter().position(|known| same_content(&known.path, &file).unwrap_or(false));
        if same.is_none() {
            let (influence, lines) = read_graph(&file, users as usize, options, monitor)?;
            if lines > influence.edge_count() as u64 {
                let dropped = count(lines - influence.edge_count() as u64, "line");
                network.notes.push(format!(
                    "{}: {dropped} repeated an edge, whose weights add up, or had weight 0",
                    file.display()
                ));
            }
            network.graphs.push(Graph::common(influence));
            graph_files.push(GraphFile { path: file.clone(), users, lines });
        }
        let graph = same.unwrap_or(graph_files.len() - 1);
        if graph_files[graph].lines != edges {
            let message = format!(
                "m={edges}, but {} has {}; correct m, or copy the folder again",
                file.display(),
                count(graph_files[graph].lines, "edge")
            );
            return Err(Error::new(attribute.display(), message).at(2));
        }
        network.graphs[graph].candidates.push(candidate.to_string());
    }
    if let [only] = &mut network.graphs[..] {
        only.candidates.clear();
    }
    network.users =
        Users::numbered(graph_files[0].users as usize).map_err(|error| Error::new(folder.display(), error))?;
    Ok(network)
}

fn candidate_count(folder: &Path) -> Result<usize, Error> {
    let entries = folder
        .read_dir()
        .and_then(Iterator::collect::<io::Result<Vec<_>>>)
        .map_err(|cause| Error::io(folder.display(), cause))?;
    let numbered = entries
        .iter()
        .filter(|entry| entry.path().is_dir())
        .filter_map(|entry| canonical_integer(entry.file_name().to_str()?));
    let mut numbers: Vec<u64> = numbered.collect();
    numbers.sort_unstable();
    if numbers.len() > MAX_CANDIDATES {
        return Err(Error::new(folder.display(), fjvote_graph::Error::CandidateCount(numbers.len())));
    }
    match (0..numbers.len().max(1)).find(|&number| numbers.get(number) != Some(&(number as u64))) {
        Some(gap) => Err(Error::new(
            folder.display(),
            format!(
                "there is no subfolder {gap}; a folder needs one for each candidate, named 0, 1, ... (to read a file, name the file)"
            ),
        )),
        None => Ok(numbers.len()),
    }
}

fn find(home: &Path, stem: &str) -> Result<PathBuf, Error> {
    let paths = ["txt", "inf", "txt.gz", "txt.zst"].map(|ending| home.join(format!("{stem}.{ending}")));
    paths
        .into_iter()
        .find(|path| path.exists())
        .ok_or_else(|| Error::new(home.display(), format!("{stem}.txt is missing")))
}

/// The edges that a folder declares for its first candidate. It has fewer if some repeat or weigh nothing.
///
/// # Errors
/// If `0/attribute.txt` cannot be read, or lacks a count.
pub fn edges_declared_in(folder: &Path) -> Result<u64, Error> {
    let (_users, edges) = read_counts(&folder.join("0").join("attribute.txt"))?;
    Ok(edges)
}

/// The numbers of users and of edges in `attribute.txt`.
fn read_counts(path: &Path) -> Result<(u64, u64), Error> {
    let text = Text::new(Source::open(path)?, None).next()?.unwrap_or_default().text.replace([' ', '\t'], "");
    let value = |key: &str| text.lines().find_map(|line| line.trim().strip_prefix(key)?.parse().ok());
    let (users, edges) = value("n=")
        .zip(value("m="))
        .ok_or_else(|| Error::new(path.display(), "expected the two lines n=USERS and m=EDGES"))?;
    check_user_limit(users).map_err(|message| Error::new(path.display(), message).at(1))?;
    Ok((users, edges))
}

fn table(source: Source) -> Result<Table, Error> {
    Table::from_text(Delimited::new(Text::new(source, None), Dialect::BLANKS))
}

/// The user in a column of a row that must have so many `fields`.
#[inline]
fn user(row: Row, column: usize, users: u64, fields: usize) -> Result<u32, String> {
    if row.len() != fields {
        return Err(format!("expected {fields} fields, but found {}", row.len()));
    }
    let number =
        canonical_integer(row.get(column)).or_else(|| row.get(column).parse().ok()).filter(|&user| user < users);
    number.map(|user| user as u32).ok_or_else(|| {
        format!("{} is not a user; attribute.txt says n={users}, and users count from 0", quoted(row.get(column)))
    })
}

/// A value from 0 to 1 for each user. One who has no line gets `missing`, and without that is an error.
fn read_values(path: &Path, what: &str, users: u64, missing: Option<f64>) -> Result<Vec<f64>, Error> {
    let entry = |row: Row| {
        let error = |column: usize, message: String| Error::new(path.display(), message).at(row.line).in_column(column);
        let user = user(row, 0, users, VALUE_FIELDS).map_err(|message| error(1, message))?;
        match Style::PLAIN.parse(row.get(1)) {
            Ok(value) if (0.0..=1.0).contains(&value) => Ok((user, value)),
            Ok(_) => Err(error(2, format!("the {what} {} is not between 0 and 1", row.get(1)))),
            Err(fault) => Err(error(2, fault.describe(what, row.get(1)))),
        }
    };
    // The count in attribute.txt sizes nothing until the file's own size bears it out.
    let bytes = path.metadata().map_or(0, |data| data.len());
    check_declared(users, bytes).map_err(|_| {
        Error::new(path.display(), format!("the file is far too short for the n={users} of attribute.txt"))
    })?;
    let mut values = pages::collect(std::iter::repeat_n(f64::NAN, users as usize));
    let take = |batch: Batch, entries: Vec<(u32, f64)>| {
        for (index, (user, value)) in entries.into_iter().enumerate() {
            if !std::mem::replace(&mut values[user as usize], value).is_nan() {
                return Err(Error::new(path.display(), format!("user {user} has a second {what}; keep one"))
                    .at(batch.row(index).line));
            }
        }
        Ok(())
    };
    table(Source::open(path)?)?.stream(0, |batch| batch.rows().map(entry).collect(), take)?;
    for (user, value) in values.iter_mut().enumerate().filter(|(_, value)| value.is_nan()) {
        *value = missing.ok_or_else(|| {
            Error::new(
                path.display(),
                format!("user {user} has no {what}, though attribute.txt says n={users}; add the line"),
            )
        })?;
    }
    Ok(values)
}

/// The graph, and how many lines of edges the file has.
fn read_graph(
    path: &Path,
    users: usize,
    options: &ReadOptions,
    monitor: &dyn Monitor,
) -> Result<(Influence, u64), Error> {
    let entry = |row: Row| {
        let error =
            |column: usize| move |message: String| Error::new(path.display(), message).at(row.line).in_column(column);
        let from = user(row, 0, users as u64, EDGE_FIELDS).map_err(error(1))?;
        let to = user(row, 1, users as u64, EDGE_FIELDS).map_err(error(2))?;
        let weight = if options.unweighted {
            1.0
        } else {
            weight::of_edge(row.get(2), Style::PLAIN, options).map_err(error(3))?
        };
        Ok((from, to, weight))
    };
    let mut edges = Edges::default();
    let source = Source::open(path)?;
    let watch = source.watch(monitor);
    let take = |_: Batch, entries: Vec<(u32, u32, f64)>| {
        let looks = |edges: &Edges| edges.len() as u64 / Watch::EDGES_BETWEEN_LOOKS;
        let earlier = looks(&edges);
        entries.into_iter().for_each(|(from, to, weight)| edges.push(from, to, weight));
        if looks(&edges) > earlier {
            watch.after_edges(edges.len());
        }
        Ok(())
    };
    table(source)?.stream(0, |batch| batch.rows().map(entry).collect(), take)?;
    watch.before_sorting(edges.len())?;
    let lines = edges.len() as u64;
    Ok((Influence::new(users, edges).map_err(|error| Error::new(path.display(), error))?, lines))
}

/// Candidates whose graph files are equal share one matrix, which is read once and swept once.
fn same_content(a: &Path, b: &Path) -> io::Result<bool> {
    if same_file::is_same_file(a, b)? {
        return Ok(true);
    }
    if a.metadata()?.len() != b.metadata()?.len() {
        return Ok(false);
    }
    let mut files = [File::open(a)?, File::open(b)?];
    let mut blocks = [Vec::new(), Vec::new()];
    loop {
        for (file, block) in files.iter_mut().zip(&mut blocks) {
            block.clear();
            file.take(COMPARED_BYTES).read_to_end(block)?;
        }
        if blocks[0] != blocks[1] || blocks[0].is_empty() {
            return Ok(blocks[0] == blocks[1]);
        }
    }
}
