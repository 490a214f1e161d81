//! Ids that have passed through a float. `2` and `2.0` are one user, but where nothing disagrees ids stay as written.

use fjvote_graph::{Error, Users};

use super::ids::{Ids, Numbering};
use crate::cell::id::{FloatId, canonical_integer, plain};
use crate::error::{count, quoted};

/// Spreadsheets keep this many digits of a number, and fill up with zeros.
const SPREADSHEET_DIGITS: usize = 15;

/// So many of those zeros, and no other digit in their place, are no chance.
const TELLING_ZEROS: usize = 4;

/// Makes one user of each number that is written in two ways, with a remark on that. Ids that are all whole numbers are put
/// in numeric order. `declared` are the users that the file lists as nodes, which are different whatever their ids.
pub(super) fn reconcile(numbering: Numbering, declared: &[u32]) -> Result<(Numbering, Option<String>), Error> {
    let users = &numbering.users;
    // Only ids that are text can be floats, and those are still in the order that was given out.
    if numbering.finals.is_some() || users.ids().all(|id| FloatId::parse(&id).is_none()) {
        return Ok((numbering, None));
    }
    // Number the ids anew in their plain spelling, so that `finals` leads from each old user to its new one.
    let mut ids = Ids::default();
    let given: Vec<u32> = users.ids().map(|id| ids.intern(&plain(&id))).collect::<Result<_, _>>()?;
    let Numbering { users: merged, finals } = ids.finish()?;
    let finals: Vec<u32> = match finals {
        Some(finals) => given.into_iter().map(|user| finals[user as usize]).collect(),
        None => given,
    };
    // If that would merge two declared nodes, the file tells the spellings apart, and nothing changes.
    let distinct = |users: &mut dyn Iterator<Item = u32>| users.collect::<foldhash::HashSet<u32>>().len();
    if distinct(&mut declared.iter().map(|&user| finals[user as usize])) < distinct(&mut declared.iter().copied()) {
        return Ok((numbering, None));
    }
    // For each final user, the first spelling of its id.
    let mut first = vec![None; merged.len()];
    let mut remark = None;
    for (user, &last) in (0..).zip(&finals) {
        let earlier = *first[last as usize].get_or_insert(user);
        if earlier != user && remark.is_none() {
            remark = Some(same_user(&users.id(earlier), &users.id(user)));
        }
    }
    // If no two spellings met, the ids stay as written and only take the new order.
    let users = match remark {
        Some(_) => merged,
        None => Users::from_ids(first.into_iter().flatten().map(|user| users.id(user)))?,
    };
    Ok((Numbering { users, finals: Some(finals) }, remark))
}

pub(crate) fn same_user(one: &str, other: &str) -> String {
    format!("ids such as {} and {} are the same number, so they are one user", quoted(one), quoted(other))
}

/// A remark if some of these ids have lost digits.
pub(crate) fn lost_digits(ids: impl Iterator<Item = impl AsRef<str>>) -> Option<String> {
    let mut rounded = Suspects::default();
    let mut padded = Suspects::default();
    let mut zeros = 0;
    let mut all_padded = true;
    for id in ids {
        let id = id.as_ref();
        if canonical_integer(id).is_none() {
            if FloatId::parse(id).is_some_and(|float| float.is_rounded) {
                rounded.add(id);
            }
        } else if id.len() > SPREADSHEET_DIGITS {
            padded.add(id);
            zeros += id.len() - SPREADSHEET_DIGITS;
            all_padded &= id[SPREADSHEET_DIGITS..].bytes().all(|digit| digit == b'0');
        }
    }
    let Suspects { ids, example } =
        if rounded.ids == 0 && all_padded && zeros >= TELLING_ZEROS { padded } else { rounded };
    (ids > 0).then(|| {
        format!(
            "{} (such as {}) seem to have been rounded and have lost digits, so different users may have become one; \
             export the ids again as text",
            count(ids, "id"),
            quoted(&example)
        )
    })
}

#[derive(Default)]
struct Suspects {
    ids: usize,
    example: String,
}

impl Suspects {
    fn add(&mut self, id: &str) {
        if self.ids == 0 {
            self.example = id.to_owned();
        }
        self.ids += 1;
    }
}
