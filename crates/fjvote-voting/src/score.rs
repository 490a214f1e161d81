//! The list of scores. Each one's definition is a file in `scores`.

use std::fmt;
use std::str::FromStr;

use crate::definition::{Definition, Form};
use crate::rounds::Dropping;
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
    /// Users whose opinion of the candidate beats this level. A lone candidate wins with more than half of them.
    Threshold(level: f64) => scores::threshold::Threshold { level: *level },
    /// The two with the most first choices meet head to head. The score is the votes in a candidate's last round.
    Runoff => scores::runoff::Runoff(Dropping::AllButFinalists),
    /// Instant runoff: the one with the fewest first choices drops out, again and again. The score is as for a runoff.
    Irv => scores::runoff::Runoff(Dropping::One),
}

impl Score {
    /// Its structure among this many candidates.
    #[doc(hidden)]
    pub fn form(&self, candidates: usize) -> Form {
        self.definition().form(candidates)
    }

    /// Whether it is counted in [rounds](crate::Rule::rounds).
    pub fn has_rounds(&self) -> bool {
        self.definition().dropping().is_some()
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Rule;
    use crate::ballots::Ballots;

    const CANDIDATES: usize = 4;

    /// Every score in the list, each with the first of some parameters that it takes.
    fn all() -> Vec<Score> {
        let parsed = |blank: Score| {
            let names = ["", ":1,0.5", ":2", ":0.5"].map(|parameter| format!("{}{parameter}", blank.name()));
            let score: Score = names.iter().find_map(|name| name.parse().ok()).expect("add a parameter that it takes");
            let has_field = format!("{score:?}").contains('(');
            assert_eq!(
                score.definition().parameter().is_some(),
                has_field,
                "{score:?} must print and parse its parameter"
            );
            assert_eq!(score.to_string().parse(), Ok(score.clone()));
            score
        };
        Score::blanks().into_iter().map(parsed).collect()
    }

    /// Opinions in quarters, so that many tie.
    fn opinions(case: usize) -> Vec<Vec<f64>> {
        let opinion =
            |candidate: usize, user: usize| ((case * 31 + candidate * 7 + user).pow(3) % 101 % 5) as f64 / 4.0;
        (0..CANDIDATES).map(|candidate| (0..9).map(|user| opinion(candidate, user)).collect()).collect()
    }

    #[test]
    fn each_count_is_what_its_form_says() {
        for (score, case) in all().iter().flat_map(|score| (0..20).map(move |case| (score, case))) {
            let opinions = opinions(case);
            let ballots = Ballots::new(&opinions, None, 0.0).unwrap();
            let by_form = match score.form(CANDIDATES) {
                Form::Sum => opinions[0].iter().sum(),
                Form::Points(by_rank) => (0..9).map(|user| by_rank[Rule::default().rank(&opinions, 0, user) - 1]).sum(),
                Form::Races => ballots.races(0).iter().filter(|race| race.ours > race.theirs).count() as f64,
                Form::Adopters(level) => opinions[0].iter().filter(|&&opinion| opinion > level).count() as f64,
                Form::Rounds | Form::Other => continue,
            };
            assert!((score.definition().count(&ballots)[0] - by_form).abs() < 1e-12, "{score}");
        }
    }

    #[test]
    fn each_score_without_rounds_is_monotone() {
        let monotone: Vec<Score> = all().into_iter().filter(|score| score.form(CANDIDATES) != Form::Rounds).collect();
        for (score, case) in monotone.iter().flat_map(|score| (0..90).map(move |case| (score, case))) {
            let mut opinions = opinions(case);
            let rule = Rule::new(score.clone());
            let before = rule.tally(&opinions, None).unwrap();
            opinions[0][case % 9] += 0.25;
            let after = rule.tally(&opinions, None).unwrap();
            assert!(after[0] >= before[0] && (1..CANDIDATES).all(|rival| after[rival] <= before[rival]), "{score}");
        }
    }
}
