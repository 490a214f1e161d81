//! The `.fjv` snapshot. docs/formats.md gives the layout.

use std::io::{self, Read, Write};
use std::sync::Arc;

use fjvote_graph::codec::{Decoder, Encoder, damaged};
use fjvote_graph::{Attribute, Influence, MAX_CANDIDATES, MAX_USERS, Users};

use crate::network::{Network, Stance};
use crate::source::Source;
use crate::{Dataset, Error};

pub(super) const MAGIC: &[u8; 8] = b"\x89FJV\r\n\x1a\n";
const VERSION: u64 = 1;

pub(crate) fn write(dataset: &Dataset, out: impl Write) -> io::Result<()> {
    let mut out = Encoder::new(out, MAGIC, VERSION)?;
    out.text(dataset.origin())?;
    let (numbered, ids, ends) = dataset.users().parts();
    out.number(numbered as u64)?;
    out.text(ids)?;
    out.offsets(ends)?;

    out.number(dataset.graphs.len() as u64)?;
    for (candidates, influence) in &dataset.graphs {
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
    out.finish()
}

pub(super) fn read(source: Source) -> Result<Network, Error> {
    decode(source.reader, source.size).map_err(|cause| Error::io(source.name, cause))
}

fn texts(input: &mut Decoder<impl Read>, most: usize) -> io::Result<Vec<String>> {
    (0..input.count(most)?).map(|_| input.text()).collect()
}

fn decode(input: impl Read, size: Option<u64>) -> io::Result<Network> {
    let mut input = Decoder::new(io::BufReader::new(input), size, (MAGIC, "snapshot"), VERSION)?;
    let mut network = Network { origin: input.text()?, ..Network::default() };
    network.users = Users::from_parts(input.count(MAX_USERS)?, input.text()?, input.offsets()?).map_err(damaged)?;
    let users = network.users.len();
    let fits =
        |len: usize| if len == users { Ok(()) } else { Err(damaged("its parts disagree on the number of users")) };
    for _ in 0..input.count(MAX_CANDIDATES + 1)? {
        let candidates = texts(&mut input, MAX_CANDIDATES)?;
        let influence = Influence::from_rows(input.offsets()?, input.array()?, input.array()?).map_err(damaged)?;
        fits(influence.users())?;
        network.graphs.push((candidates, influence));
    }
    if network.graphs.is_empty() {
        return Err(damaged("it has no graph"));
    }
    for _ in 0..input.count(MAX_CANDIDATES)? {
        let (name, opinions, stubbornness) = (input.text()?, input.array()?, input.array()?);
        fits(opinions.len()).and(fits(stubbornness.len()))?;
        network.stances.push(Stance { name, opinions, stubbornness: Some(Arc::new(stubbornness)) });
    }
    for _ in 0..input.count(usize::MAX)? {
        let attribute =
            Attribute::from_codes(input.text()?, texts(&mut input, usize::MAX)?, input.array()?).map_err(damaged)?;
        fits(attribute.codes().len())?;
        network.attributes.push(attribute);
    }
    input.finish().map(|()| network)
}
