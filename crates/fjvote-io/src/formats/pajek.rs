//! Pajek networks and projects. Users go by their labels if each has its own, and otherwise by their numbers.

use crate::cell::columns::pasteable;
use crate::cell::number::Style;
use crate::error::{Error, MOST_SHOWN, NO_LINE, quoted, some_of};
use crate::network::{Builder, Names, check_user_limit, weight};
use crate::text::Text;

/// One more than a note or an error names, so that it can show that there are others.
const MOST_RELATIONS: usize = MOST_SHOWN + 1;

#[derive(Clone, Copy, Default)]
enum Section {
    #[default]
    Start,
    Vertices,
    Pairs {
        undirected: bool,
    },
    Lists {
        undirected: bool,
    },
    Matrix {
        entries: u64,
    },
    /// A partition or a vector, which has a `*Vertices` line of its own.
    Skipped {
        has_count: bool,
    },
}

#[derive(Clone, Copy)]
struct Vertices {
    count: u64,
    line: u64,
}

/// One kind of tie, as in `*Arcs :2 "dislikes"`.
struct Relation {
    number: String,
    /// Its number, if it has no other.
    name: String,
}

#[derive(Default)]
struct Parser {
    section: Section,
    vertices: Option<Vertices>,
    /// The number of the section's relation, if it has one.
    relation: Option<String>,
    /// The first few that were met, for messages.
    relations: Vec<Relation>,
    /// The numbers of those that `--weight-column` names.
    chosen: Vec<String>,
}

pub(super) fn read(mut text: Text, builder: &mut Builder) -> Result<(), Error> {
    let mut parser = Parser::default();
    text.for_each_line(|line, number| match line.trim() {
        line if line.is_empty() || line.starts_with(['%', '#']) => Ok(()),
        line if line.starts_with('*') => parser.heading(line, number, builder),
        line => parser.entry(line, number, builder),
    })?;
    parser.check_matrix(NO_LINE, builder)?;
    let vertices =
        parser.vertices.ok_or_else(|| builder.error(NO_LINE, "a Pajek file needs a network with a *Vertices line"))?;
    builder.declare_users(1, vertices.count, vertices.line)?;
    builder.names = Names::Labels;
    let names = some_of(parser.relations.iter().map(|relation| &relation.name));
    match &builder.options.weight_column {
        Some(wanted) if !parser.relations.is_empty() && parser.chosen.is_empty() => {
            Err(builder.error(NO_LINE, format!("there is no relation {}. The choices are {names}", quoted(wanted))))
        }
        // One of them may be dislike.
        None if parser.relations.len() > 1 => {
            let first = pasteable(&parser.relations[0].name);
            let mend = format!("pick one, as with --weight-column {first}, or join them with --weight-column '*'");
            Err(builder.error(NO_LINE, format!("it has the relations {names}; {mend}")))
        }
        _ => Ok(()),
    }
}

impl Parser {
    fn count(&self) -> u64 {
        self.vertices.map_or(0, |vertices| vertices.count)
    }

    fn check_matrix(&self, line: u64, builder: &Builder) -> Result<(), Error> {
        let needed = self.count() * self.count();
        match self.section {
            Section::Matrix { entries } if entries != needed => {
                let message =
                    format!("the matrix has {entries} entries, where {} vertices need {needed}", self.count());
                Err(builder.error(line, message))
            }
            _ => Ok(()),
        }
    }

    fn heading(&mut self, text: &str, line: u64, builder: &mut Builder) -> Result<(), Error> {
        self.check_matrix(line, builder)?;
        let (word, rest) = text.split_at(text.find(|c: char| c.is_whitespace() || c == ':').unwrap_or(text.len()));
        self.section = match (word.to_lowercase().as_str(), self.section) {
            ("*vertices", Section::Skipped { has_count: false }) => Section::Skipped { has_count: true },
            ("*network" | "*vertices", _) if self.vertices.is_some() => {
                let message = "the file holds a second network; save each network in a file of its own";
                return Err(builder.error(line, message));
            }
            ("*network", _) => Section::Start,
            ("*vertices", _) => {
                self.vertices = Some(vertices(rest, line).map_err(|message| builder.error(line, message))?);
                Section::Vertices
            }
            ("*arcs", _) => Section::Pairs { undirected: false },
            ("*edges", _) => Section::Pairs { undirected: true },
            ("*arcslist", _) => Section::Lists { undirected: false },
            ("*edgeslist", _) => Section::Lists { undirected: true },
            ("*matrix", _) => Section::Matrix { entries: 0 },
            ("*partition" | "*vector" | "*permutation" | "*cluster", _) => {
                builder.note(format!("skipped the section {}", quoted(text)));
                Section::Skipped { has_count: false }
            }
            _ => return Err(builder.error(line, format!("the section {} is not known; remove it", quoted(text)))),
        };
        // As in `*Arcs :2 "dislikes"`.
        self.relation = rest.trim_start().strip_prefix(':').map(|relation| {
            let relation = relation.trim_start();
            let (number, name) = relation.split_once(char::is_whitespace).unwrap_or((relation, relation));
            self.meet_relation(number, name.trim().trim_matches('"'), builder);
            number.to_owned()
        });
        Ok(())
    }

    fn meet_relation(&mut self, number: &str, name: &str, builder: &Builder) {
        let is_wanted =
            |wanted: &String| wanted == number || wanted == "*" || wanted.to_lowercase() == name.to_lowercase();
        if builder.options.weight_column.as_ref().is_some_and(is_wanted)
            && !self.chosen.iter().any(|known| known == number)
        {
            self.chosen.push(number.to_owned());
        }
        if self.relations.len() < MOST_RELATIONS && self.relations.iter().all(|known| known.number != number) {
            self.relations.push(Relation { number: number.to_owned(), name: name.to_owned() });
        }
    }

    /// Whether the lines of this relation are read.
    fn is_read(&self, relation: Option<&str>, builder: &Builder) -> bool {
        let picks_one = builder.options.weight_column.is_some() && !self.relations.is_empty();
        !picks_one || relation.is_some_and(|number| self.chosen.iter().any(|chosen| chosen == number))
    }

    fn vertex(&self, word: &str, line: u64, builder: &mut Builder) -> Result<u32, Error> {
        match word.parse::<u64>() {
            Ok(number) if (1..=self.count()).contains(&number) => builder.numbered_user(number, line),
            _ => Err(builder.error(line, format!("{} is not a vertex from 1 to {}", quoted(word), self.count()))),
        }
    }

    fn entry(&mut self, text: &str, line: u64, builder: &mut Builder) -> Result<(), Error> {
        let mut words = text.split_whitespace();
        let mut first = words.next().unwrap_or_default();
        // A line may have a relation of its own, as in `2: 1 3`.
        let own = first.strip_suffix(':').filter(|_| matches!(self.section, Section::Pairs { .. }));
        if let Some(number) = own {
            self.meet_relation(number, number, builder);
            first = words.next().unwrap_or_default();
        }
        let is_read = self.is_read(own.or(self.relation.as_deref()), builder);
        match self.section {
            Section::Skipped { .. } => {}
            Section::Start => return Err(builder.error(line, "expected *Vertices before any data")),
            Section::Vertices => {
                let user = self.vertex(first, line, builder)?;
                let in_quotes =
                    text[first.len()..].trim_start().strip_prefix('"').and_then(|rest| rest.split('"').next());
                let label = in_quotes.or(words.next()).map(|label| ("label".to_owned(), label.to_owned()));
                builder.node(user, label.as_slice(), line)?;
            }
            Section::Pairs { .. } | Section::Lists { .. } if !is_read => {}
            Section::Pairs { undirected } => {
                let from = self.vertex(first, line, builder)?;
                let to = self.vertex(words.next().unwrap_or_default(), line, builder)?;
                // Drawing options such as `c Blue` may follow in place of a weight.
                let is_option = |word: &str| word.len() <= 2 && word.starts_with(char::is_alphabetic) && word != "NA";
                let cell = words.next().filter(|word| !is_option(word));
                match cell.filter(|_| !builder.options.unweighted) {
                    Some(cell) => {
                        let weight = weight::of_edge(cell, Style::PLAIN, builder.options);
                        let weight = weight.map_err(|message| builder.error(line, message))?;
                        builder.edge(Builder::COMMON_LAYER, (from, to), weight, undirected);
                    }
                    None if self.chosen.is_empty() => builder.unweighted_edge((from, to), undirected),
                    // `--weight-column` named a relation. Unweighted edges would make the builder call it unknown.
                    None => builder.edge(
                        Builder::COMMON_LAYER,
                        (from, to),
                        weight::when_absent(builder.options),
                        undirected,
                    ),
                }
            }
            Section::Lists { undirected } => {
                let from = self.vertex(first, line, builder)?;
                for word in words {
                    let to = self.vertex(word, line, builder)?;
                    builder.edge(Builder::COMMON_LAYER, (from, to), 1.0, undirected);
                }
            }
            Section::Matrix { entries } => self.matrix_line(text, entries, is_read, line, builder)?,
        }
        Ok(())
    }

    /// `entries` have come before this line. Rows may be broken anywhere.
    fn matrix_line(
        &mut self,
        text: &str,
        mut entries: u64,
        is_read: bool,
        line: u64,
        builder: &mut Builder,
    ) -> Result<(), Error> {
        let columns = self.count().max(1);
        for word in text.split_whitespace() {
            let weight = if is_read { weight::in_matrix(word, Style::PLAIN, builder.options) } else { Ok(0.0) };
            let weight = weight.map_err(|message| builder.error(line, message))?;
            if weight > 0.0 {
                let from = self.vertex(&(entries / columns + 1).to_string(), line, builder)?;
                let to = self.vertex(&(entries % columns + 1).to_string(), line, builder)?;
                builder.edge(Builder::COMMON_LAYER, (from, to), weight, false);
            }
            entries += 1;
        }
        self.section = Section::Matrix { entries };
        Ok(())
    }
}

/// From what follows `*Vertices`.
fn vertices(text: &str, line: u64) -> Result<Vertices, String> {
    let mut numbers = text.split_whitespace().map(|word| word.parse::<u64>().ok());
    let count = numbers.next().flatten().ok_or("*Vertices must be followed by their count")?;
    check_user_limit(count)?;
    if let Some(first) = numbers.next().flatten().filter(|first| (1..count).contains(first)) {
        return Err(format!(
            "this is a two-mode network, whose events or groups would vote too; project it onto its users, or if all \
             its vertices are users remove the {first} from this line"
        ));
    }
    Ok(Vertices { count, line })
}
