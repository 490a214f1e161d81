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
fn a_cancelled_read_ends_with_an_error() {
    let folder = tempfile::tempdir().unwrap();
    let [edges, opinions, snapshot] = ["edges.csv", "opinions.csv", "club.fjv"].map(|name| folder.path().join(name));
    // The faults at the ends of these files are never reached.
    std::fs::write(&edges, format!("source,target\n{}1,\n", "1000000,2000000\n".repeat(1_500_000))).unwrap();
    std::fs::write(&opinions, "id,Yes\nnobody,7\n").unwrap();
    write_snapshot(&read("example:karate", &ReadOptions::default()).unwrap(), &snapshot).unwrap();
    let mut with_opinions = ReadOptions::default();
    with_opinions.opinions = Some(opinions);
    for (path, options) in
        [(&edges, ReadOptions::default()), (&snapshot, ReadOptions::default()), (&edges, with_opinions)]
    {
        let error = read_parts(Parts::at(path), &options, &Stop).unwrap_err();
        assert!(error.to_string().contains("cancelled"), "{error}");
    }
}
