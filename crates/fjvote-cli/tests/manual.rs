//! The manual says what the command does: its examples are run, and its list of JSON keys is whole.

mod common;

use std::collections::BTreeSet;
use std::path::Path;

use common::Desk;
use serde_json::Value;

/// The ways in which the manual starts the command.
const PROGRAMS: [&str; 2] = ["fjvote ", "cargo run --release -p fjvote-cli -- "];

/// The last line of an output that is shown in part.
const CUT: &str = "...\n";

fn page(name: &str) -> String {
    let text = std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(name)).unwrap();
    text.replace("\r\n", "\n")
}

fn village() -> Desk {
    let desk = Desk::with(&[]);
    std::fs::create_dir_all(desk.path("docs/tutorial")).unwrap();
    for name in ["export.csv", "ties.csv", "opinions.csv", "survey.csv"] {
        // The README's first command runs in the checkout, and all others beside the files.
        let in_the_checkout = format!("docs/tutorial/{name}");
        desk.write(name, &page(&in_the_checkout));
        desk.write(&in_the_checkout, &page(&in_the_checkout));
    }
    desk
}

fn arguments(line: &str) -> Option<&str> {
    let line = PROGRAMS.iter().find_map(|program| line.strip_prefix(program))?;
    Some(line.split(" #").next().unwrap().trim())
}

/// Runs a page's commands in order, and returns how many there were. Those in a `console` block must print what it shows,
/// and a `csv` block must be the start of the file that it names.
fn follow(name: &str, desk: &Desk) -> usize {
    let mut commands = 0;
    for (position, piece) in page(name).split("```").enumerate() {
        let (kind, body) = piece.split_once('\n').unwrap_or_default();
        if position % 2 == 0 {
            for line in body.lines().filter_map(|line| arguments(line.strip_prefix("    ")?)) {
                desk.text(&line.split_whitespace().collect::<Vec<_>>().join(" "));
                commands += 1;
            }
        } else if let Some(file) = kind.strip_prefix("csv ") {
            assert!(desk.read(file).starts_with(body), "{name} shows other rows of {file}");
        } else if kind == "console" {
            for example in body.split("$ ").skip(1) {
                let (line, shown) = example.split_once('\n').unwrap();
                let printed = desk.text(arguments(line).unwrap());
                match shown.strip_suffix(CUT) {
                    Some(start) => assert!(printed.starts_with(start), "{name}: {line} prints\n{printed}"),
                    None => assert_eq!(printed, shown, "{name}: {line}"),
                }
                commands += 1;
            }
        }
    }
    commands
}

#[test]
fn the_readme_shows_what_is_printed() {
    assert!(follow("README.md", &village()) >= 5);
}

#[test]
fn the_page_on_unknown_values_shows_what_is_printed() {
    assert_eq!(follow("docs/unknowns.md", &village()), 2);
}

#[test]
fn the_tutorial_shows_what_is_printed() {
    let desk = village();
    assert_eq!(follow("docs/tutorial.md", &desk), 9);
    let (tutorial, report) = (page("docs/tutorial.md"), desk.read("plan.html"));
    let parts = tutorial.lines().skip_while(|line| !line.starts_with("| The box at the top")).skip(1);
    let parts: Vec<&str> = parts.map_while(|row| row.split('|').nth(1)).map(str::trim).collect();
    assert!(parts.len() == 9 && parts.iter().all(|part| report.contains(&format!("<h2>{part}</h2>"))), "{parts:?}");
}

#[test]
fn five_protected_villagers_raise_the_cheapest_attack_from_five_to_at_least_eight() {
    let audit = village().json("audit ties.csv --opinions opinions.csv --persuasion 0.4 --protect 5");
    assert_eq!(audit["unprotected"]["cost"], 5.0);
    assert!(audit["floor"].as_f64().unwrap() >= 8.0, "{audit}");
}

#[test]
fn the_recipes_for_survey_tools_read_their_exports() {
    let desk = Desk::with(&[]);
    let mut most_heard = Vec::new();
    for block in page("docs/input.md").split("```").skip(1).step_by(2) {
        let (kind, body) = block.split_once('\n').unwrap();
        if let Some(file) = kind.strip_prefix("csv ") {
            desk.write(file, body);
            continue;
        }
        let output = desk.command("inspect").args(&shlex::split(body).unwrap()[2..]).arg("--json").output().unwrap();
        let read: Value = serde_json::from_slice(&output.stdout).expect(body);
        assert!(read["edges"] == 4 && read["candidates"].as_array().unwrap().len() == 2, "{body}");
        most_heard.push(read["largest_audiences"][0][0].clone());
    }
    assert_eq!(most_heard, ["Cy", "3", "cy", "Cy", "e1::1"]);
}

/// The keys at every depth, but for candidates' names and what lies under the keys that are `documented_elsewhere`.
fn keys(value: &Value, documented_elsewhere: &[&str]) -> BTreeSet<String> {
    let mut found = BTreeSet::new();
    for item in value.as_array().into_iter().flatten() {
        found.extend(keys(item, documented_elsewhere));
    }
    for (key, inner) in value.as_object().into_iter().flatten().filter(|(key, _)| !["Yes", "No"].contains(&&key[..])) {
        found.insert(key.clone());
        if !documented_elsewhere.contains(&&key[..]) {
            found.extend(keys(inner, documented_elsewhere));
        }
    }
    found
}

#[test]
fn every_json_key_is_documented() {
    let desk = Desk::with(&[
        ("e", "source,target\na,b\nb,c\n"),
        ("o", "id,Yes,No,ward\na,0.2,0.6,x\nb,0.4,0.5,x\nc,0.5,0.4,y\n"),
        ("s", "a\n"),
        ("w", "id,w1,w2,w3\na,1,1,1\nb,0,0.5,0.5\nc,0.5,0.125,0.5\n"),
    ]);
    let answers = "select, win, score and stress";
    let cases: [(&str, &str, &[&str]); 13] = [
        (answers, "select e --opinions o --target Yes -k 1 --method rs --group-by ward --stubbornness 0.5", &[]),
        (answers, "win e --opinions o --target Yes --districts ward", &[]),
        (answers, "score e --opinions o --target Yes --seeds s --spread=10", &[]),
        (answers, "select e --opinions o --target Yes -k 1 --score runoff --reply 1", &[]),
        ("audit", "audit e --opinions o --protect 1", &[]),
        ("compare", "compare e --opinions o --target Yes -k 1 --methods auto,dm", &["sandwich"]),
        (answers, "stress e --opinions o --target Yes --seeds s --draws 2", &[]),
        ("fit", "fit e --waves w -o fitted.csv", &[]),
        ("inspect", "inspect e --opinions o", &[]),
        ("simulate", "simulate e --opinions o", &[]),
        ("simulate", "simulate e --opinions o --by-step", &[]),
        ("simulate", "simulate e --opinions o -o final.csv", &[]),
        ("convert", "convert e --opinions o -o e.fjv", &[]),
    ];
    let manual = page("docs/json.md");
    let assert_documented = |heading: &str, mut keys: BTreeSet<String>| {
        let section = manual.split("\n## ").find(|section| section.starts_with(&format!("{heading}\n"))).unwrap();
        keys.retain(|key| !section.contains(&format!("`{key}`")));
        assert!(keys.is_empty(), "{heading}: {keys:?}");
    };
    for (heading, line, documented_elsewhere) in cases {
        assert_documented(heading, keys(&desk.json(line), &[documented_elsewhere, &["scenarios"]].concat()));
    }
    desk.write("survey", "id,Yes,No\na,0.2,0.6\nb,0.4,0.5\n");
    for line in ["select --target Yes -k 1", "win --target Yes", "audit", "compare --target Yes -k 1", "simulate"] {
        assert_documented("scenarios", keys(&desk.json(&format!("{line} e --opinions survey"))["scenarios"], &[]));
    }
}
