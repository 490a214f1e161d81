//! Opinions as surveys and data frames have them.

mod common;

use common::{opinions, read_bytes, refused};
use fjvote_io::{Dataset, Error, ReadOptions};

const EXPECTED: &str = "Yes [0.25, 1.0];No [0.5, 0.0];";

/// The same where bo gave no answer about No.
const WITH_A_GAP: &str = "Yes [0.25, 1.0];No [0.5, NaN];";

fn survey(table: &str, set: impl FnOnce(&mut ReadOptions)) -> Result<Dataset, Error> {
    read_bytes("source,target\nann,bo\n", Some(table.as_bytes()), set)
}

fn words(list: &str) -> Vec<String> {
    list.split(',').map(String::from).collect()
}

#[test]
fn melted_tables_keep_the_order_of_their_columns() {
    for header in ["id,variable,value", "id,name,value", "who,side,liking", "level_0,level_1,0"] {
        let dataset =
            survey(&format!("{header}\nann,Yes,0.25\nbo,Yes,1\nann,No,0.5\nbo,No,0\n"), |_| ()).expect(header);
        assert_eq!(opinions(&dataset), EXPECTED, "{header}");
        assert!(dataset.notes().join(" ").contains("long table"));
    }
    let melted =
        "id,variable,value\nann,Yes,1\nann,No,0\nann,stubbornness,0.1\nbo,stubbornness,0.2\nbo,stubbornness:No,0.9\n";
    let dataset = survey(melted, |_| ()).unwrap();
    let stubbornness: Vec<_> = dataset.campaigns().iter().map(|campaign| campaign.stubbornness()).collect();
    assert_eq!(stubbornness, [[0.1, 0.2], [0.1, 0.9]]);
    assert_eq!(opinions(&survey("id,name,value\nann,Ann,0.25\nbo,Bo,1\n", |_| ()).unwrap()), "value [0.25, 1.0];");
}

#[test]
fn the_rows_of_a_long_table_are_not_to_be_dropped() {
    refused(
        survey("id,wave,opinion\nann,1,0.2\nann,2,0.3\nbo,1,0\nbo,2,0\n", |options| {
            options.candidates = words("opinion")
        }),
        &["one \"wave\""],
    );
    let message = survey("id,side,a,b\nann,x,0,1\nann,y,1,1\nbo,x,0,0\nbo,y,1,0\n", |_| ()).unwrap_err().to_string();
    assert!(message.contains("\"candidate\"") && !message.contains("keep"), "{message}");
}

#[test]
fn qualtrics_has_two_or_three_header_rows() {
    let names =
        "StartDate,Progress,Finished,Who,Yes,No\nStart Date,Progress,Finished,\"Your name,\nplease\",Rate it,Rate it\n";
    let ids = format!("{}\n", ["\"{\"\"ImportId\"\":\"\"x\"\"}\""; 6].join(","));
    for header in [names.to_owned(), names.to_owned() + &ids] {
        let table = header + "2026-03-01,100,1,ann,25,50\n2026-03-01,100,1,bo,100,0\n";
        assert_eq!(opinions(&survey(&table, |options| options.opinion_range = Some((0.0, 100.0))).unwrap()), EXPECTED);
    }
}

#[test]
fn an_export_that_is_both_network_and_opinions_has_its_notes_once() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("export.csv");
    let export = "StartDate,Who,Adviser,Yes\nStart Date,Your name,Your adviser,Rate it\n2026-03-01,ann,bo,0.25\n";
    std::fs::write(&path, export).unwrap();
    let mut options = ReadOptions::default();
    (options.source_column, options.target_column) = (Some("Who".into()), Some("Adviser".into()));
    (options.opinions, options.id_column) = (Some(path.clone()), Some("Who".into()));
    options.unweighted = true;
    let dataset = fjvote_io::read(&path, &options).unwrap();
    assert_eq!(dataset.notes().iter().filter(|note| note.contains("Qualtrics")).count(), 1, "{:?}", dataset.notes());
}

#[test]
fn ranks_of_two_candidates_are_asked_for_their_scale() {
    let ranks = "id,Yes,No\nann,1,2\nbo,2,1\ncy,1,2\n";
    refused(survey(ranks, |_| ()), &["the opinion 2 is not between 0 and 1", "from the worst answer to the best"]);
    let read = survey(ranks, |options| options.opinion_range = Some((2.0, 1.0))).unwrap();
    assert_eq!(opinions(&read), "Yes [1.0, 0.0, 1.0];No [0.0, 1.0, 0.0];");
}

#[test]
fn answers_in_words() {
    let table = "id,age,Yes,No\nann,30,disagree,None\nbo,41,STRONGLY  AGREE,Strongly disagree\n";
    let scale = |options: &mut ReadOptions| {
        options.opinion_scale = words("Strongly disagree,Disagree,None,Agree,Strongly agree")
    };
    assert_eq!(opinions(&survey(table, scale).unwrap()), EXPECTED);
    let unsure = table.replace("Strongly disagree", "Don’t know");
    refused(survey(&unsure, scale), &["line 3", "Don’t know", "--missing-codes"]);
    let coded = survey(&unsure, |options| {
        scale(options);
        options.missing_codes = words("don't know");
    });
    assert_eq!(opinions(&coded.unwrap()), WITH_A_GAP);
    for table in [table, "id,Yes\nann,Agree\nbo,Disagree\n"] {
        let message = survey(table, |_| ()).unwrap_err().to_string();
        assert!(message.contains("--opinion-scale") && !message.contains("--label"), "{message}");
    }
    for bad in ["Agree", "Agree,agree", "No,,Yes"] {
        refused(survey(table, |options| options.opinion_scale = words(bad)), &["two or more different"]);
    }
}

#[test]
fn codes_for_no_answer_and_other_ranges() {
    let table = "id,Yes,No,stubbornness\nann,2,3,0\nbo,5,-99.0,99\n";
    refused(survey(table, |options| options.opinion_range = Some((1.0, 5.0))), &["-99", "--missing-codes"]);
    let dataset =
        survey(table, |options| (options.opinion_range, options.missing_codes) = (Some((1.0, 5.0)), words("0,99,-99")));
    let dataset = dataset.unwrap();
    assert_eq!(opinions(&dataset), WITH_A_GAP);
    assert_eq!(format!("{:?}", dataset.campaigns()[0].stubbornness()), "[0.0, NaN]");
    let labels = survey("id,party\nann,1\nbo,99\n", |options| {
        (options.label, options.missing_codes) = (Some("party".into()), words("99"))
    });
    assert_eq!(opinions(&labels.unwrap()), "1 [0.7, NaN];");
    for (table, range) in [("ann,4,3\nbo,1,5\n", (5.0, 1.0)), ("ann,-0.5,0\nbo,1,-1\n", (-1.0, 1.0))] {
        assert_eq!(
            opinions(&survey(&format!("id,Yes,No\n{table}"), |options| options.opinion_range = Some(range)).unwrap()),
            EXPECTED
        );
    }
}

/// The candidates of a table with one further column.
fn candidates_beside(heading: &str, [first, second, third]: [&str; 3]) -> Result<String, String> {
    let table = format!("id,Yes,No,{heading}\nann,0.3,0.6,{first}\nbo,0.6,0.4,{second}\ncy,1,0,{third}\n");
    let names = |dataset: Dataset| dataset.election().unwrap().candidates().collect::<Vec<_>>().join(" ");
    survey(&table, |_| ()).map(names).map_err(|error| error.to_string())
}

#[test]
fn columns_are_candidates_only_if_they_are_alike() {
    let fractions = ["0.9", "0.8", "0.7"];
    for heading in [
        "turnout",
        "Weight",
        "cost",
        "persuasion",
        "stubbornness_Yes",
        "No stubbornness",
        "_index",
        "poll_complete",
        "sex",
    ] {
        assert_eq!(candidates_beside(heading, fractions).as_deref(), Ok("Yes No"), "{heading}");
    }
    assert_eq!(candidates_beside("Maybe", fractions).as_deref(), Ok("Yes No Maybe"));
    assert_eq!(candidates_beside("Fringe", ["0", "0", "0"]).as_deref(), Ok("Yes No Fringe"));
    assert_eq!(candidates_beside("opinion:Sure", ["0", "1", "1"]).as_deref(), Ok("Yes No Sure"));
    for (heading, cells) in [
        ("female", ["1", "0", "1"]),
        ("consent", ["1", "1", "1"]),
        ("turnout_2020", fractions),
        ("income", ["30", "41", "0"]),
    ] {
        let message = candidates_beside(heading, cells).unwrap_err();
        assert!(message.contains(heading) && message.contains("say --candidates Yes,No,"), "{message}");
    }
    let own = survey("id,Yes,No,stubbornness_No\nann,0.3,0.6,0.25\nbo,1,0,1\n", |_| ()).unwrap();
    assert_eq!(own.campaigns()[1].stubbornness(), [0.25, 1.0]);
    let melted = "id,variable,value\nann,Yes,0.25\nbo,Yes,1\nann,No,0.5\nbo,No,0\nann,turnout,0.9\nbo,turnout,0.8\n";
    assert_eq!(opinions(&survey(melted, |_| ()).unwrap()), EXPECTED);
}

#[test]
fn node_attributes_that_are_unlike_leave_the_network_readable() {
    let node = |id, yes, verified| format!("node [ id {id} yes {yes} verified {verified} ]");
    let graph = format!("graph [ {} {} {} ]", node(1, 0.5, 1), node(2, 0.25, 0), node(3, 0.0, 1));
    assert!(common::plainly(graph).unwrap().election().unwrap_err().to_string().contains("--candidates yes"));
}

#[test]
fn a_survey_tools_own_columns_are_no_candidates_and_no_ids() {
    for table in [
        "record_id,redcap_repeat_instance,Yes,No,poll_timestamp,poll_complete\n1,1,2,3,2026-01-01,2\n2,1,5,1,2026-01-02,2\n",
        "start;end;Who;Yes;No;_id;_index\n9:00;9:10;2;5;1;5531200;1\n9:20;9:30;1;2;3;5531203;2\n",
    ] {
        let read = read_bytes("1,2\n", Some(table.as_bytes()), |options| {
            options.opinion_range = Some((1.0, 5.0));
            options.id_column = table.contains("Who").then(|| "Who".into());
        });
        assert_eq!(opinions(&read.unwrap()), EXPECTED, "{table}");
    }
    refused(
        read_bytes("1,2\n", Some(b"record_id,participant,Yes\n1,2,0.5\n2,1,0.1\n"), |_| ()),
        &["both column", "--id-column"],
    );
}

#[test]
fn too_many_groups_name_the_limit() {
    let rows: String = (0..70_000).map(|user| format!("{user},0.5,town{user}\n")).collect();
    let table = format!("id,yes,town\n{rows}");
    refused(
        read_bytes("source,target\n0,1\n", Some(table.as_bytes()), |options| options.group_by = Some("Town".into())),
        &["limit of 65536"],
    );
}
