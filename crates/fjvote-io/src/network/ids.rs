//! Numbering users as their ids arrive. While every id is a whole number no text is hashed, and in
//! the end such users are put in numeric order; otherwise the order is that of first appearance.

use std::fmt::Write;

use fjvote_graph::{Error, MAX_USERS, Users};
use foldhash::HashMap;
use rayon::prelude::*;

use crate::cell::id::canonical_integer;

/// The direct table may grow to take in an id below this, or below so many for each user seen. Others are hashed.
const FREE_SLOTS: u64 = 1 << 20;
const SLOTS_FOR_A_USER: u64 = 32;

#[derive(Default)]
pub(crate) struct Ids {
    /// Each user's id, while all are numbers.
    numbers: Vec<u64>,
    /// 1 + the user for small ids. It grows with the users seen, never with an id's size.
    direct: Vec<u32>,
    /// The user for each id beyond `direct`.
    hashed: HashMap<u64, u32>,
    /// Takes the place of the other three once an id is no number.
    text: Option<Users>,
}

pub(crate) struct Numbering {
    pub users: Users,
    /// The final number of each user, unless it is the one that was given out.
    pub finals: Option<Vec<u32>>,
}

impl Ids {
    pub fn len(&self) -> usize {
        self.text.as_ref().map_or(self.numbers.len(), Users::len)
    }

    /// The least and the greatest id, if all are numbers.
    pub fn range(&self) -> Option<(u64, u64)> {
        Some((*self.numbers.iter().min()?, *self.numbers.iter().max()?))
    }

    /// A copy of the ids so far.
    pub fn users(&self) -> Result<Users, Error> {
        self.text.clone().map_or_else(|| spell(self.numbers.clone()), Ok)
    }

    /// The user with this id, if it has been seen.
    pub fn find(&self, id: &str) -> Option<u32> {
        if let Some(users) = &self.text {
            return users.find(id);
        }
        let number = canonical_integer(id)?;
        let direct = usize::try_from(number).ok().and_then(|number| self.direct.get(number)?.checked_sub(1));
        direct.or_else(|| self.hashed.get(&number).copied())
    }

    pub fn intern(&mut self, id: &str) -> Result<u32, Error> {
        match canonical_integer(id).filter(|_| self.text.is_none()) {
            Some(number) => self.intern_number(number),
            None => self.intern_text(id),
        }
    }

    #[inline]
    pub fn intern_number(&mut self, number: u64) -> Result<u32, Error> {
        match (&mut self.text, self.direct.get(number as usize)) {
            (Some(users), _) => users.intern(&number.to_string()),
            (None, Some(&known)) if known > 0 && number <= u32::MAX.into() => Ok(known - 1),
            (None, _) => self.intern_unseen(number),
        }
    }

    /// From here on, all ids are kept as text.
    #[inline]
    pub fn intern_text(&mut self, id: &str) -> Result<u32, Error> {
        if let Some(users) = &mut self.text {
            return users.intern(id);
        }
        let users = spell(std::mem::take(&mut self.numbers))?;
        (self.direct, self.hashed) = Default::default();
        self.text.insert(users).intern(id)
    }

    /// Gets ready to intern this number soon.
    #[inline]
    pub fn prefetch(&self, number: u64) {
        fjvote_graph::pages::prefetch(&self.direct, (number as usize).min(self.direct.len()));
    }

    /// For a number that `direct` does not have. It is new, or known among the hashed ones.
    fn intern_unseen(&mut self, number: u64) -> Result<u32, Error> {
        let new = self.numbers.len();
        if new >= MAX_USERS {
            return Err(Error::TooManyUsers(new + 1));
        }
        let most_slots = FREE_SLOTS.max(SLOTS_FOR_A_USER * new as u64).min(u32::MAX.into());
        if number >= self.direct.len() as u64 && number < most_slots {
            let mut wider = fjvote_graph::pages::filled(0, (number as usize + 1).next_power_of_two());
            wider[..self.direct.len()].copy_from_slice(&self.direct);
            // The hashed ids that now have a slot move there.
            self.hashed.retain(|&number, user| {
                let Some(slot) = wider.get_mut(number as usize) else { return true };
                *slot = *user + 1;
                false
            });
            self.direct = wider;
        }
        let user = if number < self.direct.len() as u64 {
            let slot = &mut self.direct[number as usize];
            *slot = if *slot == 0 { new as u32 + 1 } else { *slot };
            *slot - 1
        } else {
            *self.hashed.entry(number).or_insert(new as u32)
        };
        if user as usize == new {
            self.numbers.push(number);
        }
        Ok(user)
    }

    pub fn finish(self) -> Result<Numbering, Error> {
        if let Some(users) = self.text {
            return Ok(Numbering { users, finals: None });
        }
        let mut large: Vec<(u64, u32)> = self.hashed.into_iter().collect();
        large.par_sort_unstable();
        let small = (0..).zip(&self.direct).filter_map(|(number, user)| Some((number, user.checked_sub(1)?)));
        // Every hashed id is above every direct one, so the two in turn are in numeric order.
        let mut sorted = self.numbers;
        let mut finals = fjvote_graph::pages::filled(0, small.clone().count() + large.len());
        for (position, (number, user)) in small.chain(large).enumerate() {
            sorted[position] = number;
            finals[user as usize] = position as u32;
        }
        let dense = sorted.last().is_none_or(|&last| last + 1 == sorted.len() as u64);
        let users = if dense { Users::numbered(sorted.len())? } else { spell(sorted)? };
        Ok(Numbering { users, finals: Some(finals) })
    }
}

/// Users whose ids are these numbers, which must differ.
fn spell(numbers: Vec<u64>) -> Result<Users, Error> {
    let mut users = Users::default();
    let mut id = String::new();
    for number in numbers {
        id.clear();
        write!(id, "{number}").expect("writing to a string cannot fail");
        users.push_new(&id)?;
    }
    Ok(users)
}
