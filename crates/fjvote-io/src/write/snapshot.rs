//! Writing the `.fjv` snapshot. docs/formats.md gives the layout.

use std::io::{self, Write};

use fjvote_graph::Election;
use fjvote_graph::codec::Encoder;

use super::destination::Destination;
use super::output::OutputFile;
use crate::dataset::Dataset;
use crate::error::Error;
use crate::formats::snapshot::VERSION;
use crate::network::Graph;
use crate::source::SNAPSHOT_MAGIC;

/// Writes a `.fjv` snapshot, which holds everything and loads fastest.
///
/// # Errors
/// If the file cannot be written.
pub fn write_snapshot<'a>(dataset: &Dataset, path: impl Into<Destination<'a>>) -> Result<(), Error> {
    OutputFile::write(path, |out| encode(dataset, out))
}

fn encode(dataset: &Dataset, out: impl Write) -> io::Result<()> {
    let mut out = Encoder::new(out, SNAPSHOT_MAGIC, VERSION)?;
    out.text(dataset.origin())?;
    let (numbered, ids, ends) = dataset.users().parts();
    out.number(numbered as u64)?;
    out.text(ids)?;
    out.offsets(ends)?;

    out.number(dataset.graphs.len() as u64)?;
    for Graph { candidates, influence } in &dataset.graphs {
        out.number(candidates.len() as u64)?;
        candidates.iter().try_for_each(|name| out.text(name))?;
        let (offsets, sources, weights) = influence.rows();
        out.offsets(offsets)?;
        out.array(sources)?;
        out.array(weights)?;
    }
    out.number(dataset.campaigns().len() as u64)?;
    for campaign in dataset.campaigns() {
        out.text(campaign.name())?;
        out.array(campaign.opinions())?;
        out.array(campaign.stubbornness())?;
    }
    let attributes = dataset.attributes();
    out.number(attributes.len() as u64)?;
    for attribute in attributes {
        out.text(attribute.name())?;
        out.number(attribute.labels().len() as u64)?;
        attribute.labels().iter().try_for_each(|label| out.text(label))?;
        out.array(attribute.codes())?;
    }
    let range = dataset.election().ok().and_then(Election::stubbornness_range);
    out.array(&range.map_or(Vec::new(), |(low, high)| vec![low, high]))?;
    out.finish()
}
