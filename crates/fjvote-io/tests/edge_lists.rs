//! Edge lists as people save them.

mod common;

use common::{check, describe, gzip, read_bytes, refused};

#[test]
fn cases_that_other_tools_get_wrong() {
    check("\u{feff}Source,Target\na,b\n", 2, "a>b:1");
    check("\"a\";\"b\"\n\"a\";\"c\"\n\"c\";\"d\"\n", 4, "a>b:1 a>c:1 c>d:1");
    check("id,source,target,weight\n7,a,b,2\n8,b,c,3\n", 3, "a>b:2 b>c:3");
    check("0 1\n0 1\n", 2, "0>1:2");
    check("site/page#part other\n", 2, "site/page#part>other:1");
    check("7 4000000000\n1 7\n", 3, "1>7:1 7>4000000000:1");
    check("%MatrixMarket matrix coordinate real general\n3 3 1\n1 2 0.5\n", 3, "1>2:0.5");
    let packed = gzip((0..5000).map(|user| format!("{user} {}\n", user + 1)).collect::<String>().as_bytes());
    for cut in [packed.len() / 2, packed.len() - 1] {
        refused(read_bytes(&packed[..cut], None, |_| ()), &["cut short"]);
    }
}

#[test]
fn every_way_to_save_one_list_reads_the_same() {
    let clean = "source,target,weight\nZoé,b c,0.5\nb c,007,2\n";
    let utf16 = |mark: &str| (mark.to_owned() + clean).encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    let binary = [
        utf16("\u{feff}"),
        [gzip(&clean.as_bytes()[..30]), gzip(&clean.as_bytes()[30..])].concat(),
        zstd::encode_all(clean.as_bytes(), 1).unwrap(),
    ];
    let text = [
        &clean.replace('\n', "\r\n"),
        &clean.replace('\n', "\r"),
        &(clean.trim_end().replace('\n', "\r") + "\n"),
        &clean.replace(',', "\t"),
        "sep=;\nFROM;TO;Weight\nZoé;b c;0,5\nb c;007;2",
        "Who talks to whom, 2024\n\n,,\n source , target , weight \n\nZoé , \"b c\" , 50%\n,,\nb c,007,2\n",
        "weight|target|source\n0.5|b c|Zoé\nweight|target|source\n2|007|b c\n",
        ",source,target,weight\n0,Zoé,b c,.5\n1,b c,007,2.0\n",
        "\"from\" \"to\" \"weight\"\n\"1\" \"Zoé\" \"b c\" 0.5\n\"2\" \"b c\" \"007\" 2\n",
        "# source target weight\nZoé \"b c\" 0.5 # a remark\n\"b c\" 007 2\n",
        "who,whom,strength\nZoé,b c,0.5\nb c,007,2\n",
        "Zoé,b c,{'weight': 0.5, 'kind': 'x'}\nb c,007,{'kind': 'y', 'weight': np.float64(2)}\n",
    ];
    for bytes in binary.into_iter().chain(text.map(Vec::from)) {
        let found =
            read_bytes(&bytes, None, |_| ()).map(|dataset| describe(&dataset)).map_err(|error| error.to_string());
        assert_eq!(found, Ok((3, "Zoé>b c:0.5 b c>007:2".into())), "{}", String::from_utf8_lossy(&bytes));
    }
}

#[test]
fn an_encoding_is_never_guessed() {
    let clean = "source,target\nHélène,bo\n";
    let legacy = encoding_rs::WINDOWS_1252.encode(clean).0.into_owned();
    let wide: Vec<u8> = clean.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for (bytes, name) in [(&legacy, "windows-1252"), (&wide, "utf-16le")] {
        refused(read_bytes(bytes, None, |_| ()), &["line", &format!("--encoding {name}")]);
        let named = read_bytes(bytes, None, |options| options.encoding = Some(name.into()));
        assert_eq!(describe(&named.unwrap()).1, "Hélène>bo:1");
    }
    let people = "id,yes\nHélène,1\nbo,0\n";
    let legacy_people = encoding_rs::WINDOWS_1252.encode(people).0;
    let with = |network: &[u8], table: &[u8]| {
        read_bytes(network, Some(table), |options| options.encoding = Some("windows-1252".into()))
    };
    refused(with(&legacy, people.as_bytes()), &["another encoding"]);
    refused(with(clean.as_bytes(), &legacy_people), &["another encoding"]);
    assert_eq!(with(&legacy, format!("\u{feff}{people}").as_bytes()).unwrap().users().len(), 2);
}

#[test]
fn the_first_row_is_told_from_an_edge() {
    check("4 2\n0 1\n1 2\n", 4, "0>1:1 1>2:1");
    check("3 2\n1 2 0.5\n2 3 2\n", 3, "1>2:0.5 2>3:2");
    check("1 2\n2 3\n3 1\n", 3, "1>2:1 2>3:1 3>1:1");
    check("node1,node2\nann,bo\n", 2, "ann>bo:1");
    check("user1,user2\nuser2,user3\n", 3, "user1>user2:1 user2>user3:1");
    check("#tag,#other\n#other,plain\n", 3, "#other>plain:1 #tag>#other:1");
    check("#a comment\n1 2\n#another\n5 6\n", 4, "1>2:1 5>6:1");
    refused(read_bytes("3 1000000000000\n0 1\n1 2\n", None, |_| ()), &["line 1", "could be the counts"]);
}

#[test]
fn what_a_file_says_of_itself_is_honoured() {
    check("% sym unweighted\n% 1 2 2\n1 2\n", 2, "1>2:1 2>1:1");
    check("Source,Target,Type\na,b,Undirected\nb,c,Directed\n", 3, "a>b:1 b>a:1 b>c:1");
    check("0 1 {'weight': 3}\n1 2 {}\n", 3, "0>1:3 1>2:1");
    check("1 2 1286901355\n2 3 1286901360\n", 3, "1>2:1 2>3:1");
    check(",a,b,c\na,0,2,0\nb,0,0,1\nc,0,0,0\n", 3, "a>b:2 b>c:1");
}

#[test]
fn options_override_headings() {
    let list = "from,to,weight\n1,2,10\n";
    let with = |set: fn(&mut fjvote_io::ReadOptions)| describe(&read_bytes(list, None, set).unwrap()).1;
    assert_eq!(with(|options| options.reverse = true), "2>1:10");
    assert_eq!(with(|options| (options.undirected, options.unweighted) = (true, true)), "1>2:1 2>1:1");
    assert_eq!(with(|options| options.counts = Some(10.0)), format!("1>2:{}", -(-1f64).exp_m1()));
    assert_eq!(
        with(|options| (options.source_column, options.target_column) = (Some("weight".into()), Some("1".into()))),
        "10>1:1"
    );
}

#[test]
fn bad_rows_name_their_place() {
    for (list, parts) in [
        ("source,target,weight\na,b,1\nb,c,-2\n", &["line 3", "column \"weight\"", "negative"][..]),
        ("source,target,weight\na,b,NaN\n", &["line 2", "--missing-weight"]),
        ("source,target,weight\na,b,inf\n", &["line 2", "not a number"]),
        ("source,target,weight\na,b,0,5\n", &["line 2", "4 fields"]),
        ("source;target;weight\na;b;1,234\n", &["line 2", "--decimal"]),
        ("source,target\na,b\nc\n", &["line 3", "two users"]),
        ("source,target\na,\"b\nc,d\n", &["line 2", "never closed"]),
        ("0 1 1 0 1\n1 0 0 0 1\n1 0 0 1 0\n0 0 1 0 0\n1 1 0 0 0\n", &["matrix"]),
        ("{\"nodes\": []}", &["JSON"]),
        ("", &["no users"]),
        ("ann\nbo\n", &["two columns"]),
    ] {
        refused(read_bytes(list, None, |_| ()), parts);
    }
}

#[test]
fn a_large_file_with_line_breaks_in_quotes_reads_as_the_csv_crate_reads_it() {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(["source", "target"]).unwrap();
    for row in 0..60_000 {
        writer.write_record([format!("a\n\"{}\",\nx", row % 977), format!("b{}\n\nc\n# d", row % 1009)]).unwrap();
    }
    let bytes = writer.into_inner().unwrap();
    let mut expected: Vec<String> = csv::Reader::from_reader(&bytes[..])
        .records()
        .flatten()
        .map(|row| format!("{}>{}:1", &row[0], &row[1]))
        .collect();
    expected.sort();
    assert!(describe(&read_bytes(&bytes, None, |_| ()).unwrap()) == (977 + 1009, expected.join(" ")));
    refused(read_bytes([&bytes[..], b"alone\n"].concat(), None, |_| ()), &["line 360002"]);
}
