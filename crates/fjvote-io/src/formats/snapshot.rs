//! Reading the `.fjv` snapshot. docs/formats.md gives the layout.

use std::io::{self, Read};
use std::sync::Arc;

use fjvote_graph::codec::{Decoder, damaged};
use fjvote_graph::{Attribute, Influence, MAX_CANDIDATES, MAX_USERS, Monitor, Users};

use crate::error::Error;
use crate::memory::{Bytes, Room};
use crate::network::{Graph, Network, Stance};
use crate::source::{SNAPSHOT_MAGIC, Source, Watch};

pub(crate) const VERSION: u64 = 2;

/// Choosing seeds on a large network takes up to this many times the memory of its snapshot. It is measured.
const RUN_OVER_SNAPSHOT: f64 = 5.0;

pub(super) fn read(source: Source, monitor: &dyn Monitor) -> Result<Network, Error> {
    // It takes as much room in memory as on disk.
    let needed = source.size.unwrap_or(0) as f64;
    if let Some(room) = Room::short_of(needed) {
        let mend = format!("choosing seeds would fit for a snapshot of up to {}", Bytes(room.left / RUN_OVER_SNAPSHOT));
        return Err(room.refuse(&source.name, "just reading it", needed, &mend));
    }
    let watch = source.watch(monitor);
    decode(Watched { input: source.reader, watch }, source.size).map_err(|cause| Error::io(source.name, cause))
}

struct Watched<'a, R> {
    input: R,
    watch: Watch<'a>,
}

impl<R: Read> Read for Watched<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.watch.report();
        self.watch.monitor.check().map_err(io::Error::other)?;
        self.input.read(buffer)
    }
}

fn texts(input: &mut Decoder<impl Read>, most: usize) -> io::Result<Vec<String>> {
    (0..input.count(most)?).map(|_| input.text()).collect()
}

fn decode(input: impl Read, size: Option<u64>) -> io::Result<Network> {
    let mut input = Decoder::new(io::BufReader::new(input), size, (SNAPSHOT_MAGIC, "snapshot"), VERSION)?;
    let mut network = Network { origin: input.text()?, ..Network::default() };
    network.users = Users::from_parts(input.count(MAX_USERS)?, input.text()?, input.offsets()?).map_err(damaged)?;
    let users = network.users.len();
    let fits =
        |len: usize| if len == users { Ok(()) } else { Err(damaged("its parts disagree on the number of users")) };
    // Each candidate may have a graph of its own, beside the common one.
    for _ in 0..input.count(MAX_CANDIDATES + 1)? {
        let candidates = texts(&mut input, MAX_CANDIDATES)?;
        let influence = Influence::from_rows(input.offsets()?, input.array()?, input.array()?).map_err(damaged)?;
        fits(influence.users())?;
        network.graphs.push(Graph { candidates, influence });
    }
    if network.graphs.is_empty() {
        return Err(damaged("it has no graph"));
    }
    for _ in 0..input.count(MAX_CANDIDATES)? {
        let name = input.text()?;
        let opinions: Vec<f64> = input.array()?;
        let stubbornness: Vec<f64> = input.array()?;
        fits(opinions.len()).and(fits(stubbornness.len()))?;
        network.stances.push(Stance { name, opinions, stubbornness: Some(Arc::new(stubbornness)) });
    }
    for _ in 0..input.count(usize::MAX)? {
        let attribute =
            Attribute::from_codes(input.text()?, texts(&mut input, usize::MAX)?, input.array()?).map_err(damaged)?;
        fits(attribute.codes().len())?;
        network.attributes.push(attribute);
    }
    if input.version >= 2 {
        network.stubbornness_range = match input.array::<f64>()?[..] {
            [] => None,
            [low, high] => Some((low, high)),
            _ => return Err(damaged("its range of stubbornness has not two ends")),
        };
    }
    input.finish().map(|()| network)
}
