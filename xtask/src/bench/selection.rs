//! Choosing 100 seeds for candidate 1 at horizon 20.

use anyhow::Result;
use fjvote::Effort;
use fjvote::report::{Table, number};

use super::peer::{self, PeerRun, Task};
use super::rig::{Rig, SHAPES, case, load, times};

const SKETCH: &str = "-mode Sketch -epsilon 0.1 -l 1";

/// The peer's θ on plurality.
const THETA: usize = 1 << 14;

pub fn auto(rig: &Rig) -> Result<Table> {
    let own = ["case", "effort", "gain", "proven share", "seconds", "MB"];
    let mut table = Table::new(own.into_iter().chain(["gain ÷ peer's", "speed-up", "memory ÷ peer's"]));
    for (shape, _) in SHAPES {
        let (folder, snapshot) = rig.election(shape, 1.0)?;
        let dataset = load(&snapshot)?;
        let task = Task { folder: &folder, dataset: &dataset, target: 1 };
        // On the two large elections the peer does not finish a rank score.
        let on_plurality = (shape == "coauthor").then(|| peer::sketches(THETA));
        for (score, peer_flags) in [("cumulative", Some(SKETCH.to_owned())), ("plurality", on_plurality)] {
            let theirs = peer_flags.map(|flags| peer::run(rig, task, score, &flags)).transpose()?.flatten();
            for effort in [Effort::Fast, Effort::Normal] {
                let ours = rig.median(&folder, &format!("--target 1 -k 100 --score {score} --effort {effort}"), &[])?;
                let (gain, seconds) = (ours.get("/gain"), ours.select_seconds());
                let own = [
                    if effort == Effort::Fast { case(shape, 1.0, score) } else { String::new() },
                    effort.to_string(),
                    number(gain),
                    ours.share(),
                    format!("{seconds:.2}"),
                    number(ours.process.megabytes.round()),
                ];
                let against = theirs.as_ref().map(|theirs| {
                    [
                        theirs.gain.map_or("stopped".into(), |theirs| format!("{:.3}", gain / theirs)),
                        times(theirs.seconds / seconds),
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
    let mut table = Table::new(["case", "gain", "seconds", "MB", "gain ÷ peer's", "speed-up", "memory ÷ peer's"]);
    let cases = [
        ("retweet", 1.0, "cumulative", "rs", SKETCH),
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
