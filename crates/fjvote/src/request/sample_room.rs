//! The memory that is left for walks and reverse reachable sets, where that is less than `max_memory`.

use fjvote_analysis::{Error as AnalysisError, SampleSizes};
use fjvote_io::memory::Room;
use fjvote_walks::Sampling;

use super::error::Error;
use super::task::Job;

const MIB: u64 = 1 << 20;

/// The cap on walks is halved until they fit, so walks that were cut take half the room. This allows for a poor trial.
const UNCUT_SHARE: f64 = 0.25;

pub(super) struct SampleRoom<'a> {
    job: &'a Job<'a>,
    room: Room,
    bytes: u64,
}

impl<'a> SampleRoom<'a> {
    /// Lowers `max_memory` to what the rest of the work leaves, if that is less.
    pub fn impose(job: &'a Job<'a>, sampling: &mut Sampling) -> Option<Self> {
        let room = Room::short_of(job.expected_bytes + sampling.max_memory as f64)?;
        let bytes = lowered(sampling.max_memory, room.left - job.expected_bytes)?;
        sampling.max_memory = bytes;
        Some(Self { job, room, bytes })
    }

    /// Whether there might have been more walks with more room.
    pub fn may_have_cut(&self, sizes: &SampleSizes, users: usize) -> bool {
        // While θ doubles, the cap is the one with which the walks of all users would fit.
        let sampled_share = sizes.theta.map_or(1.0, |theta| (theta as f64 / users as f64).min(1.0));
        sizes.bytes as f64 / sampled_share > UNCUT_SHARE * self.bytes as f64
    }

    pub fn note(&self) -> String {
        let note = format!(
            "`max_memory` was lowered to {}M, which is all that is left for samples; give that to repeat this run",
            self.bytes / MIB
        );
        self.job.front_end.spelling().respell(&note)
    }

    /// The same error, unless it blames `max_memory`, which its user could raise in vain.
    pub fn explain(&self, error: AnalysisError) -> Error {
        let (needed, mend) = match &error {
            AnalysisError::Select(fjvote_select::Error::Walks(fjvote_walks::Error::Memory {
                needed, mend, ..
            })) => (needed, mend.as_str()),
            AnalysisError::Baseline(fjvote_baselines::Error::Memory { needed, .. }) => {
                (needed, "a larger `epsilon` would take less")
            }
            _ => return error.into(),
        };
        let mend = self.job.front_end.spelling().respell(mend);
        self.room.refuse("", "this run", self.job.expected_bytes + *needed as f64, &mend).into()
    }
}

/// What is left, if that is below `max_memory`. It is a whole number of MiB, so that the note can give a setting that
/// draws the same sample.
fn lowered(max_memory: u64, bytes_left: f64) -> Option<u64> {
    let whole = (bytes_left as u64 / MIB).max(1) * MIB;
    (whole < max_memory).then_some(whole)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_limit_is_lowered_to_whole_mebibytes_and_never_raised() {
        assert_eq!(lowered(9 * MIB, 3.9 * MIB as f64), Some(3 * MIB));
        assert_eq!(lowered(9 * MIB, -5.0), Some(MIB));
        assert_eq!(lowered(MIB / 2, 1000.0), None);
    }
}
