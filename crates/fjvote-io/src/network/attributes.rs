//! Edges whose weights are among named attributes, as in the graph formats.

use super::builder::Builder;
use super::weight;
use crate::cell::headings::{after_prefix, is_any, key};
use crate::cell::number::Style;
use crate::error::{Error, MOST_SHOWN};

/// The attributes of a node or an edge, each as its name and its value.
pub(crate) type Values = Vec<(String, String)>;

/// Attributes that hold numbers, and that nobody would take for weights.
const STRUCTURE: [&str; 9] = ["id", "source", "target", "from", "to", "key", "label", "networkxkey", "index"];

/// One more than a note names, so that it can show that there are others.
const MOST_UNUSED: usize = MOST_SHOWN + 1;

/// An edge that has a `value` and no `weight`. Only the end of the file shows whether that value is its weight.
struct Waiting {
    ends: (u32, u32),
    undirected: bool,
    weight: Result<f64, Error>,
}

#[derive(Default)]
pub(crate) struct AttributedEdges {
    /// Whether `value` is no weight. It is one in a file where no edge has a `weight`.
    ignores_value: bool,
    waiting: Vec<Waiting>,
    /// The names of attributes that hold numbers and are not used.
    unused: Vec<String>,
}

impl AttributedEdges {
    /// For a format that defines the weight of an edge without one as 1.
    pub fn without_value() -> Self {
        Self { ignores_value: true, ..Self::default() }
    }

    pub fn add(
        &mut self,
        ends: (u32, u32),
        values: &[(String, String)],
        undirected: bool,
        line: u64,
        builder: &mut Builder,
    ) -> Result<(), Error> {
        let options = builder.options;
        if options.unweighted {
            builder.unweighted_edge(ends, undirected);
            return Ok(());
        }
        let parse = |cell: &str, builder: &Builder| {
            weight::of_edge(cell, Style::PLAIN, options).map_err(|message| builder.error(line, message))
        };
        let named = |names: &[&str]| values.iter().position(|(name, _)| is_any(name, names));
        let common = match &options.weight_column {
            Some(wanted) => named(&[&key(wanted)]),
            None => named(&["weight"]).or_else(|| named(&["weights"])),
        };
        self.ignores_value |= common.is_some() || options.weight_column.is_some();
        let value = named(&["value"]).filter(|_| !self.ignores_value);
        for (position, (name, cell)) in values.iter().enumerate() {
            if let Some(candidate) = after_prefix(name, "weight") {
                // Of two values with one name, the first counts.
                if values[..position].iter().any(|(earlier, _)| earlier == name) {
                    continue;
                }
                let layer = builder.layer(candidate, line)?;
                builder.edge(layer, ends, parse(cell, builder)?, undirected);
            } else if ![common, value].contains(&Some(position)) {
                self.pass_over(name, cell);
            }
        }
        match (common, value) {
            (Some(position), _) => {
                builder.edge(Builder::COMMON_LAYER, ends, parse(&values[position].1, builder)?, undirected)
            }
            (None, Some(position)) => {
                self.waiting.push(Waiting { ends, undirected, weight: parse(&values[position].1, builder) });
            }
            (None, None) => builder.unweighted_edge(ends, undirected),
        }
        Ok(())
    }

    fn pass_over(&mut self, name: &str, cell: &str) {
        let is_new = self.unused.len() < MOST_UNUSED && !self.unused.iter().any(|known| known == name);
        if is_new && Style::is_number(cell) && !is_any(name, &STRUCTURE) && !is_any(name, &["weight"]) {
            self.unused.push(name.to_owned());
        }
    }

    pub fn finish(mut self, builder: &mut Builder) -> Result<(), Error> {
        if self.ignores_value && !self.waiting.is_empty() {
            // Any number serves, to have `value` listed as unused.
            self.pass_over("value", "0");
        }
        for Waiting { ends, undirected, weight } in self.waiting {
            if self.ignores_value {
                builder.unweighted_edge(ends, undirected);
            } else {
                builder.edge(Builder::COMMON_LAYER, ends, weight?, undirected);
            }
        }
        builder.note_unused_numbers(&self.unused);
        Ok(())
    }
}
