/// Hears how long work is going, and can stop it.
pub trait Monitor: Sync {
    /// `done` of `total` units of `stage` are finished. `total` is 0 when it is not known.
    fn progress(&self, _stage: &str, _done: u64, _total: u64) {}

    /// `done` of `total` steps are finished in one of the sweeps that the present stage is made of.
    #[doc(hidden)]
    fn part_done(&self, _done: u64, _total: u64) {}

    /// Polled often, from any thread. Once it is true the work ends with [`Cancelled`].
    fn is_cancelled(&self) -> bool {
        false
    }

    /// [`Monitor::is_cancelled`] in the form that `?` takes.
    ///
    /// # Errors
    /// If the work is cancelled.
    fn check(&self) -> Result<(), Cancelled> {
        if self.is_cancelled() { Err(Cancelled) } else { Ok(()) }
    }
}

/// The monitor that shows nothing and never cancels.
#[derive(Debug, Clone, Copy, Default)]
pub struct Silent;

impl Monitor for Silent {}

/// The work was stopped by its [`Monitor`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("cancelled")]
pub struct Cancelled;
