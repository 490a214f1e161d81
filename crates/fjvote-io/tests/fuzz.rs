//! Mutated files must give an answer or an error, and never a panic. `FJVOTE_FUZZ_RUNS` sets how many are tried.

mod common;

use std::io::{Cursor, Read};

use fjvote_io::Format;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Dxsm;

const NETWORKS: &[&[u8]] = &[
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
    b"1 2 3 4\n2 3\n3 1.0\n4\n",
    b"#x\n# GMT y\n1: 2 NA\n2: 1\n",
    b",id,friend1,friend2\n0,1,2,NA\n1,2,3,1\n2,3,,\n",
    b"\"\",\"V1\",\"V2\",\"V3\"\n\"1\",0,2,0\n\"2\",0,0,TRUE\n\"3\",1,0,0\n",
    b"a,b,c\n0,1,0\n0,0,1\n1,0,0\n",
    b"5\t3\n1\t2\n2\t3e+00\n3\t1\n",
    b"3 2\n2\n1 3\n2\n",
    b"*Partition p\n*Vertices 1\n1\n*Network n\n*Vertices 3 2\n*Arcs :1 \"r\"\n2: 1 3\n*Matrix :2\n1\n0\n",
    b"<g:graphml><graph><node id='n0' yfiles.foldertype='group'><graph><node id='n0::n0'><data><NodeLabel>1</NodeLabel></data></node></graph></node><edge source='n0' target='n0::n0'/></graph></g:graphml>",
    br#"{"directed":true,"nodes":[{"id":1,"a":0.5},{"data":{"name":"x"}}],"links":[{"source":1,"target":{"id":0},"value":2}]}"#,
];
const TABLES: &[&[u8]] = &[
    b",id,variable,value\n0,1,a,0.5\n1,1,stubbornness:a,1\n2,2.0,a,0\n",
    b"\"x\"\n\"1\" 2\n\"2\" 1\n",
    b"StartDate,id,Q1\nStart Date,Who,Rate\n{\"ImportId\":1},,\n1,1,low\n2,2,99\n",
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

fn runs() -> u64 {
    std::env::var("FJVOTE_FUZZ_RUNS").map_or(8000, |runs| runs.parse().unwrap())
}

#[test]
fn no_file_causes_a_panic() {
    let runs = runs();
    let (three_users, list) = (common::plainly("0 1\n1 2\n").unwrap(), tempfile::NamedTempFile::new().unwrap());
    let mut accepted = 0;
    for run in 0..runs {
        let mut rng = Pcg64Dxsm::seed_from_u64(run);
        let (network, table) = (mutate(NETWORKS, &mut rng), mutate(TABLES, &mut rng));
        let outcome = std::panic::catch_unwind(|| {
            if run % 4 == 0 {
                std::fs::write(list.path(), &table).unwrap();
                let listed = fjvote_io::read_users(list.path(), three_users.users(), &Default::default());
                let amounts = three_users.read_amounts(list.path(), fjvote_io::Amount::Cost, &Default::default());
                assert!(
                    listed.iter().flatten().all(|&user| user < 3) && amounts.iter().all(|amounts| amounts.0.len() == 3)
                );
            }
            let dataset = common::read_bytes(&network, (run % 2 == 0).then_some(&table), |options| {
                options.label = (run % 6 == 0).then(|| "2".into());
                options.header = [None, None, None, Some(true), Some(false)][run as usize % 5];
                options.format = [(7, Format::AdjacencyList), (11, Format::Matrix)]
                    .into_iter()
                    .find(|(every, _)| run % every == 0)
                    .map(|(_, format)| format);
                options.split = (run % 13 == 0).then_some(' ');
                options.within = (run % 17 == 0).then(|| "1".into());
                options.target_column = [(19, "*"), (23, "friend*"), (29, "2")]
                    .into_iter()
                    .find(|(every, _)| run % every == 0)
                    .map(|(_, name)| name.into());
                options.source_column = (run % 31 < 3).then(|| "2".into());
                if run % 6 == 2 {
                    options.missing_codes = vec!["99".into(), "3".into()];
                    options.opinion_scale = if run % 4 == 0 { vec!["low".into(), "1".into()] } else { Vec::new() };
                }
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

#[test]
fn no_table_of_waves_causes_a_panic() {
    const WAVES: &[&[u8]] = &[
        b"user,wave,opinion\n1,1,0.5\n1,2,1\n2,1,0\n",
        b"id,date,a,b\n1,13/01/2020 9:00 pm,0.5,1\n1,2020-02-01,1,\n2,3 March 20,0,0\n",
        b",a_Q4 2019,a_Q1 2020,w1.b\n1,0.5,1,0\n3,,1,0\n",
        b"id,candidate,t1,t2\n1,a,0.5,1\n1,b,NA,1\n",
        b"1 1 0.5\n1 2 1\n2 1 0\n2 2 0\n",
    ];
    let (dataset, file) = (common::plainly("1,2\n").unwrap(), tempfile::NamedTempFile::new().unwrap());
    let runs = runs() / 2;
    let mut accepted = 0;
    for run in 0..runs {
        let table = mutate(WAVES, &mut Pcg64Dxsm::seed_from_u64(run));
        std::fs::write(file.path(), &table).unwrap();
        let read = std::panic::AssertUnwindSafe(|| fjvote_io::read_waves(file.path(), &dataset, &Default::default()));
        if let Ok(waves) = std::panic::catch_unwind(read).unwrap_or_else(|_| panic!("\"{}\"", table.escape_ascii())) {
            assert!(waves.series.iter().all(|series| series.opinions.len() == waves.users.len() * waves.names.len()));
            accepted += 1;
        }
    }
    assert!(accepted > runs / 10 && accepted < runs);
}

/// A few bytes changed in place, so that the offsets in a binary file still lead somewhere.
fn overwrite(file: &[u8], rng: &mut Pcg64Dxsm) -> Vec<u8> {
    let mut bytes = file.to_vec();
    for _ in 0..rng.random_range(0..4) {
        let any = rng.random();
        bytes[rng.random_range(0..file.len())] = *[0, 1, 2, 0x7f, 0xff, any].choose(rng).unwrap();
    }
    bytes
}

/// One of an archive's files mutated and packed again, so that it gets past the checksum.
fn mutate_inside(archive: &[u8], rng: &mut Pcg64Dxsm) -> Vec<u8> {
    let mut archive = zip::ZipArchive::new(Cursor::new(archive)).unwrap();
    let mut files = Vec::new();
    for index in 0..archive.len() {
        let mut file = archive.by_index(index).unwrap();
        let name = String::from_utf8(file.name_raw().to_vec()).unwrap();
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes).unwrap();
        let matters =
            ["sheet1.xml", "Strings.xml", "workbook.xml", "content.xml", ".csv"].iter().any(|end| name.ends_with(end));
        files.push((name, if matters && rng.random_bool(0.5) { mutate(&[&bytes], rng) } else { bytes }));
    }
    common::zip(&files.iter().map(|(name, bytes)| (name.as_str(), &bytes[..])).collect::<Vec<_>>())
}

#[test]
fn no_workbook_archive_or_parquet_file_causes_a_panic() {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    // The time of writing would otherwise be in the file, and change the runs.
    let date = rust_xlsxwriter::ExcelDateTime::from_ymd(2026, 1, 1).unwrap();
    workbook.set_properties(&rust_xlsxwriter::DocProperties::new().set_creation_datetime(&date));
    let sheet = workbook.add_worksheet().write_row(0, 0, ["from", "to", "weight"]).unwrap();
    sheet.write_row(1, 0, [1, 2]).unwrap().write(1, 2, rust_xlsxwriter::Formula::new("A2").set_result("1")).unwrap();
    let xlsx = workbook.save_to_buffer().unwrap();
    let archives = [&xlsx[..], include_bytes!("fixtures/edges.ods"), &common::zip(&[("e.csv", NETWORKS[0])])];
    let others: [&[u8]; 6] = [
        include_bytes!("fixtures/edges.xls"),
        include_bytes!("fixtures/edges.parquet"),
        include_bytes!("fixtures/floats.parquet"),
        include_bytes!("fixtures/types.parquet"),
        include_bytes!("fixtures/stored-index.parquet"),
        include_bytes!("fixtures/range-index.parquet"),
    ];
    let runs = runs() / 4;
    let mut accepted = 0;
    for run in 0..runs {
        let mut rng = Pcg64Dxsm::seed_from_u64(run);
        let file = match run % 4 {
            0 => mutate_inside(archives.choose(&mut rng).unwrap(), &mut rng),
            1 => overwrite(archives.choose(&mut rng).unwrap(), &mut rng),
            _ => overwrite(others.choose(&mut rng).unwrap(), &mut rng),
        };
        let read = || {
            let as_table = common::read_bytes("1,2\n", Some(&file), |_| ());
            common::plainly(&file).is_ok() || as_table.is_ok()
        };
        accepted += u64::from(std::panic::catch_unwind(read).unwrap_or_else(|_| panic!("run {run}")));
    }
    assert!(accepted > runs / 10 && accepted < runs);
}
