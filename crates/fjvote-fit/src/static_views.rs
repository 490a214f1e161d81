//! The *static* prediction, in which nobody influences anybody: each person holds a fixed view, and answers with noise.
//!
//! Friends are often alike without influencing each other. Their mean is then a second measure of a person's own view,
//! and a model of influence predicts well for that reason alone. So the prediction is a person's mean over the earlier
//! waves, shrunk toward the friends' mean over the same waves. As in any empirical Bayes estimate, the weight of the
//! friends is the share that noise has in the gap between the two means.

use fjvote_voting::blocks;
use rayon::prelude::*;

use crate::panel::Panel;

/// One user's answers before the last wave.
#[derive(Clone, Copy)]
struct Earlier {
    count: f64,
    /// NaN if there are none.
    mean: f64,
    /// Of their distances from the mean.
    squares: f64,
}

/// Each user's last answer, as it is predicted from the earlier waves. NaN for a user who answered none of those.
pub(crate) fn last_answers(panel: Panel) -> Vec<f64> {
    let users = panel.users();
    let earlier: Vec<Earlier> =
        (0..users).into_par_iter().map(|user| Earlier::of(&panel.answers(user)[..panel.waves - 1])).collect();
    let friends: Vec<f64> = (0..users).into_par_iter().map(|user| friends_mean(panel, &earlier, user)).collect();
    // NaN stands for a user who has no such figure.
    let total = |figure: &(dyn Fn(usize) -> f64 + Sync)| {
        blocks::sum_each(users, 0.0, |user, sum| {
            *sum += Some(figure(user)).filter(|figure| !figure.is_nan()).unwrap_or(0.0)
        })
    };

    // The variance of one answer around a person's view, and that of views around the friends' mean.
    let noise = total(&|user| earlier[user].squares) / total(&|user| (earlier[user].count - 1.0).max(0.0)).max(1.0);
    let gap = |user: usize| earlier[user].mean - friends[user];
    let with_gap = total(&|user| f64::from(!gap(user).is_nan())).max(1.0);
    let spread = (total(&|user| gap(user).powi(2) - noise / earlier[user].count) / with_gap).max(0.0);

    let predicted = |user: usize| {
        let Earlier { count, mean, .. } = earlier[user];
        let shrunk = mean - gap(user) * (noise / count) / (noise / count + spread);
        if shrunk.is_nan() { mean } else { shrunk }
    };
    (0..users).map(predicted).collect()
}

impl Earlier {
    fn of(answers: &[f64]) -> Self {
        let given = || answers.iter().filter(|answer| !answer.is_nan());
        let count = given().count() as f64;
        let mean = given().sum::<f64>() / count;
        Self { count, mean, squares: given().map(|answer| (answer - mean).powi(2)).sum() }
    }
}

/// The weighted mean of the other users whom a user hears. NaN if none of them answered.
fn friends_mean(panel: Panel, earlier: &[Earlier], user: usize) -> f64 {
    let (friends, weights) = panel.influencers(user).unwrap_or_default();
    let largest = weights.iter().copied().fold(0.0, f64::max);
    let (mut sum, mut total) = (0.0, 0.0);
    for (&friend, weight) in friends.iter().zip(weights) {
        let Earlier { count, mean, .. } = earlier[friend as usize];
        if friend as usize != user && count > 0.0 {
            sum += weight / largest * mean;
            total += weight / largest;
        }
    }
    sum / total
}
