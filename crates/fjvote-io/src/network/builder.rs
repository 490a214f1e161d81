//! Turning edges as a file has them into a network.

use fjvote_graph::{Edges, Influence, MAX_USERS, Users};

use super::ids::{Ids, Numbering};
use super::nodes::Nodes;
use super::parts::{Graph, Names, Network};
use super::spelling::reconcile;
use super::weight;
use crate::cell::id::check_digits;
use crate::error::{Error, NO_LINE, count, quoted, some_of};
use crate::options::ReadOptions;
use crate::source::Watch;

/// A header may declare this many users, and so many more for each entry in the file.
const FREE_USERS: u64 = 1 << 20;
const USERS_FOR_AN_ENTRY: u64 = 16;

/// Given the ids of a network, the ids in the table of opinions, if there is one. The two check each other.
pub(crate) type Roster<'a> = &'a (dyn Fn(&Users) -> Option<Users> + Sync);

/// The common weights, or one candidate's own.
struct Layer {
    candidate: Option<String>,
    edges: Edges,
}

pub(crate) struct Builder<'a> {
    pub file: String,
    pub options: &'a ReadOptions,
    pub ids: Ids,
    pub nodes: Nodes,
    /// In this format an edge should end only at nodes that are listed.
    pub lists_every_node: bool,
    pub names: Names,
    /// The users that the file lists one by one, as nodes or along a matrix.
    pub declared: Vec<u32>,
    /// Whether each edge is turned round.
    pub reverse: bool,
    pub id_columns: Vec<usize>,
    pub id_headings: Vec<String>,
    pub notes: Vec<String>,
    pub roster: Roster<'a>,
    watch: Watch<'a>,
    layers: Vec<Layer>,
    /// The edges as the file has them, once for each layer.
    edges: u64,
    /// Of those, the common ones of weight 0, the ones marked as undirected, and the ones without a weight.
    zeros: u64,
    two_way: u64,
    unweighted: u64,
}

impl<'a> Builder<'a> {
    /// The layer of the weights that all candidates share.
    pub const COMMON_LAYER: usize = 0;

    pub fn new(watch: Watch<'a>, options: &'a ReadOptions, roster: Roster<'a>) -> Self {
        let layers = vec![Layer { candidate: None, edges: Edges::default() }];
        Self {
            file: watch.file.clone(),
            watch,
            options,
            ids: Ids::default(),
            nodes: Nodes::default(),
            lists_every_node: false,
            names: Names::Ids,
            declared: Vec::new(),
            reverse: options.reverse,
            id_columns: Vec::new(),
            id_headings: Vec::new(),
            roster,
            notes: Vec::new(),
            layers,
            edges: 0,
            zeros: 0,
            two_way: 0,
            unweighted: 0,
        }
    }

    /// An error in this file. With [`NO_LINE`] it is about the file as a whole.
    pub fn error(&self, line: u64, message: impl std::fmt::Display) -> Error {
        Error::new(&self.file, message).at(line)
    }

    pub fn note(&mut self, note: impl std::fmt::Display) {
        self.notes.push(format!("{}: {note}", self.file));
    }

    /// The ids in the table of opinions, if there is one that matches the users so far.
    pub fn listed(&self) -> Option<Users> {
        (self.roster)(&self.ids.users().ok()?)
    }

    pub fn user(&mut self, id: &str, line: u64) -> Result<u32, Error> {
        if id.trim().is_empty() {
            return Err(self.error(line, "a user id is missing; fill it in or remove the entry"));
        }
        self.ids.intern(id.trim()).map_err(|error| self.error(line, error))
    }

    pub fn numbered_user(&mut self, number: u64, line: u64) -> Result<u32, Error> {
        self.ids.intern_number(number).map_err(|error| self.error(line, error))
    }

    /// Gives a user its node attributes.
    pub fn node(&mut self, user: u32, values: &[(String, String)], line: u64) -> Result<(), Error> {
        self.declared.push(user);
        self.nodes.add(user, values, line).map_err(|message| self.error(line, message))
    }

    /// Adds the users of a header that numbers them from `first`, unless the file is far too small to bear the count out.
    pub fn declare_users(&mut self, first: u64, users: u64, line: u64) -> Result<(), Error> {
        check_declared(users, self.edges + self.ids.len() as u64).map_err(|message| self.error(line, message))?;
        for number in first..first + users {
            self.numbered_user(number, line)?;
        }
        Ok(())
    }

    /// The layer of one candidate's own weights, which is added if it is new.
    pub fn layer(&mut self, candidate: &str, line: u64) -> Result<usize, Error> {
        if let Some(layer) = self.layers.iter().position(|layer| layer.candidate.as_deref() == Some(candidate)) {
            return Ok(layer);
        }
        if self.layers.len() > fjvote_graph::MAX_CANDIDATES {
            return Err(self.error(line, fjvote_graph::Error::CandidateCount(self.layers.len())));
        }
        self.layers.push(Layer { candidate: Some(candidate.into()), edges: Edges::default() });
        Ok(self.layers.len() - 1)
    }

    /// Adds an edge as the file has it. The options turn it round or double it.
    #[inline]
    pub fn edge(&mut self, layer: usize, (from, to): (u32, u32), weight: f64, undirected: bool) {
        let (from, to) = if self.reverse { (to, from) } else { (from, to) };
        self.edges += 1;
        if self.edges.is_multiple_of(Watch::EDGES_BETWEEN_LOOKS) {
            self.watch.after_edges(self.layers.iter().map(|layer| layer.edges.len()).sum());
        }
        self.two_way += u64::from(undirected);
        if weight == 0.0 {
            self.zeros += u64::from(layer == Self::COMMON_LAYER);
            return;
        }
        self.layers[layer].edges.push(from, to, weight);
        if (undirected || self.options.undirected) && from != to {
            self.layers[layer].edges.push(to, from, weight);
        }
    }

    /// Adds an edge that has no weight in a file where others may have one.
    pub fn unweighted_edge(&mut self, ends: (u32, u32), undirected: bool) {
        self.unweighted += 1;
        self.edge(Self::COMMON_LAYER, ends, weight::when_absent(self.options), undirected);
    }

    /// Counts edges that the reader gave weight 1 for want of another.
    pub fn count_unweighted(&mut self, edges: u64) {
        self.unweighted += edges;
    }

    /// Notes what was assumed about the edges.
    fn note_edges(&mut self) -> Result<(), Error> {
        let weighted = self.unweighted < self.edges && self.layers.len() == 1;
        if let Some(wanted) =
            self.options.weight_column.as_ref().filter(|_| self.edges > 0 && self.unweighted == self.edges)
        {
            return Err(
                self.error(NO_LINE, format!("no edge has the attribute {} that --weight-column names", quoted(wanted)))
            );
        }
        if self.unweighted > 0 && weighted {
            self.note(format!(
                "{} without a weight got weight {}",
                count(self.unweighted, "edge"),
                weight::when_absent(self.options)
            ));
        }
        if self.unweighted > 0 && self.layers.len() > 1 {
            self.note(format!(
                "for a candidate without weights of its own, {} without a common weight got weight {}",
                count(self.unweighted, "edge"),
                weight::when_absent(self.options)
            ));
        }
        if self.zeros > 0 {
            self.note(format!("left out {} of weight 0", count(self.zeros, "edge")));
        }
        if self.two_way > 0 {
            self.note(format!(
                "the file marks {} as undirected, so influence runs both ways",
                count(self.two_way, "edge")
            ));
        }
        Ok(())
    }

    /// Gives the users their final numbers, and sorts each layer into a graph.
    pub fn finish(mut self) -> Result<Network, Error> {
        self.note_edges()?;
        let file = self.file;
        let wrap = |error| Error::new(&file, error);
        let numbering = self.ids.finish().map_err(wrap)?;
        // The users at the start whose ids are their own numbers cannot have lost digits.
        let (numbered, ..) = numbering.users.parts();
        check_digits(numbering.users.ids().skip(numbered)).map_err(|problem| Error::new(&file, problem))?;
        let (Numbering { users, finals }, merging) = reconcile(numbering, &self.declared, self.roster).map_err(wrap)?;
        if let Some(finals) = &finals {
            self.nodes.renumber(finals);
            self.declared.iter_mut().for_each(|user| *user = finals[*user as usize]);
        }
        let unlisted = if self.lists_every_node { unlisted(&users, &self.declared) } else { None };
        self.notes.extend([merging, unlisted].into_iter().flatten().map(|remark| format!("{file}: {remark}")));
        let mut graphs = Vec::new();
        // The common layer comes first, and makes no graph if all weights are candidates' own.
        let only_own = self.layers.len() > 1 && self.layers[Self::COMMON_LAYER].edges.is_empty();
        for Layer { candidate, mut edges } in self.layers.into_iter().skip(usize::from(only_own)) {
            if let Some(finals) = &finals {
                edges.renumber(|user| finals[user as usize]);
            }
            let written = edges.len();
            self.watch.before_sorting(written)?;
            let influence = Influence::new(users.len(), edges).map_err(wrap)?;
            if influence.edge_count() < written && graphs.is_empty() {
                let repeats = count(written - influence.edge_count(), "repeated edge");
                self.notes.push(format!("{file}: merged {repeats} by adding the weights"));
            }
            graphs.push(Graph { candidates: candidate.into_iter().collect(), influence });
        }
        let nodes = self.nodes.into_table(&file);
        Ok(Network {
            users,
            graphs,
            nodes,
            names: self.names,
            id_columns: self.id_columns,
            id_headings: self.id_headings,
            notes: self.notes,
            ..Network::default()
        })
    }
}

/// A remark on the users that are no node, if there are nodes.
fn unlisted(users: &Users, nodes: &[u32]) -> Option<String> {
    let mut is_listed = vec![nodes.is_empty(); users.len()];
    nodes.iter().for_each(|&user| is_listed[user as usize] = true);
    let unlisted: Vec<u32> = (0..).zip(is_listed).filter(|(_, listed)| !listed).map(|(user, _)| user).collect();
    let examples = some_of(unlisted.iter().map(|&user| users.id(user)));
    let added = count(unlisted.len(), "user");
    (!unlisted.is_empty()).then(|| format!("added {added} that edges name and the list of nodes lacks: {examples}"))
}

/// Refuses a count of users that no file may have. It is for a header, when the entries are yet to be counted.
pub(crate) fn check_user_limit(users: u64) -> Result<(), String> {
    if users > MAX_USERS as u64 {
        return Err(format!("the header declares {users} users, more than the limit of {MAX_USERS}"));
    }
    Ok(())
}

/// Refuses a count of users that so few entries cannot bear out, before anything is allocated for it.
pub(crate) fn check_declared(users: u64, entries: u64) -> Result<(), String> {
    check_user_limit(users)?;
    if users > FREE_USERS + USERS_FOR_AN_ENTRY * entries {
        return Err(format!("the header declares {users} users for only {entries} entries; correct the count"));
    }
    Ok(())
}
