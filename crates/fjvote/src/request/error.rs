use std::fmt;
use std::path::PathBuf;

use super::spelling::Spelling;

/// Why a request was not carried out. It prints with the settings as keywords; see [`Error::message`].
#[derive(Debug)]
pub enum Error {
    /// A setting is out of range, or does not go with another. The message is one that [`Spelling::respell`] takes.
    Setting(String),
    /// The same for a setting of the readers or the writers.
    ReadSetting(fjvote_io::Error),
    /// Two outputs are one file.
    SameOutput {
        /// The one name.
        first: PathBuf,
        /// The other, which may be equal to it.
        second: PathBuf,
    },
    /// The name of this output does not tell its format.
    UnknownEnding(PathBuf),
    /// A file is faulty, or cannot be read or written.
    Io(fjvote_io::Error),
    /// The question has no answer on this data.
    Analysis(fjvote_analysis::Error),
    /// Nothing could be fitted to it.
    Fit(fjvote_fit::Error),
}

impl Error {
    pub(super) fn setting(message: impl fmt::Display) -> Self {
        Self::Setting(message.to_string())
    }

    /// Whether the request is at fault, whatever the data.
    pub fn is_usage(&self) -> bool {
        match self {
            Self::Setting(_) | Self::ReadSetting(_) | Self::SameOutput { .. } | Self::UnknownEnding(_) => true,
            Self::Io(_) | Self::Analysis(_) | Self::Fit(_) => false,
        }
    }

    /// What to tell the user of a front end.
    pub fn message(&self, spelling: Spelling) -> String {
        match self {
            Self::Setting(message) => spelling.respell(message),
            Self::Analysis(error) => spelling.respell(&error.to_string()),
            Self::Fit(error) => error.to_string(),
            Self::ReadSetting(error) | Self::Io(error) => error.to_string(),
            Self::SameOutput { first, second } if first.as_os_str() == second.as_os_str() => {
                format!("two outputs are both named {}; give each its own file", first.display())
            }
            Self::SameOutput { first, second } => {
                format!("the outputs {} and {} are the same file; give each its own", first.display(), second.display())
            }
            Self::UnknownEnding(path) => format!(
                "cannot tell what to write to {}; end it in .fjv, .csv, .graphml, .gexf or /, or use {}",
                path.display(),
                spelling.setting("to")
            ),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message(Spelling::Keyword))
    }
}

impl std::error::Error for Error {}

impl From<fjvote_io::Error> for Error {
    fn from(error: fjvote_io::Error) -> Self {
        Self::Io(error)
    }
}

impl From<fjvote_fit::Error> for Error {
    fn from(error: fjvote_fit::Error) -> Self {
        Self::Fit(error)
    }
}

impl From<fjvote_analysis::Error> for Error {
    fn from(error: fjvote_analysis::Error) -> Self {
        Self::Analysis(error)
    }
}
