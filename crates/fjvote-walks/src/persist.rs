//! Saving and loading a store. docs/formats.md gives the layout.

use std::io::{self, Read, Write};

use fjvote_graph::codec::{Decoder, Encoder, damaged};
use fjvote_graph::{Campaign, MAX_USERS};
use xxhash_rust::xxh3::Xxh3;

use crate::WalkStore;
use crate::store::{BLOCK, Block, next_walk};

const MAGIC: &[u8; 8] = b"\x89FJW\r\n\x1a\n";
const VERSION: u64 = 1;

/// A mean of opinions is a sum of many shares, which rounding can take a little past 1.
const HIGHEST_MEAN: f64 = 1.001;

/// XXH3-64 of the row offsets and sources as u64 and the weights, opinions and stubbornness as f64, all little-endian.
pub(crate) fn fingerprint(campaign: &Campaign) -> u64 {
    fn feed<T: Copy>(hash: &mut Xxh3, values: &[T], bits: impl Fn(T) -> u64) {
        let mut buffer = [[0; 8]; 1024];
        for part in values.chunks(buffer.len()) {
            buffer.iter_mut().zip(part).for_each(|(bytes, &value)| *bytes = bits(value).to_le_bytes());
            hash.update(buffer[..part.len()].as_flattened());
        }
    }
    let (offsets, sources, weights) = campaign.influence().rows();
    let mut hash = Xxh3::new();
    feed(&mut hash, offsets, |offset| offset as u64);
    feed(&mut hash, sources, u64::from);
    for values in [weights, campaign.opinions(), campaign.stubbornness()] {
        feed(&mut hash, values, f64::to_bits);
    }
    hash.digest()
}

impl WalkStore {
    /// Writes the store, with a version and a checksum.
    ///
    /// # Errors
    /// If the output cannot be written.
    pub fn save(&self, out: impl Write) -> io::Result<()> {
        let mut out = Encoder::new(out, MAGIC, VERSION)?;
        let header = [
            self.users as u64,
            self.horizon as u64,
            self.fingerprint,
            self.theta,
            self.single.into(),
            self.sized_for,
            self.rho.to_bits(),
            self.capped,
        ];
        header.into_iter().chain([self.blocks.len() as u64]).try_for_each(|number| out.number(number))?;
        for block in &self.blocks {
            [&block.starts, &block.walks, &block.ends, &block.words]
                .into_iter()
                .try_for_each(|array| out.array(array))?;
            out.array(&block.means)?;
        }
        out.finish()
    }

    /// Reads and validates what [`WalkStore::save`] wrote. `input` should be buffered.
    ///
    /// # Errors
    /// If the input cannot be read, is no walk store or a damaged one, or has a newer version.
    pub fn load(input: impl Read) -> io::Result<Self> {
        let mut input = Decoder::new(input, None, (MAGIC, "walk store"), VERSION)?;
        let mut store = Self {
            users: input.count(MAX_USERS)?,
            horizon: input.count(usize::MAX)?,
            fingerprint: input.number()?,
            theta: input.number()?,
            single: input.count(1)? == 1,
            sized_for: input.number()?,
            rho: f64::from_bits(input.number()?),
            capped: input.number()?,
            blocks: Vec::new(),
        };
        for _ in 0..input.count(store.users.div_ceil(BLOCK))? {
            let block = Block {
                starts: input.array()?,
                walks: input.array()?,
                ends: input.array()?,
                words: input.array()?,
                means: input.array()?,
            };
            if !is_sound(&block, store.users) {
                return Err(damaged("a walk is malformed"));
            }
            store.blocks.push(block);
        }
        input.finish().map(|()| store)
    }
}

/// Whether a block that was read can be used: its arrays fit together, and each walk is whole and meets only users.
fn is_sound(block: &Block, users: usize) -> bool {
    let known = |user: &u32| (*user as usize) < users;
    let framed = block.starts.len() <= BLOCK
        && [block.walks.len(), block.ends.len(), block.means.len()] == [block.starts.len(); 3]
        && block.ends.is_sorted()
        && block.ends.last().is_some_and(|&end| end as usize == block.words.len());
    framed
        && block.groups().all(|mut group| {
            while let Some((deficit, met)) = next_walk(&mut group.words) {
                if !(deficit > 0.0 && deficit <= 1.0 && met.iter().all(known)) {
                    return false;
                }
            }
            group.words.is_empty() && known(&group.start) && (0.0..=HIGHEST_MEAN).contains(&group.mean)
        })
}
