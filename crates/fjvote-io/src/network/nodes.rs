//! Node attributes as they are read.

use crate::people::table::UserTable;
use crate::table::Batch;

/// Room for an opinion and a stubbornness for every candidate, and as many other attributes.
const MOST_ATTRIBUTES: usize = 4 * fjvote_graph::MAX_CANDIDATES;

#[derive(Default)]
pub(crate) struct Nodes {
    names: Vec<String>,
    batches: Vec<Batch>,
    /// The user of each row. A node without any value has no row.
    users: Vec<u32>,
}

impl Nodes {
    /// Of two values with one name, the first counts.
    pub fn add(&mut self, user: u32, values: &[(String, String)], line: u64) -> Result<(), &'static str> {
        let mut cells: Vec<Option<&str>> = Vec::new();
        for (name, value) in values {
            let column = self.names.iter().position(|known| known == name).unwrap_or_else(|| {
                self.names.push(name.clone());
                self.names.len() - 1
            });
            if column > MOST_ATTRIBUTES {
                return Err("the nodes have more than 4,096 different attributes; remove those not needed");
            }
            cells.resize(cells.len().max(column + 1), None);
            cells[column].get_or_insert(value);
        }
        if self.batches.last().is_none_or(Batch::is_full) {
            self.batches.push(Batch::default());
        }
        let batch = self.batches.last_mut().expect("one was just added");
        let rows = batch.len();
        cells.into_iter().for_each(|cell| batch.push(cell.unwrap_or_default()));
        batch.end_row(line);
        self.users.extend((batch.len() > rows).then_some(user));
        Ok(())
    }

    pub fn has(&self, attribute: &str) -> bool {
        self.names.iter().any(|name| name == attribute)
    }

    /// `finals` gives each user its final number.
    pub fn renumber(&mut self, finals: &[u32]) {
        for user in &mut self.users {
            *user = finals[*user as usize];
        }
    }

    pub fn into_table(self, file: &str) -> Option<UserTable> {
        let mut table = UserTable::new(file, self.batches);
        (table.names, table.users) = (self.names, Some(self.users));
        (table.has_header, table.incidental) = (true, true);
        (!table.names.is_empty()).then_some(table)
    }
}
