//! An election that Python holds.

use std::collections::HashSet;
use std::sync::Arc;

use fjvote::analysis::{Noise, to_json};
use fjvote::io::Amount;
use fjvote::request::{Amounts, Loaded, UserList};
use fjvote::{Campaign, Election, Inspection};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::exception::exception;
use crate::keywords::Keywords;
use crate::options::{GivenAmounts, GivenUsers, constituencies, noise};
use crate::worker;

/// A dataset, with what is known of how it was read.
#[pyclass(frozen, module = "fjvote._core")]
pub struct Data {
    pub loaded: Loaded,
}

#[pymethods]
impl Data {
    fn __len__(&self) -> usize {
        self.loaded.dataset.users().len()
    }

    /// The bytes of its arrays. One that candidates share counts once.
    fn bytes_held(&self) -> usize {
        let dataset = &self.loaded.dataset;
        let (_, ids, id_ends) = dataset.users().parts();
        let mut bytes = ids.len() + size_of_val(id_ends);
        for graph in dataset.graphs() {
            let (offsets, sources, weights) = graph.rows();
            bytes += size_of_val(offsets) + size_of_val(sources) + size_of_val(weights);
        }
        let mut seen = HashSet::new();
        let values = dataset.campaigns().iter().flat_map(|campaign| [campaign.opinions(), campaign.stubbornness()]);
        bytes += values.filter(|values| seen.insert(values.as_ptr())).map(size_of_val).sum::<usize>();
        for attribute in dataset.attributes() {
            bytes += size_of_val(attribute.codes()) + size_of_val(attribute.labels());
            bytes += attribute.labels().iter().map(String::len).sum::<usize>();
        }
        bytes
    }

    fn ids(&self) -> Vec<String> {
        self.loaded.dataset.users().ids().map(String::from).collect()
    }

    fn find(&self, ids: Vec<String>) -> Vec<Option<u32>> {
        self.loaded.dataset.find_users(ids)
    }

    /// The columns that held the users in the table of the network, and in that of the opinions.
    fn id_columns(&self) -> (Vec<usize>, Option<usize>) {
        let (of_network, of_opinions) = self.loaded.dataset.id_columns();
        (of_network.to_vec(), of_opinions)
    }

    fn candidates(&self) -> Vec<&str> {
        self.loaded.dataset.campaigns().iter().map(Campaign::name).collect()
    }

    fn notes(&self) -> Vec<String> {
        self.loaded.notes.clone()
    }

    /// As JSON and as text.
    fn inspect(&self, py: Python<'_>) -> PyResult<(String, String)> {
        let dataset = Arc::clone(&self.loaded.dataset);
        let inspection = worker::run(py, Some(1), move |_| Ok(Inspection::new(&dataset)))?;
        Ok((to_json(&inspection).to_string(), inspection.to_string()))
    }

    /// The positions of these users, as a request would find them.
    fn resolve_users(&self, users: GivenUsers) -> PyResult<Vec<u32>> {
        UserList::from(users).resolve(&mut self.loaded.clone()).map_err(exception)
    }

    /// Each user's cost, which is NaN if it is left out.
    fn resolve_costs(&self, costs: GivenAmounts<'_>) -> PyResult<Vec<f64>> {
        self.resolve_amounts(costs, Amount::Cost)
    }

    /// Each user's voter weight, which is NaN if it is left out.
    fn resolve_voter_weights(&self, weights: GivenAmounts<'_>) -> PyResult<Vec<f64>> {
        self.resolve_amounts(weights, Amount::VoterWeight)
    }

    /// Each user's persuasion, which is NaN if it is left out.
    fn resolve_persuasion(&self, persuasion: GivenAmounts<'_>) -> PyResult<Vec<f64>> {
        self.resolve_amounts(persuasion, Amount::Persuasion)
    }

    /// Every district with its seats, as a request would find them from the keywords `districts` and `seats`.
    fn resolve_seats(&self, keywords: &Bound<'_, PyDict>) -> PyResult<Vec<(String, f64)>> {
        let districts =
            constituencies(&Keywords::new(keywords)?)?.resolve(&mut self.loaded.clone()).map_err(exception)?;
        Ok(districts.iter().flat_map(|all| all.names().iter().cloned().zip(all.seats().iter().copied())).collect())
    }

    /// The same with the stubbornness of an `earlier` election about the same users, if this one has none at all.
    fn with_stubbornness_of(&self, earlier: &Self) -> PyResult<Self> {
        let unchanged = || Self { loaded: self.loaded.clone() };
        let (Ok(election), Ok(earlier)) = (self.loaded.dataset.election(), earlier.loaded.dataset.election()) else {
            return Ok(unchanged());
        };
        let has_some = |election: &Election| {
            election.campaigns().iter().flat_map(Campaign::stubbornness).any(|value| !value.is_nan())
        };
        if has_some(election) || !has_some(earlier) {
            return Ok(unchanged());
        }
        let (known, first) = (earlier.campaigns(), &earlier.campaigns()[0]);
        let bits =
            |campaign: &Campaign| campaign.stubbornness().iter().map(|value| value.to_bits()).collect::<Vec<_>>();
        let common = known.iter().all(|other| bits(other) == bits(first)).then_some(first);
        let with_earlier = |campaign: &Campaign| {
            let same = known.iter().find(|other| other.name() == campaign.name()).or(common);
            let mut values = same.map_or(Vec::new(), |same| same.stubbornness().to_vec());
            values.resize(election.users().len(), f64::NAN);
            Campaign::partial(campaign.name(), campaign.influence().clone(), campaign.opinions().to_vec(), values)
        };
        let campaigns: Result<Vec<Campaign>, _> = election.campaigns().iter().map(with_earlier).collect();
        let election = campaigns.and_then(|campaigns| election.with_campaigns(campaigns)).map_err(exception)?;
        // The notes on what the new table lacks no longer hold.
        let notes = self.loaded.notes.iter().filter(|note| !note.contains("stubbornness")).cloned().collect();
        Ok(Self { loaded: Loaded { dataset: Arc::new(election.into()), notes, ..self.loaded.clone() } })
    }

    /// One noisy copy of the election.
    fn with_noise(&self, py: Python<'_>, rng_seed: u64, draw: u64, keywords: &Bound<'_, PyDict>) -> PyResult<Self> {
        let keywords = Keywords::new(keywords)?;
        let noise = noise(Noise::default(), &keywords)?;
        let threads = keywords.take("threads")?;
        keywords.finish()?;
        let original = self.loaded.clone();
        worker::run(py, threads, move |_| {
            let election =
                noise.apply(original.dataset.election()?, rng_seed, draw).map_err(fjvote::analysis::Error::from)?;
            Ok(Self { loaded: Loaded { dataset: Arc::new(election.into()), notes: Vec::new(), ..original } })
        })
    }
}

impl Data {
    fn resolve_amounts(&self, amounts: GivenAmounts<'_>, kind: Amount) -> PyResult<Vec<f64>> {
        Amounts::from(amounts).read(kind, &mut self.loaded.clone()).map_err(exception)
    }
}
