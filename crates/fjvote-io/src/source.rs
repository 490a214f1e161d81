//! Bytes from a file or standard input, unpacked if they are gzip or zstd.

use std::fs::File;
use std::io::{self, BufReader, Cursor, Read};
use std::path::Path;

use crate::Error;

pub(crate) struct Source {
    /// The file as messages name it.
    pub name: String,
    /// The first bytes, which `reader` gives again.
    pub head: Vec<u8>,
    pub reader: Box<dyn Read + Send>,
    /// Known for a plain file.
    pub size: Option<u64>,
}

impl Source {
    pub fn open(path: &Path) -> Result<Self, Error> {
        if path == Path::new("-") {
            return Self::unpack("standard input".into(), Box::new(io::stdin()), None, 0);
        }
        let name = path.display().to_string();
        let file = File::open(path).map_err(|cause| Error::io(&name, cause))?;
        let size = file.metadata().ok().filter(|data| data.is_file()).map(|data| data.len());
        Self::unpack(name, Box::new(file), size, 0)
    }

    fn unpack(name: String, mut input: Box<dyn Read + Send>, size: Option<u64>, depth: usize) -> Result<Self, Error> {
        let mut head = Vec::new();
        input.by_ref().take(1 << 16).read_to_end(&mut head).map_err(|cause| Error::io(&name, cause))?;
        let reader = Box::new(Cursor::new(head.clone()).chain(input));
        let unpacked: Box<dyn Read + Send> = match head[..] {
            [0x1f, 0x8b, ..] if depth < 2 => {
                Box::new(Unpacking(flate2::bufread::MultiGzDecoder::new(BufReader::new(reader)), "gzip"))
            }
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] if depth < 2 => {
                Box::new(Unpacking(zstd::Decoder::new(reader).map_err(|cause| Error::io(&name, cause))?, "zstd"))
            }
            [b'B', b'Z', b'h', _, b'1', b'A', ..] | [0xfd, b'7', b'z', b'X', ..] | [b'7', b'z', 0xbc, 0xaf, ..] => {
                return Err(Error::new(name, "only gzip and zstd are unpacked; unpack this file first"));
            }
            _ if head.get(257..262) == Some(b"ustar") && head.contains(&0) => {
                return Err(Error::new(name, "this is a tar archive; unpack it and name the file inside"));
            }
            [0xd0, 0xcf, 0x11, 0xe0, ..] => {
                return Err(Error::new(name, "this is an old or encrypted Excel file; save it as .xlsx or CSV"));
            }
            _ => return Ok(Self { name, head, reader, size }),
        };
        Self::unpack(name, unpacked, None, depth + 1)
    }

    /// Everything, for the formats that need random access.
    pub fn into_bytes(mut self) -> Result<Vec<u8>, Error> {
        let mut bytes = Vec::new();
        self.reader.read_to_end(&mut bytes).map_err(|cause| Error::io(&self.name, cause)).map(|_| bytes)
    }
}

/// A decompressor whose errors say what to do.
struct Unpacking<R>(R, &'static str);

impl<R: Read> Read for Unpacking<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).map_err(|cause| match cause.raw_os_error() {
            Some(_) => cause,
            None => {
                io::Error::other(format!("the {} data is cut short or damaged ({cause}); copy the file again", self.1))
            }
        })
    }
}
