//! Reading bytes as a file.
#![allow(dead_code, reason = "each test file uses a part")]

use fjvote_io::{Dataset, Error, ReadOptions, read};

pub fn read_bytes(
    network: impl AsRef<[u8]>,
    table: Option<&[u8]>,
    set: impl FnOnce(&mut ReadOptions),
) -> Result<Dataset, Error> {
    let (folder, mut options) = (tempfile::tempdir().unwrap(), ReadOptions::default());
    std::fs::write(folder.path().join("network"), network).unwrap();
    options.opinions = table.map(|table| {
        std::fs::write(folder.path().join("table"), table).unwrap();
        folder.path().join("table")
    });
    set(&mut options);
    read(folder.path().join("network"), &options)
}

/// The users, and each edge as `from>to:weight`, both sorted.
pub fn describe(dataset: &Dataset) -> (usize, String) {
    let id = |user| dataset.users().id(user);
    let mut edges: Vec<String> = dataset
        .graphs()
        .next()
        .unwrap()
        .edges()
        .map(|(from, to, weight)| format!("{}>{}:{weight}", id(from), id(to)))
        .collect();
    edges.sort();
    (dataset.users().len(), edges.join(" "))
}

#[track_caller]
pub fn check(network: impl AsRef<[u8]>, users: usize, edges: &str) {
    assert_eq!(describe(&read_bytes(network, None, |_| ()).unwrap()), (users, edges.to_owned()));
}

#[track_caller]
pub fn refused(result: Result<Dataset, Error>, parts: &[&str]) {
    let message = result.map(|dataset| describe(&dataset)).unwrap_err().to_string();
    assert!(parts.iter().all(|part| message.contains(part)), "{message}");
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut out = Vec::new();
    std::io::copy(&mut flate2::read::GzEncoder::new(bytes, flate2::Compression::fast()), &mut out).unwrap();
    out
}

/// Checks the network, and that some note has each of these parts.
#[track_caller]
pub fn noted(result: Result<Dataset, Error>, users: usize, edges: &str, parts: &[&str]) {
    let dataset = result.unwrap();
    let notes = dataset.notes().join("\n");
    assert_eq!(describe(&dataset), (users, edges.to_owned()), "{notes}");
    assert!(parts.iter().all(|part| notes.contains(part)), "{notes}");
}

/// With no table and no option.
pub fn plainly(network: impl AsRef<[u8]>) -> Result<Dataset, Error> {
    read_bytes(network, None, |_| ())
}

/// Each candidate with its opinions, in the users' order.
pub fn opinions(dataset: &Dataset) -> String {
    dataset.campaigns().iter().map(|campaign| format!("{} {:?};", campaign.name(), campaign.opinions())).collect()
}

pub fn zip(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, bytes) in files {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        std::io::Write::write_all(&mut archive, bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}
