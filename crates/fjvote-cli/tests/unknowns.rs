//! Elections that are known only in part, through the command.

mod common;

use common::Desk;
use serde_json::{Value, json};

/// A hub with 29 followers. The hub and the first nine were asked, and all of them prefer them. Nobody's stubbornness is known.
fn survey() -> Desk {
    let edges: String = (1..30).map(|user| format!("0,{user}\n")).collect();
    let answers: String = (0..10).map(|user| format!("{user},0.4,0.6\n")).collect();
    Desk::with(&[("e", &format!("source,target\n{edges}")), ("o", &format!("id,us,them\n{answers}")), ("hub", "0\n")])
}

const SURVEY: &str = "e --opinions o";

#[test]
fn a_blank_is_unknown_unless_a_flag_says_what_it_means() {
    let desk = survey();
    let drawn = desk.json(&format!("score {SURVEY} --target us --horizon 0"));
    let counts = ["unknown_opinions", "unknown_stubbornness"].map(|key| drawn["scenarios"][key].clone());
    assert_eq!(counts, [json!(20), json!(30)]);
    // Ten respondents are unanimous, so one of the others in twelve is expected to differ.
    assert!((drawn["before"]["them"].as_f64().unwrap() - (30.0 - 20.0 / 12.0)).abs() < 0.4, "{}", drawn["before"]);
    let stated = desk.json(&format!("score {SURVEY} --target us --horizon 0 --missing-opinion 0 --stubbornness 0.5"));
    assert_eq!((&stated["before"]["them"], &stated["scenarios"]), (&json!(10), &Value::Null));
}

#[test]
fn nothing_is_proven_of_the_real_election() {
    let desk = survey();
    for (command, proof) in
        [("select --target us -k 1", "gain_ceiling"), ("win --target us", "win_floor"), ("audit", "floor")]
    {
        let answer = desk.json(&format!("{command} {SURVEY}"));
        assert_eq!((&answer[proof], &answer["optimal"]), (&Value::Null, &json!(false)), "{command}");
        assert!(!desk.text(&format!("{command} {SURVEY}")).contains("best possible"), "{command}");
    }
}

#[test]
fn the_first_lines_and_the_page_say_what_was_not_known() {
    let desk = survey();
    for command in [
        "select --target us -k 1",
        "win --target us",
        "score --target us --seeds hub",
        "audit",
        "compare --target us -k 1",
    ] {
        let text = desk.text(&format!("{command} {SURVEY} --report page.html"));
        let first_lines = text.lines().take(4).collect::<Vec<_>>().join(" ");
        for shown in [first_lines, desk.read("page.html")] {
            assert!(shown.contains("estimates, since opinions are missing for 20 of 30 users"), "{command}: {shown}");
        }
    }
}

#[test]
fn a_range_of_stubbornness_moves_the_expected_gain() {
    let desk = survey();
    let gain = |range: &str| {
        let line = format!("score {SURVEY} --target us --seeds hub --score cumulative --stubbornness {range}");
        desk.json(&line)["gain"].as_f64().unwrap()
    };
    // The hub gains 0.6, and each follower that much times 1 − d.
    for (range, level) in [("0.1..0.3", 0.2), ("0.6..1", 0.8)] {
        assert!((gain(range) - 0.6 * (1.0 + 29.0 * (1.0 - level))).abs() < 0.2, "{range}: {}", gain(range));
    }
    desk.fails(&format!("inspect {SURVEY} --stubbornness 0.7..0.3"), 2, "is no stubbornness");
}

#[test]
fn a_safer_win_takes_more_seeds() {
    let desk = survey();
    let seeds = |chance: f64| {
        let answer = desk.json(&format!("win {SURVEY} --target us --stubbornness 0.5 --refusal 0.3 --chance {chance}"));
        assert!(answer["scenarios"]["win_chance"].as_f64().unwrap() >= chance, "{answer}");
        answer["seeds"].as_array().unwrap().len()
    };
    // The hub is enough unless it refuses. Then it takes about 15 willing followers.
    assert!(seeds(0.5) == 1 && seeds(0.9) > 16);
}

#[test]
fn a_chance_that_is_out_of_reach_or_has_no_use_is_told_of() {
    let desk = survey();
    let text = desk.text(&format!("win {SURVEY} --target us --only hub --refusal 0.5 --stubbornness 0.5"));
    for part in [
        "No seeds were found with which \"us\" wins in 90%",
        "no seeds at all were found that make \"us\" win",
        "lower --chance",
    ] {
        assert!(text.contains(part), "{text}");
    }
    let known = desk.json("win example:karate --target Officer --chance 0.95");
    assert!(known["notes"].to_string().contains("--chance, --scenarios and --draws change nothing"), "{known}");
}

#[test]
fn every_scenario_reaches_its_equilibrium() {
    // Two users who hear only each other settle as slowly as their stubbornness is low.
    let desk = Desk::with(&[("e", "source,target\na,b\nb,a\n"), ("o", "id,us,them\na,0.2,0.6\nb,0.8,0.5\n")]);
    let answer =
        desk.json(&format!("score {SURVEY} --target us --score cumulative --horizon converge --stubbornness 0..0.2"));
    assert!((answer["after"]["us"].as_f64().unwrap() - 1.0).abs() < 0.1, "{answer}");
}

#[test]
fn a_survey_without_a_respondent_is_refused() {
    let desk = survey();
    desk.write("o", "id,opinion:us,opinion:them\n0,0.4,\n1,0.3,\n");
    desk.fails(&format!("audit {SURVEY}"), 1, "nobody has an opinion of \"them\"");
}
