//! Tables about users.

mod common;

use common::{read_bytes, refused};
use fjvote_graph::Users;
use fjvote_io::{Amount, Dataset, Error, ReadOptions, read_seats, read_users};

fn with_table(table: &str, set: impl FnOnce(&mut ReadOptions)) -> Result<Dataset, Error> {
    read_bytes("source,target\nann,bo\n", Some(table.as_bytes()), set)
}

fn stances(dataset: &Dataset) -> String {
    dataset
        .campaigns()
        .iter()
        .map(|campaign| format!("{} {:?} {:?};", campaign.name(), campaign.opinions(), campaign.stubbornness()))
        .collect()
}

#[test]
fn wide_and_long_tables_read_the_same() {
    for table in [
        "id,no,yes,stubbornness,stubbornness:yes\nbo,0.25,NA,0.1,\nann,0.5,1,0.2,0.9\ncy,0,0.07,,\n",
        "Poll of March;;;\n\nNo;USER;town;yes;Stubbornness;Stubbornness:YES\n25%;bo;Ely;;0,1;\n50 %;ann;Rye;100%;0,2;0,9\n0%;cy;Ely;7%;n/a;\n",
        "user,candidate,opinion,stubbornness\nann,yes,1,0.9\nann,no,0.5,0.2\nbo,no,0.25,0.1\nbo,yes,,0.1\ncy,no,0,\ncy,yes,0.07,\n",
        ",no,yes,stubbornness,stubbornness:yes\nann,0.5,1,0.2,0.9\nbo,0.25,,0.1,0.1\nbo,0.25,,0.1,0.1\ncy,0,0.07,,\n",
    ] {
        let dataset = with_table(table, |_| ()).unwrap();
        assert_eq!(
            stances(&dataset).to_lowercase(),
            "no [0.5, 0.25, 0.0] [0.2, 0.1, nan];yes [1.0, nan, 0.07] [0.9, 0.1, nan];",
            "{table}"
        );
        let notes = dataset.notes().join("\n");
        assert!(
            notes.contains("1 user not in the network")
                && notes.contains("missing for 1 user")
                && notes.contains("their 1 blank rating is "),
            "{notes}"
        );
    }
}

#[test]
fn labels_and_ratings_become_opinions() {
    let label = |name: &'static str| move |options: &mut ReadOptions| options.label = Some(name.into());
    let expected = "blue [0.3, 0.7] [NaN, NaN];red [0.7, 0.3] [NaN, NaN];";
    assert_eq!(stances(&with_table("age,handle,Party\n41,ann,red\n7,bo,blue\n", label("party")).unwrap()), expected);
    assert_eq!(stances(&with_table("ann\tred\nbo\tblue\n", label("2")).unwrap()), expected);
    let ratings = with_table("id,a,b,age\nann,1,4,30\nbo,5,,41\n", |options| {
        (options.opinion_range, options.missing_opinion, options.candidates) =
            (Some((1.0, 5.0)), Some(0.5), vec!["B".into()]);
        options.stubbornness = Some("0".parse().unwrap());
    });
    assert_eq!(stances(&ratings.unwrap()), "b [0.75, 0.5] [0.0, 0.0];");
}

#[test]
fn row_numbers_are_not_taken_for_ids() {
    let dataset = read_bytes("0,1\n1,2\n", Some(b",id,yes\n0,2,0.2\n1,0,0\n2,1,0.1\n"), |_| ()).unwrap();
    assert_eq!(stances(&dataset), "yes [0.0, 0.1, 0.2] [NaN, NaN, NaN];");
    refused(read_bytes("0,1\n1,2\n", Some(b"id,stars\n70,1\n80,2\n"), |_| ()), &["matches no user"]);
}

#[test]
fn candidates_may_have_their_own_weights() {
    let dataset =
        read_bytes("source,target,weight,weight:b\nann,bo,1,\nbo,ann,0,2\n", Some(b"id,a,b\nann,0,1\n"), |_| ())
            .unwrap();
    let edges = |candidate: usize| dataset.campaigns()[candidate].influence().edges().collect::<Vec<_>>();
    assert_eq!((edges(0), edges(1), dataset.edge_count()), (vec![(0, 1, 1.0)], vec![(1, 0, 2.0)], 2));
}

#[test]
fn bad_tables_name_their_place() {
    for (table, parts) in [
        ("id,yes\nann,0.5\nbo,1.5\n", &["line 3", "column \"yes\"", "1.5", "--opinion-range"][..]),
        ("id,yes\nann,0.5\nbo,high\n", &["line 3", "not a number"]),
        ("id,yes\nann,0.5\nann,0.6\n", &["line 3", "earlier row"]),
        ("id,yes,yes\nann,0.5,0.1\n", &["name of its own"]),
        ("id,yes,stubbornness:yse\nann,0.5,0.1\n", &["Did you mean \"yes\""]),
        ("id,yes\nann,0.5\n#bo,0.1\n", &["line 3", "comment"]),
        ("id,yes\nZoe,0.5\n", &["matches no user", "--id-column"]),
        ("id,party\nann,red\n", &["--label"]),
    ] {
        refused(with_table(table, |_| ()), parts);
    }
}

#[test]
fn lists_and_amounts() {
    let (users, file) =
        (Users::from_ids(["ann", "Li, Bo", "=cy", "id"]).unwrap(), tempfile::NamedTempFile::new().unwrap());
    let list = |text: &str| {
        std::fs::write(file.path(), text).unwrap();
        read_users(file.path(), &users, &ReadOptions::default()).map_err(|error| error.to_string())
    };
    for text in [
        "Li, Bo\n=cy\n\nLi, Bo\n",
        "\u{feff}\"Li, Bo\"\r\n'=cy",
        "# ours\nseed\n\"Li, Bo\"\n=cy\n",
        "rank;user\n1;Li, Bo\n2;=cy\n",
        "\"Li, Bo\",=cy\n",
    ] {
        assert_eq!(list(text), Ok(vec![1, 2]), "{text}");
    }
    assert_eq!(list(""), Ok(vec![]));
    for text in ["ann\nanne\n", "anne\nann\n", "anne\n", "no body\nann\n"] {
        assert!(list(text).unwrap_err().contains("there is no user"), "{text}");
    }
    std::fs::write(file.path(), "user;age;cost\nann;30;1.200,5\n=cy;40;0\n").unwrap();
    let dataset = read_bytes("source,target\nann,\"Li, Bo\"\n=cy,id\n", None, |_| ()).unwrap();
    let (costs, _) = dataset.read_amounts(file.path(), Amount::Cost, &ReadOptions::default()).unwrap();
    assert!(dataset.users().ids().eq(users.ids()));
    assert_eq!(format!("{costs:?}"), "[1200.5, NaN, 0.0, NaN]");
    let covers = |needed: fn(u32) -> bool| {
        Amount::Cost.check_covers(&costs, needed, &users, "").map_err(|error| error.to_string())
    };
    assert!(
        covers(|_| true).unwrap_err().contains("2 users: \"Li, Bo\", \"id\"") && covers(|user| user % 2 == 0).is_ok()
    );
    for (text, expected) in [
        ("*,7\nANN,2\n", [2.0, 7.0, 7.0, 7.0]),
        ("who,price\n*,7\n", [7.0; 4]),
        ("user,cost\nann,\n*,7\nTotal,28\n", [7.0; 4]),
    ] {
        std::fs::write(file.path(), text).unwrap();
        assert_eq!(dataset.read_amounts(file.path(), Amount::Cost, &ReadOptions::default()).expect(text).0, expected);
    }
}

#[test]
fn what_saving_a_table_again_does_to_it() {
    let network = "source,target\nZoë,bo\nBo,bo\n";
    let dataset =
        read_bytes(network, Some("```csv\nid,yes\nZoe\u{308},1\nbo,0.5\nSource: a poll\n```\n".as_bytes()), |_| ())
            .unwrap();
    assert_eq!(stances(&dataset), "yes [1.0, 0.5] [NaN, NaN];");
    let notes = dataset.notes().join("\n");
    assert!(notes.contains("\"bo\" and \"Bo\"") && notes.contains("Source: a poll"), "{notes}");
    refused(read_bytes(network, Some(b"id,yes\nb\xe9,1\nZo\xc3\xab,1\n"), |_| ()), &["line 2", "not UTF-8"]);
    refused(read_bytes("source,target,a,b\n,x,y,z\n", None, |_| ()), &["line 2", "two users"]);
}

#[test]
fn two_districts_for_one_user_are_refused_under_either_heading() {
    for (heading, asked) in [("ward", "ward"), ("group:ward", "ward"), ("état", "ÉTAT")] {
        let table = format!("id,candidate,opinion,{heading}\na,A,1,x\na,B,0,y\nb,A,0,x\nb,B,1,x\n");
        let read = read_bytes("a b\n", Some(table.as_bytes()), |options| options.districts = Some(asked.into()));
        refused(read, &["district"]);
    }
}

#[test]
fn seats_cover_every_district() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let seats = |text: &str| {
        std::fs::write(file.path(), text).unwrap();
        let read = read_seats(file.path(), &["North".into(), "7".into()], &ReadOptions::default());
        read.map(|(seats, _)| seats).map_err(|error| error.to_string())
    };
    for text in [
        "region,seats\n7,2\nnorth,5\n",
        "North,5\n*,2\n",
        ",name,voters,seats\n0,07,100,2\n1,North,300,5\n,Total,400,7\n",
    ] {
        assert_eq!(seats(text), Ok(vec![5.0, 2.0]), "{text}");
    }
    for (text, part) in
        [("region,seats\n7,2\n", "\"North\""), ("7,2\nNorht,5\n", "Did you mean"), ("7,2\nNorth,1.5\n", "whole")]
    {
        assert!(seats(text).unwrap_err().contains(part), "{text}");
    }
}

#[test]
fn labels_candidates_and_districts_ignore_letter_case() {
    let labels = with_table("id,party\nann,Green\nbo,green\n", |options| options.label = Some("party".into())).unwrap();
    assert_eq!(common::opinions(&labels), "Green [0.7, 0.7];");
    let long = with_table("id,candidate,opinion,ward\nann,Yes,0.5,North\nbo,YES,1,north\n", |_| ()).unwrap();
    assert_eq!(common::opinions(&long), "Yes [0.5, 1.0];");
    assert_eq!(long.attributes()[0].labels(), ["North"]);
}

#[test]
fn a_row_that_sums_up_is_no_voter() {
    for last in ["Total,1.25\n", "mean,0.625\nSD:,\n", "Average,0.625\nTotal,1.25\n"] {
        assert_eq!(
            common::opinions(&with_table(&format!("id,yes\nann,0.25\nbo,1\n{last}"), |_| ()).unwrap()),
            "yes [0.25, 1.0];"
        );
    }
    assert_eq!(
        common::opinions(&read_bytes("ann Total\n", Some(b"id,yes\nann,0\nTotal,1\n"), |_| ()).unwrap()),
        "yes [0.0, 1.0];"
    );
}
