//! Tables that are no edge list, and rows that are no edge.

mod common;

use common::{check, describe, noted, plainly, read_bytes, refused};
use fjvote_io::Format;

const FIVE: &str = "1>2:1 1>3:1 1>4:1 2>3:1 3>4:1 4>5:1 5>1:1";
const NAMED: &str = "ann>bo:1 ann>cy:1 ann>di:1 bo>cy:1 cy>di:1 di>ann:1";

#[test]
fn a_line_of_counts_makes_no_user() {
    let edges = "1 2\n1 3\n1 4\n2 3\n3 4\n4 5\n5 1\n";
    for counts in ["5 7", "5 8", "5 14", "4 7", "5 5 7", "5 7\nsource target"] {
        for mark in [" ", "\t", ","] {
            noted(plainly(format!("{counts}\n{edges}").replace(' ', mark)), 5, FIVE, &["as the counts"]);
        }
    }
    // A path, written from its end.
    noted(
        plainly("6 7\n5 6\n4 5\n3 4\n2 3\n1 2\n0 1\n"),
        8,
        "0>1:1 1>2:1 2>3:1 3>4:1 4>5:1 5>6:1 6>7:1",
        &["as an edge"],
    );
    let turned = read_bytes("7,9\n1,2\n", None, |options| options.source_column = Some("2".into()));
    assert_eq!(describe(&turned.unwrap()).1, "2>1:1 9>7:1");
}

#[test]
fn a_missing_user_is_no_user() {
    for mark in ["NA", "NaN", "nan", "<NA>", "NULL", "None"] {
        noted(plainly(format!("from,to\n1,2\n3,{mark}\n{mark},{mark}\n")), 3, "1>2:1", &["2 rows", "line 3", mark]);
    }
    noted(plainly("\"from\",\"to\"\n\"NA\",\"ZA\"\n\"BW\",NA\n"), 3, "NA>ZA:1", &["1 row", "has the id NA"]);
    for list in ["from,to\n1,2\n#N/A,3\n4,5\n", "1 2\n4 5\n#N/A 3\n", "a,b\nb,c\nc,#N/A\n"] {
        refused(plainly(list), &["line 3", "#N/A", "missing"]);
    }
    refused(read_bytes("1,2\n", Some(b"id,yes\n1,0.5\nNA,0.1\n"), |_| ()), &["line 3", "missing"]);
}

#[test]
fn names_that_a_program_made_up_are_a_header() {
    for header in ["V1,V2", "X1,X2", "0,1", "_c0,_c1", "column_1,column_2", "f0,f1", "u,v"] {
        check(format!("{header}\nann,bo\nbo,cy\n"), 3, "ann>bo:1 bo>cy:1");
    }
    check("V1,V2\nV2,V3\n", 3, "V1>V2:1 V2>V3:1");
    check(",0,1\n0,5,6\n1,6,7\n2,5,7\n", 3, "5>6:1 5>7:1 6>7:1");
    check("0,1,2\n0,2,0.5\n2,1,1.0\n", 3, "0>2:0.5 2>1:1");
    check("0,1\n0,1\n0,2\n1,2\n", 3, "0>1:1 0>2:1 1>2:1");
    check("0,1\n15,16\n16,17\n17,15\n", 3, "15>16:1 16>17:1 17>15:1");
    let floats = "0,1,2\n0,2,0.5\n2,1,1.0\n";
    noted(plainly(floats), 3, "0>2:0.5 2>1:1", &["--no-header"]);
    for ends in [["1", "2"], ["0", "1"]] {
        let named = read_bytes(floats, None, |options| {
            [options.source_column, options.target_column] = ends.map(|end| Some(end.into()))
        });
        assert_eq!(describe(&named.unwrap()).1, "0>2:0.5 2>1:1");
    }
    noted(plainly("0,1\n1,2\n"), 3, "0>1:1 1>2:1", &["--header"]);
    refused(read_bytes("0,1\n1,2\n", Some(b"id,yes\n1,0.5\n2,0.1\n"), |_| ()), &["--header", "--no-header"]);
}

#[test]
fn row_numbers_are_no_end_of_an_edge() {
    for list in [
        "0,ann,bo\n1,bo,cy\n",
        ",Unnamed: 0,a,b\n0,0,ann,bo\n1,1,bo,cy\n",
        "\"V1\" \"V2\"\n\"4\" \"ann\" \"bo\"\n\"9\" \"bo\" \"cy\"\n",
        ",,0\nann,bo,1\nbo,cy,1\n",
    ] {
        check(list, 3, "ann>bo:1 bo>cy:1");
    }
    check("id,friend,n\n1,2,5\n1,3,6\n", 3, "1>2:5 1>3:6");
    let numbered = "0,1,2\n1,1,3\n2,2,3\n3,3,1\n";
    refused(plainly(numbered), &["row numbers", "--source-column 2"]);
    refused(plainly("0,10,20\n1,20,30\n2,30,40\n3,40,50\n"), &["row numbers"]);
    let tree: String = (1..40).map(|child| format!("{child} {} {}\n", child / 2, 1 + child % 4)).collect();
    assert_eq!(describe(&plainly(tree).unwrap()).0, 40);
    let as_edges = read_bytes(numbered, None, |options| options.format = Some(Format::EdgeList));
    assert_eq!(describe(&as_edges.unwrap()).1, "0>1:2 1>1:3 2>2:3 3>3:1");
    let confirmed = read_bytes(numbered, None, |options| {
        (options.source_column, options.target_column) = (Some("2".into()), Some("3".into()));
    });
    assert_eq!(describe(&confirmed.unwrap()).1, "1>2:1 1>3:1 2>3:1 3>1:1");
}

#[test]
fn adjacency_lists() {
    check("1 2 3 4\n2 3\n3 4\n4 5\n5 1\n6\n", 6, FIVE);
    check("#run.py --out x\n# GMT Sun Jan  4 10:00:00 2026\n# \ned\nann bo cy di\nbo cy\ncy di\ndi ann\n", 5, NAMED);
    check("ann;bo;cy;di\nbo;cy\ncy;di\ndi;ann\n", 4, NAMED);
    check("ann: bo cy di\nbo: cy\ncy: di\ndi: ann\n", 4, NAMED);
    refused(plainly("101 102 103\n102 101 103\n103 104 101\n104 101 102\n"), &["--format adjlist"]);
    let doubtful = "1 2 3\n2 3\n3 1\n";
    refused(plainly(doubtful), &["--format adjlist", "--source-column"]);
    let with = |format| describe(&read_bytes(doubtful, None, |options| options.format = Some(format)).unwrap()).1;
    assert_eq!(with(Format::AdjacencyList), "1>2:1 1>3:1 2>3:1 3>1:1");
    assert_eq!(with(Format::EdgeList), "1>2:3 2>3:1 3>1:1");
}

#[test]
fn edge_lists_with_further_columns_stay_edge_lists() {
    check("1 2 3\n2 3 1\n3 1 2\n", 3, "1>2:3 2>3:1 3>1:2");
    check("1 2 1 1286901355\n2 3 4 1286901360\n", 3, "1>2:1 2>3:4");
    check("ann,bo,friend\nbo,cy,friend\ncy,ann\n", 3, "ann>bo:1 bo>cy:1 cy>ann:1");
    check("caller,callee,minutes\n1,2,3\n2,3,10\n3,1,5\n", 3, "1>2:3 2>3:10 3>1:5");
    check("# 1\n1 2\n1 3\n# 2\n2 3\n", 3, "1>2:1 1>3:1 2>3:1");
    for header in ["ego,alter,tie1,tie2", "i,j,contact_w1,contact_w2"] {
        check(format!("{header}\n1,2,1,2\n1,3,3,1\n2,3,1,1\n3,1,1,2\n"), 3, "1>2:1 1>3:3 2>3:1 3>1:1");
    }
    check("user1,user2,followers1,followers2\n1,2,5,6\n2,3,6,7\n3,1,7,5\n", 3, "1>2:5 2>3:6 3>1:7");
    check("year,friend1,friend2\n2001,ann,bo\n2002,bo,cy\n", 3, "ann>bo:1 bo>cy:1");
    check("id,follower,followee\n1,2,3\n2,3,1\n3,2,1\n", 3, "2>1:1 2>3:1 3>1:1");
    check("id,node1,node2\n1,1,2\n2,1,3\n3,2,3\n", 3, "1>2:1 1>3:1 2>3:1");
    check("u,v,t1,t2\n1,2,1,1\n2,3,2,2\n3,1,1,1\n4,1,1,1\n", 4, "1>2:1 2>3:2 3>1:1 4>1:1");
}

#[test]
fn nominations() {
    for survey in [
        "respondent,friend1,friend2,friend3\nann,bo,cy,di\nbo,cy,,\ncy,NA,di,NA\ndi,ann\n",
        "\"\",\"who\",\"Q5_1\",\"Q5_2\",\"Q5_3\",\"age\"\n1,ann,bo,cy,di,30\n2,bo,cy,,,41\n3,cy,di,,,9\n4,di,ann,,,30\n",
        "friend1,friend2,friend3,respondent\nbo,cy,di,ann\ncy,,,bo\ndi,,,cy\nann,,,di\n",
        "Timestamp,Your name,Closest,Next,Anybody else\n9:15,ann,bo,cy,di\n9:16,bo,cy,,\n9:17,cy,di,,\n9:18,di,ann,,\n",
    ] {
        noted(plainly(survey), 4, NAMED, &["nominations", "--reverse"]);
    }
    let worded = "respondent,best friend,second friend,Friend C\n1,2,3,4\n2,3,,\n3,4,,\n4,5,,\n5,1,,\n";
    noted(plainly(worded), 5, FIVE, &["nominations"]);
    let coded = "ego,alter1,alter2,alter3\n1,2,3,4\n2,3,0,0\n3,4,-99,NA\n4,5.0,0,0\n5,1,0,0\n";
    assert!(plainly(coded).unwrap().notes().join("\n").contains("2 users (such as \"0\", \"-99\")"));
    // A code that is a respondent's id stays that respondent.
    let codes = read_bytes(coded, None, |options| options.missing_codes = ["0", "-99", "5"].map(String::from).into());
    noted(codes, 5, FIVE, &["7 cells"]);
    refused(plainly("id,friend1,friend2,advisor1,advisor2\n1,2,3,3,\n2,1,3,1,\n3,1,,2,1\n"), &["several kinds"]);
    refused(plainly("name,friends\nann,bo; cy\nbo,cy\ncy,ann; bo\n"), &["\"bo; cy\"", "several users"]);
}

#[test]
fn matrices() {
    for matrix in [
        "name,bo,ann,cy\nann,2,0,1\ncy,0,3,0\nbo,0,0,0\n",
        ",ann,bo,cy\nann,,2,1\ncy,3,,\n",
        "ann,bo,cy\n0.0,2.0,1.0\n0.0,0.0,0.0\n3.0,0.0,0.0\n",
        "\"ann\" \"bo\" \"cy\"\n\"ann\" 0 2 1\n\"bo\" 0 0 0\n\"cy\" 3 0 0\n",
        "\"\",\"ann\",\"bo\",\"cy\"\n\"1\",0,2,1\n\"2\",0,0,0\n\"3\",3,0,0\n",
        "\"\",\"V1\",\"V2\",\"V3\"\n\"ann\",0,2,1\n\"bo\",0,0,0\n\"cy\",3,0,0\n",
        ",name,ann,bo,cy\n0,ann,0,2,1\n1,bo,0,0,0\n2,cy,3,0,0\n",
    ] {
        noted(plainly(matrix), 3, "ann>bo:2 ann>cy:1 cy>ann:3", &["as a matrix"]);
    }
    refused(plainly(",ANN,BO,CY\nann,0,2,1\nbo,0,0,1\ncy,3,0,0\n"), &["looks like a matrix"]);
    refused(plainly("from,3,4\n1,1,0\n2,1,1\n"), &["looks like a matrix"]);
    check("from,3,4,5\n1,1,0,0\n2,0,0,1\n3,0,2,0\n", 5, "1>3:1 2>5:1 3>4:2");
    refused(plainly("1 1 0 1\n0 1 1 1\n1 0 1 1\n0 1 1 1\n"), &["without ids"]);
    check("V1,V2,V3\n0,2,0\n0,0,1\n0,0,0\n", 3, "1>2:2 2>3:1");
    check(",X7,Ann.Lee\n7,FALSE,TRUE\nAnn Lee,TRUE,FALSE\n", 2, "7>Ann Lee:1 Ann Lee>7:1");
    check("source,1,2,3\n0,1,0,0\n1,0,1,0\n2,0,0,1\n", 4, "0>1:1 1>2:1 2>3:1");
    let wide: String = (0..300)
        .map(|user| format!("{}1\n", "0.0,".repeat(299)).replacen("0.0", if user == 9 { "2" } else { "0.0" }, 1))
        .collect();
    let names: Vec<String> = (0..300).map(|user| format!("u{user}")).collect();
    let (users, edges) = describe(&plainly(format!("{}\n{wide}", names.join(","))).unwrap());
    assert!(users == 300 && edges.contains("u9>u0:2") && edges.split(' ').count() == 301);

    let bare = "0,0.5,0\n0,0,1\n0,0,0\n";
    refused(plainly(bare), &["without ids", "--format matrix"]);
    let given = read_bytes(bare, None, |options| options.format = Some(Format::Matrix));
    assert_eq!(describe(&given.unwrap()).1, "0>1:0.5 1>2:1");
    refused(plainly(",0,1,2\n0,1,1,2\n1,1,2,1\n2,2,0,1\n"), &["--format matrix", "--source-column"]);
    refused(plainly("a,b,c,d,e\n0,1,0,0,0\n0,0,1,0,0\n"), &["2 rows and 5 columns"]);
    refused(plainly(",a,b,c\na,0,1,0\nb,0,0,1\nb,1,0,0\n"), &["line 4", "second row"]);
}

#[test]
fn a_bad_cell_in_a_matrix_is_not_mended_by_ignoring_weights() {
    for matrix in [",a,b\na,0,-1\nb,1,0\n", ",a,b\na,,x\nb,x,\n", "*Vertices 2\n*Matrix\n0 -1\n1 0\n"] {
        let message = plainly(matrix).unwrap_err().to_string();
        assert!(message.contains("a matrix needs") && !message.contains("--unweighted"), "{message}");
    }
}

#[test]
fn a_network_behind_other_text_is_no_edge_list() {
    let json = r#"{"nodes":[{"name":"Ann"},{"name":"Cy"},{"name":"Bo"}],"links":[{"source":0,"target":2}]}"#;
    let graphml = r#"<graphml><graph edgedefault="directed"><edge source="a" target="b"/></graph></graphml>"#;
    for (file, line, name) in [
        (format!("// exported\n{json}\n"), 2, "json"),
        (format!("\r\n# exported\r\n{json}\r\n"), 3, "json"),
        ("```\n{\"elements\": [{\"data\": {\"id\": 1}}]}\n```\n".into(), 2, "json"),
        (format!("Our network\r```json\r{json}\r```\r"), 3, "JSON"),
        (format!("Out[3]: {json}"), 1, "JSON"),
        (r#"Out[3]: [{"source":"a","target":"b"}]"#.into(), 1, "JSON"),
        (format!("var graph = {json};"), 1, "JSON"),
        (json.replace('"', "'"), 1, "save it as JSON"),
        (format!("```xml\n{graphml}\n```\n"), 2, "graphml"),
        (format!("[1] {graphml}\n"), 1, "GraphML"),
        ("% saved\n%MatrixMarket matrix coordinate pattern symmetric\n3 3 2\n2 1\n3 1\n".into(), 2, "mtx"),
        ("Our network\n*Vertices\t3\n*Edges\n1 2\n".into(), 2, "Pajek"),
        ("Our network\ndigraph{a->b} ok\n".into(), 2, "DOT"),
        ("Our network\n\nstrict graph ties { a -- b }\n".into(), 3, "DOT"),
        ("Our network\ndigraph G\n{ a->b;\n b->c; }\n".into(), 2, "DOT"),
        ("Here is the graph: digraph G {\n\"a\" -> b;\nb -> c; }\n".into(), 1, "DOT"),
        ("Our network\ndigraph G {\nsubgraph one { a; b; }\na -> b; b -> c;\n}\n".into(), 2, "DOT"),
        ("Our network\ndigraph G {\n{a b} -> c\n}\n".into(), 2, "DOT"),
        ("Our network\ndigraph G {\na [label=A]\nb [label=B]\n".into(), 2, "DOT"),
        ("[1] \"digraph G { a -> b }\"\n".into(), 1, "DOT"),
        ("Our network\nLEDA.GRAPH\nstring\nint\n".into(), 2, "LEDA"),
        ("Our network\nDL n=3\ndata :\n1 2\n2 3\n".into(), 2, "UCINET"),
        ("It has a node, source, target\n%%MatrixMarket matrix coordinate real general\n3 3 1\n".into(), 2, "Market"),
        (format!("var graph = {{\"fields\":[\"w\",\"source\",\"target\",\"x\"],\n{}", &json[1..]), 2, "JSON"),
        ("Our network\nDL\nn=3\ndata:\n1 2\n2 3\n".into(), 2, "UCINET"),
        ("Our network\nc x\np edge 3 2\ne 1 2\ne 2 3\n".into(), 3, "DIMACS"),
        ("Our network\nnodedef>name VARCHAR\na\nb\n".into(), 2, "GDF"),
        ("Our own network\n%%MatrixMarket matrix coordinate real general\n3 3 1\n2 1 1\n".into(), 2, "Matrix Market"),
    ] {
        refused(plainly(file), &[&format!("line {line}"), name, "--format edgelist"]);
    }
    refused(plainly("```\ndigraph{a->b;b->c}\n```\n"), &["DOT"]);
    refused(plainly("digraph G {\"a\":north -> b;\nb -> c; }\n"), &["DOT"]);
    refused(plainly("# exported\ndl n=3\ndata:\n1 2\n2 3\n"), &["UCINET"]);
}

#[test]
fn a_mark_in_every_id_is_no_delimiter() {
    let edges: String = (1..=10).map(|user| format!("u;{user},u;1\n")).collect();
    let people: String = (1..=10).map(|user| format!("u;{user},0.7,0.3\n")).collect();
    let people = format!("id,Yes,No\n{people}");
    let dataset = read_bytes(format!("source,target\n{edges}"), Some(people.as_bytes()), |_| ()).unwrap();
    assert_eq!((dataset.users().len(), dataset.campaigns().len()), (10, 2));
}

#[test]
fn a_piece_of_a_cell_is_no_header_and_a_header_is_no_title() {
    for (header, delimiter) in [("", '\t'), ("user1,user2\n", ',')] {
        let chain: String = (1..=11).map(|user| format!("user|{user}{delimiter}user|{}\n", user + 1)).collect();
        let plain = plainly(format!("{header}{}", chain.replace('|', "_"))).unwrap();
        let marked = plainly(format!("{header}{chain}")).unwrap();
        assert_eq!(describe(&marked).1.replace('|', "_"), describe(&plain).1, "{header}");
    }
    let edges: String = (1..=10).map(|user| format!("Meier, A{user};Meier, A1\n")).collect();
    let people: String = (1..=10).map(|user| format!("Meier, A{user};0;1\n")).collect();
    let people = format!("Name, Vorname;Ja;Nein\n{people}");
    let dataset = read_bytes(format!("source;target\n{edges}"), Some(people.as_bytes()), |_| ()).unwrap();
    assert_eq!((dataset.users().len(), dataset.campaigns().len()), (10, 2));
}

#[test]
fn a_table_may_quote_another_format() {
    let quoted_graph = r#""{""nodes"": [{}], ""links"": [{}]}""#;
    for table in [
        "# {\"nodes\": [3], \"edges\": [2]}\na b\nb c\n",
        "a b {'nodes': [1]}\nb c {}\n",
        "# pages\n[[A]] [[B]]\n[[B]] [[C]]\n",
        "{a} {b}\n{b} {c}\n",
        "graph theory {}\ngraph paper {'weight': 2}\n",
        "digraph dl\ndl n\n",
        "leda.graphics,bo\nann,bo\nleda.graphics,ann\n",
        "ann\tbo\n(TLP) Labour\tbo\n",
        "ann,bo,hi\nbo,cy,nice photograph {sic -- wow}\n",
        "sep=;\nsource;target;text\na;b;\"try digraph G { a->b }\"\nb;c;x\n",
        "graph set {\"weight\": 1}\ngraph theory {\"weight\": 2}\n",
        "source,target,url\nAA,NC,x\nDL,NC,http://example.org/?id=1\n",
        "AA,NC,x\nDL,NC,http://example.org/?id=1\n",
        "source,target,text\na,b,\"see\ndigraph G {\na->b\n}\"\nb,c,x\n",
        "1 2\n2 3\n% MatrixMarket was the source\n",
        "% converted\n% MatrixMarket matrix, as edges\n1 2\n2 3\n",
        "1 2\n# digraph { 1 -> 2 }\n2 3\n",
        "source,target,text\na,b,\"set S = {1,2}\"\nb,c,\"Links: [docs](x)\"\n",
        "source,target\n<xml>,<gexf>\n<graphml>,<xml>\n",
        &format!("source,target,profile\na,b,{quoted_graph}\nb,c,\n"),
    ] {
        assert_eq!(plainly(table).unwrap().users().len(), 3, "{table}");
    }
    // A table about users is never asked, and a network's can say what it is.
    let graph = r#"{"nodes": [1], "links": [2]}"#;
    let edges = format!("a\tb\t{graph}\n");
    let people = format!("id\tyes\tprofile\na\t0.5\t{graph}\n");
    let dataset = read_bytes(edges, Some(people.as_bytes()), |options| options.format = Some(Format::EdgeList));
    assert_eq!(dataset.unwrap().users().len(), 2);
}

#[test]
fn other_programs_formats_are_refused_by_name() {
    for (file, name) in [
        ("ann\tpp\tbo\nann\tpp\tcy\nbo\tpd\tcy\ncy\tpp\tann\n", "SIF"),
        ("1 pp 2 3\n2 pp 3\n3 pp 1\n4\n", "SIF"),
        ("nodedef>name VARCHAR\na\nb\nedgedef>node1,node2\na,b\n", "GDF"),
        ("# ann\nbo 2\ncy 1\n# bo\ncy 1\n", "LGL"),
        ("% a comment\n4 4\n2 3 4\n1 3\n1 2\n1\n", "METIS"),
        ("4 4\n2 4\n1 3\n2 4\n1 3\n", "METIS"),
        ("4 4 001\n2 1 4 2\n1 1 3 3\n2 3 4 4\n1 2 3 4\n", "METIS"),
        ("[1, 2]\n[2, 3]\n", "JSON Lines"),
        ("{\"source\": 1, \"target\": 2}\n{\"source\": 2, \"target\": 3}\n", "JSON Lines"),
        ("dl n=3 format=edgelist1\ndata:\n1 2\n", "UCINET"),
        ("DL\nN = 3\nDATA:\n0 1 0\n", "UCINET"),
        ("/* by hand */\nstrict digraph \"my net\"\n{\ngraph [rankdir=LR]\na -> b\n}", "DOT"),
        ("graph{a -- b}", "DOT"),
        ("0,0,1,2,3\n1,2,2,3,0\n", "two rows"),
        (",0,1,2,3,4\n0,0,0,1,2,3\n1,1,2,2,3,0\n", "two rows"),
        ("ann ann bo cy\nbo cy cy ann\n", "two rows"),
        ("id,yes,no\nann,0.3,0.6\nbo,0.6,0.4\n", "--opinions"),
        ("person,ball,dinner,picnic\nann,1,0,1\nbo,0,1,1\n", "two-mode"),
    ] {
        refused(plainly(file), &[name]);
    }
}
