//! Each recipe on a gigabyte of made-up records.

use std::io::Write;
use std::path::Path;
use std::process::Command;

use anyhow::Result;
use fjvote::io::OutputFile;
use fjvote::report::{Table, number};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Dxsm;

use super::rig::{Rig, load};
use crate::datasets::synthetic::YELP_CATEGORIES;
use crate::measure::measure;

const USERS: u32 = 200_000;
const RESTAURANTS: u32 = 20_000;
const WORDS: [&str; 12] = ["the", "tea", "coffee", "was", "very", "good", "bad", "not", "query", "neural", "of", "a"];

/// Writes records between two texts, until there are no more or they take this many bytes.
fn fill(
    path: &Path,
    bytes: f64,
    (start, end): (&str, &str),
    record: impl Fn(u32, &mut Pcg64Dxsm) -> Option<String>,
) -> Result<()> {
    let mut rng = Pcg64Dxsm::seed_from_u64(1);
    let mut written = 0;
    Ok(OutputFile::write(path, |out| {
        out.write_all(start.as_bytes())?;
        for line in (0..).map_while(|number| record(number, &mut rng)) {
            writeln!(out, "{line}")?;
            written += line.len() + 1;
            if written as f64 > bytes {
                break;
            }
        }
        out.write_all(end.as_bytes())
    })?)
}

fn text(words: usize, rng: &mut Pcg64Dxsm) -> String {
    (0..words).map(|_| WORDS[rng.random_range(0..WORDS.len())]).collect::<Vec<_>>().join(" ")
}

fn user(rng: &mut Pcg64Dxsm) -> u32 {
    (rng.random::<f64>().powi(2) * f64::from(USERS)) as u32
}

fn write_yelp(folder: &Path, bytes: f64) -> Result<()> {
    fill(&folder.join("business.json"), bytes, ("", ""), |id, _| {
        let category = YELP_CATEGORIES[id as usize % YELP_CATEGORIES.len()];
        (id < RESTAURANTS).then(|| format!(r#"{{"business_id":"b{id}","categories":"Restaurants, {category}"}}"#))
    })?;
    fill(&folder.join("user.json"), bytes, ("", ""), |id, _| {
        let friends = (1..20).map(|step| format!("u{}", id + step)).collect::<Vec<_>>().join(", ");
        (id < USERS).then(|| format!(r#"{{"user_id":"u{id}","friends":"{friends}"}}"#))
    })?;
    fill(&folder.join("review.json"), bytes, ("", ""), |_, rng| {
        let user = user(rng);
        let stars = rng.random_range(1..6);
        let month = rng.random_range(1..13);
        let place = (user / 10 + rng.random_range(0..5)) % RESTAURANTS;
        let text = text(140, rng);
        Some(format!(
            r#"{{"user_id":"u{user}","business_id":"b{place}","stars":{stars},"date":"2020-{month:02}-15","text":"{text}"}}"#
        ))
    })
}

fn write_tweets(folder: &Path, bytes: f64) -> Result<()> {
    fill(&folder.join("tweets.jsonl"), bytes, ("", ""), |_, rng| {
        let mut tweet =
            || format!(r#""user":{{"id_str":"{}","bio":"{}"}},"text":"{}""#, user(rng), text(200, rng), text(20, rng));
        Some(format!(r#"{{{},"retweeted_status":{{{}}}}}"#, tweet(), tweet()))
    })
}

fn write_dblp(folder: &Path, bytes: f64) -> Result<()> {
    fill(&folder.join("dblp.xml"), bytes, ("<?xml version=\"1.0\"?>\n<dblp>\n", "</dblp>"), |key, rng| {
        let first = user(rng);
        let authors: String =
            (0..3).map(|_| format!("<author>A{}</author>", first + rng.random_range(0..30))).collect();
        let title = text(8, rng);
        let word = user(rng);
        let year = rng.random_range(1990..2025);
        let note = text(70, rng);
        Some(format!(
            "<article key=\"{key}\">{authors}<title>{title} w{word}</title><year>{year}</year><note>{note}</note></article>"
        ))
    })
}

pub fn run(rig: &Rig) -> Result<Table> {
    let mut table = Table::new(["source", "source MB", "users", "edges", "seconds", "peak MB"]);
    for (kind, write, flags) in [
        ("yelp", write_yelp as fn(&Path, f64) -> Result<()>, ""),
        ("twitter", write_tweets, "--candidate Tea=tea --candidate Coffee=coffee"),
        ("dblp", write_dblp, "--candidate A20 --candidate A30"),
    ] {
        let source = tempfile::tempdir_in(&rig.home)?;
        let output = tempfile::Builder::new().suffix(".fjv").tempfile()?;
        write(source.path(), 1e9 * rig.flags.scale)?;
        let bytes: u64 = source.path().read_dir()?.flatten().filter_map(|file| Some(file.metadata().ok()?.len())).sum();
        let mut command = Command::new(std::env::current_exe()?);
        command
            .args(["datasets", "prepare", kind])
            .arg(source.path())
            .arg("-o")
            .arg(output.path())
            .args(flags.split_whitespace());
        let process = measure(&command, None)?;
        let dataset = load(output.path())?;
        let figures = [
            bytes as f64 / 1e6,
            dataset.users().len() as f64,
            dataset.edge_count() as f64,
            process.seconds,
            process.megabytes,
        ];
        table.push([kind.to_owned()].into_iter().chain(figures.map(|figure| number(figure.round()))));
    }
    Ok(table)
}
