use std::fmt;
use std::str::FromStr;

use crate::Error;

/// A way to choose seeds. docs/methods.md says what each guarantees and costs.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// Adjoint screens, local pushes and exact checks. Fast, deterministic, and with a proven ceiling.
    #[default]
    Auto,
}

impl Method {
    /// Every method.
    pub const ALL: &[Self] = &[Self::Auto];

    /// The name that the command takes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
        }
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Method {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let found = Self::ALL.iter().find(|method| method.name().eq_ignore_ascii_case(text.trim()));
        found.copied().ok_or_else(|| Error::UnknownMethod(text.to_owned()))
    }
}
