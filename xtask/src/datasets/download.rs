//! Downloading one file, with resume, retries and a checksum.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use indicatif::{ProgressBar, ProgressStyle};
use sha2::{Digest, Sha256};

/// Tries in a row that may bring nothing new.
const TRIES: u32 = 4;

pub struct Downloader {
    agent: ureq::Agent,
    /// Before the first retry; it doubles with each.
    pause: Duration,
}

impl Downloader {
    pub fn new(proxy: Option<ureq::Proxy>, pause: Duration) -> Self {
        let patience = Some(Duration::from_secs(60));
        let config = ureq::Agent::config_builder()
            .proxy(proxy)
            .http_status_as_error(false)
            .timeout_connect(patience)
            .timeout_per_read(patience);
        Self { agent: config.build().into(), pause }
    }

    /// The file takes its name only once it is whole and its checksum is right. Until then it ends in `.part`.
    pub fn get(&self, url: &str, path: &Path, sha256: Option<&str>) -> Result<()> {
        let (part, tag) = (with_suffix(path, ".part"), with_suffix(path, ".tag"));
        let (mut failures, mut furthest) = (0, size(&part));
        loop {
            let failure = match self.resume(url, &part, &tag, sha256.is_some()) {
                Ok(200 | 206) => break,
                Ok(status @ (408 | 416 | 429 | 500..)) => anyhow::anyhow!("the server answered {status}"),
                Ok(status) => bail!(
                    "{url}: the server answered {status}; get the file another way and pass its folder with --from"
                ),
                Err(error) => error,
            };
            failures = if size(&part) > furthest { 1 } else { failures + 1 };
            furthest = furthest.max(size(&part));
            ensure!(
                failures < TRIES,
                "{url}: {failure:#}; run the command again to resume, or pass the file's folder with --from"
            );
            eprintln!("{url}: {failure:#}; trying again");
            std::thread::sleep(self.pause * (1 << (failures - 1)));
        }
        let checked =
            verify(&part, sha256).with_context(|| format!("{url} is not the file that the catalogue describes"));
        if checked.is_ok() { fs::rename(&part, path) } else { fs::remove_file(&part) }?;
        fs::remove_file(tag).ok();
        checked
    }

    /// One request. A file without a checksum is resumed only if the server can tell that it has not changed.
    fn resume(&self, url: &str, part: &Path, tag: &Path, checksummed: bool) -> Result<u16> {
        let version = fs::read_to_string(tag).unwrap_or_default();
        let start = if checksummed || !version.is_empty() { size(part) } else { 0 };
        let mut request = self.agent.get(url);
        if start > 0 {
            request = request.header("Range", format!("bytes={start}-"));
            request = if version.is_empty() { request } else { request.header("If-Range", version) };
        }
        let response = request.call()?;
        let header = |name: &str| response.headers().get(name).and_then(|value| value.to_str().ok());
        let status = response.status().as_u16();
        let misplaced = status == 206
            && !header("Content-Range").is_some_and(|range| range.starts_with(&format!("bytes {start}-")));
        if status == 416 || misplaced {
            File::create(part)?;
            return Ok(416);
        }
        if !matches!(status, 200 | 206) {
            return Ok(status);
        }
        let mut file =
            if status == 206 { File::options().create(true).append(true).open(part) } else { File::create(part) }?;
        fs::write(
            tag,
            header("ETag").filter(|tag| !tag.starts_with("W/")).or(header("Last-Modified")).unwrap_or_default(),
        )?;
        let bar =
            ProgressBar::new(size(part) + response.body().content_length().unwrap_or(0)).with_position(size(part));
        bar.set_style(ProgressStyle::with_template("[{bar:30}] {bytes} of {total_bytes}, {bytes_per_sec}")?);
        let copied = io::copy(&mut bar.wrap_read(response.into_body().into_reader()), &mut file);
        bar.finish_and_clear();
        copied.and_then(|_| file.sync_data())?;
        Ok(status)
    }
}

fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

fn size(path: &Path) -> u64 {
    path.metadata().map_or(0, |data| data.len())
}

pub fn verify(path: &Path, sha256: Option<&str>) -> Result<()> {
    let Some(expected) = sha256 else { return Ok(()) };
    let found: String = Sha256::digest(fs::read(path)?).iter().map(|byte| format!("{byte:02x}")).collect();
    ensure!(found == expected, "{} has the SHA-256 {found}, not {expected}", path.display());
    Ok(())
}

#[cfg(test)]
mod tests {
    use std::io::{BufRead, BufReader, Write};
    use std::net::TcpListener;

    use super::*;

    const ABC: &str = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";

    /// Downloads from a loopback server that gives these replies in turn. Returns the outcome, the file and the requests.
    fn download(replies: &'static [&str], sha256: Option<&str>) -> (Result<()>, Option<String>, Vec<String>) {
        let (listener, folder) = (TcpListener::bind("127.0.0.1:0").unwrap(), tempfile::tempdir().unwrap());
        let url = format!("http://{}/file", listener.local_addr().unwrap());
        let server = std::thread::spawn(move || {
            let answer = |reply: &&str| {
                let mut stream = listener.accept().unwrap().0;
                let request: Vec<String> =
                    BufReader::new(&stream).lines().map(Result::unwrap).take_while(|line| !line.is_empty()).collect();
                write!(stream, "HTTP/1.1 {}", reply.replacen('\n', "\nConnection: close\n", 1).replace('\n', "\r\n"))
                    .unwrap();
                request.join("\n").to_lowercase()
            };
            replies.iter().map(answer).collect()
        });
        let outcome = Downloader::new(None, Duration::ZERO).get(&url, &folder.path().join("file"), sha256);
        (outcome, fs::read_to_string(folder.path().join("file")).ok(), server.join().unwrap())
    }

    #[test]
    fn a_broken_download_is_retried_and_resumed() {
        let replies = &[
            "503 Busy\nContent-Length: 0\n\n",
            "200 OK\nContent-Length: 3\n\na",
            "206 Part\nContent-Range: bytes 1-2/3\nContent-Length: 2\n\nbc",
        ];
        let (outcome, file, requests) = download(replies, Some(ABC));
        assert!(outcome.is_ok() && file.unwrap() == "abc" && requests[2].contains("range: bytes=1-"));
    }

    #[test]
    fn a_file_that_changed_starts_again() {
        let (_, file, requests) =
            download(&["200 OK\nETag: \"old\"\nContent-Length: 3\n\nx", "200 OK\nContent-Length: 3\n\nabc"], None);
        assert!(file.unwrap() == "abc" && requests[1].contains("if-range: \"old\""));
    }

    #[test]
    fn failures_leave_no_file() {
        for (replies, part) in [
            (&["200 OK\nContent-Length: 3\n\nabd"][..], "SHA-256"),
            (&["404 Gone\nContent-Length: 0\n\n"], "404"),
            (&["500 No\nContent-Length: 0\n\n"; 4], "resume"),
        ] {
            let (outcome, file, _) = download(replies, Some(ABC));
            assert!(format!("{:#}", outcome.unwrap_err()).contains(part) && file.is_none());
        }
    }
}
