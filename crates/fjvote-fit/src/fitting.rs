//! The whole fit: each candidate's stubbornness, and one verdict on the model.

use fjvote_graph::Monitor;
use fjvote_voting::blocks::Total;
use serde::Serialize;

use crate::error::Error;
use crate::estimate::{Estimate, NO_NOISE};
use crate::panel::Panel;
use crate::steps::Steps;
use crate::trial::{Errors, Prediction, Squares, Trial, is_beyond_chance};

/// About so many predictions are kept, to be drawn.
const SAMPLE: usize = 1000;

/// Errors that differ by less are equal, but for rounding.
const EQUAL_ERRORS: f64 = 1e-12;

/// Fitted stubbornness, and how well the model predicts. The fields are the keys of the command's JSON.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Fit {
    /// In predicting the last wave from the others. None with two waves, or if nobody could be fitted or predicted.
    pub error: Option<Errors>,
    /// Whether the fitted model's error is below that of repeating the wave before.
    pub beats_no_change: Option<bool>,
    /// Whether those two differ by more than chance.
    pub beyond_chance: Option<bool>,
    /// Whether the error is below that of the static prediction, by more than chance or down to rounding. If not, friends
    /// may be merely alike, and the fitted stubbornness says nothing of how far they move each other.
    pub beats_static: Option<bool>,
    /// Whether that is so, and the error is below that without the network too, by more than chance.
    pub network_helps: Option<bool>,
    /// How many answers were predicted.
    pub predictions: usize,
    /// How many waves there are.
    pub waves: usize,
    /// What they are called, in order. They are numbered from 1 unless the caller names them.
    pub wave_names: Vec<String>,
    /// The step of the model that corresponds to the last wave.
    pub horizon: usize,
    /// How many users there are.
    pub users: usize,
    /// Those whose own answers say anything of their stubbornness, toward any candidate.
    pub users_fitted: usize,
    /// In the order given.
    pub candidates: Vec<CandidateFit>,
    /// Some of the predictions, from users spread evenly over all.
    #[serde(skip)]
    pub sample: Vec<Prediction>,
    /// What else a reader should know.
    pub notes: Vec<String>,
}

/// What was fitted for one candidate, from every wave.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct CandidateFit {
    /// Its name.
    pub candidate: String,
    /// The value toward which each user's is shrunk, and which a user with too little data gets.
    pub common: f64,
    /// The standard deviation of what the model leaves unexplained in one answer.
    pub noise: f64,
    /// The users who have enough data.
    pub users_fitted: usize,
    /// As [`Fit::error`], for this candidate alone.
    pub error: Option<Errors>,
    /// Each user's first answer, which is b₀. NaN for one who gave none.
    #[serde(skip)]
    pub initial: Vec<f64>,
    /// Each user's.
    #[serde(skip)]
    pub stubbornness: Vec<f64>,
    /// For each user, whether it has enough data.
    #[serde(skip)]
    pub is_fitted: Vec<bool>,
    /// Whether the model reproduces the answers without any noise.
    #[serde(skip)]
    is_exact: bool,
}

impl Fit {
    /// Whether the data supports planning with the fitted stubbornness. The model must beat the static prediction. Where
    /// it could not be tested, as with two waves, it must reproduce the answers exactly.
    pub fn supports_stubbornness(&self) -> bool {
        self.beats_static.unwrap_or_else(|| self.candidates.iter().all(|fitted| fitted.is_exact))
    }
}

/// What the trials of all candidates so far add up to.
struct Trials {
    squares: Squares,
    /// The same for each user.
    by_user: Vec<Squares>,
    sample: Vec<Prediction>,
}

/// Fits each candidate on its own, and tests the model on all together. Time and memory are linear in the edges and
/// the answers, and the result is the same on any number of threads.
///
/// # Errors
/// If there is no panel, the panels differ in their users or waves, or the monitor cancels.
pub fn fit(panels: &[Panel], monitor: &dyn Monitor) -> Result<Fit, Error> {
    let shape = |panel: &Panel| (panel.users(), panel.waves);
    let (users, waves) = panels.first().map(shape).ok_or(Error::UnequalPanels)?;
    if panels.iter().any(|panel| shape(panel) != (users, waves)) {
        return Err(Error::UnequalPanels);
    }
    let mut trials =
        Trials { squares: Squares::default(), by_user: vec![Squares::default(); users], sample: Vec::new() };
    let mut candidates = Vec::new();
    for &panel in panels {
        monitor.progress("fitting", candidates.len() as u64, panels.len() as u64);
        monitor.check()?;
        let steps = Steps::new(panel);
        let error = Trial::new(&steps).and_then(|trial| trials.include(&trial, SAMPLE.div_ceil(panels.len())));
        monitor.check()?;
        let Estimate { common, noise, stubbornness, is_fitted, is_exact } = Estimate::new(&steps, waves);
        candidates.push(CandidateFit {
            candidate: panel.candidate.to_owned(),
            common,
            noise,
            users_fitted: is_fitted.iter().filter(|&&is_fitted| is_fitted).count(),
            error,
            initial: (0..users).map(|user| panel.first_answer(user)).collect(),
            stubbornness,
            is_fitted,
            is_exact,
        });
    }
    let error = trials.squares.errors();
    let beats_static = error.map(|error| {
        let is_clear = error.fitted < NO_NOISE || is_beyond_chance(&trials.by_user, |user| user.static_views);
        error.fitted < error.static_views - EQUAL_ERRORS && is_clear
    });
    Ok(Fit {
        error,
        beats_no_change: error.map(|error| error.fitted < error.no_change - EQUAL_ERRORS),
        beyond_chance: error.map(|_| is_beyond_chance(&trials.by_user, |user| user.no_change)),
        beats_static,
        network_helps: error.map(|error| {
            beats_static == Some(true)
                && error.fitted < error.without_network
                && is_beyond_chance(&trials.by_user, |user| user.without_network)
        }),
        predictions: trials.squares.answers,
        waves,
        wave_names: (1..=waves).map(|wave| wave.to_string()).collect(),
        horizon: waves - 1,
        users,
        users_fitted: (0..users).filter(|&user| candidates.iter().any(|fitted| fitted.is_fitted[user])).count(),
        notes: notes(panels, &candidates),
        candidates,
        sample: trials.sample,
    })
}

impl Trials {
    /// Adds one candidate's trial, with up to `kept` of its predictions, and returns its own errors.
    fn include(&mut self, trial: &Trial, kept: usize) -> Option<Errors> {
        let squares = trial.squares();
        self.squares.add(squares);
        let stride = squares.answers.div_ceil(kept).max(1);
        let predictions = (0..self.by_user.len()).filter_map(|user| Some((user, trial.prediction(user)?)));
        for (count, (user, prediction)) in predictions.enumerate() {
            self.by_user[user].add(prediction.into());
            if count % stride == 0 {
                self.sample.push(prediction);
            }
        }
        squares.errors()
    }
}

/// Counts the users who lack something for any candidate.
fn notes(panels: &[Panel], candidates: &[CandidateFit]) -> Vec<String> {
    let users = |lacks: &dyn Fn(&Panel, &CandidateFit, usize) -> bool| {
        let lacks_any = |&user: &usize| panels.iter().zip(candidates).any(|(panel, fitted)| lacks(panel, fitted, user));
        let count = (0..panels[0].users()).filter(lacks_any).count();
        (count > 0).then(|| if count == 1 { "1 user".to_owned() } else { format!("{count} users") })
    };
    let unfitted = users(&|_, fitted, user| !fitted.is_fitted[user]);
    let late = users(&|panel, fitted, user| panel.answers(user)[0].is_nan() && !fitted.initial[user].is_nan());
    let notes = [
        unfitted.map(|users| {
            format!("{users} with too little data got the common stubbornness; it takes the first wave, a later one, and an influencer who differs")
        }),
        late.map(|users| format!("for {users} who skipped the first wave, the first answer stands for the initial opinion")),
    ];
    notes.into_iter().flatten().collect()
}
