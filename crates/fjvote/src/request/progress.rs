//! How far a long stage has come, and how long it has still to go.

use std::time::{Duration, Instant};

/// The time left is estimated only once the work has been watched for this long.
const SHORTEST_SAMPLE: Duration = Duration::from_millis(400);

/// A log, such as that of a batch job, gets a line this often.
const TIME_BETWEEN_LINES: Duration = Duration::from_secs(30);

/// Units of work that are done at an even pace.
#[derive(Clone, Copy)]
struct Count {
    /// When it was first heard of, and how far it was then.
    began: Instant,
    first: u64,
    done: u64,
    /// When that was reached.
    reached: Instant,
    total: u64,
}

impl Count {
    /// The count that goes on to `done`, or a new one where the work has begun again.
    fn advance(earlier: Option<Self>, done: u64, total: u64, now: Instant) -> Self {
        let fresh = Self { began: now, first: done, done, reached: now, total };
        let Some(count) = earlier.filter(|count| count.total == total) else { return fresh };
        if done > count.done {
            return Self { done, reached: now, ..count };
        }
        // Threads report a little out of turn, and work that begins again falls far back.
        if 2 * done < count.done { fresh } else { count }
    }

    fn time_left(&self, now: Instant) -> Option<Duration> {
        let taken = self.reached - self.began;
        let is_known = self.done > self.first && self.total > self.done && taken >= SHORTEST_SAMPLE;
        is_known.then(|| {
            let from_then = taken.mul_f64((self.total - self.done) as f64 / (self.done - self.first) as f64);
            from_then.saturating_sub(now - self.reached)
        })
    }
}

/// The present stage.
pub struct Progress {
    stage: String,
    units: Option<Count>,
    /// Of the sweep that is under way. They give the time left where the stage's own units are too few for that.
    steps: Option<Count>,
    last_logged: Instant,
}

impl Progress {
    /// Of work that begins now.
    pub fn new(now: Instant) -> Self {
        Self { stage: String::new(), units: None, steps: None, last_logged: now }
    }

    /// Takes in what [`Monitor::progress`](fjvote_graph::Monitor::progress) hears.
    pub fn stage(&mut self, stage: &str, done: u64, total: u64, now: Instant) {
        if self.stage != stage {
            *self = Self { stage: stage.to_owned(), ..Self::new(self.last_logged) };
        }
        self.units = Some(Count::advance(self.units, done, total, now));
    }

    /// Takes in how far the present sweep is.
    pub fn step(&mut self, done: u64, total: u64, now: Instant) {
        let same_sweep = self.steps.filter(|steps| done > steps.done);
        self.steps = Some(Count::advance(same_sweep, done, total, now));
    }

    /// The line, if it is time for another in a log.
    pub fn line_for_a_log(&mut self, now: Instant) -> Option<String> {
        (now.saturating_duration_since(self.last_logged) >= TIME_BETWEEN_LINES).then(|| {
            self.last_logged = now;
            self.line(now)
        })
    }

    /// One line, such as `reading: 40%, about 12 s left`.
    pub fn line(&self, now: Instant) -> String {
        let stage = if self.stage.is_empty() { "starting" } else { &self.stage };
        let percent = |count: Count| 100 * u128::from(count.done) / u128::from(count.total);
        let units = self.units.filter(|units| units.total > 0 && units.done > 0);
        if let Some((units, left)) = units.and_then(|units| Some((units, units.time_left(now)?))) {
            return format!("{stage}: {}%, about {} left", percent(units), roughly(left));
        }
        match (self.steps.and_then(|steps| Some((steps, steps.time_left(now)?))), units) {
            (Some((steps, left)), _) if !left.is_zero() => {
                format!("{stage}: step {} of {}, about {} left in this sweep", steps.done, steps.total, roughly(left))
            }
            (_, Some(units)) => format!("{stage}: {}%", percent(units)),
            (_, None) => stage.to_owned(),
        }
    }
}

/// In the smallest unit that takes about two digits. Seconds are rounded up, so that it never says 0.
fn roughly(time: Duration) -> String {
    match time.as_secs() + 1 {
        seconds @ ..100 => format!("{seconds} s"),
        seconds @ ..6000 => format!("{} min", (seconds + 30) / 60),
        seconds => format!("{} h", (seconds + 1800) / 3600),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_time_left_follows_from_the_pace_of_the_present_stage() {
        let start = Instant::now();
        let at = |seconds: u64| start + Duration::from_secs(seconds);
        let mut progress = Progress::new(start);
        progress.stage("reading", 0, 1000, at(0));
        assert_eq!(progress.line(at(1)), "reading");
        progress.stage("reading", 200, 1000, at(10));
        progress.stage("reading", 199, 1000, at(11));
        assert_eq!(progress.line(at(15)), "reading: 20%, about 36 s left");
        progress.stage("choosing seeds", 0, 100, at(20));
        progress.stage("choosing seeds", 0, 100, at(25));
        progress.stage("choosing seeds", 10, 100, at(40));
        assert_eq!(progress.line(at(40)), "choosing seeds: 10%, about 3 min left");
        let is_logged = [29, 40, 69, 70].map(|seconds| progress.line_for_a_log(at(seconds)).is_some());
        assert_eq!(is_logged, [false, true, false, true]);
        // The same stage, begun again.
        progress.stage("choosing seeds", 0, 100, at(50));
        progress.stage("choosing seeds", 50, 100, at(52));
        assert_eq!(progress.line(at(52)), "choosing seeds: 50%, about 3 s left");
    }

    #[test]
    fn a_stage_of_few_units_goes_by_its_sweep() {
        let start = Instant::now();
        let at = |seconds: u64| start + Duration::from_secs(seconds);
        let mut progress = Progress::new(start);
        progress.stage("sweeping the candidates", 0, 2, at(0));
        progress.step(1, 20, at(1));
        progress.step(5, 20, at(9));
        assert_eq!(progress.line(at(9)), "sweeping the candidates: step 5 of 20, about 31 s left in this sweep");
        progress.step(1, 20, at(40));
        assert_eq!(progress.line(at(40)), "sweeping the candidates");
    }
}
