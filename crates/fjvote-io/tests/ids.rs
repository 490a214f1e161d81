//! Who is who: ids that passed through a float, row numbers, and the names of nodes.

mod common;

use common::{check, describe, noted, opinions, plainly, read_bytes, refused};
use fjvote_io::{Dataset, ReadOptions};

/// The ids that a list names, and its notes.
fn listed(dataset: &Dataset, text: &str) -> Result<(String, String), String> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(file.path(), text).unwrap();
    let (users, notes) = dataset.read_users(file.path(), &ReadOptions::default()).map_err(|error| error.to_string())?;
    let ids: Vec<_> = users.into_iter().map(|user| dataset.users().id(user)).collect();
    Ok((ids.join(" "), notes.join("\n")))
}

fn ring() -> Dataset {
    plainly("source,target\n0,1\n1,2\n2,3\n3,4\n4,0\n").unwrap()
}

#[test]
fn one_number_is_one_user_however_it_is_written() {
    noted(plainly("source,target\n1,2.0\n2,3.0\n3,1e+05\n"), 4, "1>2:1 2>3:1 3>100000:1", &["\"2.0\" and \"2\""]);
    check("source,target\n1.0,2.0\n2.0,007\n007,7.5\n", 4, "007>7.5:1 1.0>2.0:1 2.0>007:1");
    check(
        "<graphml><graph edgedefault='directed'><node id='2'/><node id='2.0'/><edge source='2' target='2.0'/></graph></graphml>",
        2,
        "2>2.0:1",
    );
    for (network, table) in [("1.0,2e+00\n", "2,1\n1,0\n3,0.5\n"), ("1,2\n", "2.0,1\n1.0,0\n3.0,0.5\n")] {
        let dataset = read_bytes(network, Some(format!("id,yes\n{table}").as_bytes()), |_| ()).unwrap();
        assert_eq!((describe(&dataset), opinions(&dataset)), ((3, "1>2:1".into()), "yes [0.0, 1.0, 0.5];".into()));
        assert_eq!(dataset.users().id(2), "3");
    }
    assert_eq!(listed(&ring(), "3.0\n4e+00\n").unwrap().0, "3 4");
    assert_eq!(listed(&plainly("1.0 2.0\n").unwrap(), "2\n").unwrap().0, "2.0");
}

#[test]
fn spellings_are_one_user_unless_a_table_or_a_graph_file_lists_both() {
    for [one, other] in [["Bob", "bob"], ["007", "7"], ["Zoë", "ZOE\u{308}"], ["Ann Lee", "ann  lee"]] {
        let network = format!("source,target\n{one},x\n{other},y\n");
        noted(plainly(&network), 3, &format!("{one}>x:1 {one}>y:1"), &["one user"]);
        let with = |network: &str, table: String| read_bytes(network, Some(table.as_bytes()), |_| ()).unwrap();
        assert_eq!(opinions(&with(&network, format!("id,yes\n{other},0.5\n"))), "yes [0.5, NaN, NaN];");
        let both = format!("id,yes\n{one},0.5\n{other},0.25\n");
        assert_eq!(opinions(&with(&network, both.clone())), "yes [0.5, NaN, 0.25, NaN];");
        let only_one = format!("source,target\n{one},x\n");
        assert_eq!(opinions(&with(&only_one, both)), "yes [0.5, NaN, 0.25];");
        // A long table has several rows for a user, and so lists nobody.
        let long = format!("id,candidate,opinion\n{one},A,0.5\n{other},B,0.25\nx,A,0\nx,B,1\n");
        assert_eq!(opinions(&with(&only_one, long)), "A [0.5, 0.0];B [0.25, 1.0];");
        let graph = format!("<graphml><graph><node id='{one}'/><node id='{other}'/></graph></graphml>");
        assert_eq!(plainly(graph).unwrap().users().len(), 2);
        assert_eq!(listed(&plainly(only_one).unwrap(), &format!("id\n{other}\n")).unwrap().0, one);
    }
    refused(read_bytes("BOB x\n", Some(b"id,yes\nBob,1\nbob,0\n"), |_| ()), &["line 3", "spelling"]);
}

#[test]
fn floats_are_matched_at_any_size() {
    let list: String = (0..150_000).map(|user| format!("{user},{}.0\n", user + 1)).collect();
    assert_eq!(plainly(format!("source,target\n{list}")).unwrap().users().len(), 150_001);
}

#[test]
fn ids_that_have_lost_digits_are_refused() {
    let says = |list: &str| {
        plainly(format!("source,target\n{list}")).is_err_and(|error| error.to_string().contains("lost digits"))
    };
    assert!(says("1.23457E+18,7\n") && says("1.2345678901234568e+18,7\n") && says("1234567890123450000,7\n"));
    assert!(!says("1e+05,7\n") && !says("1234567890123450000,1234567890123456789\n"));
    refused(read_bytes("1234567890123456789,7\n", Some(b"id,yes\n1.23457E+18,0.5\n"), |_| ()), &["lost digits"]);
    refused(plainly(BY_IGRAPH.replace("\"1\"", "\"2.60129697283802e+18\"")), &["lost digits"]);
    assert!(listed(&ring(), "1.23457E+18\n").unwrap_err().contains("lost digits"));
}

#[test]
fn a_list_is_not_its_row_numbers() {
    for text in [
        ",id\n0,3\n1,4\n",
        ",0\n0,3\n1,4\n",
        "0,3\n1,4\n",
        "\"\",\"x\"\n\"1\",3\n\"2\",4\n",
        "\"\";\"V1\"\n\"1\";3\n\"2\";4\n",
        "\"x\"\n\"1\" 3\n\"2\" 4\n",
        "\"x\"\n\"1\",3\n\"2\",4\n",
        "\"1\" 3\n\"2\" 4\n",
        "\"\",\"X\",\"id\"\n\"1\",1,3\n\"2\",2,4\n",
        "...1,V1\n1,3\n2,4\n",
        "rank,seed\n1,3\n2,4\n",
        ",user,age\n2,3,1\n0,4,2\n",
        ",score\n3,0.9\n4,0.8\n",
        ",id\n,3\n1,4\n",
        "V1\n3\n4\n",
    ] {
        assert_eq!(listed(&ring(), text).map(|(ids, _)| ids), Ok("3 4".into()), "{text}");
    }
    for (text, part) in
        [(",0\n0,3\n1,99\n", "\"99\""), (",who\n0,ann\n1,bo\n", "\"ann\""), (",degree\n3,2\n4,1\n", "both column")]
    {
        assert!(listed(&ring(), text).unwrap_err().contains(part), "{text}");
    }
    // A ranking whose first users are 0 and 1 is just like a list after its row numbers.
    for ranking in [",degree\n0,3\n1,2\n", ",chosen\n0,3\n1,4\n", ",0\n0,3\n1,2\n", "0,4\n"] {
        assert!(listed(&ring(), ranking).unwrap_err().contains("both column 1"), "{ranking}");
    }
    assert_eq!(listed(&plainly("ann,bo\n").unwrap(), "0\nbo\n").unwrap().0, "bo");
    for filtered in ["2,4\n3,0\n", "1,4\n0,3\n", "0,4\n2,1\n3,3\n"] {
        assert!(listed(&ring(), filtered).unwrap_err().contains("both column 1 and column 2"), "{filtered}");
    }
    assert_eq!(listed(&ring(), "3,1\n4,1\n").unwrap().0, "3 4");
    assert_eq!(listed(&ring(), ",pagerank\n0,0.3\n1,0.2\n").unwrap().0, "0 1");
    assert_eq!(listed(&ring(), "0\n3\n").unwrap().0, "0 3");
    for empty in ["", "\n", ",id\n", "\"\",\"x\"\n", "# nobody yet\n"] {
        assert!(listed(&ring(), empty).unwrap().1.contains("empty"), "{empty}");
    }
}

#[test]
fn amounts_and_opinions_are_not_by_row_number() {
    let file = tempfile::NamedTempFile::new().unwrap();
    for text in [
        ",id,cost\n0,3,2\n1,4,0\n",
        ",who,price\n0,3,2\n1,4,0\n",
        ",0,1\n0,3,2\n1,4,0\n",
        "0,3,2\n1,4,0\n",
        ",0\n3,2\n4,0\n",
        "\"id\" \"cost\"\n\"1\" 3 2\n\"2\" 4 0\n",
    ] {
        std::fs::write(file.path(), text).unwrap();
        let (costs, _) =
            ring().read_amounts(file.path(), fjvote_io::Amount::Cost, &ReadOptions::default()).expect(text);
        assert_eq!(format!("{costs:?}"), "[NaN, NaN, NaN, 2.0, 0.0]", "{text}");
    }
    let read = |table: &str| read_bytes("source,target\n0,1\n1,2\n", Some(table.as_bytes()), |_| ());
    for table in [
        ",who,yes\n0,2,1\n1,0,0\n2,1,0.5\n",
        "0,2,1\n1,0,0\n2,1,0.5\n",
        ",yes\n2,1\n0,0\n1,0.5\n",
        ",yes\n0,0\n1,0.5\n2,1\n",
    ] {
        assert!(opinions(&read(table).unwrap()).ends_with(" [0.0, 0.5, 1.0];"), "{table}");
    }
    assert_eq!(opinions(&read("0,1\n1,0.5\n2,0.25\n").unwrap()), "2 [1.0, 0.5, 0.25];");
    refused(read("id,yes\n1,0\n2,0.5\n3,1\n"), &["counts its users from 1", "from 0"]);
    assert_eq!(opinions(&read("0,1,2\n1,0.5,0.25\n2,1,0\n").unwrap()), "1 [NaN, 0.5, 1.0];2 [NaN, 0.25, 0.0];");
    refused(read(",who,yes\n0,2,1\n1,7,0\n2,1,0.5\n"), &["both column 1 and column \"who\"", "--id-column"]);
}

const BY_IGRAPH: &str = "Creator \"igraph version 1.0\"\ngraph [ directed 1 node [ id 0 name \"2\" ] node [ id 1 name \"0\" ] \
                         node [ id 2 name \"1\" ] edge [ source 0 target 1 ] ]";

#[test]
fn igraph_keeps_the_names_beside_its_own_numbers() {
    let table = Some(&b"id,yes\n0,0\n1,0.1\n2,0.2\n"[..]);
    noted(plainly(BY_IGRAPH), 3, "2>0:1", &["\"name\""]);
    assert_eq!(opinions(&read_bytes(BY_IGRAPH, table, |_| ()).unwrap()), "yes [0.2, 0.0, 0.1];");
    noted(read_bytes(BY_IGRAPH, table, |options| options.id_column = Some("id".into())), 3, "0>1:1", &[]);

    let graphml = "<graphml><key id='k' for='node' attr.name='name'/><graph edgedefault='directed'><node id='n0'><data key='k'>ann</data>\
                   </node><node id='n1'><data key='k'>bo</data></node><edge source='n0' target='n1'/></graph></graphml>";
    let dataset = plainly(graphml).unwrap();
    assert_eq!((describe(&dataset).1, listed(&dataset, "n1\nann\n").unwrap().0), ("ann>bo:1".into(), "bo ann".into()));
    noted(read_bytes(graphml, Some(b"id,yes\nn0,1\n"), |_| ()), 2, "n0>n1:1", &["the file's ids"]);
}

#[test]
fn a_full_match_beats_a_partial_one() {
    let gexf = "<gexf><graph defaultedgetype='directed'><node id='0' label='3'/><node id='1' label='1'/><node id='2' label='2'/>\
                <edge source='0' target='1'/></graph></gexf>";
    noted(read_bytes(gexf, Some(b"id,yes\n1,0.1\n2,0.2\n3,0.3\n"), |_| ()), 3, "3>1:1", &["\"label\""]);
    noted(read_bytes(gexf, Some(b"id,yes\n0,0.1\n1,0.2\n2,0.3\n"), |_| ()), 3, "0>1:1", &[]);
    // The row numbers match the ids, but they count last.
    noted(read_bytes(gexf, Some(b",who,yes\n0,3,0.1\n1,1,0.2\n2,2,0.3\n"), |_| ()), 3, "3>1:1", &[]);
    let named = |column: &str| read_bytes(gexf, None, |options| options.id_column = Some(column.into()));
    noted(named("label"), 3, "3>1:1", &[]);
    refused(named("lable"), &["Did you mean \"label\""]);
}

#[test]
fn yed_draws_its_names_and_its_groups() {
    let node = |id: &str, label: &str| {
        format!(
            "<node id='{id}'><data key='d'><y:ShapeNode><y:NodeLabel>{label}<y:LabelModel/></y:NodeLabel></y:ShapeNode></data>"
        )
    };
    let group = node("n1", "Team").replace("<node", "<node yfiles.foldertype='group'");
    let file = format!(
        "<graphml xmlns:y='y'><graph edgedefault='directed'>{}</node>{group}<graph>{}</node></graph></node>\
         <edge source='n0' target='n1::n0'/></graph></graphml>",
        node("n0", "Ann\nLee"),
        node("n1::n0", "Bo")
    );
    noted(plainly(&file), 2, "Ann Lee>Bo:1", &["1 group"]);
    assert!(
        plainly(&file).unwrap().attributes().iter().any(|column| column.name() == "group" && column.label(1) == "Team")
    );
    check(file.replace("target='n1::n0'", "target='n1'"), 3, "Ann Lee>Team:1");
}
