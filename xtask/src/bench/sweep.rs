//! One sweep of 20 steps, with each part of its tuning switched off in turn.

use anyhow::Result;
use fjvote::dynamics::engine::{Lane, Layout, Placed, Tuning};
use fjvote::graph::{Silent, pages};
use fjvote::report::Table;
use rayon::prelude::*;

use super::rig::{Rig, SHAPES, load, plain_sweep, time, times};
use crate::measure::allow_huge_pages;

pub fn run(rig: &Rig) -> Result<Table> {
    let mut table = Table::new([
        "case",
        "seconds",
        "against plain",
        "of bandwidth",
        "threads",
        "communities",
        "prefetch",
        "huge pages",
        "8 lanes",
        "vector dispatch",
    ]);
    let (bandwidth, serial) = (bandwidth()?, rayon::ThreadPoolBuilder::new().num_threads(1).build()?);
    for (shape, _) in SHAPES {
        let dataset = load(&rig.election(shape, 1.0)?.1)?;
        let campaign = &dataset.campaigns()[1];
        let seconds = |tuning: Tuning, lanes: usize| {
            let layout = Layout::with_tuning(campaign.influence(), tuning);
            let placed = Placed::new(&layout, campaign);
            time(|| Ok(layout.sweep(&vec![Lane { placed: &placed, seeds: &[] }; lanes], 20, &Silent)?))
        };
        let all = Tuning::default();
        let (tuned, wide) = (seconds(all, 1)?, seconds(all, 8)?);
        let small_pages = allow_huge_pages(false).then(|| seconds(all, 1)).transpose()?;
        allow_huge_pages(true);
        let streamed = Layout::new(campaign.influence()).bytes_streamed(20);
        table.push([
            shape.to_owned(),
            format!("{tuned:.3}"),
            times(plain_sweep(&dataset)? / tuned),
            format!("{:.2}", streamed / tuned / bandwidth),
            times(serial.install(|| seconds(all, 1))? / tuned),
            times(seconds(Tuning { communities: false, ..all }, 1)? / tuned),
            times(seconds(Tuning { prefetch: false, ..all }, 1)? / tuned),
            small_pages.map_or(String::new(), |seconds| times(seconds / tuned)),
            times(8.0 * tuned / wide),
            times(seconds(Tuning { vectors: false, ..all }, 8)? / wide),
        ]);
    }
    table.push([format!("(all threads read {:.1} GB/s)", bandwidth / 1e9)]);
    Ok(table)
}

/// The bytes a second at which all threads sum an array far larger than the cache.
fn bandwidth() -> Result<f64> {
    let words = pages::par_collect(1 << 26, |word| word as u64);
    Ok(size_of_val(&words[..]) as f64
        / time(|| Ok(words.par_chunks(1 << 16).map(|part| part.iter().sum::<u64>()).sum::<u64>()))?)
}
