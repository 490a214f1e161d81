//! How much memory a store would take, and what would fit if that is too much.

use super::{NO_CAP, Start, Walker};
use crate::Error;
use crate::store::{START_BYTES, WORD_BYTES};

/// The starts that are drawn on trial to size a store.
pub(super) const TRIAL: usize = 512;

/// A trial takes at most one start in this many, so that it costs little beside the store.
pub(super) const TRIAL_STRIDE: usize = 16;

/// The random stream of every trial. No store is drawn from it.
const TRIAL_STREAM: u64 = u64::MAX;

/// A trial's words are taken to be so many times more, since the other starts may have longer walks.
const TRIAL_ALLOWANCE: f64 = 1.1;

/// A trial stops once it stands for this many times the limit, or has so many words.
const SURELY_TOO_LARGE: usize = 2;
const MOST_TRIAL_WORDS: usize = 1 << 28;

/// The search for a cap that fits starts no higher, since each try draws walks.
const LARGEST_CAP_TRIED: u32 = 1 << 20;

/// The θ that an error names is this share of one that fitted on trial, since another sample will have other starts.
const SAFE_SHARE: f64 = 0.9;

impl Walker<'_> {
    /// Scaled up from a trial of evenly spread starts, which stops once `limit` is surely passed.
    pub(super) fn expected_bytes(&self, starts: &[Start], cap: u32, limit: u64) -> Result<u64, Error> {
        let stride = starts.len().div_ceil(TRIAL).max(TRIAL_STRIDE).min(starts.len().max(1));
        let most = (limit as usize / WORD_BYTES * SURELY_TOO_LARGE / stride).min(MOST_TRIAL_WORDS);
        let mut drawer = self.drawer(TRIAL_STREAM, 0);
        let mut words = Vec::new();
        let mut total = 0;
        let mut tried = 0;
        for &Start { user, walks } in starts.iter().step_by(stride) {
            self.monitor.check()?;
            words.clear();
            drawer.draw(user, walks.min(cap), &mut words, most);
            total += words.len();
            tried += 1;
            if total > most {
                break;
            }
        }
        let words_each = TRIAL_ALLOWANCE * total as f64 / f64::from(tried.max(1));
        Ok(((START_BYTES as f64 + WORD_BYTES as f64 * words_each) * starts.len() as f64) as u64)
    }

    /// The largest of `cap`, `cap` / 2, ... with which the store fits in `limit`.
    pub(super) fn fitting_cap(&self, starts: &[Start], mut cap: u32, limit: u64) -> Result<Option<u32>, Error> {
        while cap > 0 {
            if self.expected_bytes(starts, cap, limit)? <= limit {
                return Ok(Some(cap));
            }
            cap /= 2;
        }
        Ok(None)
    }

    /// Refuses starts that would not fit. `mend` words the advice for a cap that would.
    pub(super) fn check_size(&self, starts: &[Start], mend: impl Fn(u32) -> String) -> Result<(), Error> {
        let limit = self.sampling.max_memory;
        let needed = self.expected_bytes(starts, NO_CAP, limit)?;
        if needed <= limit {
            return Ok(());
        }
        let most_walks = starts.iter().map(|start| start.walks).max().unwrap_or(0);
        match self.fitting_cap(starts, most_walks.min(LARGEST_CAP_TRIED) / 2, limit)? {
            Some(cap) => Err(self.too_large(needed, mend(cap))),
            None => Err(self.no_cap_fits(needed)),
        }
    }

    /// Refuses the starts of `theta` samples if they would not fit, and names a θ that would.
    pub(super) fn check_samples(&self, starts: &[Start], theta: u64) -> Result<(), Error> {
        let limit = self.sampling.max_memory;
        let needed = self.expected_bytes(starts, NO_CAP, limit)?;
        if needed <= limit {
            return Ok(());
        }
        // Equal walks are stored once, so the size falls more slowly than θ does.
        let mut fitting = theta as f64 * limit as f64 / needed as f64;
        let fits = |theta: f64| {
            let walks_each = (theta / f64::from(self.users().max(1))).ceil() as u32;
            // With fewer samples than starts, only a share of those is left, and it has all the room.
            let share = (theta / starts.len() as f64).min(1.0);
            let room_for_all = (limit as f64 / share) as u64;
            Ok::<_, Error>(self.expected_bytes(starts, walks_each, room_for_all)? <= room_for_all)
        };
        while fitting >= 1.0 && !fits(fitting)? {
            fitting /= 2.0;
        }
        let named = (SAFE_SHARE * fitting).max(1.0) as u64;
        Err(self.too_large(needed, format!("`theta` {named} would fit, as would a larger `epsilon`")))
    }

    pub(super) fn no_cap_fits(&self, needed: u64) -> Error {
        self.too_large(needed, "raise the limit, or use rs with a small `theta`".into())
    }

    pub(super) fn too_large(&self, needed: u64, mend: String) -> Error {
        Error::Memory { needed, limit: self.sampling.max_memory, mend }
    }
}
