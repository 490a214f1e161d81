//! Edges with an end such as 99, which is either a code for nobody or a user. Only the whole list shows which.

use std::borrow::Cow;

use foldhash::{HashMap, HashSet};

use crate::cell::codes::neighbours;
use crate::cell::columns::pasteable;
use crate::cell::id::{plain, setting_and_id};
use crate::error::{Error, count, quoted};
use crate::network::Builder;

/// One end of an edge.
#[derive(Clone)]
pub(super) struct End<'a> {
    pub id: Cow<'a, str>,
    pub may_be_code: bool,
    /// It is one of `--missing-codes`, and does not only look like a code.
    pub is_stated: bool,
}

pub(super) struct CodedEdge {
    ends: [Option<End<'static>>; 2],
    /// One for each layer. A fault counts only if this is an edge.
    weights: Result<Vec<f64>, Error>,
    is_undirected: bool,
    line: u64,
}

impl CodedEdge {
    pub fn new(ends: [Option<End>; 2], weights: Result<Vec<f64>, Error>, is_undirected: bool, line: u64) -> Self {
        let own = |end: End| End {
            id: (if end.may_be_code { plain(&end.id) } else { Cow::from(&*end.id) }).into_owned().into(),
            ..end
        };
        Self { ends: ends.map(|end| end.map(own)), weights, is_undirected, line }
    }
}

/// Adds those of the edges whose ends are users after all, once all other edges are in the builder.
pub(super) fn settle(edges: Vec<CodedEdge>, layers: &[usize], builder: &mut Builder) -> Result<(), Error> {
    let are_users = judge(&edges, builder)?;
    let mut left_out = 0;
    for CodedEdge { ends, weights, is_undirected, line } in edges {
        let is_user = |end: &&End| !end.may_be_code || are_users[&*end.id];
        left_out += ends.iter().flatten().filter(|end| !is_user(end)).count();
        let [from, to] =
            ends.each_ref().map(|end| end.as_ref().filter(is_user).map(|end| builder.user(&end.id, line)).transpose());
        if let Some(ends) = from?.zip(to?) {
            layers.iter().zip(weights?).for_each(|(&layer, weight)| builder.edge(layer, ends, weight, is_undirected));
        }
    }
    if left_out > 0 {
        builder.note(format!("left out {} with one of --missing-codes", count(left_out, "cell")));
    }
    Ok(())
}

/// For each id in doubt, whether it is a user. It is if the opinions have it, or if it lies in a run of ids. A code may
/// well be meant for the opinions alone.
fn judge(edges: &[CodedEdge], builder: &Builder) -> Result<HashMap<String, bool>, Error> {
    let listed = if edges.is_empty() { None } else { builder.listed() };
    let sources: HashSet<&str> = edges.iter().filter_map(|edge| Some(&*edge.ends[0].as_ref()?.id)).collect();
    let mut are_users = HashMap::default();
    for (End { id, is_stated, .. }, line) in edges
        .iter()
        .flat_map(|edge| edge.ends.iter().flatten().filter(|end| end.may_be_code).map(|end| (end, edge.line)))
    {
        if are_users.contains_key(&**id) {
            continue;
        }
        let (setting, code) = setting_and_id(id);
        let is_known = |next: &str| {
            [next.to_owned(), format!("{next}.0")]
                .iter()
                .any(|next| builder.ids.find(&format!("{setting}{next}")).is_some())
        };
        let neighbours = neighbours(code, is_known);
        let begins_rows = sources.contains(&**id) && (neighbours > 0 || !is_stated);
        let is_user = begins_rows || neighbours == 2 || listed.as_ref().is_some_and(|ids| ids.find(id).is_some());
        if !is_user && !is_stated {
            let mend = format!(
                "if it means nobody say --missing-codes={}, and if it is a user give it a row in the opinions",
                pasteable(code)
            );
            return Err(builder.error(line, format!("{} looks like a code for a missing user; {mend}", quoted(code))));
        }
        are_users.insert(id.to_string(), is_user);
    }
    Ok(are_users)
}
