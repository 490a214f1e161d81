//! Runs under a limit on the process's memory.
#![cfg(target_os = "linux")]

mod common;

use std::fmt::Write;
use std::process::{Command, Output};

use common::Desk;

const USERS: usize = 400_000;

/// A ring in which everybody hears the next four, as text and as a snapshot.
fn ring() -> Desk {
    ring_of(USERS)
}

fn ring_of(users: usize) -> Desk {
    let mut edges = String::new();
    let mut opinions = String::from("id,A,B\n");
    for user in 0..users {
        (1..=4).for_each(|step| writeln!(edges, "{} {user}", (user + step) % users).unwrap());
        writeln!(opinions, "{user},0.{},0.55", user * 7 % 10).unwrap();
    }
    let desk = Desk::with(&[("edges.txt", &edges), ("opinions.csv", &opinions), ("first.txt", "0\n")]);
    desk.text("convert edges.txt --opinions opinions.csv --stubbornness 0.5 -o ring.fjv");
    desk
}

/// A smaller ring in which each of six candidates has weights of its own, as a snapshot.
fn own_graphs() -> Desk {
    const RING: usize = 120_000;
    let mut edges = String::from("source,target,weight:A,weight:B,weight:C,weight:D,weight:E,weight:F\n");
    let mut opinions = String::from("id,A,B,C,D,E,F\n");
    for user in 0..RING {
        for step in 1..=3 {
            let weights = (1..=6).map(|candidate| format!(",{}", 1 + step * candidate % 7));
            writeln!(edges, "{},{user}{}", (user + step) % RING, weights.collect::<String>()).unwrap();
        }
        writeln!(opinions, "{user},0.{},0.55,0.3,0.2,0.4,0.1", user * 7 % 10).unwrap();
    }
    let desk = Desk::with(&[("edges.csv", &edges), ("opinions.csv", &opinions), ("seeds.txt", "0\n9\n50\n70\n")]);
    desk.text("convert edges.csv --opinions opinions.csv --stubbornness 0.5 -o own.fjv");
    desk
}

/// Runs with this many MB for data, on two threads unless the line names them.
fn run_aloud(desk: &Desk, megabytes: usize, check: &str, line: &str) -> Output {
    let threads = if line.contains("--threads") { "" } else { "--threads 2" };
    let script = format!("ulimit -d {}; exec \"$0\" {line} {threads}", megabytes * 1_000_000 / 1024);
    let mut shell = Command::new("sh");
    shell
        .args(["-c", &script, env!("CARGO_BIN_EXE_fjvote")])
        .current_dir(desk.path(""))
        .env("FJVOTE_MEMORY_CHECK", check);
    let output = shell.output().unwrap();
    // On a busy machine a run lasts long enough to tell of its progress.
    let lines = output.stderr.split_inclusive(|&byte| byte == b'\n');
    let stderr = lines.filter(|line| !line.starts_with(b"progress: ")).flatten().copied().collect();
    Output { stderr, ..output }
}

/// The same without notes.
fn run_limited(desk: &Desk, megabytes: usize, check: &str, line: &str) -> Output {
    run_aloud(desk, megabytes, check, &format!("{line} -q"))
}

/// The exit status and the message of such a run.
fn limited(desk: &Desk, megabytes: usize, check: &str, line: &str) -> (Option<i32>, String) {
    let output = run_limited(desk, megabytes, check, line);
    (output.status.code(), String::from_utf8_lossy(&output.stderr).into_owned())
}

#[test]
fn what_does_not_fit_is_refused_with_the_figure_and_what_would() {
    let desk = ring();
    let select = "select ring.fjv --target A -k 5";
    let refusals = [
        (30, select, "ring.fjv: just reading it needs about", "a snapshot of up to"),
        (50, "inspect edges.txt", "edges.txt: reading it needs about", "million edges would fit"),
        (70, select, "this run needs about", "users and"),
        (190, select, "(ulimit -d) is only 190 MB", "--effort fast would fit in"),
        (190, "stress ring.fjv --target A --keep first.txt", "this run needs about", "users and"),
        (190, "select ring.fjv --target A -k 5 --method imm-lt", "(ulimit -d) is only 190 MB", "a larger --epsilon"),
    ];
    for (megabytes, line, figure, mend) in refusals {
        let (status, message) = limited(&desk, megabytes, "", line);
        assert!(status == Some(1) && message.contains(figure) && message.contains(mend), "{megabytes} MB: {message}");
    }
    assert_eq!(limited(&desk, 190, "", &format!("{select} --effort fast")), (Some(0), String::new()));

    let (status, message) = limited(&desk, 70, "off", select);
    assert!(status == Some(1) && message.starts_with("error: the memory ran out"), "{message}");
}

#[test]
fn a_setting_that_is_offered_fits() {
    let desk = ring();
    let stress = "stress ring.fjv --target A --keep first.txt --draws 2";
    let offers = [
        (190, "compare ring.fjv --target A -k 5", "--methods auto,dm", "--methods auto with --effort fast"),
        (300, stress, "--threads 2", "--threads 1"),
    ];
    for (megabytes, line, heavy, offer) in offers {
        let (status, message) = limited(&desk, megabytes, "", &format!("{line} {heavy}"));
        assert!(status == Some(1) && message.contains(&format!("{offer} would fit in")), "{message}");
        let light = offer.replace(" with ", " ");
        assert_eq!(limited(&desk, megabytes, "", &format!("{line} {light}")), (Some(0), String::new()));
    }
}

#[test]
fn a_sample_that_was_cut_to_fit_comes_with_the_setting_that_repeats_it() {
    let desk = ring();
    // The sample of `rs` takes a small part of the room, and is cut all the same.
    for method in ["rw", "rs"] {
        assert_its_note_repeats_it(&desk, &format!("select ring.fjv --target A -k 5 --method {method}"));
    }
}

fn assert_its_note_repeats_it(desk: &Desk, select: &str) {
    let output = run_limited(desk, 230, "", &format!("{select} --json"));
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let cut: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    let notes = cut["notes"].to_string();
    let setting = notes.split_once("--max-memory was lowered to ").and_then(|(_, rest)| rest.split(',').next());
    let repeated = desk.json(&format!("{select} --max-memory {}", setting.expect(&notes)));
    assert!(cut["sampling"].is_object());
    assert_eq!((&cut["sampling"], &cut["seeds"]), (&repeated["sampling"], &repeated["seeds"]));
    assert!(!repeated["notes"].to_string().contains("was lowered"));
}

fn number_after(words: &str, message: &str) -> usize {
    let number = message.split_once(words).and_then(|(_, rest)| rest.split(' ').next()?.replace(',', "").parse().ok());
    number.unwrap_or_else(|| panic!("no number after {words:?} in: {message}"))
}

/// Reads the figure from a refusal, and expects the run to end well with a tenth more.
fn assert_its_figure_is_enough(desk: &Desk, line: &str) {
    let (_, refusal) = limited(desk, 70, "", line);
    let figure = number_after("this run needs about ", &refusal);
    assert_eq!(limited(desk, figure + figure / 10, "", line), (Some(0), String::new()), "{line} in {figure} MB");
}

#[test]
fn the_figure_covers_nudges_and_what_is_measured_after_the_search() {
    let desk = ring();
    for options in
        ["--effort fast", "--method pagerank", "--effort fast --report r.html", "--persuasion 0.5 --horizon 40"]
    {
        assert_its_figure_is_enough(&desk, &format!("select ring.fjv --target A -k 20 {options}"));
    }
}

#[test]
fn the_figure_covers_many_seeds_and_races_at_the_fast_effort() {
    let desk = ring();
    for options in ["-k 60000", "-k 20 --score copeland"] {
        assert_its_figure_is_enough(&desk, &format!("select ring.fjv --target A --effort fast {options}"));
    }
}

/// Everybody hears five others from anywhere, and holds little to an own opinion. So each seed lifts all.
fn tangle() -> Desk {
    const TANGLE: u64 = 2500;
    let scrambled = |number: u64| (number.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 20) % 1_000_003;
    let mut edges = String::new();
    let mut opinions = String::from("id,A,B\n");
    for user in 0..TANGLE {
        (0..5).for_each(|turn| writeln!(edges, "{} {user}", scrambled((5 * user + turn).pow(2)) % TANGLE).unwrap());
        writeln!(opinions, "{user},0.{:03},0.55", scrambled(user * user) % 1000).unwrap();
    }
    let desk = Desk::with(&[("edges.txt", &edges), ("opinions.csv", &opinions)]);
    desk.text("convert edges.txt --opinions opinions.csv --stubbornness 0.1 -o tangle.fjv");
    desk
}

#[test]
fn a_search_that_may_take_more_is_told_of_with_a_figure_that_is_enough() {
    let desk = tangle();
    let select = "select tangle.fjv --target A -k 30";
    let output = run_aloud(&desk, 40, "", select);
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.code() == Some(1) && message.contains("the memory ran out"), "{message}");
    let most = number_after("its search can take up to ", &message);
    let output = run_aloud(&desk, most + 1, "", select);
    assert!(output.status.success() && output.stderr.is_empty(), "{}", String::from_utf8_lossy(&output.stderr));
}

#[test]
fn a_network_that_is_offered_fits() {
    let select = "select ring.fjv --target A -k 5";
    let (_, refusal) = limited(&ring(), 90, "", select);
    assert!(refusal.contains("edges would fit with --effort fast"), "{refusal}");
    let users = number_after("a network of about ", &refusal);
    assert!(users > USERS / 10, "{refusal}");
    assert_eq!(limited(&ring_of(users), 90, "", &format!("{select} --effort fast")), (Some(0), String::new()));
}

#[test]
fn memory_that_runs_out_in_small_pieces_ends_in_one_line_too() {
    let desk = ring();
    // At these limits it runs out among the shortlist's columns, whose pieces are no larger than those that an exit allocates.
    for megabytes in (175..=210).step_by(5) {
        let (status, message) = limited(&desk, megabytes, "off", "select ring.fjv --target A -k 100000 --effort fast");
        assert!(status == Some(1) && message.lines().count() == 1, "{megabytes} MB: {message}");
    }
}

#[test]
fn the_figure_covers_the_graphs_of_rivals() {
    let desk = own_graphs();
    for line in [
        "simulate own.fjv --by-step",
        "simulate own.fjv -o o.csv",
        "score own.fjv --target A --seeds seeds.txt --explain",
    ] {
        assert_its_figure_is_enough(&desk, line);
    }
}

#[test]
fn the_figure_covers_scenarios() {
    let (ring, own) = (ring(), own_graphs());
    let survey: String = (0..USERS).step_by(3).map(|user| format!("{user},0.{},0.55\n", user * 7 % 10)).collect();
    ring.write("survey.csv", &format!("id,A,B\n{survey}"));
    ring.text("convert edges.txt --opinions survey.csv -o survey.fjv");
    assert_its_figure_is_enough(&ring, "select survey.fjv --target A -k 5 --effort fast --scenarios 2 --draws 2");
    for line in
        ["simulate own.fjv --by-step", "simulate own.fjv -o o.csv", "score own.fjv --target A --seeds seeds.txt"]
    {
        assert_its_figure_is_enough(&own, &format!("{line} --stubbornness 0.3..0.7 --draws 10"));
    }
}

#[test]
fn saved_walks_count_before_they_are_read() {
    let desk = ring();
    // It is refused for its size alone, so it need hold no walks.
    std::fs::File::create(desk.path("large.fjw")).unwrap().set_len(900_000_000).unwrap();
    let (status, message) = limited(&desk, 600, "", "select ring.fjv --target A -k 5 --method rw --walks large.fjw");
    assert!(status == Some(1) && message.contains("large.fjw: this run needs about"), "{message}");
}
