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

    /// A remark on the users that are no node, if there are nodes. `finals` gives each user its final number.
    pub fn unlisted(&self, users: &Users, finals: Option<&[u32]>) -> Option<String> {
        let mut is_listed = vec![self.users.is_empty(); users.len()];
        for &user in &self.users {
            is_listed[finals.map_or(user, |finals| finals[user as usize]) as usize] = true;
        }
        let unlisted: Vec<u32> = (0..).zip(is_listed).filter(|(_, listed)| !listed).map(|(user, _)| user).collect();
        let examples = some_of(unlisted.iter().map(|&user| users.id(user)));
        let added = count(unlisted.len(), "user");
        (!unlisted.is_empty()).then(|| format!("added {added} that edges name and the list of nodes lacks: {examples}"))
    }

    /// `finals` gives each user its final number.
    pub fn into_table(self, file: &str, finals: Option<&[u32]>) -> Option<UserTable> {
        let users = self.users.into_iter().map(|user| finals.map_or(user, |finals| finals[user as usize])).collect();
        let UserTable { names, columns, lines, .. } = self.table;
        (!names.is_empty()).then(|| UserTable {
            names,
            columns,
            lines,
            ..UserTable::new(file, users).as_node_attributes()
        })
    }
}
