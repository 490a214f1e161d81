//! What was read, and how it was understood.

use std::ops::Range;

use fjvote_graph::{Attribute, Campaign, Election, Influence, Users};

use crate::error::{Error, some_of};
use crate::network::Graph;
use crate::options::ReadOptions;
use crate::people::amounts::{self, Amount};
use crate::people::directory::Directory;
use crate::people::lists;
use crate::source::Location;

/// The format of what came from no file.
pub(crate) const FROM_MEMORY: &str = "memory";

/// What was read: a network, an election if there were opinions, and how it was understood.
#[derive(Debug, Clone)]
pub struct Dataset {
    content: Content,
    pub(crate) graphs: Vec<Graph>,
    /// The ids that the file made up for users who go by names. Lists may use either.
    pub(crate) file_ids: Option<Users>,
    /// The columns that held the users in the table of the network, and in that of the opinions.
    pub(crate) id_columns: (Vec<usize>, Option<usize>),
    /// Why there is no election, if node attributes could give one in several ways.
    pub(crate) doubt: Option<String>,
    pub(crate) name: String,
    pub(crate) format: String,
    pub(crate) notes: Vec<String>,
    /// The positions of the notes that are about opinions alone.
    pub(crate) opinion_notes: Range<usize>,
    origin: String,
}

#[derive(Debug, Clone)]
enum Content {
    Election(Election),
    Network(Box<Users>, Vec<Attribute>),
}

impl Dataset {
    pub(crate) fn assemble(
        users: Users,
        graphs: Vec<Graph>,
        campaigns: Vec<Campaign>,
        stubbornness_range: Option<(f64, f64)>,
        attributes: Vec<Attribute>,
    ) -> Result<Self, fjvote_graph::Error> {
        if campaigns.is_empty() {
            return Ok(Self::of(Content::Network(Box::new(users), attributes), graphs));
        }
        let mut election = Election::new(users, campaigns)?;
        if let Some((low, high)) = stubbornness_range {
            election = election.with_stubbornness_range(low, high)?;
        }
        attributes.into_iter().try_fold(election, Election::with_attribute).map(Self::from)
    }

    fn of(content: Content, graphs: Vec<Graph>) -> Self {
        Self {
            content,
            graphs,
            file_ids: None,
            id_columns: Default::default(),
            doubt: None,
            name: String::new(),
            format: FROM_MEMORY.into(),
            notes: Vec::new(),
            opinion_notes: 0..0,
            origin: String::new(),
        }
    }

    /// Sets the line that says where the data comes from, such as its credit or that it is synthetic. Snapshots keep it.
    #[must_use]
    pub fn with_origin(mut self, origin: impl Into<String>) -> Self {
        self.origin = origin.into();
        self
    }

    /// The election, or an error that says how to add opinions.
    ///
    /// # Errors
    /// If only a network was read.
    pub fn election(&self) -> Result<&Election, Error> {
        match &self.content {
            Content::Election(election) => Ok(election),
            Content::Network(..) if let Some(doubt) = &self.doubt => Err(Error::new("", doubt)),
            Content::Network(_, attributes) => {
                let names = some_of(attributes.iter().map(Attribute::name));
                let label = if names.is_empty() { names } else { format!(", or use --label with one of {names}") };
                Err(Error::new(&self.name, format!("it has no opinions; add a table of them with --opinions{label}")))
            }
        }
    }

    /// The users.
    pub fn users(&self) -> &Users {
        match &self.content {
            Content::Election(election) => election.users(),
            Content::Network(users, _) => users,
        }
    }

    /// One campaign a candidate; none without opinions.
    pub fn campaigns(&self) -> &[Campaign] {
        self.election().map_or(&[], Election::campaigns)
    }

    /// The labels that users carry.
    pub fn attributes(&self) -> Vec<&Attribute> {
        match &self.content {
            Content::Election(election) => election.attributes().collect(),
            Content::Network(_, attributes) => attributes.iter().collect(),
        }
    }

    /// The distinct influence matrices: one, unless candidates have weights of their own.
    pub fn graphs(&self) -> impl ExactSizeIterator<Item = &Influence> {
        self.graphs.iter().map(|graph| &graph.influence)
    }

    /// Puts what `replace` makes of it in place of the graph, if this is an election with just one.
    ///
    /// # Panics
    /// If the new graph has another number of users.
    #[doc(hidden)]
    pub fn replace_graph(&mut self, replace: impl FnOnce(&Influence) -> Influence) {
        if let ([graph], Content::Election(election)) = (&mut self.graphs[..], &mut self.content) {
            graph.influence = replace(&graph.influence);
            election.set_influence(&graph.influence);
        }
    }

    /// The distinct directed edges that have a positive weight for any candidate, self-loops included.
    pub fn edge_count(&self) -> usize {
        match &self.graphs[..] {
            [only] => only.influence.edge_count(),
            _ => (0..self.users().len() as u32).map(|user| self.influencers(user).len()).sum(),
        }
    }

    /// Those who influence a user about any candidate, in rising order.
    pub(crate) fn influencers(&self, user: u32) -> Vec<u32> {
        let mut sources: Vec<u32> = self.graphs().flat_map(|graph| graph.influencers(user).0).copied().collect();
        sources.sort_unstable();
        sources.dedup();
        sources
    }

    pub(crate) fn directory(&self) -> Directory<'_> {
        Directory::new(self.users()).with_file_ids(self.file_ids.as_ref())
    }

    /// The user whom each of these ids means, as in a list: `2.0` finds the user `2`.
    #[doc(hidden)]
    pub fn find_users(&self, ids: impl IntoIterator<Item = impl AsRef<str>>) -> Vec<Option<u32>> {
        let directory = self.directory();
        ids.into_iter().map(|id| directory.find(id.as_ref())).collect()
    }

    /// What [`read_users`](crate::read_users) gives for these users, and notes on what was assumed.
    ///
    /// # Errors
    /// As that function.
    pub fn read_users(
        &self,
        list: impl Into<Location>,
        options: &ReadOptions,
    ) -> Result<(Vec<u32>, Vec<String>), Error> {
        lists::read(&list.into(), &self.directory(), options)
    }

    /// An amount for each user from a table of ids and numbers, and notes on what was assumed. A user whom the table leaves
    /// out gets the amount of its row `*`, or else NaN, which [`Amount::check_covers`] refuses.
    ///
    /// # Errors
    /// If the table cannot be read, names somebody who is not a user, has an amount that is out of range, or gives a user
    /// two different amounts.
    pub fn read_amounts(
        &self,
        table: impl Into<Location>,
        amount: Amount,
        options: &ReadOptions,
    ) -> Result<(Vec<f64>, Vec<String>), Error> {
        amounts::read(&table.into(), &self.directory(), amount, options)
    }

    /// The columns that held the users in the table of the network, and in that of the opinions, from 0.
    #[doc(hidden)]
    pub fn id_columns(&self) -> (&[usize], Option<usize>) {
        (&self.id_columns.0, self.id_columns.1)
    }

    /// The input, as it was named.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What the input was found to be: the name of a [`Format`](crate::Format), `folder`, `example` or `memory`.
    pub fn format(&self) -> &str {
        &self.format
    }

    /// Where the data comes from, if the input says.
    pub fn origin(&self) -> &str {
        &self.origin
    }

    /// Every assumption made and every row dropped.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Those of the notes that matter to the network, whatever the opinions.
    #[doc(hidden)]
    pub fn network_notes(&self) -> impl Iterator<Item = &str> {
        let notes = self.notes.iter().enumerate();
        notes.filter(|(position, _)| !self.opinion_notes.contains(position)).map(|(_, note)| note.as_str())
    }
}

impl From<Election> for Dataset {
    fn from(election: Election) -> Self {
        let groups = election.groups_by_influence();
        let campaigns = election.campaigns();
        // A graph names its candidates only if there are several graphs.
        let graph = |group: &Vec<usize>| {
            let names =
                group.iter().filter(|_| groups.len() > 1).map(|&candidate| campaigns[candidate].name().to_owned());
            Graph { candidates: names.collect(), influence: campaigns[group[0]].influence().clone() }
        };
        let graphs = groups.iter().map(graph).collect();
        Self::of(Content::Election(election), graphs)
    }
}
