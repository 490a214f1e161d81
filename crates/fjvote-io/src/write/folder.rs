//! The authors' folder layout, as their code needs it.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use fjvote_graph::{Election, Influence, Monitor};

use super::destination::Destination;
use super::output::{OutputFile, parent};
use super::tables::CsvWriter;
use crate::error::Error;

/// Files that are held open and unnamed at once; the system limits how many can be.
const OPEN_FILES: usize = 200;

/// Writes a new folder. Users and candidates become numbers, which `users.csv` and `candidates.csv` explain.
/// Weights are scaled, and a user whom nobody influences gets a self-loop, without which the authors' code
/// lets that user's opinion decay.
///
/// # Errors
/// If a value is not known, `path` exists and is not an empty folder, or a file cannot be written.
pub fn write_folder<'a>(election: &Election, path: impl Into<Destination<'a>>) -> Result<(), Error> {
    let Destination { path, monitor } = &path.into();
    if !election.is_complete() {
        let message = "this layout needs every opinion and stubbornness; give those that are missing with \
                       --missing-opinion and --stubbornness, or write a .fjv snapshot";
        return Err(Error::new(path.display(), message));
    }
    if path.exists() && !path.read_dir().is_ok_and(|mut entries| entries.next().is_none()) {
        return Err(Error::new(
            path.display(),
            "it exists and is not an empty folder; remove it or choose another name",
        ));
    }
    let mut folder = Staged { path, monitor: *monitor, files: Vec::new(), home: None };
    let key =
        |heading: [&'static str; 2], ids: &mut dyn Iterator<Item = std::borrow::Cow<str>>, out: &mut OutputFile| {
            let mut csv = CsvWriter::new(out);
            csv.row(heading)?;
            ids.enumerate().try_for_each(|(number, id)| csv.row([&number.to_string(), &*id]))
        };
    folder.add("users.csv".into(), |out| key(["number", "id"], &mut election.users().ids(), out))?;
    folder
        .add("candidates.csv".into(), |out| key(["number", "name"], &mut election.candidates().map(Into::into), out))?;
    for (candidate, campaign) in election.campaigns().iter().enumerate() {
        let influence = campaign.influence();
        let home = PathBuf::from(candidate.to_string());
        let alone = uninfluenced(influence).count();
        folder.add(home.join("attribute.txt"), |out| {
            write!(out, "n={}\nm={}\n", influence.users(), influence.edge_count() + alone)
        })?;
        folder.add(home.join("graph_vote.txt"), |out| write_graph(influence, out))?;
        for (name, values) in [("opinion.txt", campaign.opinions()), ("stubbornness.txt", campaign.stubbornness())] {
            folder.add(home.join(name), |out| {
                values.iter().enumerate().try_for_each(|(user, value)| writeln!(out, "{user} {value:?}"))
            })?;
        }
    }
    folder.commit().map_err(|cause| Error::io(path.display(), cause))
}

fn write_graph(influence: &Influence, out: &mut OutputFile) -> io::Result<()> {
    influence.scaled_edges().try_for_each(|(from, to, weight)| writeln!(out, "{from} {to} {weight:?}"))?;
    uninfluenced(influence).try_for_each(|user| writeln!(out, "{user} {user} 1.0"))
}

/// The users at whom no edge ends, not even a self-loop.
fn uninfluenced(influence: &Influence) -> impl Iterator<Item = u32> {
    (0..influence.users() as u32).filter(move |&user| {
        let (sources, _) = influence.influencers(user);
        sources.is_empty()
    })
}

/// Whole files on their way into a hidden folder, which then takes the real name in one step.
struct Staged<'a> {
    path: &'a Path,
    monitor: &'a dyn Monitor,
    files: Vec<(PathBuf, OutputFile<'a>)>,
    home: Option<tempfile::TempDir>,
}

impl Staged<'_> {
    fn add(&mut self, name: PathBuf, fill: impl FnOnce(&mut OutputFile) -> io::Result<()>) -> Result<(), Error> {
        let beside = parent(self.path).join(format!("{}.part", self.path.file_name().unwrap_or_default().display()));
        self.files.push((name, OutputFile::create(Destination::watched(beside, self.monitor))?.filled(fill)?));
        if self.files.len() < OPEN_FILES {
            Ok(())
        } else {
            self.name_files().map(drop).map_err(|cause| Error::io(self.path.display(), cause))
        }
    }

    /// Puts the open files into the hidden folder, which is made on the first call, and returns its path.
    fn name_files(&mut self) -> io::Result<PathBuf> {
        let home = self
            .home
            .take()
            .map_or_else(|| tempfile::Builder::new().prefix(".fjvote").tempdir_in(parent(self.path)), Ok)?;
        let root = self.home.insert(home).path().join("folder");
        for (name, file) in self.files.drain(..) {
            fs::create_dir_all(parent(&root.join(&name)))?;
            file.commit_as(&root.join(name))?;
        }
        Ok(root)
    }

    fn commit(mut self) -> io::Result<()> {
        fs::rename(self.name_files()?, self.path)
    }
}
