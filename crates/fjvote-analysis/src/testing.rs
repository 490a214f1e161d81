//! Running the test scenarios: in batches that share their sweeps, and on a small network side by side.

use fjvote_dynamics::engine::MAX_LANES;
use fjvote_graph::Monitor;
use fjvote_scenarios::{Noise, Purpose, Scenario};
use fjvote_select::Scorer;
use rayon::prelude::*;

use crate::draws::Draws;
use crate::{Analysis, Error};

/// Batches run side by side only while the threads' elections have fewer edges and opinions than this in all.
pub const SIDE_BY_SIDE: usize = 1 << 26;

/// The results of so many batches for each thread are held at once.
pub const RESULTS_HELD: usize = 4;

/// The scenarios of one batch have no more opinions than this together.
const BATCH_OPINIONS: usize = 1 << 25;

/// Passes on cancellation and the steps of long sweeps, but no stage, so that the progress shown is that of the scenarios.
struct Muted<'a>(&'a dyn Monitor);

impl Monitor for Muted<'_> {
    fn part_done(&self, done: u64, total: u64) {
        self.0.part_done(done, total);
    }

    fn is_cancelled(&self) -> bool {
        self.0.is_cancelled()
    }
}

/// How many test scenarios share their sweeps, if each has so many `opinions`. Eight fill whole sweeps, however many lanes
/// one of them takes.
pub fn scenarios_in_a_batch(opinions: usize, noise: Noise) -> usize {
    if noise.changes_network() { 1 } else { (BATCH_OPINIONS / opinions.max(1)).clamp(1, MAX_LANES) }
}

impl Analysis<'_> {
    /// Runs `measure` on each test scenario, and gives the results to `take` in the order of the scenarios.
    pub(crate) fn for_each_test<T: Send>(
        &self,
        draws: &Draws,
        measure: impl Fn(Analysis) -> Result<T, Error> + Sync,
        take: impl FnMut(T),
    ) -> Result<(), Error> {
        self.for_each_batch(draws, 1, |batch| batch.into_iter().map(&measure).collect(), take)
    }

    /// The same at a fixed horizon, where `measure` also gets a scorer that has swept these seed sets.
    pub(crate) fn for_each_scored_test<T: Send>(
        &self,
        draws: &Draws,
        sets: &[&[u32]],
        measure: impl Fn(Analysis, &Scorer) -> Result<T, Error> + Sync,
        take: impl FnMut(T),
    ) -> Result<(), Error> {
        let measure_batch = |batch: Vec<Analysis>| {
            let scenarios: Vec<_> = batch.iter().map(|scenario| (scenario.election, &scenario.question)).collect();
            let scorers = Scorer::for_sets_in_each(&batch[0].network(), &scenarios, sets, batch[0].monitor)?;
            batch.into_iter().zip(scorers).map(|(scenario, scorer)| measure(scenario, &scorer)).collect()
        };
        // Each seed set beyond the usual two adds a row of opinions.
        let rows = self.election.campaigns().len() + sets.len().saturating_sub(2);
        self.for_each_batch(
            draws,
            scenarios_in_a_batch(self.election.users().len() * rows, self.noise),
            measure_batch,
            take,
        )
    }

    fn for_each_batch<T: Send>(
        &self,
        draws: &Draws,
        batch_size: usize,
        measure: impl Fn(Vec<Analysis>) -> Result<Vec<T>, Error> + Sync,
        mut take: impl FnMut(T),
    ) -> Result<(), Error> {
        let _stage = tracing::info_span!("testing on fresh scenarios").entered();
        let (muted, network) = (Muted(self.monitor), self.network_of(draws));
        let test = |indices: &[usize]| {
            let draw = |&index: &usize| draws.scenarios.draw(Purpose::Testing, index, draws.tested, self.monitor);
            let scenarios: Vec<Scenario> = indices.iter().map(draw).collect::<Result<_, _>>()?;
            let analysis = |scenario| Analysis { monitor: &muted, ..self.of_scenario(scenario, &network) };
            let batch = scenarios.iter().map(analysis).collect();
            // Hundreds of scenarios would drown the log with their stages.
            tracing::subscriber::with_default(tracing::subscriber::NoSubscriber::default(), || measure(batch))
        };
        let threads = rayon::current_num_threads();
        let size = network.sweep_work(1) as usize * self.election.campaigns().len() * batch_size;
        let batches_together = if size * threads < SIDE_BY_SIDE { RESULTS_HELD * threads } else { 1 };
        let all: Vec<usize> = (0..draws.tested).collect();
        for indices in all.chunks(batches_together * batch_size) {
            self.monitor.progress("testing on fresh scenarios", indices[0] as u64, draws.tested as u64);
            self.monitor.check()?;
            let results: Vec<Vec<T>> = indices.par_chunks(batch_size).map(test).collect::<Result<_, Error>>()?;
            results.into_iter().flatten().for_each(&mut take);
        }
        Ok(())
    }
}
