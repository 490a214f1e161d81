//! From a loopback server, through `reproduce --fetch`, to the case study. The archive is made up.

use std::io::{BufRead, BufReader, Cursor, Write};
use std::net::TcpListener;
use std::path::Path;
use std::process::Command;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use serde_json::json;
use sha1::{Digest, Sha1};

const USERS: usize = 400;

/// A ring in the authors' layout, three folders deep, and an edge without weight. Nobody but the first quarter prefers candidate 1.
fn archive() -> Vec<u8> {
    let lines = |line: &dyn Fn(usize) -> String| (0..USERS).map(|user| line(user) + "\n").collect::<String>();
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for candidate in 0..2 {
        let files = [
            ("attribute.txt", format!("n={USERS}\nm={}\n", USERS + 1)),
            (
                "opinion.txt",
                lines(&|user| format!("{user} {}", if (user < USERS / 4) == (candidate == 1) { 0.6 } else { 0.4 })),
            ),
            ("stubbornness.txt", lines(&|user| format!("{user} 0.6"))),
            ("graph_vote.txt", lines(&|user| format!("{user} {} 1.0", (user + 1) % USERS)) + "0 2 0\n"),
        ];
        for (name, text) in files {
            for (folder, prefix) in [("data/sets/dblp", ""), ("__MACOSX/data/sets/dblp", "._")] {
                zip.start_file(
                    format!("{folder}/{candidate}/{prefix}{name}"),
                    zip::write::SimpleFileOptions::default(),
                )
                .unwrap();
                zip.write_all(text.as_bytes()).unwrap();
            }
        }
    }
    zip.finish().unwrap().into_inner()
}

/// Answers every request with this body. Returns its address, and the count of requests.
fn serve(body: Vec<u8>) -> (String, Arc<AtomicUsize>) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let (url, requests) = (format!("http://{}/file", listener.local_addr().unwrap()), Arc::new(AtomicUsize::new(0)));
    let counted = requests.clone();
    std::thread::spawn(move || {
        for mut stream in listener.incoming().flatten() {
            BufReader::new(&stream).lines().map_while(Result::ok).take_while(|line| !line.is_empty()).for_each(drop);
            counted.fetch_add(1, Ordering::Relaxed);
            write!(stream, "HTTP/1.1 200 OK\r\nConnection: close\r\nContent-Length: {}\r\n\r\n", body.len()).unwrap();
            stream.write_all(&body).unwrap();
        }
    });
    (url, requests)
}

fn xtask(folder: &Path, line: &str) -> String {
    let mut command = Command::new(env!("CARGO_BIN_EXE_xtask"));
    command.current_dir(folder).args(line.split(' ')).args(["--home", "home", "--catalogue", "catalogue.json"]);
    for proxy in ["ALL_PROXY", "HTTPS_PROXY", "HTTP_PROXY"] {
        command.env_remove(proxy).env_remove(proxy.to_lowercase());
    }
    let output = command.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stderr).unwrap()
}

#[test]
fn the_authors_archive_goes_from_a_server_to_the_case_study() {
    let (folder, archive) = (tempfile::tempdir().unwrap(), archive());
    let blob = Sha1::new_with_prefix(format!("blob {}\0", archive.len())).chain_update(&archive).finalize();
    let blob: String = blob.iter().map(|byte| format!("{byte:02x}")).collect();
    let (url, requests) = serve(archive);
    let closed = format!("http://{}/file", TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap());
    let entry = |name: &str, file| json!({"name": name, "about": "", "licence": "", "credit": "", "target": "Konstan", "files": [file]});
    let mut own = entry("paper-dblp", json!({"name": "dblp.zip", "url": url, "checksum": {"git_blob": blob}}));
    own["prepare"] =
        json!(["layout", "{}/dblp.zip", "--name", "paper-dblp", "--candidate", "Ioannidis", "--candidate", "Konstan"]);
    own["papers_own"] = json!("dblp");
    let catalogue = json!([entry("far-away", json!({"name": "edges.csv", "url": closed})), own]);
    std::fs::write(folder.path().join("catalogue.json"), catalogue.to_string()).unwrap();
    // An earlier try left a web page under the file's name.
    std::fs::create_dir_all(folder.path().join("home/raw/paper-dblp")).unwrap();
    std::fs::write(folder.path().join("home/raw/paper-dblp/dblp.zip"), "<html>Sign in</html>").unwrap();
    std::fs::create_dir_all(folder.path().join("home/raw/far-away")).unwrap();
    std::fs::write(folder.path().join("home/raw/far-away/edges.csv"), "<html>Sign in</html>").unwrap();

    let said = xtask(folder.path(), "reproduce --fetch --only case-study --time-limit 0 -o results");
    assert!(said.contains("far-away could not be had: ") && said.contains("the server cannot be reached ("), "{said}");
    let read = |name: &str| std::fs::read_to_string(folder.path().join("results").join(name)).unwrap();
    assert!(read("case-study/table-iv-paper-dblp.csv").contains("\nall,400,25,21.8,"));
    let claims = read("claims.csv").replace('"', "");
    let verdict =
        |claim: &str, data: &str| claims.lines().find(|row| row.contains(claim) && row.contains(data)).unwrap();
    assert!(verdict("without seeds", "the paper's own, 400 users").contains(",does not hold,"), "{claims}");
    assert!(verdict("rs raises that share", "the paper's own, 400 users").contains(",holds,"), "{claims}");
    assert!(!claims.contains("synthetic"), "the stand-in has a verdict, though rs was skipped there");
    let index = read("index.html");
    for part in ["far-away could not be had", "vote from 25.0% to", "users), rs was skipped: passed the time limit"] {
        assert!(index.contains(part), "{part}");
    }
    assert!(!folder.path().join("home/raw/far-away/edges.csv").exists());

    // A quick run judges the example alone, and a sound file is not fetched again.
    xtask(folder.path(), "datasets fetch paper-dblp");
    xtask(folder.path(), "reproduce --quick --only example,sizes -o results");
    let claims = read("claims.csv").replace('"', "");
    assert_eq!(
        claims.lines().skip(1).filter(|row| !row.contains(",not judged: not the paper's settings,")).count(),
        1,
        "{claims}"
    );
    assert!(
        claims.contains("18 equal,the paper's example,holds") && claims.contains("The size of dblp, exactly"),
        "{claims}"
    );
    assert!(claims.contains("400 users, 401 edges"), "{claims}");
    assert_eq!(read("sizes/table-iii-sizes.csv").matches("paper-dblp (").count(), 1);
    assert_eq!(requests.load(Ordering::Relaxed), 1);

    // The right archive with its candidates swapped is not the paper's. --fetch mends that, and a damaged snapshot.
    let is_called = |flags: &str, kind: &str| {
        xtask(folder.path(), &format!("reproduce {flags} --only sizes -o results"));
        read("claims.csv").contains(&format!("paper-dblp ({kind}, 400 users)"))
    };
    let swapped = "--name paper-dblp --candidate Konstan --candidate Ioannidis";
    xtask(folder.path(), &format!("datasets prepare layout home/raw/paper-dblp/dblp.zip {swapped}"));
    assert!(is_called("--quick", "real") && is_called("--quick --fetch", "the paper's own"));
    std::fs::write(folder.path().join("home/prepared/paper-dblp.fjv"), "damaged").unwrap();
    assert!(is_called("--quick --fetch", "the paper's own"));

    // The same election in another archive has not the checksum, and so is not the paper's.
    let mut other = zip::ZipWriter::new_append(Cursor::new(self::archive())).unwrap();
    other.set_comment("changed").unwrap();
    std::fs::write(folder.path().join("other.zip"), other.finish().unwrap().into_inner()).unwrap();
    xtask(
        folder.path(),
        "datasets prepare layout other.zip --name paper-dblp --candidate Ioannidis --candidate Konstan",
    );
    assert!(is_called("--quick", "real"));
}

#[test]
fn another_election_neither_destroys_one_of_the_papers_nor_passes_for_it() {
    let folder = tempfile::tempdir().unwrap();
    let tweet = |author: u32| format!(r#"{{"author_id":"{author}","text":"tea is good"}}"#);
    std::fs::write(folder.path().join("tweets.jsonl"), [tweet(1), tweet(2)].join("\n")).unwrap();
    let run = |line: &str| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_xtask"));
        command.current_dir(folder.path()).args(line.split(' ')).args(["--home", "home"]).output().unwrap()
    };
    let prepare = |name: &str| run(&format!("datasets prepare twitter tweets.jsonl --candidate {name}=tea"));
    assert!(prepare("Tea").status.success());
    let said = String::from_utf8(run("reproduce --only sizes -o results").stderr).unwrap();
    let verdict =
        "needs the paper's data: The size of twitter-election, within 20%, on twitter-election (real, with other";
    assert!(said.contains(verdict), "{said}");
    assert!(prepare("Democratic").status.success());
    let stored = |name: &str| std::fs::read(folder.path().join("home/prepared").join(name)).unwrap();
    let earlier = stored("twitter-election.fjv");
    let replacing = prepare("Tea");
    assert!(replacing.status.success());
    assert!(String::from_utf8(replacing.stderr).unwrap().contains("twitter-election.replaced.fjv"));
    assert_eq!(stored("twitter-election.replaced.fjv"), earlier);
    assert_ne!(stored("twitter-election.fjv"), earlier);
}

#[test]
fn a_web_page_that_is_brought_is_not_kept() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("yelp.tar"), "<!DOCTYPE html><html>Sign in</html>").unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_xtask"));
    command.current_dir(folder.path()).args("datasets fetch yelp --from yelp.tar --home home".split(' '));
    let output = command.output().unwrap();
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(!output.status.success() && said.contains("yelp.tar is a web page"), "{said}");
    assert!(!folder.path().join("home/raw/yelp/yelp.tar").exists());
}

#[test]
fn the_catalogue_of_the_checkout_is_sound() {
    let output = Command::new(env!("CARGO_BIN_EXE_xtask")).args(["datasets", "list"]).output().unwrap();
    let listed = String::from_utf8_lossy(&output.stdout);
    assert!(["paper-dblp", "gilets", "replies and two parties"].iter().all(|part| listed.contains(part)), "{output:?}");
}
