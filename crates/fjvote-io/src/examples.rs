//! The built-in elections.

use std::sync::Arc;

use fjvote_graph::{Influence, Users};

use crate::cell::names::find_name;
use crate::error::{Error, NO_LINE};
use crate::network::{Graph, Network, Nodes, Stance};

/// Zachary's karate club as NetworkX has it: for each member, the later members known and in how many settings.
#[rustfmt::skip]
const KARATE: &[(u32, &[(u32, u8)])] = &[
    (0, &[(1, 4), (2, 5), (3, 3), (4, 3), (5, 3), (6, 3), (7, 2), (8, 2), (10, 2),
         (11, 3), (12, 1), (13, 3), (17, 2), (19, 2), (21, 2), (31, 2)]),
    (1, &[(2, 6), (3, 3), (7, 4), (13, 5), (17, 1), (19, 2), (21, 2), (30, 2)]),
    (2, &[(3, 3), (7, 4), (8, 5), (9, 1), (13, 3), (27, 2), (28, 2), (32, 2)]),
    (3, &[(7, 3), (12, 3), (13, 3)]),
    (4, &[(6, 2), (10, 3)]),
    (5, &[(6, 5), (10, 3), (16, 3)]),
    (6, &[(16, 3)]),
    (8, &[(30, 3), (32, 3), (33, 4)]),
    (9, &[(33, 2)]),
    (13, &[(33, 3)]),
    (14, &[(32, 3), (33, 2)]),
    (15, &[(32, 3), (33, 4)]),
    (18, &[(32, 1), (33, 2)]),
    (19, &[(33, 1)]),
    (20, &[(32, 3), (33, 1)]),
    (22, &[(32, 2), (33, 3)]),
    (23, &[(25, 5), (27, 4), (29, 3), (32, 5), (33, 4)]),
    (24, &[(25, 2), (27, 3), (31, 2)]),
    (25, &[(31, 7)]),
    (26, &[(29, 4), (33, 2)]),
    (27, &[(33, 4)]),
    (28, &[(31, 2), (33, 2)]),
    (29, &[(32, 4), (33, 2)]),
    (30, &[(32, 3), (33, 3)]),
    (31, &[(32, 4), (33, 4)]),
    (32, &[(33, 5)]),
];

const MEMBERS: u32 = 34;

/// The members who sided with the club's officer. The others followed the instructor, Mr. Hi.
const OFFICER: [u32; 17] = [9, 14, 15, 18, 20, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31, 32, 33];

/// The example, and the node attribute that holds its labels if it has no opinions.
pub(crate) fn network(name: &str) -> Result<(Network, Option<&'static str>), Error> {
    let built = match find_name("example", name, &["paper", "karate"])? {
        0 => paper().map(|network| (network, None)),
        _ => karate().map(|network| (network, Some("club"))),
    };
    built.map_err(|error| Error::new(name, error))
}

fn paper() -> Result<Network, fjvote_graph::Error> {
    let stance = |name: &str, opinions: [f64; 4]| Stance {
        name: name.into(),
        opinions: opinions.into(),
        stubbornness: Some(Arc::new(vec![0.5; 4])),
    };
    Ok(Network {
        users: Users::from_ids(["1", "2", "3", "4"])?,
        graphs: vec![Graph::common(Influence::from_edges(4, [(0, 2, 0.5), (1, 2, 0.5), (2, 3, 1.0)])?)],
        stances: vec![stance("c1", [0.40, 0.80, 0.60, 0.90]), stance("c2", [0.35, 0.75, 1.00, 0.80])],
        origin: "the running example of Saha, Ke, Khan and Lakshmanan, ICDE 2023, which votes at horizon 1".into(),
        ..Network::default()
    })
}

fn karate() -> Result<Network, fjvote_graph::Error> {
    let ties = KARATE.iter().flat_map(|&(member, others)| {
        others.iter().map(move |&(other, settings)| (member, other, f64::from(settings)))
    });
    let mut nodes = Nodes::default();
    for member in 0..MEMBERS {
        let club = if OFFICER.contains(&member) { "Officer" } else { "Mr. Hi" };
        // Zachary measured no stubbornness. It is part of the example.
        let values = [("club", club), ("stubbornness", "0.5")].map(|(name, value)| (name.into(), value.into()));
        nodes.add(member, &values, NO_LINE).map_err(fjvote_graph::Error::Malformed)?;
    }
    Ok(Network {
        users: Users::numbered(MEMBERS as usize)?,
        graphs: vec![Graph::common(Influence::from_edges(
            MEMBERS as usize,
            ties.flat_map(|(a, b, weight)| [(a, b, weight), (b, a, weight)]),
        )?)],
        nodes: nodes.into_table("example:karate"),
        origin: "Zachary's karate club, Journal of Anthropological Research 33, 1977".into(),
        ..Network::default()
    })
}
