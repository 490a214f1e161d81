//! How a request is checked, and the order in which it is carried out.

mod common;

use common::Desk;

/// The input does not exist, so any other message shows that the check came before the reading.
const UNREAD: &str = "nowhere.csv --target us";

#[test]
fn bad_settings_are_refused_before_the_input_is_read() {
    let desk = Desk::with(&[]);
    for (command, message) in [
        ("select -k 1 --walks w", "--walks and --save-walks are for rw and rs; the method auto has no walks"),
        ("win --method dm --save-walks w", "the method dm has no walks"),
        ("select -k 1 --max-walks-per-user 0", "--max-walks-per-user must be 1 or more"),
        ("select -k 1 --max-memory lots", "--max-memory needs a size such as 500M or 8G"),
        ("select -k 1 --keep - --only -", "only one input can be - (standard input)"),
        ("score --spread=1", "--spread must be from 2 to 100000000 runs"),
        ("compare -k 1 --time-limit=-1", "--time-limit must be a number of seconds"),
        ("compare -k 1 --epsilon 1", "--epsilon must be above 0 and below 1"),
        ("stress --edge-noise 2", "noise must be from 0 to 1"),
        ("stress --draws 0", "--draws must be from 1 to 1000000"),
        ("select -k 1 --scenarios 0", "--scenarios must be from 1 to 1000"),
        ("win --chance 90", "--chance must be above 0 and at most 1"),
    ] {
        desk.fails(&format!("{command} {UNREAD}"), 2, message);
    }
    desk.fails("simulate nowhere.csv --keep seeds", 2, "--keep and --rival-seeds need --target");
    desk.fails(
        "convert nowhere.csv -o `k`.txt",
        2,
        "to `k`.txt; end it in .fjv, .csv, .graphml, .gexf or /, or use --to",
    );
}

#[test]
fn two_outputs_cannot_be_one_file() {
    let desk = Desk::with(&[]);
    std::fs::create_dir(desk.path("folder")).unwrap();
    for command in [
        "win --seeds-out out --report",
        "select -k 1 --method rw --save-walks out --seeds-out",
        "score --seeds-out out --report",
        "stress --seeds-out out --report",
        "compare -k 1 -o out --report",
    ] {
        desk.fails(&format!("{command} out {UNREAD}"), 2, "two outputs are both named out");
        desk.fails(&format!("{command} ./out {UNREAD}"), 2, "are the same file");
        desk.fails(&format!("{command} folder/../out {UNREAD}"), 2, "are the same file");
    }
    desk.text("win example:paper --target c1 --seeds-out out --report folder/out");
    assert!(desk.read("folder/out").contains("<html") && !desk.read("out").contains("<html"));
}

#[cfg(unix)]
#[test]
fn a_link_does_not_hide_that_two_outputs_are_one_file() {
    let desk = Desk::with(&[("old", "earlier")]);
    for (link, target) in [("to-old", "old"), ("to-new", "new"), ("here", "."), ("void", "/dev/null")] {
        std::os::unix::fs::symlink(target, desk.path(link)).unwrap();
    }
    for (first, second) in [("old", "to-old"), ("new", "to-new"), ("new", "here/new")] {
        desk.fails(&format!("win {UNREAD} --seeds-out {first} --report {second}"), 2, "are the same file");
    }
    // A device is not replaced, so it can take both.
    assert_eq!(desk.json("win example:paper --target c1 --seeds-out void --report /dev/null")["wins"], true);
}

#[test]
fn no_output_replaces_a_file_that_an_option_names() {
    let desk = Desk::with(&[("file", "1\n")]);
    for command in [
        "win --keep file",
        "win --only file",
        "win --exclude file",
        "win --costs file",
        "win --voter-weights file",
        "win --rival-seeds them=file",
        "win --opinions file",
        "win --method rw --walks file",
        "score --seeds file",
        "stress --seeds file",
        "compare -k 1 --only file",
    ] {
        desk.fails(&format!("{command} {UNREAD} --report file"), 1, "would replace the input file");
    }
    desk.fails(&format!("simulate {UNREAD} --seeds file -o file"), 1, "would replace the input file");
}

#[test]
fn no_output_replaces_a_file_that_is_piped_in() {
    let edges = "source,target\na,b\n";
    let desk = Desk::with(&[("e.csv", edges), ("o", "id,us,them\na,0.2,0.7\nb,0.3,0.6\n")]);
    let run = |output: &str| {
        let mut command = desk.command(&format!("win - --opinions o --target us --seeds-out {output}"));
        command.stdin(std::fs::File::open(desk.path("e.csv")).unwrap()).output().unwrap()
    };
    assert!(String::from_utf8_lossy(&run("e.csv").stderr).contains("would replace the input that is piped in"));
    assert_eq!(desk.read("e.csv"), edges);
    assert!(run("seeds.csv").status.success());
}

#[test]
fn no_output_goes_into_a_folder_of_parquet_parts() {
    let desk = Desk::with(&[]);
    std::fs::create_dir(desk.path("parts")).unwrap();
    desk.write("parts/part-0.parquet", "PAR1");
    desk.fails("convert parts -o parts/part-0.parquet --to csv", 1, "would replace the input parts");
    assert_eq!(desk.read("parts/part-0.parquet"), "PAR1");
}

#[test]
fn an_output_is_not_written_under_the_ending_of_another_format() {
    let desk = Desk::with(&[]);
    for ending in ["xlsx", "parquet", "json", "csv.gz"] {
        for command in ["simulate -o", "convert --to csv -o", "win --target c1 --seeds-out", "win --target c1 --report"]
        {
            desk.fails(&format!("{command} out.{ending} example:paper"), 2, "end its name in");
        }
    }
    assert!(desk.files().is_empty());
}

#[test]
fn the_answer_is_printed_even_if_a_file_cannot_be_written() {
    let desk = Desk::with(&[]);
    std::fs::create_dir(desk.path("folder")).unwrap();
    for flag in ["--seeds-out", "--report", "--save-walks"] {
        let output = desk.run(&format!("select example:paper --target c1 --horizon 1 -k 1 --method rw {flag} folder"));
        assert_eq!(output.status.code(), Some(1), "{flag}");
        assert!(String::from_utf8_lossy(&output.stdout).starts_with(r#""c1" wins with 1 seed"#), "{flag}");
        assert!(String::from_utf8_lossy(&output.stderr).contains("error: folder: "), "{flag}");
    }
}

#[test]
fn notes_of_reading_come_before_the_work_and_are_in_the_result() {
    let desk = Desk::with(&[("costs", "id,cost\n1,2\n*,1\nTotal,5\n")]);
    let note = "costs: skipped 1 row about nobody: \"Total\"";
    for command in ["select", "compare --methods auto"] {
        let line = format!("{command} example:paper --target c1 --costs costs");
        // The work refuses this budget, so the note was shown before it.
        desk.fails(&format!("{line} --budget 0.5"), 1, &format!("note: {note}\nerror: the budget"));
        assert_eq!(desk.json(&format!("{line} --budget 2"))["notes"].as_array().unwrap().last().unwrap(), note);
    }
}

#[test]
fn the_libraries_settings_are_spelled_as_flags_and_a_users_text_is_not() {
    let desk = Desk::with(&[
        ("none", ""),
        ("ring", "source,target\n`k`,`max_memory`\n`max_memory`,`k`\n"),
        ("o", "id,`only`,them\n`k`,1,0\n`max_memory`,0,1\n"),
    ]);
    let karate = "example:karate --target Officer -k 2";
    desk.fails(&format!("select {karate} --only none"), 1, "(--only) or rule out fewer (--exclude)");
    desk.fails(&format!("select {karate} --method imm-ic --max-memory 1"), 1, "raise --max-memory or --epsilon");
    let comparison = desk.json(&format!("compare {karate} --methods rw --max-memory 1"));
    assert!(comparison["rows"][0]["skipped"].as_str().unwrap().contains("(--max-memory); "), "{comparison}");

    let cyclic = "score ring --opinions o --target them --stubbornness 0 --horizon converge";
    desk.fails(cyclic, 1, "opinions of \"`only`\" have no equilibrium: 2 users without stubbornness, among them \"`");
    desk.fails("inspect `max_memory`", 1, "error: `max_memory`: ");
}

#[test]
fn an_answer_is_the_same_whether_or_not_the_edges_as_read_are_let_go() {
    let desk = Desk::with(&[]);
    for command in ["select example:karate -k 3", "win example:karate"] {
        let line = format!("{command} --target Officer --stubbornness random --explain");
        // A report needs those edges.
        let [mut lean, mut whole] = [line.clone(), format!("{line} --report page.html")].map(|line| desk.json(&line));
        lean["seconds"].take();
        whole["seconds"].take();
        assert_eq!(lean, whole);
    }
}
