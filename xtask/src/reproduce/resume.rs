//! Results kept on disk, so that a stopped run goes on where it was.
//!
//! A file is a SHA-256 checksum and then the result in bincode. bincode has no checks of its own, and would read a
//! damaged number as another number. A file that fails in any way counts as missing, so its work is done again.

use std::fs::File;
use std::io::{Read, Write};
use std::path::PathBuf;

use anyhow::{Result, ensure};
use bincode::config::Config;
use fjvote::io::OutputFile;
use serde::Serialize;
use serde::de::DeserializeOwned;
use sha2::{Digest, Sha256};

/// The most bytes that a result may take, in its file or as it is decoded. The largest results are an experiment's
/// tables and charts, which are far smaller.
const LIMIT: usize = 64 << 20;
const CHECKSUM_BYTES: usize = 32;
/// How much of a key's hash names its file: enough that no two keys meet.
const NAME_BYTES: usize = 12;

/// With fixed widths, the bytes that decoding counts toward the limit are the bytes in the file.
fn encoding() -> impl Config {
    bincode::config::standard().with_fixed_int_encoding().with_limit::<LIMIT>()
}

pub struct ResumeStore {
    folder: PathBuf,
    /// Everything besides its key that a result depends on.
    context: String,
}

impl ResumeStore {
    pub fn open(folder: PathBuf, context: String) -> Result<Self> {
        std::fs::create_dir_all(&folder)?;
        Ok(Self { folder, context })
    }

    fn file(&self, key: &str) -> PathBuf {
        let hash = Sha256::new().chain_update(&self.context).chain_update(key).finalize();
        self.folder.join(hash[..NAME_BYTES].iter().map(|byte| format!("{byte:02x}")).collect::<String>())
    }

    /// The result for this key, if a sound one is kept.
    pub fn recall<T: DeserializeOwned>(&self, key: &str) -> Option<T> {
        let file = File::open(self.file(key)).ok()?;
        let mut bytes = Vec::new();
        file.take((CHECKSUM_BYTES + LIMIT) as u64).read_to_end(&mut bytes).ok()?;
        let (checksum, encoded) = bytes.split_at_checked(CHECKSUM_BYTES)?;
        if Sha256::digest(encoded)[..] != *checksum {
            return None;
        }
        let (result, used) = bincode::serde::decode_from_slice(encoded, encoding()).ok()?;
        (used == encoded.len()).then_some(result)
    }

    /// What `work` gave for this key before, or else what it gives now.
    pub fn remember<T: Serialize + DeserializeOwned>(&self, key: &str, work: impl FnOnce() -> Result<T>) -> Result<T> {
        if let Some(known) = self.recall(key) {
            return Ok(known);
        }
        let result = work()?;
        let encoded = bincode::serde::encode_to_vec(&result, encoding())?;
        ensure!(encoded.len() <= LIMIT, "a result of {} bytes is too large to keep for resuming", encoded.len());
        OutputFile::write(self.file(key), |out| {
            out.write_all(&Sha256::digest(&encoded))?;
            out.write_all(&encoded)
        })?;
        Ok(result)
    }
}

#[cfg(test)]
mod tests {
    use tempfile::TempDir;

    use super::*;

    type Figures = Vec<(String, Option<f64>)>;

    fn figures(name: &str) -> Figures {
        vec![(name.into(), Some(0.1 + 0.2)), ("skipped".into(), None), ("unbounded".into(), Some(f64::INFINITY))]
    }

    fn open(folder: &TempDir, context: &str) -> ResumeStore {
        ResumeStore::open(folder.path().join("resume"), context.into()).unwrap()
    }

    #[test]
    fn a_result_is_kept_for_its_key_and_its_context() {
        let folder = TempDir::new().unwrap();
        open(&folder, "one commit").remember("key", || Ok(figures("first"))).unwrap();
        let again = open(&folder, "one commit");
        assert_eq!(again.remember("key", || Ok(figures("second"))).unwrap(), figures("first"));
        assert_eq!(again.recall::<Figures>("another key"), None);
        assert_eq!(open(&folder, "another commit").recall::<Figures>("key"), None);
    }

    #[test]
    fn a_cut_or_damaged_file_is_ignored_and_redone() {
        let folder = TempDir::new().unwrap();
        let store = open(&folder, "");
        store.remember("key", || Ok(figures("first"))).unwrap();
        let sound = std::fs::read(store.file("key")).unwrap();

        let mut faulty = vec![[&sound[..], b"more"].concat(), br#"[["json", 1.0]]"#.to_vec()];
        for position in 0..sound.len() {
            faulty.push(sound[..position].to_vec());
            let mut flipped = sound.clone();
            flipped[position] ^= 1;
            faulty.push(flipped);
        }
        for bytes in faulty {
            std::fs::write(store.file("key"), &bytes).unwrap();
            assert_eq!(store.recall::<Figures>("key"), None, "{bytes:?}");
        }
        assert_eq!(store.remember("key", || Ok(figures("redone"))).unwrap(), figures("redone"));
        assert_eq!(store.recall("key"), Some(figures("redone")));
    }

    /// A result of another type has a sound checksum, and here its numbers are read as lengths.
    #[test]
    fn a_length_in_a_file_is_not_trusted() {
        let folder = TempDir::new().unwrap();
        let store = open(&folder, "");
        for length in [1 << 40, 1 << 62, u64::MAX - 8, u64::MAX] {
            let key = length.to_string();
            store.remember(&key, || Ok([length; 2])).unwrap();
            assert_eq!(store.recall::<String>(&key), None);
            assert_eq!(store.recall::<Vec<f64>>(&key), None);
            assert_eq!(store.recall::<Figures>(&key), None);
            assert_eq!(store.recall::<u64>(&key), None, "bytes are left over");
        }
    }
}
