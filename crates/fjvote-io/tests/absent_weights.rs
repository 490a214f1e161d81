//! An edge without a weight gets the one that the notes say, in every format.

mod common;

use common::{describe, noted, plainly, read_bytes, refused};

const GML: &str = "graph [ directed 1 node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 weight 5 ] ]";

#[test]
fn a_dict_without_a_weight_gets_the_missing_weight() {
    let read = read_bytes("a b {'weight': 2}\nb c {}\n", None, |options| options.missing_weight = Some(0.5));
    noted(read, 3, "a>b:2 b>c:0.5", &["1 edge without a weight got weight 0.5"]);
}

#[test]
fn ignored_weights_are_not_missing_ones() {
    for network in [GML, "*Vertices 2\n*Arcs\n1 2 5\n"] {
        let read = read_bytes(network, None, |options| {
            options.unweighted = true;
            options.missing_weight = Some(0.0);
        });
        assert_eq!(describe(&read.unwrap()), (2, "1>2:1".into()));
    }
}

#[test]
fn na_in_pajek_is_no_drawing_option() {
    refused(plainly("*Vertices 2\n*Arcs\n1 2 NA\n2 1 3\n"), &["--missing-weight"]);
    noted(plainly("*Vertices 2\n*Arcs\n1 2 c Blue\n2 1 3\n"), 2, "1>2:1 2>1:3", &[]);
}

#[test]
fn a_short_row_of_candidates_weights_is_refused() {
    refused(plainly("source target weight:A weight:B\na b 1 2\nb c 3\n"), &["line 3", "\"weight:B\"", "missing"]);
}

#[test]
fn common_weights_that_the_file_lacks_get_a_note() {
    let nodes = r#""directed": true, "nodes": [{"id": "a"}, {"id": "b"}]"#;
    let network = format!(r#"{{{nodes}, "links": [{{"source": "a", "target": "b", "weight:A": 2}}]}}"#);
    let notes = read_bytes(network, Some(b"id,A,B\na,1,0\nb,0,1\n"), |_| ()).unwrap().notes().join("\n");
    assert!(notes.contains("1 edge without a common weight got weight 1"), "{notes}");
}
