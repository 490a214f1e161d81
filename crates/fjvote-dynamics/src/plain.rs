//! The Friedkin-Johnsen recurrence as plain sparse matrix-vector products, against which the tuned sweep is checked.

use fjvote_graph::Campaign;
use fjvote_graph::sprs::{CsMat, prod::mul_acc_mat_vec_csr};

use crate::{Error, Lever, Persuasion};

/// The recurrence as one serial sprs product a step: the checker of the tuned sweep, and its baseline.
#[derive(Debug)]
pub struct PlainSweep<'a> {
    campaign: &'a Campaign,
    listens_to: CsMat<f64>,
}

impl<'a> PlainSweep<'a> {
    /// Builds the row-stochastic matrix.
    pub fn new(campaign: &'a Campaign) -> Self {
        let mut listens_to = campaign.influence().to_sprs().transpose_into();
        for mut row in listens_to.outer_iterator_mut() {
            let total: f64 = row.data().iter().sum();
            row.map_inplace(|weight| weight / total);
        }
        Self { campaign, listens_to }
    }

    /// Every user's opinion at the horizon.
    ///
    /// # Errors
    /// If a value is not known, a seed is not a user, or the horizon is past [`MAX_HORIZON`](crate::MAX_HORIZON).
    pub fn opinions(&self, seeds: &[u32], horizon: usize) -> Result<Vec<f64>, Error> {
        self.opinions_under(&Persuasion::default(), seeds, horizon)
    }

    /// As [`PlainSweep::opinions`], where seeds act in another way.
    ///
    /// # Errors
    /// As [`PlainSweep::opinions`] and [`Persuasion::validate`].
    pub fn opinions_under(&self, persuasion: &Persuasion, seeds: &[u32], horizon: usize) -> Result<Vec<f64>, Error> {
        self.campaign.check_complete()?;
        crate::check(self.listens_to.rows(), seeds, horizon)?;
        persuasion.validate(self.listens_to.rows())?;
        let pulled = |opinions: &[f64]| {
            let mut pulled = opinions.to_vec();
            for &seed in seeds {
                pulled[seed as usize] = persuasion.pull(seed, opinions[seed as usize]);
            }
            pulled
        };
        let mut stubbornness = self.campaign.stubbornness().to_vec();
        for (user, stubbornness) in (0..).zip(&mut stubbornness) {
            if !self.campaign.influence().listens(user) {
                *stubbornness = 1.0;
            }
        }
        let mut now = pulled(self.campaign.opinions());
        let anchors = match persuasion.lever() {
            Lever::Pin => self.campaign.opinions().to_vec(),
            Lever::Opinion => now.clone(),
        };
        let mut heard = vec![0.0; now.len()];
        for _ in 0..horizon {
            mul_acc_mat_vec_csr(self.listens_to.view(), &now[..], &mut heard[..]);
            for (((now, heard), anchor), stubbornness) in
                now.iter_mut().zip(&mut heard).zip(&anchors).zip(&stubbornness)
            {
                *now = stubbornness * anchor + (1.0 - stubbornness) * std::mem::take(heard);
            }
            if persuasion.lever() == Lever::Pin && !seeds.is_empty() {
                now = pulled(&now);
            }
        }
        Ok(now)
    }
}
