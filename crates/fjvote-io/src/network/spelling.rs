//! Making one user of the spellings of one id: `Bob` and `bob`, `007` and `7`, `2.0` and `2`.

use fjvote_graph::{Error, Users};
use foldhash::{HashMap, HashSet};

use super::ids::{Ids, Numbering};
use crate::cell::id::{FloatId, folded, plain};
use crate::error::quoted;

/// Merges the spellings, with a remark on that, and puts ids that are all whole numbers in numeric order.
///
/// Spellings are different users after all if the file `declared` them as nodes, or the table of users has them.
/// `listed` gives that table's ids, and is asked only if it matters.
pub(super) fn reconcile(
    numbering: Numbering,
    declared: &[u32],
    listed: impl FnOnce(&Users) -> Option<Users>,
) -> Result<(Numbering, Option<String>), Error> {
    // Only ids that are text have spellings, and those are still in the order that was given out.
    if numbering.finals.is_some() {
        return Ok((numbering, None));
    }
    let users = &numbering.users;
    let firsts = first_spellings(users, declared, listed);
    if firsts.is_empty() && users.ids().all(|id| FloatId::parse(&id).is_none()) {
        return Ok((numbering, None));
    }
    // Number the ids anew in their first spelling and plain digits, so that `finals` leads from each old user to the new.
    let mut ids = Ids::default();
    let intern = |user: u32| ids.intern(&plain(&users.id(*firsts.get(&user).unwrap_or(&user))));
    let given: Vec<u32> = (0..users.len() as u32).map(intern).collect::<Result<_, _>>()?;
    let Numbering { users: merged, finals } = ids.finish()?;
    let finals: Vec<u32> = match finals {
        Some(finals) => given.into_iter().map(|user| finals[user as usize]).collect(),
        None => given,
    };
    // If that would merge two declared nodes, the file tells 2 from 2.0, and nothing changes.
    let distinct = |users: &mut dyn Iterator<Item = u32>| users.collect::<HashSet<u32>>().len();
    if distinct(&mut declared.iter().map(|&user| finals[user as usize])) < distinct(&mut declared.iter().copied()) {
        return Ok((numbering, None));
    }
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

/// For each user whose id is a later spelling of another's, that other.
fn first_spellings(users: &Users, declared: &[u32], listed: impl FnOnce(&Users) -> Option<Users>) -> HashMap<u32, u32> {
    // Most ids are their own folded form, so only the others are gathered.
    let mut by_folded: HashMap<String, Vec<u32>> = HashMap::default();
    for (user, id) in (0..).zip(users.ids()) {
        let common = folded(&id);
        if common != id {
            let plain_one = users.find(&common);
            by_folded.entry(common.into_owned()).or_insert_with(|| Vec::from_iter(plain_one)).push(user);
        }
    }
    by_folded.retain(|_, spellings| spellings.len() > 1);
    if by_folded.is_empty() {
        return HashMap::default();
    }
    let listed = listed(users);
    let declared: HashSet<u32> = declared.iter().copied().collect();
    let is_own = |user: &&u32| {
        declared.contains(user) || listed.as_ref().is_some_and(|ids| ids.find(&users.id(**user)).is_some())
    };
    let mut firsts = HashMap::default();
    for spellings in by_folded.values().filter(|spellings| spellings.iter().filter(is_own).count() < 2) {
        let first = spellings.iter().min().copied().unwrap_or_default();
        firsts.extend(spellings.iter().map(|&user| (user, first)));
    }
    firsts
}

pub(crate) fn same_user(one: &str, other: &str) -> String {
    format!("ids such as {} and {} are read as one user", quoted(one), quoted(other))
}
