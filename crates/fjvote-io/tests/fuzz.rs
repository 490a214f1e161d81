//! Mutated files must give an answer or an error, and never a panic. `FJVOTE_FUZZ_RUNS` sets how many are tried.

mod common;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Dxsm;

const NETWORKS: [&[u8]; 12] = [
    b"source,target,weight,weight:a\n1,2,0.5,1\n\"2\",x,3,\n",
    b"sep=;\nTitle\nvon;nach;n\n1;2;0,5\n2;3;1.234\n",
    b"# c\n3 2\n1 2 {'weight': 2}\n2 3 {}\n",
    b",1,2\n1,0,2\n2,1,0\n",
    b"\xff\xfe1\0\t\x002\0\n\0",
    b"%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n1 2 1\n2 3 2\n",
    b"%%MatrixMarket matrix array real general\n2 2\n0\n5\n0\n0\n",
    b"*Vertices 2\n1 \"a\"\n2 b\n*Arcs\n1 2 1\n*Edgeslist\n1 2\n*Matrix\n0 1\n1 0\n",
    b"graph [ directed 1 node [ id 1 label \"a\" v 0.5 ] node [ id 2 ] edge [ source 1 target 2 weight 2 ] ]",
    b"<?xml version='1.0' encoding='latin1'?><graphml><key id='k' for='all' attr.name='weight'><default>1</default></key><graph><node id='1'><data key='k'>0&#46;5</data></node><edge source='1' target='2'/></graph></graphml>",
    b"<gexf><graph><attributes class='node'><attribute id='0' title='a'/></attributes><node id='1' label='x'><attvalue for='0' value='1'/></node><edge source='1' target='2' weight='2'/></graph></gexf>",
    include_bytes!("fixtures/format-1.fjv"),
];
const TABLES: [&[u8]; 4] = [
    b"id,a,b,stubbornness:a\n1,0.5,7%,1\n2,NA,1,0\n",
    b"user,candidate,opinion\n1,a,0.5\n2,b,1\n",
    b"1\tred\n2\tblue\n",
    b"# id cost\n1 3\n2 4\n",
];
const PIECES: [&[u8]; 20] = [
    b"\"",
    b"'",
    b",",
    b";",
    b"\t",
    b" ",
    b"\n",
    b"\r",
    b"#",
    b"%",
    b"{",
    b"[",
    b"]",
    b"<",
    b"\xc3\xa9",
    b"\xef\xbb\xbf",
    b"0",
    b"18446744073709551615",
    b"4294967294",
    b"1e308",
];

fn mutate(samples: &[&[u8]], rng: &mut Pcg64Dxsm) -> Vec<u8> {
    let mut bytes = samples.choose(rng).unwrap().to_vec();
    let is_snapshot = bytes.starts_with(b"\x89FJV");
    for _ in 0..rng.random_range(0..5) {
        let start = rng.random_range(0..=bytes.len());
        let end = (start + rng.random_range(0..3) * rng.random_range(0..12)).min(bytes.len());
        let other = samples.choose(rng).unwrap();
        match rng.random_range(0..4) {
            _ if is_snapshot => bytes
                .iter_mut()
                .skip(start)
                .take(1)
                .for_each(|byte| *byte = *[0, 1, 2, 3, 0x7f, 0xff].choose(rng).unwrap()),
            0 => drop(bytes.splice(start..end, rng.random_bool(0.3).then(|| rng.random()))),
            1 => drop(bytes.splice(
                start..end,
                other[rng.random_range(0..other.len())..].iter().take(rng.random_range(0..30)).copied(),
            )),
            _ => drop(bytes.splice(start..end, PIECES.choose(rng).unwrap().iter().copied())),
        }
    }
    // With its checksum mended, a damaged snapshot reaches the checks behind that.
    if let Some((body, checksum)) = bytes.split_last_chunk_mut().filter(|_| is_snapshot) {
        *checksum = xxhash_rust::xxh3::xxh3_64(body).to_le_bytes();
    }
    bytes
}

#[test]
fn no_file_causes_a_panic() {
    let runs = std::env::var("FJVOTE_FUZZ_RUNS").map_or(4000, |runs| runs.parse().unwrap());
    let (users, list) = (fjvote_graph::Users::numbered(3).unwrap(), tempfile::NamedTempFile::new().unwrap());
    let mut accepted = 0;
    for run in 0..runs {
        let mut rng = Pcg64Dxsm::seed_from_u64(run);
        let (network, table) = (mutate(&NETWORKS, &mut rng), mutate(&TABLES, &mut rng));
        let outcome = std::panic::catch_unwind(|| {
            if run % 4 == 0 {
                std::fs::write(list.path(), &table).unwrap();
                let listed = fjvote_io::read_users(list.path(), &users, &Default::default());
                let amounts = fjvote_io::read_amounts(list.path(), &users, "cost", 1.0, &Default::default());
                assert!(
                    listed.iter().flatten().all(|&user| user < 3) && amounts.iter().all(|amounts| amounts.0.len() == 3)
                );
            }
            let dataset = common::read_bytes(&network, (run % 2 == 0).then_some(&table), |options| {
                options.label = (run % 6 == 0).then(|| "2".into());
                options.header = [None, None, None, Some(true), Some(false)][run as usize % 5];
            });
            dataset
                .inspect(|dataset| assert!(dataset.graphs().all(|graph| graph.users() == dataset.users().len())))
                .is_ok()
        });
        accepted +=
            u64::from(outcome.unwrap_or_else(|_| {
                panic!("run {run}: \"{}\" with \"{}\"", network.escape_ascii(), table.escape_ascii())
            }));
    }
    assert!(accepted > runs / 10 && accepted < runs);
}
