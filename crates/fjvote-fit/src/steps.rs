//! Each user's steps from one wave to the next, as the model sees them.

use rayon::prelude::*;

use crate::panel::Panel;

/// The users that one task takes on.
const TASK: usize = 1 << 10;

/// What a user hears in one wave.
#[derive(Clone, Copy)]
struct Heard {
    /// Of the influencers who answered. NaN if none did.
    mean: f64,
    is_everybody: bool,
}

/// An answer, and what the model makes it from.
#[derive(Clone, Copy)]
pub(crate) struct Step {
    /// b₀.
    pub initial: f64,
    /// m.
    pub heard: f64,
    /// b.
    pub answer: f64,
    /// Whether every influencer answered.
    pub is_complete: bool,
}

pub(crate) struct Steps<'a> {
    pub panel: Panel<'a>,
    /// For each user, and each wave but the last.
    heard: Vec<Heard>,
}

impl<'a> Steps<'a> {
    /// It reads each edge once, for all waves.
    pub fn new(panel: Panel<'a>) -> Self {
        let steps = panel.waves - 1;
        let mut heard = vec![Heard { mean: f64::NAN, is_everybody: false }; panel.users() * steps];
        let users = heard.par_chunks_mut(steps).enumerate().with_min_len(TASK);
        users.for_each_init(Vec::new, |weights, (user, heard)| listen(&panel, user, heard, weights));
        Self { panel, heard }
    }

    /// As if everybody heard the whole group alike.
    pub fn without_network(panel: Panel<'a>) -> Self {
        let of_group = |wave: usize| {
            let answers = || (0..panel.users()).map(|user| panel.answers(user)[wave]).filter(|answer| !answer.is_nan());
            Heard { mean: answers().sum::<f64>() / answers().count() as f64, is_everybody: true }
        };
        Self { panel, heard: (0..panel.waves - 1).map(of_group).collect::<Vec<_>>().repeat(panel.users()) }
    }

    /// A user's step into a wave after the first. It takes an answer there, one before, and an influencer's in the wave
    /// before. The user's first answer stands for b₀.
    pub fn leading_to(&self, wave: usize, user: usize) -> Option<Step> {
        let answers = self.panel.answers(user);
        let first = answers[..wave].iter().position(|answer| !answer.is_nan())?;
        let Heard { mean, is_everybody } = self.heard[user * (self.panel.waves - 1) + wave - 1];
        let step = Step { initial: answers[first], heard: mean, answer: answers[wave], is_complete: is_everybody };
        (!step.heard.is_nan() && !step.answer.is_nan()).then_some(step)
    }
}

/// Fills in what a user hears in each wave. `answered` is scratch space for the weight of those who answered.
fn listen(panel: &Panel, user: usize, heard: &mut [Heard], answered: &mut Vec<f64>) {
    let Some((influencers, weights)) = panel.influencers(user) else { return };
    heard.fill(Heard { mean: 0.0, is_everybody: true });
    answered.clear();
    answered.resize(heard.len(), 0.0);
    // Scaled first, so that weights of any size serve.
    let total: f64 = weights.iter().sum();
    for (&influencer, weight) in influencers.iter().zip(weights) {
        let weight = weight / total;
        for ((heard, answered), answer) in
            heard.iter_mut().zip(answered.iter_mut()).zip(panel.answers(influencer as usize))
        {
            if answer.is_nan() {
                heard.is_everybody = false;
            } else {
                heard.mean += weight * answer;
                *answered += weight;
            }
        }
    }
    for (heard, answered) in heard.iter_mut().zip(answered.iter()) {
        heard.mean /= answered;
    }
}

impl Step {
    /// The answer that the model gives with this stubbornness.
    pub fn predicted(self, stubbornness: f64) -> f64 {
        stubbornness * self.initial + (1.0 - stubbornness) * self.heard
    }
}
