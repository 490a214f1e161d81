//! Telling Graphviz DOT, whose words also occur in prose and as the names of users. All text here is in lower case.

/// `strict digraph "name" {`, after any comments.
pub(super) fn is_dot(head: &str) -> bool {
    let mut rest = head;
    while ["/*", "//", "#"].iter().any(|mark| rest.starts_with(mark)) {
        let end = if rest.starts_with("/*") { "*/" } else { "\n" };
        rest = rest.split_once(end).map_or("", |(_, after)| after).trim_start();
    }
    let Some((opening, body)) = rest.split_once('{') else { return false };
    if is_attributes(body) {
        return false;
    }
    let mut words = opening.split_whitespace().skip_while(|&word| word == "strict");
    let is_graph = words.next().is_some_and(|word| word == "graph" || word == "digraph");
    // What is left is the graph's name. GML has a bracket there.
    let name: Vec<&str> = words.collect();
    let is_quoted = name.first().is_some_and(|word| word.starts_with('"')) && name.concat().matches('"').count() == 2;
    is_graph && (is_quoted || name.len() <= 1) && !name.contains(&"[")
}

/// Whether DOT opens anywhere in the first line of `text`, as in `here is the graph: digraph g {`.
pub(super) fn opens_in_first_line(text: &str) -> bool {
    const MOST_MENTIONS: usize = 3;
    let line = text.lines().next().unwrap_or_default();
    line.match_indices("graph").take(MOST_MENTIONS).any(|(start, _)| {
        let before = &line[..start];
        let before = before.strip_suffix("di").unwrap_or(before);
        let is_whole_word = !before.ends_with(char::is_alphanumeric);
        let is_in_quoted_cell = before.matches('"').count() % 2 == 1 && before.contains([',', ';', '\t']);
        is_whole_word && !is_in_quoted_cell && is_dot(&text[start..])
    })
}

/// Whether the line has an edge or a node's label, as the body of a graph does.
pub(super) fn has_statement(line: &str) -> bool {
    has_edge(line) || line.contains("[label=")
}

fn has_edge(line: &str) -> bool {
    line.contains("->") || line.contains("--")
}

/// Whether what follows a brace belongs to an edge from a user named graph, as in `graph theory {'weight': 2}`.
fn is_attributes(body: &str) -> bool {
    let after_key = body.strip_prefix('"').and_then(|key| key.trim_start_matches('"').split_once('"'));
    let has_json_key = after_key.is_some_and(|(_, rest)| rest.trim_start_matches('"').starts_with(':'));
    // A node with a port, as in `"a":north -> b`, begins like a key.
    let is_json = has_json_key && !body.lines().next().is_some_and(has_edge);
    is_json || body.starts_with(['}', '\''])
}
