//! Keeping what is unpacked in proportion to the file, so that a small one cannot fill the memory.

use std::io::{self, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::limits::{max_unpacked, unpacks_too_far};

/// The bytes read from the file as it is stored, which every layer inside it is measured against.
#[derive(Clone, Default)]
pub(super) struct Allowance {
    packed: Arc<AtomicU64>,
}

impl Allowance {
    /// The stored file, counted as it is read.
    pub fn earned_by(&self, stored: impl Read + Send + 'static) -> Box<dyn Read + Send> {
        Box::new(Counted { stored, allowance: self.clone() })
    }

    /// A decompressor that stops at the limit, and whose errors say what to do.
    pub fn spent_by(&self, decoder: impl Read + Send + 'static, packing: &'static str) -> Box<dyn Read + Send> {
        Box::new(Unpacking { decoder, packing, unpacked: 0, allowance: self.clone() })
    }

    /// Allows any size from here on.
    pub fn lift(&self) {
        self.packed.store(u64::MAX / 2, Ordering::Relaxed);
    }
}

struct Counted<R> {
    stored: R,
    allowance: Allowance,
}

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.stored.read(buffer)?;
        self.allowance.packed.fetch_add(read as u64, Ordering::Relaxed);
        Ok(read)
    }
}

struct Unpacking<R> {
    decoder: R,
    packing: &'static str,
    unpacked: u64,
    allowance: Allowance,
}

impl<R: Read> Read for Unpacking<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.decoder.read(buffer).map_err(|cause| {
            if cause.raw_os_error().is_some()
                || matches!(cause.kind(), io::ErrorKind::FileTooLarge | io::ErrorKind::OutOfMemory)
            {
                return cause;
            }
            io::Error::other(format!(
                "the {} data is cut short or damaged ({cause}); copy the file again",
                self.packing
            ))
        })?;
        self.unpacked += read as u64;
        if self.unpacked > max_unpacked(self.allowance.packed.load(Ordering::Relaxed)) {
            return Err(io::Error::new(io::ErrorKind::FileTooLarge, unpacks_too_far()));
        }
        Ok(read)
    }
}
