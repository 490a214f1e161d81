//! The shape of a table, and rows that are no edge.

mod common;

use common::{check, describe, noted, plainly, read_bytes, refused};
use fjvote_io::{Dataset, Error, Format};

const FIVE: &str = "1>2:1 1>3:1 1>4:1 2>3:1 3>4:1 4>5:1 5>1:1";
const NAMED: &str = "ann>bo:1 ann>cy:1 ann>di:1 bo>cy:1 cy>di:1 di>ann:1";

fn as_matrix(matrix: &str, table: Option<&[u8]>) -> Result<Dataset, Error> {
    read_bytes(matrix, table, |options| options.format = Some(Format::Matrix))
}

#[test]
fn a_line_of_counts_makes_no_user() {
    let edges = "1 2\n1 3\n1 4\n2 3\n3 4\n4 5\n5 1\n";
    for counts in ["5 7", "5 5 7"] {
        for mark in [" ", "\t", ","] {
            noted(plainly(format!("{counts}\n{edges}").replace(' ', mark)), 5, FIVE, &["as the counts"]);
        }
    }
    for counts in ["5 8", "5 14", "4 7", "5 700"] {
        let file = format!("{counts}\n{edges}");
        refused(plainly(&file), &["line 1", "could be the counts", "--header", "--no-header"]);
        noted(read_bytes(&file, None, |options| options.header = Some(true)), 5, FIVE, &[]);
    }
    check(format!("5 7\nsource target\n{edges}"), 5, FIVE);
    // A path, written from its end.
    check("6 7\n5 6\n4 5\n3 4\n2 3\n1 2\n0 1\n", 8, "0>1:1 1>2:1 2>3:1 3>4:1 4>5:1 5>6:1 6>7:1");
    let turned = read_bytes("7,9\n1,2\n", None, |options| options.source_column = Some("2".into()));
    assert_eq!(describe(&turned.unwrap()).1, "2>1:1 9>7:1");
}

#[test]
fn a_missing_user_is_no_user() {
    for mark in ["NA", "NaN", "nan", "<NA>", "NULL", "None", "."] {
        noted(plainly(format!("from,to\n1,2\n3,{mark}\n{mark},{mark}\n")), 3, "1>2:1", &["2 rows", "line 3"]);
    }
    noted(plainly("\"from\",\"to\"\n\"NA\",\"ZA\"\n\"BW\",NA\n"), 3, "NA>ZA:1", &["1 row"]);
    let quoted = "from,to\nZA,\"NA\"\n";
    refused(plainly(quoted), &["line 2", "--missing-codes=NA"]);
    noted(read_bytes(quoted, Some(b"id,yes\nZA,0\n\"NA\",1\n"), |_| ()), 2, "ZA>NA:1", &[]);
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
    refused(plainly("0,1\n15,16\n16,17\n17,15\n"), &["--header", "--no-header"]);
    let floats = "0,1,2\n0,2,0.5\n2,1,1.0\n";
    for ends in [["1", "2"], ["0", "1"]] {
        let named = read_bytes(floats, None, |options| {
            [options.source_column, options.target_column] = ends.map(|end| Some(end.into()))
        });
        assert_eq!(describe(&named.unwrap()).1, "0>2:0.5 2>1:1");
    }
    check("0,1\n1,2\n", 3, "0>1:1 1>2:1");
}

#[test]
fn the_opinions_tell_a_first_row_from_an_edge() {
    let with = |network: &str, table: &str| read_bytes(network, Some(format!("id,yes\n{table}").as_bytes()), |_| ());
    let mentors = "mentor,mentee\nann,cy\nbo,cy\n";
    refused(plainly(mentors), &["line 1", "--header", "--no-header"]);
    noted(with(mentors, "ann,1\n"), 3, "ann>cy:1 bo>cy:1", &["as a header"]);
    noted(with(mentors, "ann,1\nmentee,0\n"), 5, "ann>cy:1 bo>cy:1 mentor>mentee:1", &[]);
    noted(with("0,1\n1,2\n", "1,0.5\n2,0.1\n"), 2, "1>2:1", &["as a header"]);
    noted(with("0,1\n1,2\n", "0,0.5\n2,0.1\n"), 3, "0>1:1 1>2:1", &[]);
    refused(with("0,1\n1,2\n", "2,0.1\n"), &["--header", "--no-header"]);
    refused(plainly("ann,bo\n#bo,cy\nbo,di\n"), &["line 2", "could be a comment"]);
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
    refused(
        read_bytes(doubtful, None, |options| options.format = Some(Format::EdgeList)),
        &["line 2", "--missing-weight"],
    );
}

#[test]
fn edge_lists_with_further_columns_stay_edge_lists() {
    check("1 2 3\n2 3 1\n3 1 2\n", 3, "1>2:3 2>3:1 3>1:2");
    check("1 2 1 1286901355\n2 3 4 1286901360\n", 3, "1>2:1 2>3:4");
    check("ann,bo,friend\nbo,cy,friend\ncy,ann\n", 3, "ann>bo:1 bo>cy:1 cy>ann:1");
    check("# 1\n1 2\n1 3\n# 2\n2 3\n", 3, "1>2:1 1>3:1 2>3:1");
    check("ann cy 20200101\nbo cy 20211231\n", 3, "ann>cy:1 bo>cy:1");
    check("source,target,edge_type\nann,cy,1\nbo,cy,2\n", 3, "ann>cy:1 bo>cy:1");
    check("village,ego,alter\n1,1,2\n2,3,4\n", 4, "1>2:1 3>4:1");
    check("onset,terminus,tail,head,duration,edge.id\n1,3,1,7,2,1\n0,2,2,7,2,2\n", 3, "1>7:1 2>7:1");
    check("year,friend1,friend2\n2001,ann,bo\n2002,bo,cy\n", 3, "ann>bo:1 bo>cy:1");
    check("id,node1,node2\n1,1,2\n2,1,3\n3,2,3\n", 3, "1>2:1 1>3:1 2>3:1");
}

#[test]
fn numbers_are_weights_only_by_a_flag_a_heading_or_their_place() {
    for header in ["source,target,Count", "who,whom,strength", "V1,V2,V3"] {
        check(format!("{header}\nann,bo,3\nbo,cy,10\n"), 3, "ann>bo:3 bo>cy:10");
    }
    for (list, flag) in [
        ("caller,callee,minutes\n1,2,3\n2,3,10\n3,1,5\n", "--weight-column minutes"),
        ("ego,alter,tie 1,tie 2\n1,2,1,2\n1,3,3,1\n", "--weight-column 'tie 1' or --weight-column 'tie 2'"),
        ("ann bo 2019\nbo cy 2021\n", "--weight-column 3"),
    ] {
        refused(plainly(list), &[flag, "--unweighted"]);
    }
}

#[test]
fn a_heading_that_says_who_follows_is_not_turned_twice() {
    for list in [
        "follower,followee\nbo,ann\n",
        "followed_id,follower_id\nann,bo\n",
        "user,follows\nbo,ann\n",
        "user,follower\nann,bo\n",
        "id,follows1,follows2\nbo,ann,\n",
    ] {
        for reverse in [false, true] {
            noted(read_bytes(list, None, |options| options.reverse = reverse), 2, "ann>bo:1", &[]);
        }
    }
    let asked = "Your name,Whom do you follow?\nbo,ann\n";
    refused(plainly(asked), &["--reverse"]);
    noted(read_bytes(asked, None, |options| options.reverse = true), 2, "ann>bo:1", &[]);
    check("recipient,sender\nbo,ann\n", 2, "ann>bo:1");
    check("From,To,Direction,Type\na,b,mutual,Advice\nb,c,directed,Advice\n", 3, "a>b:1 b>a:1 b>c:1");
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
    check(",ANN,BO,All\nann,0,2,2\nbo,3,0,3\nAll,3,2,5\n", 2, "ANN>BO:2 BO>ANN:3");
    refused(plainly("from,3,4\n1,1,0\n2,1,1\n"), &["--format matrix"]);
    let crossed = "from,3,4,5\n1,1,0,0\n2,0,0,1\n3,0,2,0\n";
    refused(plainly(crossed), &["--format matrix"]);
    noted(as_matrix(crossed, None), 5, "1>3:1 2>5:1 3>4:2", &[]);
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
    noted(as_matrix(bare, None), 3, "0>1:0.5 1>2:1", &[]);
    noted(as_matrix(bare, Some(b"id,yes\n0,1\n")), 3, "0>1:0.5 1>2:1", &[]);
    noted(as_matrix(bare, Some(b"id,yes\n3,1\n")), 3, "1>2:0.5 2>3:1", &[]);
    refused(as_matrix(bare, Some(b"id,yes\n2,1\n")), &["from 0 or from 1"]);
    noted(as_matrix("ann 0 2 0\nbo 0 0 1\ncy 0 0 0\n", None), 3, "ann>bo:2 bo>cy:1", &[]);
    refused(plainly(",0,1,2\n0,1,1,2\n1,1,2,1\n2,2,0,1\n"), &["--format matrix", "--source-column"]);
    refused(as_matrix("a,b,c,d,e\n0,1,0,0,0\n0,0,1,0,0\n", None), &["2 rows and 5 columns"]);
    refused(plainly(",a,b,c\na,0,1,0\nb,0,0,1\nb,1,0,0\n"), &["line 4", "second row"]);
}

#[test]
fn a_bad_cell_in_a_matrix_is_not_mended_by_ignoring_weights() {
    for matrix in [",a,b\na,0,-1\nb,1,0\n", ",a,b\na,,x\nb,x,\n", "*Vertices 2\n*Matrix\n0 -1\n1 0\n"] {
        let read = if matrix.contains(",x") { as_matrix(matrix, None) } else { plainly(matrix) };
        let message = read.unwrap_err().to_string();
        assert!(message.contains("a matrix needs") && !message.contains("--unweighted"), "{message}");
    }
}

#[test]
fn a_network_behind_other_text_is_no_edge_list() {
    let json = r#"{"nodes":[{"name":"Ann"},{"name":"Cy"},{"name":"Bo"}],"links":[{"source":0,"target":2}]}"#;
    let graphml = r#"<graphml><graph edgedefault="directed"><edge source="a" target="b"/></graph></graphml>"#;
    for file in [
        format!("// exported\n{json}\n"),
        format!("Our network\r```json\r{json}\r```\r"),
        format!("Out[3]: {json}"),
        json.replace('"', "'"),
        format!("```xml\n{graphml}\n```\n"),
        "Our network\ndigraph G\n{ a->b;\n b->c; }\n".into(),
        "(0, 0) (1, 0) {}\n(0, 0) (0, 1) {}\n".into(),
        "(1, 2)\n(2, 3)\n".into(),
    ] {
        refused(plainly(file), &["line", "opens a bracket", "--format edgelist"]);
    }
    for file in [
        format!("var graph = {json};"),
        "Our network\n*Vertices\t3\n*Edges\n1 2\n".into(),
        "Here is the graph: digraph G {\n\"a\" -> b;\nb -> c; }\n".into(),
        "Our network\nLEDA.GRAPH\nstring\nint\n".into(),
        "Our network\nDL\nn=3\ndata:\n1 2\n2 3\n".into(),
        "Our network\nc x\np edge 3 2\ne 1 2\ne 2 3\n".into(),
        "Our own network\n%%MatrixMarket matrix coordinate real general\n3 3 1\n2 1 1\n".into(),
    ] {
        refused(plainly(file), &["line"]);
    }
    check("% saved\n%MatrixMarket matrix coordinate pattern symmetric\n3 3 1\n2 1\n", 3, "1>2:1 2>1:1");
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
        "leda.graphics,bo\nann,bo\nleda.graphics,ann\n",
        "ann\tbo\n(TLP) Labour\tbo\n",
        "ann,bo,hi\nbo,ann,hi\nbo,cy,nice photograph {sic -- wow}\n",
        "sep=;\nsource;target;text\na;b;\"try digraph G { a->b }\"\nb;c;x\n",
        "graph set {\"weight\": 1}\ngraph theory {\"weight\": 2}\n",
        "source,target,url\nAA,NC,x\nDL,NC,http://example.org/?id=1\n",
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
        ("nodedef>name VARCHAR\na\nb\nedgedef>node1,node2\na,b\n", "GDF"),
        ("[1, 2]\n[2, 3]\n", "JSON Lines"),
        ("{\"source\": 1, \"target\": 2}\n{\"source\": 2, \"target\": 3}\n", "JSON Lines"),
        ("dl n=3 format=edgelist1\ndata:\n1 2\n", "UCINET"),
        ("DL\nN = 3\nDATA:\n0 1 0\n", "UCINET"),
        ("/* by hand */\nstrict digraph \"my net\"\n{\ngraph [rankdir=LR]\na -> b\n}", "DOT"),
        ("graph{a -- b}", "DOT"),
    ] {
        refused(plainly(file), &[name]);
    }
    let folder = tempfile::tempdir().unwrap();
    for (file, name) in [("a.sif", "SIF"), ("a.lgl", "LGL"), ("a.graph", "METIS"), ("A.DTA", "Stata")] {
        std::fs::write(folder.path().join(file), "1 2\n").unwrap();
        refused(fjvote_io::read(folder.path().join(file), &Default::default()), &[name]);
    }
}

#[test]
fn any_other_table_is_refused_with_the_flags_for_each_reading() {
    for (file, flags) in [
        ("ann\tpp\tbo\nann\tpp\tcy\nbo\tpd\tcy\ncy\tpp\tann\n", "--source-column 1 --target-column 3"),
        ("1 pp 2 3\n2 pp 3\n3 pp 1\n4\n", "--source-column 1 --target-column 3"),
        ("# ann\nbo 2\ncy 1\n# bo\ncy 1\n", "--source-column 1 --target-column 2"),
        ("% a comment\n4 4\n2 3 4\n1 3\n1 2\n1\n", "--format adjlist"),
        ("4 4 001\n2 1 4 2\n1 1 3 3\n2 3 4 4\n1 2 3 4\n", "--format adjlist"),
        ("0,0,1,2,3\n1,2,2,3,0\n", "two rows"),
        (",0,1,2,3,4\n0,0,0,1,2,3\n1,1,2,2,3,0\n", "two rows"),
        ("ann ann bo cy\nbo cy cy ann\n", "two rows"),
        ("id,yes,no\nann,0.3,0.6\nbo,0.6,0.4\n", "--opinions"),
        ("person,ball,dinner,picnic\nann,1,0,1\nbo,0,1,1\n", "--opinions"),
        ("gender,name,best friend\nf,ann,bo\nm,bo,ann\n", "--source-column name --target-column 'best friend'"),
    ] {
        refused(plainly(file), &["not clear", flags]);
    }
}
