//! The files inside a source, however it is packed, and their lines.

use std::fs::File;
use std::io::{BufRead, BufReader, Cursor, Read};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use rayon::prelude::*;

type Visit<'a> = dyn FnMut(&str, &mut dyn BufRead) -> Result<()> + 'a;

/// Calls `visit` with the name and the content of each file, in the order of their names or of the archive.
pub fn for_each_file(path: &Path, visit: &mut Visit) -> Result<()> {
    let context = || format!("cannot read {}", path.display());
    if path.is_dir() {
        let mut paths =
            path.read_dir().with_context(context)?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
        paths.sort();
        return paths.iter().try_for_each(|path| for_each_file(path, visit));
    }
    let mut file = BufReader::new(File::open(path).with_context(context)?);
    if !file.fill_buf()?.starts_with(b"PK\x03\x04")
        || path.extension().is_some_and(|ending| ending == "xlsx" || ending == "docx")
    {
        return unpack(&path.to_string_lossy(), &mut file, 0, visit).with_context(context);
    }
    let mut archive = zip::ZipArchive::new(file).with_context(context)?;
    (0..archive.len()).try_for_each(|index| {
        let mut entry = archive.by_index(index)?;
        let name = String::from_utf8_lossy(entry.name_raw()).into_owned();
        unpack(&name, &mut entry, 0, visit).with_context(context)
    })
}

fn unpack(path: &str, input: &mut dyn Read, depth: usize, visit: &mut Visit) -> Result<()> {
    let name = path.rsplit(['/', '\\']).next().unwrap_or(path);
    // Hidden files are what archivers on macOS add, and .part and .tag belong to an unfinished download.
    if name.starts_with('.')
        || name.is_empty()
        || [".pdf", ".md", ".part", ".tag"].iter().any(|ending| name.ends_with(ending))
    {
        return Ok(());
    }
    ensure!(depth < 4, "{name} is packed too many times over");
    let mut head = Vec::new();
    input.take(512).read_to_end(&mut head)?;
    let mut whole = BufReader::with_capacity(1 << 16, Cursor::new(head.clone()).chain(input));
    match head[..] {
        [0x1f, 0x8b, ..] => unpack(name, &mut flate2::bufread::MultiGzDecoder::new(whole), depth + 1, visit),
        [0x28, 0xb5, 0x2f, 0xfd, ..] => unpack(name, &mut zstd::Decoder::with_buffer(whole)?, depth + 1, visit),
        _ if head.get(257..262) == Some(b"ustar") && head.contains(&0) => {
            tar::Archive::new(whole).entries()?.try_for_each(|entry| {
                let mut entry = entry?;
                let name = entry.path()?.display().to_string();
                unpack(&name, &mut entry, depth + 1, visit)
            })
        }
        _ => {
            whole.fill_buf()?;
            whole.consume(if head.starts_with(b"\xef\xbb\xbf") { 3 } else { 0 });
            visit(name, &mut whole).with_context(|| format!("in {name}"))
        }
    }
}

/// Parses the lines that are not blank in parallel, a few megabytes at a time, and takes the results in order with their line numbers.
pub fn for_each_line<T: Send>(
    input: &mut dyn BufRead,
    parse: impl Fn(&[u8]) -> T + Sync,
    mut take: impl FnMut(T, usize) -> Result<()>,
) -> Result<()> {
    let (mut buffer, mut lines, mut number) = (Vec::new(), Vec::new(), 0);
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
