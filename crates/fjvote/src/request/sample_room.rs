//! The memory that is left for walks and reverse reachable sets, where that is less than `max_memory`.

use fjvote_analysis::Error as AnalysisError;
use fjvote_io::memory::Room;
use fjvote_walks::Sampling;

use super::error::Error;
use super::task::Job;

const MIB: u64 = 1 << 20;

pub(super) struct SampleRoom<'a> {
    job: &'a Job<'a>,
    room: Room,
    pub bytes: u64,
}

impl<'a> SampleRoom<'a> {
    /// Lowers `max_memory` to what the rest of the work leaves, if that is less.
    pub fn impose(job: &'a Job<'a>, sampling: &mut Sampling) -> Option<Self> {
        let room = Room::short_of(job.expected_bytes + sampling.max_memory as f64)?;
        // It is a whole number of MiB, so that the note can give a setting that draws the same sample.
        let whole = (room.left - job.expected_bytes) as u64 / MIB;
        sampling.max_memory = whole.max(1) * MIB;
        Some(Self { job, room, bytes: sampling.max_memory })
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
