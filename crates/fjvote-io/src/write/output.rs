use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use super::destination::{Destination, Watched};
use crate::error::Error;

/// Eight times the usual buffer, since a network is written a few bytes at a time.
const BUFFER_BYTES: usize = 1 << 16;

/// A file that takes its name only when it is whole.
///
/// On Linux it has no name at all until then, so even a killed process leaves nothing behind.
/// Elsewhere it has a hidden temporary one. An earlier file of the name is untouched until the end.
pub struct OutputFile<'a> {
    out: BufWriter<Watched<'a>>,
    path: PathBuf,
    staging: Staging,
}

enum Staging {
    #[cfg(target_os = "linux")]
    Unnamed,
    Named(TempPath),
    /// A device or a pipe, which cannot be replaced.
    Direct,
}

impl<'a> OutputFile<'a> {
    /// Starts a file.
    ///
    /// # Errors
    /// If no file can be made in its folder, or the path is something other than a file and cannot be opened to write.
    pub(super) fn create(destination: Destination<'a>) -> Result<Self, Error> {
        let (path, monitor) = (destination.path.as_path(), destination.monitor);
        let open = || {
            if path.metadata().is_ok_and(|data| !data.is_file()) || path.starts_with("/dev/stdout") {
                return Ok((File::options().append(true).open(path)?, Staging::Direct, path.to_owned()));
            }
            // Through a symbolic link, it is the file that is replaced and not the link.
            let real = path.canonicalize().unwrap_or_else(|_| path.to_owned());
            stage(parent(&real)).map(|(file, staging)| (file, staging, real))
        };
        let (file, staging, path) = open().map_err(|cause: io::Error| Error::io(path.display(), cause))?;
        Ok(Self { out: BufWriter::with_capacity(BUFFER_BYTES, Watched { file, monitor, written: 0 }), path, staging })
    }

    /// Lets `fill` write the file, and gives the file its name once all of it is on disk.
    ///
    /// # Errors
    /// If the file cannot be made, `fill` fails, the disk does not take the bytes, or the name cannot be given.
    pub fn write(
        path: impl Into<Destination<'a>>,
        fill: impl FnOnce(&mut Self) -> io::Result<()>,
    ) -> Result<(), Error> {
        Self::create(path.into())?.filled(fill)?.commit()
    }

    /// Lets `fill` write the file, and makes sure that it is on disk, so that committing hardly can fail.
    ///
    /// # Errors
    /// If `fill` fails, or the disk does not take the bytes.
    pub(super) fn filled(mut self, fill: impl FnOnce(&mut Self) -> io::Result<()>) -> Result<Self, Error> {
        fill(&mut self).and_then(|()| self.sync()).map_err(|cause| Error::io(self.path.display(), cause)).map(|()| self)
    }

    fn sync(&mut self) -> io::Result<()> {
        self.out.flush()?;
        if matches!(self.staging, Staging::Direct) {
            Ok(())
        } else {
            unless_unsupported(self.out.get_ref().file.sync_data())
        }
    }

    /// Gives the file its name. Dropping it instead leaves nothing.
    ///
    /// # Errors
    /// If the rest cannot be written, or the name cannot be given.
    pub(super) fn commit(self) -> Result<(), Error> {
        let path = self.path.clone();
        self.commit_as(&path).map_err(|cause| Error::io(path.display(), cause))
    }

    pub(super) fn commit_as(mut self, path: &Path) -> io::Result<()> {
        self.sync()?;
        let staged = match self.staging {
            Staging::Direct => return Ok(()),
            Staging::Named(staged) => staged,
            #[cfg(target_os = "linux")]
            Staging::Unnamed => {
                // A link cannot replace a file, so it gets a temporary name too, and is renamed below.
                use rustix::fs::{AtFlags, CWD, linkat};
                use std::os::fd::AsRawFd;
                let handle = format!("/proc/self/fd/{}", self.out.get_ref().file.as_raw_fd());
                let link = |name: &Path| Ok(linkat(CWD, &handle, CWD, name, AtFlags::SYMLINK_FOLLOW)?);
                tempfile::Builder::new().prefix(".fjvote").make_in(parent(path), link)?.into_temp_path()
            }
        };
        if let Ok(earlier) = path.metadata() {
            fs::set_permissions(&staged, earlier.permissions())?;
        }
        Ok(staged.persist(path)?)
    }
}

impl Write for OutputFile<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.out.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// Some network and FUSE file systems cannot sync. They have taken the bytes all the same.
fn unless_unsupported(synced: io::Result<()>) -> io::Result<()> {
    match synced {
        Err(cause) if matches!(cause.kind(), io::ErrorKind::Unsupported | io::ErrorKind::InvalidInput) => Ok(()),
        outcome => outcome,
    }
}

pub(super) fn parent(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn stage(folder: &Path) -> io::Result<(File, Staging)> {
    #[cfg(target_os = "linux")]
    if Path::new("/proc/self/fd").is_dir() {
        use rustix::fs::{Mode, OFlags, open};
        if let Ok(handle) = open(folder, OFlags::WRONLY | OFlags::TMPFILE | OFlags::CLOEXEC, Mode::from_raw_mode(0o666))
        {
            return Ok((handle.into(), Staging::Unnamed));
        }
    }
    folder.metadata()?;
    let (file, staged) =
        tempfile::Builder::new().prefix(".fjvote").make_in(folder, |name| File::create_new(name))?.into_parts();
    Ok((file, Staging::Named(staged)))
}

#[cfg(target_os = "linux")]
#[cfg(test)]
mod tests {
    use rustix::io::Errno;

    #[test]
    fn only_a_sync_that_is_not_supported_may_fail() {
        for (errno, is_fine) in [
            (Errno::INVAL, true),
            (Errno::NOTSUP, true),
            (Errno::NOSYS, true),
            (Errno::IO, false),
            (Errno::NOSPC, false),
        ] {
            assert_eq!(super::unless_unsupported(Err(errno.into())).is_ok(), is_fine, "{errno}");
        }
    }
}
