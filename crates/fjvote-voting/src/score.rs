//! The list of scores. Each one's definition is a file in `scores`.

use std::fmt;
use std::str::FromStr;

use crate::definition::{Definition, Form};
use crate::{Error, scores};

/// Declares the enum from one list, with the two things that must cover all of it, so that no score can be left out
/// of either. An entry is a variant, then `=>` and its definition.
macro_rules! list_scores {
    ($($(#[$attribute:meta])* $variant:ident $(($field:ident: $type:ty))? => $definition:expr,)*) => {
        /// How opinions become a candidate's score. Parses from, and prints as, the command's names.
        #[derive(Debug, Clone, PartialEq, Default)]
        #[non_exhaustive]
        pub enum Score {
            $($(#[$attribute])* $variant $(($type))?,)*
        }

        impl Score {
            pub(crate) fn definition(&self) -> Box<dyn Definition + '_> {
                match self {
                    $(Self::$variant $(($field))? => Box::new($definition),)*
                }
            }

            /// One of each, with an empty parameter.
            fn blanks() -> Vec<Self> {
                vec![$(Self::$variant $((<$type>::default()))?,)*]
            }
        }
    };
}

list_scores! {
    /// The sum of opinions.
    Cumulative => scores::cumulative::Cumulative,
    /// Users who rank the candidate first.
    #[default]
    Plurality => scores::plurality::Plurality,
    /// Users who rank it this well or better.
    Approval(ranks: usize) => scores::approval::Approval { ranks: *ranks },
    /// Points by rank, from the first; later ranks get 0. They lie in [0, 1] and never rise.
    Positional(weights: Vec<f64>) => scores::positional::Positional { weights },
    /// Points that fall evenly from 1 for the first rank to 0 for the last.
    Borda => scores::borda::Borda,
    /// Rivals against whom more users prefer the candidate than the reverse.
    Copeland => scores::copeland::Copeland,
}

impl Score {
    /// The points that a user gives for each rank, if the score is a sum of such points.
    pub fn points_by_rank(&self, candidates: usize) -> Option<Vec<f64>> {
        match self.form(candidates) {
            Form::Points(points) => Some(points),
            Form::Sum | Form::Races | Form::Other => None,
        }
    }

    /// Its structure among this many candidates.
    #[doc(hidden)]
    pub fn form(&self, candidates: usize) -> Form {
        self.definition().form(candidates)
    }

    /// What it counts, in a sentence.
    #[doc(hidden)]
    pub fn meaning(&self) -> &'static str {
        self.definition().meaning()
    }

    /// Every score as the command takes it, for a message.
    #[doc(hidden)]
    pub fn choices() -> String {
        let mut usages: Vec<&str> = Self::blanks().iter().map(|score| score.definition().usage()).collect();
        let last = usages.pop().unwrap_or_default();
        format!("{} or {last}", usages.join(", "))
    }

    /// Its name, without any parameter.
    fn name(&self) -> &'static str {
        let usage = self.definition().usage();
        usage.split_once(':').map_or(usage, |(name, _)| name)
    }
}

impl FromStr for Score {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let unknown = || Error::UnknownScore(text.to_owned());
        let lower = text.trim().to_lowercase();
        let (name, parameter) = lower.split_once(':').unwrap_or((&lower, ""));
        let blank = Self::blanks().into_iter().find(|score| score.name() == name).ok_or_else(unknown)?;
        let with_parameter = blank.definition().with_parameter(parameter);
        let score = match with_parameter {
            Some(score) => score?,
            None if parameter.is_empty() => blank,
            None => return Err(unknown()),
        };
        score.definition().validate()?;
        Ok(score)
    }
}

impl fmt::Display for Score {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.definition().parameter() {
            Some(parameter) => write!(f, "{}:{parameter}", self.name()),
            None => f.write_str(self.name()),
        }
    }
}
