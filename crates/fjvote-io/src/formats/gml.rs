//! GML. NetworkX keeps a user's name in `label`, and igraph in `name`.

use crate::error::{Error, quoted};
use crate::limits::{MAX_LINE, MAX_NESTING};
use crate::network::{AttributedEdges, Builder, Names, Values};
use crate::text::Text;

#[derive(Default)]
struct Parser {
    /// The keys of the open lists.
    path: Vec<String>,
    key: Option<String>,
    /// A string that runs over several lines.
    string: Option<String>,
    /// The values of the open node or edge.
    values: Values,
    /// None until the file says, which it may do after its edges.
    directed: Option<bool>,
    /// The edges that came before that, each with its line.
    waiting: Vec<(Values, u64)>,
    edges: AttributedEdges,
    graphs: usize,
    is_by_igraph: bool,
}

pub(super) fn read(mut text: Text, builder: &mut Builder) -> Result<(), Error> {
    let mut parser = Parser::default();
    let mut last = 0;
    text.for_each_line(|line, number| {
        last = number;
        parser.line(line, number, builder)
    })?;
    if !parser.path.is_empty() || parser.string.is_some() || parser.graphs == 0 {
        return Err(builder.error(last, "the file ends before its graph is closed with ]; copy it again"));
    }
    for (values, line) in std::mem::take(&mut parser.waiting) {
        parser.add_edge(&values, line, builder)?;
    }
    let by_name = builder.nodes.has("name") && (parser.is_by_igraph || !builder.nodes.has("label"));
    builder.names = if by_name { Names::Beside("name") } else { Names::Labels };
    parser.edges.finish(builder)
}

impl Parser {
    fn line(&mut self, mut rest: &str, line: u64, builder: &mut Builder) -> Result<(), Error> {
        loop {
            if let Some(mut string) = self.string.take() {
                let Some((end, after)) = rest.split_once('"') else {
                    if string.len() > MAX_LINE {
                        return Err(builder.error(line, "a string is never closed; add the closing quote"));
                    }
                    string.extend([rest, " "]);
                    self.string = Some(string);
                    return Ok(());
                };
                string.push_str(end);
                self.value(html_escape::decode_html_entities(&string).into_owned(), line, builder)?;
                rest = after;
            }
            rest = rest.trim_start();
            let length = match rest.chars().next() {
                None | Some('#') => return Ok(()),
                Some('"' | '[' | ']') => 1,
                Some(_) => rest.find(|c: char| c.is_whitespace() || "\"[]".contains(c)).unwrap_or(rest.len()),
            };
            let (token, after) = rest.split_at(length);
            rest = after;
            match token {
                "\"" => self.string = Some(String::new()),
                "[" => self.open(line, builder)?,
                "]" => self.close(line, builder)?,
                _ if self.key.is_none() => self.key = Some(token.to_owned()),
                _ => self.value(token.to_owned(), line, builder)?,
            }
        }
    }

    fn take_key(&mut self, found: &str, line: u64, builder: &Builder) -> Result<String, Error> {
        self.key.take().ok_or_else(|| builder.error(line, format!("expected a key before {}", quoted(found))))
    }

    fn value(&mut self, value: String, line: u64, builder: &Builder) -> Result<(), Error> {
        let key = self.take_key(&value, line, builder)?;
        // Depth 0 is the file, 1 the graph, and 2 a node or an edge. Deeper lists, such as `graphics`, are passed over.
        match self.path.len() {
            0 if key.eq_ignore_ascii_case("creator") => self.is_by_igraph = value.starts_with("igraph"),
            1 if key.eq_ignore_ascii_case("directed") => {
                self.directed = Some(match value.to_lowercase().as_str() {
                    "0" | "false" => false,
                    "1" | "true" => true,
                    _ => return Err(builder.error(line, format!("directed is {}; make it 0 or 1", quoted(&value)))),
                });
            }
            2 => self.values.push((key, value)),
            _ => {}
        }
        Ok(())
    }

    fn open(&mut self, line: u64, builder: &Builder) -> Result<(), Error> {
        let key = self.take_key("[", line, builder)?.to_lowercase();
        self.graphs += usize::from(self.path.is_empty() && key == "graph");
        if self.graphs > 1 {
            return Err(builder.error(line, "the file holds a second graph; save each graph in a file of its own"));
        }
        if self.path.len() == MAX_NESTING {
            return Err(builder.error(line, format!("lists are nested deeper than the limit of {MAX_NESTING}")));
        }
        self.path.push(key);
        Ok(())
    }

    fn close(&mut self, line: u64, builder: &mut Builder) -> Result<(), Error> {
        if let Some(key) = &self.key {
            return Err(builder.error(line, format!("the key {} has no value", quoted(key))));
        }
        let kind = self.path.pop().ok_or_else(|| builder.error(line, "this ] closes nothing"))?;
        if self.path.len() != 1 {
            return Ok(());
        }
        let values = std::mem::take(&mut self.values);
        match (self.path[0].as_str(), kind.as_str(), self.directed) {
            ("graph", "node", _) => {
                let user = builder.user(get(&values, "id"), line)?;
                builder.node(user, &values, line)?;
            }
            ("graph", "edge", Some(_)) => self.add_edge(&values, line, builder)?,
            ("graph", "edge", None) => self.waiting.push((values, line)),
            _ => {}
        }
        Ok(())
    }

    fn add_edge(&mut self, values: &Values, line: u64, builder: &mut Builder) -> Result<(), Error> {
        let ends = (builder.user(get(values, "source"), line)?, builder.user(get(values, "target"), line)?);
        self.edges.add(ends, values, self.directed != Some(true), line, builder)
    }
}

fn get<'a>(values: &'a [(String, String)], key: &str) -> &'a str {
    values.iter().find(|(name, _)| name.eq_ignore_ascii_case(key)).map_or("", |(_, value)| value)
}
