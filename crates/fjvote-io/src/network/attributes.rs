//! Edges whose weights are among named attributes, as in the graph formats.

use super::builder::Builder;
use super::weight;
use crate::cell::columns::{after_prefix, is_any, key};
use crate::cell::headings::WEIGHTS;
use crate::cell::number::Style;
use crate::error::{Error, MOST_SHOWN, quoted};

/// The attributes of a node or an edge, each as its name and its value.
pub(crate) type Values = Vec<(String, String)>;

/// Attributes that hold numbers, and that nobody would take for weights.
const STRUCTURE: [&str; 9] = ["id", "source", "target", "from", "to", "key", "label", "networkxkey", "index"];

/// One more than a note names, so that it can show that there are others.
const MOST_UNUSED: usize = MOST_SHOWN + 1;

/// An edge that has no `weight`, but an attribute such as `count` or `value`. That is its weight unless another edge has
/// a `weight`, which only the end of the file shows.
struct Waiting {
    ends: (u32, u32),
    undirected: bool,
    weight: Result<f64, Error>,
}

#[derive(Default)]
pub(crate) struct AttributedEdges {
    /// Whether some edge has a `weight`.
    has_weights: bool,
    /// The attribute that is the weight otherwise, once an edge has had one.
    stand_in: Option<String>,
    waiting: Vec<Waiting>,
    /// The names of attributes that hold numbers and are not used.
    unused: Vec<String>,
}

impl AttributedEdges {
    /// For a format that defines the weight of an edge without one as 1.
    pub fn with_default_weights() -> Self {
        Self { has_weights: true, ..Self::default() }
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
            None => named(WEIGHTS[0]),
        };
        self.has_weights |= common.is_some() || options.weight_column.is_some();
        if self.stand_in.is_none() && !self.has_weights {
            self.stand_in = named(WEIGHTS[1]).map(|position| values[position].0.clone());
        }
        let value = values.iter().position(|(name, _)| Some(name) == self.stand_in.as_ref() && !self.has_weights);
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
        match self.stand_in.take() {
            // Any number serves, to have it listed as unused.
            Some(name) if self.has_weights => self.pass_over(&name, "0"),
            Some(name) => {
                builder.note(format!("took the attribute {} as the weights; --unweighted ignores it", quoted(&name)))
            }
            None => {}
        }
        for Waiting { ends, undirected, weight } in self.waiting {
            if self.has_weights {
                builder.unweighted_edge(ends, undirected);
            } else {
                builder.edge(Builder::COMMON_LAYER, ends, weight?, undirected);
            }
        }
        if !self.unused.is_empty() {
            builder.note(weight::unused_numbers(&self.unused));
        }
        Ok(())
    }
}
