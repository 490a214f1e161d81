//! The numbers of a dataset, under the headings by which the readers know them again.

use fjvote_graph::Influence;

use crate::dataset::Dataset;
use crate::network::Graph;

/// The common weights, and those that a candidate has to itself.
pub(super) fn weight_columns(dataset: &Dataset) -> Vec<(String, &Influence)> {
    let mut columns = Vec::new();
    for Graph { candidates, influence } in &dataset.graphs {
        columns.extend(candidates.is_empty().then(|| ("weight".to_owned(), influence)));
        columns.extend(candidates.iter().map(|name| (format!("weight:{name}"), influence)));
    }
    columns
}

/// It is 0 where there is no such edge.
pub(super) fn weight(influence: &Influence, from: u32, to: u32) -> f64 {
    let (sources, weights) = influence.influencers(to);
    sources.binary_search(&from).map_or(0.0, |entry| weights[entry])
}

/// The initial opinions, and the stubbornness: once if it is the same toward all candidates.
pub(super) fn user_columns(dataset: &Dataset) -> Vec<(String, &[f64])> {
    let campaigns = dataset.campaigns();
    let mut columns: Vec<(String, &[f64])> =
        campaigns.iter().map(|campaign| (format!("opinion:{}", campaign.name()), campaign.opinions())).collect();
    let bits = |campaign: usize| campaigns[campaign].stubbornness().iter().map(|value| value.to_bits());
    if (1..campaigns.len()).all(|campaign| bits(campaign).eq(bits(0))) {
        columns.extend(campaigns.first().map(|campaign| ("stubbornness".into(), campaign.stubbornness())));
    } else {
        columns.extend(
            campaigns.iter().map(|campaign| (format!("stubbornness:{}", campaign.name()), campaign.stubbornness())),
        );
    }
    columns
}
