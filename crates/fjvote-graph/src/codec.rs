//! The container that snapshots and walk stores share: 8 bytes of magic, a version, fields, and the
//! XXH3-64 checksum of all that. Every number is little-endian, and an array is its length as a u64
//! and then its items.

use std::io::{self, Read, Write};

use bytemuck::Pod;
use xxhash_rust::xxh3::Xxh3;

use crate::pages;

/// Bytes that are hashed together while they are still in cache.
const STRIDE: usize = 1 << 18;

/// Bytes whose pages are made ready together, before they are read.
const SLAB: usize = 1 << 24;

/// An error for data that cannot be right.
pub fn damaged(why: impl std::fmt::Display) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, format!("the file is damaged ({why}); make it again from its source"))
}

/// Writes fields. Every method fails if the output cannot be written.
pub struct Encoder<W> {
    out: W,
    hash: Xxh3,
}

impl<W: Write> Encoder<W> {
    /// Writes the magic and the version.
    pub fn new(out: W, magic: &[u8; 8], version: u64) -> io::Result<Self> {
        let mut encoder = Self { out, hash: Xxh3::new() };
        encoder.bytes(magic)?;
        encoder.number(version).map(|()| encoder)
    }

    fn bytes(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.hash.update(bytes);
        self.out.write_all(bytes)
    }

    /// Writes a u64.
    pub fn number(&mut self, number: u64) -> io::Result<()> {
        self.bytes(&number.to_le_bytes())
    }

    /// Writes an array of numbers.
    pub fn array<T: Pod>(&mut self, items: &[T]) -> io::Result<()> {
        self.number(items.len() as u64)?;
        if cfg!(target_endian = "big") {
            let mut bytes = bytemuck::cast_slice::<T, u8>(items).to_vec();
            bytes.chunks_mut(size_of::<T>()).for_each(<[u8]>::reverse);
            return self.bytes(&bytes);
        }
        bytemuck::cast_slice(items).chunks(STRIDE).try_for_each(|part| self.bytes(part))
    }

    /// Writes positions as an array of u64.
    pub fn offsets(&mut self, offsets: &[usize]) -> io::Result<()> {
        self.array(&offsets.iter().map(|&offset| offset as u64).collect::<Vec<_>>())
    }

    /// Writes UTF-8 as an array of bytes.
    pub fn text(&mut self, text: &str) -> io::Result<()> {
        self.array(text.as_bytes())
    }

    /// Writes the checksum.
    pub fn finish(mut self) -> io::Result<()> {
        self.out.write_all(&self.hash.digest().to_le_bytes())
    }
}

/// Reads what an [`Encoder`] wrote. Every method fails if the input cannot be read, or is found to be [`damaged`].
pub struct Decoder<R> {
    input: R,
    hash: Xxh3,
    /// The input's size if it is known. It bounds every allocation.
    size: Option<u64>,
    /// The version of the format that it has.
    pub version: u64,
}

impl<R: Read> Decoder<R> {
    /// Checks the magic and that the version is 1 to `newest`. `what` names the kind of file.
    pub fn new(input: R, size: Option<u64>, (magic, what): (&[u8; 8], &str), newest: u64) -> io::Result<Self> {
        let mut decoder = Self { input, hash: Xxh3::new(), size, version: 0 };
        let start = match decoder.number() {
            // A file that ends so soon is of some other kind. Any other failure says nothing about the file.
            Err(cause) if matches!(cause.kind(), io::ErrorKind::UnexpectedEof | io::ErrorKind::InvalidData) => None,
            start => Some(start?),
        };
        if start != Some(u64::from_le_bytes(*magic)) {
            return Err(io::Error::new(io::ErrorKind::InvalidData, format!("this is not a {what}")));
        }
        match decoder.number()? {
            version if (1..=newest).contains(&version) => Ok(Self { version, ..decoder }),
            version => Err(io::Error::new(
                io::ErrorKind::InvalidData,
                format!("this {what} has format {version}, and this fjvote reads up to {newest}; upgrade fjvote"),
            )),
        }
    }

    fn bytes(&mut self, bytes: &mut [u8]) -> io::Result<()> {
        let cut_short = |error: io::Error| {
            if error.kind() == io::ErrorKind::UnexpectedEof { damaged("it is cut short") } else { error }
        };
        self.input.read_exact(bytes).map_err(cut_short)?;
        self.hash.update(bytes);
        Ok(())
    }

    /// Reads a u64.
    pub fn number(&mut self) -> io::Result<u64> {
        let mut bytes = [0; 8];
        self.bytes(&mut bytes).map(|()| u64::from_le_bytes(bytes))
    }

    /// Reads a count that may be `most` at most.
    pub fn count(&mut self, most: usize) -> io::Result<usize> {
        usize::try_from(self.number()?)
            .ok()
            .filter(|&count| count <= most)
            .ok_or_else(|| damaged("a count is too large"))
    }

    /// Reads an array of numbers. Memory grows at most 16 MiB ahead of the bytes that are really there.
    pub fn array<T: Pod>(&mut self) -> io::Result<Vec<T>> {
        let len = self.count(usize::MAX)?;
        let Some(size) = self.size else { return self.growing_array(len) };
        if len as u64 > size / size_of::<T>() as u64 {
            return Err(damaged("it is cut short, or a length in it is wrong"));
        }
        // Zeros take no memory until they are touched.
        let mut items = pages::filled(T::zeroed(), len);
        for slab in items.chunks_mut(SLAB / size_of::<T>()) {
            pages::touch_zeroed(bytemuck::cast_slice_mut(slab));
            slab.chunks_mut(STRIDE / size_of::<T>()).try_for_each(|part| self.items(part))?;
        }
        Ok(items)
    }

    /// The same where nothing bounds the length that the input claims.
    fn growing_array<T: Pod>(&mut self, len: usize) -> io::Result<Vec<T>> {
        let mut items = Vec::new();
        while items.len() < len {
            let start = items.len();
            items.resize(len.min(start + STRIDE / size_of::<T>()), T::zeroed());
            self.items(&mut items[start..])?;
        }
        Ok(items)
    }

    fn items<T: Pod>(&mut self, items: &mut [T]) -> io::Result<()> {
        let bytes = bytemuck::cast_slice_mut(items);
        self.bytes(bytes)?;
        if cfg!(target_endian = "big") {
            bytes.chunks_mut(size_of::<T>()).for_each(<[u8]>::reverse);
        }
        Ok(())
    }

    /// Reads positions.
    pub fn offsets(&mut self) -> io::Result<Vec<usize>> {
        Ok(self.array::<u64>()?.into_iter().map(|offset| usize::try_from(offset).unwrap_or(usize::MAX)).collect())
    }

    /// Reads UTF-8.
    pub fn text(&mut self) -> io::Result<String> {
        String::from_utf8(self.array()?).map_err(|_| damaged("a name is not UTF-8"))
    }

    /// Checks the checksum, and that nothing follows it.
    pub fn finish(mut self) -> io::Result<()> {
        let expected = self.hash.digest();
        if self.number()? != expected {
            return Err(damaged("its checksum does not match"));
        }
        if self.input.read(&mut [0])? == 0 { Ok(()) } else { Err(damaged("bytes follow its end")) }
    }
}
