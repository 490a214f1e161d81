//! Opening a file, and taking off whatever it is packed in.

use std::fs::File;
use std::io::{self, BufReader, Cursor, Read};
use std::path::Path;

use fjvote_graph::Monitor;

use super::archive::{self, Archive};
use super::gzip::Members;
use super::location::Location;
use super::unpack::Allowance;
use super::watch::{Meter, Watch};
use crate::error::Error;
use crate::options::Format;

pub(crate) const SNAPSHOT_MAGIC: &[u8; 8] = b"\x89FJV\r\n\x1a\n";

/// The bytes that the format is told from.
const HEAD: u64 = 1 << 16;

/// A file may be packed twice by mishap. One that goes deeper may hold itself.
const MOST_LAYERS: usize = 2;

/// As a power of 2. It is the most that `zstd --long` uses, and the decoder takes only 2²⁷ unless it is told.
const LONGEST_ZSTD_WINDOW: u32 = if usize::BITS < 64 { 30 } else { 31 };

pub(crate) struct Source {
    /// The file as messages name it.
    pub name: String,
    /// The first bytes, which `reader` gives again.
    pub head: Vec<u8>,
    pub reader: Box<dyn Read + Send>,
    /// Known for a plain file.
    pub size: Option<u64>,
    /// The format, if this is a zip archive that is a workbook.
    pub workbook: Option<Format>,
    meter: Meter,
}

enum Packing {
    Gzip,
    Zstd,
    Zip,
}

impl Source {
    pub fn open(location: impl Into<Location>) -> Result<Self, Error> {
        let mut source = match location.into() {
            Location::Path(path) => Self::as_stored(&path)?,
            Location::Memory { name, bytes } => Self::new(name, Box::new(Cursor::new(bytes)), None)?,
        };
        let meter = Meter::new(source.size);
        source.reader = meter.on(source.reader);
        let allowance = Allowance::default();
        let mut layers = 0;
        while let Some(packing) = source.packing() {
            if layers == 0 {
                source.reader = allowance.earned_by(source.reader);
            }
            source = source.unpack(packing, &allowance)?;
            layers += usize::from(source.workbook.is_none());
            if layers > MOST_LAYERS {
                return Err(Error::new(source.name, "it is packed again and again; unpack it first"));
            }
        }
        // A snapshot is mostly arrays, which can be as regular as they like.
        if source.head.starts_with(SNAPSHOT_MAGIC) {
            allowance.lift();
        }
        Ok(Self { meter, ..source })
    }

    pub fn watch<'a>(&self, monitor: &'a dyn Monitor) -> Watch<'a> {
        Watch { file: self.name.clone(), meter: self.meter.clone(), monitor }
    }

    fn as_stored(path: &Path) -> Result<Self, Error> {
        if path == Path::new("-") {
            return Self::new("standard input".into(), Box::new(io::stdin()), None);
        }
        let name = path.display().to_string();
        let file = File::open(path).map_err(|cause| Error::io(&name, cause))?;
        let size = file.metadata().ok().filter(|data| data.is_file()).map(|data| data.len());
        Self::new(name, Box::new(file), size)
    }

    fn new(name: String, mut input: Box<dyn Read + Send>, size: Option<u64>) -> Result<Self, Error> {
        let mut head = Vec::new();
        input.by_ref().take(HEAD).read_to_end(&mut head).map_err(|cause| Error::io(&name, cause))?;
        let reader = Box::new(Cursor::new(head.clone()).chain(input));
        Ok(Self { name, head, reader, size, workbook: None, meter: Meter::default() })
    }

    fn packing(&self) -> Option<Packing> {
        match self.head[..] {
            [0x1f, 0x8b, ..] => Some(Packing::Gzip),
            // The second is a frame to be skipped, which parallel packers put first.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some(Packing::Zstd),
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] if self.workbook.is_none() => Some(Packing::Zip),
            _ => None,
        }
    }

    fn unpack(self, packing: Packing, allowance: &Allowance) -> Result<Self, Error> {
        let name = self.name.clone();
        match packing {
            Packing::Gzip => {
                let unpacked = Members::new(BufReader::new(self.reader));
                Self::new(name, allowance.spent_by(unpacked, "gzip"), None)
            }
            Packing::Zstd => {
                let mut unpacked = zstd::Decoder::new(self.reader).map_err(|cause| Error::io(&name, cause))?;
                unpacked.window_log_max(LONGEST_ZSTD_WINDOW).map_err(|cause| Error::io(&name, cause))?;
                Self::new(name, allowance.spent_by(unpacked, "zstd"), None)
            }
            Packing::Zip => match archive::open(&name, self.into_bytes()?)? {
                Archive::Workbook { format, bytes } => {
                    Ok(Self { workbook: Some(format), ..Self::new(name, Box::new(Cursor::new(bytes)), None)? })
                }
                Archive::File { entry, content } => {
                    Self::new(format!("{name}/{entry}"), allowance.spent_by(content, "zip"), None)
                }
            },
        }
    }

    /// Whether the file's name ends so, apart from letter case and the ending of a packed file.
    pub fn has_ending(&self, ending: &str) -> bool {
        self.name.to_lowercase().trim_end_matches(".gz").trim_end_matches(".zst").ends_with(ending)
    }

    /// Everything, for the formats that need random access.
    pub fn into_bytes(mut self) -> Result<Vec<u8>, Error> {
        let mut bytes = Vec::new();
        self.reader.read_to_end(&mut bytes).map_err(|cause| Error::io(&self.name, cause))?;
        Ok(bytes)
    }
}
