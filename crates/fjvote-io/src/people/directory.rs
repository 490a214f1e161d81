//! Finding the user whom another file means.

use std::sync::OnceLock;

use fjvote_graph::Users;
use foldhash::HashMap;

use crate::cell::id::{check_digits, folded};
use crate::cell::names::nearest;
use crate::error::quoted;

/// A misspelt id is compared with this many users.
const MOST_SUGGESTED: usize = 200_000;

/// In place of an id, this stands for all whom a table of amounts does not name.
pub(crate) const ALL_OTHERS: &str = "*";

pub(crate) struct Directory<'a> {
    pub users: &'a Users,
    /// What messages call one of them.
    pub noun: &'static str,
    /// The ids that the network's file gave the same users, where they now go by names.
    file_ids: Option<&'a Users>,
    /// The users whose ids change when they are [`folded`], by that form. None where two users share it.
    by_folded: OnceLock<HashMap<String, Option<u32>>>,
}

impl<'a> Directory<'a> {
    pub fn new(users: &'a Users) -> Self {
        Self { users, noun: "user", file_ids: None, by_folded: OnceLock::new() }
    }

    /// Districts are found as users are.
    pub fn of_districts(names: &'a Users) -> Self {
        Self { noun: "district", ..Self::new(names) }
    }

    pub fn with_file_ids(self, file_ids: Option<&'a Users>) -> Self {
        Self { file_ids, ..self }
    }

    /// The user with this id, or else the only one whose id is another spelling of it.
    pub fn find(&self, id: &str) -> Option<u32> {
        self.users.find(id).or_else(|| self.file_ids?.find(id)).or_else(|| self.by_spelling(id))
    }

    fn by_spelling(&self, id: &str) -> Option<u32> {
        let common = folded(id);
        match (self.users.find(&common), self.by_folded.get_or_init(|| self.fold_ids()).get(&*common)) {
            (Some(_), Some(_)) => None,
            (plain, other) => plain.or(*other.unwrap_or(&None)),
        }
    }

    fn fold_ids(&self) -> HashMap<String, Option<u32>> {
        let mut by_folded = HashMap::default();
        // The users at the start whose ids are their own numbers have one spelling.
        let (numbered, ..) = self.users.parts();
        for user in numbered as u32..self.users.len() as u32 {
            let id = self.users.id(user);
            let common = folded(&id);
            if common != id {
                by_folded.entry(common.into_owned()).and_modify(|shared| *shared = None).or_insert(Some(user));
            }
        }
        by_folded
    }

    /// Whether an id is no user's own, and another spelling of several.
    pub fn is_ambiguous(&self, id: &str) -> bool {
        self.find(id).is_none() && self.by_folded.get().is_some_and(|known| known.contains_key(&*folded(id)))
    }

    /// What to say of an id that is nobody's.
    pub fn unknown(&self, id: &str) -> String {
        let ids: Vec<_> = self.users.ids().take(MOST_SUGGESTED).collect();
        let hint = nearest(id, &ids).map_or("Correct it".into(), |near| format!("Did you mean {}?", quoted(near)));
        check_digits([id].into_iter()).err().unwrap_or(format!("there is no {} {}. {hint}", self.noun, quoted(id)))
    }
}
