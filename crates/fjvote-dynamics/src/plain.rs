use fjvote_graph::Campaign;
use fjvote_graph::sprs::{CsMat, prod::mul_acc_mat_vec_csr};

use crate::Error;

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
    pub fn opinions(&self, seeds: &[u32], horizon: usize) -> Result<Vec<f64>, Error> {
        crate::check(self.listens_to.rows(), seeds, horizon)?;
        let (mut initial, mut stubbornness) =
            (self.campaign.opinions().to_vec(), self.campaign.stubbornness().to_vec());
        for &seed in seeds {
            (initial[seed as usize], stubbornness[seed as usize]) = (1.0, 1.0);
        }
        for (row, stubbornness) in self.listens_to.outer_iterator().zip(&mut stubbornness) {
            if row.nnz() == 0 {
                *stubbornness = 1.0;
            }
        }
        let (mut now, mut heard) = (initial.clone(), vec![0.0; initial.len()]);
        for _ in 0..horizon {
            mul_acc_mat_vec_csr(self.listens_to.view(), &now[..], &mut heard[..]);
            for (((now, heard), initial), stubbornness) in
                now.iter_mut().zip(&mut heard).zip(&initial).zip(&stubbornness)
            {
                *now = stubbornness * initial + (1.0 - stubbornness) * std::mem::take(heard);
            }
        }
        Ok(now)
    }
}
