//! Getting the files of a source, from their server or from a folder at hand.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use fjvote::io::OutputFile;

use super::catalogue::{Entry, File, PAPERS_OWN};
use super::checksum::{head, is_web_page, verify};
use super::download::Downloader;
use super::home::Home;
use super::prepare::Prepare;

/// Before the first retry.
const PAUSE: Duration = Duration::from_secs(2);

/// Gets one source, and prepares it if it can be read as it is. Otherwise it says how to.
pub fn fetch(home: &Home, entry: &Entry, from: Option<&Path>) -> Result<()> {
    let folder = gather(home, entry, from)?;
    if !entry.prepare.is_empty() {
        let words: Vec<String> = recipe(entry, &folder).map(|word| fjvote::report::shell_word(&word)).collect();
        println!("Next: cargo xtask datasets prepare {}", words.join(" "));
    }
    entry.read(&folder)?.map_or(Ok(()), |dataset| home.save(&dataset, &entry.name, None))
}

/// Downloads and prepares every source that needs no account, unless that is done. Returns a sentence for each that failed.
pub fn fetch_all(home: &Home) -> Result<Vec<String>> {
    let mut failures = Vec::new();
    for entry in home.entries()?.iter().filter(|entry| !entry.files.is_empty() && !is_prepared(home, entry)) {
        let prepared = gather(home, entry, None).and_then(|folder| match entry.read(&folder)? {
            Some(dataset) => home.save(&dataset, &entry.name, None),
            None => Prepare::from_words(recipe(entry, &folder))?.run(home),
        });
        if let Err(error) = prepared {
            let failure = format!("{} could not be had: {error:#}. The run goes on with what it has.", entry.name);
            eprintln!("{}", fjvote::report::printable(&failure));
            failures.push(failure);
        }
    }
    Ok(failures)
}

/// Whether its snapshot is there and sound, and is of the paper's own files where those can be had.
fn is_prepared(home: &Home, entry: &Entry) -> bool {
    let snapshot = fjvote::read(home.prepared(&entry.name), &Default::default());
    snapshot.is_ok_and(|dataset| entry.papers_own.is_none() || dataset.origin().starts_with(PAPERS_OWN))
}

fn recipe(entry: &Entry, folder: &Path) -> impl Iterator<Item = String> {
    entry.prepare.iter().map(|word| word.replace("{}", &folder.display().to_string()))
}

/// Returns the folder that holds the files.
fn gather(home: &Home, entry: &Entry, from: Option<&Path>) -> Result<PathBuf> {
    let Entry { name, credit, licence, .. } = entry;
    let mut folder = home.raw(name);
    if let (Some(obtain), None) = (&entry.obtain, from) {
        bail!("{name} cannot be downloaded for you. {obtain}\nThen run: cargo xtask datasets fetch {name} --from PATH");
    }
    std::fs::create_dir_all(&folder)?;
    match from.filter(|_| entry.files.is_empty()) {
        Some(given) if given.is_dir() => {
            ensure!(
                given.read_dir()?.next().is_some(),
                "{} is empty; name the folder that holds the files",
                given.display()
            );
            folder = given.to_owned();
        }
        Some(archive) => {
            verify(archive, None)?;
            copy(archive, &folder.join(archive.file_name().unwrap_or_default()))?;
        }
        None => {}
    }
    for file in &entry.files {
        let path = folder.join(&file.name);
        match from {
            Some(from) => {
                // Naming one of the files is as good as naming their folder.
                let from = from.parent().filter(|_| from.is_file()).unwrap_or(from);
                let found = find(file, &[from, &from.join(name)])
                    .with_context(|| format!("there is no {}", from.join(&file.name).display()))?;
                verify(&found, file.checksum.as_ref())?;
                copy(&found, &path)?;
            }
            None => download(file, &path)?,
        }
    }
    println!("{name} is in {}. Credit: {credit}. Licence: {licence}.", folder.display());
    Ok(folder)
}

/// The file in one of these folders. Without a checksum, it may have been unpacked.
fn find(file: &File, folders: &[&Path]) -> Option<PathBuf> {
    let unpacked = file.name.strip_suffix(".gz").filter(|_| file.checksum.is_none());
    let names = [Some(file.name.as_str()), unpacked].into_iter().flatten();
    names.flat_map(|name| folders.iter().map(move |folder| folder.join(name))).find(|path| path.is_file())
}

/// Unless the right file is there already. Other data stays until the right file replaces it, but a web page goes.
fn download(file: &File, path: &Path) -> Result<()> {
    if path.exists() {
        match verify(path, file.checksum.as_ref()) {
            Ok(()) => return Ok(()),
            Err(fault) => eprintln!("{fault}"),
        }
        if is_web_page(&head(path)?) {
            std::fs::remove_file(path)?;
        }
    }
    eprintln!("downloading {}", file.url);
    Downloader::new(ureq::Proxy::try_from_env(), PAUSE).get(&file.url, path, file.checksum.as_ref())
}

fn copy(from: &Path, to: &Path) -> Result<()> {
    let mut source = std::fs::File::open(from).with_context(|| format!("cannot read {}", from.display()))?;
    Ok(OutputFile::write(to, |out| std::io::copy(&mut source, out).map(drop))?)
}
