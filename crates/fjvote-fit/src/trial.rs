//! The test of the model: the last wave is left out of the fit, and predicted from the one before.

use fjvote_voting::blocks::{self, Total};
use serde::Serialize;

use crate::estimate::{DEFAULT_STUBBORNNESS, Estimate};
use crate::static_views;
use crate::steps::{Step, Steps};

/// A difference is beyond chance at this many of its standard errors, if there are `FEWEST_USERS` to measure those.
const STANDARD_ERRORS: f64 = 2.0;
const FEWEST_USERS: usize = 10;

/// Squared errors that differ by less are equal.
const ROUNDING: f64 = 1e-18;

/// Root mean square errors of five predictions of the same answers.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Errors {
    /// Of the model, with stubbornness fitted to the earlier waves.
    pub fitted: f64,
    /// Of repeating the wave before.
    pub no_change: f64,
    /// Of the model, with a stubbornness of 0.5 for all.
    pub default: f64,
    /// Of a model that is fitted in the same way, and in which everybody hears the group's mean. Answers that are mostly
    /// noise come back toward the mean, so that one beats no change without any influence.
    pub without_network: f64,
    /// Of each person's mean over the earlier waves, shrunk toward their friends' mean. It does well wherever friends are
    /// alike, without any influence.
    #[serde(rename = "static")]
    pub static_views: f64,
}

/// One answer in the last wave, and what was expected.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Prediction {
    /// The answer.
    pub observed: f64,
    /// The same user's in the wave before.
    pub before: f64,
    /// By the fitted model.
    pub fitted: f64,
    /// By the model with a stubbornness of 0.5.
    pub default: f64,
    /// By the model in which everybody hears the group's mean.
    pub without_network: f64,
    /// By fixed views, where friends are alike.
    pub static_views: f64,
}

pub(crate) struct Trial<'a> {
    steps: &'a Steps<'a>,
    /// From all waves but the last.
    stubbornness: Vec<f64>,
    /// Each user's last answer as it is predicted without the network, or NaN.
    without_network: Vec<f64>,
    /// The same from fixed views.
    static_views: Vec<f64>,
}

/// Sums of squared errors.
#[derive(Clone, Copy, Default)]
pub(crate) struct Squares {
    pub answers: usize,
    fitted: f64,
    pub no_change: f64,
    default: f64,
    pub without_network: f64,
    pub static_views: f64,
}

impl<'a> Trial<'a> {
    /// None if the earlier waves give nothing to fit, as when there is only one.
    pub fn new(steps: &'a Steps<'a>) -> Option<Self> {
        let Estimate { stubbornness, is_fitted, .. } = Estimate::new(steps, steps.panel.waves - 1);
        is_fitted.contains(&true).then(|| Self {
            steps,
            stubbornness,
            without_network: last_answers(&Steps::without_network(steps.panel)),
            static_views: static_views::last_answers(steps.panel),
        })
    }

    /// It takes the user's answers in the last two waves and, if it has influencers, one of theirs in the first of those.
    pub fn prediction(&self, user: usize) -> Option<Prediction> {
        let panel = &self.steps.panel;
        let &[.., before, observed] = panel.answers(user) else { return None };
        if before.is_nan() || observed.is_nan() {
            return None;
        }
        let step = if panel.influencers(user).is_some() {
            self.steps.leading_to(panel.waves - 1, user)?
        } else {
            // Whoever hears nobody keeps b₀.
            let initial = panel.first_answer(user);
            Step { initial, heard: initial, answer: observed, is_complete: true }
        };
        let [fitted, default] = [self.stubbornness[user], DEFAULT_STUBBORNNESS].map(|value| step.predicted(value));
        Some(Prediction {
            observed,
            before,
            fitted,
            default,
            without_network: self.without_network[user],
            static_views: self.static_views[user],
        })
    }

    pub fn squares(&self) -> Squares {
        blocks::sum_each(self.stubbornness.len(), Squares::default(), |user, total| {
            total.add(self.prediction(user).map(Squares::from).unwrap_or_default());
        })
    }
}

/// As they are predicted from a fit to the earlier waves.
fn last_answers(steps: &Steps) -> Vec<f64> {
    let last = steps.panel.waves - 1;
    let predicted =
        |(user, stubbornness)| steps.leading_to(last, user).map_or(f64::NAN, |step| step.predicted(stubbornness));
    Estimate::new(steps, last).stubbornness.into_iter().enumerate().map(predicted).collect()
}

impl From<Prediction> for Squares {
    fn from(prediction: Prediction) -> Self {
        let square = |expected: f64| (expected - prediction.observed).powi(2);
        Self {
            answers: 1,
            fitted: square(prediction.fitted),
            no_change: square(prediction.before),
            default: square(prediction.default),
            without_network: square(prediction.without_network),
            static_views: square(prediction.static_views),
        }
    }
}

impl Total for Squares {
    fn add(&mut self, next: Self) {
        self.answers += next.answers;
        self.fitted += next.fitted;
        self.no_change += next.no_change;
        self.default += next.default;
        self.without_network += next.without_network;
        self.static_views += next.static_views;
    }
}

impl Squares {
    /// None if nothing was predicted.
    pub fn errors(self) -> Option<Errors> {
        let root_mean = |squares: f64| (squares / self.answers as f64).sqrt();
        (self.answers > 0).then(|| Errors {
            fitted: root_mean(self.fitted),
            no_change: root_mean(self.no_change),
            default: root_mean(self.default),
            without_network: root_mean(self.without_network),
            static_views: root_mean(self.static_views),
        })
    }
}

/// Whether the fitted model's error and another differ by more than chance would have it, from each user's sums. Users are
/// taken to be independent, though one's answers about several candidates are not.
pub(crate) fn is_beyond_chance(users: &[Squares], other: fn(&Squares) -> f64) -> bool {
    let differences = || users.iter().filter(|user| user.answers > 0).map(|user| other(user) - user.fitted);
    let count = differences().count();
    let mean = differences().sum::<f64>() / count as f64;
    let variance = differences().map(|difference| (difference - mean).powi(2)).sum::<f64>() / (count as f64 - 1.0);
    count >= FEWEST_USERS && mean.abs() > (STANDARD_ERRORS * (variance / count as f64).sqrt()).max(ROUNDING)
}
