//! Downloads from a loopback server that misbehaves.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;

use super::*;

const ABC: &str = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";

/// Downloads from a loopback server that gives these replies in turn. Returns the outcome, the file and the requests.
fn download(replies: &'static [&str], sha256: Option<&str>) -> (Result<()>, Option<String>, Vec<String>) {
    go_on_from("", replies, sha256)
}

fn go_on_from(part: &str, replies: &'static [&str], sha256: Option<&str>) -> (Result<()>, Option<String>, Vec<String>) {
    let (listener, folder) = (TcpListener::bind("127.0.0.1:0").unwrap(), tempfile::tempdir().unwrap());
    fs::write(folder.path().join("file.part"), part).unwrap();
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
    let checksum = sha256.map(|sum| Checksum::Sha256(sum.into()));
    let outcome = Downloader::new(None, Duration::ZERO).get(&url, &folder.path().join("file"), checksum.as_ref());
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

const REST: &str = "206 Part\nContent-Range: bytes 1-2/3\nContent-Length: 2\n\nbc";

#[test]
fn a_part_outlives_a_web_page_and_a_cut_of_unknown_length() {
    let page = &["200 OK\nContent-Type: application/octet-stream\nContent-Length: 17\n\n<title>Hi</title>", REST];
    assert_eq!(go_on_from("a", page, Some(ABC)).1.unwrap(), "abc");
    assert_eq!(download(&["200 OK\n\na", REST], Some(ABC)).1.unwrap(), "abc");
}

#[test]
fn a_part_outlives_a_short_notice_but_not_the_right_file() {
    let notice = &["200 OK\nContent-Length: 1\n\n!", "206 Part\nContent-Range: bytes 2-2/3\nContent-Length: 1\n\nc"];
    assert_eq!(go_on_from("ab", notice, Some(ABC)).1.unwrap(), "abc");
    assert_eq!(go_on_from("too long", &["200 OK\nContent-Length: 3\n\nabc"], Some(ABC)).1.unwrap(), "abc");
}

#[test]
fn xml_is_resumed_at_a_tag_that_pages_have_too() {
    let replies = &[
        "200 OK\nETag: \"v\"\nContent-Length: 10\n\n<a>",
        "206 Part\nETag: \"v\"\nContent-Range: bytes 3-9/10\nContent-Length: 7\n\n<title>",
    ];
    assert_eq!(download(replies, None).1.unwrap(), "<a><title>");
}

#[test]
fn a_part_is_neither_taken_for_the_whole_nor_joined_to_another_version() {
    let replies = &[
        "200 OK\nETag: \"old\"\nContent-Range: bytes 0-0/3\nContent-Length: 1\n\nx",
        "206 Part\nETag: \"new\"\nContent-Range: bytes 1-2/3\nContent-Length: 2\n\nbc",
        "200 OK\nETag: \"new\"\nContent-Range: bytes 0-2/3\nContent-Length: 3\n\nabc",
    ];
    assert_eq!(download(replies, None).1.unwrap(), "abc");
}

#[test]
fn a_stale_part_costs_one_more_try() {
    assert_eq!(go_on_from("x", &[REST, "200 OK\nContent-Length: 3\n\nabc"], Some(ABC)).1.unwrap(), "abc");
}

#[test]
fn a_file_that_changed_starts_again() {
    let (_, file, requests) =
        download(&["200 OK\nETag: \"old\"\nContent-Length: 3\n\nx", "200 OK\nContent-Length: 3\n\nabc"], None);
    assert!(file.unwrap() == "abc" && requests[1].contains("if-range: \"old\""));
}

#[test]
fn a_part_that_ends_early_is_not_taken_for_the_rest() {
    let replies = &[
        "200 OK\nETag: \"v\"\nContent-Length: 3\n\na",
        "206 Part\nETag: \"v\"\nContent-Range: bytes 1-1/3\nContent-Length: 1\n\nb",
        "206 Part\nETag: \"v\"\nContent-Range: bytes 2-2/3\nContent-Length: 2\n\ncd",
        "206 Part\nETag: \"v\"\nContent-Range: bytes 2-2/3\nContent-Length: 1\n\nc",
    ];
    let (_, file, requests) = download(replies, None);
    assert!(file.unwrap() == "abc" && requests[3].contains("range: bytes=2-"));
}

#[test]
fn a_complete_part_is_kept_when_nothing_follows() {
    const REPLIES: [&str; 2] =
        ["200 OK\nETag: \"v\"\nContent-Length: 4\n\nabc", "416 No\nContent-Range: bytes */3\nContent-Length: 0\n\n"];
    for sha256 in [None, Some(ABC)] {
        assert_eq!(download(&REPLIES, sha256).1.unwrap(), "abc");
    }
    let too_long =
        &["200 OK\nContent-Length: 5\n\nabcd", "416 No\nContent-Length: 0\n\n", "200 OK\nContent-Length: 3\n\nabc"];
    assert_eq!(download(too_long, Some(ABC)).1.unwrap(), "abc");
}

#[test]
fn a_server_is_given_the_time_that_it_asks_for() {
    let start = std::time::Instant::now();
    let (_, file, _) =
        download(&["429 Wait\nRetry-After: 1\nContent-Length: 0\n\n", "200 OK\nContent-Length: 3\n\nabc"], None);
    assert!(file.is_some() && start.elapsed() >= Duration::from_secs(1));
    assert_eq!(wait_until("Sun, 06 Nov 1994 08:49:37 GMT"), Some(Duration::ZERO));
    assert!(wait_until("Fri, 31 Dec 2100 23:59:59 GMT").unwrap() > LONGEST_WAIT);
}

#[test]
fn failures_leave_no_file() {
    for (replies, part) in [
        (&["200 OK\nContent-Length: 3\n\nabd"][..], "SHA-256"),
        (&["200 OK\nContent-Length: 15\n\n<!doctype html>"; 4], "web page"),
        (&["200 OK\nContent-Type: text/html\nContent-Length: 3\n\nabc"; 4], "web page"),
        (&["503 Busy\nRetry-After: 86400\nContent-Length: 0\n\n"], "86400 s"),
        (&["403 Later\nRetry-After: 3600\nContent-Length: 0\n\n"], "3600 s"),
        (&["200 OK\nRetry-After: 7200\nContent-Length: 6\n\n<html>"], "7200 s"),
        (&["404 Gone\nContent-Length: 0\n\n"], "404"),
        (&["500 No\nContent-Length: 0\n\n"; 4], "resume"),
    ] {
        let (outcome, file, _) = download(replies, Some(ABC));
        assert!(format!("{:#}", outcome.unwrap_err()).contains(part) && file.is_none());
    }
}

#[test]
fn a_bad_certificate_is_not_taken_for_a_missing_network() {
    let failure = |kind: io::ErrorKind| anyhow::Error::from(ureq::Error::Io(io::Error::new(kind, "the cause")));
    assert!(is_insecure(&failure(io::ErrorKind::InvalidData)));
    assert!(!is_insecure(&failure(io::ErrorKind::ConnectionRefused)));
}
