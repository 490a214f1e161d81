//! The command from end to end.

mod common;

use std::io::Write;
use std::process::Stdio;

use common::Desk;
use serde_json::json;

#[test]
fn the_papers_example_table_comes_out() {
    let table = [
        ("", 2.55, 2, 0),
        ("1", 3.30, 2, 0),
        ("2", 2.80, 2, 0),
        ("3", 3.15, 4, 1),
        ("4", 2.80, 3, 1),
        ("1\n2", 3.55, 3, 1),
    ];
    for (seeds, cumulative, plurality, copeland) in table {
        let desk = Desk::with(&[("seeds", seeds)]);
        let score = |score: &str| {
            desk.json(&format!("score example:paper --target c1 --horizon 1 --seeds seeds --score {score}"))["after"]["c1"].clone()
        };
        assert!((score("cumulative").as_f64().unwrap() - cumulative).abs() < 1e-12);
        assert_eq!((score("plurality"), score("copeland")), (json!(plurality), json!(copeland)));
    }
}

#[test]
fn an_answer_has_its_keys_and_its_seeds_score_the_same_again() {
    let desk = Desk::with(&[]);
    let answer = desk.json("select example:paper --target c1 --horizon 1 -k 1 --seeds-out seeds");
    let expected = json!({"target": "c1", "score": "plurality", "horizon": 1, "method": "auto", "seeds": ["3"], "before": {"c1": 2, "c2": 2},
        "after": {"c1": 4, "c2": 0}, "gain": 2, "gain_ceiling": 2, "wins": true, "added": [2]});
    expected.as_object().unwrap().iter().for_each(|(key, value)| assert_eq!(&answer[key], value, "{key}"));
    assert!(["load", "select", "evaluate"].iter().all(|stage| answer["seconds"][stage].is_number()));
    assert_eq!(desk.json("score example:paper --target c1 --horizon 1 --seeds seeds")["after"], answer["after"]);
}

#[test]
fn every_method_selects_and_wins() {
    let desk = Desk::with(&[]);
    let comparison = desk.json("compare example:karate --target Officer -k 1,3");
    let rows = comparison["rows"].as_array().unwrap();
    assert_eq!(rows.len(), 22);
    for row in &rows[11..] {
        let flags = format!("example:karate --target Officer --method {}", row["method"].as_str().unwrap());
        let answer = desk.json(&format!("select {flags} -k 3"));
        assert_eq!((&answer["seeds"], &answer["gain"]), (&row["seeds"], &row["gain"]));
        assert!(row["gain"].as_f64() <= rows[11]["gain"].as_f64() && answer["seeds"].as_array().unwrap().len() == 3);
        assert_eq!(desk.json(&format!("win {flags}"))["wins"], true);
    }
    let skipped = desk.text("compare example:karate --target Officer -k 2 --methods dm,rw --time-limit 0 --csv");
    assert!(skipped.starts_with("method,k,score,gain,") && skipped.matches("time limit").count() == 2, "{skipped}");
}

#[test]
fn a_win_may_need_nobody_or_be_impossible() {
    let desk = Desk::with(&[("e.csv", "a,b\n"), ("o.csv", "id,us,them,stubbornness\na,0.2,1,0.5\nb,0.2,1,0.5\n")]);
    assert!(desk.text("win e.csv --opinions o.csv --target them").starts_with(r#""them" wins already, so no"#));
    let answer = desk.json("win e.csv --opinions o.csv --target us");
    assert_eq!((&answer["can_win"], &answer["wins"], &answer["seeds"]), (&json!(false), &json!(false), &json!([])));
}

#[test]
fn saved_walks_serve_another_k() {
    let (desk, flags) = (Desk::with(&[]), "select example:karate --target Officer --score cumulative --method rs");
    let first = desk.json(&format!("{flags} -k 2 --save-walks walks"));
    let second = desk.json(&format!("{flags} -k 4 --walks walks"));
    assert_eq!((&second["seeds"][1], &second["sampling"]["theta"]), (&first["seeds"][1], &first["sampling"]["theta"]));
    desk.fails(&format!("{flags} -k 4 --walks walks --horizon 3"), 1, "horizon 20");
    std::fs::write(desk.path("old"), include_bytes!("fixtures/format-1.fjw")).unwrap();
    let old = desk.json("select example:paper --target c1 --horizon 1 --method rw -k 1 --walks old");
    assert_eq!((&old["seeds"], &old["sampling"]["rule"]), (&json!(["3"]), &json!("loaded")));
}

#[test]
fn the_spread_on_the_diamond_converges() {
    let desk = Desk::with(&[("e", "1,2,0.5\n1,3,0.5\n2,4,0.5\n3,4,0.5\n"), ("o", "id,a,b\n1,0,0\n"), ("seeds", "1")]);
    let spread = &desk.json("score e --opinions o --target a --seeds seeds --spread=100000")["spread"];
    for (model, exact) in [("ic", 2.4375), ("lt", 2.5)] {
        assert!(
            (spread[model]["mean"].as_f64().unwrap() - exact).abs()
                < 4.0 * spread[model]["standard_error"].as_f64().unwrap()
        );
    }
}

#[test]
fn simulate_writes_opinions_or_scores() {
    let desk = Desk::with(&[("seeds", "3")]);
    desk.text("simulate example:paper --horizon 1 --target c1 --seeds seeds -o out.csv");
    assert_eq!(desk.read("out.csv"), "user,c1,c2\n1,0.4,0.35\n2,0.8,0.75\n3,1,0.775\n4,0.95,0.9\n");
    assert_eq!(desk.text("simulate example:paper --horizon 1 --by-step"), "step,c1,c2\n0,3,1\n1,2,2\n");
}

#[test]
fn bad_data_exits_with_1_and_bad_usage_with_2() {
    let desk = Desk::with(&[("seeds", "1\n9\n")]);
    desk.fails("select example:karate --target Oficer -k 1", 1, "Did you mean \"Officer\"?");
    desk.fails("select example:paper --target c1 -k 5", 1, "only 4 users");
    desk.fails("score example:paper --target c1 --seeds seeds", 1, "line 2");
    desk.fails("inspect nowhere.csv", 1, "nowhere.csv");
    for (flags, message) in [
        ("-k 1 --horizon 100001", "the horizon must be 0 to 100000 steps, or converge"),
        ("-k 1 --score best", "\"best\" is no score"),
        (
            "-k 1 --stubbornness 2",
            "\"2\" is no stubbornness; use a number from 0 to 1, a range such as 0.3..0.7, or random",
        ),
        ("-k 1 --missing-opinion 7", "--missing-opinion must be between 0 and 1"),
        ("-k 1 --rho 1", "--rho must be above 0 and below 1"),
        ("-k x", "invalid value 'x' for '--k <N>'"),
        ("--budget 1", "required arguments were not provided:\n  --costs <FILE>"),
    ] {
        desk.fails(&format!("select example:paper --target c1 {flags}"), 2, message);
    }
}

#[test]
fn a_folder_whose_files_disagree_is_refused() {
    for (file, text, part) in [
        ("1/attribute.txt", "n=5\nm=5\n", "n=4 for an earlier"),
        ("0/attribute.txt", "n=4\nm=1000000000000\n", "has 5 edges"),
        ("0/opinion.txt", "0 0.4\n1 0.8\n2 0.6\n", "user 3 has no opinion"),
        ("1/stubbornness.txt", "0 0.4\n1 1.8\n", "line 2"),
        ("1/graph_vote.txt", "0 4 1\n", "\"4\" is not a user"),
    ] {
        let desk = Desk::with(&[]);
        desk.text("convert example:paper -o folder");
        assert_eq!(desk.json("score folder --target 0 --horizon 1")["after"], json!({"0": 2, "1": 2}));
        desk.write(&format!("folder/{file}"), text);
        desk.fails("inspect folder", 1, part);
    }
}

#[test]
fn ids_cannot_steer_a_terminal() {
    let desk = Desk::with(&[
        ("e.csv", "source,target\na\x1b[2J\u{9b},b\n"),
        ("o.csv", "id,us,th\x07em\na\x1b[2J\u{9b},0,0.5\nb,0,0.5\nc\x1b,0,1\n"),
    ]);
    for line in [
        "select e.csv --opinions o.csv --target us -k 1",
        "inspect e.csv --opinions o.csv",
        "win e.csv --opinions o.csv --target us --json",
        "win e.csv --opinions o.csv --target x",
    ] {
        let output = desk.run(line);
        let shown = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(shown.contains("th\\u") && !shown.contains(|c: char| c.is_control() && c != '\n'), "{shown:?}");
    }
}

#[test]
fn pipes_work_and_may_close() {
    let desk = Desk::with(&[("o.csv", "id,a\n0,1\n")]);
    let mut child = desk
        .command("simulate - --opinions o.csv -q")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    child
        .stdin
        .take()
        .unwrap()
        .write_all((0..20_000).map(|user| format!("{user},{}\n", user + 1)).collect::<String>().as_bytes())
        .unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

#[test]
fn an_output_never_replaces_an_input() {
    let desk = Desk::with(&[("e.csv", "a,b\n"), ("x.opinions.csv", "id,us,them\na,0,1\n")]);
    desk.fails("convert e.csv -o ./e.csv", 1, "would replace the input");
    desk.fails("convert e.csv --opinions x.opinions.csv -o x.csv", 1, "would replace the input");
    desk.fails("win e.csv --opinions x.opinions.csv --target us --seeds-out missing/seeds", 1, "does not exist");
    assert_eq!((desk.read("e.csv"), desk.files().len()), ("a,b\n".into(), 2));
}

/// A limit on file size stands in for a full disk. With its signal ignored the write fails; otherwise the signal kills.
#[cfg(target_os = "linux")]
#[test]
fn a_failed_or_killed_write_leaves_nothing_and_harms_nothing() {
    let edges: String = (0..20_000).map(|user| format!("{user},{}\n", user + 1)).collect();
    let desk =
        Desk::with(&[("e.csv", &edges), ("o.csv", "id,a\n0,1\n"), ("out.fjv", "earlier"), ("out.csv", "earlier")]);
    let before = desk.files();
    for trap in ["trap '' XFSZ;", ""] {
        for output in ["out.fjv", "out.csv", "folder/"] {
            let convert = "convert e.csv --opinions o.csv --missing-opinion 0 --stubbornness 0.5";
            let script = format!("{trap} ulimit -c 0; ulimit -f 64; exec \"$0\" {convert} -o {output}");
            let run = std::process::Command::new("sh")
                .args(["-c", &script, env!("CARGO_BIN_EXE_fjvote")])
                .current_dir(desk.path(""))
                .output()
                .unwrap();
            assert_eq!(run.status.code(), (!trap.is_empty()).then_some(1));
            assert_eq!(
                (desk.files(), desk.read("out.fjv"), desk.read("out.csv")),
                (before.clone(), "earlier".into(), "earlier".into())
            );
        }
    }
}

#[cfg(unix)]
#[test]
fn a_file_that_unpacks_without_end_is_refused_in_little_memory() {
    // A zstd frame with a window of 128 KiB, and then blocks that each stand for as many line ends: 12 GiB in all.
    let mut bytes = vec![0x28, 0xb5, 0x2f, 0xfd, 0, 0x38];
    bytes.extend([0x02, 0x00, 0x10, b'\n'].repeat(100_000));
    let desk = Desk::with(&[]);
    std::fs::write(desk.path("bomb"), bytes).unwrap();
    let script = format!("ulimit -v 1000000; exec {:?} inspect bomb --threads 1", env!("CARGO_BIN_EXE_fjvote"));
    let output = std::process::Command::new("sh").args(["-c", &script]).current_dir(desk.path("")).output().unwrap();
    assert!(output.status.code() == Some(1) && String::from_utf8_lossy(&output.stderr).contains("limit of 250 times"));
}

#[test]
fn every_list_and_table_of_users_may_have_an_index() {
    let desk = Desk::with(&[
        ("e", "source,target\n3,0\n3,1\n4,2\n"),
        ("o", ",id,us,them\n0,4,No,Yes\n1,3,No,Yes\n2,2,No,Yes\n3,1,No,-9\n4,0,No,Yes\n"),
        ("hubs", "\"\",\"x\"\n\"1\",3\n\"2\",4\n"),
        ("amounts", ",who,amount\n0,3,5\n1,4,7\n"),
        ("weights", ",who,amount\n0,3,5\n1,4,7\n2,*,1\n"),
        ("empty", ""),
    ]);
    let ask =
        |line: &str| desk.json(&format!("{line} e --opinions o --opinion-scale no,yes --missing-codes -9 --target us"));
    for line in ["score --seeds hubs", "select -k 2 --keep hubs", "select -k 2 --only hubs"] {
        assert_eq!(ask(line)["seeds"], serde_json::json!(["3", "4"]), "{line}");
    }
    assert!(
        ask("select -k 3 --exclude hubs")["seeds"].as_array().unwrap().iter().all(|seed| seed.as_str() < Some("3"))
    );
    assert_eq!(ask("select --budget 12 --only hubs --costs amounts --score cumulative")["cost"], 12);
    assert_eq!(ask("score --seeds hubs --voter-weights weights --horizon 0 --score cumulative")["gain"], 12);
    assert_eq!(ask("select -k 5 --rival-seeds them=hubs --horizon 0")["seeds"].as_array().unwrap().len(), 3);
    assert!(ask("score --seeds empty")["notes"].to_string().contains("empty"));
}
