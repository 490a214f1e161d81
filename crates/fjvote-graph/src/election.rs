use std::sync::Arc;

use crate::{Attribute, Error, Influence, MAX_CANDIDATES, Users};

/// One candidate: how opinions of it spread, where they start, and how firmly they are held.
/// Cloning shares the data.
#[derive(Debug, Clone, PartialEq)]
pub struct Campaign {
    name: String,
    influence: Influence,
    opinions: Arc<Vec<f64>>,
    stubbornness: Arc<Vec<f64>>,
}

impl Campaign {
    /// `opinions` and `stubbornness` hold a value in [0, 1] for each user. Stubbornness 0 everywhere is DeGroot.
    /// Pass an `Arc` to share a vector among campaigns.
    ///
    /// # Errors
    /// If either has another length than the users of `influence`, or a value outside [0, 1].
    pub fn new(
        name: impl Into<String>,
        influence: Influence,
        opinions: impl Into<Arc<Vec<f64>>>,
        stubbornness: impl Into<Arc<Vec<f64>>>,
    ) -> Result<Self, Error> {
        let (name, opinions, stubbornness) = (name.into(), opinions.into(), stubbornness.into());
        for (what, values) in [("opinion", &opinions), ("stubbornness", &stubbornness)] {
            check_length(format!("the {what} for {name:?}"), values.len(), influence.users())?;
            if let Some(user) = first_out_of_range(values) {
                return Err(Error::OutOfRange { what, candidate: name, user, value: values[user] });
            }
        }
        Ok(Self { name, influence, opinions, stubbornness })
    }

    /// The candidate's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Who influences whom about this candidate.
    pub fn influence(&self) -> &Influence {
        &self.influence
    }

    /// Each user's opinion at step 0.
    pub fn opinions(&self) -> &[f64] {
        &self.opinions
    }

    /// The weight that each user gives, at every step, to the opinion at step 0.
    pub fn stubbornness(&self) -> &[f64] {
        &self.stubbornness
    }
}

/// Users, and a campaign for each candidate. Cloning shares the data.
#[derive(Debug, Clone, PartialEq)]
pub struct Election {
    users: Arc<Users>,
    campaigns: Vec<Campaign>,
    attributes: Vec<Arc<Attribute>>,
}

impl Election {
    /// Checks that the campaigns have distinct names and cover these users.
    ///
    /// # Errors
    /// If they do not, or there are none or more than [`MAX_CANDIDATES`].
    pub fn new(users: Users, campaigns: Vec<Campaign>) -> Result<Self, Error> {
        Self { users: Arc::new(users), campaigns: Vec::new(), attributes: Vec::new() }.with_campaigns(campaigns)
    }

    /// The same users and attributes with other campaigns.
    ///
    /// # Errors
    /// As [`Election::new`].
    pub fn with_campaigns(&self, campaigns: Vec<Campaign>) -> Result<Self, Error> {
        if !(1..=MAX_CANDIDATES).contains(&campaigns.len()) {
            return Err(Error::CandidateCount(campaigns.len()));
        }
        for (position, campaign) in campaigns.iter().enumerate() {
            check_length(format!("the campaign of {:?}", campaign.name), campaign.influence.users(), self.users.len())?;
            if campaigns[..position].iter().any(|earlier| earlier.name == campaign.name) {
                return Err(Error::RepeatedCandidate(campaign.name.clone()));
            }
        }
        Ok(Self { users: self.users.clone(), campaigns, attributes: self.attributes.clone() })
    }

    /// Gives every campaign this network, in place of its own.
    ///
    /// # Panics
    /// If it has another number of users.
    #[doc(hidden)]
    pub fn set_influence(&mut self, influence: &Influence) {
        assert_eq!(influence.users(), self.users.len(), "the network is of the same users");
        for campaign in &mut self.campaigns {
            campaign.influence = influence.clone();
        }
    }

    /// Adds an attribute, in place of any other of its name.
    ///
    /// # Errors
    /// If it has not one label for each user.
    pub fn with_attribute(mut self, attribute: Attribute) -> Result<Self, Error> {
        check_length(format!("the attribute {:?}", attribute.name()), attribute.codes().len(), self.users.len())?;
        self.attributes.retain(|other| other.name() != attribute.name());
        self.attributes.push(Arc::new(attribute));
        Ok(self)
    }

    /// The voters.
    pub fn users(&self) -> &Users {
        &self.users
    }

    /// One campaign a candidate. A candidate is known by its position here.
    pub fn campaigns(&self) -> &[Campaign] {
        &self.campaigns
    }

    /// The candidates' names, in order.
    pub fn candidates(&self) -> impl ExactSizeIterator<Item = &str> {
        self.campaigns.iter().map(Campaign::name)
    }

    /// The labels that users carry.
    pub fn attributes(&self) -> impl ExactSizeIterator<Item = &Attribute> {
        self.attributes.iter().map(|attribute| &**attribute)
    }

    /// The candidates, grouped so that each group shares one influence matrix.
    pub fn groups_by_influence(&self) -> Vec<Vec<usize>> {
        let mut groups: Vec<Vec<usize>> = Vec::new();
        for (candidate, campaign) in self.campaigns.iter().enumerate() {
            match groups.iter_mut().find(|group| self.campaigns[group[0]].influence.is_shared_with(&campaign.influence))
            {
                Some(group) => group.push(candidate),
                None => groups.push(vec![candidate]),
            }
        }
        groups
    }
}

fn check_length(what: String, found: usize, expected: usize) -> Result<(), Error> {
    if found == expected { Ok(()) } else { Err(Error::Length { what, found, expected }) }
}

fn first_out_of_range(values: &[f64]) -> Option<usize> {
    let is_faulty = |value: &f64| !(0.0..=1.0).contains(value);
    // A scan that never stops early takes several values at a time.
    let has_fault = values.iter().fold(false, |has_fault, value| has_fault | is_faulty(value));
    has_fault.then(|| values.iter().position(is_faulty)).flatten()
}
