//! Makes an election of a petgraph graph.
//!
//!     cargo run -p fjvote-graph --example from_petgraph

use fjvote_graph::petgraph::graph::DiGraph;
use fjvote_graph::{Campaign, Election, Influence, Users};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut graph = DiGraph::new();
    let [editor, baker, nurse] = ["editor", "baker", "nurse"].map(|name| graph.add_node(name));
    graph.extend_with_edges([(editor, baker, 3.0), (nurse, baker, 1.0), (editor, nurse, 1.0)]);

    let users = Users::from_ids(graph.node_weights())?;
    let influence = Influence::from_petgraph(&graph, |edge| *edge.weight())?;
    let stubbornness = vec![0.9, 0.3, 0.5];
    let yes = Campaign::new("Yes", influence.clone(), vec![0.8, 0.4, 0.3], stubbornness.clone())?;
    let no = Campaign::new("No", influence.clone(), vec![0.2, 0.6, 0.7], stubbornness)?;
    let election = Election::new(users, vec![yes, no])?;

    for (from, to, share) in influence.scaled_edges() {
        println!(
            "{:.0}% of what {} hears is from {}",
            100.0 * share,
            election.users().id(to),
            election.users().id(from)
        );
    }
    Ok(())
}
