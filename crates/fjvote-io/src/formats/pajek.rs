//! Pajek networks. Users go by their labels if each has its own, and otherwise by their numbers.

use crate::Error;
use crate::error::quoted;
use crate::network::{Builder, Network, check_declared, weight};
use crate::number::Style;
use crate::text::Text;

#[derive(Clone, Copy, PartialEq)]
enum Section {
    Start,
    Vertices,
    Pairs {
        undirected: bool,
    },
    Lists {
        undirected: bool,
    },
    /// With the number of entries read.
    Matrix(u64),
    /// Partitions and vectors.
    Ignored,
}

struct Parser {
    section: Section,
    /// The count of vertices, and its line.
    declared: Option<(u64, u64)>,
}

pub(super) fn read(mut text: Text, mut builder: Builder) -> Result<Network, Error> {
    let mut parser = Parser { section: Section::Start, declared: None };
    text.for_each_line(|line, number| match line.trim() {
        line if line.is_empty() || line.starts_with(['%', '#']) => Ok(()),
        line if line.starts_with('*') => parser.heading(line, number, &mut builder),
        line => parser.entry(line, number, &mut builder),
    })?;
    parser.check_matrix(0, &builder)?;
    let (users, line) = parser.declared.ok_or_else(|| builder.error(0, "a Pajek file needs a *Vertices line"))?;
    builder.declare_users(1, users, line)?;
    builder.notes.extend(text.note);
    builder.finish().map(Network::named_by_labels)
}

impl Parser {
    fn users(&self) -> u64 {
        self.declared.map_or(0, |declared| declared.0)
    }

    fn check_matrix(&self, line: u64, builder: &Builder) -> Result<(), Error> {
        match self.section {
            Section::Matrix(entries) if entries != self.users().pow(2) => Err(builder.error(
                line,
                format!(
                    "the matrix has {entries} entries, where {} vertices need {}",
                    self.users(),
                    self.users().pow(2)
                ),
            )),
            _ => Ok(()),
        }
    }

    fn heading(&mut self, text: &str, line: u64, builder: &mut Builder) -> Result<(), Error> {
        self.check_matrix(line, builder)?;
        let mut words = text.split_whitespace();
        self.section = match words.next().unwrap_or_default().to_lowercase().as_str() {
            "*vertices" if self.section == Section::Ignored => Section::Ignored,
            "*network" | "*vertices" if self.declared.is_some() => {
                return Err(
                    builder.error(line, "the file holds a second network; save each network in a file of its own")
                );
            }
            "*network" => Section::Start,
            "*vertices" => {
                let users = words
                    .next()
                    .and_then(|count| count.parse().ok())
                    .ok_or_else(|| builder.error(line, "*Vertices must be followed by their count"))?;
                check_declared(users, u64::MAX / 32).map_err(|message| builder.error(line, message))?;
                self.declared = Some((users, line));
                Section::Vertices
            }
            "*arcs" => Section::Pairs { undirected: false },
            "*edges" => Section::Pairs { undirected: true },
            "*arcslist" => Section::Lists { undirected: false },
            "*edgeslist" => Section::Lists { undirected: true },
            "*matrix" => Section::Matrix(0),
            "*partition" | "*vector" | "*permutation" | "*cluster" => {
                builder.note(format!("skipped the section {}", quoted(text)));
                Section::Ignored
            }
            _ => return Err(builder.error(line, format!("the section {} is not known; remove it", quoted(text)))),
        };
        Ok(())
    }

    fn entry(&mut self, text: &str, line: u64, builder: &mut Builder) -> Result<(), Error> {
        let (users, options) = (self.users(), builder.options);
        let vertex = |word: &str, builder: &mut Builder| match word.parse::<u64>() {
            Ok(number) if (1..=users).contains(&number) => {
                builder.ids.intern_parsed(Some(number), || "").map_err(|error| builder.error(line, error))
            }
            _ => Err(builder.error(line, format!("{} is not a vertex from 1 to {users}", quoted(word)))),
        };
        let mut words = text.split_whitespace();
        let first = words.next().unwrap_or_default();
        match &mut self.section {
            Section::Ignored => {}
            Section::Start => return Err(builder.error(line, "expected *Vertices before any data")),
            Section::Vertices => {
                let user = vertex(first, builder)?;
                let label = text[first.len()..]
                    .trim_start()
                    .strip_prefix('"')
                    .and_then(|rest| rest.split('"').next())
                    .or(words.next());
                let values: Vec<_> = label.map(|label| ("label".to_owned(), label.to_owned())).into_iter().collect();
                builder.nodes.add(user, &values, line).map_err(|message| builder.error(line, message))?;
            }
            Section::Pairs { undirected } => {
                let ends = (vertex(first, builder)?, vertex(words.next().unwrap_or_default(), builder)?);
                // Drawing options such as `c Blue` may follow in place of a weight.
                let cell = words.next().filter(|word| word.len() > 2 || !word.starts_with(char::is_alphabetic));
                let values: Vec<_> = cell.map(|cell| ("weight".to_owned(), cell.to_owned())).into_iter().collect();
                builder.edge_with(ends, &values, *undirected, line)?;
            }
            Section::Lists { undirected } => {
                let from = vertex(first, builder)?;
                for word in words {
                    let to = vertex(word, builder)?;
                    builder.edge(0, (from, to), 1.0, *undirected);
                }
            }
            Section::Matrix(entries) => {
                for word in text.split_whitespace() {
                    let value = weight(word, Style::PLAIN, options).map_err(|message| builder.error(line, message))?;
                    if value > 0.0 {
                        let [from, to] =
                            [*entries / users.max(1), *entries % users.max(1)].map(|index| (index + 1).to_string());
                        let ends = (vertex(&from, builder)?, vertex(&to, builder)?);
                        builder.edge(0, ends, if options.unweighted { 1.0 } else { value }, false);
                    }
                    *entries += 1;
                }
            }
        }
        Ok(())
    }
}
