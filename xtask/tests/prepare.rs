//! Each recipe from end to end, on made-up sources whose results were worked out on paper.

use std::io::Write;
use std::process::{Command, Output};

use fjvote::{Campaign, Election};

struct Prepared {
    election: Election,
    said: String,
}

type Files<'a> = &'a [(&'a str, &'a [u8])];

fn attempt(kind: &str, source: &str, files: Files, flags: &[&str]) -> (tempfile::TempDir, Output) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("raw")).unwrap();
    files.iter().for_each(|(name, bytes)| std::fs::write(folder.path().join(name), bytes).unwrap());
    let arguments = ["datasets", "prepare", kind, source, "-o", "out.fjv"];
    let output = Command::new(env!("CARGO_BIN_EXE_xtask"))
        .current_dir(folder.path())
        .args(arguments)
        .args(flags)
        .output()
        .unwrap();
    (folder, output)
}

fn prepare(kind: &str, files: Files, flags: &[&str]) -> Prepared {
    let (folder, output) = attempt(kind, "raw", files, flags);
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let election =
        fjvote::read(folder.path().join("out.fjv"), &Default::default()).unwrap().election().unwrap().clone();
    Prepared { election, said: String::from_utf8(output.stdout).unwrap() }
}

impl Prepared {
    fn campaign(&self, name: &str) -> &Campaign {
        &self.election.campaigns()[fjvote::candidate(&self.election, name).unwrap()]
    }

    /// Each edge with the count of interactions that its weight stands for.
    fn counts(&self, name: &str) -> String {
        let id = |user| self.election.users().id(user);
        let mut edges: Vec<String> = self
            .campaign(name)
            .influence()
            .edges()
            .map(|edge| format!("{}>{}:{:.6}", id(edge.0), id(edge.1), -10.0 * (1.0 - edge.2).ln()))
            .collect();
        edges.sort();
        edges.join(" ").replace(".000000", "")
    }

    #[track_caller]
    fn check(&self, name: &str, id: &str, opinion: f64, stubbornness: Option<f64>) {
        let user = self.election.users().find(id).unwrap() as usize;
        let found = (self.campaign(name).opinions()[user], self.campaign(name).stubbornness()[user]);
        assert!(
            (found.0 - opinion).abs() < 1e-6 && stubbornness.is_none_or(|expected| (found.1 - expected).abs() < 1e-6),
            "{found:?}"
        );
    }
}

#[test]
fn yelp_in_both_schemas_and_inside_its_archives() {
    let review = |(user, business, stars, date): (&str, &str, &str, &str)| {
        format!(r#"{{"user_id":"{user}","business_id":"{business}","stars":{stars},"date":"{date}","text":"made up"}}"#)
    };
    let reviews = [
        ("ann", "wok", "5", "2020-02-01"),
        ("bo", "wok", "4.0", "2020-03-02 18:00:00"), // 30 days on, across a leap day
        ("bo", "wok", "2", "2020-03-03"),            // 31 days on
        ("bo", "fusion", "5", "2021-01-05"),
        ("ann", "fusion", "1", "2021-01-09"),
        ("cy", "wok", "3", "2020-02-02"), // nobody's friend
        ("dee", "shop", "5", "2020-02-02"),
        ("ann", "wok", "5", "soon"),
    ];
    let reviews = reviews.map(review).join("\n") + "\n{\"user_id\": \n";
    let businesses = r#"{"business_id":"wok","categories":["Chinese","Restaurants"]}
        {"business_id":"fusion","categories":"Restaurants, American (New), Chinese, Latin American"}
        {"business_id":"shop","categories":"Chinese, Grocery"}
        {"business_id":"void","categories":null}"#;
    let users = r#"{"user_id":"ann","friends":"bo, stranger"}
        {"user_id":"bo","friends":["ann"]}
        {"user_id":"cy","friends":"None"}"#;
    let mut tar = tar::Builder::new(Vec::new());
    for (kind, text) in [("review", &reviews[..]), ("user", users), ("business", businesses)] {
        let mut header = tar::Header::new_ustar();
        header.set_size(text.len() as u64);
        tar.append_data(&mut header, format!("yelp_academic_dataset_{kind}.json"), text.as_bytes()).unwrap();
    }
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    zip.start_file("Yelp JSON/yelp_dataset.tar", zip::write::SimpleFileOptions::default()).unwrap();
    zip.write_all(&tar.into_inner().unwrap()).unwrap();

    // The archive has been unpacked in part, and its files are not to count twice.
    let archive = zip.finish().unwrap().into_inner();
    let yelp = prepare(
        "yelp",
        &[("raw/yelp.zip", &archive), ("raw/yelp_academic_dataset_review.json", reviews.as_bytes())],
        &[],
    );
    assert_eq!(
        (yelp.counts("Chinese"), yelp.counts("American"), yelp.counts("French")),
        ("ann>bo:1 bo>ann:1".into(), "bo>ann:1".into(), "".into())
    );
    // Bo's monthly means are 0.6 and 1, and Ann's are 1 and 0.2.
    yelp.check("Chinese", "bo", 11.0 / 15.0, Some(0.96));
    yelp.check("Chinese", "ann", 0.6, Some(0.84));
    yelp.check("American", "cy", 0.0, Some(0.0));
    assert!(
        yelp.election.users().len() == 3
            && yelp.said.contains("2 broken records (first: yelp_academic_dataset_review.json, line 8)"),
        "{}",
        yelp.said
    );

    // Nor does a copy that was saved anew, or cut short.
    for copy in [format!("\u{feff}{reviews}"), reviews.replace('\n', "\r\n"), reviews[..300].to_owned()] {
        let files = [("raw/yelp.zip", &archive[..]), ("raw/yelp_academic_dataset_review.json", copy.as_bytes())];
        assert_eq!(prepare("yelp", &files, &[]).election, yelp.election);
    }
    let firm = prepare("yelp", &[("raw/yelp.zip", &archive)], &["--unrated-stubbornness", "1"]);
    firm.check("American", "cy", 0.0, Some(1.0));
}

#[test]
fn tweets_in_every_shape() {
    let lines = r#"{"user":{"id_str":"1"},"text":"cut…","extended_tweet":{"full_text":"tea is good"}}
        {"user":{"id_str":"2"},"full_text":"RT cut","retweeted_status":{"user":{"id_str":"1"},"full_text":"tea is good"}}
        {"data":[{"author_id":"2","text":"RT","referenced_tweets":[{"type":"retweeted","id":"9"}]},{"author_id":"3","text":"steam is good"}],"includes":{"tweets":[{"id":"9","author_id":"1","text":"bad #Tea"}]}}
        {"author_id":"3","text":"RT","referenced_tweets":[{"type":"quoted","author_id":"1"},{"type":"retweeted","author_id":"2","text":"flat white is bad"}]}
        {"data":{"author_id":"1","text":"a flat white","referenced_tweets":[{"type":"retweeted","id":"8"}]}}
        {"data":{"author_id":"1","te"#;
    let twitter = prepare(
        "twitter",
        &[("raw/tweets.jsonl", lines.as_bytes())],
        &["--candidate", "Tea=tea", "--candidate", "Coffee=flat white,latte"],
    );
    assert_eq!(twitter.counts("Tea"), "1>2:2 2>3:1");
    // VADER rates "good" 1.9 and "bad" -2.5, and turns a sum s into s / √(s² + 15), to four places.
    let (good, bad) = (0.4404, -0.5423);
    twitter.check("Tea", "1", (1.0 + good) / 2.0, None);
    twitter.check("Tea", "2", (1.0 + (good + bad) / 2.0) / 2.0, None);
    twitter.check("Tea", "3", 0.5, None);
    twitter.check("Coffee", "3", (1.0 + bad) / 2.0, None);
    assert!(
        twitter.said.contains("1 broken records") && twitter.said.contains("1 retweets whose original"),
        "{}",
        twitter.said
    );
    let stubbornness = twitter.campaign("Tea").stubbornness();
    assert!(stubbornness[0] != stubbornness[1]);
}

#[test]
fn the_election_table() {
    let table = "Created-At;From-User-Id;To-User-Id;Language;Retweet-Count;PartyName;Id;Score;Text\n\
        7/1/20;10;-1;en;0;Democrats;1;2.0;a;b\n7/1/20;11;10;en;0;BothParty;2;-0,5;\n7/1/20;11;10;en;0;Neither;3;1;\nhalf a row\n";
    let flags = ["--candidate", "D=Democrats,BothParty", "--candidate", "R=Republicans,BothParty"];
    let twitter = prepare("twitter", &[("raw/table.csv", table.as_bytes())], &flags);
    assert!(twitter.counts("D") == "10>11:2" && twitter.said.contains("line 5"));
    assert!(twitter.said.contains("replies and two parties where the paper has retweets and four"), "{}", twitter.said);
    twitter.check("D", "10", 1.0, None);
    twitter.check("R", "11", 0.375, None);
}

#[test]
fn dblp_with_its_dtd() {
    let xml = b"<?xml version=\"1.0\" encoding=\"ISO-8859-1\"?>\n<!DOCTYPE dblp SYSTEM \"dblp.dtd\">\n<dblp>\n\
        <article key=\"a\"><author>J&ouml;rg</author><author>Ren\xe9</author><title><i>Query</i> plans.</title><year>2001</year>\n\
        </article><inproceedings key=\"b\"><author>Ren\xe9</author><author>J&ouml;rg</author><title>Neural plans</title><year>2002</year></inproceedings>\n\
        <article key=\"c\"><author>Ann</author><title>Query</title><year>2001</year></article>\n\
        <article key=\"d\"><author>Bo</author><title>Neural</title><year>2001</year></article>\n\
        <www key=\"homepages/1\"><author>Ann</author><title>Home Page</title></www>\n\
        <article key=\"e\"><author>Ann&nosuch;</author><title>Query</title><year>2001</year></article></dblp>";
    let files = [
        ("raw/dblp.xml", &xml[..]),
        ("raw/dblp.dtd", b"<!ENTITY ouml \"&#246;\" >"),
        ("vectors", b"3 2\nquery 1 0\nneural 0 1\nplans 2 0\n"),
    ];
    let flags = ["--candidate", "Ann", "--candidate", "Bo", "--min-papers", "2"];
    let dblp = prepare("dblp", &files, &flags);
    assert!(
        dblp.counts("Ann") == "Jörg>René:2 René>Jörg:2" && dblp.said.contains("1 broken records (first: e"),
        "{}",
        dblp.said
    );
    // Each word is in two of four titles, so the yearly cosines with "query" are 1/√2 and 0.
    dblp.check("Ann", "Jörg", 0.5f64.sqrt() / 2.0, Some(0.875));
    assert_eq!(dblp.election.attributes().map(|attribute| attribute.label(0)).collect::<Vec<_>>(), ["DM", "DM+ML"]);
    // With vectors the titles are (3, 0) and (2, 1), whose cosines with "neural" are 0 and 1/√5.
    prepare("dblp", &files, &[&flags[..], &["--vectors", "vectors"]].concat()).check(
        "Bo",
        "René",
        0.2f64.sqrt() / 2.0,
        Some(0.95),
    );
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packed.write_all(bytes).unwrap();
    packed.finish().unwrap()
}

const PEOPLE: &[u8] = b"<?xml version=\"1.0\" encoding=\"ISO-8859-1\"?>\n<dblp>\n\
    <article key=\"a\"><author>J&ouml;rg</author><author>Ann</author><author>Lee</author><title>Joins</title><year>2001</year></article>\n\
    <article key=\"b\"><author>George</author><author>Ann B.</author><author>Lee</author><title>Caches</title><year>2002</year></article>\n\
    <www key=\"homepages/1\"><author>J&ouml;rg</author><author>George</author><title>Home Page</title></www>\n\
    <www key=\"homepages/2\"><author>Ann</author><author>Ann B.</author><title>Home Page</title></www>\n\
    <www key=\"homepages/3\" publtype=\"disambiguation\"><author>Lee</author><title>Home Page</title></www>\n\
    <www key=\"www/org\"><author>Ann</author><author>J&ouml;rg</author><title>A site</title></www></dblp>";
const DTD: &[u8] = b"<!ENTITY ouml \"&#246;\" >";
const PEOPLE_FLAGS: [&str; 6] = ["--candidate", "Ann B.", "--candidate", "J\u{f6}rg", "--min-papers", "2"];

#[test]
fn dblp_joins_a_persons_names_and_makes_no_voter_of_a_shared_one() {
    let dblp = prepare("dblp", &[("raw/dblp.xml", PEOPLE), ("raw/dblp.dtd", DTD)], &PEOPLE_FLAGS);
    assert_eq!(dblp.counts("Ann B."), "Ann>Jörg:2 Jörg>Ann:2");
    assert_eq!(dblp.election.users().len(), 2);
    assert!(dblp.said.contains("2 authorships under a name that many share"), "{}", dblp.said);
}

#[test]
fn a_packed_copy_and_a_checksum_beside_a_dump_change_nothing() {
    let packed = gzip(PEOPLE);
    let files = [
        ("raw/dblp.xml", PEOPLE),
        ("raw/dblp-2026-09-01.xml.gz", &packed),
        ("raw/dblp-2026-09-01.xml.gz.md5", b"900150983cd24fb0d6963f7d28e17f72  dblp-2026-09-01.xml.gz"),
        ("raw/dblp.xml.md5.txt", b"900150983cd24fb0d6963f7d28e17f72  dblp.xml"),
        ("raw/dblp-2023-06-28.dtd", DTD),
    ];
    assert_eq!(prepare("dblp", &files, &PEOPLE_FLAGS).counts("Jörg"), "Ann>Jörg:2 Jörg>Ann:2");
    // Given the dump alone, it finds the dated DTD beside it.
    let output = attempt("dblp", "raw/dblp-2026-09-01.xml.gz", &files, &PEOPLE_FLAGS).1;
    assert!(output.status.success(), "{output:?}");
}

#[test]
fn what_would_count_twice_or_is_no_data_is_refused() {
    let other = String::from_utf8_lossy(PEOPLE).replace("2002", "2003");
    let long = format!("{}\n", r#"{"author_id":"1","text":"tea"}"#).repeat(3000);
    let tea = ["--candidate", "Tea=tea"];
    let other_end = long[..long.len() - 6].to_owned() + "TEA\"}\n";
    let cases: [(&str, Files, &[&str], &str); 5] = [
        ("twitter", &[("raw/a.jsonl", long.as_bytes()), ("raw/b.jsonl", other_end.as_bytes())], &tea, "ends otherwise"),
        (
            "dblp",
            &[("raw/a.xml", PEOPLE), ("raw/c.dtd", DTD)],
            &["--candidate", "Ann", "--candidate", "Ann B."],
            "twice",
        ),
        (
            "dblp",
            &[("raw/a.xml", PEOPLE), ("raw/b.xml", other.as_bytes()), ("raw/c.dtd", DTD)],
            &PEOPLE_FLAGS,
            "another dump",
        ),
        ("dblp", &[("raw/dblp.xml.gz", b"<!DOCTYPE html><title>One moment</title>")], &PEOPLE_FLAGS, "web page"),
        (
            "twitter",
            &[("raw/a.jsonl", &long.as_bytes()[..70_000]), ("raw/b.jsonl", long.as_bytes())],
            &tea,
            "cut short",
        ),
    ];
    for (kind, files, flags, part) in cases {
        let output = attempt(kind, "raw", files, flags).1;
        assert!(!output.status.success() && String::from_utf8_lossy(&output.stderr).contains(part), "{output:?}");
    }
}

#[test]
fn a_repeated_row_counts_once_even_if_its_id_has_lost_digits() {
    for id in ["1.27837E+18", "1278370000000000000"] {
        let row = |day: u32| format!("7/{day}/20;11;10;Democrats;{id};1\n");
        let table = "Created-At;From-User-Id;To-User-Id;PartyName;Id;Score\n".to_owned() + &row(1) + &row(1) + &row(2);
        let twitter = prepare("twitter", &[("raw/t.csv", table.as_bytes())], &["--candidate", "D=Democrats"]);
        assert_eq!(twitter.counts("D"), "10>11:2");
    }
}

#[test]
fn a_repeated_tweet_counts_once() {
    let retweet = |id: &str| {
        format!(
            r#"{{"id_str":"{id}","user":{{"id_str":"2"}},"text":"RT","retweeted_status":{{"user":{{"id_str":"1"}},"text":"tea"}}}}"#
        )
    };
    let (monday, tuesday) = ([retweet("7"), retweet("8")].join("\n"), [retweet("8"), retweet("9")].join("\n"));
    let files = [("raw/monday.jsonl", monday.as_bytes()), ("raw/tuesday.jsonl", tuesday.as_bytes())];
    let twitter = prepare("twitter", &files, &["--candidate", "Tea=tea"]);
    assert!(twitter.counts("Tea") == "1>2:3" && twitter.said.contains("1 repeats of a tweet"), "{}", twitter.said);
}

#[test]
fn gilets_keeps_the_follows_among_its_rows() {
    let table = "sim_id,user_id,bot,rate,opinion_tweet,friend_names\n0,10,0,1.0,0.25,\"11,99,11\"\n1,11,0,1.0,1.0,\n";
    let gilets = prepare("gilets", &[("raw/sample.csv", table.as_bytes())], &[]);
    assert_eq!(gilets.campaign("High").influence().edges().collect::<Vec<_>>(), [(1, 0, 1.0)]);
    gilets.check("High", "10", 0.25, Some(0.5));
    gilets.check("Low", "10", 0.75, Some(0.5));
}

#[test]
fn gilets_with_bad_ids_or_stances_is_refused() {
    for (rows, error) in [
        ("10.0,0.25,11\n11.0,1.0,10\n", r#"is a user_id, such as "10.0""#),
        ("10,0.25,11\n11,1.5,10\n", r#"row 3: the opinion_tweet of "11" is 1.5"#),
        (" ,0.25,11\n11,1.0,10\n", "row 2 has no user_id"),
    ] {
        let table = format!("user_id,opinion_tweet,friend_names\n{rows}");
        let (_, output) = attempt("gilets", "raw", &[("raw/sample.csv", table.as_bytes())], &[]);
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(!output.status.success() && said.contains(error), "{said}");
    }
}

const GENRES: &[u8] = br#"{"0": ["Hard Rock", "Jazz", "Pop", "Indie Pop"], "1": ["Rock"], "2": []}"#;

#[test]
fn deezer_has_mutual_friends_and_shares_of_liked_genres() {
    let files: Files = &[("raw/HU_genres.json", GENRES), ("raw/HU_edges.csv", b"node_1,node_2\n0,1\n1,0\n1,7\n")];
    let deezer = prepare("deezer", files, &[]);
    assert_eq!(deezer.campaign("Rock").influence().edges().collect::<Vec<_>>(), [(1, 0, 1.0), (0, 1, 1.0)]);
    assert_eq!(deezer.campaign("Rock").opinions(), [0.25, 1.0, 0.0]);
    deezer.check("Pop", "0", 0.5, Some(0.5));
    assert!(deezer.said.contains("1 friendships of users whose genres are not listed"), "{}", deezer.said);
}

#[test]
fn deezer_refuses_several_countries() {
    let files: Files = &[("raw/HU_genres.json", GENRES), ("raw/RO_genres.json", br#"{"0": []}"#)];
    let (_, output) = attempt("deezer", "raw", files, &[]);
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(!output.status.success() && said.contains("of one country"), "{said}");
}
