//! One network in each format, and the limits.

mod common;

use common::{check, describe, noted, plainly, read_bytes, refused};

const EDGES: &str = "a>b:0.5 b>a:0.5 b>c:1";

#[test]
fn graphml() {
    let file = r#"<?xml version="1.0" encoding="ISO-8859-1"?><graphml><key id="w" for="edge" attr.name="weight"><default>1</default></key>
        <key id="s" for="node" attr.name="side"><default>bleu</default></key><graph edgedefault="undirected">
        <node id="a"><data key="s">ros&#233; &amp; é</data></node><node id="b"/><node id="c"/><node id="alone"/>
        <edge source="a" target="b"><data key="w">0.5</data></edge><edge source="b" target="c" directed="true"/></graph></graphml>"#;
    let dataset =
        read_bytes(encoding_rs::WINDOWS_1252.encode(file).0, None, |options| options.label = Some("side".into()))
            .unwrap();
    assert_eq!(describe(&dataset), (4, EDGES.into()));
    assert_eq!(dataset.election().unwrap().candidates().collect::<Vec<_>>(), ["bleu", "rosé & é"]);
    refused(read_bytes(&file[..file.len() - 30], None, |_| ()), &["line 4", "broken"]);
}

#[test]
fn gexf() {
    let file = r#"<gexf><graph><attributes class="node"><attribute id="0" title="yes"/></attributes>
        <nodes><node id="a"><attvalues><attvalue for="0" value="0.25"/></attvalues></node><node id="b"/><node id="c"/></nodes>
        <edges><edge source="a" target="b" weight="0.5"/><edge source="b" target="c" type="directed"/></edges></graph></gexf>"#;
    check(file, 3, EDGES);
    assert_eq!(common::opinions(&plainly(file).unwrap()), "yes [0.25, NaN, NaN];");
}

#[test]
fn the_last_of_a_candidates_weights_counts_in_a_dynamic_gexf() {
    let file = "<gexf><graph mode='dynamic' defaultedgetype='directed'><attributes class='edge'>\
                <attribute id='0' title='weight:Yes'/></attributes><edge source='a' target='b'>\
                <attvalue for='0' value='2'/><attvalue for='0' value='3'/></edge></graph></gexf>";
    let dataset = read_bytes(file, Some(b"id,Yes\na,1\nb,0\n"), |_| ()).unwrap();
    assert_eq!(dataset.campaigns()[0].influence().edges().collect::<Vec<_>>(), [(0, 1, 3.0)]);
}

#[test]
fn a_failure_to_read_far_into_xml_keeps_its_place() {
    let file = format!("<graphml><graph>\n{}\0", "<edge source='a' target='b'/>\n".repeat(10_000));
    assert_eq!(plainly(file).map(drop).unwrap_err().line(), Some(10_002));
}

#[test]
fn gml() {
    let nodes =
        r#"node [ id 0 label "a" source "x ] y" graphics [ x 1 ] ] node [ id 1 label "b" ] node [id 2 label "c"]"#;
    check(format!("Creator \"me\"\ngraph\n[\n{nodes} edge [ source 0 target 1 value 0.5 ] ]"), 3, "a>b:0.5 b>a:0.5");
    check(format!("graph [ {nodes} edge [ source 1 target 2 ] directed 1 ]"), 3, "b>c:1");
    check(format!("graph [ directed false {nodes} edge [ source 1 target 2 ] ]"), 3, "b>c:1 c>b:1");
    refused(plainly(format!("graph [ directed \"no\" {nodes} ]")), &["line 1", "make it 0 or 1"]);
    refused(read_bytes(format!("graph [ {nodes}"), None, |_| ()), &["ends before"]);
}

#[test]
fn pajek() {
    check(
        "% note\n*Network n\n*Vertices 3\n1 \"a\" 0.1 0.2\n2 b\n3 \"c\"\n*Edges\n1 2 0.5\n*Arcs\n2 3 c Blue\n",
        3,
        EDGES,
    );
    check("*vertices 4\n*Arcslist\n1 2 3\n", 4, "1>2:1 1>3:1");
    check("*Vertices 2\n*Matrix\n0 3\n0 0\n", 2, "1>2:3");
    refused(read_bytes("*Vertices 2\n*Arcs\n1 3\n", None, |_| ()), &["line 3", "from 1 to 2"]);
}

#[test]
fn pajek_projects_relations_and_modes() {
    let network = "*Vertices 3\n1 a\n2 b\n3 c\n";
    check(
        format!("*Partition p\n*Vertices 3\n1\n2\n1\n*Network n\n{network}*Arcs\n1 2\n*Vector v\n*Vertices 3\n.5\n"),
        3,
        "a>b:1",
    );
    for arcs in [
        "*Arcs :1 \"likes\"\n1 2\n*Arcs :2 \"dislikes\"\n3 2\n",
        "*Arcs :1 \"likes\"\n*Arcs :2 \"dislikes\"\n*Arcs\n1: 1 2\n2: 3 2\n",
    ] {
        let file = format!("{network}{arcs}");
        let pick = |name: &str| read_bytes(&file, None, |options| options.weight_column = Some(name.into()));
        refused(plainly(&file), &["relations \"likes\", \"dislikes\"", "--weight-column likes"]);
        noted(pick("*"), 3, "a>b:1 c>b:1", &[]);
        noted(pick("Likes"), 3, "a>b:1", &[]);
        refused(pick("loves"), &["no relation \"loves\""]);
    }
    for ties in ["*Edges\n1 3\n", "*Matrix\n1\n0\n"] {
        refused(plainly(format!("*Vertices 3 2\n{ties}")), &["two-mode"]);
    }
}

#[test]
fn prefixes_entities_and_bare_marks() {
    check(
        "<ns0:graphml xmlns:ns0='x'><ns0:graph><ns0:edge source='a' target='b'/></ns0:graph></ns0:graphml>",
        2,
        "a>b:1",
    );
    check("<?xml version='1.0'?><!-- <a> --><g:gexf xmlns:g='x'><g:edge source='a' target='a'/></g:gexf>", 1, "a>a:1");
    let nodes = r#"node [ id 1 label "Jos&eacute;" ] node [ id 2 label "R&D &#233; &amp;lt;" ]"#;
    check(format!("graph [ directed 1 {nodes} edge [ source 1 target 2 ] ]"), 2, "José>R&D é &lt;:1");
    check("% sym\n1 2\n", 2, "1>2:1 2>1:1");
    refused(plainly("%bip\n1 2\n"), &["two-mode"]);
}

#[test]
fn other_numbers_on_an_edge_are_no_weights_and_get_a_note() {
    let gexf = "<gexf><graph defaultedgetype='directed'><attributes class='edge'><attribute id='0' title='value'/></attributes>\
                <edge source='a' target='b'><attvalue for='0' value='9'/></edge></graph></gexf>";
    noted(plainly(gexf), 2, "a>b:1", &["\"value\"", "--weight-column"]);
    let mixed = "graph [ directed 1 edge [ source 1 target 2 value 9 ] edge [ source 2 target 3 weight 2 ] ]";
    noted(plainly(mixed), 3, "1>2:1 2>3:2", &["\"value\""]);
    for file in ["graph [ directed 1 edge [ source 1 target 2 calls 9 ] ]", "1 2 {'calls': 9, 'kind': 'x'}\n"] {
        noted(plainly(file), 2, "1>2:1", &["as \"calls\";"]);
        noted(read_bytes(file, None, |options| options.weight_column = Some("calls".into())), 2, "1>2:9", &[]);
    }
}

#[test]
fn node_link_json() {
    for file in [
        r#"{"links": [{"source": "a", "target": 7, "weight": 2}], "nodes": [{"id": "a"}, {"id": 7}, {"id": "c"}], "directed": true}"#,
        r#"{"nodes": [{"name": "a"}, {"name": "7"}, {"name": "c"}], "links": [{"source": 0, "target": 1, "value": 2}]}"#,
        r#"{"nodes": [{"id": "a"}, {"id": 7}, {"id": "c"}], "edges": [{"from": "a", "to": 7.0, "weight": 2}]}"#,
        r#"{"elements": {"nodes": [{"data": {"id": "c"}}], "edges": [{"data": {"source": "a", "target": "7", "weight": 2}}]}}"#,
    ] {
        check(format!("\u{feff}{file}"), 3, "a>7:2");
    }
    let file = r#"{"directed": false, "nodes": [{"id": 1, "yes": 0.5}, {"id": 0, "yes": 1}], "edges": [{"source": 0, "target": 1}]}"#;
    check(file, 2, "0>1:1 1>0:1");
    assert_eq!(plainly(file).unwrap().campaigns()[0].opinions(), [1.0, 0.5]);
    refused(plainly(&file[..50]), &["broken", "line 1"]);
    refused(plainly(r#"{"edges": [{"source": 1}]}"#), &["edge 1"]);
    let namesakes = r#"{"nodes": [{"name": "Ann"}, {"name": "Ann"}], "links": [{"source": 0, "target": 1}]}"#;
    refused(plainly(namesakes), &["nodes 1 and 2 are both called \"Ann\""]);
    refused(plainly(r#"[{"source": 1, "target": 2}]"#), &["node-link"]);
}

#[test]
fn an_edge_that_ends_at_no_node_is_told_of() {
    let by_position = r#"{"nodes": [{"name": "Ann"}, {"name": "Bo"}], "links": [{"source": 1, "target": 2}]}"#;
    refused(plainly(by_position), &["edge 1 ends at \"2\", which is no node"]);
    for template in [
        r#"{"nodes": [{"id": 7}, {"id": 5}], "links": [{"source": 7, "target": END}]}"#,
        r#"<graphml><graph edgedefault="directed"><node id="7"/><edge source="7" target="END"/><node id="5"/></graph></graphml>"#,
        r#"<gexf><graph defaultedgetype="directed"><node id="7"/><node id="5"/><edge source="7" target="END"/></graph></gexf>"#,
        "graph [ directed 1 node [ id 7 ] node [ id 5 ] edge [ source 7 target END ] ]",
    ] {
        noted(plainly(template.replace("END", "6")), 3, "7>6:1", &["added 1 user", "list of nodes lacks: \"6\""]);
        for listed in ["5", "5.0"] {
            let notes = plainly(template.replace("END", listed)).unwrap().notes().concat();
            assert!(!notes.contains("list of nodes"), "{notes}");
        }
    }
}

#[test]
fn matrix_market() {
    check("%%MatrixMarket matrix coordinate pattern symmetric\n% note\n4 4 2\n2 1\n3 3\n", 4, "1>2:1 2>1:1 3>3:1");
    check("%%MatrixMarket matrix array real general\n2 2\n0\n5\n0\n0\n", 2, "2>1:5");
    refused(read_bytes("%%MatrixMarket matrix coordinate real general\n2 3 1\n1 2 1\n", None, |_| ()), &["square"]);
}

#[test]
fn one_workbook_holds_edges_and_opinions() {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    let people = workbook.add_worksheet();
    people
        .write(0, 0, "Survey")
        .unwrap()
        .write_row(2, 1, ["Id", "yes"])
        .unwrap()
        .write_row_matrix(3, 1, [[10.0, 0.25], [20.0, 1.0]])
        .unwrap();
    workbook
        .add_worksheet()
        .write_row(0, 0, ["From", "To", "Weight"])
        .unwrap()
        .write_row(1, 0, [10.0, 20.0, 0.5])
        .unwrap();
    let bytes = workbook.save_to_buffer().unwrap();
    let dataset = read_bytes(&bytes, Some(&bytes), |_| ()).unwrap();
    assert_eq!((describe(&dataset), dataset.campaigns()[0].opinions()), ((2, "10>20:0.5".into()), &[0.25, 1.0][..]));
}

#[test]
fn a_workbook_tells_numbers_from_text_that_looks_like_them() {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    let rows = [["from", "to", "weight"], ["a", "b", "0,5"], ["b", "c", "1.200"], ["c", "a", ""]];
    workbook.add_worksheet().write_row_matrix(0, 0, rows).unwrap().write(3, 2, 1.125).unwrap();
    check(workbook.save_to_buffer().unwrap(), 3, "a>b:0.5 b>c:1200 c>a:1.125");
}

#[cfg(feature = "parquet")]
#[test]
fn parquet() {
    check(include_bytes!("fixtures/edges.parquet"), 4, "a>2601296972838024192:0.5 b>7:1");
}

#[test]
fn input_past_a_limit_is_refused() {
    let labels: String = (0..1025).map(|user| format!("{user},side{user}\n")).collect();
    refused(
        read_bytes("0,1\n", Some(labels.as_bytes()), |options| options.label = Some("2".into())),
        &["1024", "--candidates"],
    );
    for (file, part) in [
        ("x".repeat(fjvote_io::MAX_LINE + 1), "64 MiB"),
        (format!("<graphml>{}", "<a>".repeat(200)), "128"),
        ("graph [ ".repeat(200), "128"),
        ("c,".repeat(70_000), "65536 fields"),
        (format!("a,b\n\"{}\",c\n", "some words\n".repeat(1 << 20)), "4 MiB"),
        ("*Vertices 4294967295\n".into(), "limit"),
        ("*Vertices 4000000000\n*Arcs\n1 2\n".into(), "correct the count"),
        ("%%MatrixMarket matrix coordinate pattern general\n9 9 1000000000000\n1 2\n".into(), "promises"),
    ] {
        refused(read_bytes(file, None, |_| ()), &[part]);
    }
}

#[test]
fn the_data_of_a_port_or_an_inner_graph_is_not_its_nodes() {
    let file = "<graphml><key id='k' for='all' attr.name='yes'/><graph><node id='a'><port name='p'><data key='k'>0.9</data>\
                </port><graph><data key='k'>0.8</data></graph><data key='k'>0.25</data></node></graph></graphml>";
    assert_eq!(common::opinions(&plainly(file).unwrap()), "yes [0.25];");
}

#[test]
fn a_count_is_the_weight_as_in_a_table_and_numpy_may_have_printed_it() {
    noted(
        plainly("graph [ directed 1 edge [ source 1 target 2 count NP.FLOAT64(0.75) ] ]"),
        2,
        "1>2:0.75",
        &["\"count\""],
    );
}
