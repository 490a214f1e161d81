//! Every written format reads back to the same election.

mod common;

use std::collections::BTreeMap;

use fjvote_graph::{Attribute, Campaign, Election, Influence, Users};
use fjvote_io::{
    Dataset, ReadOptions, opinions_path, read, read_users, write_csv, write_folder, write_snapshot, write_users,
};
use proptest::collection::{btree_set, vec};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

fn names() -> impl Strategy<Value = String> {
    prop_oneof![
        "[0-9]{1,2}",
        "[-=+@'\"#%,;|{} \t\n\x1ba/é]{1,5}",
        "(id|user|source|target|NA|stubbornness|candidate|opinion|sep=;|1\\.0|007|x|X|s)"
    ]
    .prop_filter("cells are trimmed", |name| name.trim() == name)
}

fn elections() -> impl Strategy<Value = Election> {
    let edges = || vec((0..8u32, 0..8u32, prop_oneof![0.001..10.0, Just(1.234), Just(1e-300), Just(2e9)]), 0..14);
    (btree_set(names(), 1..8), btree_set(names(), 1..4), [edges(), edges()], vec(0.0..=1.0f64, 64), any::<bool>())
        .prop_map(|(ids, names, edges, values, shared)| {
            let users = ids.len();
            let graphs = edges.map(|edges| {
                Influence::from_edges(
                    users,
                    edges.into_iter().map(|edge| (edge.0 % users as u32, edge.1 % users as u32, edge.2)),
                )
                .unwrap()
            });
            let part = |index: usize| values[8 * index..][..users].to_vec();
            let campaign = |(index, name)| {
                Campaign::new(
                    name,
                    graphs[if shared { 0 } else { index % 2 }].clone(),
                    part(index),
                    part(if shared { 7 } else { 4 + index }),
                )
            };
            let campaigns = names.into_iter().enumerate().map(campaign).collect::<Result<_, _>>().unwrap();
            let groups = Attribute::new("town", (0..users).map(|user| ["1", "=x", ""][user % 3])).unwrap();
            Election::new(Users::from_ids(ids).unwrap(), campaigns).unwrap().with_attribute(groups).unwrap()
        })
}

/// Everything in an election, whatever the order of its users.
fn by_id(election: &Election) -> BTreeMap<String, String> {
    let (users, mut facts) = (election.users(), BTreeMap::new());
    for campaign in election.campaigns() {
        facts.extend(
            campaign.influence().edges().map(|edge| {
                (format!("{:?}", (campaign.name(), users.id(edge.0), users.id(edge.1))), edge.2.to_string())
            }),
        );
        for (user, id) in users.ids().enumerate() {
            let groups: Vec<_> =
                election.attributes().map(|attribute| (attribute.name(), attribute.label(user as u32))).collect();
            facts.insert(
                format!("{:?}", (campaign.name(), id)),
                format!("{:?}", (campaign.opinions()[user], campaign.stubbornness()[user], groups)),
            );
        }
    }
    facts
}

proptest! {
    #![proptest_config(Config { cases: 400, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn snapshots(election in elections()) {
        let file = tempfile::NamedTempFile::new().unwrap().into_temp_path();
        write_snapshot(&Dataset::from(election.clone()).with_origin("synthetic"), &file).unwrap();
        let dataset = read(&file, &ReadOptions::default()).unwrap();
        prop_assert_eq!((dataset.election().unwrap(), dataset.origin()), (&election, "synthetic"));
    }

    #[test]
    fn csv_and_seed_lists(election in elections()) {
        let (folder, mut options) = (tempfile::tempdir().unwrap(), ReadOptions::default());
        let path = folder.path().join("x.csv");
        let has = |id| election.users().find(id).is_some();
        prop_assert_eq!(write_csv(&election.clone().into(), &path).is_err(), has("1") && has("1.0"));
        prop_assume!(path.exists());
        options.opinions = Some(opinions_path(&path));
        prop_assert_eq!(by_id(read(&path, &options).unwrap().election().unwrap()), by_id(&election));
        for cell in csv::Reader::from_path(opinions_path(&path)).unwrap().records().flatten() {
            prop_assert!(!cell.iter().any(|cell| cell.starts_with(['=', '+', '-', '@'])));
        }
        let listed: Vec<u32> = (0..election.users().len() as u32).rev().step_by(2).collect();
        write_users(std::fs::File::create(&path).unwrap(), election.users(), &listed).unwrap();
        prop_assert_eq!(read_users(&path, election.users(), &options).unwrap(), listed);
    }

    #[test]
    fn folders(election in elections()) {
        let folder = tempfile::tempdir().unwrap();
        write_folder(&election, folder.path().join("x")).unwrap();
        let dataset = read(folder.path().join("x"), &ReadOptions::default()).unwrap();
        prop_assert_eq!(dataset.campaigns().len(), election.campaigns().len());
        for (back, campaign) in dataset.campaigns().iter().zip(election.campaigns()) {
            prop_assert_eq!((back.opinions(), back.stubbornness()), (campaign.opinions(), campaign.stubbornness()));
            let influence = campaign.influence();
            let loops = (0..influence.users() as u32).filter(|&user| influence.influencers(user).0.is_empty()).map(|user| (user, user, 1.0));
            prop_assert_eq!(back.influence(), &Influence::from_edges(influence.users(), influence.scaled_edges().chain(loops)).unwrap());
        }
    }
}

const EDGES: &str = "source,target,weight,weight:no\nann,bo,2,0\nbo,007,0.5,3\n";
const WHOLE: &str = "user,yes,no,stubbornness,town\nann,0.25,0.75,0.1,Ely\nbo,1,0,0.2,Rye\n007,0.5,0.5,0.3,Ely\n";
const WITH_GAPS: &str = "user,yes,no,stubbornness,town\nann,0.25,,0.1,Ely\nbo,1,0,,Rye\n007,,,0.3,Ely\n";

fn source(table: &str, stubbornness: Option<&str>) -> Dataset {
    let stubbornness = stubbornness.map(|text| text.parse().unwrap());
    common::read_bytes(EDGES, Some(table.as_bytes()), |options| options.stubbornness = stubbornness).unwrap()
}

#[test]
fn a_snapshot_of_each_format_opens_whole_and_any_damage_is_found() {
    let fixtures = [
        (&include_bytes!("fixtures/format-1.fjv")[..], source(WHOLE, None)),
        (&include_bytes!("fixtures/format-2.fjv")[..], source(WITH_GAPS, Some("0.2..0.6"))),
    ];
    let as_snapshot =
        |bytes: &[u8]| common::read_bytes(bytes, None, |options| options.format = Some(fjvote_io::Format::Snapshot));
    for (bytes, source) in fixtures {
        assert_eq!(common::plainly(bytes).unwrap().election().unwrap(), source.election().unwrap());
        let mut bytes = bytes.to_vec();
        for position in 0..bytes.len() {
            bytes[position] ^= 0x41;
            assert!(as_snapshot(&bytes).is_err() && as_snapshot(&bytes[..position]).is_err());
            bytes[position] ^= 0x41;
        }
    }
}

#[test]
fn what_is_not_known_stays_so_or_is_refused() {
    let (folder, mut options) = (tempfile::tempdir().unwrap(), ReadOptions::default());
    let [snapshot, table, layout] = ["x.fjv", "x.csv", "x"].map(|name| folder.path().join(name));
    let partial = source(WITH_GAPS, None);
    let election = partial.election().unwrap();
    assert_eq!((election.unknown_opinions(), election.unknown_stubbornness()), (2, 1));
    write_snapshot(&partial, &snapshot).unwrap();
    assert_eq!(read(&snapshot, &options).unwrap().election().unwrap(), election);
    write_csv(&partial, &table).unwrap();
    options.opinions = Some(opinions_path(&table));
    assert_eq!(by_id(read(&table, &options).unwrap().election().unwrap()), by_id(election));

    // The authors' layout has no blank, and a table has no place for a range.
    assert!(write_folder(election, &layout).unwrap_err().to_string().contains("--missing-opinion"));
    assert!(write_csv(&source(WHOLE, Some("0.2..0.6")), &table).unwrap_err().to_string().contains("range"));
}

#[test]
fn opinions_that_nobody_named_replace_no_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("x.csv");
    for _ in 0..2 {
        write_csv(&source(WHOLE, None), &path).unwrap();
    }
    let written = || [path.clone(), opinions_path(&path)].map(|file| std::fs::read(file).unwrap());
    let earlier = written();
    let other = common::read_bytes("ann,di\n", Some(WHOLE.as_bytes()), |_| ()).unwrap();
    assert!(write_csv(&other, &path).unwrap_err().to_string().contains("x.opinions.csv"));
    assert_eq!(written(), earlier);
}

#[test]
fn only_a_formula_gets_an_apostrophe() {
    let users = Users::from_ids(["-5", "-0.5", "-5+1", "-inf", "'-5"]).unwrap();
    let mut list = Vec::new();
    write_users(&mut list, &users, &[0, 1, 2, 3, 4]).unwrap();
    assert_eq!(String::from_utf8(list).unwrap(), "-5\n-0.5\n'-5+1\n'-inf\n\"''-5\"\n");
}
