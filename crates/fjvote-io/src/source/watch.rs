//! Following a long read: how far it has come, and whether all of it will fit in memory.

use std::io::{self, Read};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use fjvote_graph::Monitor;

use crate::error::Error;
use crate::memory::Room;

/// The bytes that an edge takes as it is read, and those that it takes besides while the edges are sorted into rows.
const EDGE_AS_READ: f64 = 16.0;
const EDGE_IN_A_ROW: f64 = 14.0;

/// How much has been read of a file as it is stored. A clone shares the count.
#[derive(Clone, Default)]
pub(crate) struct Meter {
    size: Option<u64>,
    read: Arc<AtomicU64>,
    /// What the next read is to fail with.
    refusal: Arc<Mutex<Option<Error>>>,
}

struct Metered<R> {
    stored: R,
    meter: Meter,
}

impl Meter {
    pub(super) fn new(size: Option<u64>) -> Self {
        Self { size, ..Self::default() }
    }

    pub(super) fn on(&self, stored: impl Read + Send + 'static) -> Box<dyn Read + Send> {
        Box::new(Metered { stored, meter: self.clone() })
    }
}

impl<R: Read> Read for Metered<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if let Some(refusal) = self.meter.refusal.lock().unwrap_or_else(PoisonError::into_inner).take() {
            return Err(io::Error::new(refusal.io_kind().unwrap_or(io::ErrorKind::Other), refusal));
        }
        let read = self.stored.read(buffer)?;
        self.meter.read.fetch_add(read as u64, Ordering::Relaxed);
        Ok(read)
    }
}

/// One file of edges, and who wants to know how its reading goes.
pub(crate) struct Watch<'a> {
    pub file: String,
    pub meter: Meter,
    pub monitor: &'a dyn Monitor,
}

impl Watch<'_> {
    /// How many edges a reader takes in between two calls of [`Watch::after_edges`].
    pub const EDGES_BETWEEN_LOOKS: u64 = 1 << 18;

    /// Tells the monitor how far the reading has come, and returns that share. It is 1 if the size is not known.
    pub fn report(&self) -> f64 {
        let read = self.meter.read.load(Ordering::Relaxed);
        // Some formats are taken in whole before their first edge.
        let size = self.meter.size.filter(|&size| read < size);
        self.monitor.progress("reading", size.map_or(0, |_| read), size.unwrap_or(0));
        size.map_or(1.0, |size| read.max(1) as f64 / size as f64)
    }

    /// Makes the next read of the file fail if the work is cancelled, or if the rest of the file is like what gave these
    /// edges and will not fit.
    pub fn after_edges(&self, edges: usize) {
        let expected = edges as f64 / self.report();
        if let Err(refusal) = self.check(edges as f64, expected) {
            *self.meter.refusal.lock().unwrap_or_else(PoisonError::into_inner) = Some(refusal);
        }
    }

    /// Refuses to sort these edges into rows if there is no room for that, or the work is cancelled.
    pub fn before_sorting(&self, edges: usize) -> Result<(), Error> {
        self.monitor.progress("sorting the edges", 0, 0);
        self.check(edges as f64, edges as f64)
    }

    fn check(&self, held: f64, expected: f64) -> Result<(), Error> {
        self.monitor.check()?;
        let needed = EDGE_AS_READ * (expected - held) + EDGE_IN_A_ROW * expected;
        let Some(room) = Room::short_of(needed) else { return Ok(()) };
        let fitting = (room.left + EDGE_AS_READ * held) / (EDGE_AS_READ + EDGE_IN_A_ROW);
        let mend = format!("some {:.1} million of its {:.1} million edges would fit", fitting / 1e6, expected / 1e6);
        Err(room.refuse(&self.file, "reading it", needed, &mend))
    }
}
