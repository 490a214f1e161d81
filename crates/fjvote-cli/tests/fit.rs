//! `fit`, through the command.

mod common;

use common::Desk;
use serde_json::{Value, json};

/// a is alone. b goes half of the way to a, and c three quarters of the way to b.
fn chain() -> Desk {
    Desk::with(&[("e", "source,target\na,b\nb,c\n"), ("w", "id,w1,w2,w3\na,1,1,1\nb,0,0.5,0.5\nc,0.5,0.125,0.5\n")])
}

#[test]
fn the_table_that_is_written_gives_the_last_wave_at_the_horizon_named() {
    let desk = chain();
    let fit = desk.json("fit e --waves w -o o.csv");
    let keys = ["waves", "horizon", "users_fitted", "beats_no_change"].map(|key| fit[key].clone());
    assert_eq!(keys, [json!(3), json!(2), json!(2), json!(true)]);
    // Only c changes in the last step, by 0.375. It then hears its own first opinion, so any stubbornness predicts it.
    let errors = ["fitted", "no_change", "default"].map(|key| fit["error"][key].as_f64().unwrap());
    assert_eq!(errors, [0.0, (0.375f64.powi(2) / 3.0).sqrt(), 0.0]);
    assert!(desk.read("o.csv").ends_with("b,0,0.5\nc,0.5,0.25\n") && fit["beats_static"] == true);
    assert_eq!(
        desk.json("simulate e --opinions o.csv --score cumulative --horizon 2")["opinions"]["opinion"],
        json!([1, 0.5, 0.5])
    );
    assert!(fit["notes"].to_string().contains("1 user with too little data"));
}

#[test]
fn stubbornness_stays_unknown_where_fixed_views_predict_as_well() {
    let desk = chain();
    desk.write("w", "id,w1,w2,w3\na,0.9,0.8,0.85\nb,0.1,0.2,0.15\nc,0.5,0.4,0.45\n");
    let fit = desk.json("fit e --waves w -o o.csv");
    assert_eq!((&fit["beats_static"], &fit["network_helps"]), (&json!(false), &json!(false)));
    assert_eq!(desk.read("o.csv"), "user,opinion\na,0.9\nb,0.1\nc,0.5\n");
    assert_eq!(desk.json("inspect e --opinions o.csv")["unknown_stubbornness"], 3);
    // Two waves cannot be tested, and no stubbornness moves b away from a.
    desk.write("w", "id,w1,w2\na,0.9,0.9\nb,0.2,0.1\nc,0.5,0.4\n");
    assert!(desk.text("fit e --waves w -o o.csv").contains("leaves it unknown"));
    assert!(desk.read("o.csv").starts_with("user,opinion\n"));
}

#[test]
fn several_candidates_keep_their_names_and_their_own_stubbornness() {
    let desk = chain();
    desk.write("w", "user,wave,=Yes,\"No, never\"\na,1,5,1\na,2,5,1\nb,1,1,5\nb,2,3,2\n");
    desk.text("fit e --waves w --opinion-range 1,5 -o o.csv");
    let opinions = &desk.json("simulate e --opinions o.csv --horizon 1")["opinions"];
    assert_eq!([&opinions["=Yes"][1], &opinions["No, never"][1]], [0.5, 0.25]);
    assert!(desk.read("o.csv").contains("\nc,,,"));
    desk.text("fit e --waves w --opinion-range 1,5 --missing-opinion 0.5 -o o.csv");
    assert!(desk.read("o.csv").contains("\nc,0.5,0.5,"));
}

#[test]
fn the_flags_for_answers_leave_a_snapshots_own_opinions_alone() {
    let desk = Desk::with(&[("w", "id,1,2\n0,1,2\n1,5,4\n2,3,3\n")]);
    desk.text("convert example:karate -o karate.fjv");
    assert_eq!(desk.json("fit karate.fjv --waves w --opinion-range 1,5")["users"], 34);
    assert!(!desk.json("fit example:karate --waves w --opinion-range 1,5")["notes"].to_string().contains("0.5 for"));
}

#[test]
fn the_verdict_comes_first_in_the_text_and_the_page() {
    let desk = chain();
    for (waves, verdict, beats) in [
        ("id,1,2,3\na,1,1,1\nb,0,0.5,0.5\nc,0.5,0.125,0.5\n", "better than", json!(true)),
        ("id,1,2,3\na,1,0.2,0.2\nb,0,1,1\nc,0.5,0,0\n", "deserve little trust", json!(false)),
        ("id,1,2\na,1,1\nb,0,0.5\n", "could not be tested", Value::Null),
    ] {
        desk.write("w", waves);
        let text = desk.text("fit e --waves w --report page.html");
        assert!(text.lines().take(2).any(|line| line.contains(verdict)), "{text}");
        let page = desk.read("page.html");
        assert!(page.contains(verdict) && page.contains("The spread of stubbornness"));
        assert_eq!(page.contains("Predicted against observed"), !beats.is_null());
        assert_eq!(desk.json("fit e --waves w")["beats_no_change"], beats);
    }
}

#[test]
fn a_refusal_writes_nothing_and_replaces_nothing() {
    let desk = chain();
    desk.write("one", "user,wave,opinion\na,1,0.5\n");
    desk.fails("fit e --waves one -o o.csv", 1, "one wave only");
    desk.fails("fit e --waves w -o o.xlsx", 2, "end its name in .csv");
    desk.fails("fit e --waves w -o w", 1, "input");
    desk.fails("fit e --waves w --date-order dym", 2, "use dmy, mdy or ymd");
    assert_eq!(desk.files(), ["e", "one", "w"]);
}
