//! The paper's sample sizes. `users` is n, `seeds` is k, and `optimum` is a lower bound on OPT.

use std::f64::consts::{E, LN_2};

/// A θ from here on counts as none. Those below fit a `u64`.
const ENDLESS_THETA: f64 = 1e18;

/// ln C(n, k).
pub fn ln_choose(users: usize, seeds: usize) -> f64 {
    (0..seeds.min(users.saturating_sub(seeds))).map(|index| ((users - index) as f64 / (index + 1) as f64).ln()).sum()
}

/// λ such that an estimate is within `error` of the truth with chance `rho`, by Hoeffding's inequality.
/// If only an error to one side matters, fewer do.
pub fn walks_per_user(error: f64, rho: f64, one_sided: bool) -> f64 {
    ((if one_sided { 1.0 } else { 2.0 } / (1.0 - rho)).ln() / (2.0 * error * error)).ceil().max(1.0)
}

/// θ·ε²·OPT in the theorem for the cumulative score, and in IMM's.
fn greedy_constant(users: usize, seeds: usize, ell: f64) -> f64 {
    let share = 1.0 - 1.0 / E;
    // ln(2·n^l).
    let failure = LN_2 + ell * (users.max(2) as f64).ln();
    2.0 * users as f64 * (share * failure.sqrt() + (share * (failure + ln_choose(users, seeds))).sqrt()).powi(2)
}

/// θ with which greedy on the samples is within 1 − 1/e − ε of OPT, except with chance n^−l.
pub fn theta(users: usize, seeds: usize, optimum: f64, epsilon: f64, ell: f64) -> f64 {
    (greedy_constant(users, seeds, ell) / (optimum * epsilon * epsilon)).ceil()
}

/// The ε that [`theta`] samples buy.
pub fn epsilon(users: usize, seeds: usize, optimum: f64, theta: f64, ell: f64) -> f64 {
    (greedy_constant(users, seeds, ell) / (optimum * theta)).sqrt()
}

/// θ by IMM's halving test for a lower bound on OPT, which is at least k. `estimate(θ)` is greedy's estimated
/// score on θ samples. The samples for the answer must be drawn afresh (Chen, arXiv 1808.09363).
///
/// The test and the final run may each fail, so each gets half of n^−l.
///
/// # Errors
/// Whatever `estimate` returns.
pub fn theta_by_test<E>(
    users: usize,
    seeds: usize,
    epsilon: f64,
    ell: f64,
    mut estimate: impl FnMut(u64) -> Result<f64, E>,
) -> Result<u64, E> {
    let n = users.max(2) as f64;
    // IMM's ε′, which the test uses.
    let loose = 2f64.sqrt() * epsilon;
    // With this l, n^−l is half of what it was.
    let ell = ell + LN_2 / n.ln();
    // IMM's λ′: a guess at OPT is tested on this many samples, over the guess.
    let constant =
        (2.0 + 2.0 * loose / 3.0) * (ln_choose(users, seeds) + ell * n.ln() + n.log2().ln()) * n / (loose * loose);
    let mut optimum = seeds.max(1) as f64;
    let mut guess = n / 2.0;
    // A guess that passes raises the bound to itself at least, which ends the loop.
    while guess > optimum {
        let found = estimate((constant / guess).ceil() as u64)?;
        if found >= (1.0 + loose) * guess {
            optimum = found / (1.0 + loose);
        }
        guess /= 2.0;
    }
    Ok(theta(users, seeds, optimum, epsilon, ell) as u64)
}

/// The least θ that meets the paper's inequality for the plurality variants, if any does.
pub fn theta_for_points(users: usize, seeds: usize, optimum: f64, sampling: &crate::Sampling) -> Option<u64> {
    let rate = sampling.epsilon.powi(2) * optimum / ((8.0 + 2.0 * sampling.epsilon) * users as f64);
    solve(sampling.rho, LN_2, rate, -ln_choose(users, seeds) - sampling.ell * (users as f64).ln())
}

/// The same for Copeland, where `margin` is μ*: the least share of users that decides any contest.
pub fn theta_for_copeland(
    users: usize,
    seeds: usize,
    rivals: usize,
    margin: f64,
    sampling: &crate::Sampling,
) -> Option<u64> {
    let rate = -(-margin * margin).ln_1p() / 2.0;
    solve(sampling.rho, 0.0, rate, -ln_choose(users, seeds) - sampling.ell * (users as f64).ln() - (rivals as f64).ln())
}

/// The least θ with ρ^θ·(1 − exp(ln_factor − rate·θ)) ≥ 1 − exp(ln_failure). The left side rises and then falls.
fn solve(rho: f64, ln_factor: f64, rate: f64, ln_failure: f64) -> Option<u64> {
    let holds =
        |theta: f64| theta * rho.ln() + (-(ln_factor - rate * theta).exp()).ln_1p() >= (-ln_failure.exp()).ln_1p();
    let peak = if rate.is_finite() { (ln_factor + (rate / -rho.ln()).ln_1p()) / rate } else { 1.0 };
    // If any θ holds, one next to the peak does. The left side rises up to there, so the least is found by bisection.
    let beside_peak = [peak.floor().max(1.0), peak.ceil()];
    let mut high = beside_peak.into_iter().find(|&theta| theta < ENDLESS_THETA && holds(theta))? as u64;
    let mut low = 0;
    while high - low > 1 {
        let middle = low + (high - low) / 2;
        if holds(middle as f64) { high = middle } else { low = middle }
    }
    Some(high)
}
