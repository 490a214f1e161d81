//! What -v and RUST_LOG show.

mod common;

use common::Desk;

const SELECT: &str = "select example:paper --target c1 -k 1 --json -q";
const VERBOSE: &str = "select example:paper --target c1 -k 1 --json -v";

/// The standard error of a command whose standard output is still nothing but its JSON.
#[track_caller]
fn log(desk: &Desk, line: &str, rust_log: &str) -> String {
    let output = desk.command(line).env("RUST_LOG", rust_log).output().unwrap();
    let log = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success(), "{log}");
    assert!(serde_json::from_slice::<serde_json::Value>(&output.stdout).is_ok());
    log
}

#[test]
fn each_stage_is_logged_with_its_time_as_it_ends() {
    let log = log(&Desk::with(&[]), &format!("{VERBOSE} --report page.html"), "");
    let ends = ["reading{input=example:paper}", "running", "report", "writing{output=page.html}"]
        .map(|stage| log.find(&format!("INFO {stage}: close time.busy=")).unwrap_or_else(|| panic!("{stage}: {log}")));
    assert!(ends.is_sorted() && !log.contains("DEBUG"), "{log}");
}

#[test]
fn the_flag_and_the_variable_each_add_to_the_log() {
    let desk = Desk::with(&[]);
    assert_eq!(log(&desk, SELECT, ""), "");
    assert_eq!(log(&desk, SELECT, "another_crate=trace"), "");
    assert!(log(&desk, SELECT, "fjvote=info").contains("running: close"));
    assert!(log(&desk, VERBOSE, "error").contains("running: close"));
    let faulty = log(&desk, VERBOSE, "fjvote=loud");
    assert!(faulty.contains("note: RUST_LOG is ignored") && faulty.contains("running: close"), "{faulty}");
}

#[test]
fn a_second_flag_adds_the_decisions() {
    let desk = Desk::with(&[]);
    assert!(log(&desk, &format!("{VERBOSE}v"), "").contains("DEBUG the request passed its checks"));
}

#[cfg(unix)]
#[test]
fn a_name_in_the_log_cannot_steer_a_terminal_or_forge_a_line() {
    let name = "e\x1b[2J\u{9b}\r\nforged";
    let desk = Desk::with(&[(name, "a,b\n")]);
    let log = log(&desk, &format!("inspect {name} --json -v"), "");
    assert!(log.contains("forged") && log.lines().count() == 1, "{log:?}");
    assert!(!log.trim_end().contains(char::is_control), "{log:?}");
}

#[test]
fn the_second_level_tells_which_path_auto_took_and_why() {
    let desk = Desk::with(&[]);
    for (request, reason) in [
        ("select -k 1", "tried every seed set, since"),
        ("select -k 9", "auto swept a proposal"),
        ("select -k 9 --score cumulative --lever opinion", "from one backward sweep, since they add up"),
        ("win --score copeland", "auto swept a proposal"),
    ] {
        let log = |level| {
            let output = desk.run(&format!("{request} example:karate --target Officer {level}"));
            String::from_utf8(output.stderr).unwrap()
        };
        assert!(log("-vv").contains(reason), "{request}: {}", log("-vv"));
        assert!(log("-v").contains("choosing seeds") && !log("-v").contains(reason), "{request}");
    }
}

#[test]
fn baselines_and_cascades_are_stages_and_the_draws_of_a_stress_test_are_one() {
    let desk = Desk::with(&[]);
    let log = |request: &str| log(&desk, &format!("{request} example:karate --target Officer --json -v"), "");
    assert!(log("select -k 1 --method imm-ic").contains("drawing reverse reachable sets"));
    assert!(log("score --spread").contains("simulating cascades"));
    assert_eq!(log("stress --draws 200").lines().count(), log("stress --draws 2").lines().count());
}
