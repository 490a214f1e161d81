//! Building users, matrices and elections.

use fjvote_graph::petgraph::graph::UnGraph;
use fjvote_graph::{Campaign, Election, Error, Influence, Users};

fn sample() -> Influence {
    Influence::from_edges(4, [(2, 1, 0.5), (0, 1, 1.0), (3, 3, 2.0), (0, 1, 1.0), (1, 0, 0.0)]).unwrap()
}

#[test]
fn repeats_add_and_zeros_go() {
    assert_eq!(sample().edges().collect::<Vec<_>>(), [(0, 1, 2.0), (2, 1, 0.5), (3, 3, 2.0)]);
    assert_eq!(sample().scaled_edges().next(), Some((0, 1, 0.8)));
    assert_eq!([0, 1, 3].map(|user| sample().listens(user)), [false, true, false]);
}

#[test]
fn rows_equal_a_sorted_map_at_any_size() {
    let mut state = 1u64;
    let mut draw = |below: u32| {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state >> 33) as u32 % below
    };
    for users in [1, 255, 256, 257, 1000, 300_000] {
        let edges: Vec<_> = (0..5000).map(|_| (draw(users.min(9)), draw(users), f64::from(draw(4)) / 10.0)).collect();
        let mut expected = std::collections::BTreeMap::new();
        edges
            .iter()
            .filter(|edge| edge.2 > 0.0)
            .for_each(|edge| *expected.entry((edge.1, edge.0)).or_insert(0.0) += edge.2);
        let influence = Influence::from_edges(users as usize, edges).unwrap();
        assert!(influence.edges().eq(expected.into_iter().map(|((to, from), weight)| (from, to, weight))), "{users}");
    }
    assert_eq!(Influence::from_edges(0, []).unwrap().users(), 0);
}

#[test]
fn conversions_round_trip() {
    assert_eq!(Influence::from_petgraph(&sample().to_petgraph(), |edge| *edge.weight()).unwrap(), sample());
    assert_eq!(sample().to_sprs().get(2, 1), Some(&0.5));
    assert_eq!(Influence::from_sprs(sample().to_sprs().to_csr().view()).unwrap(), sample());
}

#[test]
fn undirected_edges_go_both_ways_and_loops_once() {
    let graph = UnGraph::<(), f64>::from_edges([(0, 1, 2.0), (1, 1, 3.0)]);
    let influence = Influence::from_petgraph(&graph, |edge| *edge.weight()).unwrap();
    assert_eq!(influence.edges().collect::<Vec<_>>(), [(1, 0, 2.0), (0, 1, 2.0), (1, 1, 3.0)]);
}

#[test]
fn bad_parts_are_refused() {
    for weight in [-1.0, f64::NAN, f64::INFINITY] {
        assert!(matches!(Influence::from_edges(2, [(0, 1, weight)]), Err(Error::Weight { .. })));
    }
    assert!(matches!(Influence::from_edges(2, [(0, 2, 1.0)]), Err(Error::UnknownUser { .. })));
    assert_eq!(Influence::from_edges(2, [(0, 1, f64::MAX), (1, 1, f64::MAX)]), Err(Error::WeightOverflow(1)));
    assert!(Influence::from_rows(vec![0, 2, 2], vec![1, 0], vec![1.0, 1.0]).is_err());
    let campaign = |opinion| Campaign::new("a", sample(), vec![opinion; 4], vec![0.0; 4]);
    assert!(matches!(campaign(1.5), Err(Error::OutOfRange { .. })));
    let twice = vec![campaign(0.5).unwrap(); 2];
    assert!(matches!(Election::new(Users::numbered(4).unwrap(), twice), Err(Error::RepeatedCandidate(_))));
}

#[test]
fn ids_are_text() {
    let mut users = Users::numbered(8).unwrap();
    assert_eq!([users.find("7"), users.find("007"), users.find("+7"), users.find("8")], [Some(7), None, None, None]);
    assert_eq!([users.intern("007"), users.intern("7"), users.intern("007")], [Ok(8), Ok(7), Ok(8)]);
    assert_eq!(users.id(8), "007");
    assert_eq!(Users::from_ids(["a", "a"]), Err(Error::RepeatedUser("a".into())));
}
