//! Random streams that do not depend on the number of threads.

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Dxsm;
use rayon::prelude::*;

/// The users who share one stream.
const BLOCK: usize = 1 << 12;

/// The stream with this number, among those of a seed.
pub(crate) fn stream(rng_seed: u64, number: u64) -> Pcg64Dxsm {
    Pcg64Dxsm::seed_from_u64(Pcg64Dxsm::seed_from_u64(rng_seed).next_u64() ^ number)
}

/// Calls `fill` with each user, its row of `width` values, and its block's stream.
pub(crate) fn for_each_row<T: Send>(
    rows: &mut [T],
    width: usize,
    rng: &mut Pcg64Dxsm,
    fill: impl Fn(usize, &mut [T], &mut Pcg64Dxsm) + Sync,
) {
    let rng_seed = rng.next_u64();
    rows.par_chunks_mut(BLOCK * width).enumerate().for_each(|(block, rows)| {
        let mut rng = stream(rng_seed, block as u64);
        (block * BLOCK..).zip(rows.chunks_mut(width)).for_each(|(user, row)| fill(user, row, &mut rng));
    });
}
