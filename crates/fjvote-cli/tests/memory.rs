//! Runs under a limit on the process's memory.
#![cfg(target_os = "linux")]

mod common;

use std::fmt::Write;
use std::process::Command;

use common::Desk;

const USERS: usize = 400_000;

/// A ring in which everybody hears the next four, as text and as a snapshot.
fn ring() -> Desk {
    let mut edges = String::new();
    let mut opinions = String::from("id,A,B\n");
    for user in 0..USERS {
        (1..=4).for_each(|step| writeln!(edges, "{} {user}", (user + step) % USERS).unwrap());
        writeln!(opinions, "{user},0.{},0.55", user * 7 % 10).unwrap();
    }
    let desk = Desk::with(&[("edges.txt", &edges), ("opinions.csv", &opinions), ("first.txt", "0\n")]);
    desk.text("convert edges.txt --opinions opinions.csv -o ring.fjv");
    desk
}

/// The exit status and the message, with this many MB for data.
fn limited(desk: &Desk, megabytes: usize, check: &str, line: &str) -> (Option<i32>, String) {
    let script = format!("ulimit -d {}; exec \"$0\" {line} -q --threads 2", megabytes * 1_000_000 / 1024);
    let mut shell = Command::new("sh");
    shell
        .args(["-c", &script, env!("CARGO_BIN_EXE_fjvote")])
        .current_dir(desk.path(""))
        .env("FJVOTE_MEMORY_CHECK", check);
    let output = shell.output().unwrap();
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
