//! The time of a sweep with each part of its tuning switched off, over the time with all of it.

use std::path::Path;

use anyhow::Result;
use fjvote::Campaign;
use fjvote::dynamics::engine::{Lane, Layout, Placed, Tuning};
use fjvote::graph::Silent;
use fjvote::report::Table;

use super::rig::{Rig, SHAPES, load, time, times};
use crate::measure::allow_huge_pages;

const STEPS: usize = 20;

/// A step of the largest election takes long enough to be timed in a short sweep.
const STEPS_ON_HUGE: usize = 6;

/// A part that is switched off.
#[derive(Clone, Copy, PartialEq)]
enum Off {
    Nothing,
    Prefetch,
    Vectors,
    Communities,
    HugePages,
}

fn seconds(campaign: &Campaign, off: Off, lanes: usize, steps: usize) -> Result<f64> {
    let tuning = Tuning {
        prefetch: off != Off::Prefetch,
        vectors: off != Off::Vectors,
        communities: off != Off::Communities,
        ..Tuning::default()
    };
    allow_huge_pages(off != Off::HugePages);
    let layout = Layout::with_tuning(campaign.influence(), tuning);
    let placed = Placed::new(&layout, campaign);
    let lanes = vec![Lane { placed: &placed, seeds: &[] }; lanes];
    let seconds = time(|| Ok(layout.sweep(&lanes, steps, &Silent)?));
    allow_huge_pages(true);
    seconds
}

pub fn run(rig: &Rig) -> Result<Table> {
    let mut table = Table::new([
        "election",
        "seconds",
        "without prefetching",
        "8 candidates swept one at a time",
        "8 candidates without vector instructions",
    ]);
    for (shape, _) in SHAPES {
        let dataset = load(&rig.election(shape, 1.0)?.1)?;
        let sweep = |off: Off, lanes: usize| seconds(&dataset.campaigns()[1], off, lanes, STEPS);
        let (one, eight) = (sweep(Off::Nothing, 1)?, sweep(Off::Nothing, 8)?);
        let ratios = [sweep(Off::Prefetch, 1)? / one, 8.0 * one / eight, sweep(Off::Vectors, 8)? / eight];
        table.push([shape.to_owned(), format!("{one:.3}")].into_iter().chain(ratios.map(times)));
    }
    Ok(table)
}

/// The two parts that pay only where the opinions are far larger than the caches.
pub fn on_huge(snapshot: &Path) -> Result<Table> {
    let dataset = load(snapshot)?;
    let sweep = |off: Off| seconds(&dataset.campaigns()[1], off, 1, STEPS_ON_HUGE);
    let tuned = sweep(Off::Nothing)?;
    let mut table = Table::new(["seconds a step", "without ordering by community", "without huge pages"]);
    let a_step = format!("{:.2}", tuned / STEPS_ON_HUGE as f64);
    table.push([a_step, times(sweep(Off::Communities)? / tuned), times(sweep(Off::HugePages)? / tuned)]);
    Ok(table)
}
