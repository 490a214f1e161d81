//! The districts of a vote, and their seats.

use std::path::PathBuf;

use fjvote_analysis::districts_by;
use fjvote_voting::Districts;

use super::error::Error;
use super::input::Loaded;

/// [`Districts`] as a user puts them. Without names there are none.
#[derive(Debug, Clone, Default)]
pub struct Constituencies {
    /// Each user's district.
    pub districts: Option<DistrictNames>,
    /// The seats of those that have other than one.
    pub seats: Option<SeatTable>,
}

/// Where each user's district is named.
#[derive(Debug, Clone)]
pub enum DistrictNames {
    /// In this attribute of the users.
    Column(String),
    /// Here, by position. Nobody's is empty.
    ByUser(Vec<String>),
}

/// Districts' names with their seats.
#[derive(Debug, Clone)]
pub enum SeatTable {
    /// In a file.
    File(PathBuf),
    /// Here.
    Pairs(Vec<(String, f64)>),
}

impl Constituencies {
    pub(super) fn check(&self) -> Result<(), Error> {
        if self.seats.is_some() && self.districts.is_none() {
            return Err(Error::setting("`seats` needs `districts`, which says where each user votes"));
        }
        Ok(())
    }

    pub(super) fn file(&self) -> Option<PathBuf> {
        match &self.seats {
            Some(SeatTable::File(path)) => Some(path.clone()),
            Some(SeatTable::Pairs(_)) | None => None,
        }
    }

    /// The districts with their seats, if there are any. What was assumed is added to the notes of `input`.
    ///
    /// # Errors
    /// If the input is no election, the column is missing or has no district for a user, or the seats cannot be read,
    /// name no district or are out of range.
    pub fn resolve(&self, input: &mut Loaded) -> Result<Option<Districts>, Error> {
        let election = input.dataset.election()?;
        let districts = match &self.districts {
            None => return Ok(None),
            Some(DistrictNames::Column(name)) => districts_by(election, crate::attribute(election, name)?)?,
            Some(DistrictNames::ByUser(names)) => Districts::new(names),
        };
        let seats = match &self.seats {
            None => return Ok(Some(districts)),
            Some(SeatTable::File(path)) => {
                // The table may head the districts as the column of them is.
                let mut options = input.options.clone();
                if let Some(DistrictNames::Column(name)) = &self.districts {
                    options.districts = Some(name.clone());
                }
                let (seats, notes) = fjvote_io::read_seats(path, districts.names(), &options)?;
                input.notes.extend(notes);
                seats
            }
            Some(SeatTable::Pairs(pairs)) => {
                let mut seats = vec![None; districts.len()];
                for (name, number) in pairs {
                    seats[fjvote_io::find_name("district", name, districts.names())?] = Some(*number);
                }
                let missing = seats.iter().filter(|seats| seats.is_none()).count();
                if missing > 0 {
                    input.notes.push(format!("{missing} of the districts had no number, and got one seat"));
                }
                seats.into_iter().map(|seats| seats.unwrap_or(1.0)).collect()
            }
        };
        Ok(Some(districts.with_seats(seats).map_err(fjvote_analysis::Error::from)?))
    }
}
