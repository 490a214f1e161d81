//! CSV that a spreadsheet opens safely and fjvote reads back unchanged.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use fjvote_graph::Users;

use super::columns::{user_columns, weight, weight_columns};
use super::destination::Destination;
use super::output::OutputFile;
use crate::cell::id::{folded, means_nobody, plain};
use crate::cell::names::needs_guard;
use crate::dataset::Dataset;
use crate::error::{Error, quoted};

/// Writes rows of CSV. Text that a spreadsheet would run as a formula gets a leading apostrophe, which
/// fjvote's readers take off again.
#[derive(Debug)]
pub struct CsvWriter<W> {
    out: W,
    started: bool,
}

impl<W: Write> CsvWriter<W> {
    /// Writes to `out`, which should be buffered.
    pub fn new(out: W) -> Self {
        Self { out, started: false }
    }

    fn separate(&mut self) -> io::Result<()> {
        if std::mem::replace(&mut self.started, true) { self.out.write_all(b",") } else { Ok(()) }
    }

    /// Adds a cell of text.
    ///
    /// # Errors
    /// If the output cannot be written.
    pub fn text(&mut self, text: &str) -> io::Result<()> {
        self.separate()?;
        let is_negative_number = text
            .strip_prefix('-')
            .is_some_and(|rest| rest.starts_with(|first: char| first.is_ascii_digit()) && rest.parse::<f64>().is_ok());
        let guard = if needs_guard(text) && !is_negative_number { "'" } else { "" };
        // Quotes also keep a cell from being taken for a comment, a dict, another delimiter's fields or a missing value.
        let is_plain = text.chars().all(|c| c.is_alphanumeric() || "_.-+@=:/()".contains(c));
        if is_plain && !text.starts_with('/') && !means_nobody(text) {
            write!(self.out, "{guard}{text}")
        } else {
            write!(self.out, "\"{guard}{}\"", text.replace('"', "\"\""))
        }
    }

    /// Adds a number, with all the digits needed to read it back. NaN, a value that is not known, leaves the cell empty.
    ///
    /// # Errors
    /// If the output cannot be written.
    pub fn number(&mut self, number: f64) -> io::Result<()> {
        self.separate()?;
        // Outside this range, plain digits would be mostly zeros.
        const PLAIN: std::ops::Range<f64> = 1e-5..1e16;
        if number.is_nan() {
            Ok(())
        } else if number != 0.0 && !PLAIN.contains(&number.abs()) {
            write!(self.out, "{number:e}")
        } else {
            write!(self.out, "{number}")
        }
    }

    /// Ends the row.
    ///
    /// # Errors
    /// If the output cannot be written.
    pub fn end_row(&mut self) -> io::Result<()> {
        self.started = false;
        self.out.write_all(b"\n")
    }

    /// Writes a whole row of text.
    ///
    /// # Errors
    /// If the output cannot be written.
    pub fn row(&mut self, cells: impl IntoIterator<Item = impl AsRef<str>>) -> io::Result<()> {
        cells.into_iter().try_for_each(|cell| self.text(cell.as_ref()))?;
        self.end_row()
    }
}

/// Writes these users' ids, one a line.
///
/// # Panics
/// If one of them is not among the `users`.
///
/// # Errors
/// If the output cannot be written.
pub fn write_users(out: impl Write, users: &Users, listed: &[u32]) -> io::Result<()> {
    let mut csv = CsvWriter::new(out);
    listed.iter().try_for_each(|&user| csv.row([users.id(user)]))
}

/// Where [`write_csv`] puts the opinions that go with the edges in `path`: `x.csv` has `x.opinions.csv`.
pub fn opinions_path(path: impl AsRef<Path>) -> PathBuf {
    path.as_ref().with_extension("opinions.csv")
}

/// Writes the edges to `path` and, if there are opinions, a wide table of them to [`opinions_path`].
/// A user without edges appears among the edges with a self-loop of weight 0, so that nobody is lost.
///
/// # Errors
/// If an id or a candidate's name would not read back as it is, as with a blank at its end, two ids such as `2` and
/// `2.0` would read back as one user, the election has a range of stubbornness, another file has the name of the
/// opinions, or a file cannot be written.
pub fn write_csv<'a>(dataset: &Dataset, path: impl Into<Destination<'a>>) -> Result<(), Error> {
    let destination = path.into();
    let path = &destination.path;
    let users = dataset.users();
    let names = dataset.campaigns().iter().map(|campaign| campaign.name().into());
    if let Some(id) =
        users.ids().chain(names).find(|id| id.is_empty() || id.trim() != id || id.contains(['\0', '\u{feff}']))
    {
        return Err(Error::new(
            path.display(),
            format!("{} would not survive in CSV, whose cells are trimmed; write a .fjv snapshot", quoted(&id)),
        ));
    }
    if let Some([one, other]) = same_in_csv(users, !dataset.campaigns().is_empty()) {
        let message = format!("{one} and {other} would be one user in CSV; write a .fjv snapshot");
        return Err(Error::new(path.display(), message));
    }
    if dataset.election().is_ok_and(|election| election.stubbornness_range().is_some()) {
        let message = "CSV cannot hold a range of stubbornness; write a .fjv snapshot, or give the range when you ask";
        return Err(Error::new(path.display(), message));
    }
    let edges = OutputFile::create(destination.clone())?.filled(|out| write_edges(dataset, CsvWriter::new(out)))?;
    if !dataset.campaigns().is_empty() {
        write_beside(Destination::watched(opinions_path(path), destination.monitor), dataset)?;
    }
    edges.commit()
}

/// Nobody has named this file, so one that is there already is never replaced by anything else.
fn write_beside(destination: Destination, dataset: &Dataset) -> Result<(), Error> {
    let path = &destination.path;
    if !path.exists() {
        return OutputFile::write(destination, |out| write_opinions(dataset, CsvWriter::new(out)));
    }
    let mut opinions = Vec::new();
    let earlier = write_opinions(dataset, CsvWriter::new(&mut opinions)).and_then(|()| std::fs::read(path));
    if earlier.map_err(|cause| Error::io(path.display(), cause))? != opinions {
        return Err(Error::new(
            path.display(),
            "the opinions would replace this file; remove it, or choose another name",
        ));
    }
    Ok(())
}

/// Two ids, in quotes, that would read back as one. A table of users keeps apart all but `2` and `2.0`.
fn same_in_csv(users: &Users, has_table: bool) -> Option<[String; 2]> {
    let mut respelt = foldhash::HashMap::default();
    users.ids().find_map(|id| {
        let common =
            Some(if has_table { plain(&id) } else { folded(&id) }).filter(|common| *common != id)?.into_owned();
        let other = users.find(&common).map(|user| users.id(user)).or_else(|| respelt.insert(common, id.clone()))?;
        Some([quoted(&other), quoted(&id)])
    })
}

fn write_edges(dataset: &Dataset, mut csv: CsvWriter<impl Write>) -> io::Result<()> {
    let users = dataset.users();
    let columns = weight_columns(dataset);
    csv.row(["source", "target"].into_iter().chain(columns.iter().map(|(heading, _)| heading.as_str())))?;
    let mut speaks = vec![false; users.len()];
    for graph in dataset.graphs() {
        let (_, sources, _) = graph.rows();
        sources.iter().for_each(|&source| speaks[source as usize] = true);
    }
    for to in 0..users.len() as u32 {
        let mut sources = dataset.influencers(to);
        // A user who is in no edge gets a self-loop, whose weights come out as 0.
        sources.extend((sources.is_empty() && !speaks[to as usize]).then_some(to));
        for from in sources {
            csv.text(&users.id(from))?;
            csv.text(&users.id(to))?;
            for (_, influence) in &columns {
                csv.number(weight(influence, from, to))?;
            }
            csv.end_row()?;
        }
    }
    Ok(())
}

fn write_opinions(dataset: &Dataset, mut csv: CsvWriter<impl Write>) -> io::Result<()> {
    let (columns, attributes) = (user_columns(dataset), dataset.attributes());
    let groups = attributes.iter().map(|attribute| format!("group:{}", attribute.name()));
    csv.row(["user".to_owned()].into_iter().chain(columns.iter().map(|(heading, _)| heading.clone())).chain(groups))?;
    for (user, id) in (0..).zip(dataset.users().ids()) {
        csv.text(&id)?;
        columns.iter().try_for_each(|(_, values)| csv.number(values[user as usize]))?;
        csv.row(attributes.iter().map(|attribute| attribute.label(user)))?;
    }
    Ok(())
}
