//! Choosing 100 seeds for candidate 1 at horizon 20.

use std::io::Write;

use anyhow::Result;
use fjvote::Effort;
use fjvote::io::OutputFile;
use fjvote::report::{Table, number};

use super::peer::{self, PeerRun, Task};
use super::rig::{Rig, SHAPES, case, load, plain_sweep, times};

const SKETCH: &str = "-mode Sketch -epsilon 0.1 -l 1";

pub fn auto(rig: &Rig) -> Result<Table> {
    let own = ["case", "effort", "gain", "of ceiling", "seconds", "plain sweeps", "MB"];
    let mut table =
        Table::new(own.into_iter().chain(["of peer's gain", "speed-up", "whole process", "of peer's memory"]));
    let cumulative = || ("cumulative", Some(SKETCH.to_owned()));
    // On the two large elections the peer does not finish a rank score.
    let elections = [
        ("retweet", 1.0, vec![cumulative(), ("plurality", None)]),
        ("coauthor", 1.0, vec![cumulative(), ("plurality", Some(peer::sketches(1 << 14)))]),
        ("reviews", 1.0, vec![cumulative(), ("plurality", None)]),
        ("reviews", 0.03, vec![("plurality", Some(peer::sketches(1 << 13)))]),
    ];
    for (shape, scale, scores) in elections {
        let (folder, snapshot) = rig.election(shape, scale)?;
        let dataset = load(&snapshot)?;
        let plain = plain_sweep(&dataset)?;
        let task = Task { folder: &folder, dataset: &dataset, target: 1 };
        for (score, peer_flags) in scores {
            let theirs = peer_flags.map(|flags| peer::run(rig, task, score, &flags)).transpose()?.flatten();
            for &effort in Effort::ALL {
                let flags = format!("--target 1 -k 100 --score {score} --effort {effort}");
                let ours = match effort {
                    Effort::Thorough => rig.run("select", &folder, &flags, &[])?,
                    _ => rig.median(&folder, &flags)?,
                };
                let (gain, seconds) = (ours.get("/gain"), ours.select_seconds());
                let own = [
                    if effort == Effort::Fast { case(shape, scale, score) } else { String::new() },
                    effort.to_string(),
                    number(gain),
                    ours.share(),
                    format!("{seconds:.3}"),
                    format!("{:.2}", seconds / plain),
                    number(ours.process.megabytes.round()),
                ];
                let against = theirs.as_ref().map(|theirs| {
                    [
                        theirs.gain.map_or("stopped".into(), |theirs| format!("{:.3}", gain / theirs)),
                        times(theirs.seconds / seconds),
                        times(theirs.process.seconds / ours.process.seconds),
                        format!("{:.2}", ours.process.megabytes / theirs.process.megabytes),
                    ]
                });
                table.push(own.into_iter().chain(against.into_iter().flatten()));
            }
        }
    }
    Ok(table)
}

pub fn sampling(rig: &Rig) -> Result<Table> {
    let mut table = Table::new(["case", "gain", "seconds", "MB", "of peer's gain", "speed-up", "of peer's memory"]);
    let cases = [
        ("retweet", 1.0, "cumulative", "rs", SKETCH),
        ("coauthor", 1.0, "cumulative", "rs", SKETCH),
        ("reviews", 1.0, "cumulative", "rs", SKETCH),
        ("reviews", 0.03, "plurality", "rs --theta 8192", "-mode Sketch -rho 0.9 -theta 8192"),
        ("retweet", 0.01, "cumulative", "rw", "-mode Random-Walk -delta 0.1 -rho 0.9"),
        ("retweet", 0.001, "plurality", "rw", "-mode Random-Walk -rho 0.9"),
    ];
    for (shape, scale, score, method, flags) in cases {
        let (folder, snapshot) = rig.election(shape, scale)?;
        let dataset = load(&snapshot)?;
        let task = Task { folder: &folder, dataset: &dataset, target: 1 };
        let (mut ours, mut theirs) = ([0.0; 3], None::<[f64; 3]>);
        let add = |sums: &mut [f64; 3], figures: [f64; 3]| {
            sums.iter_mut().zip(figures).for_each(|(sum, figure)| *sum += figure / rig.flags.runs as f64)
        };
        for seed in 1..=rig.flags.runs {
            let run = rig.run(
                "select",
                &folder,
                &format!("--target 1 -k 100 --score {score} --rng-seed {seed} --method {method}"),
                &[],
            )?;
            add(&mut ours, [run.get("/gain"), run.select_seconds(), run.process.megabytes]);
            if let Some(PeerRun { process, seconds, gain }) = peer::run(rig, task, score, flags)? {
                add(theirs.get_or_insert_default(), [gain.unwrap_or(f64::NAN), seconds, process.megabytes]);
            }
        }
        let own = [
            case(shape, scale, &format!("{score}, {method}")),
            number(ours[0]),
            format!("{:.3}", ours[1]),
            number(ours[2].round()),
        ];
        let against = theirs.map(|theirs| {
            [format!("{:.3}", ours[0] / theirs[0]), times(theirs[1] / ours[1]), format!("{:.2}", ours[2] / theirs[2])]
        });
        table.push(own.into_iter().chain(against.into_iter().flatten()));
    }
    Ok(table)
}

/// Each variant's time over that of the default, for the faster of two runs.
pub fn scaling(rig: &Rig) -> Result<Table> {
    let options = ["--only", "--exclude", "--keep", "--rival-seeds", "--voter-weights", "--costs"];
    let mut table = Table::new(["case", "k = 2,000", "DeGroot"].into_iter().chain(options));
    for (shape, _) in SHAPES {
        let (snapshot, scratch) = (rig.election(shape, 1.0)?.1, tempfile::tempdir()?);
        let users = load(&snapshot)?.users().len();
        let [half, few, amounts] = ["half", "few", "amounts"].map(|name| scratch.path().join(name));
        OutputFile::write(&half, |out| (0..users).step_by(2).try_for_each(|user| writeln!(out, "{user}")))?;
        OutputFile::write(&few, |out| (0..10).try_for_each(|user| writeln!(out, "{user}")))?;
        OutputFile::write(&amounts, |out| {
            (0..users).try_for_each(|user| writeln!(out, "{user} {}", 0.5 + (user % 11) as f64 / 10.0))
        })?;
        let rival = std::path::PathBuf::from(format!("0={}", few.display()));
        for score in ["cumulative", "plurality"] {
            let seconds = |flags: &str, files: &[&std::path::Path]| {
                let run = || {
                    Ok::<_, anyhow::Error>(
                        rig.run("select", &snapshot, &format!("--target 1 --score {score} {flags}"), files)?
                            .select_seconds(),
                    )
                };
                Ok::<_, anyhow::Error>(run()?.min(run()?))
            };
            let (default, mut row) = (seconds("-k 100", &[])?, vec![case(shape, 1.0, score)]);
            for flags in ["-k 2000", "-k 100 --stubbornness 0"] {
                row.push(times(seconds(flags, &[])? / default));
            }
            for (option, file) in options.into_iter().zip([&half, &half, &few, &rival, &amounts, &amounts]) {
                let budget = if option == "--costs" { "--budget 100" } else { "-k 100" };
                row.push(times(seconds(&format!("{budget} {option}"), &[file])? / default));
            }
            table.push(row);
        }
    }
    Ok(table)
}
