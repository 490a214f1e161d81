//! Runoffs, adopters, a rival's reply, plans of one's own, and graphs for drawing.

mod common;

use common::Desk;
use serde_json::{Value, json};

/// Nobody influences anybody. A has the most first choices, and those who put C first prefer B.
fn blocs() -> Desk {
    let blocs = [(4, "0.9,0.2,0.1"), (3, "0.1,0.9,0.5"), (2, "0.1,0.5,0.9")];
    let rows = blocs.iter().flat_map(|&(size, opinions)| vec![opinions; size]).enumerate();
    let opinions: String = rows.map(|(user, opinions)| format!("u{user},{opinions},1\n")).collect();
    Desk::with(&[("e", "source,target\nu0,u1\n"), ("o", &format!("id,A,B,C,stubbornness\n{opinions}")), ("s", "u8\n")])
}

/// Two hubs with four and three listeners, who lean to us a little.
fn hubs() -> Desk {
    let users = ["big", "a", "b", "c", "d", "small", "x", "y", "z"];
    let opinions: String = users.iter().map(|user| format!("{user},0.5,0.4\n")).collect();
    Desk::with(&[
        ("e", "source,target\nbig,a\nbig,b\nbig,c\nbig,d\nsmall,x\nsmall,y\nsmall,z\n"),
        ("o", &format!("id,us,them\n{opinions}")),
        ("small", "small\n"),
        ("leaves", "a\nb\nc\n"),
    ])
}

const HUBS: &str = "e --opinions o --stubbornness 0.5 --target us";

#[test]
fn who_wins_on_plurality_and_loses_the_runoff_is_seen_to() {
    let desk = blocs();
    assert_eq!(desk.json("score e --opinions o --target A")["wins"], true);
    for score in ["runoff", "irv"] {
        for command in ["score --target A", "audit"] {
            let line = format!("{command} e --opinions o --score {score} --report page.html");
            assert_eq!(desk.json(&line)["rounds"], json!([{"A": 4, "B": 3, "C": 2}, {"A": 4, "B": 5}]));
            for shown in [desk.text(&line), desk.read("page.html")] {
                assert!(
                    shown.contains("has the most first choices, but") && shown.contains("Votes in each round"),
                    "{shown}"
                );
            }
        }
        let question = format!("e --opinions o --score {score} --target A");
        let win = desk.json(&format!("win {question}"));
        assert!(win["wins"] == true && win["seeds"].as_array().unwrap().len() == 1 && win["optimal"] == true);
        assert_eq!(desk.json(&format!("compare {question} -k 1 --methods auto,rs"))["rows"][0]["gain"], 1);
        assert_eq!(desk.json(&format!("simulate {question} --seeds s --by-step"))["scores"]["A"][20], 5);
        assert_eq!(desk.json(&format!("stress {question} --seeds s --draws 5"))["rounds"].as_array().unwrap().len(), 2);
    }
}

#[test]
fn one_column_of_opinions_is_enough_for_a_threshold() {
    let desk = hubs();
    let question = "e --opinions o --candidates us --stubbornness 0.5 --target us --score threshold:0.6";
    let unseeded = desk.json(&format!("score {question}"));
    assert_eq!((&unseeded["wins"], &unseeded["quota"]), (&json!(false), &json!(4.5)));
    assert_eq!(desk.json(&format!("score {question} --seeds small"))["wins"], false);
    let text = desk.text(&format!("win {question}"));
    assert!(text.starts_with(r#""us" wins with 1 seed"#) && text.contains("more than half of the 9 voters"), "{text}");
    let unknown = desk.json(&format!("win {}", question.replace("0.5", "0.4..0.6")));
    assert!(unknown["win_share_before"] == 0 && unknown["win_share"].as_f64() > Some(0.85));
}

#[test]
fn a_plan_takes_the_seed_that_the_rival_wants_most() {
    let desk = hubs();
    let replied = desk.json(&format!("score {HUBS} --seeds small --reply 1"));
    assert_eq!((&replied["wins"], &replied["after"]), (&json!(true), &json!({"us": 9, "them": 0})));
    let Value::Object(reply) = &replied["reply"] else { panic!("{replied}") };
    assert_eq!((&reply["candidate"], &reply["seeds"]), (&json!("them"), &json!(["big"])));
    assert_eq!((&reply["wins"], &reply["after"]), (&json!(false), &json!({"us": 4, "them": 5})));

    for command in ["select -k 1", "win"] {
        let line = format!("{command} {HUBS} --reply 1 --report page.html");
        let plan = desk.json(&line);
        assert_eq!((&plan["seeds"], &plan["reply"]["lead"]), (&json!(["big"]), &json!(1)), "{command}");
        assert!(plan["optimal"] == false && plan["gain_ceiling"].is_null() && plan["win_floor"].is_null());
        assert!(desk.text(&line).starts_with(r#""us" wins with 1 seed, even after "them" replies with 1 seed."#));
        assert!(desk.read("page.html").contains("<h2>The reply</h2>"));
    }
    let hopeless = desk.json(&format!("win {HUBS} --reply 2 --only leaves"));
    assert!(hopeless["can_win"].is_null() && hopeless["reply"]["wins"] == false);
}

#[test]
fn a_reply_goes_with_scenarios_costs_and_the_equilibrium() {
    let desk = hubs();
    desk.write("costs", "id,cost\nbig,3\n*,2\n");
    let unknown = desk.json("win e --opinions o --target us --reply 1");
    assert!(unknown["seeds"][0] == "big" && unknown["reply"]["win_share"].as_f64() >= Some(0.9));
    assert!(unknown["reply"]["lead_interval"].is_array());
    // One of the big hub's listeners is enough too, and is cheaper.
    assert_eq!(desk.json(&format!("win {HUBS} --reply 1 --costs costs"))["cost"], 2);
    assert_eq!(desk.json(&format!("select {HUBS} -k 1 --reply 1 --horizon converge"))["reply"]["lead"], 1);
    desk.fails(&format!("select {HUBS} -k 1 --reply 1 --candidates us --score cumulative"), 1, "only one candidate");
}

#[test]
fn nobody_is_a_seed_for_two_sides() {
    let desk = hubs();
    let plan = desk.json(&format!("select {HUBS} -k 9 --rival-seeds them=small"));
    assert!(!plan["seeds"].as_array().unwrap().contains(&json!("small")));
    for command in ["score --seeds", "simulate --seeds", "select -k 1 --keep", "compare -k 1 --plan=mine=small --only"]
    {
        desk.fails(&format!("{command} small {HUBS} --rival-seeds them=small"), 1, "a seed for both");
    }
}

#[test]
fn a_plan_of_ones_own_is_one_more_method() {
    let desk = hubs();
    let line = format!("compare {HUBS} --score cumulative -k 2,4 --methods auto --plan mine=leaves");
    let comparison = desk.json(&line);
    let rows = comparison["rows"].as_array().unwrap();
    assert_eq!(
        (&rows[1]["method"], &rows[1]["seeds"], &rows[1]["gain"]),
        (&json!("mine"), &json!(["a", "b"]), &json!(1))
    );
    assert!(rows[3]["gain"] == 1.5 && comparison["notes"].to_string().contains("has only 3"));
    desk.fails(&format!("{line} -o leaves"), 1, "would replace the input");
    desk.fails(&format!("{line} --plan auto=small"), 2, "a name of its own");
}

#[test]
fn a_written_graph_reads_back_as_the_same_election() {
    let desk = hubs();
    let expected = desk.json(&format!("score {HUBS} --seeds small --score cumulative"));
    for line in ["convert e --opinions o --stubbornness 0.5".to_owned(), format!("simulate {HUBS} --seeds small")] {
        for name in ["g.graphml", "g.gexf"] {
            desk.text(&format!("{line} -o {name}"));
            let again = desk.json(&format!("score {name} --target us --seeds small --score cumulative"));
            assert_eq!(again["after"].to_string(), expected["after"].to_string(), "{line} {name}");
        }
    }
}
