//! Downloading one file, with resume, retries and a checksum.

use std::fs::{self, File};
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use anyhow::{Context, Result, anyhow, bail, ensure};
use indicatif::{ProgressBar, ProgressStyle};

use super::checksum::{Checksum, HEAD, is_web_page, verify};

/// Tries in a row that may bring nothing new.
const TRIES: u32 = 4;

/// A server that asks for a longer wait than this is left for another day.
const LONGEST_WAIT: Duration = Duration::from_secs(300);

const BY_HAND: &str = "get the file another way and pass its folder with --from";

pub struct Downloader {
    agent: ureq::Agent,
    /// Before the first retry; it doubles with each.
    pause: Duration,
}

/// What came of one request.
enum Reply {
    Complete,
    /// Another try may do better, after the wait that the server asks for.
    Again {
        why: anyhow::Error,
        wait: Option<Duration>,
    },
    Refused(u16),
}

/// A `Content-Range` header. One for a range that cannot be had gives only the size.
struct ContentRange {
    first: Option<u64>,
    last: Option<u64>,
    size: Option<u64>,
}

impl ContentRange {
    fn parse(header: &str) -> Option<Self> {
        let (range, size) = header.strip_prefix("bytes ")?.split_once('/')?;
        let (first, last) = range.split_once('-').unwrap_or_default();
        Some(Self { first: first.parse().ok(), last: last.parse().ok(), size: size.parse().ok() })
    }

    fn is_whole(&self) -> bool {
        self.first == Some(0) && self.last.map(|last| last.saturating_add(1)) == self.size
    }
}

impl Reply {
    fn again(why: anyhow::Error) -> Self {
        Self::Again { why, wait: None }
    }
}

impl Downloader {
    pub fn new(proxy: Option<ureq::Proxy>, pause: Duration) -> Self {
        let patience = Some(Duration::from_secs(60));
        let config = ureq::Agent::config_builder()
            .proxy(proxy)
            .http_status_as_error(false)
            .timeout_connect(patience)
            .timeout_per_read(patience);
        // The system's roots include those that a company's proxy needs.
        #[cfg(feature = "https")]
        let config = config
            .tls_config(ureq::tls::TlsConfig::builder().root_certs(ureq::tls::RootCerts::PlatformVerifier).build());
        Self { agent: config.build().into(), pause }
    }

    /// The file takes its name only once it is whole and is the right one. Until then it ends in `.part`.
    pub fn get(&self, url: &str, path: &Path, checksum: Option<&Checksum>) -> Result<()> {
        let part = with_suffix(path, ".part");
        // The server's name for the version that the part is of.
        let tag = with_suffix(path, ".tag");
        let was_begun = size(&part) > 0;
        let mut failures = 0;
        let mut furthest = size(&part);
        for request in 0.. {
            let (why, wait) = match self.resume(url, &part, &tag, checksum) {
                Ok(Reply::Complete) => break,
                Ok(Reply::Refused(status)) => bail!("{url}: the server answered {status}; {BY_HAND}"),
                Ok(Reply::Again { why, wait }) => (why, wait),
                Err(error) if is_insecure(&error) => {
                    bail!("{url}: no secure connection could be made ({error:#}); {BY_HAND}")
                }
                Err(error) if request == 0 && is_unreachable(&error) => {
                    bail!("{url}: the server cannot be reached ({error:#})");
                }
                Err(error) => (error, None),
            };
            failures = if size(&part) > furthest { 1 } else { failures + 1 };
            furthest = furthest.max(size(&part));
            ensure!(failures < TRIES, "{url}: {why:#}; run the command again to resume, or {BY_HAND}");
            let wait = wait.unwrap_or(self.pause * (1 << (failures - 1)));
            ensure!(
                wait <= LONGEST_WAIT,
                "{url}: {why:#}, and asks for a wait of {} s; run the command again then",
                wait.as_secs()
            );
            eprintln!("{url}: {why:#}; trying again in {} s", wait.as_secs());
            std::thread::sleep(wait);
        }
        let checked = verify(&part, checksum)
            .with_context(|| format!("{url} is not the file that the catalogue describes; {BY_HAND}"));
        if checked.is_ok() { fs::rename(&part, path) } else { fs::remove_file(&part) }?;
        fs::remove_file(tag).ok();
        // The fault may lie in what an earlier run left, which is gone now.
        if checked.is_err() && was_begun { self.get(url, path, checksum) } else { checked }
    }

    /// One request. A file without a checksum is resumed only if the server can tell that it has not changed.
    fn resume(&self, url: &str, part: &Path, tag: &Path, checksum: Option<&Checksum>) -> Result<Reply> {
        let known_version = fs::read_to_string(tag).unwrap_or_default();
        let start = if checksum.is_some() || !known_version.is_empty() { size(part) } else { 0 };
        let mut request = self.agent.get(url);
        if start > 0 {
            request = request.header("Range", format!("bytes={start}-"));
            request = if known_version.is_empty() { request } else { request.header("If-Range", &known_version) };
        }
        let response = request.call()?;
        let header = |name: &str| response.headers().get(name).and_then(|value| value.to_str().ok());
        let range = header("Content-Range").and_then(ContentRange::parse);
        let start_afresh = |why: &'static str| Ok(File::create(part).map(|_| Reply::again(anyhow!(why)))?);
        let wait = header("Retry-After").and_then(wait_until);
        let version = header("ETag").filter(|tag| !tag.starts_with("W/")).or(header("Last-Modified"));
        let version = version.unwrap_or_default().to_owned();
        let has_changed = start > 0 && !known_version.is_empty() && !version.is_empty() && version != known_version;
        let range = match (response.status().as_u16(), range) {
            (200, None) => None,
            (200, Some(range)) if range.is_whole() => None,
            (200 | 206, Some(_)) if has_changed => return start_afresh("the file has changed on the server"),
            (200 | 206, Some(range)) if range.first == Some(start) => Some(range),
            (200 | 206, _) => return start_afresh("the server sent another part than was asked for"),
            // Nothing follows what is here, which may be because all of it is here.
            (416, range) => {
                let is_whole = match checksum {
                    Some(_) => verify(part, checksum).is_ok(),
                    None => range.is_some_and(|range| range.size == Some(start)),
                };
                return if is_whole {
                    Ok(Reply::Complete)
                } else {
                    start_afresh("the part that is here does not fit the file")
                };
            }
            // Some servers answer too many requests with 403, and then say how long to wait.
            (status, _) if matches!(status, 408 | 429 | 500..) || wait.is_some() => {
                return Ok(Reply::Again { why: anyhow!("the server answered {status}"), wait });
            }
            (status, _) => return Ok(Reply::Refused(status)),
        };
        let is_called_a_page = header("Content-Type").is_some_and(|kind| kind.to_lowercase().starts_with("text/html"));
        let length = response.body().content_length();

        // A page in place of the rest must not replace the part that is here, so nothing is written unseen.
        let mut body = response.into_body().into_reader();
        let mut head = Vec::new();
        let peeked = body.by_ref().take(HEAD).read_to_end(&mut head);
        // The middle of a file of XML may begin as a page does.
        let is_the_middle = range.is_some() && start > 0;
        if is_called_a_page || (!is_the_middle && is_web_page(&head)) {
            return Ok(Reply::Again { why: anyhow!("the server sent a web page, and not the data"), wait });
        }
        if range.is_none() && checksum.is_some() && length.is_some_and(|length| length < start) {
            peeked?;
            return replace_if_right(part, &mut head.chain(body), checksum);
        }

        // Windows cannot cut a file that is open only for appending.
        let mut file = File::options().create(true).write(true).truncate(range.is_none()).open(part)?;
        if range.is_some() {
            file.set_len(start)?;
            file.seek(io::SeekFrom::Start(start))?;
        }
        fs::write(tag, version)?;
        let bar = ProgressBar::new(size(part) + length.unwrap_or(0));
        bar.set_style(ProgressStyle::with_template(
            "[{bar:30}] {bytes} of {total_bytes}, {bytes_per_sec}, {eta} left",
        )?);
        file.write_all(&head)?;
        bar.set_position(size(part));
        let copied = peeked.and_then(|_| io::copy(&mut bar.wrap_read(body), &mut file));
        bar.finish_and_clear();
        copied.and_then(|_| file.sync_data())?;
        Ok(match range {
            Some(range) if range.last.map(|last| last.saturating_add(1)) != Some(size(part)) => {
                file.set_len(start)?;
                Reply::again(anyhow!("the part that the server sent is not as long as it said"))
            }
            // Where the size is not told, only a further request shows that nothing follows.
            Some(range) if range.size != Some(size(part)) => {
                Reply::again(anyhow!("the server sent only some of the rest"))
            }
            // Without a length, a connection that broke looks like the end.
            None if length.is_none() && verify(part, checksum).is_err() => {
                Reply::again(anyhow!("what the server sent is cut short, or is another file"))
            }
            _ => Reply::Complete,
        })
    }
}

/// A whole reply that is shorter than the part is most likely a notice, so it replaces the part only if it is the file.
fn replace_if_right(part: &Path, reply: &mut dyn Read, checksum: Option<&Checksum>) -> Result<Reply> {
    let mut beside = tempfile::NamedTempFile::new_in(part.parent().unwrap_or(Path::new(".")))?;
    io::copy(reply, &mut beside)?;
    if verify(beside.path(), checksum).is_err() {
        return Ok(Reply::again(anyhow!("the server sent something else, shorter than the part that is here")));
    }
    fs::copy(beside.path(), part)?;
    Ok(Reply::Complete)
}

/// Whether the TLS handshake failed, as it does on a certificate that the system does not trust. Trying again cannot help.
fn is_insecure(error: &anyhow::Error) -> bool {
    match error.downcast_ref::<ureq::Error>() {
        Some(ureq::Error::Io(cause)) => cause.kind() == io::ErrorKind::InvalidData,
        #[cfg(feature = "https")]
        Some(ureq::Error::Rustls(_) | ureq::Error::Tls(_)) => true,
        _ => false,
    }
}

/// Whether no connection could be made at all, as without a network.
fn is_unreachable(error: &anyhow::Error) -> bool {
    use io::ErrorKind::{ConnectionAborted, ConnectionReset, UnexpectedEof};
    match error.downcast_ref::<ureq::Error>() {
        Some(
            ureq::Error::HostNotFound | ureq::Error::ConnectionFailed | ureq::Error::Timeout(ureq::Timeout::Connect),
        ) => true,
        Some(ureq::Error::Io(cause)) => ![ConnectionAborted, ConnectionReset, UnexpectedEof].contains(&cause.kind()),
        _ => false,
    }
}

/// The wait that a `Retry-After` header asks for, in seconds or until a date.
fn wait_until(header: &str) -> Option<Duration> {
    let until_date =
        || Some(httpdate::parse_http_date(header).ok()?.duration_since(SystemTime::now()).unwrap_or_default());
    header.trim().parse().map(Duration::from_secs).ok().or_else(until_date)
}

fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

fn size(path: &Path) -> u64 {
    path.metadata().map_or(0, |data| data.len())
}

#[cfg(test)]
mod tests;
