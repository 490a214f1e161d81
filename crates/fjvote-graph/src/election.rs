use std::sync::Arc;

use crate::{Attribute, Error, Influence, MAX_CANDIDATES, Users};

/// One candidate: how opinions of it spread, where they start, and how firmly they are held.
/// Cloning shares the data.
#[derive(Debug, Clone)]
pub struct Campaign {
    name: String,
    influence: Influence,
    opinions: Arc<Vec<f64>>,
    stubbornness: Arc<Vec<f64>>,
    is_complete: bool,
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
        let campaign = Self::partial(name, influence, opinions, stubbornness)?;
        campaign.check_complete()?;
        Ok(campaign)
    }

    /// The same, where NaN is a value that is not known. Such a campaign cannot be swept, but the crate
    /// `fjvote-scenarios` draws complete ones from it.
    ///
    /// # Errors
    /// As [`Campaign::new`].
    pub fn partial(
        name: impl Into<String>,
        influence: Influence,
        opinions: impl Into<Arc<Vec<f64>>>,
        stubbornness: impl Into<Arc<Vec<f64>>>,
    ) -> Result<Self, Error> {
        let (name, opinions, stubbornness) = (name.into(), opinions.into(), stubbornness.into());
        let mut is_complete = true;
        for (what, values) in [("opinion", &opinions), ("stubbornness", &stubbornness)] {
            check_length(format!("the {what} for {name:?}"), values.len(), influence.users())?;
            // A scan that never stops early takes several values at a time.
            if values.iter().fold(true, |all, value| all & (0.0..=1.0).contains(value)) {
                continue;
            }
            if let Some(user) = values.iter().position(|value| !value.is_nan() && !(0.0..=1.0).contains(value)) {
                return Err(Error::OutOfRange { what, candidate: name, user, value: values[user] });
            }
            is_complete = false;
        }
        Ok(Self { name, influence, opinions, stubbornness, is_complete })
    }

    /// Whether every opinion and every stubbornness is known.
    pub fn is_complete(&self) -> bool {
        self.is_complete
    }

    /// Checks that.
    ///
    /// # Errors
    /// With the first value that is not known.
    pub fn check_complete(&self) -> Result<(), Error> {
        let all = [("opinion", &self.opinions), ("stubbornness", &self.stubbornness)];
        for (what, values) in all.into_iter().filter(|_| !self.is_complete) {
            if let Some(user) = values.iter().position(|value| value.is_nan()) {
                return Err(Error::Unknown { what, candidate: self.name.clone(), user });
            }
        }
        Ok(())
    }

    /// The candidate's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Who influences whom about this candidate.
    pub fn influence(&self) -> &Influence {
        &self.influence
    }

    /// Each user's opinion at step 0, or NaN if it is not known.
    pub fn opinions(&self) -> &[f64] {
        &self.opinions
    }

    /// The weight that each user gives, at every step, to the opinion at step 0, or NaN if it is not known.
    pub fn stubbornness(&self) -> &[f64] {
        &self.stubbornness
    }

    /// The opinions and the stubbornness, for another campaign to share.
    #[doc(hidden)]
    pub fn shared_values(&self) -> (Arc<Vec<f64>>, Arc<Vec<f64>>) {
        (self.opinions.clone(), self.stubbornness.clone())
    }
}

/// Two values that are not known are equal.
impl PartialEq for Campaign {
    fn eq(&self, other: &Self) -> bool {
        let equal =
            |ours: &[f64], theirs: &[f64]| ours.iter().zip(theirs).all(|(a, b)| a == b || (a.is_nan() && b.is_nan()));
        (&self.name, &self.influence) == (&other.name, &other.influence)
            && equal(&self.opinions, &other.opinions)
            && equal(&self.stubbornness, &other.stubbornness)
    }
}

/// Users, and a campaign for each candidate. Cloning shares the data.
#[derive(Debug, Clone, PartialEq)]
pub struct Election {
    users: Arc<Users>,
    campaigns: Vec<Campaign>,
    attributes: Vec<Arc<Attribute>>,
    stubbornness_range: Option<(f64, f64)>,
}

impl Election {
    /// Checks that the campaigns have distinct names and cover these users.
    ///
    /// # Errors
    /// If they do not, or there are none or more than [`MAX_CANDIDATES`].
    pub fn new(users: Users, campaigns: Vec<Campaign>) -> Result<Self, Error> {
        let users = Arc::new(users);
        Self { users, campaigns: Vec::new(), attributes: Vec::new(), stubbornness_range: None }
            .with_campaigns(campaigns)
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
        Ok(Self { users: self.users.clone(), campaigns, attributes: self.attributes.clone(), ..*self })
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

    /// Says between which levels the mean of the stubbornness that is not known lies.
    ///
    /// # Errors
    /// Unless 0 ≤ `low` ≤ `high` ≤ 1.
    pub fn with_stubbornness_range(self, low: f64, high: f64) -> Result<Self, Error> {
        if !(0.0 <= low && low <= high && high <= 1.0) {
            return Err(Error::Malformed("a range of stubbornness must rise, and lie between 0 and 1"));
        }
        Ok(Self { stubbornness_range: Some((low, high)), ..self })
    }

    /// That range, if one was given.
    pub fn stubbornness_range(&self) -> Option<(f64, f64)> {
        self.stubbornness_range
    }

    /// Whether every opinion and every stubbornness is known.
    pub fn is_complete(&self) -> bool {
        self.campaigns.iter().all(Campaign::is_complete)
    }

    /// Checks that.
    ///
    /// # Errors
    /// With the first value that is not known.
    pub fn check_complete(&self) -> Result<(), Error> {
        self.campaigns.iter().try_for_each(Campaign::check_complete)
    }

    /// How many users have an opinion that is not known.
    pub fn unknown_opinions(&self) -> usize {
        self.users_who_lack(Campaign::opinions)
    }

    /// How many users have a stubbornness that is not known.
    pub fn unknown_stubbornness(&self) -> usize {
        self.users_who_lack(Campaign::stubbornness)
    }

    fn users_who_lack(&self, values: fn(&Campaign) -> &[f64]) -> usize {
        let partial: Vec<&[f64]> = self.campaigns.iter().filter(|campaign| !campaign.is_complete).map(values).collect();
        (0..self.users.len()).filter(|&user| partial.iter().any(|values| values[user].is_nan())).count()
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
