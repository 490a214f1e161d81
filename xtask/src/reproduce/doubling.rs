//! θ for `rs` on a rank score, found once for a dataset and a score and then used for every k.
//!
//! The paper reads the smallest θ at which the score has converged off a plot. Here it is the θ at which `rs` stops
//! doubling, which takes two more doublings to see.

use anyhow::{Context, Result};
use fjvote::{Budget, Method};
use serde::{Deserialize, Serialize};

use super::lab::{Lab, Run, Task};

/// The cap is then fixed, and more seeds can narrow more margins. So a later store may be this many times the limit.
const ROOM_FOR_MORE_SEEDS: u64 = 2;

#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub enum Doubling {
    /// The task is not `rs` on a rank score.
    Needless,
    Ended(Ended),
    /// With the reason.
    Failed(String),
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub struct Ended {
    pub theta: u64,
    /// The cap on λ, if any user met it.
    pub cap: Option<u32>,
    pub seconds: f64,
}

impl Doubling {
    /// At the usual number of seeds.
    pub fn of(lab: &Lab, task: &Task) -> Result<Self> {
        if task.method != Method::Rs || task.is_on_a_sum() {
            return Ok(Self::Needless);
        }
        lab.resume.remember(&format!("{} doubling", task.key()), || {
            let deadline = lab.deadline(1);
            let analysis = task.analysis().with_method(Method::Rs).with_monitor(&deadline);
            Ok(match analysis.select(Budget::Seeds(lab.seeds(task.data))) {
                Ok(answer) => {
                    let sizes = answer.sampling.context("rs tells its sizes")?;
                    let (_, most_walks) = sizes.walks_per_user;
                    Self::Ended(Ended {
                        theta: sizes.theta.context("rs tells its θ")?,
                        cap: (sizes.capped_users > 0).then_some(most_walks),
                        seconds: answer.seconds.select,
                    })
                }
                Err(error) if error.is_cancelled() => {
                    Self::Failed(format!("finding θ passed the time limit of {} s", lab.size.time_limit))
                }
                Err(error) => Self::Failed(error.to_string()),
            })
        })
    }

    /// The task with this θ and cap, or why it cannot run.
    pub fn given_to<'a>(&self, mut task: Task<'a>) -> Result<Task<'a>, String> {
        match self {
            Self::Needless => {}
            Self::Ended(ended) => {
                task.sampling.theta = Some(ended.theta);
                task.sampling.max_walks_per_user = ended.cap;
                task.sampling.max_memory *= ROOM_FOR_MORE_SEEDS;
            }
            Self::Failed(why) => return Err(why.clone()),
        }
        Ok(task)
    }

    /// The runs of the task with this θ and cap, at these rising numbers of seeds.
    pub fn runs(&self, lab: &Lab, task: Task, budgets: &[usize]) -> Result<Vec<Run>> {
        match self.given_to(task) {
            Ok(task) => lab.runs(&task, budgets),
            Err(why) => Ok(vec![Run::skipped(why); budgets.len()]),
        }
    }

    /// Whether it ended with all these users sampled, where `rs` is `rw`.
    pub fn takes_all(&self, users: usize) -> bool {
        matches!(self, Self::Ended(ended) if ended.theta >= users as u64)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::datasets::Home;
    use crate::datasets::synthetic::paper_dataset;
    use crate::reproduce::data::{Data, WALKS_ON_A_SMALL_STAND_IN};
    use crate::reproduce::size::Size;

    #[test]
    fn sketches_on_a_rank_score_alone_get_a_theta_or_the_reason() {
        let folder = tempfile::TempDir::new().unwrap();
        let home = Home::at(folder.path());
        let data = Data::stand_in(paper_dataset("twitter-mask").unwrap(), 1e-3).unwrap();
        let task = |score: &str, method: Method| Task::new(&data, score, method).unwrap();
        let doubling = |time_limit: u64, task: &Task| {
            let lab = Lab::new(Size { time_limit, ..Size::QUICK }, &home, folder.path()).unwrap();
            Doubling::of(&lab, task).unwrap()
        };
        assert_eq!(doubling(u64::MAX, &task("plurality", Method::Rw)), Doubling::Needless);
        assert_eq!(doubling(u64::MAX, &task("cumulative", Method::Rs)), Doubling::Needless);

        let sketches = task("plurality", Method::Rs);
        let late = doubling(0, &sketches).given_to(sketches.clone());
        assert_eq!(late.err().as_deref(), Some("finding θ passed the time limit of 0 s"));

        // From 1,024, the two doublings that it takes at least pass these 2,342 users.
        let ended = doubling(u64::MAX, &sketches);
        assert!(ended.takes_all(data.users()) && !ended.takes_all(data.users() + 1));
        let given = ended.given_to(sketches.clone()).unwrap().sampling;
        assert_eq!(given.theta, Some(data.users() as u64));
        assert_eq!(given.max_walks_per_user, Some(WALKS_ON_A_SMALL_STAND_IN));
        assert_eq!(given.max_memory, ROOM_FOR_MORE_SEEDS * sketches.sampling.max_memory);
    }
}
