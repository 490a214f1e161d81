//! Whether a file is the one that the catalogue describes.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use sha2::Digest;

/// A web page shows itself within this many bytes, even behind a long comment.
pub const HEAD: u64 = 1 << 16;

/// Its tags come within this many characters of the last such comment. Further on, data may quote them.
const FRAME: usize = 1024;

/// In hexadecimal, and of the kind that the source publishes.
#[derive(Clone, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Checksum {
    Sha256(String),
    Md5(String),
    /// The SHA-1 of `blob SIZE`, a zero byte, and the content.
    GitBlob(String),
}

/// Refuses a web page, an empty file, and one with another checksum.
pub fn verify(path: &Path, checksum: Option<&Checksum>) -> Result<()> {
    let head = head(path)?;
    ensure!(!head.is_empty(), "{} is empty", path.display());
    ensure!(!is_web_page(&head), "{} is a web page, and not the data", path.display());
    let (kind, expected, found) = match checksum {
        None => return Ok(()),
        Some(Checksum::Sha256(expected)) => ("SHA-256", expected, digest::<sha2::Sha256>("", path)?),
        Some(Checksum::Md5(expected)) => ("MD5", expected, digest::<md5::Md5>("", path)?),
        Some(Checksum::GitBlob(expected)) => {
            let header = format!("blob {}\0", path.metadata()?.len());
            ("git blob id", expected, digest::<sha1::Sha1>(&header, path)?)
        }
    };
    ensure!(found.eq_ignore_ascii_case(expected), "{} has the {kind} {found}, not {expected}", path.display());
    Ok(())
}

/// The first [`HEAD`] bytes of a file.
pub fn head(path: &Path) -> Result<Vec<u8>> {
    let mut head = Vec::new();
    let file = File::open(path).with_context(|| format!("cannot read {}", path.display()))?;
    file.take(HEAD).read_to_end(&mut head)?;
    Ok(head)
}

/// Whether these first bytes are those of an HTML page.
pub fn is_web_page(head: &[u8]) -> bool {
    let text = String::from_utf8_lossy(head).to_lowercase();
    let mut rest = text.trim_start_matches('\u{feff}').trim_start();
    while let Some((_, after)) = rest.strip_prefix("<!--").and_then(|comment| comment.split_once("-->")) {
        rest = after.trim_start();
    }
    let text: String = rest.chars().take(FRAME).collect();
    let has_frame = ["<!doctype html", "<html", "<head>", "<body"].iter().any(|tag| text.contains(tag));
    // XML has some of these tags too, but does not begin with them.
    let begins_as_one = ["<meta", "<title", "<script", "<div", "<h1"].iter().any(|tag| text.starts_with(tag));
    begins_as_one || (text.starts_with('<') && has_frame)
}

fn digest<D: Digest>(header: &str, path: &Path) -> Result<String> {
    let mut hash = D::new_with_prefix(header);
    let mut input = BufReader::with_capacity(1 << 20, File::open(path)?);
    while let part @ [_, ..] = input.fill_buf()? {
        hash.update(part);
        let length = part.len();
        input.consume(length);
    }
    Ok(hash.finalize().iter().map(|byte| format!("{byte:02x}")).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_tells_a_file_from_another() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("file");
        let known = [
            Checksum::Sha256("ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad".into()),
            Checksum::Md5("900150983CD24FB0D6963F7D28E17F72".into()),
            Checksum::GitBlob("f2ba8f84ab5c1bce84a7b441cb1959cfc7093b7f".into()),
        ];
        for (text, is_right) in [("abc", true), ("abd", false)] {
            std::fs::write(&path, text).unwrap();
            assert!(known.iter().all(|checksum| verify(&path, Some(checksum)).is_ok() == is_right));
        }
        let padding = "x".repeat(2 * FRAME);
        for (text, is_data) in [
            ("", false),
            ("\n<!DOCTYPE html><p>Wait", false),
            (&format!("<!-- {padding} -->\n<html>"), false),
            ("<?xml version=\"1.0\"?><dblp>", true),
            (&format!("<dblp>{padding}<body>"), true),
        ] {
            std::fs::write(&path, text).unwrap();
            assert_eq!(verify(&path, None).is_ok(), is_data, "{text}");
        }
    }
}
