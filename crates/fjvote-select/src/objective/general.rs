//! A score of no known form, as a black box. It is counted by its own definition, from everybody's opinion, and offers
//! no structure to the searches or the proofs.

use std::ops::Range;

use crate::objective::count::{Count, Opinions};
use crate::objective::offers::Objective;
use crate::objective::standing::Standing;
use crate::problem::model::Model;

pub(crate) struct General<'a> {
    pub model: &'a Model<'a>,
}

impl Count for General<'_> {
    type Tally = Opinions;

    fn model(&self) -> &Model<'_> {
        self.model
    }

    fn zero(&self) -> Opinions {
        Opinions(Vec::new())
    }

    fn block(&self, _: Range<usize>, own: &[f64]) -> Opinions {
        Opinions(own.to_vec())
    }

    fn with_change(&self, opinions: &Opinions, place: usize, _: f64, after: f64) -> Opinions {
        opinions.with(place, after)
    }

    fn conclude(&self, opinions: Opinions) -> Standing {
        let mut rivals = self.model.tally(&opinions.0).expect("the question was checked, and all rows are by place");
        let score = rivals.remove(self.model.question.target());
        Standing::new(self.model.side(), score, rivals)
    }
}

impl Objective for General<'_> {
    fn is_whole(&self) -> bool {
        false
    }
}
