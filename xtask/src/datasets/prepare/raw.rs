//! The files inside a source, however it is packed, and their lines.

use std::fs::File;
use std::hash::BuildHasher;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use foldhash::HashMap;
use rayon::prelude::*;
use xxhash_rust::xxh3::Xxh3;

use crate::datasets::checksum::is_web_page;

/// Two files that begin with the same this many bytes must be copies.
const HEAD: u64 = 1 << 16;

const BOM: &[u8] = b"\xef\xbb\xbf";

/// Documents, checksums, and what an unfinished download leaves.
const NOT_DATA: [&str; 8] = [".pdf", ".md", ".md5", ".sha1", ".sha256", ".sha512", ".part", ".tag"];

/// Whether a file is wanted, by its name and its first bytes.
type Wanted<'a> = dyn Fn(&str, &[u8]) -> bool + 'a;
type Visit<'a> = dyn FnMut(&str, &mut dyn BufRead) -> Result<()> + 'a;

/// Calls `visit` with the name and the content of each wanted file, in the order of their names or of the archive.
/// A copy of one that has been visited is left out, however it is packed.
pub fn for_each_file<'a>(path: &Path, wanted: &Wanted<'a>, visit: &mut Visit<'a>) -> Result<()> {
    Walk { wanted, visit, seen: HashMap::default() }.path(path)
}

struct Walk<'a, 'b> {
    wanted: &'a Wanted<'b>,
    visit: &'a mut Visit<'b>,
    /// By the hash of their first bytes.
    seen: HashMap<u64, Seen>,
}

struct Seen {
    name: String,
    hash: u64,
}

/// Hashes all that is read through it.
struct Hashing<'a> {
    input: &'a mut dyn BufRead,
    hasher: Xxh3,
}

impl Read for Hashing<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.input.read(buffer)?;
        self.hasher.update(&buffer[..length]);
        Ok(length)
    }
}

impl Walk<'_, '_> {
    fn path(&mut self, path: &Path) -> Result<()> {
        let context = || format!("cannot read {}", path.display());
        if path.is_dir() {
            let mut paths =
                path.read_dir().with_context(context)?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
            paths.sort();
            return paths.iter().try_for_each(|path| self.path(path));
        }
        let mut file = BufReader::new(File::open(path).with_context(context)?);
        let is_document = path.extension().is_some_and(|ending| ending == "xlsx" || ending == "docx");
        if !file.fill_buf()?.starts_with(b"PK\x03\x04") || is_document {
            return self.unpack(&path.to_string_lossy(), &mut file, 0).with_context(context);
        }
        let mut archive = zip::ZipArchive::new(file).with_context(context)?;
        (0..archive.len()).try_for_each(|index| {
            let mut entry = archive.by_index(index)?;
            let name = String::from_utf8_lossy(entry.name_raw()).into_owned();
            self.unpack(&name, &mut entry, 0).with_context(context)
        })
    }

    fn unpack(&mut self, path: &str, input: &mut dyn Read, depth: usize) -> Result<()> {
        let name = path.rsplit(['/', '\\']).next().unwrap_or(path);
        // Hidden files are what archivers on macOS add.
        if name.starts_with('.')
            || name.is_empty()
            || NOT_DATA.iter().any(|ending| name.to_lowercase().ends_with(ending))
        {
            return Ok(());
        }
        ensure!(depth < 4, "{name} is packed too many times over");
        let mut head = Vec::new();
        input.take(HEAD).read_to_end(&mut head)?;
        let mut whole = BufReader::with_capacity(1 << 16, Cursor::new(head.clone()).chain(input));
        match head[..] {
            [0x1f, 0x8b, ..] => self.unpack(name, &mut flate2::bufread::MultiGzDecoder::new(whole), depth + 1),
            [0x28, 0xb5, 0x2f, 0xfd, ..] => self.unpack(name, &mut zstd::Decoder::with_buffer(whole)?, depth + 1),
            _ if head.get(257..262) == Some(b"ustar") && head[..262].contains(&0) => {
                tar::Archive::new(whole).entries()?.try_for_each(|entry| {
                    let mut entry = entry?;
                    let name = entry.path()?.display().to_string();
                    self.unpack(&name, &mut entry, depth + 1)
                })
            }
            _ => self.file(name, &head, &mut whole).with_context(|| format!("in {name}")),
        }
    }

    fn file(&mut self, name: &str, head: &[u8], whole: &mut dyn BufRead) -> Result<()> {
        let text = head.strip_prefix(BOM).unwrap_or(head);
        if !(self.wanted)(name, text) {
            return Ok(());
        }
        ensure!(!is_web_page(text), "it is a web page, and not the data; fetch it again");
        whole.fill_buf()?;
        whole.consume(head.len() - text.len());
        let mut hashed = BufReader::with_capacity(1 << 16, Hashing { input: whole, hasher: Xxh3::new() });
        let key = self.seen.hasher().hash_one(&text[..text.len().min(HEAD as usize - BOM.len())]);
        if !self.seen.contains_key(&key) {
            (self.visit)(name, &mut hashed)?;
        }
        io::copy(&mut hashed, &mut io::sink())?;
        let hash = hashed.into_inner().hasher.digest();
        let first = self.seen.entry(key).or_insert_with(|| Seen { name: name.to_owned(), hash });
        ensure!(
            first.hash == hash,
            "it begins as {} does, but ends otherwise; remove the one that is cut short or damaged",
            first.name
        );
        Ok(())
    }
}

/// Parses the lines that are not blank in parallel, a few megabytes at a time, and takes the results in order with their line numbers.
pub fn for_each_line<T: Send>(
    input: &mut dyn BufRead,
    parse: impl Fn(&[u8]) -> T + Sync,
    mut take: impl FnMut(T, usize) -> Result<()>,
) -> Result<()> {
    let mut buffer = Vec::new();
    // Where each line is in the buffer, and its number.
    let mut lines = Vec::new();
    let mut number = 0;
    loop {
        let start = buffer.len();
        let length = input.take(fjvote::io::MAX_LINE as u64 + 1).read_until(b'\n', &mut buffer)?;
        number += 1;
        ensure!(
            length <= fjvote::io::MAX_LINE,
            "line {number} is longer than the limit of 64 MiB; the file must have one record a line"
        );
        lines.extend((!buffer[start..].trim_ascii().is_empty()).then_some((start..buffer.len(), number)));
        if length == 0 || buffer.len() > 4 << 20 {
            let parsed: Vec<(T, usize)> =
                lines.par_drain(..).map(|(span, number)| (parse(buffer[span].trim_ascii()), number)).collect();
            parsed.into_iter().try_for_each(|(record, number)| take(record, number))?;
            buffer.clear();
        }
        if length == 0 {
            return Ok(());
        }
    }
}
