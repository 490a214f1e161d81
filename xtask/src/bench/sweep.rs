//! One sweep of 20 steps, with each part of its tuning switched off in turn.

use std::time::Instant;

use anyhow::Result;
use fjvote::Campaign;
use fjvote::dynamics::engine::{Lane, Layout, Placed, Tuning};
use fjvote::graph::{Silent, pages};
use fjvote::report::Table;
use rayon::prelude::*;

use super::rig::{Rig, SHAPES, load, plain_sweep, times};
use crate::measure::allow_huge_pages;

const STEPS: usize = 20;

/// Everything is timed once in each round, and its fastest counts. A slow spell of the machine then hits all alike.
const ROUNDS: usize = 9;

/// The words of an array far larger than the cache.
const WORDS: usize = 1 << 26;

/// A campaign, laid out with some tuning.
struct Prepared {
    layout: Layout,
    placed: Placed,
}

impl Prepared {
    fn new(campaign: &Campaign, tuning: Tuning) -> Self {
        let layout = Layout::with_tuning(campaign.influence(), tuning);
        Self { placed: Placed::new(&layout, campaign), layout }
    }

    fn sweep(&self, lanes: usize) {
        let lanes = vec![Lane { placed: &self.placed, seeds: &[] }; lanes];
        std::hint::black_box(self.layout.sweep(&lanes, STEPS, &Silent)).expect("nobody cancels it");
    }
}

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
    let serial = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
    let words = pages::par_collect(WORDS, |word| word as u64);
    for (shape, _) in SHAPES {
        let dataset = load(&rig.election(shape, 1.0)?.1)?;
        let all = Tuning::default();
        let prepare = |tuning: Tuning| Prepared::new(&dataset.campaigns()[1], tuning);
        let tuned = prepare(all);
        let unordered = prepare(Tuning { communities: false, ..all });
        let unfetched = prepare(Tuning { prefetch: false, ..all });
        let narrow = prepare(Tuning { vectors: false, ..all });
        let has_switch = allow_huge_pages(false);
        let on_small_pages = prepare(all);
        allow_huge_pages(true);
        let [reading, one, alone, unordered, unfetched, small_pages, eight, narrow] = fastest([
            &|| _ = std::hint::black_box(words.par_chunks(1 << 16).map(|part| part.iter().sum::<u64>()).sum::<u64>()),
            &|| tuned.sweep(1),
            &|| serial.install(|| tuned.sweep(1)),
            &|| unordered.sweep(1),
            &|| unfetched.sweep(1),
            &|| {
                allow_huge_pages(false);
                on_small_pages.sweep(1);
                allow_huge_pages(true);
            },
            &|| tuned.sweep(8),
            &|| narrow.sweep(8),
        ]);
        let bandwidth = size_of_val(&words[..]) as f64 / reading;
        table.push([
            shape.to_owned(),
            format!("{one:.3}"),
            times(plain_sweep(&dataset)? / one),
            format!("{:.2} of {:.1} GB/s", tuned.layout.bytes_streamed(STEPS) / one / bandwidth, bandwidth / 1e9),
            times(alone / one),
            times(unordered / one),
            times(unfetched / one),
            if has_switch { times(small_pages / one) } else { String::new() },
            times(8.0 * one / eight),
            times(narrow / eight),
        ]);
    }
    Ok(table)
}

/// The least seconds of each.
fn fastest<const N: usize>(works: [&dyn Fn(); N]) -> [f64; N] {
    let mut least = [f64::INFINITY; N];
    for _ in 0..ROUNDS {
        for (least, work) in least.iter_mut().zip(works) {
            let start = Instant::now();
            work();
            *least = least.min(start.elapsed().as_secs_f64());
        }
    }
    least
}
