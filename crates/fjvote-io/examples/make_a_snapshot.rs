//! Reads a network, tells what was assumed, and writes the snapshot that loads fastest.
//!
//!     cargo run -p fjvote-io --example make_a_snapshot

use fjvote_io::{ReadOptions, read, write_snapshot};

/// The arguments, which may be left out, are a network and a table of opinions.
fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut arguments = std::env::args().skip(1);
    let network = arguments.next().unwrap_or("example:karate".into());
    let mut options = ReadOptions::default();
    options.opinions = arguments.next().map(Into::into);

    let dataset = read(network, &options)?;
    println!("{} users and {} edges, read as {}", dataset.users().len(), dataset.edge_count(), dataset.format());
    for note in dataset.notes() {
        println!("note: {note}");
    }

    let folder = tempfile::tempdir()?;
    let snapshot = folder.path().join("election.fjv");
    write_snapshot(&dataset, &snapshot)?;
    println!("As a snapshot it takes {} bytes.", snapshot.metadata()?.len());
    Ok(())
}
