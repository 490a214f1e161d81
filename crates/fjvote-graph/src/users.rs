use std::borrow::Cow;
use std::hash::BuildHasher;
use std::sync::OnceLock;

use foldhash::fast::RandomState;
use hashbrown::HashTable;

use crate::{Error, MAX_USERS};

/// The users' ids, as text and as they were written. Memory does not depend on how large a numeric id is.
#[derive(Debug, Clone, Default)]
pub struct Users {
    /// The first this many users have their own number as id, and take no memory.
    numbered: usize,
    /// The ids of the others, joined, and where each ends. An *entry* is a position among those.
    text: String,
    ends: Vec<usize>,
    hasher: RandomState,
    /// The entries, by the hash of their text.
    index: OnceLock<HashTable<u32>>,
}

impl Users {
    /// Users whose ids are `0` to `count - 1`.
    ///
    /// # Errors
    /// If that is more than [`MAX_USERS`].
    pub fn numbered(count: usize) -> Result<Self, Error> {
        if count > MAX_USERS {
            return Err(Error::TooManyUsers(count));
        }
        Ok(Self { numbered: count, ..Self::default() })
    }

    /// Users with these ids, which must differ.
    ///
    /// # Errors
    /// If an id is repeated, or there are more than [`MAX_USERS`].
    pub fn from_ids(ids: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self, Error> {
        let mut users = Self::default();
        for id in ids {
            let expected = users.len();
            if users.intern(id.as_ref())? as usize != expected {
                return Err(Error::RepeatedUser(id.as_ref().to_owned()));
            }
        }
        Ok(users)
    }

    /// How many users there are.
    pub fn len(&self) -> usize {
        self.numbered + self.ends.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The id of a user.
    ///
    /// # Panics
    /// If there is no such user.
    pub fn id(&self, user: u32) -> Cow<'_, str> {
        match (user as usize).checked_sub(self.numbered) {
            Some(entry) => Cow::Borrowed(entry_text(&self.text, &self.ends, entry)),
            None => Cow::Owned(user.to_string()),
        }
    }

    /// Every id, in the users' order.
    pub fn ids(&self) -> impl ExactSizeIterator<Item = Cow<'_, str>> {
        (0..self.len() as u32).map(|user| self.id(user))
    }

    /// The user with this id. The first call builds an index.
    pub fn find(&self, id: &str) -> Option<u32> {
        // `007` and `+7` parse as 7 too, and are other ids.
        let canonical = id == "0" || id.starts_with(['1', '2', '3', '4', '5', '6', '7', '8', '9']);
        if self.numbered > 0
            && canonical
            && let Some(user) = id.parse::<u32>().ok().filter(|&user| (user as usize) < self.numbered)
        {
            return Some(user);
        }
        let text = |&entry: &u32| entry_text(&self.text, &self.ends, entry as usize);
        let index = self.index.get_or_init(|| {
            let mut index = HashTable::with_capacity(self.ends.len());
            for entry in 0..self.ends.len() as u32 {
                index.insert_unique(self.hasher.hash_one(text(&entry)), entry, |e| self.hasher.hash_one(text(e)));
            }
            index
        });
        index.find(self.hasher.hash_one(id), |entry| text(entry) == id).map(|entry| entry + self.numbered as u32)
    }

    /// The user with this id, who is added at the end if new.
    ///
    /// # Errors
    /// If it is new, and there are [`MAX_USERS`] already.
    pub fn intern(&mut self, id: &str) -> Result<u32, Error> {
        self.find(id).map_or_else(|| self.push_new(id), Ok)
    }

    /// Adds a user whose id the caller knows to be new.
    ///
    /// # Errors
    /// If there are [`MAX_USERS`] already.
    #[doc(hidden)]
    pub fn push_new(&mut self, id: &str) -> Result<u32, Error> {
        let user = self.len();
        if user >= MAX_USERS {
            return Err(Error::TooManyUsers(user + 1));
        }
        self.text.push_str(id);
        self.ends.push(self.text.len());
        if let Some(index) = self.index.get_mut() {
            let rehash = |&entry: &u32| self.hasher.hash_one(entry_text(&self.text, &self.ends, entry as usize));
            index.insert_unique(self.hasher.hash_one(id), (user - self.numbered) as u32, rehash);
        }
        Ok(user as u32)
    }

    /// The count of numbered users, then the other ids joined, and where each of those ends.
    #[doc(hidden)]
    pub fn parts(&self) -> (usize, &str, &[usize]) {
        (self.numbered, &self.text, &self.ends)
    }

    /// The inverse of [`Users::parts`]. It does not check that the ids differ.
    ///
    /// # Errors
    /// If `ends` do not cut all of `text` at whole characters, or there are more users than [`MAX_USERS`].
    #[doc(hidden)]
    pub fn from_parts(numbered: usize, text: String, ends: Vec<usize>) -> Result<Self, Error> {
        Self::numbered(numbered.saturating_add(ends.len()))?;
        let whole = ends.last().copied().unwrap_or(0) == text.len();
        if !whole || !ends.is_sorted() || !ends.iter().all(|&end| text.is_char_boundary(end)) {
            return Err(Error::Malformed("the user ids are not cut at whole characters"));
        }
        Ok(Self { numbered, text, ends, ..Self::default() })
    }
}

impl PartialEq for Users {
    fn eq(&self, other: &Self) -> bool {
        self.ids().eq(other.ids())
    }
}

fn entry_text<'a>(text: &'a str, ends: &[usize], entry: usize) -> &'a str {
    &text[if entry == 0 { 0 } else { ends[entry - 1] }..ends[entry]]
}
