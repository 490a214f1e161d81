//! What a run can say of a claim, which depends on whose data it had.

use std::fmt;

use serde::{Deserialize, Serialize};

/// Where some data comes from.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Provenance {
    /// The very files that the paper used, or its running example.
    PapersOwn,
    /// Real, but another dataset, or the paper's source prepared by our recipe.
    Real,
    /// Real, but with other candidates than the dataset whose name it was prepared under.
    OtherElection,
    Synthetic,
}

/// What a claim is about.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Subject {
    /// How the methods behave, on which any data has a bearing.
    Methods,
    /// A figure of one dataset, on which a stand-in or another election has none.
    Dataset,
}

/// Which way the figures of a run point.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Outcome {
    For,
    Against,
    /// A run that it needs was skipped.
    Skipped,
    /// The repeats of a measurement fall on both sides.
    WithinNoise,
    /// The figures would be the same whether or not it is true, as where nobody gains anything.
    Uninformative,
    /// The data is too small for the paper's numbers of seeds.
    OtherSettings,
}

impl From<bool> for Outcome {
    fn from(is_borne_out: bool) -> Self {
        if is_borne_out { Self::For } else { Self::Against }
    }
}

impl From<Option<bool>> for Outcome {
    fn from(is_borne_out: Option<bool>) -> Self {
        is_borne_out.map_or(Self::Skipped, Self::from)
    }
}

/// One of the paper's claims, beside what a run found.
#[derive(Debug)]
pub struct Check {
    pub subject: Subject,
    /// The claim, with the test that it is put to.
    pub text: String,
    pub paper: String,
    pub ours: String,
    pub outcome: Outcome,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Verdict {
    Holds,
    DoesNotHold,
    Agrees,
    Differs,
    NeedsPapersData,
    Skipped,
    WithinNoise,
    Uninformative,
    /// The run did not have the paper's settings.
    Unjudged,
}

impl Check {
    /// The same check, which gets a verdict only if it ran with the paper's numbers of seeds.
    pub fn judged_if(self, has_papers_seeds: bool) -> Self {
        if has_papers_seeds { self } else { Self { outcome: Outcome::OtherSettings, ..self } }
    }

    pub fn verdict(&self, data: Provenance) -> Verdict {
        match (self.outcome, data) {
            (_, Provenance::Synthetic | Provenance::OtherElection) if self.subject == Subject::Dataset => {
                Verdict::NeedsPapersData
            }
            (Outcome::For, Provenance::PapersOwn) => Verdict::Holds,
            (Outcome::Against, Provenance::PapersOwn) => Verdict::DoesNotHold,
            (Outcome::For, _) => Verdict::Agrees,
            (Outcome::Against, _) => Verdict::Differs,
            (Outcome::Skipped, _) => Verdict::Skipped,
            (Outcome::WithinNoise, _) => Verdict::WithinNoise,
            (Outcome::Uninformative, _) => Verdict::Uninformative,
            (Outcome::OtherSettings, _) => Verdict::Unjudged,
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Holds => "holds",
            Self::DoesNotHold => "does not hold",
            Self::Agrees => "agrees",
            Self::Differs => "differs",
            Self::NeedsPapersData => "needs the paper's data",
            Self::Skipped => "not tested: a method gave no answer",
            Self::WithinNoise => "too close to tell",
            Self::Uninformative => "this data cannot tell",
            Self::Unjudged => "not judged: not the paper's settings",
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_papers_own_data_lets_a_claim_hold_or_fail() {
        let verdicts = |subject, outcome| {
            let check = Check { subject, text: String::new(), paper: String::new(), ours: String::new(), outcome };
            [Provenance::PapersOwn, Provenance::Real, Provenance::Synthetic].map(|data| check.verdict(data))
        };
        assert_eq!(verdicts(Subject::Methods, Outcome::For), [Verdict::Holds, Verdict::Agrees, Verdict::Agrees]);
        assert_eq!(
            verdicts(Subject::Methods, Outcome::Against),
            [Verdict::DoesNotHold, Verdict::Differs, Verdict::Differs]
        );
        assert_eq!(
            verdicts(Subject::Dataset, Outcome::For),
            [Verdict::Holds, Verdict::Agrees, Verdict::NeedsPapersData]
        );
        assert_eq!(verdicts(Subject::Methods, Outcome::WithinNoise), [Verdict::WithinNoise; 3]);
        let at_other_seeds = crate::reproduce::claims::datasets::variants_overlap(Some(0.8)).judged_if(false);
        assert_eq!(at_other_seeds.verdict(Provenance::PapersOwn), Verdict::Unjudged);
        let of_a_dataset = crate::reproduce::claims::datasets::still_changing(0.0);
        assert_eq!(of_a_dataset.verdict(Provenance::OtherElection), Verdict::NeedsPapersData);
    }
}
