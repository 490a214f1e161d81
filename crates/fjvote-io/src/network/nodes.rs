//! Node attributes as they are read.

use fjvote_graph::Users;

use crate::error::{count, some_of};
use crate::people::table::{Column, UserTable};

/// Room for an opinion and a stubbornness for every candidate, and as many other attributes.
const MOST_ATTRIBUTES: usize = 4 * fjvote_graph::MAX_CANDIDATES;

#[derive(Default)]
pub(crate) struct Nodes {
    table: UserTable,
    /// The user of each row.
    pub users: Vec<u32>,
}

impl Nodes {
    /// Of two values with one name, the first counts.
    pub fn add(&mut self, user: u32, values: &[(String, String)], line: u64) -> Result<(), &'static str> {
        let table = &mut self.table;
        let row = self.users.len();
        for (name, value) in values {
            let position = table.names.iter().position(|known| known == name).unwrap_or_else(|| {
                table.names.push(name.clone());
                table.columns.push(Column::empty(0));
                table.names.len() - 1
            });
            if position > MOST_ATTRIBUTES {
                return Err("the nodes have more than 4,096 different attributes; remove those not needed");
            }
            let column = &mut table.columns[position];
            (column.len()..row).for_each(|_| column.push(""));
            if column.len() == row {
                column.push(value.trim());
            }
        }
        self.users.push(user);
        table.lines.push(line);
        Ok(())
    }

    pub fn has(&self, attribute: &str) -> bool {
        self.table.names.iter().any(|name| name == attribute)
    }

    /// `finals` gives each user its final number.
    pub fn renumber(&mut self, finals: &[u32]) {
        for user in &mut self.users {
            *user = finals[*user as usize];
        }
    }

    /// A remark on the users that are no node, if there are nodes.
    pub fn unlisted(&self, users: &Users) -> Option<String> {
        let mut is_listed = vec![self.users.is_empty(); users.len()];
        for &user in &self.users {
            is_listed[user as usize] = true;
        }
        let unlisted: Vec<u32> = (0..).zip(is_listed).filter(|(_, listed)| !listed).map(|(user, _)| user).collect();
        let examples = some_of(unlisted.iter().map(|&user| users.id(user)));
        let added = count(unlisted.len(), "user");
        (!unlisted.is_empty()).then(|| format!("added {added} that edges name and the list of nodes lacks: {examples}"))
    }

    pub fn into_table(self, file: &str) -> Option<UserTable> {
        let UserTable { names, columns, lines, .. } = self.table;
        (!names.is_empty()).then(|| UserTable {
            names,
            columns,
            lines,
            ..UserTable::new(file, self.users).as_node_attributes()
        })
    }
}
