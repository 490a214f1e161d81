//! The districts of a vote, and their seats.

use std::path::PathBuf;

use fjvote_analysis::districts_by;
use fjvote_io::{Location, in_one_spelling};
use fjvote_voting::Districts;

use super::error::Error;
use super::input::Loaded;

/// [`Districts`] as a user puts them. Without names there are none.
#[derive(Debug, Clone, Default)]
pub struct Constituencies {
    /// Each user's district, in place of the column that the input was read with.
    pub districts: Option<DistrictNames>,
    /// A table of their seats. Without it each has one.
    pub seats: Option<Location>,
}

/// Where each user's district is named.
#[derive(Debug, Clone)]
pub enum DistrictNames {
    /// In this attribute of the users.
    Column(String),
    /// Here, by position. Nobody's is empty.
    ByUser(Vec<String>),
}

impl Constituencies {
    pub(super) fn file(&self) -> Option<PathBuf> {
        self.seats.as_ref()?.path().map(PathBuf::from)
    }

    /// The districts with their seats, if there are any. What was assumed is added to the notes of `input`.
    ///
    /// # Errors
    /// If the input is no election, the column is missing or has no district for a user, or the seats cannot be read,
    /// leave out a district, name one that nobody has, or are out of range.
    pub fn resolve(&self, input: &mut Loaded) -> Result<Option<Districts>, Error> {
        let election = input.dataset.election()?;
        // The table of seats may head the districts as the column of them is.
        let mut options = input.options.clone();
        if let Some(DistrictNames::Column(name)) = &self.districts {
            options.districts = Some(name.clone());
        }
        let districts = match (&self.districts, &options.districts) {
            (Some(DistrictNames::ByUser(names)), _) => Districts::new(in_one_spelling(names)),
            (_, Some(name)) => districts_by(election, crate::attribute(election, name)?)?,
            (_, None) if self.seats.is_none() => return Ok(None),
            (_, None) => return Err(Error::setting("`seats` needs `districts`, which says where each user votes")),
        };
        let Some(table) = &self.seats else { return Ok(Some(districts)) };
        let (seats, notes) = fjvote_io::read_seats(table.clone(), districts.names(), &options)?;
        input.notes.extend(notes);
        Ok(Some(districts.with_seats(seats).map_err(fjvote_analysis::Error::from)?))
    }
}
