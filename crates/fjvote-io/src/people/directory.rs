//! Finding the user whom another file means.

use std::sync::OnceLock;

use fjvote_graph::Users;
use foldhash::HashMap;
use unicode_normalization::UnicodeNormalization;

use crate::cell::id::{FloatId, plain};
use crate::cell::names::nearest;
use crate::error::quoted;

/// A misspelt id is compared with this many users.
const MOST_SUGGESTED: usize = 200_000;

pub(crate) struct Directory<'a> {
    pub users: &'a Users,
    /// The ids that the network's file gave the same users, where they now go by names.
    file_ids: Option<&'a Users>,
    /// The users whose ids are written as floats, by their plain digits.
    floats: OnceLock<HashMap<String, u32>>,
}

impl<'a> Directory<'a> {
    pub fn new(users: &'a Users) -> Self {
        Self { users, file_ids: None, floats: OnceLock::new() }
    }

    pub fn with_file_ids(self, file_ids: Option<&'a Users>) -> Self {
        Self { file_ids, ..self }
    }

    pub fn find(&self, id: &str) -> Option<u32> {
        self.as_written(id).or_else(|| self.by_value(id)).or_else(|| self.file_ids?.find(id))
    }

    /// Accents may be letters of their own, or marks that follow, as macOS writes them.
    pub fn as_written(&self, id: &str) -> Option<u32> {
        match self.users.find(id) {
            None if !id.is_ascii() => {
                let composed = self.users.find(&id.nfc().collect::<String>());
                composed.or_else(|| self.users.find(&id.nfd().collect::<String>()))
            }
            found => found,
        }
    }

    /// The user whose id is the same whole number, where either has passed through a float.
    fn by_value(&self, id: &str) -> Option<u32> {
        if !id.starts_with(|first: char| first.is_ascii_digit() || first == '-') {
            return None;
        }
        let digits = plain(id);
        let floats = || {
            let entry = |(id, user): (std::borrow::Cow<str>, u32)| Some((FloatId::parse(&id)?.plain, user));
            self.users.ids().zip(0..).filter_map(entry).collect()
        };
        self.users.find(&digits).or_else(|| self.floats.get_or_init(floats).get(&*digits).copied())
    }

    /// What to say of an id that is nobody's.
    pub fn unknown(&self, id: &str) -> String {
        let ids: Vec<_> = self.users.ids().take(MOST_SUGGESTED).collect();
        let hint = nearest(id, &ids).map_or(String::new(), |near| format!(" Did you mean {}?", quoted(near)));
        let mend = match FloatId::parse(id) {
            Some(float) if float.is_rounded => "It was rounded and has lost digits, so save the ids as text",
            _ => "Use the ids that the network has",
        };
        format!("there is no user {}.{hint} {mend}", quoted(id))
    }
}
