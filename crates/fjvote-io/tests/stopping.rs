//! Reading and writing end when the monitor cancels them.

use fjvote_graph::Monitor;
use fjvote_io::{Destination, GraphFormat, Parts, ReadOptions, read, read_parts};
use fjvote_io::{write_csv, write_folder, write_graph, write_snapshot};

/// Cancels all work at once.
struct Stop;

impl Monitor for Stop {
    fn is_cancelled(&self) -> bool {
        true
    }
}

#[test]
fn a_cancelled_write_leaves_no_file() {
    let (karate, folder) = (read("example:karate", &ReadOptions::default()).unwrap(), tempfile::tempdir().unwrap());
    let to = |name: &str| Destination::watched(folder.path().join(name), &Stop);
    let outcomes = [
        write_snapshot(&karate, to("club.fjv")),
        write_csv(&karate, to("club.csv")),
        write_graph(&karate, Vec::new(), GraphFormat::GraphMl, to("club.graphml")),
        write_folder(karate.election().unwrap(), to("club")),
    ];
    assert!(outcomes.into_iter().all(|outcome| outcome.unwrap_err().to_string().contains("cancelled")));
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}

#[test]
fn a_cancelled_read_stops_before_the_end_of_a_long_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("edges.csv");
    std::fs::write(&path, format!("source,target\n{}", "1000000,2000000\n".repeat(1_500_000))).unwrap();
    let error = read_parts(Parts::at(&path), &ReadOptions::default(), &Stop).unwrap_err();
    assert!(error.to_string().contains("cancelled"), "{error}");
}
