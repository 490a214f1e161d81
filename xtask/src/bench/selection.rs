//! Choosing 100 seeds for candidate 1 at horizon 20.

use std::io::Write;

use anyhow::Result;
use fjvote::io::OutputFile;
use fjvote::report::{Table, number};

use super::peer::{self, PeerRun};
use super::rig::{Rig, SHAPES, load, plain_sweep, times};

const SKETCH: &str = "-mode Sketch -epsilon 0.1 -l 1";

pub fn auto(rig: &Rig) -> Result<Table> {
    let mut table = Table::new([
        "case",
        "gain",
        "of ceiling",
        "seconds",
        "plain sweeps",
        "MB",
        "peer's gain",
        "peer's seconds",
        "speed-up",
        "whole process",
        "peer's MB",
    ]);
    let by_theta = |power: u32| Some(format!("-mode Sketch -rho 0.9 -theta {}", 1 << power));
    // On the two large elections the peer does not finish a rank score.
    for (shape, scale, plurality) in [
        ("retweet", 1.0, None),
        ("coauthor", 1.0, by_theta(14)),
        ("reviews", 1.0, None),
        ("reviews", 0.03, by_theta(13)),
    ] {
        let (folder, snapshot) = rig.election(shape, scale)?;
        let dataset = load(&snapshot)?;
        let plain = plain_sweep(&dataset)?;
        for (score, flags) in [("cumulative", Some(SKETCH.to_owned())), ("plurality", plurality)]
            .into_iter()
            .skip(usize::from(scale < 1.0))
        {
            let ours = rig.median(&folder, &format!("--target 1 -k 100 --score {score}"))?;
            let theirs = flags.map(|flags| peer::run(rig, &folder, &dataset, score, &flags)).transpose()?.flatten();
            let (gain, seconds) = (ours.get("/gain"), ours.select_seconds());
            let own = [
                number(gain),
                format!("{:.3}", gain / ours.get("/gain_ceiling")),
                format!("{seconds:.3}"),
                format!("{:.2}", seconds / plain),
                number(ours.process.megabytes.round()),
            ];
            let against = theirs.map(|theirs| {
                let gain = theirs.gain.map_or("stopped".into(), number);
                [
                    gain,
                    number(theirs.seconds),
                    times(theirs.seconds / seconds),
                    times(theirs.process.seconds / ours.process.seconds),
                    number(theirs.process.megabytes.round()),
                ]
            });
            table.push([case(shape, scale, score)].into_iter().chain(own).chain(against.into_iter().flatten()));
        }
    }
    Ok(table)
}

fn case(shape: &str, scale: f64, what: &str) -> String {
    if scale == 1.0 { format!("{shape}, {what}") } else { format!("{shape} at {scale}, {what}") }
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
            if let Some(PeerRun { process, seconds, gain }) = peer::run(rig, &folder, &dataset, score, flags)? {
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

pub fn huge(rig: &Rig) -> Result<Table> {
    let snapshot = rig.home.join(format!("huge-{}.fjv", rig.flags.scale));
    if !snapshot.exists() {
        let dataset = rig.generate("reviews", 1e8 / 8_815_788.0)?;
        fjvote::io::write_snapshot(
            &dataset.election()?.with_campaigns(dataset.campaigns()[..2].to_vec())?.into(),
            &snapshot,
        )?;
    }
    let mut table =
        Table::new(["case", "users", "gain", "of ceiling", "load seconds", "select seconds", "whole seconds", "MB"]);
    for score in ["cumulative", "plurality"] {
        let run = rig.run("select", &snapshot, &format!("--target Canadian -k 100 --score {score}"), &[])?;
        let figures = [
            run.get("/users"),
            run.get("/gain"),
            run.get("/gain") / run.get("/gain_ceiling"),
            run.get("/seconds/load"),
            run.select_seconds(),
            run.process.seconds,
            run.process.megabytes.round(),
        ];
        table.push([format!("reviews with two candidates, {score}")].into_iter().chain(figures.map(number)));
    }
    Ok(table)
}

/// Peak memory as so much for each user and so much for each edge, solved from a sparse election and a dense one.
pub fn memory(rig: &Rig) -> Result<Table> {
    let mut table = Table::new(["two candidates", "bytes for each user", "bytes for each edge"]);
    let snapshots = [rig.election("retweet", 1.0)?.1, rig.election("coauthor", 1.0)?.1];
    for score in ["cumulative", "plurality"] {
        let measured = |snapshot: &std::path::PathBuf| {
            let (dataset, run) =
                (load(snapshot)?, rig.run("select", snapshot, &format!("--target 1 -k 100 --score {score}"), &[])?);
            Ok::<_, anyhow::Error>((
                dataset.users().len() as f64,
                dataset.edge_count() as f64,
                1e6 * run.process.megabytes,
            ))
        };
        let (sparse, dense) = (measured(&snapshots[0])?, measured(&snapshots[1])?);
        let per_edge = (dense.2 * sparse.0 - sparse.2 * dense.0) / (dense.1 * sparse.0 - sparse.1 * dense.0);
        table.push([
            score.into(),
            number(((sparse.2 - per_edge * sparse.1) / sparse.0).round()),
            number(per_edge.round()),
        ]);
    }
    Ok(table)
}
