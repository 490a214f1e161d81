//! What every reader of a network produces, and the builder that turns edges as written into it.

use std::sync::Arc;

use fjvote_graph::{Attribute, Edges, Influence, MAX_USERS, Users};

use crate::error::{count, quoted};
use crate::ids::Ids;
use crate::number::{Fault, Style};
use crate::sheet::{Nodes, UserTable};
use crate::{Error, ReadOptions};

#[derive(Default)]
pub(crate) struct Network {
    pub users: Users,
    /// The weights, each with the candidates that use it. One with none serves all the others.
    pub graphs: Vec<(Vec<String>, Influence)>,
    /// Node attributes.
    pub nodes: Option<UserTable>,
    pub stances: Vec<Stance>,
    pub attributes: Vec<Attribute>,
    pub notes: Vec<String>,
    /// What a snapshot says of where its data comes from.
    pub origin: String,
}

/// What users think of one candidate.
pub(crate) struct Stance {
    pub name: String,
    pub opinions: Vec<f64>,
    pub stubbornness: Option<Arc<Vec<f64>>>,
}

pub(crate) struct Builder<'a> {
    pub file: String,
    pub options: &'a ReadOptions,
    pub ids: Ids,
    pub nodes: Nodes,
    pub notes: Vec<String>,
    layers: Vec<(Option<String>, Edges)>,
    edges: u64,
    zeros: u64,
    two_way: u64,
    unweighted: u64,
}

impl<'a> Builder<'a> {
    pub fn new(file: &str, options: &'a ReadOptions) -> Self {
        let layers = vec![(None, Edges::default())];
        Self {
            file: file.into(),
            options,
            ids: Ids::default(),
            nodes: Nodes::default(),
            notes: Vec::new(),
            layers,
            edges: 0,
            zeros: 0,
            two_way: 0,
            unweighted: 0,
        }
    }

    pub fn error(&self, line: u64, message: impl std::fmt::Display) -> Error {
        Error::new(&self.file, message).at(line)
    }

    pub fn note(&mut self, note: impl std::fmt::Display) {
        self.notes.push(format!("{}: {note}", self.file));
    }

    pub fn user(&mut self, id: &str, line: u64) -> Result<u32, Error> {
        if id.trim().is_empty() {
            return Err(self.error(line, "a user id is missing; fill it in or remove the entry"));
        }
        self.ids.intern(id.trim()).map_err(|error| self.error(line, error))
    }

    /// Adds the users of a header that numbers them from `first`, unless the file is far too small to bear the count out.
    pub fn declare_users(&mut self, first: u64, users: u64, line: u64) -> Result<(), Error> {
        check_declared(users, self.edges + self.ids.len() as u64).map_err(|message| self.error(line, message))?;
        for number in first..first + users {
            self.ids.intern_parsed(Some(number), || "").map_err(|error| self.error(line, error))?;
        }
        Ok(())
    }

    /// The layer of one candidate's own weights. Layer 0 holds the common ones.
    pub fn layer(&mut self, candidate: &str, line: u64) -> Result<usize, Error> {
        if let Some(layer) = self.layers.iter().position(|layer| layer.0.as_deref() == Some(candidate)) {
            return Ok(layer);
        }
        if self.layers.len() > fjvote_graph::MAX_CANDIDATES {
            return Err(self.error(line, fjvote_graph::Error::CandidateCount(self.layers.len())));
        }
        self.layers.push((Some(candidate.into()), Edges::default()));
        Ok(self.layers.len() - 1)
    }

    /// Adds an edge as the file has it. The options turn it round or double it.
    #[inline]
    pub fn edge(&mut self, layer: usize, (from, to): (u32, u32), weight: f64, undirected: bool) {
        let (from, to) = if self.options.reverse { (to, from) } else { (from, to) };
        self.edges += 1;
        self.two_way += u64::from(undirected);
        if weight == 0.0 {
            self.zeros += u64::from(layer == 0);
            return;
        }
        self.layers[layer].1.push(from, to, weight);
        if (undirected || self.options.undirected) && from != to {
            self.layers[layer].1.push(to, from, weight);
        }
    }

    /// Adds an edge whose weights are among its attributes, as `weight` or `weight:NAME`.
    pub fn edge_with(
        &mut self,
        ends: (u32, u32),
        attributes: &[(String, String)],
        undirected: bool,
        line: u64,
    ) -> Result<(), Error> {
        let named = |names: &[&str]| attributes.iter().find(|pair| crate::names::is_any(&pair.0, names));
        let common = match &self.options.weight_column {
            Some(wanted) => named(&[&crate::names::key(wanted)]),
            None => named(&["weight"]).or_else(|| named(&["value", "weights"])),
        };
        let parse = |cell: &str| {
            weight(cell, Style::PLAIN, self.options).map_err(|message| Error::new(&self.file, message).at(line))
        };
        let own = attributes.iter().filter_map(|pair| Some((crate::names::after_prefix(&pair.0, "weight")?, &pair.1)));
        let own: Vec<(&str, f64)> = own
            .filter(|_| !self.options.unweighted)
            .map(|(name, cell)| Ok((name, parse(cell)?)))
            .collect::<Result<_, Error>>()?;
        let common = common.filter(|_| !self.options.unweighted).map(|pair| parse(&pair.1)).transpose()?;
        for (candidate, weight) in own {
            let layer = self.layer(candidate, line)?;
            self.edge(layer, ends, weight, undirected);
        }
        self.unweighted += u64::from(common.is_none());
        self.edge(0, ends, common.or(self.options.missing_weight).unwrap_or(1.0), undirected);
        Ok(())
    }

    /// Counts edges that the reader gave weight 1 for want of another.
    pub fn count_unweighted(&mut self, edges: u64) {
        self.unweighted += edges;
    }

    pub fn finish(mut self) -> Result<Network, Error> {
        let weighted = self.unweighted < self.edges && self.layers.len() == 1;
        if let Some(wanted) =
            self.options.weight_column.as_ref().filter(|_| self.edges > 0 && self.unweighted == self.edges)
        {
            return Err(
                self.error(0, format!("no edge has the attribute {} that --weight-column names", quoted(wanted)))
            );
        }
        if self.unweighted > 0 && weighted {
            self.note(format!(
                "{} without a weight got weight {}",
                count(self.unweighted, "edge"),
                self.options.missing_weight.unwrap_or(1.0)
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
        let file = self.file;
        let (users, finals) = self.ids.finish().map_err(|error| Error::new(&file, error))?;
        let mut graphs = Vec::new();
        let only_own = self.layers.len() > 1 && self.layers[0].1.is_empty();
        for (candidate, mut edges) in self.layers.into_iter().skip(usize::from(only_own)) {
            if let Some(finals) = &finals {
                edges.renumber(|user| finals[user as usize]);
            }
            let written = edges.len();
            let influence = Influence::new(users.len(), edges).map_err(|error| Error::new(&file, error))?;
            if influence.edge_count() < written && graphs.is_empty() {
                let repeats = count(written - influence.edge_count(), "repeated edge");
                self.notes.push(format!("{file}: merged {repeats} by adding the weights"));
            }
            graphs.push((candidate.into_iter().collect(), influence));
        }
        let nodes = self.nodes.into_table(&file, finals.as_deref());
        Ok(Network { users, graphs, nodes, notes: self.notes, ..Network::default() })
    }
}

/// Refuses a count of users that so few entries cannot bear out, before anything is allocated for it.
pub(crate) fn check_declared(users: u64, entries: u64) -> Result<(), String> {
    if users > MAX_USERS as u64 {
        return Err(format!("the header declares {users} users, more than the limit of {MAX_USERS}"));
    }
    if users > (1 << 20) + 16 * entries {
        return Err(format!("the header declares {users} users for only {entries} entries; correct the count"));
    }
    Ok(())
}

/// The weight in a cell, or what is wrong with it.
#[inline]
pub(crate) fn weight(cell: &str, style: Style, options: &ReadOptions) -> Result<f64, String> {
    match style.parse(cell) {
        Ok(weight) if weight >= 0.0 => Ok(weight),
        Ok(_) => Err(format!(
            "the weight {} is negative; remove such edges, or ignore all weights with --unweighted",
            quoted(cell)
        )),
        Err(Fault::Missing) => options.missing_weight.ok_or_else(|| {
            Fault::Missing.describe("weight", cell) + "; fill it in, or give such edges one with --missing-weight"
        }),
        Err(Fault::Text) => {
            Err(Fault::Text.describe("weight", cell) + "; correct it, or use --weight-column or --unweighted")
        }
        Err(fault) => Err(fault.describe("weight", cell)),
    }
}
